"""The W with zᵀM⁺z = ‖Wz‖², factor by factor: the pseudoinverse of A ⊗ B is A⁺ ⊗ B⁺."""

import math
from dataclasses import dataclass, replace
from functools import reduce
from typing import cast

import numpy as np

from symats.arithmetic import Array, InexactArithmetic
from symats.core.evaluation.accuracy import growth
from symats.core.evaluation.basis import Basis
from symats.core.evaluation.eigenspaces import Axes, closed_eigenspaces
from symats.core.evaluation.residuals import Metric
from symats.core.evaluation.whitening import Rows, Whitening, whitening
from symats.core.inputs.system import System
from symats.core.rounding.definiteness import Covariance
from symats.core.rounding.singularity import closed_doubt
from symats.errors import LimitError
from symats.matrices.eigenvalues import matching_blocks
from symats.matrices.kronecker import Kronecker
from symats.theory import statistics

_DECADES = 307  # on either side of 1, in which floats have all their digits


@dataclass(frozen=True)
class _Block:
    """The W of one pair of matching factors."""

    whitening: Whitening  # for a closed form, its matrix is the diagonal that follows the axes
    axes: Axes


@dataclass(frozen=True)
class Whitened:
    """The members are those of a `Whitening`, for all factors together."""

    metric: Metric | None  # None if M is zero
    rank: int
    doubt: str | None
    is_provisional: bool
    error: float
    ambiguity: float


def whitened(basis: Basis, covariance: Covariance) -> Whitened:
    """Raises ZeroDivisionError as `whitening` does."""
    matrix = basis.system.matrix
    if not matrix.shape[0]:
        return Whitened(None, 0, None, False, 0.0, 0.0)
    _require_range(covariance.matrix, 2 * _DECADES)  # only standard deviations are multiplied
    pairs = matching_blocks(matrix, covariance.matrix)
    blocks = [_block(basis, part, replace(covariance, matrix=block)) for part, block in pairs]
    parts = [each.whitening for each in blocks]
    rank = math.prod(len(each.matrix) for each in parts)
    return Whitened(
        _metric(basis.system, blocks) if rank else None,
        rank,
        next((each.doubt for each in parts if each.doubt), None),
        any(each.is_provisional for each in parts),
        sum(each.error for each in parts),
        sum(each.ambiguity for each in parts),
    )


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


def _block(basis: Basis, matrix: Kronecker, covariance: Covariance) -> _Block:
    kernel, block = cast(InexactArithmetic, matrix.kernel), covariance.matrix
    if closed := closed_eigenspaces(matrix, block):
        varies = (closed.values > 0) & bool(closed.deviation)
        scales = 1 / closed.values[varies] ** 0.5 / closed.deviation
        gain = scales.max(initial=0) * (1 + closed.error / growth(kernel, matrix.shape[1]))
        found = Whitening(scales, closed_doubt(block), error=closed.error, gain=gain)
        return _Block(
            found, Axes.rowwise(len(varies), lambda z: closed.axes.apply(z)[:, varies] * scales)
        )
    _require_range(block, _DECADES)  # it is written out
    is_computed = basis.is_computed and any(each.is_dense for each in matrix.factors)
    rows = Rows(matrix.entries(), is_computed, basis.entry_error)
    found = whitening(kernel, rows, block.entries(), covariance)
    return _Block(found, Axes.of(kernel, found.matrix))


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
