"""A hypothesis, a point and a covariance matrix, in the arithmetic that a probability needs."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

from symats.arithmetic import (
    DEFAULT_DIGITS,
    InexactArithmetic,
    check_digits,
    inexact_kernel,
    least_exact,
)
from symats.core.evaluation.basis import decided
from symats.core.hypothesis import Hypothesis, from_system
from symats.core.inputs.arguments import Arguments
from symats.core.inputs.system import System
from symats.core.state import (
    arguments_for,
    decided_system,
    ranked_system,
    require_consistent,
    system_of,
)

# A far tail magnifies the error of a weight, and few digits must not make Σ look singular.
_GUARD_DIGITS = 20
# Small exact problems get guard digits too, so that they are not rounded before they cancel.
_GUARDED_COLUMNS = 12


@dataclass(frozen=True)
class Problem:
    hypothesis: Hypothesis
    natural: Arguments  # exact if everything is, and otherwise the same as `rounded`
    rounded: Arguments
    kernel: InexactArithmetic
    digits: int | None

    @cached_property
    def decided(self) -> System:
        return decided_system(self.hypothesis, self.kernel)


def pose(
    hypothesis: Hypothesis, x: object, cov: object, digits: int | None, role: str, cov_tol: object
) -> Problem:
    """With digits, floats count as the decimals that they show, so that no digit is made up."""
    checked = partial(arguments_for, x=x, cov=cov, role=role, cov_tol=cov_tol, thorough=True)
    natural, system = checked(hypothesis), system_of(hypothesis)
    own = system.original or system
    if digits is not None:
        digits = check_digits(digits)
        kernel = inexact_kernel(digits + _GUARD_DIGITS)
    elif natural.kernel.epsilon or hypothesis.shape[1] > _GUARDED_COLUMNS:
        digits = natural.kernel.digits
        kernel = inexact_kernel(digits)
    else:
        kernel = inexact_kernel(DEFAULT_DIGITS)
    require_consistent(decided(ranked_system(hypothesis), kernel))
    if least_exact(kernel, own.kernel) is not kernel:
        # The entries keep their own tolerance, so rank and consistency stay what they were.
        finer = replace(own.to(kernel).undecided(), solvable=True)
        hypothesis = from_system(finer, hypothesis.names)
    rounded = natural
    if natural.kernel is not kernel:
        rounded = checked(hypothesis, use=kernel)
    return Problem(
        hypothesis, rounded if natural.kernel.epsilon else natural, rounded, kernel, digits
    )
