"""Remark 1.6: the power of two formulations can be compared."""

from sympy import ImmutableMatrix, Rational

from proofs.checker.claims import Claim, Verdict
from proofs.checker.instances import Instance
from proofs.checker.strength import Strength
from proofs.enclosure import interval, power
from proofs.notation import H1, H2

LEVEL = Rational(1, 20)
HALF_UNIT = Rational(1, 2 * 10**6)


def rounds_to(name: str, matrix: ImmutableMatrix, theta: tuple[int, ...], figure: str) -> Instance:
    def holds() -> bool:
        error = abs(power(matrix, theta, LEVEL) - interval(Rational(figure)))
        return error.b < interval(HALF_UNIT).a

    return Instance(f"{name} has power {figure} at θ = {theta}", holds, Strength.ENCLOSURE)


power_is_comparable = Claim(
    "Remark 1.6",
    "power can be compared",
    """Printed: power cannot be compared between matrices, as their null distributions differ.

    That is so at one common critical value. It can be done once each test uses its own level-α
    quantile. For x ~ N(θ, I) and α = 0.05, neither H₁ nor H₂ of equation (1) has more power at
    every θ. Each figure is right to its six decimals.""",
    Verdict.CLARIFIED,
    instances=[
        rounds_to("H₁", H1, (1, -2, 1), "0.584040"),
        rounds_to("H₂", H2, (1, -2, 1), "0.677906"),
        rounds_to("H₁", H1, (2, 0, -2), "0.717564"),
        rounds_to("H₂", H2, (2, 0, -2), "0.385268"),
    ],
)
