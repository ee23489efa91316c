"""The WTS for a batch of x: in floats with a bound, factor by factor, and otherwise exactly."""

import math
from dataclasses import dataclass, replace
from functools import partial, reduce
from typing import cast

import numpy as np

from symats.arithmetic import Arithmetic, Array, InexactArithmetic, Tolerance, inexact_kernel
from symats.arithmetic.arrays import constant, filled
from symats.core.evaluation.accuracy import CANCELLATION, CONDITION, TARGET, Computed, Doubt, growth
from symats.core.evaluation.basis import Basis
from symats.core.evaluation.eigenspaces import Axes, closed_eigenspaces
from symats.core.evaluation.exact_wald import recomputed_wts, symbolic_wts
from symats.core.evaluation.residuals import Metric, redone, screened
from symats.core.evaluation.whitening import Rows, Whitening, variances, whitening
from symats.core.inputs.arguments import Arguments
from symats.core.inputs.system import System
from symats.core.rounding.definiteness import Covariance
from symats.core.rounding.singularity import CLOSE, TYPED, hides_variance, is_singular_as_typed
from symats.errors import InputError, LimitError, RankWarning, SymatsError
from symats.matrices.eigenvalues import compound_of, matching_blocks
from symats.matrices.kronecker import Kronecker
from symats.matrices.values import Values
from symats.theory import statistics

_CLOSE_RATIO = 1e-12
_DECADES = 307  # on either side of 1, in which floats have all their digits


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


@dataclass(frozen=True)
class _Block:
    """The W of one pair of matching factors. The pseudoinverse of A ⊗ B is A⁺ ⊗ B⁺."""

    whitening: Whitening  # for a closed form, its matrix is the diagonal that follows the axes
    axes: Axes


def wts(decided: System, arguments: Arguments, target: float = TARGET) -> Wald:
    """(Hx − y)ᵀM⁺(Hx − y). H is in the arithmetic that decides its rank."""
    if not arguments.kernel.epsilon:
        return _exact(decided, arguments, target)
    kernel, points, covariance = arguments.kernel, arguments.points, arguments.covariance
    basis = Basis.independent(decided, kernel)
    try:
        blocks = _blocks(basis, covariance)
    except ZeroDivisionError:
        return _of_dependent_rows(basis, arguments)
    parts = [each.whitening for each in blocks]
    rank = math.prod(len(each.matrix) for each in parts)
    values, errors = _lengths(basis, blocks, rank, points, target)
    error = sum(each.error for each in parts)
    doubt = next((each.doubt for each in parts if each.doubt), None)
    errors += error
    is_provisional = any(each.is_provisional for each in parts) and target < math.inf
    rows, is_singular = np.flatnonzero(errors > 2 * target), rank < basis.system.matrix.shape[0]
    # A rank that rests on taking the rounding out of H or Σ is not theirs as they are given.
    may_redo = not is_singular or not (covariance.error or basis.entry_error)
    redo = partial(recomputed_wts, basis, covariance, is_singular=is_singular)
    exact = redo(points.array[rows]) if may_redo and (len(rows) or is_provisional) else None
    if exact is None and is_provisional and covariance.tol is None and hides_variance(covariance):
        doubt = doubt or CLOSE
    if exact and exact[1] > rank and is_provisional:
        rows, exact = np.arange(len(values)), redo(points.array)
        doubt = CLOSE if covariance.is_float or exact is None else None
        rank = exact[1] if exact else rank
    elif exact and exact[1] == rank and is_provisional and not covariance.is_float:
        doubt = doubt if doubt == TYPED else None
    if exact and exact[1] == rank:
        values[rows], errors[rows] = exact[0], 0
    elif exact:
        doubt = doubt or CLOSE
    return Wald(
        kernel.tidy(values),
        errors.max(initial=0.0),
        CONDITION if error > target else CANCELLATION,
        kernel=kernel,
        rank=rank,
        why_in_doubt=doubt,
        ambiguity=sum(each.ambiguity for each in parts),
    )


def _of_dependent_rows(basis: Basis, arguments: Arguments) -> Wald:
    """Scaled by the standard deviations, the rows are dependent in floats."""
    arguments.points.require_finite()
    covariance, kernel = arguments.covariance, arguments.kernel
    stands = not (covariance.error or basis.entry_error)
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
    basis: Basis, blocks: list[_Block], rank: int, points: Values, target: float
) -> tuple[Array, Array]:
    """‖W(Lx − ỹ)‖² and the relative errors that the residuals leave in it."""
    system, kernel = basis.system, basis.system.kernel
    if not rank:
        points.require_finite()
        return filled(kernel, len(points.array), 0), np.zeros(len(points.array))
    metric = _metric(system, blocks)
    values, doubtful = screened(system, metric, points, target)
    errors = np.full(len(values), target)
    if len(doubtful):
        values[doubtful], errors[doubtful] = redone(basis, metric, points.array[doubtful], target)
    return values, errors


def _metric(system: System, blocks: list[_Block]) -> Metric:
    kernel, roots = system.kernel, system.matrix.weights**0.5
    axes, parts = Axes.joined([each.axes for each in blocks]), [each.whitening for each in blocks]
    norms = [kernel.norm(x.matrix) if x.matrix.ndim == 2 else x.matrix.max() for x in parts]
    # The relative errors of the factors add up.
    excess = sum(max(x.gain / norm - 1, 0) for x, norm in zip(parts, norms, strict=True) if x.gain)
    is_entrywise = all(each.gain is None for each in parts)
    gains = reduce(np.kron, (np.abs(x.matrix).sum(axis=0) for x in parts)) if is_entrywise else None

    def squares(residuals: Array) -> Array:
        return statistics.ats(kernel, None, axes.apply(residuals * roots))

    return Metric(squares, math.prod(norms) * (1 + excess), gains, is_definite=False)


def _blocks(basis: Basis, covariance: Covariance) -> list[_Block]:
    """Raises ZeroDivisionError as `whitening` does."""
    matrix = basis.system.matrix
    if not matrix.shape[0]:
        return [_Block(Whitening(matrix.rows), Axes(()))]
    _require_range(covariance.matrix, 2 * _DECADES)  # only standard deviations are multiplied
    pairs = matching_blocks(matrix, covariance.matrix)
    return [_block(basis, part, replace(covariance, matrix=block)) for part, block in pairs]


def _block(basis: Basis, matrix: Kronecker, covariance: Covariance) -> _Block:
    kernel, block = cast(InexactArithmetic, matrix.kernel), covariance.matrix
    if closed := closed_eigenspaces(matrix, block):
        varies = (closed.values > 0) & bool(closed.deviation)
        scales = 1 / closed.values[varies] ** 0.5 / closed.deviation
        gain = scales.max(initial=0) * (1 + closed.error / growth(kernel, matrix.shape[1]))
        found = Whitening(scales, _closed_doubt(block), error=closed.error, gain=gain)
        return _Block(
            found, Axes.rowwise(len(varies), lambda z: closed.axes.apply(z)[:, varies] * scales)
        )
    _require_range(block, _DECADES)  # it is written out
    is_computed = basis.is_computed and any(each.is_dense for each in matrix.factors)
    rows = Rows(matrix.entries(), is_computed, basis.entry_error)
    found = whitening(kernel, rows, block.entries(), covariance)
    return _Block(found, Axes.of(kernel, found.matrix))


def _closed_doubt(block: Kronecker) -> str | None:
    """Rounded coefficients may have left a little of an α + nβ that was meant to be zero."""
    compound = compound_of(block)
    if compound is None or block.arithmetic == "exact":
        return None
    within, mean = (constant(block.kernel, each) for each in (compound.alpha, compound.mean))
    return CLOSE if 0 < abs(mean) < _CLOSE_RATIO * abs(within) else None


def _require_range(covariance: Kronecker, decades: int) -> None:
    """A variance that underflows in a product of factors would pass for none at all."""
    if covariance.kernel.digits or len(covariance.factors) == 1:
        return
    exponents = np.zeros(2)
    for factor in covariance.factors:
        if not len(positive := factor.diagonal[factor.diagonal > 0]):
            return
        exponents += np.log10([positive.min(), positive.max()])
        if np.abs(exponents).max() > decades:
            raise LimitError(
                "The product of the factors of cov is outside the range of floats. "
                "Rescale them, or use digits."
            )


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
