"""A factor that is known by its entries."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np

from symats.arithmetic import Arithmetic, Array, Decomposition, Ring, Scalar
from symats.arithmetic.arrays import filled, objects
from symats.arithmetic.scalars import to_float, to_fraction
from symats.matrices.factors import Factor, Kind, Rounding
from symats.matrices.sizes import Relation, exact, has_symbols
from symats.matrices.values import AS_GIVEN, Values
from symats.theory import equivalence


@dataclass(frozen=True, eq=False)
class Dense(Factor):
    ring: Ring
    own_weights: Array
    own_rows: Array
    rounding: Rounding = Rounding()  # noqa: RUF009
    form: str | None = None
    given: Values | None = None

    @classmethod
    def of(cls, values: Values) -> "Dense":
        """Before it has an arithmetic."""
        return cls(AS_GIVEN, np.ones(len(values.array), dtype=int), values.array, given=values)

    @classmethod
    def plain(cls, ring: Ring, rows: Array, given: Values | None = None) -> "Dense":
        return cls(ring, filled(ring, len(rows), 1), rows, given=given)

    @property
    def kind(self) -> Kind:
        return "matrix"

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), self.rows.shape[1]

    @property
    def weights(self) -> Array:
        return self.own_weights

    @property
    def rows(self) -> Array:
        return self.own_rows

    @property
    def rank(self) -> int:
        return len(self.rows if self.form else self._decomposition(self._cheapest_form).rows)

    @cached_property
    def gram(self) -> "Dense":
        return Dense.plain(self.ring, equivalence.gram(self))

    @property
    def scalars(self) -> Sequence[Scalar]:
        return self.rows.ravel().tolist() if self.rows.dtype == object else ()

    @property
    def arithmetic(self) -> str:
        return self.given.arithmetic if self.given else self.kernel.name

    @property
    def number(self) -> Scalar:
        entries = self.rows if self.ring is AS_GIVEN else self.kernel.scale(self.weights, self.rows)
        return exact(entries.item())

    @property
    def diagonal(self) -> Array:
        return self.rows.diagonal()

    @property
    def squared_norm(self) -> Scalar:
        return self.kernel.sum_squares(self.weights, self.rows.T).sum()

    @cached_property
    def norm(self) -> Scalar:
        return self.kernel.norm(self.ring.magnitudes(self.rows) * self._weight_sizes**0.5)

    @cached_property
    def column_squares(self) -> Array:
        squares: Array = (self.ring.magnitudes(self.rows) ** 2 * self._weight_sizes).sum(axis=0)
        return squares

    @property
    def _weight_sizes(self) -> Array:
        return self.ring.magnitudes(self.weights)[:, None]

    @property
    def used_columns(self) -> Array:
        return np.asarray((self.rows != 0).any(axis=0))

    @cached_property
    def unit(self) -> Scalar:
        return self.kernel.unit(self.rows)

    def conditions(self, form: str | None = None) -> tuple[Relation, ...]:
        form = form or self.form or "echelon"
        return () if form == self.form else self._decomposition(form).conditions

    @property
    def warnings(self) -> tuple[str, ...]:
        is_certain = self.form or not self.kernel.epsilon
        return () if is_certain else self._decomposition(self._cheapest_form).warnings

    def __getstate__(self) -> dict[str, object]:
        """Decompositions are recomputed, not stored: some hold an mpmath context."""
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}

    @cached_property
    def _decompositions(self) -> dict[str, Decomposition]:
        return {}

    @property
    def _cheapest_form(self) -> str:
        return self.form or next(iter(self._decompositions), "echelon")

    def _decomposition(self, form: str) -> Decomposition:
        """The lower form is the echelon form of the matrix turned upside down."""
        if form not in self._decompositions:
            order = order_of(form)
            tolerance = None if self.form else self.rounding.tolerance(self.kernel, self.shape)
            self._decompositions[form] = self.kernel.decompose(
                self.weights[order], self.rows[order, order], tolerance
            )
        return self._decompositions[form]

    def solve(self, stack: Array) -> Array:
        form = self._cheapest_form
        return along_columns(self._decomposition(form).solve, stack, order_of(form))

    def root(self, form: str) -> Factor:
        if form == self.form:
            return self
        found, order = self._decomposition(form), order_of(form)
        rounding = self.rounding.inherited(self.shape)
        return Dense(self.ring, found.weights[order], found.rows[order, order], rounding, form)

    def coordinates(self, form: str, stack: Array) -> Array:
        if form == self.form:
            return stack
        return along_columns(self._decomposition(form).coordinates, stack, order_of(form))

    def projector(self) -> Factor:
        order = order_of(self._cheapest_form)
        matrix = self._decomposition(self._cheapest_form).projector()[order, order]
        # Singular values of 0 and 1 leave no doubt, so the default tolerance serves.
        rounding = replace(self.rounding.inherited(self.shape), tol=None)
        return Dense(self.ring, *self.kernel.weigh(matrix), rounding)

    def transposed(self) -> Factor:
        own = self.values
        return Dense.of(
            replace(own, array=own.array.T.copy(), columns=own.index, index=own.columns)
        )

    def convert(self, ring: Ring) -> Factor:
        if self.ring is AS_GIVEN:
            return Dense.plain(ring, ring.array(self.rows), self.given)
        # Weights and rows apart may each be far outside the range of floats.
        matrix = ring.array(self.kernel.scale(self.weights, self.rows))
        error = max(self.rounding.entry_error, to_fraction(self.kernel.epsilon))
        rounding = replace(self.rounding, entry_error=error)
        return Dense(ring, *cast(Arithmetic, ring).weigh(matrix), rounding, self.form, self.given)

    def as_given(self) -> Factor:
        return Dense.of(self.values)

    @property
    def values(self) -> Values:
        kernel = self.kernel
        return self.given or Values("H", kernel.scale(self.weights, self.rows), kernel.name)

    def exactly(self, ring: Ring) -> Factor:
        weights, rows = map(ring.array, self._fractions)
        return Dense(ring, weights, rows)

    @cached_property
    def _fractions(self) -> tuple[Array, Array]:
        """Kept, since a loop may redo every one of its calls."""
        from symats.arithmetic.rationals import as_fractions

        if self.given is None or not self.kernel.epsilon:
            return as_fractions(self.weights), as_fractions(self.rows)
        entries = self.kernel.meaning(self.given.array)
        return np.ones(len(entries), dtype=int), as_fractions(entries)

    def balanced(self) -> Factor:
        return self if self.unit == 1 else replace(self, own_rows=self.rows / self.unit, given=None)

    def undecided(self) -> Factor:
        return replace(self, form=None) if self.form else self


def number(value: Scalar, arithmetic: str = "exact") -> Dense:
    """An exact number as a factor that calls for this arithmetic."""
    value = exact(value)
    if has_symbols(value):
        arithmetic = "exact"
    entry = to_float(value) if arithmetic == "float" else value
    return Dense.of(Values("a factor", objects([entry], (1, 1)), arithmetic))


def order_of(form: str | None) -> slice:
    return slice(None, None, -1 if form == "lower" else 1)


def along_columns(operation: Callable[[Array], Array], stack: Array, order: slice) -> Array:
    before, size, after = stack.shape
    columns = stack.transpose(1, 0, 2).reshape(size, before * after)
    result = operation(columns[order])[order]
    return result.reshape(len(result), before, after).transpose(1, 0, 2)
