"""The WTS for a batch of x: in floats with a bound, and otherwise exactly."""

import math
from dataclasses import dataclass

import numpy as np

from symats.arithmetic import Arithmetic, Array, Tolerance, inexact_kernel
from symats.arithmetic.arrays import filled
from symats.core.evaluation.accuracy import CANCELLATION, CONDITION, TARGET, Computed, Doubt
from symats.core.evaluation.basis import Basis
from symats.core.evaluation.exact_wald import recomputed_wts, symbolic_wts
from symats.core.evaluation.factorwise import Whitened, whitened
from symats.core.evaluation.residuals import Metric, redone, screened
from symats.core.evaluation.whitening import variances
from symats.core.inputs.arguments import Arguments
from symats.core.inputs.system import System
from symats.core.rounding.definiteness import Covariance
from symats.core.rounding.singularity import CLOSE, TYPED, hides_variance, is_singular_as_typed
from symats.errors import InputError, LimitError, RankWarning, SymatsError
from symats.matrices.values import Values


@dataclass(frozen=True, kw_only=True)
class Wald(Computed):
    kernel: Arithmetic
    rank: int  # of M
    why_in_doubt: str | None = None  # that rank
    ambiguity: float = 0.0  # as in `Whitening`

    def rank_doubt(self, where: str = "") -> Doubt | None:
        message = (
            f"The WTS takes HΣHᵀ to have rank {self.rank}, but {self.why_in_doubt}{where}. To "
            "settle it, give all input exactly, set cov_tol (--cov-tol) to the size up to which an "
            "eigenvalue of the correlation matrix is zero, or leave out constant or redundant "
            "variables."
        )
        return (message, RankWarning) if self.why_in_doubt else None


def wts(decided: System, arguments: Arguments, target: float = TARGET) -> Wald:
    """(Hx − y)ᵀM⁺(Hx − y). H is in the arithmetic that decides its rank."""
    if not arguments.kernel.epsilon:
        return _exact(decided, arguments, target)
    kernel, points, covariance = arguments.kernel, arguments.points, arguments.covariance
    basis = Basis.independent(decided, kernel)
    try:
        found = whitened(basis, covariance)
    except ZeroDivisionError:
        return _of_dependent_rows(basis, arguments)
    rank, doubt = found.rank, found.doubt
    if found.is_provisional and target < math.inf:
        rank, doubt = _rank_as_given(basis, arguments, found)
    values, errors = _lengths(basis, found.metric, points, target)
    errors += found.error if rank == found.rank else math.inf
    rows, is_singular = np.flatnonzero(errors > 2 * target), rank < basis.system.matrix.shape[0]
    if len(rows) and (not is_singular or _stand_as_given(basis, covariance)):
        exact = recomputed_wts(basis, covariance, points.array[rows], is_singular=is_singular)
        if exact and exact[1] == rank:
            values[rows], errors[rows] = exact[0], 0
    return Wald(
        kernel.tidy(values),
        errors.max(initial=0.0),
        CONDITION if found.error > target or rank != found.rank else CANCELLATION,
        kernel=kernel,
        rank=rank,
        why_in_doubt=doubt,
        ambiguity=found.ambiguity,
    )


def _stand_as_given(basis: Basis, covariance: Covariance) -> bool:
    """Otherwise a singular M rests on taking the rounding out of H or Σ, which cannot be redone."""
    return not (covariance.error or basis.entry_error)


def _rank_as_given(basis: Basis, arguments: Arguments, found: Whitened) -> tuple[int, str | None]:
    """And the doubt that is left, where floats see a zero in a Σ that holds no rounding."""
    covariance, exact = arguments.covariance, None
    if _stand_as_given(basis, covariance):
        exact = recomputed_wts(basis, covariance, arguments.points.array[:0], is_singular=True)
    if exact is None:
        is_hidden = covariance.tol is None and hides_variance(covariance)
        return found.rank, found.doubt or (CLOSE if is_hidden else None)
    if not covariance.is_float:
        return exact[1], TYPED if found.doubt == TYPED else None
    return exact[1], found.doubt if exact[1] == found.rank else CLOSE


def _of_dependent_rows(basis: Basis, arguments: Arguments) -> Wald:
    """Scaled by the standard deviations, the rows are dependent in floats."""
    arguments.points.require_finite()
    covariance, kernel = arguments.covariance, arguments.kernel
    stands = _stand_as_given(basis, covariance)
    exact = recomputed_wts(basis, covariance, arguments.points.array, is_singular=stands)
    if exact is None:
        raise LimitError(
            "The WTS cannot be computed: the rows of H, scaled by the standard deviations, are "
            f"dependent at this precision. {CONDITION[1]}"
        )
    return Wald(
        kernel.tidy(exact[0]), kernel=kernel, rank=exact[1], why_in_doubt=None if stands else CLOSE
    )


def _lengths(
    basis: Basis, metric: Metric | None, points: Values, target: float
) -> tuple[Array, Array]:
    """‖W(Lx − ỹ)‖² and the relative errors that the residuals leave in it."""
    system, kernel = basis.system, basis.system.kernel
    if metric is None:
        points.require_finite()
        return filled(kernel, len(points.array), 0), np.zeros(len(points.array))
    values, doubtful = screened(system, metric, points, target)
    errors = np.full(len(values), target)
    if len(doubtful):
        values[doubtful], errors[doubtful] = redone(basis, metric, points.array[doubtful], target)
    return values, errors


def _exact(given: System, arguments: Arguments, target: float) -> Wald:
    is_typed = _is_singular_as_typed(given, arguments)
    try:
        values, rank = symbolic_wts(given.root, arguments)
    except InputError:
        if not is_typed:
            raise
        # Semidefinite only within its rounding, Σ has no exact WTS.
        return wts(given, arguments.in_kernel(inexact_kernel(None)), target)
    return Wald(
        values, kernel=arguments.kernel, rank=rank, why_in_doubt=TYPED if is_typed else None
    )


def _is_singular_as_typed(given: System, arguments: Arguments) -> bool:
    known, kernel = arguments.covariance, inexact_kernel(None)
    if known.tol is not None or not known.looks_rounded:
        return False
    try:
        entries = given.root.to(kernel).balanced.matrix.entries()
        covariance = kernel.array(arguments.variance.entries())
        columns = np.flatnonzero(covariance.diagonal() > 0)
        if len(columns) < len(covariance):
            entries = kernel.decompose(*kernel.weigh(entries[:, columns]), Tolerance(1e-12)).rows
        if not entries.size:
            return False
        return is_singular_as_typed(variances(kernel, entries, covariance, columns)[0], known)
    except (SymatsError, ZeroDivisionError):  # symbols, or numbers that no float holds
        return False
