"""The protocol at high precision.

Numbers belong to a private mpmath context, so the global precision is neither read nor changed.
It carries twice the digits asked for, and 20 more: a direction as weak as the tolerance
still comes out with all of them.
"""

import copyreg
from functools import cache, partial
from typing import Any

import mpmath
import numpy as np

from symats.arithmetic import Array, Scalar, kernel_named
from symats.arithmetic.arrays import entrywise, objects, stacked
from symats.arithmetic.doubt import COVARIANCE_SLACK
from symats.arithmetic.precise.decomposition import PreciseDecomposition
from symats.arithmetic.precise.orthogonal import (
    cholesky,
    compress,
    product,
    row_space,
    substitute_forward,
)
from symats.arithmetic.protocol import Decomposition, Tolerance
from symats.arithmetic.scalars import as_decimals, as_shown, to_precise
from symats.errors import LimitError

MAX_WORK = 100_000_000  # multiplications at the default precision; a few minutes


class PreciseArithmetic:
    name = "precise"
    max_entries = 1_000_000

    def __init__(self, digits: int) -> None:
        self.digits = digits
        self.context = mpmath.mp.clone()
        self.context.dps = 2 * digits + 20
        self.epsilon = self.context.mpf(10) ** -digits
        # Each context has a number class of its own, which pickle cannot find by name.
        copyreg.pickle(self.context.mpf, lambda number: (_restore, (digits, number._mpf_)))

    def __reduce__(self) -> tuple[object, ...]:
        return kernel_named, (self.name, self.digits)

    def array(self, values: Array) -> Array:
        whole = cache(self.context.mpf)  # large matrices repeat a few integers
        return entrywise(
            lambda value: whole(value) if type(value) is int else to_precise(value, self.context),
            as_shown(values),
        )

    meaning = staticmethod(as_decimals)

    def weigh(self, matrix: Array) -> tuple[Array, Array]:
        return objects([self.context.one] * len(matrix), (len(matrix),)), matrix

    def scale(self, weights: Array, rows: Array) -> Array:
        result: Array = rows * entrywise(self.context.sqrt, weights)[:, None]
        return result

    def unscale(self, weights: Array, matrix: Array) -> Array:
        result: Array = matrix / entrywise(self.context.sqrt, weights)[:, None]
        return result

    def multiply(self, left: Array, right: Array) -> Array:
        return stacked(partial(product, self.context), left, right)

    def sum_squares(self, weights: Array, points: Array) -> Array:
        return product(self.context, points * points, weights[:, None])[:, 0]

    def tidy(self, values: Array) -> Array:
        return values

    def decompose(self, weights: Array, rows: Array, tolerance: Tolerance | None) -> Decomposition:
        if rows.size * min(rows.shape) * max(1, self.digits / 150) ** 1.6 > MAX_WORK:
            raise LimitError(
                f"A {len(rows)}×{rows.shape[1]} matrix is too large for {self.digits} digits. "
                "Use fewer digits, floats, or a Kronecker product of small factors."
            )
        return PreciseDecomposition(self.context, weights, rows, tolerance)

    def graded(self, weights: Array, rows: Array) -> tuple[Array, Array]:
        return self.weigh(compress(self.context, self.scale(weights, rows), 0).rows)

    def eigen(self, matrix: Array) -> tuple[Array, Array]:
        values, vectors = self.context.eigsy(self.context.matrix(matrix.tolist()))
        return objects(values, (len(matrix),)), objects(vectors, matrix.shape)

    def orthonormal(self, rows: Array) -> tuple[Array, Array]:
        basis = row_space(self.context, rows)
        lower, identity = self.multiply(rows, basis.T), self.array(np.eye(len(rows), dtype=int))
        return basis, substitute_forward(self.context, lower, identity)

    def square_root(self, matrix: Array, rank: int, cutoff: Scalar) -> Array:
        return cholesky(self.context, matrix, rank, cutoff)[0]

    def is_semidefinite(self, matrix: Array) -> bool:
        deviations = entrywise(lambda value: self.context.sqrt(abs(value) or 1), matrix.diagonal())
        scaled = matrix / deviations / deviations[:, None]
        rest = cholesky(self.context, scaled, len(matrix), COVARIANCE_SLACK)[1]
        return bool((np.abs(rest) <= 2 * COVARIANCE_SLACK).all())

    def magnitudes(self, values: Array) -> Array:
        return entrywise(abs, values)

    def norm(self, values: Array) -> Scalar:
        entries = values.ravel().tolist()
        return self.context.sqrt(self.context.fdot(entries, entries))

    def unit(self, values: Array) -> Scalar:
        return 1

    def rescale(self, values: Array, up: Scalar, down: Scalar) -> Array:
        return values

    def widen(self, value: Scalar, up: Scalar, down: Scalar) -> Scalar:
        return value

    def vanishes(self, values: Array, noise: Scalar) -> Array:
        small: Array = np.abs(values) <= noise
        return small

    def is_negative(self, values: Array, noise: Scalar) -> Array:
        negative: Array = values < -noise
        return negative

    def export(self, values: Array) -> Any:
        table = values[:, None] if values.ndim == 1 else values
        matrix = mpmath.matrix(*table.shape)
        for (row, column), value in np.ndenumerate(table):
            matrix[row, column] = self.export_scalar(value)
        return matrix

    def export_scalar(self, value: Scalar) -> Any:
        """An ordinary mpf, made without rounding to the global precision."""
        return mpmath.mp.make_mpf(self.context.convert(value)._mpf_)

    def text(self, value: Scalar, digits: int | None = None) -> str:
        number = to_precise(value, self.context)
        return str(self.context.nstr(number, min(digits or self.digits, self.digits)))


def _restore(digits: int, parts: tuple[int, ...]) -> Scalar:
    kernel = kernel_named("precise", digits)
    assert isinstance(kernel, PreciseArithmetic)
    return kernel.context.make_mpf(parts)


def _restore_matrix(height: int, width: int, entries: list[Scalar]) -> Any:
    matrix = mpmath.matrix(height, width)
    for place, entry in enumerate(entries):
        matrix[divmod(place, width)] = entry
    return matrix


# Results are ordinary mpmath matrices, whose class pickle cannot find by name either.
copyreg.pickle(mpmath.matrix, lambda each: (_restore_matrix, (each.rows, each.cols, [*each])))
