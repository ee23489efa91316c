"""In which sense ATS_F is near an F distribution."""

from sympy import Expr, S, Trace

from proofs.checker.claims import Claim, Verdict
from proofs.checker.statements import Equation, Implication
from proofs.lemmas import CONSISTENT, DIVISORS, traces
from proofs.notation import H, Pair, ats, cov, gram, theta0, variance, x, y

pair, error = Pair(H, y), x - theta0
f = Trace(variance(pair)) ** 2 / Trace(variance(pair) ** 2)


def _moments(name: str, mean: Expr, spread: Expr, texts: tuple[str, str]) -> list[Equation]:
    divisor = DIVISORS[name](pair)
    A = gram(H) / divisor
    return [
        Equation(f"{name} is eᵀAe, with e = x − θ₀", ats(pair) / divisor, error.T * A * error, x),
        Equation(f"tr AΣ = {texts[0]}", Trace(A * cov), mean),
        Equation(f"2·tr (AΣ)² = {texts[1]}", 2 * Trace(A * cov * A * cov), spread),
    ]


MOMENTS = [
    *_moments("ATS_F", f, 2 * f, ("f", "2f")),
    *_moments("ATS_s", S.One, 2 / f, ("1", "2/f")),
]

two_moments = Claim(
    "ATS_F, definition",
    "it is ATS_F/f that is near F",
    """Printed: ATS_F allows an approximation by an F distribution. That is true of ATS_F/f = ATS_s.

    Let f = (tr M)²/tr M². Under the hypothesis, for x ~ N(θ₀, Σ) with Hθ₀ = y, ATS_F has the mean
    and variance of χ²(f), and ATS_s those of F(f, ∞) = χ²(f)/f. Nothing is claimed about the
    error of the approximation.""",
    Verdict.CLARIFIED,
    implications=[Implication([CONSISTENT], MOMENTS, traces(pair))],
    derivation=lambda proof: proof.show_all(MOMENTS, CONSISTENT),
    cited=[
        "For e ~ N(0, Σ) and symmetric A, eᵀAe has mean tr AΣ and variance 2·tr (AΣ)².",
        "χ²(f) has mean f and variance 2f.",
    ],
)
