"""Rank and echelon root in floats."""

from functools import cached_property

import numpy as np

from symats.arithmetic import Array, doubt
from symats.arithmetic.floating.compression import Compression, compress
from symats.arithmetic.floating.echelon import to_echelon
from symats.arithmetic.floating.scaling import EPSILON, normalized, row_lengths
from symats.arithmetic.protocol import Tolerance

# Up to this many rows, it is worth finding the entries of ỹ that are nothing but rounding.
_READ_BY_PEOPLE = 100


class FloatDecomposition:
    conditions = ()

    def __init__(self, weights: Array, rows: Array, tolerance: Tolerance | None) -> None:
        self._roots = np.sqrt(weights)[:, None]
        matrix = rows if (weights == 1).all() else rows * self._roots
        scaled, self._unit = normalized(matrix)
        self.warnings: tuple[str, ...] = ()
        if tolerance is None:
            self._compression = Compression(scaled, lambda right: right, 0.0, 0.0, 0.0)
        else:
            self._compression = compress(scaled, tolerance)
            found = self._compression
            self.warnings = doubt.close_call(len(found.rows), found.kept, found.dropped, tolerance)
        self._echelon = to_echelon(self._compression.rows, _thresholds(self._compression))
        self.rows = self._echelon.rows if self._unit == 1 else self._echelon.rows * self._unit
        self.weights = np.ones(len(self.rows))

    def coordinates(self, right: Array) -> Array:
        right = right * self._roots
        if len(right) > _READ_BY_PEOPLE:
            return self._rotate(right)
        rotation = self._rotate(np.eye(len(right)))
        result: Array = rotation @ right
        result[np.abs(result) <= 4 * EPSILON * (np.abs(rotation) @ np.abs(right))] = 0.0
        return result

    def _rotate(self, right: Array) -> Array:
        return self._echelon.rotate(self._compression.rotate(right))

    def solve(self, right: Array) -> Array:
        """The solution of least norm."""
        basis, triangle = self._row_space
        # Turned upside down the system is upper triangular, and LU leaves it as it is.
        inner = np.linalg.solve(triangle.T[::-1, ::-1], self.coordinates(right)[::-1])[::-1]
        solution: Array = basis @ inner / self._unit
        return solution

    def projector(self) -> Array:
        basis = self._row_space[0]
        if basis.shape[0] == basis.shape[1]:
            return np.eye(len(basis))
        projector: Array = basis @ basis.T
        projector[np.abs(projector) <= 4 * EPSILON] = 0.0
        return projector

    @cached_property
    def _row_space(self) -> tuple[Array, Array]:
        basis, triangle = np.linalg.qr(self._echelon.rows.T)
        return basis, triangle


def _thresholds(compression: Compression) -> Array:
    """How much of a column may be rounding noise.

    The cap keeps all that is discarded far below the weakest direction, so that this direction
    keeps its digits and every row finds a pivot.
    """
    rows = compression.rows
    noise = max(512 * EPSILON, min(16 * compression.dropped, 1e-11)) * row_lengths(rows.T)
    cap = 1e-4 * compression.kept * compression.largest / np.sqrt(rows.shape[1])
    thresholds: Array = np.minimum(noise, cap)
    return thresholds
