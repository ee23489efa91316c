"""Rank and echelon root at high precision."""

import math
from functools import cached_property

import numpy as np
from mpmath.ctx_mp import MPContext

from symats.arithmetic import Array, Scalar, doubt
from symats.arithmetic.arrays import entrywise, objects
from symats.arithmetic.precise import orthogonal
from symats.arithmetic.precise.orthogonal import Compression, product
from symats.arithmetic.protocol import Tolerance


class PreciseDecomposition:
    conditions = ()

    def __init__(
        self, context: MPContext, weights: Array, rows: Array, tolerance: Tolerance | None
    ) -> None:
        self._context = context
        self._roots = entrywise(context.sqrt, weights)[:, None]
        matrix = rows if (weights == 1).all() else rows * self._roots
        self.warnings: tuple[str, ...] = ()
        self._basis: Array | None = None
        noise, cap = context.eps * 10**6, context.inf
        if tolerance is not None:
            compression = orthogonal.compress(context, matrix, tolerance.value)
            self.warnings = _doubts(context, matrix, compression, tolerance)
            self._basis, matrix = compression.basis, compression.rows
            # Rounded entries show in what was dropped; exact ones leave nothing to discard.
            noise = max(context.eps**0.75, 100 * compression.dropped)
            cap = compression.kept * compression.largest / (10**4 * rows.shape[1])
        self._rotation, self.rows = orthogonal.to_echelon(context, matrix, noise, cap)
        if len(self._rotation) < len(matrix):  # the pivots overrated the weakest direction
            self._rotation, self.rows = orthogonal.to_echelon(context, matrix, 0, 0)
        self.weights = objects([context.one] * len(matrix), (len(matrix),))

    def coordinates(self, right: Array) -> Array:
        right = right * self._roots
        if self._basis is not None:
            right = product(self._context, self._basis, right)
        return product(self._context, self._rotation, right)

    def solve(self, right: Array) -> Array:
        """The solution of least norm."""
        context, basis = self._context, self._row_space
        lower = product(context, self.rows, basis.T)
        inner = orthogonal.substitute_forward(context, lower, self.coordinates(right))
        return product(context, basis.T, inner)

    def projector(self) -> Array:
        context = self._context
        projector = product(context, self._row_space.T, self._row_space)
        projector[np.abs(projector) <= context.eps**0.75] = context.zero
        return projector

    @cached_property
    def _row_space(self) -> Array:
        return orthogonal.row_space(self._context, self.rows)


def _largest(line: list[Scalar]) -> Scalar:
    """Exponent plus bits places a number within a factor of two, so few need to be compared."""
    places = [entry._mpf_[2] + entry._mpf_[3] if entry._mpf_[1] else -math.inf for entry in line]
    top = max(places)
    return max(abs(entry) for entry, place in zip(line, places, strict=True) if place == top)


def _doubts(
    context: MPContext, matrix: Array, compression: Compression, tolerance: Tolerance
) -> tuple[str, ...]:
    def show(value: Scalar) -> str:
        return str(context.nstr(value, 2, min_fixed=0, max_fixed=0))

    rank = len(compression.rows)
    close = doubt.close_call(rank, compression.kept, compression.dropped, tolerance, show)
    if close or tolerance.chosen_by_user or rank == min(matrix.shape):
        return close
    for side, lines in (("rows", matrix), ("columns", matrix.T)):
        lengths = objects(map(_largest, lines.tolist()), (len(lines),))
        lines, lengths = lines[lengths > 0], lengths[lengths > 0]
        if not len(lines) or lengths.max() <= doubt.SCALING_SPREAD * lengths.min():
            continue
        scaled = orthogonal.compress(context, lines / lengths[:, None], tolerance.value)
        if len(scaled.rows) > rank:
            sizes = (
                f"their largest entries run from {show(lengths.min())} to {show(lengths.max())}; "
                "relative to the largest singular value, the last one kept is about "
                f"{show(compression.kept)} and the first one dropped {show(compression.dropped)}"
            )
            return (doubt.scaling_matters(rank, len(scaled.rows), side, sizes),)
    return ()
