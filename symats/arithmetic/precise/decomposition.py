"""Rank and echelon root at high precision."""

from functools import cached_property

import numpy as np
from mpmath.ctx_mp import MPContext

from symats.arithmetic import Array, doubt
from symats.arithmetic.arrays import entrywise, objects
from symats.arithmetic.precise import orthogonal
from symats.arithmetic.precise.orthogonal import product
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
            sizes = compression.kept, compression.dropped
            self.warnings = doubt.close_call(len(compression.rows), *sizes, tolerance)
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
