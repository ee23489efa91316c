"""A sum of effects on more cells than can be written out. It takes memory in proportion to them.

Every sum of Kronecker products of αI + βJ is Σ h_S·E_S. Here the stratum S says which factors take
the centering matrix, the others take J/n, and E_S is the product of those.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import TypeAlias

import numpy as np

from symats.arithmetic import Array, Ring, Scalar
from symats.arithmetic.arrays import constant, filled
from symats.errors import LimitError
from symats.matrices.closed_forms import ONE, ZERO, Compound, Ones
from symats.matrices.dense import along_columns, number
from symats.matrices.factors import Factor, Kind
from symats.matrices.kronecker import Kronecker
from symats.matrices.triangular_roots import helmert
from symats.matrices.values import AS_GIVEN

Stratum: TypeAlias = tuple[bool, ...]

_MOST_FACTORS = 6


@dataclass(frozen=True, eq=False)
class Effects(Factor):
    """With a form, it is the root instead: the stack of |h_S| times the roots of the E_S."""

    levels: tuple[int, ...]
    values: dict[Stratum, Fraction]  # none is zero
    ring: Ring = AS_GIVEN
    form: str | None = None

    @classmethod
    def of(cls, matrix: Kronecker) -> "Effects | None":
        """None unless it is such a sum, of fixed size and with exact rational coefficients."""
        factors = matrix.matrices
        if matrix.is_general or matrix.arithmetic != "exact" or len(factors) > _MOST_FACTORS:
            return None
        if len(factors) == 1 and isinstance(own := factors[0], Effects) and not own.form:
            levels, values = own.levels, own.values
        elif len(compounds := [x.compound for x in factors if x.compound]) == len(factors):
            levels = tuple(each.size for each in compounds)
            strata = product((False, True), repeat=len(levels))
            values = {each: eigenvalue_on(each, compounds) for each in strata}
        else:
            return None
        scaled = {each: matrix.scalar * value for each, value in values.items() if value != 0}
        return (
            cls(levels, scaled) if all(isinstance(x, Fraction) for x in scaled.values()) else None
        )

    def __add__(self, other: "Effects") -> Factor:
        strata = self.values | other.values
        sums = {x: self.values.get(x, ZERO) + other.values.get(x, ZERO) for x in strata}
        return replace(self, values={stratum: x for stratum, x in sums.items() if x})

    def multiplicity(self, stratum: Stratum) -> int:
        return math.prod(n - 1 for n, is_in in zip(self.levels, stratum, strict=True) if is_in)

    @cached_property
    def _parts(self) -> list[Kronecker]:
        """The terms of the sum, or the blocks of the root."""
        parts = []
        for stratum, value in self.values.items():
            pairs = list(zip(self.levels, stratum, strict=True))
            averaged = math.prod(n for n, is_in in pairs if not is_in)
            factors: list[Factor]
            if self.form:
                factors = [helmert(n, self.form) if x else Ones.of(1, n) for n, x in pairs]
                factors.append(Ones(1, 1, value**2 / averaged))
            else:
                factors = [Compound.centering(n) if x else Ones.of(n, n) for n, x in pairs]
                factors.append(number(value / averaged))
            parts.append(Kronecker(tuple(factors)).convert(self.ring))
        return parts

    @property
    def kind(self) -> Kind:
        return "effects"

    @cached_property
    def shape(self) -> tuple[int, int]:
        cells = math.prod(self.levels)
        return self.rank if self.form else cells, cells

    @property
    def rank(self) -> int:
        return sum(map(self.multiplicity, self.values))

    def _with(self, change: Callable[[Fraction], Fraction]) -> "Effects":
        return Effects(self.levels, {at: change(x) for at, x in self.values.items()}, self.ring)

    @property
    def gram(self) -> Factor:
        return self._with(lambda value: value**2)

    def projector(self) -> Factor:
        return self._with(lambda _: ONE)

    def root(self, form: str) -> Factor:
        strata = sorted(self.values, key=lambda x: (sum(x), x[::-1]), reverse=form == "lower")
        return replace(self, values={each: self.values[each] for each in strata}, form=form)

    def transposed(self) -> Factor:
        if self.form:
            raise LimitError("The root of so large a sum cannot be transposed.")
        return self

    def convert(self, ring: Ring) -> Factor:
        return replace(self, ring=ring)

    def as_given(self) -> Factor:
        return self.convert(AS_GIVEN)

    @property
    def number(self) -> Scalar:
        return sum(self.values.values(), ZERO)

    @cached_property
    def weights(self) -> Array:
        if self.form:
            return np.concatenate([each.weights for each in self._parts])
        return filled(self.ring, self.shape[0], 1)

    @property
    def rows(self) -> Array:
        return self.window(*map(np.arange, self.shape))[1]

    def _slices(self) -> Iterator[tuple[Kronecker, slice]]:
        """The rows that each part makes or adds to."""
        start = 0
        for part in self._parts:
            yield part, slice(start, start + part.shape[0])
            start += part.shape[0] if self.form else 0

    def window(self, rows: Array, columns: Array) -> tuple[Array, Array]:
        Kronecker((self,)).check_size(len(rows), len(columns))
        weights, entries = (
            filled(self.ring, len(rows), 1),
            filled(self.ring, (len(rows), len(columns)), 0),
        )
        for part, own in self._slices():
            if (chosen := (own.start <= rows) & (rows < own.stop)).any():
                weights[chosen], found = part.window(list(rows[chosen] - own.start), list(columns))
                entries[chosen] += found
        return weights, entries

    @property
    def diagonal(self) -> Array:
        corner = np.zeros(1, dtype=int)
        return np.full(self.shape[1], self.window(corner, corner)[1][0, 0])

    def _forward(self, stack: Array, operation: Callable[[Kronecker, Array], Array]) -> Array:
        def of_columns(columns: Array) -> Array:
            found = filled(self.ring, (self.shape[0], columns.shape[1]), 0)
            for part, own in self._slices():
                found[own] += operation(part, columns.T).T
            return found

        return along_columns(of_columns, stack, slice(None))

    def _backward(self, stack: Array, operation: Callable[[Kronecker, Array], Array]) -> Array:
        def of_columns(columns: Array) -> Array:
            return np.asarray(sum(operation(x, columns[own].T).T for x, own in self._slices()))

        return along_columns(of_columns, stack, slice(None))

    def apply(self, stack: Array) -> Array:
        return self._forward(stack, Kronecker.apply)

    def term_sizes(self, sizes: Array) -> Array:
        return self._forward(sizes, Kronecker.term_sizes)

    def apply_transposed(self, stack: Array) -> Array:
        return self._backward(stack, Kronecker.apply_transposed)

    def solve(self, stack: Array) -> Array:
        if self.form:
            return self._backward(stack, Kronecker.solve)
        return self._with(lambda value: 1 / value).apply(stack)

    @property
    def squared_norm(self) -> Scalar:
        return constant(
            self.ring, sum(x**2 * self.multiplicity(at) for at, x in self.values.items())
        )

    @property
    def norm(self) -> Scalar:
        largest = np.array([max(map(abs, self.values.values()))])
        return self.ring.magnitudes(self.ring.array(largest))[0]

    @property
    def column_squares(self) -> Array:
        return np.full(self.shape[1], self.norm**2)

    def variances(self, covariance: Kronecker) -> list[tuple[Scalar, int]] | None:
        """The eigenvalue of HΣHᵀ in each stratum, and its multiplicity, but for numbers in Σ.

        None unless each factor of Σ is αI + βJ on some of the factors of H.
        """
        compounds, sizes = [], list(self.levels)
        for factor in covariance.matrices:
            count = next(
                (n for n in range(1, len(sizes) + 1) if math.prod(sizes[:n]) == factor.shape[1]), 0
            )
            if not count or not factor.compound:
                return None
            compounds.append((factor.compound, slice(-len(sizes), count - len(sizes) or None)))
            sizes = sizes[count:]
        own = [each for each, _ in compounds]
        return [
            (
                x**2 * eigenvalue_on(tuple(any(at[part]) for _, part in compounds), own),
                self.multiplicity(at),
            )
            for at, x in self.values.items()
        ]


def eigenvalue_on(stratum: Stratum, compounds: list[Compound]) -> Scalar:
    pairs = zip(compounds, stratum, strict=True)
    return math.prod((each.alpha if is_in else each.mean for each, is_in in pairs), start=ONE)
