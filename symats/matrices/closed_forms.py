"""Factors whose rank, root and projector are known for every size, and that apply in linear time.

This is the algebra of I and J: the Gram matrix of each is some αI + βJ.
"""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from symats.arithmetic import Array, Ring, Scalar
from symats.arithmetic.arrays import constant, filled, objects
from symats.matrices.dense import Dense
from symats.matrices.factors import Factor, Kind
from symats.matrices.sizes import (
    Relation,
    Size,
    exact,
    has_symbols,
    is_zero,
    plain_size,
    square_root,
    tidy,
)
from symats.matrices.values import AS_GIVEN

ZERO, ONE = Fraction(0), Fraction(1)


@dataclass(frozen=True, eq=False)
class ClosedForm(Factor):
    size: Size  # the number of columns, before it is transposed
    _: KW_ONLY
    ring: Ring = AS_GIVEN
    is_transposed: bool = False

    @property
    def height(self) -> Size:
        return self.size

    @cached_property
    def shape(self) -> tuple[Size, Size]:
        height, width = plain_size(self.height), plain_size(self.size)
        return (width, height) if self.is_transposed else (height, width)

    @property
    def sizes(self) -> tuple[Size, ...]:
        return (self.size,)

    @property
    @abstractmethod
    def gram(self) -> "Compound":
        """Of the matrix before it is transposed."""

    @cached_property
    def rank(self) -> Size:
        return sum(count for value, count in self.gram.eigenvalues if not is_zero(value))

    @cached_property
    def is_contrast(self) -> bool:
        """Whether its rows sum to zero."""
        return is_zero(self.gram.mean)

    @property
    def number(self) -> Scalar:
        return self.compound.mean if self.compound else square_root(self.gram.mean)

    def conditions(self, form: str | None = None) -> tuple[Relation, ...]:
        eigenvalues = (self.compound or self.gram).eigenvalues if self.coefficients else ()
        values = [value**2 for value, _ in eigenvalues if has_symbols(value)]
        if not values:
            return ()
        from symats.arithmetic.exact import expressions

        return expressions.conditions(values)

    def root(self, form: str) -> Factor:
        from symats.matrices.triangular_roots import root_of

        return root_of(self.gram, form).convert(self.ring)

    def projector(self) -> Factor:
        return (Compound.centering if self.is_contrast else Compound.identity)(self.size, self.ring)

    def transposed(self) -> Factor:
        return replace(self, is_transposed=not self.is_transposed)

    def convert(self, ring: Ring) -> Factor:
        if not self.is_transposed or self.is_general or ring is AS_GIVEN:
            return replace(self, ring=ring)
        upright = self.transposed().convert(ring)
        return Dense.plain(ring, upright.kernel.scale(upright.weights, upright.rows).T)

    def as_given(self) -> Factor:
        return self.convert(AS_GIVEN)

    @abstractmethod
    def substituted(
        self, size: Callable[[Size], Size], entry: Callable[[Scalar], Scalar]
    ) -> Factor:
        """With these two applied to its sizes and to its coefficients."""

    @cached_property
    def weights(self) -> Array:
        return self._weights_at(np.arange(self.shape[0]))

    @cached_property
    def rows(self) -> Array:
        return self._entries_at(np.arange(self.shape[0])[:, None], np.arange(self.size))

    def window(self, rows: Array, columns: Array) -> tuple[Array, Array]:
        return self._weights_at(rows), self._entries_at(rows[:, None], columns)

    def _weights_at(self, rows: Array) -> Array:
        return filled(self.ring, len(rows), 1)

    @abstractmethod
    def _entries_at(self, rows: Array, columns: Array) -> Array:
        """For a column of row numbers and a row of column numbers."""

    @property
    def diagonal(self) -> Array:
        corner = np.zeros((1, 1), dtype=int)
        return np.full(self.size, self._entries_at(corner, corner)[0, 0])

    @property
    def squared_norm(self) -> Scalar:
        return constant(self.ring, self.gram.trace)

    @cached_property
    def _largest_eigenvalue(self) -> Scalar:
        values = objects((value for value, _ in self.gram.eigenvalues), (2,))
        return self.ring.magnitudes(self.ring.array(values)).max()

    @property
    def norm(self) -> Scalar:
        return self._largest_eigenvalue**0.5

    @property
    def column_squares(self) -> Array:
        return np.full(self.size, self._largest_eigenvalue)

    def _totals(self, stack: Array) -> Array:
        return self._multiply(filled(self.ring, (1, stack.shape[1]), 1), stack)

    def _means(self, stack: Array) -> Array:
        return np.asarray(self._totals(stack) / constant(self.ring, stack.shape[1]))


@dataclass(frozen=True, eq=False)
class Compound(ClosedForm):
    """αI + βJ: α on contrasts, and α + nβ on the ones. Exact coefficients cost that no digits."""

    alpha: Scalar
    beta: Scalar
    called_for: str = "exact"  # the arithmetic that α and β were given in

    def __post_init__(self) -> None:
        vars(self).update(alpha=exact(tidy(self.alpha)), beta=exact(tidy(self.beta)))

    @classmethod
    def identity(cls, size: Size, ring: Ring = AS_GIVEN) -> "Compound":
        return cls(size, ONE, ZERO, ring=ring)

    @classmethod
    def centering(cls, size: Size, ring: Ring = AS_GIVEN) -> "Compound":
        return cls(size, ONE, -ONE / size, ring=ring)

    @cached_property
    def kind(self) -> Kind:
        if self.alpha == 1 and self.beta == 0:
            return "identity"
        return "centering" if self.alpha == 1 and is_zero(self.mean) else "compound"

    @cached_property
    def mean(self) -> Scalar:
        return exact(tidy(self.alpha + self.size * self.beta))

    @property
    def eigenvalues(self) -> tuple[tuple[Scalar, Size], tuple[Scalar, Size]]:
        """Each with its multiplicity."""
        return (self.alpha, self.size - 1), (self.mean, 1)

    @property
    def trace(self) -> Scalar:
        return tidy(self.size * (self.alpha + self.beta))

    @cached_property
    def gram(self) -> "Compound":
        return self @ self

    @property
    def compound(self) -> "Compound":
        return self

    @property
    def coefficients(self) -> tuple[Scalar, ...]:
        return (self.alpha, self.beta) if self.kind == "compound" else ()

    @property
    def arithmetic(self) -> str:
        return self.called_for

    def scaled(self, number: Scalar) -> "Compound":
        return Compound(self.size, number * self.alpha, number * self.beta)

    def __add__(self, other: "Compound") -> "Compound":
        return Compound(self.size, self.alpha + other.alpha, self.beta + other.beta)

    def __matmul__(self, other: "Compound") -> "Compound":
        """J² = nJ."""
        beta = self.alpha * other.beta + self.beta * other.mean
        return Compound(self.size, self.alpha * other.alpha, beta)

    def pseudoinverse(self) -> "Compound":
        within, mean = (ONE / value if value else ZERO for value, _ in self.eigenvalues)
        return Compound(self.size, within, (mean - within) / self.size, ring=self.ring)

    def root(self, form: str) -> Factor:
        return self if self.kind == "identity" else super().root(form)

    def transposed(self) -> Factor:
        return self

    def substituted(
        self, size: Callable[[Size], Size], entry: Callable[[Scalar], Scalar]
    ) -> Factor:
        return Compound(size(self.size), entry(self.alpha), entry(self.beta))

    def _entries_at(self, rows: Array, columns: Array) -> Array:
        diagonal, other = (
            constant(self.ring, x) for x in (tidy(self.alpha + self.beta), self.beta)
        )
        return np.asarray(np.where(rows == columns, diagonal, other))

    def apply(self, stack: Array) -> Array:
        return stack if self.kind == "identity" else self._mixed(stack, self.alpha, self.mean)

    apply_transposed = apply

    def solve(self, stack: Array) -> Array:
        return self.pseudoinverse().apply(stack)

    def term_sizes(self, sizes: Array) -> Array:
        within = abs(self.alpha)
        return (
            self._mixed(sizes, within, abs(self.mean) + 2 * within)
            if self.kind != "identity"
            else sizes
        )

    def _mixed(self, stack: Array, within: Scalar, mean: Scalar) -> Array:
        means = self._means(stack)
        mixed: Array = stack - means
        if within != 1:
            mixed = mixed * constant(self.ring, within)
        if mean:
            mixed = mixed + means * constant(self.ring, mean)
        return mixed


@dataclass(frozen=True, eq=False)
class Ones(ClosedForm):
    """√weight times a matrix of ones."""

    row_count: Size
    weight: Scalar = ONE

    @classmethod
    def of(cls, height: Size, width: Size) -> "Ones":
        return cls(plain_size(width), plain_size(height))

    @property
    def kind(self) -> Kind:
        return "ones"

    @property
    def height(self) -> Size:
        return self.row_count

    @property
    def sizes(self) -> tuple[Size, ...]:
        return self.shape

    @cached_property
    def gram(self) -> Compound:
        return Compound(self.size, ZERO, self.weight * self.height)

    @property
    def compound(self) -> Compound | None:
        is_plain = self.height == self.size and self.weight == 1
        return Compound(self.size, ZERO, ONE) if is_plain else None

    def root(self, form: str) -> Factor:
        return replace(self, row_count=1, weight=self.weight * self.height)

    def projector(self) -> Factor:
        return replace(self, row_count=self.size, weight=ONE / self.size**2)

    def transposed(self) -> Factor:
        return replace(self, size=self.height, row_count=self.size)

    def unweighted(self) -> tuple[Scalar, Factor]:
        return self.weight, replace(self, weight=ONE)

    def substituted(
        self, size: Callable[[Size], Size], entry: Callable[[Scalar], Scalar]
    ) -> Factor:
        return Ones(size(self.size), size(self.height), self.weight)

    def _weights_at(self, rows: Array) -> Array:
        return filled(self.ring, len(rows), self.weight)

    def _entries_at(self, rows: Array, columns: Array) -> Array:
        return filled(self.ring, (len(rows), len(columns)), 1)

    @property
    def column_squares(self) -> Array:
        return np.full(self.size, self._largest_eigenvalue / self.size)

    def apply(self, stack: Array) -> Array:
        return self._totals(stack).repeat(self.height, axis=1)

    def term_sizes(self, sizes: Array) -> Array:
        return self.apply(sizes)

    def apply_transposed(self, stack: Array) -> Array:
        return self._totals(stack).repeat(self.size, axis=1)

    def solve(self, stack: Array) -> Array:
        count = constant(self.ring, self.height * self.size)
        return np.asarray(self.apply_transposed(stack) / count)
