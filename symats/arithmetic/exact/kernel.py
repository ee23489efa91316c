"""The protocol in exact numbers."""

from functools import lru_cache, partial
from typing import Any

import numpy as np
from sympy import Expr, ImmutableMatrix, Rational, S
from sympy.polys.domains import EXRAW
from sympy.polys.matrices import DomainMatrix

from symats.arithmetic import Array, Scalar, kernel_named
from symats.arithmetic.arrays import entrywise, objects, stacked, where_true
from symats.arithmetic.doubt import negative_variance
from symats.arithmetic.exact import admission, expressions, integers, radicals, signs, symbolic
from symats.arithmetic.exact.decomposition import (
    ExactDecomposition,
    product,
    root_of_square,
    substitute_forward,
)
from symats.arithmetic.exact.points import may_be_semidefinite
from symats.arithmetic.protocol import Decomposition, Tolerance, WaldForm
from symats.arithmetic.scalars import (
    OtherFloat,
    as_decimals,
    as_shown,
    is_symbolic_object,
    to_fraction,
)
from symats.arithmetic.time_limit import start_clock
from symats.errors import InputError, LimitError


class ExactArithmetic:
    name = "exact"
    digits = None
    epsilon = 0
    max_entries = 1_000_000

    def __reduce__(self) -> tuple[object, ...]:
        return kernel_named, (self.name,)

    def array(self, values: Array) -> Array:
        return entrywise(_exact, as_shown(values))

    meaning = staticmethod(as_decimals)

    def weigh(self, matrix: Array) -> tuple[Array, Array]:
        """A radical that a whole row shares becomes its weight."""
        weights, rows = np.full(len(matrix), S.One), matrix.copy()
        others = []
        for index, row in enumerate(matrix):
            if integers.is_rational(row):
                continue
            if shared := radicals.shared_radical(row):
                rows[index], weights[index] = shared[0], Rational(shared[1])
            else:
                others.append(index)
        if others:
            admission.require_real_together(matrix[others])
        return weights, rows

    def scale(self, weights: Array, rows: Array) -> Array:
        if not all(map(radicals.split_radical, rows.flat)):
            start_clock()  # what follows, such as typesetting, is symbolic work
        result = rows.copy()
        for index, weight in enumerate(weights):
            if weight is not S.One:
                result[index] = _times_root(rows[index].tolist(), weight)
        return result

    def unscale(self, weights: Array, matrix: Array) -> Array:
        result = matrix.copy()
        for index, weight in enumerate(weights):
            if weight is not S.One:
                result[index] = [_over_root(value, weight) for value in matrix[index]]
        return result

    def multiply(self, left: Array, right: Array) -> Array:
        return stacked(product, left, right)

    def sum_squares(self, weights: Array, points: Array) -> Array:
        return product(points * points, weights[:, None])[:, 0]

    def tidy(self, values: Array) -> Array:
        return entrywise(expressions.tidy, values)

    def decompose(self, weights: Array, rows: Array, tolerance: Tolerance | None) -> Decomposition:
        return ExactDecomposition(weights, rows)

    def graded(self, weights: Array, rows: Array) -> tuple[Array, Array]:
        return weights, rows

    def wald(self, weights: Array, rows: Array, covariance: Array) -> WaldForm:
        """With rows·Σ·rowsᵀ = RᵀVR, the form is Σ aᵢ²/vᵢ, where Rᵀa is nearest to the residual."""
        variance = product(product(rows, covariance), rows.T)
        if not integers.is_rational(variance) and (minors := symbolic.leading_minors(variance)):
            if any(map(signs.is_negative, minors)):
                raise negative_variance()
            return WaldForm(len(rows), partial(_inverse_forms, variance))
        root = _semidefinite_root(variance)
        if root is None:
            raise negative_variance()
        variances, factor = root

        def form(residuals: Array) -> Array:
            if not integers.is_rational(variance) and len(factor):
                # In this basis of the range, the nearest point is given by its pivot entries.
                pivots = where_true(bool, factor).argmax(axis=1)
                basis = substitute_forward(factor[::-1, pivots[::-1]], factor[::-1])[::-1]
                nearest = ExactDecomposition(weights, basis.T).solve(residuals.T)
                return _inverse_forms(variance[np.ix_(pivots, pivots)], nearest.T)
            if len(factor) == len(rows):
                shares = substitute_forward(factor.T, residuals.T)
            else:
                shares = ExactDecomposition(weights, factor.T).solve(residuals.T)
            return self.sum_squares(S.One / variances, shares.T)

        return WaldForm(len(factor), form)

    def is_semidefinite(self, matrix: Array) -> bool:
        if any(value.free_symbols for value in matrix.flat):
            if not may_be_semidefinite(matrix):
                raise InputError(
                    "cov is not positive semidefinite for any values of its symbols that a search "
                    "found. Check that it is the covariance matrix of x, or put in values."
                )
            return True
        try:
            return _semidefinite_root(matrix) is not None
        except LimitError:
            return True

    def magnitudes(self, values: Array) -> Array:
        return np.zeros(values.shape, dtype=int)

    def norm(self, values: Array) -> Scalar:
        return 0

    def unit(self, values: Array) -> Scalar:
        return 1

    def rescale(self, values: Array, up: Scalar, down: Scalar) -> Array:
        return values

    def widen(self, value: Scalar, up: Scalar, down: Scalar) -> Scalar:
        return value

    def vanishes(self, values: Array, noise: Scalar) -> Array:
        return where_true(lambda value: expressions.is_zero(_exact(value)), values)

    def is_negative(self, values: Array, noise: Scalar) -> Array:
        return where_true(lambda value: signs.is_negative(_exact(value)), values)

    def export(self, values: Array) -> Any:
        height, width = len(values), (1 if values.ndim == 1 else values.shape[1])
        entries = values.ravel().tolist()
        kinds = set(map(type, entries))
        are_ready = all(issubclass(kind, Expr) for kind in kinds)
        if not are_ready or all(issubclass(kind, Rational) for kind in kinds):
            return ImmutableMatrix(height, width, entries, copy=not are_ready)
        # The constructor compares each entry with 0, which costs as much as finding a root.
        rows = (
            {column: entry for column, entry in enumerate(row) if entry is not S.Zero}
            for row in values.reshape(height, width).tolist()
        )
        nonzero = {index: row for index, row in enumerate(rows) if row}
        return DomainMatrix(nonzero, (height, width), EXRAW).to_Matrix().as_immutable()

    def export_scalar(self, value: Scalar) -> Any:
        return _exact(value)

    def text(self, value: Scalar, digits: int | None = None) -> str:
        return radicals.exact_text(_exact(value))


def _exact(value: Scalar) -> Any:
    if type(value) is int:
        return _rational(value)
    if is_symbolic_object(value):
        return value
    return _rational(to_fraction(value) if isinstance(value, OtherFloat) else value)


@lru_cache(maxsize=1024, typed=True)  # large matrices repeat a few values
def _rational(value: Scalar) -> Any:
    fraction = to_fraction(value)
    return Rational(fraction.numerator, fraction.denominator)


def _times_root(values: list[Any], weight: Any) -> list[Any]:
    if not weight.is_Rational:
        root = expressions.square_root(weight)
        return [value * root for value in values]
    coefficient, radical = radicals.rational_root(weight)
    products = iter(integers.multiples(coefficient, [each for each in values if each.is_Rational]))
    return [
        radicals.with_radical(next(products), radical)
        if value.is_Rational
        else expressions.tidy(coefficient * radical * value)
        for value in values
    ]


def _over_root(value: Any, weight: Any) -> Any:
    parts = radicals.split_radical(value)
    if parts and parts[1] == weight:
        return parts[0]
    return _times_root([value], 1 / weight)[0]


def _inverse_forms(matrix: Array, vectors: Array) -> Array:
    return objects((symbolic.inverse_form(matrix, each) for each in vectors), (len(vectors),))


def _semidefinite_root(matrix: Array) -> tuple[Array, Array] | None:
    """The elimination takes semidefiniteness for granted, so its result is checked."""
    weights, rows = root_of_square(matrix, len(matrix))
    if any(map(signs.is_negative, weights)):
        return None
    if len(rows) < len(matrix):
        rest = matrix - product(rows.T * weights, rows)
        if not all(map(expressions.is_zero, rest.flat)):
            return None
    return weights, rows
