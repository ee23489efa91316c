"""The p-values that the formulations of one hypothesis give at one estimate.

With z = Hx − y in the range of M = HΣHᵀ, they fill the open interval from P(χ²₁ > WTS) to 1, or
are all equal to its lower end if M has rank 1. With z outside, they fill the interval from 0 to 1.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from symats.arithmetic import Scalar, inexact_kernel
from symats.assessment.independent_rows import Contrasts
from symats.core.evaluation.accuracy import CONDITION, Bound
from symats.core.hypothesis import Hypothesis
from symats.core.state import root_in
from symats.errors import LimitError
from symats.inference.decisions import Decision
from symats.inference.distribution import WeightedChiSquare
from symats.inference.problem import Problem
from symats.inference.spectrum import spectrum
from symats.matrices.factors import constant

_MAX_WRITTEN_OUT = {"float": 1000, "precise": 50, "exact": 50}  # columns of a Kronecker product
_CLEAR = 1000  # times its rounding, a part of z is certainly there
_CURE = "Give x and cov exactly, or leave out constant or redundant variables."


@dataclass(frozen=True)
class Range:
    low: Any
    log_low: Any
    high: Any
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
    is_structured = not problem.natural.variance.is_dense
    if is_structured and hypothesis.shape[1] > _MAX_WRITTEN_OUT[problem.natural.kernel.name]:
        wts, variance_rank = _wts_by_factors(problem), rank
    else:
        wald = test(hypothesis, method="wald")
        wts, variance_rank = wald.wts, wald.df
    if variance_rank < rank and _is_outside(problem, variance_rank, contrasts):
        return Range(zero, -math.inf, one, variance_rank, is_outside=True)
    if variance_rank == 1:
        return Range(own.pvalue, own.log_pvalue, own.pvalue, 1)
    quantile = constant(problem.kernel, wts)
    return Range(law.sf(quantile), law.logsf(quantile), one, variance_rank)


def _wts_by_factors(problem: Problem) -> Scalar:
    """From the eigenvalues of M, for the formulation that adds nothing to their spread."""
    kernel, arguments = problem.kernel, problem.rounded
    found = spectrum(kernel, root_in(problem.hypothesis.projection(), kernel), arguments.variance)
    if not found.shares.min() > 0:
        raise LimitError(
            "HΣHᵀ is singular, or nearly so, and for a Kronecker product of this size the range "
            "of p-values needs it to be regular. Give cov as a plain matrix."
        )
    point, root = arguments.point(), found.root
    residuals = kernel.scale(root.matrix.weights, root.residuals(point[None]).T).T
    wts = ((found.directions.apply(residuals)[0] / found.deviation) ** 2 / found.shares).sum()
    spread = found.shares.max() / found.shares.min()
    cancellation = kernel.norm(point) / max(kernel.norm(residuals), found.deviation)
    error = kernel.epsilon * (spread + cancellation * spread**0.5)
    Bound(float(error), CONDITION).report("The least p-value", 1 + min(float(wts), 1500))
    return wts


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
