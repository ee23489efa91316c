"""Lemma 1.1 (`Lemma1` in the paper's source) and the remarks that follow it."""

from sympy import (
    Identity,
    ImmutableMatrix,
    KroneckerProduct,
    MatrixSymbol,
    Symbol,
    Trace,
    cos,
    diag,
    kronecker_product,
    sin,
    symbols,
)
from sympy.matrices.expressions.kronecker import combine_kronecker

from proofs.checker.claims import Verdict, claim
from proofs.checker.proof import Proof
from proofs.lemmas import U, assume_root, column_basis
from proofs.notation import H, L, d, ell, gram, m, r


@claim("Lemma 1.1", "a root with r rows; none has fewer")
def minimal_rows(proof: Proof) -> None:
    """If H has rank r, then some L with r rows has LᵀL = HᵀH, and every such L has at least
    r rows."""
    proof.show("L = UᵀH has r rows and is a root", gram(U.T * H), gram(H), column_basis(proof))

    R = MatrixSymbol("R", d, r)
    reached = proof.given("The columns of U lie in the column space: U = HR.", H * R, U)
    orthonormal = proof.given("The r columns of U are orthonormal.", gram(U), Identity(r))
    root = assume_root(proof)
    W = L * R
    isometry = proof.show(
        "for any root with ℓ rows, W = LR has WᵀW = I",
        gram(W),
        Identity(r),
        root.reversed,
        reached,
        orthonormal,
    )
    squares = Trace(gram(Identity(ell) - W * W.T))
    proof.show("ℓ − r is the sum of the squared entries of I − WWᵀ", ell - r, squares, isometry)
    proof.cite("A sum of real squares is not negative.")


@claim("after Lemma 1.1", "r = d is full column rank", Verdict.CORRECTED)
def full_rank(proof: Proof) -> None:
    """Printed: r = d means that H has full row rank.

    Corrected: r = d if and only if H has full column rank, that is, a left inverse. Under the
    paper's convention m ≤ d, r = d does imply full row rank, but the converse still fails."""
    with proof.counterexample():
        tall, wide = ImmutableMatrix([1, 1]), ImmutableMatrix([[1, 1]])
        proof.equal("H = (1, 1)ᵀ has r = d", tall.rank(), tall.cols)
        proof.differ("but not full row rank", tall.rank(), tall.rows)
        proof.equal("H = (1, 1) has full row rank", wide.rank(), wide.rows)
        proof.differ("but r ≠ d", wide.rank(), wide.cols)

    basis = "The row space of H has an orthonormal basis, the r columns of V"
    V, X = MatrixSymbol("V", d, d), MatrixSymbol("X", d, m)
    orthonormal = proof.given(f"{basis}: VᵀV = I.", gram(V), Identity(d))
    inside = proof.given(f"{basis}: XH = Vᵀ for some X.", X * H, V.T)
    full = proof.show_by_norm("(only if) for r = d, VVᵀ = I", V * V.T, Identity(d), orthonormal)
    proof.show("so VX is a left inverse of H", V * X * H, Identity(d), inside, full)

    V = MatrixSymbol("V", d, r)
    orthonormal = proof.given(f"{basis}: VᵀV = I.", gram(V), Identity(r))
    spans = proof.given(f"{basis}: HVVᵀ = H.", H * V * V.T, H)
    inverse = proof.assume("(if) H has a left inverse: XH = I", X * H, Identity(d))
    full = proof.show("then VVᵀ = I", V * V.T, Identity(d), inverse, start=X * spans)
    proof.show("and its trace is r = d", r, d, orthonormal, start=full.trace)


@claim("after Lemma 1.1", "every rotation L_gamma is a root")
def rotations(proof: Proof) -> None:
    """For every γ, L = [sin γ, −cos γ, 0; cos γ, sin γ, 0] is a root for H = diag(1, 1, 0). So
    compact roots are not unique."""
    angle = Symbol("γ", real=True)
    sign = proof.term(-1, 1, "cos γ for −cos γ")
    root = ImmutableMatrix([[sin(angle), sign * cos(angle), 0], [cos(angle), sin(angle), 0]])
    proof.equal("LᵀL = HᵀH as an identity in γ", gram(root), gram(diag(1, 1, 0)))


@claim("after Lemma 1.1", "Kronecker products of roots")
def kronecker(proof: Proof) -> None:
    """If L and K are roots for H and J, then L ⊗ K is a root for H ⊗ J. It is compact if both
    factors are."""
    n, k, e = symbols("n k e", integer=True, positive=True)
    J, K = MatrixSymbol("J", n, e), MatrixSymbol("K", k, e)
    roots = assume_root(proof), proof.assume("KᵀK = JᵀJ", gram(J), gram(K))
    proof.cite("(A ⊗ B)ᵀ(A ⊗ B) = AᵀA ⊗ BᵀB, which SymPy's combine_kronecker applies.")
    proof.cite("Under ⊗, ranks multiply, as do numbers of rows.")
    left, right = (combine_kronecker(gram(KroneckerProduct(*pair))) for pair in ((L, K), (H, J)))
    proof.show("(L ⊗ K)ᵀ(L ⊗ K) = (H ⊗ J)ᵀ(H ⊗ J)", left, right, *roots)

    with proof.aside():
        A, B = (MatrixSymbol(*shape).as_explicit() for shape in (("A", 1, 2), ("B", 2, 2)))
        left, right = gram(kronecker_product(A, B)), kronecker_product(gram(A), gram(B))
        proof.equal("the product rule, entry by entry for A of 1×2 and B of 2×2", left, right)
