"""The factors of a Kronecker product. A matrix without structure is a product of one."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, get_args

import numpy as np

from symats.arithmetic import Arithmetic, Array, Decomposition, Scalar, Tolerance
from symats.arithmetic.arrays import objects
from symats.arithmetic.scalars import to_fraction
from symats.core.inputs.accepted import Form
from symats.core.rounding.tolerance import Rounding

FORMS = get_args(Form)


def constant(kernel: Arithmetic, value: Scalar) -> Scalar:
    return kernel.array(objects([value], (1,)))[0]


def filled(kernel: Arithmetic, shape: int | tuple[int, ...], value: int | Fraction) -> Array:
    return np.full(shape, constant(kernel, value))


class Factor(ABC):
    """The matrix diag(√weights)·rows.

    Operations take a stack of shape (before, size, after) and act along its middle axis. They
    use `rows`, so right sides are in weighted coordinates: divided by √weights.
    """

    kernel: Arithmetic
    rounding: Rounding

    @property
    @abstractmethod
    def shape(self) -> tuple[int, int]: ...

    @property
    @abstractmethod
    def rank(self) -> int: ...

    @property
    @abstractmethod
    def weights(self) -> Array: ...

    @property
    @abstractmethod
    def rows(self) -> Array: ...

    @property
    @abstractmethod
    def norm(self) -> Scalar:
        """A bound on the largest singular value, to measure rounding errors against."""

    @property
    @abstractmethod
    def column_squares(self) -> Array:
        """The squared lengths of the columns, for the same purpose."""

    @property
    @abstractmethod
    def trace(self) -> Scalar:
        """tr HᵀH."""

    @property
    def tolerance(self) -> Scalar:
        return self.rounding.tolerance(self.kernel, self.shape).value

    @property
    def unit(self) -> Scalar:
        return 1

    def conditions(self, form: str | None = None) -> tuple[Any, ...]:
        """What the symbols must satisfy for the rank, and for the root in this form, to hold."""
        return ()

    @property
    def warnings(self) -> tuple[str, ...]:
        return ()

    def window(self, rows: Array, columns: Array) -> tuple[Array, Array]:
        """The weights and entries at some rows and columns."""
        return self.weights[rows], self.rows[np.ix_(rows, columns)]

    def apply(self, stack: Array) -> Array:
        return self._multiply(self.rows, stack)

    def apply_transposed(self, stack: Array) -> Array:
        return self._multiply(self.rows.T, stack)

    def _multiply(self, matrix: Array, stack: Array) -> Array:
        if stack.shape[2] == 1:
            return self.kernel.multiply(stack[:, :, 0], matrix.T)[:, :, None]
        return self.kernel.multiply(matrix, stack)

    @abstractmethod
    def solve(self, stack: Array) -> Array:
        """Least-squares solutions."""

    @abstractmethod
    def root(self, form: str) -> "Factor": ...

    def coordinates(self, form: str, stack: Array) -> Array:
        """The right sides that go with the root."""
        return self.root(form).apply(self.solve(stack))

    @abstractmethod
    def projector(self) -> "Factor": ...

    @abstractmethod
    def convert(self, kernel: Arithmetic) -> "Factor": ...

    def balanced(self) -> "Factor":
        """This factor divided by its unit."""
        return self


@dataclass(frozen=True, eq=False)
class Dense(Factor):
    kernel: Arithmetic
    given_weights: Array
    given_rows: Array
    rounding: Rounding
    form: str | None = None  # set if the rows are known to be a compact root in this form

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), self.rows.shape[1]

    @property
    def weights(self) -> Array:
        return self.given_weights

    @property
    def rows(self) -> Array:
        return self.given_rows

    @property
    def rank(self) -> int:
        return len(self.rows if self.form else self._decomposition(self._cheapest_form).rows)

    @cached_property
    def norm(self) -> Scalar:
        return self.kernel.norm(self.kernel.magnitudes(self.rows) * self._weight_sizes**0.5)

    @cached_property
    def column_squares(self) -> Array:
        squares: Array = (self.kernel.magnitudes(self.rows) ** 2 * self._weight_sizes).sum(axis=0)
        return squares

    @property
    def trace(self) -> Scalar:
        return self.kernel.sum_squares(self.weights, self.rows.T).sum()

    @property
    def _weight_sizes(self) -> Array:
        return self.kernel.magnitudes(self.weights)[:, None]

    @cached_property
    def unit(self) -> Scalar:
        return self.kernel.unit(self.rows)

    def conditions(self, form: str | None = None) -> tuple[Any, ...]:
        form = form or self.form or "echelon"
        return () if form == self.form else self._decomposition(form).conditions

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        if self.form:
            return ()
        found = self._decomposition(self._cheapest_form).warnings
        return found or self.rounding.doubts(self.rank)

    def __getstate__(self) -> dict[str, Any]:
        """Decompositions are recomputed, not stored: some hold an mpmath context."""
        return {name: value for name, value in vars(self).items() if name != "_decompositions"}

    @cached_property
    def _decompositions(self) -> dict[str, Decomposition]:
        return {}

    @property
    def _cheapest_form(self) -> str:
        return self.form or next(iter(self._decompositions), "echelon")

    def _decomposition(self, form: str) -> Decomposition:
        """The lower form is the echelon form of the matrix turned upside down."""
        if form not in self._decompositions:
            order = _order(form)
            tolerance: Tolerance | None = None
            if not self.form:
                tolerance = self.rounding.tolerance(self.kernel, self.shape)
            self._decompositions[form] = self.kernel.decompose(
                self.weights[order], self.rows[order, order], tolerance
            )
        return self._decompositions[form]

    def solve(self, stack: Array) -> Array:
        form = self._cheapest_form
        return _along_columns(self._decomposition(form).solve, stack, _order(form))

    def root(self, form: str) -> Factor:
        if form == self.form:
            return self
        found, order = self._decomposition(form), _order(form)
        rounding = self.rounding.inherited(self.shape)
        return Dense(self.kernel, found.weights[order], found.rows[order, order], rounding, form)

    def coordinates(self, form: str, stack: Array) -> Array:
        if form == self.form:
            return stack
        return _along_columns(self._decomposition(form).coordinates, stack, _order(form))

    def projector(self) -> Factor:
        form = self._cheapest_form
        matrix = self._decomposition(form).projector()[_order(form), _order(form)]
        rounding = self.rounding.of_projector(self.shape)
        return Dense(self.kernel, *self.kernel.weigh(matrix), rounding)

    def convert(self, kernel: Arithmetic) -> Factor:
        # Weights and rows apart may each be far outside the range of floats.
        matrix = kernel.array(self.kernel.scale(self.weights, self.rows))
        error = max(self.rounding.entry_error, to_fraction(self.kernel.epsilon))
        return Dense(
            kernel, *kernel.weigh(matrix), replace(self.rounding, entry_error=error), self.form
        )

    def balanced(self) -> Factor:
        return self if self.unit == 1 else replace(self, given_rows=self.rows / self.unit)


def _order(form: str) -> slice:
    return slice(None, None, -1 if form == "lower" else 1)


def _along_columns(operation: Any, stack: Array, order: slice) -> Array:
    before, size, after = stack.shape
    columns = stack.transpose(1, 0, 2).reshape(size, before * after)
    result: Array = operation(columns[order])[order]
    return result.reshape(len(result), before, after).transpose(1, 0, 2)
