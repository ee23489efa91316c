"""A hypothesis as it was given, from which a step that lost its digits is redone."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import numpy as np

from symats.arithmetic import Arithmetic, Array
from symats.arithmetic.scalars import to_fraction
from symats.core.evaluation.fractional import MAX_WORK, Rationals, square_roots, work
from symats.core.inputs.building import Source
from symats.core.rounding.typed import is_short
from symats.core.system import System
from symats.matrices.factors import Dense


@dataclass(frozen=True, eq=False)
class Given:
    system: System  # in the arithmetic of the hypothesis
    source: Source | None = None
    _fractions: dict[int | None, tuple[System, Rationals]] = field(default_factory=dict)

    @cached_property
    def root(self) -> "Given":
        """For an exact system, whose root holds no rounding."""
        return Given(self.system.root)

    @cached_property
    def entry_error(self) -> Fraction:
        """How far the entries of H may be from those that were meant."""
        kernel, matrix = self.system.kernel, self.system.matrix
        dense = [each for each in matrix.factors if isinstance(each, Dense)]
        if not kernel.epsilon or all(is_short(each.rows) for each in dense):
            return Fraction(0)
        return to_fraction(matrix.tolerance)

    def affords(self, count: int) -> bool:
        return work(self.system.matrix, count) <= MAX_WORK

    def in_fractions(self, digits: int | None) -> tuple[System, Rationals]:
        if digits not in self._fractions:
            numbers, system = Rationals(self.system.kernel, digits), self.system
            if self.source is not None and system.kernel.epsilon:
                matrix = numbers.written(self.source.matrix)
                right = None if system.right is None else self.source.right
                entries = None if right is None else right.array
            else:
                matrix, entries = numbers.converted(system.matrix), system.right
            right_side = None if entries is None else numbers.array(entries)
            self._fractions[digits] = System(matrix, right_side), numbers
        return self._fractions[digits]

    def residuals(self, points: Array, reader: Arithmetic, digits: int | None = None) -> Array:
        """Hx − y in fractions, for each row x as `reader` takes it. Only radicals are rounded."""
        digits = digits or reader.digits
        (system, own), numbers = self.in_fractions(digits), Rationals(reader, digits)
        exact = numbers.array(points)
        residuals = system.residuals(exact)
        if error := max(own.error, numbers.error):
            # Irrational terms that cancel to the last of so many digits do so exactly.
            sizes = system.matrix.map(lambda each: own.dense(each.weights, np.abs(each.rows)))
            residuals = np.where(
                np.abs(residuals) <= error * sizes.apply(np.abs(exact)), 0, residuals
            )
        weights = system.matrix.weights
        return residuals if (weights == 1).all() else residuals * square_roots(weights, own.digits)


def unit_exponent(unit: float) -> int:
    """A unit is a power of two."""
    return math.frexp(unit)[1] - 1
