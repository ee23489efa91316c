"""The Gram matrix and the statistics of a rational system from their definitions, in integers.

SymPy would bring each intermediate entry to lowest terms, which costs more than the products.
"""

import math
from dataclasses import dataclass

import flint
import numpy as np

from symats.arithmetic import Array
from symats.arithmetic.arrays import entrywise, objects
from symats.arithmetic.exact import integers
from symats.core.inputs.system import System


@dataclass(frozen=True)
class IntegerForm:
    """Row i of Hθ = y is √(tops[i]/bottoms[i]) times rows[i]·θ = right[i]."""

    tops: Array
    bottoms: list[int]
    rows: Array
    right: Array

    def gram(self) -> tuple[Array, int]:
        """HᵀH as integers over one denominator."""
        return integers.sum_of_products(self.rows.T * self.tops, self.bottoms, self.rows)

    def statistics(self, points: Array, covariance: Array) -> list[Array]:
        """ATS, ATS_s and ATS_F at whole points, for a positive definite Σ of whole numbers."""
        common = math.lcm(*self.bottoms)
        weights = self.tops * objects((common // each for each in self.bottoms), (-1,))
        points, covariance = (entrywise(int, each) for each in (points, covariance))
        squares = (integers.integer_product(points, self.rows.T) - self.right) ** 2
        crossed = integers.integer_product(self.rows, covariance)
        variance = integers.integer_product(crossed, self.rows.T)
        long_weights = entrywise(flint.fmpz, weights)
        first = int(variance.diagonal().dot(long_weights))
        second = int((variance * variance).dot(long_weights).dot(long_weights))
        values = entrywise(int, squares.dot(long_weights))
        return [
            objects((integers.fraction(value * top, bottom) for value in values), (-1,))
            for top, bottom in ((1, common), (1, first), (first, second))
        ]


def integer_forms(*systems: System) -> list[IntegerForm]:
    """One for each system; none unless all are rational, of rank above 0, and not tall."""
    arrays = [(each.matrix.weights, each.matrix.rows, each.weighted_right()) for each in systems]
    are_wide = all(0 < each.matrix.shape[0] <= 2 * each.matrix.shape[1] for each in systems)
    if not are_wide or not all(integers.is_rational(*three) for three in arrays):
        return []
    forms = [_form(*three) for three in arrays]
    return forms if all(form.rows[form.tops > 0].any() for form in forms) else []


def have_one_gram(first: IntegerForm, second: IntegerForm) -> bool:
    (one, below_one), (other, below_other) = first.gram(), second.gram()
    return bool(np.array_equal(one * below_other, other * below_one))


def _form(weights: Array, rows: Array, right: Array) -> IntegerForm:
    entries, denominators = integers.clear_denominators(np.column_stack([rows, right]))
    bottoms = [weight.q * each**2 for weight, each in zip(weights, denominators, strict=True)]
    tops = objects((weight.p for weight in weights), (-1,))
    return IntegerForm(tops, bottoms, entries[:, :-1], entries[:, -1])
