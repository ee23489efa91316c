"""Which of the standardised statistics is near an F distribution."""

from sympy import Expr, ImmutableMatrix, Rational, S, Trace, exp, eye, log, sqrt, symbols

from proofs.checker.claims import Verdict, claim
from proofs.checker.proof import Proof
from proofs.lemmas import assume_consistent
from proofs.notation import (
    H,
    Pair,
    ats_f,
    ats_s,
    column,
    cov,
    divisor_f,
    divisor_s,
    gram,
    homogeneous,
    theta0,
    variance,
    x,
    y,
)


@claim("ATS_F, definition", "ATS_F matches chi-square, not F", Verdict.CORRECTED)
def two_moments(proof: Proof) -> None:
    """Printed: ATS_F allows an approximation by an F distribution.

    Corrected: let x ~ N(θ₀, Σ) with Hθ₀ = y, and f = (tr M)²/tr M². Then ATS_F has the mean and
    variance of χ²(f), and ATS_s those of F(f, ∞) = χ²(f)/f. This is the sense in which they are
    near; nothing is claimed about the error of the approximation."""
    with proof.counterexample():
        first, second = symbols("x₁ x₂", real=True)
        value = ats_f(homogeneous(ImmutableMatrix(eye(2))), column(first, second), eye(2))
        proof.equal("H = Σ = I₂: ATS_F = x₁² + x₂², which is χ²(2)", value, first**2 + second**2)
        proof.cite("χ²(2) is the sum of two squared standard normals; its tail is exp(−t/2).")
        critical = log(20)
        text = "F(2, ∞) = χ²(2)/2 exceeds log 20 with probability 1/20"
        proof.equal(text, _chi_square_tail(2 * critical), Rational(1, 20))
        text = "ATS_F exceeds it with probability 1/√20, about 0.22"
        proof.equal(text, _chi_square_tail(critical), 1 / sqrt(20))

    proof.cite("For e ~ N(0, Σ) and symmetric A, eᵀAe has mean tr AΣ and variance 2·tr (AΣ)².")
    proof.cite("χ²(f) has mean f and variance 2f.")
    consistent, pair = assume_consistent(proof), Pair(H, y)
    M, error = variance(pair), x - theta0
    f = Trace(M) ** 2 / Trace(M * M)
    mean_f = proof.term(f, S.One, "the mean 1 of F(f, ∞) for ATS_F")
    for name, statistic, divisor, mean, spread, moments in (
        ("ATS_F", ats_f, divisor_f, mean_f, 2 * f, ("f", "2f")),
        ("ATS_s", ats_s, divisor_s, S.One, 2 / f, ("1", "2/f")),
    ):
        A = gram(H) / divisor(pair)
        text = f"{name} is eᵀAe, with e = x − θ₀ and A a multiple of HᵀH"
        proof.show(text, statistic(pair), error.T * A * error, consistent)
        proof.show(f"its mean is {moments[0]}", Trace(A * cov), mean)
        proof.show(f"its variance is {moments[1]}", 2 * Trace(A * cov * A * cov), spread)


def _chi_square_tail(threshold: Expr) -> Expr:
    return exp(-threshold / 2)
