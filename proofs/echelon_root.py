"""Beyond the paper: exactly one compact root is in echelon form.

Call a matrix *echelon* if it is in row echelon form, has no zero row, and each row's leading
entry is positive. Such a matrix is [0 N] or [α bᵀ; 0 N], with α > 0 and N echelon again. The
proof is an induction on the number of columns, and each case of its step is checked.
"""

from sympy import (
    BlockMatrix,
    Expr,
    Identity,
    ImmutableMatrix,
    MatrixSymbol,
    S,
    ZeroMatrix,
    diag,
    sqrt,
    symbols,
)

from proofs.checker.claims import claim
from proofs.checker.facts import Fact
from proofs.checker.proof import Proof
from proofs.notation import H1, d, ell, gram, m, r

# The matrices here have 1 + d columns. `head` selects the first, and `rest` the others.
head = BlockMatrix([[Identity(1)], [ZeroMatrix(d, 1)]])
rest = BlockMatrix([[ZeroMatrix(1, d)], [Identity(d)]])
alpha, beta = symbols("α β", positive=True)
N, K = MatrixSymbol("N", ell, d), MatrixSymbol("K", r, d)


@claim("beyond the paper", "the echelon root is unique")
def echelon_root(proof: Proof) -> None:
    """For every H there is exactly one L with LᵀL = HᵀH that is in row echelon form, without
    zero rows and with positive leading entries. It has r rows."""
    proof.cite(
        "Induction on the number of columns. An echelon matrix is [0 N] or [α bᵀ; 0 N] with α > 0 "
        "and N echelon; with no columns, it has no rows."
    )
    proof.cite("The rows of an echelon matrix are independent, and rank H = rank HᵀH.")
    _existence(proof)
    _uniqueness(proof)

    with proof.aside():
        rows = diag(sqrt(S(1) / 2), sqrt(S(3) / 2)) * ImmutableMatrix([[2, -1, -1], [0, 1, -1]])
        text = "for H₁, its rows are √(1/2)·(2, −1, −1) and √(3/2)·(0, 1, −1)"
        proof.equal(text, gram(rows), gram(H1))


def _existence(proof: Proof) -> None:
    h, R = MatrixSymbol("h", m, 1), MatrixSymbol("R", m, d)
    smaller = proof.assume("H = [0 R], and N is an echelon root for R", gram(N), gram(R))
    proof.show("[0 N] is one for H", gram(_no_pivot(N)), gram(_no_pivot(R)), smaller)

    length = proof.assume("H = [h R] with ‖h‖ = α > 0", gram(h), alpha**2 * Identity(1))
    remainder = R - h * h.T * R / alpha**2
    smaller = proof.assume("N is an echelon root for R − hhᵀR/α²", gram(N), gram(remainder))
    root, matrix = _pivot(alpha, h.T * R / alpha, N), BlockMatrix([[h, R]])
    proof.show("[α hᵀR/α; 0 N] is one for H", gram(root), gram(matrix), smaller, length)


def _uniqueness(proof: Proof) -> None:
    b, c = MatrixSymbol("b", d, 1), MatrixSymbol("c", d, 1)
    unit, first = Identity(1), _pivot(alpha, b.T, N)

    same = _same_gram(proof, "[0 N] and [0 K]", _no_pivot(N), _no_pivot(K))
    proof.show("NᵀN = KᵀK, so N = K by induction", gram(N), gram(K), start=rest.T * same * rest)

    same = _same_gram(proof, "[α bᵀ; 0 N] and [0 K]", first, _no_pivot(K))
    corner = head.T * same * head
    proof.show("this cannot be: it gives 1 = 0", unit, ZeroMatrix(1, 1), start=corner / alpha**2)

    same = _same_gram(proof, "[α bᵀ; 0 N] and [β cᵀ; 0 K]", first, _pivot(beta, c.T, K))
    corner, edge, block = head.T * same * head, rest.T * same * head, rest.T * same * rest
    pivots = proof.show("α = β", alpha * unit, beta * unit, start=corner / (alpha + beta))
    rows = proof.show("b = c", b, c, start=(edge - c * pivots) / alpha)
    proof.show("again NᵀN = KᵀK, so N = K by induction", gram(N), gram(K), rows, start=block)


def _same_gram(proof: Proof, names: str, first: Expr, second: Expr) -> Fact:
    return proof.assume(f"{names} are echelon roots for one H", gram(first), gram(second))


def _no_pivot(others: Expr) -> BlockMatrix:
    return BlockMatrix([[ZeroMatrix(others.rows, 1), others]])


def _pivot(leading: Expr, row: Expr, others: Expr) -> BlockMatrix:
    return BlockMatrix([[leading * Identity(1), row], [ZeroMatrix(others.rows, 1), others]])
