"""The p-values that the formulations of one hypothesis give at one estimate."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from symats.arithmetic import Scalar, inexact_kernel
from symats.arithmetic.arrays import constant
from symats.assessment.independent_rows import Contrasts
from symats.core.hypothesis import Hypothesis
from symats.errors import LimitError
from symats.inference.decisions import Decision
from symats.inference.distribution import WeightedChiSquare
from symats.inference.problem import Problem
from symats.theory import choice

_CLEAR = 1000  # times its rounding, a part of z is certainly there
_CURE = "Give x and cov exactly, or leave out constant or redundant variables."


@dataclass(frozen=True)
class Range:
    low: Scalar
    log_low: Scalar
    high: Scalar
    variance_rank: int
    is_outside: bool = False  # z has a part without variance

    @property
    def is_point(self) -> bool:
        return bool(self.low == self.high)


def range_of(
    problem: Problem,
    own: Decision,
    test: Callable[..., Decision],
    contrasts: Callable[[], Contrasts],
) -> Range:
    """`test` is `ats_test` for this estimate, and `own` its result for H."""
    hypothesis, kernel = problem.hypothesis, inexact_kernel(problem.digits)
    law, rank = WeightedChiSquare([1], digits=problem.digits), hypothesis.rank
    zero, one = (kernel.export_scalar(constant(kernel, each)) for each in (0, 1))
    if rank == 1 or own.ats == 0:
        return Range(own.pvalue, own.log_pvalue, own.pvalue, rank)
    wald = test(hypothesis, method="wald")
    variance_rank = wald.df
    is_outside = variance_rank < rank and _is_outside(problem, variance_rank, contrasts)
    reach = choice.pvalue_reach(variance_rank, not is_outside)
    if reach == "from 0 to 1":
        return Range(zero, -math.inf, one, variance_rank, is_outside=True)
    if reach == "one value":
        return Range(own.pvalue, own.log_pvalue, own.pvalue, 1)
    quantile = constant(problem.kernel, wald.wts)
    return Range(law.sf(quantile), law.logsf(quantile), one, variance_rank)


def _is_outside(problem: Problem, rank: int, contrasts: Callable[[], Contrasts]) -> bool:
    try:
        found = contrasts()
    except LimitError as error:
        raise LimitError(
            f"HΣHᵀ is singular, so the range of p-values needs its null space, but {error}. {_CURE}"
        ) from None
    arguments, kernel = problem.natural, problem.natural.kernel
    if not kernel.epsilon:
        variance = kernel.multiply(arguments.variance.apply(found.rows), found.rows.T)
        residuals = kernel.multiply(found.rows, arguments.point()[:, None])[:, 0] - found.right
        return not Hypothesis(kernel.export(variance), kernel.export(residuals)).consistent
    values, vectors = found.eigen
    rounding = 4 * len(values) * kernel.epsilon
    # A row of constant variables has no variance in any units, however small its residual is.
    if (np.abs(found.residuals) > _CLEAR * rounding * found.terms)[found.deviations == 0].any():
        return True
    inside, outside = found.coordinates[:rank], np.abs(found.coordinates[rank:])
    # Rounding moves z, and turns the null space towards each eigenvector by its inverse eigenvalue.
    moved = np.abs(vectors[rank:]) @ (found.terms / found.scales)
    turned = np.abs(inside / values[:rank]).sum()
    noise = (moved + turned) * rounding
    if (outside > _CLEAR * noise).any():
        return True
    if (outside <= noise).all() and noise.max() <= 1e-7 * np.abs(inside).max():
        return False
    raise LimitError(
        "HΣHᵀ is singular, and rounding hides whether Hx − y has a part without variance, which "
        f"decides the range of p-values. {_CURE}"
    )
