"""The protocol in floats."""

import math

import numpy as np

from symats.arithmetic import Array, Scalar, kernel_named
from symats.arithmetic.arrays import entrywise
from symats.arithmetic.doubt import COVARIANCE_SLACK, out_of_range
from symats.arithmetic.floating import scaling
from symats.arithmetic.floating.compression import by_singular_values
from symats.arithmetic.floating.decomposition import FloatDecomposition
from symats.arithmetic.protocol import Decomposition, Tolerance
from symats.arithmetic.scalars import is_precise_number, to_float


class FloatArithmetic:
    name = "float"
    digits = None
    epsilon = scaling.EPSILON
    max_entries = 100_000_000

    def __reduce__(self) -> tuple[object, ...]:
        return kernel_named, (self.name,)

    def array(self, values: Array) -> Array:
        if values.dtype == object:
            values = entrywise(to_float, values)
        return values.astype(float, copy=False)

    def meaning(self, values: Array) -> Array:
        return values

    def weigh(self, matrix: Array) -> tuple[Array, Array]:
        return np.ones(len(matrix)), matrix

    def scale(self, weights: Array, rows: Array) -> Array:
        return rows if (weights == 1).all() else np.sqrt(weights)[:, None] * rows + 0.0

    def unscale(self, weights: Array, matrix: Array) -> Array:
        result: Array = matrix / np.sqrt(weights)[:, None]
        return result

    def multiply(self, left: Array, right: Array) -> Array:
        product: Array = left @ right
        return product

    def sum_squares(self, weights: Array, points: Array) -> Array:
        if (weights == 1).all():
            sums: Array = np.einsum("ij,ij->i", points, points)
        else:
            sums = np.square(points) @ weights
        return _without_underflow(sums, points)

    def tidy(self, values: Array) -> Array:
        if not np.isfinite(values).all():
            raise out_of_range()
        return values

    def decompose(self, weights: Array, rows: Array, tolerance: Tolerance | None) -> Decomposition:
        return FloatDecomposition(weights, rows, tolerance)

    def graded(self, weights: Array, rows: Array) -> tuple[Array, Array]:
        return self.weigh(by_singular_values(self.scale(weights, rows), Tolerance(-1)).rows)

    def eigen(self, matrix: Array) -> tuple[Array, Array]:
        values, vectors = np.linalg.eigh(matrix)
        return values, vectors

    def orthonormal(self, rows: Array) -> tuple[Array, Array]:
        basis, triangle = np.linalg.qr(rows.T)
        if not np.abs(triangle.diagonal()).min() > 0:
            raise ZeroDivisionError("the rows are dependent")
        return basis.T, np.linalg.inv(triangle).T

    def square_root(self, matrix: Array, rank: int, cutoff: Scalar) -> Array:
        values, vectors = np.linalg.eigh(matrix)
        kept = np.flatnonzero(values > cutoff)[::-1][:rank]
        rows: Array = (vectors[:, kept] * np.sqrt(values[kept])).T
        return rows

    def is_semidefinite(self, matrix: Array) -> bool:
        variances = matrix.diagonal()
        if np.count_nonzero(matrix) == np.count_nonzero(variances):
            return bool((variances >= 0).all())
        deviations = np.sqrt(np.maximum(variances, 0.0))
        inverses = 1 / np.where(deviations > 0, deviations, 1.0)
        scaled = matrix * inverses
        scaled *= inverses[:, None]
        scaled.flat[:: len(matrix) + 1] += COVARIANCE_SLACK
        try:
            if not np.isfinite(np.linalg.cholesky(scaled.T).diagonal()).all():
                return False
        except np.linalg.LinAlgError:
            return False
        constant = np.abs(matrix[deviations == 0])
        return bool((constant <= COVARIANCE_SLACK * deviations.max() * deviations).all())

    def magnitudes(self, values: Array) -> Array:
        sizes: Array = np.abs(values)
        return sizes

    def norm(self, values: Array) -> Scalar:
        return scaling.norm(values)

    def unit(self, values: Array) -> Scalar:
        return scaling.unit(values)

    def rescale(self, values: Array, up: Scalar, down: Scalar) -> Array:
        if up == down:
            return values
        result = np.ldexp(values, math.frexp(up)[1] - math.frexp(down)[1])
        return self.tidy(_without_underflow(result, values))

    def widen(self, value: Scalar, up: Scalar, down: Scalar) -> Scalar:
        exponent = 2 * (math.frexp(up)[1] - math.frexp(down)[1])
        if not value or (isinstance(value, float) and abs(math.frexp(value)[1] + exponent) < 1020):
            return math.ldexp(value, exponent)
        import mpmath

        return mpmath.ldexp(mpmath.mpf(value, prec=53), exponent)

    def vanishes(self, values: Array, noise: Scalar) -> Array:
        small: Array = np.abs(values) <= noise
        return small

    def is_negative(self, values: Array, noise: Scalar) -> Array:
        negative: Array = values < -noise
        return negative

    def export(self, values: Array) -> Array:
        # An array over a read-only buffer cannot be made writeable again.
        entries = np.ascontiguousarray(self.tidy(values)).ravel()
        return np.frombuffer(entries.data.toreadonly()).reshape(values.shape)

    def export_scalar(self, value: Scalar) -> Scalar:
        return value if is_precise_number(value) else float(value)

    def text(self, value: Scalar, digits: int | None = None) -> str:
        if is_precise_number(value):  # from `widen`
            return str(value.context.nstr(value, digits or 17))
        number = float(value) + 0.0
        return repr(number) if digits is None else f"{number:.{digits}g}"


def _without_underflow(result: Array, source: Array) -> Array:
    if np.abs(result).max(initial=0.0) < np.finfo(float).tiny and source.any():
        raise out_of_range()
    return result
