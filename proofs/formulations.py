"""One hypothesis has many formulations. The ATS tells them apart, and the WTS does not."""

from sympy import Expr, Identity, ImmutableMatrix, MatrixSymbol, diag, eye

from proofs.checker.algebra import Symmetric
from proofs.checker.claims import claim
from proofs.checker.facts import Fact
from proofs.checker.proof import Proof
from proofs.lemmas import assume_consistent, same_row_space
from proofs.notation import (
    H1,
    H2,
    H,
    L,
    Pair,
    ats,
    ats_f,
    ats_s,
    column,
    cov,
    d,
    homogeneous,
    m,
    theta,
    theta0,
    variance,
    x,
    y,
    z,
)


@claim("Introduction", "QH, Qy is the same hypothesis")
def nonsingular_factor(proof: Proof) -> None:
    """For nonsingular Q, θ solves Hθ = y if and only if it solves QHθ = Qy."""
    Q, R = MatrixSymbol("Q", m, m), MatrixSymbol("R", m, m)
    plain = proof.assume("(only if) Hθ = y", H * theta, y)
    proof.show("QHθ = Qy", Q * H * theta, Q * y, plain)

    inverse = proof.assume("Q is nonsingular: RQ = I", R * Q, Identity(m))
    multiplied = proof.assume("(if) QHθ = Qy", Q * H * theta, Q * y)
    proof.show("multiply by R: Hθ = y", H * theta, y, inverse, start=R * multiplied)


@claim("Equation (1)", "same hypothesis, other statistics")
def two_matrices(proof: Proof) -> None:
    """H₁ = [1 −1 0; 0 1 −1; 1 0 −1] and its first two rows H₂ have the same null space, but
    differ in each of ATS, ATS_s and ATS_F."""
    combine = ImmutableMatrix([[1, 0], [0, 1], [1, proof.term(1, -1, "row 1 − row 2 as row 3")]])
    proof.equal("the rows of H₁ are combinations of those of H₂", H1, combine * H2)
    proof.equal("the rows of H₂ are rows of H₁", H2, H1[:2, :])

    point, first, second = column(1, 0, 0), homogeneous(H1), homogeneous(H2)
    proof.differ("the ATS differs at x = (1, 0, 0)", ats(first, point), ats(second, point))
    for name, statistic in (("ATS_s", ats_s), ("ATS_F", ats_f)):
        values = (statistic(pair, point, eye(3)) for pair in (first, second))
        proof.differ(f"so does {name}, with Σ = I", *values)


@claim("Introduction", "the WTS ignores the formulation")
def wald_statistic(proof: Proof) -> None:
    """If Hθ = y and Lθ = ỹ have the same non-empty solution set and Σ is positive definite,
    then WTS = (Hx − y)ᵀ(HΣHᵀ)⁺(Hx − y) is the same for both. A singular Σ can break this."""
    solves = assume_consistent(proof), proof.assume("θ₀ solves Lθ = ỹ", z, L * theta0)
    from_h, from_l = same_row_space(proof)
    inverse_h, keeps_h = _pseudoinverse(proof, Pair(H, y))
    inverse_l, keeps_l = _pseudoinverse(proof, Pair(L, z))
    V, W = H.T * inverse_h * H, L.T * inverse_l * L

    v_keeps_l = proof.show("V = Hᵀ(HΣHᵀ)⁺H has LΣV = L", L * cov * V, L, from_h, keeps_h)
    w_keeps_h = proof.show("W = Lᵀ(LΣLᵀ)⁺L has HΣW = H", H * cov * W, H, from_l, keeps_l)
    is_v = proof.show("so WΣV = V", W * cov * V, V, w_keeps_h)
    same = proof.show("and WΣV = W, so V = W", V, W, v_keeps_l, start=is_v.reversed)
    first, second = H * x - y, L * x - z
    proof.show(
        "both WTS are (x − θ₀)ᵀV(x − θ₀)",
        first.T * inverse_h * first,
        second.T * inverse_l * second,
        *solves,
        same,
    )

    with proof.aside():
        for matrix, value in ((eye(2), 0), (ImmutableMatrix([[1, 1], [0, 1]]), 1)):
            residual = matrix * column(0, 1)
            wts = residual.T * (matrix * diag(1, 0) * matrix.T).pinv() * residual
            text = f"Σ = diag(1, 0), x = (0, 1), H = {matrix.tolist()}: the WTS is {value}"
            proof.equal(text, wts, value)


def _pseudoinverse(proof: Proof, pair: Pair) -> tuple[Expr, Fact]:
    """M⁺, and the fact MM⁺H = H. This is the one place that needs a positive definite Σ."""
    matrix, M = pair.matrix, variance(pair)
    inverse = Symmetric(f"M⁺({matrix})", matrix.rows, matrix.rows)
    S, R = MatrixSymbol("S", d, d), MatrixSymbol("R", d, d)
    text = "A symmetric M has a symmetric pseudoinverse, and MM⁺M = M."
    penrose = proof.given(text, M * inverse * M, M)
    factor = proof.given("A positive semidefinite Σ is SSᵀ for a square S.", S * S.T, cov)
    definite = proof.assume("Σ is positive definite: SR = I", S * R, Identity(d))

    kept = M * inverse * matrix
    scaled = proof.show_by_norm(
        f"MM⁺{matrix}S = {matrix}S for M = {matrix}Σ{matrix}ᵀ",
        (kept * S).T,
        (matrix * S).T,
        factor,
        penrose,
    )
    text = f"so MM⁺{matrix} = {matrix}"
    return inverse, proof.show(text, kept, matrix, definite, start=scaled.T * R)
