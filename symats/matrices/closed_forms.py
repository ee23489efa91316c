"""Factors whose rank, root and projector are known, and that apply in linear time."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from symats.arithmetic import Arithmetic, Array, Scalar
from symats.core.rounding.tolerance import Rounding
from symats.matrices.compound import Compound
from symats.matrices.factors import Factor, constant, filled

_SMALL = 32  # up to this size, one matrix product beats several passes over the data


class ClosedForm(Factor):
    """Unless a subclass says otherwise: square, with weights 1, and its own projector."""

    size: int
    rounding = Rounding()

    @property
    def shape(self) -> tuple[int, int]:
        return self.size, self.size

    @cached_property
    def weights(self) -> Array:
        return self._weights_at(np.arange(self.shape[0]))

    @cached_property
    def rows(self) -> Array:
        return self._entries_at(np.arange(self.shape[0])[:, None], np.arange(self.size))

    def window(self, rows: Array, columns: Array) -> tuple[Array, Array]:
        return self._weights_at(rows), self._entries_at(rows[:, None], columns)

    def _weights_at(self, rows: Array) -> Array:
        return filled(self.kernel, len(rows), 1)

    @abstractmethod
    def _entries_at(self, rows: Array, columns: Array) -> Array:
        """For a column of row numbers and a row of column numbers."""

    @property
    def gram(self) -> Compound:
        """HᵀH, exactly. Unless a subclass says otherwise, it is P."""
        return Compound(self.size, Fraction(1), Fraction(-1, self.size))

    @cached_property
    def norm(self) -> Scalar:
        values = (constant(self.kernel, value) for value, _ in self.gram.eigenvalues)
        return max(self.kernel.norm(np.array([value])) for value in values) ** 0.5

    @property
    def trace(self) -> Scalar:
        return constant(self.kernel, self.gram.trace)

    @property
    def column_squares(self) -> Array:
        return np.full(self.size, self.norm**2)

    def projector(self) -> Factor:
        return self

    def convert(self, kernel: Arithmetic) -> Factor:
        this: Any = self
        converted: Factor = replace(this, kernel=kernel)
        return converted

    def _totals(self, stack: Array) -> Array:
        return self._multiply(filled(self.kernel, (1, stack.shape[1]), 1), stack)

    def _centred(self, stack: Array) -> Array:
        centred: Array = stack - self._totals(stack) / constant(self.kernel, stack.shape[1])
        return centred


@dataclass(frozen=True, eq=False)
class Identity(ClosedForm):
    kernel: Arithmetic
    size: int

    @property
    def rank(self) -> int:
        return self.size

    @property
    def gram(self) -> Compound:
        return Compound(self.size, Fraction(1), Fraction(0))

    def _entries_at(self, rows: Array, columns: Array) -> Array:
        return self.kernel.array((rows == columns).astype(int))

    def apply(self, stack: Array) -> Array:
        return stack

    apply_transposed = solve = apply

    def root(self, form: str) -> Factor:
        return self


@dataclass(frozen=True, eq=False)
class Centering(ClosedForm):
    kernel: Arithmetic
    size: int

    @property
    def rank(self) -> int:
        return self.size - 1

    def _entries_at(self, rows: Array, columns: Array) -> Array:
        diagonal, other = (constant(self.kernel, Fraction(n, self.size)) for n in (self.rank, -1))
        entries: Array = np.where(rows == columns, diagonal, other)
        return entries

    def apply(self, stack: Array) -> Array:
        return self._centred(stack)

    apply_transposed = solve = apply

    def root(self, form: str) -> Factor:
        return Helmert(self.kernel, self.size, form)


@dataclass(frozen=True, eq=False)
class Ones(ClosedForm):
    """√weight times a matrix of ones."""

    kernel: Arithmetic
    height: int
    size: int
    weight: Fraction = Fraction(1)

    @property
    def shape(self) -> tuple[int, int]:
        return self.height, self.size

    @property
    def rank(self) -> int:
        return 1

    def _weights_at(self, rows: Array) -> Array:
        return filled(self.kernel, len(rows), self.weight)

    def _entries_at(self, rows: Array, columns: Array) -> Array:
        return filled(self.kernel, (len(rows), len(columns)), 1)

    @property
    def gram(self) -> Compound:
        return Compound(self.size, Fraction(0), self.weight * self.height)

    @property
    def column_squares(self) -> Array:
        return np.full(self.size, self.norm**2 / self.size)

    def apply(self, stack: Array) -> Array:
        return self._totals(stack).repeat(self.height, axis=1)

    def apply_transposed(self, stack: Array) -> Array:
        return self._totals(stack).repeat(self.size, axis=1)

    def solve(self, stack: Array) -> Array:
        solution: Array = self.apply_transposed(stack) / constant(
            self.kernel, self.height * self.size
        )
        return solution

    def root(self, form: str) -> Factor:
        return Ones(self.kernel, 1, self.size, self.weight * self.height)

    def projector(self) -> Factor:
        return Ones(self.kernel, self.size, self.size, Fraction(1, self.size**2))


@dataclass(frozen=True, eq=False)
class Helmert(ClosedForm):
    """The compact root of a centering matrix.

    In the lower form, row k = 1, 2, … is (−1, …, −1, k, 0, …) with k ones, and has weight
    1/(k(k + 1)). The echelon form is the same upside down.
    """

    kernel: Arithmetic
    size: int
    form: str

    @property
    def shape(self) -> tuple[int, int]:
        return self.size - 1, self.size

    @property
    def rank(self) -> int:
        return self.size - 1

    @property
    def _order(self) -> slice:
        return slice(None, None, 1 if self.form == "lower" else -1)

    @cached_property
    def _counts(self) -> Array:
        return self.kernel.array(np.arange(1, self.size))

    def _weights_at(self, rows: Array) -> Array:
        counts = rows + 1 if self.form == "lower" else self.rank - rows
        weights: Array = filled(self.kernel, len(rows), 1) / self.kernel.array(
            counts * (counts + 1)
        )
        return weights

    def _entries_at(self, rows: Array, columns: Array) -> Array:
        counts = rows + 1
        if self.form != "lower":
            counts, columns = self.rank - rows, self.rank - columns
        return self.kernel.array(counts * (columns == counts) - (columns < counts))

    def apply(self, stack: Array) -> Array:
        if self.size <= _SMALL:
            return super().apply(stack)
        # Centring changes nothing but the size of the running sums, and so of their rounding.
        centred = self._centred(stack)[:, self._order]
        result: Array = centred[:, 1:] * self._counts[:, None]
        result -= centred[:, :-1].cumsum(axis=1)
        return result[:, self._order]

    def apply_transposed(self, stack: Array) -> Array:
        stack = stack[:, self._order]
        result = filled(self.kernel, (len(stack), self.size, stack.shape[2]), 0)
        result[:, 1:] = stack * self._counts[:, None]
        result[:, :-1] -= stack[:, ::-1].cumsum(axis=1)[:, ::-1]
        return result[:, self._order]

    def solve(self, stack: Array) -> Array:
        return self.apply_transposed(stack * self.weights[:, None])

    def root(self, form: str) -> Factor:
        return self if form == self.form else Helmert(self.kernel, self.size, form)

    def projector(self) -> Factor:
        return Centering(self.kernel, self.size)
