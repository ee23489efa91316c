"""A hypothesis, a point and a covariance matrix, in the arithmetic that a probability needs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from symats.arithmetic import InexactArithmetic, check_digits, inexact_kernel, least_exact
from symats.core.arguments import Arguments
from symats.core.hypothesis import (
    Hypothesis,
    arguments_for,
    require_solvable,
    restarted,
    root_in,
    system_of,
)
from symats.core.statistics import required_covariance
from symats.core.system import System
from symats.inference.spectrum import Spectrum, spectrum

# A far tail magnifies the error of a weight, and few digits must not make Σ look singular.
_GUARD_DIGITS = 20


@dataclass(frozen=True)
class Problem:
    hypothesis: Hypothesis
    natural: Arguments  # exact if everything is, and otherwise the same as `rounded`
    rounded: Arguments
    kernel: InexactArithmetic
    digits: int | None

    @property
    def root(self) -> System:
        return root_in(self.hypothesis, self.kernel)

    @cached_property
    def spectrum(self) -> Spectrum:
        return spectrum(self.kernel, self.root, required_covariance(self.rounded), self.digits)


def pose(hypothesis: Hypothesis, x: Any, cov: Any, digits: int | None, role: str) -> Problem:
    """With digits, floats count as the decimals that they show, so that no digit is made up."""
    natural = arguments_for(hypothesis, x, cov, role=role)
    if digits is None:
        digits = natural.kernel.digits
        kernel = inexact_kernel(digits)
    else:
        digits = check_digits(digits)
        kernel = inexact_kernel(digits + _GUARD_DIGITS)
        if least_exact(kernel, system_of(hypothesis).kernel) is not kernel:
            hypothesis = restarted(hypothesis, kernel)
    require_solvable(hypothesis, kernel)
    rounded = natural
    if natural.kernel is not kernel:
        rounded = arguments_for(hypothesis, x, cov, role=role, use=kernel)
    return Problem(
        hypothesis, rounded if natural.kernel.epsilon else natural, rounded, kernel, digits
    )
