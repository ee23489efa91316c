"""Reducing Hθ = y to fewer rows.

These are Remark 1.4 and Lemmas 1.5 and 1.7 (`Multiplerow`, `Lemma3` and `Lemma2` in the paper's
source), with the comments that follow the lemmas and the identity behind them.
"""

from sympy import (
    BlockMatrix,
    Identity,
    ImmutableMatrix,
    MatrixSymbol,
    Symbol,
    ZeroMatrix,
    eye,
    sqrt,
    symbols,
)

from proofs.checker.claims import Verdict, claim
from proofs.checker.facts import Fact
from proofs.checker.proof import Proof
from proofs.lemmas import (
    U,
    assume_consistent,
    assume_root,
    column_basis,
    proportional_ats,
    same_solutions,
    same_statistics,
)
from proofs.notation import H, Pair, ats, ats_s, column, d, gram, r, theta0, x, y

# A pair with exactly r rows, and a right inverse of its matrix.
compact = Pair(MatrixSymbol("L", r, d), MatrixSymbol("z", r, 1))
R = MatrixSymbol("R", d, r)


@claim("Remark 1.4", "proportional rows merge into one")
def merging_rows(proof: Proof) -> None:
    """Let k rows of a consistent hypothesis read c·hᵀθ = v, with c ≠ 0. The one row
    ‖c‖·hᵀθ = cᵀv/‖c‖ can take their place: the solutions and all three statistics stay."""
    k, n = symbols("k n", integer=True, positive=True)
    c, v, h = MatrixSymbol("c", k, 1), MatrixSymbol("v", k, 1), MatrixSymbol("h", d, 1)
    other_rows, other_side = MatrixSymbol("N", n, d), MatrixSymbol("w", n, 1)
    s = Symbol("s", positive=True)
    length = proof.assume("s = ‖c‖", gram(c), s**2 * Identity(1))
    consistent = proof.assume("θ₀ solves the k rows", v, c * h.T * theta0)

    before = Pair(BlockMatrix([[c * h.T], [other_rows]]), BlockMatrix([[v], [other_side]]))
    after = Pair(BlockMatrix([[s * h.T], [other_rows]]), BlockMatrix([[c.T * v / s], [other_side]]))
    same_statistics(proof, before, after, consistent, length)
    proof.cite("A θ solves a system if and only if the ATS of the system is 0 at θ.")


@claim("Lemmas 1.5, 1.7", "a reduced pair exists, with a = 1")
def reduced_pair(proof: Proof) -> None:
    """If Hθ = y has a solution θ₀, then there is a pair (L, ỹ) with r rows that has LᵀL = HᵀH,
    Lᵀỹ = Hᵀy and ‖ỹ‖ = ‖y‖. Any compact root with ỹ = Lθ₀ will do. It has the same solutions
    and statistics."""
    L, z = compact
    consistent = assume_consistent(proof)
    chosen = proof.assume("let L = UᵀH", L, U.T * H)
    root = proof.show("LᵀL = HᵀH", gram(H), gram(L), chosen, column_basis(proof))
    facts = proof.assume("let ỹ = Lθ₀", z, L * theta0), consistent, root
    proof.show("Lᵀỹ = Hᵀy", L.T * z, H.T * y, *facts)
    proof.show("‖ỹ‖ = ‖y‖", gram(z), gram(y), *facts)
    same_solutions(proof, Pair(H, y), compact, same_statistics(proof, Pair(H, y), compact, *facts))


@claim("after Lemma 1.7", "the reduced right side is unique", Verdict.CORRECTED)
def unique_side(proof: Proof) -> None:
    """Printed: some solutions ỹ of Lᵀỹ = Hᵀy may have the norm of y while others do not.

    Corrected: for a consistent hypothesis and a compact root L, the only solution is ỹ = Lθ₀,
    and it has the norm of y. The printed remark is true of roots with more than r rows."""
    with proof.counterexample():
        matrix, side, root = ImmutableMatrix([[1, 0], [1, 0]]), column(1, 1), column(sqrt(2), 0).T
        proof.equal("H = [1 0; 1 0] has the compact root L = (√2, 0)", gram(root), gram(matrix))
        solution, free = root.T.gauss_jordan_solve(matrix.T * side)
        proof.equal("for y = (1, 1), Lᵀỹ = Hᵀy leaves no entry of ỹ free", len(free), 0)
        proof.equal("and its one solution has the norm of y", gram(solution), gram(side))

    _side_has_the_norm(proof)

    with proof.aside():
        other = column(2, 0)
        text = "with the root L = H of 2 rows, ỹ = (2, 0) also has Lᵀỹ = Hᵀy"
        proof.equal(text, matrix.T * other, matrix.T * side)
        proof.differ("and another norm", gram(other), gram(side))


@claim("after Lemma 1.5", "rescaling is not needed", Verdict.CORRECTED)
def rescaling(proof: Proof) -> None:
    """Printed: if ‖ỹ‖ ≠ ‖y‖, multiply L and ỹ by ‖y‖/‖ỹ‖ to meet the conditions.

    Corrected: for a consistent hypothesis the norms are already equal. For an inconsistent one,
    no pair with independent rows has the same ATS_s or ATS_F, however it is scaled."""
    with proof.counterexample():
        # L = 1 and ỹ = 1 meet the first two conditions, and ‖y‖/‖ỹ‖ = √2.
        t, one = Symbol("x", real=True), eye(1)
        original = ats_s(Pair(column(1, 0), column(1, 1)), column(t), one)
        rescaled = ats_s(Pair(sqrt(2) * one, sqrt(2) * one), column(t), one)
        text = "H = (1, 0)ᵀ, y = (1, 1), Σ = 1: ATS_s = (x − 1)² + 1"
        proof.equal(text, original, (t - 1) ** 2 + 1)
        proof.equal("the rescaled pair L = ỹ = √2 has ATS_s = (x − 1)²", rescaled, (t - 1) ** 2)

    _side_has_the_norm(proof)

    point = R * compact.side
    zero = proof.show(
        "a pair with independent rows has ATS 0 at x = Rỹ",
        ats(compact, point),
        ZeroMatrix(1, 1),
        _right_inverse(proof),
    )
    for name in ("ATS_s", "ATS_F"):
        equal, scale = proportional_ats(proof, Pair(H, y), compact, name)
        text = f"so equal {name} makes Rỹ a solution of Hθ = y"
        proof.show_by_norm(text, H * point, y, start=equal.at(x, point) + scale * zero)


@claim("beyond the paper", "the ATS is a form in x - theta0")
def centred_form(proof: Proof) -> None:
    """If θ₀ is a least-squares solution of Hθ = y, then ATS = (x − θ₀)ᵀHᵀH(x − θ₀) + ‖y − Hθ₀‖².
    The second term is the shift. It is 0 if θ₀ is a solution."""
    normal = proof.assume("θ₀ solves the normal equations", H.T * y, gram(H) * theta0)
    centred = (x - theta0).T * gram(H) * (x - theta0) + gram(y - H * theta0)
    proof.show("the cross terms cancel", ats(Pair(H, y)), centred, normal)


def _right_inverse(proof: Proof) -> Fact:
    text = "Independent rows, as in a compact root, give a right inverse: LR = I."
    return proof.given(text, compact.matrix * R, Identity(r))


def _side_has_the_norm(proof: Proof) -> None:
    L, z = compact
    facts = assume_consistent(proof), assume_root(proof, L)
    cross = proof.assume("Lᵀỹ = Hᵀy", L.T * z, H.T * y)
    side = proof.show(
        "multiply by Rᵀ: ỹ = Lθ₀", z, L * theta0, *facts, _right_inverse(proof), start=R.T * cross
    )
    proof.show("so ‖ỹ‖ = ‖y‖", gram(z), gram(y), side, *facts)
