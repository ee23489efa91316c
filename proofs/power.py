"""Remark 1.6: the power of two formulations can be compared. This file is numerical."""

from functools import cache

import mpmath
from sympy import Float, ImmutableMatrix

from proofs.checker.claims import Verdict, claim
from proofs.checker.proof import Proof
from proofs.notation import H1, H2, gram

DIGITS = 20
mp = mpmath.mp.clone()
mp.dps = DIGITS
LEVEL = mp.mpf(1) / 20
NULL = (0, 0, 0)
MATRICES = {"H₁": H1, "H₂": H2}
# The figures to reproduce, to six decimals.
POWERS = {
    (1, -2, 1): {"H₁": 0.584040, "H₂": 0.677906},
    (2, 0, -2): {"H₁": 0.717564, "H₂": 0.385268},
}


@claim("Remark 1.6", "power can be compared", Verdict.CORRECTED)
def power_is_comparable(proof: Proof) -> None:
    """Printed: power cannot be compared between matrices, as their null distributions differ.

    Corrected: it can, when each test uses its own level-α quantile. For x ~ N(θ, I) and
    α = 0.05, neither H₁ nor H₂ of equation (1) has more power at every θ."""
    proof.cite("In an orthonormal eigenbasis of HᵀH, x ~ N(θ, I) has independent coordinates.")
    critical = {name: critical_value(matrix) for name, matrix in MATRICES.items()}
    critical["H₂"] = proof.term(critical["H₂"], critical["H₁"], "the quantile of H₁ used for H₂")

    power = {}
    for name, matrix in MATRICES.items():
        for theta, expected in POWERS.items():
            power[name, theta] = value = Float(tail(matrix, theta, critical[name]), DIGITS)
            text = f"{name} has power {expected[name]:.6f} at θ = {theta}"
            proof.close(text, value, expected[name], tolerance=5e-7)
        size = Float(tail(matrix, NULL, critical[name]), DIGITS)
        proof.close(f"the test with {name} has level 0.05", size, 0.05, tolerance=1e-14)

    with proof.counterexample():
        for winner, loser, theta in (("H₂", "H₁", (1, -2, 1)), ("H₁", "H₂", (2, 0, -2))):
            text = f"at the same level, {winner} has more power than {loser} at θ = {theta}"
            proof.positive(text, power[winner, theta] - power[loser, theta])

    with proof.aside():
        text = "the ATS of H₁ is 3·χ²(2), and the computed quantile is its 6·log 20"
        proof.close(text, Float(critical["H₁"], DIGITS), float(6 * mp.log(20)), tolerance=1e-12)


@cache
def critical_value(matrix: ImmutableMatrix) -> mpmath.mpf:
    def excess(threshold: mpmath.mpf) -> mpmath.mpf:
        # The logarithm of the tail is almost linear, so the secant method needs few steps.
        return mp.log(tail(matrix, NULL, threshold) / LEVEL)

    return mp.findroot(excess, (12, 18), tol=1e-16)


@cache
def tail(matrix: ImmutableMatrix, theta: tuple[int, ...], threshold: mpmath.mpf) -> mpmath.mpf:
    """P(‖Hx‖² > threshold) for x ~ N(θ, I) and H of rank 2: the mass outside an ellipse."""
    eigenvalues, vectors = mp.eigsy(mp.matrix(gram(matrix).tolist()))
    centre = vectors.T * mp.matrix(theta)
    # The eigenvalues ascend, so the last two are those that are not zero.
    last = matrix.cols - 1
    width, height = (mp.sqrt(threshold / eigenvalues[axis]) for axis in (last - 1, last))

    def strip(angle: mpmath.mpf) -> mpmath.mpf:
        # Strips at width·sin(angle) keep the integrand smooth at both ends of the ellipse.
        half = height * mp.cos(angle)
        inside = mp.ncdf(half, centre[last]) - mp.ncdf(-half, centre[last])
        return mp.npdf(width * mp.sin(angle), centre[last - 1]) * inside * width * mp.cos(angle)

    return 1 - mp.quad(strip, [-mp.pi / 2, mp.pi / 2], method="gauss-legendre")
