"""The promise of six digits: how large rounding errors are, and what is said if they stay."""

import math
from dataclasses import dataclass, replace
from typing import TypeAlias

from symats.arithmetic import Arithmetic, Array, Scalar
from symats.errors import AccuracyWarning, warn

Cause: TypeAlias = tuple[str, str]  # and its cure
Doubt: TypeAlias = tuple[str, type[Warning]]

TARGET = 1e-7  # the relative error that one step may add; past it, the step is redone
PROMISED = 5e-7
# A computed root is off by this many times more than one that was only rounded.
ROOT_GROWTH = 16

CANCELLATION = (
    "Hx − y is far smaller than its terms",
    "Subtract the common offset from x and y, pass fewer rows at once, or use digits.",
)
SMALL_TRACE = (
    "the variance of Hx is far smaller than the entries of cov",
    "Take the part that H cancels out of cov, write both with kron, or use digits.",
)
CONDITION = (
    "HΣHᵀ is ill-conditioned",
    "Write the hypothesis with rows that are further from dependent, rescale the variables, or "
    "use digits.",
)


@dataclass(frozen=True)
class Computed:
    """Values, a bound on their relative error, and its cause and cure."""

    values: Array
    error: float = 0.0
    cause: Cause = CANCELLATION

    def plus(self, error: float, cause: Cause) -> "Computed":
        """With the error of another step."""
        return replace(
            self, error=self.error + error, cause=cause if error > self.error else self.cause
        )

    def doubt(self, name: str, magnification: float = 1.0) -> Doubt | None:
        return lost_digits(name, self.error * magnification, self.cause)


def lost_digits(name: str, error: float, cause: Cause) -> Doubt | None:
    if error <= PROMISED:
        return None
    digits = max(0, int(-math.log10(2 * error))) if error < 1 else 0
    message = (
        f"{name} may have {f'only {digits}' if digits else 'no'} correct digits: "
        f"{cause[0]}, and the problem is too large to be redone exactly. {cause[1]}"
    )
    return message, AccuracyWarning


def report(*doubts: Doubt | None) -> None:
    for doubt in filter(None, doubts):
        warn(*doubt)


def roundoff(kernel: Arithmetic) -> Scalar:
    """Of one operation. Precise arithmetic works with twice its digits, and 20 more."""
    return kernel.epsilon**2 / 10**20 if kernel.digits else kernel.epsilon


def growth(kernel: Arithmetic, terms: int) -> Scalar:
    """The error of a sum relative to its terms: roundings of either sign add up as a root."""
    return (8 + math.isqrt(terms)) * roundoff(kernel)
