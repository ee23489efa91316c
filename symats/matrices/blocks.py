"""Sums and blocks of Kronecker products, and the other factor that lies beyond αI + βJ."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NoReturn, TypeAlias

import numpy as np

from symats.arithmetic import Array, Ring, Scalar, least_exact_name
from symats.arithmetic.arrays import filled
from symats.errors import InputError
from symats.matrices.closed_forms import Compound
from symats.matrices.dense import Dense
from symats.matrices.factors import Factor, Kind
from symats.matrices.kronecker import Kronecker
from symats.matrices.sizes import Size, has_symbols, plain_size
from symats.matrices.values import AS_GIVEN, Values
from symats.matrices.writing_out import computed, kernel_for

Sum: TypeAlias = tuple[Kronecker, ...]  # a zero block has no terms


class Formula(Factor):
    """A factor for symbolic sizes alone. At fixed sizes, its entries take its place."""

    ring = AS_GIVEN

    def _needs_sizes(self, *_: object) -> NoReturn:
        raise InputError("This needs fixed sizes. Put them in first, with subs.")

    root = projector = solve = _needs_sizes  # type: ignore[assignment]
    gram = number = weights = rows = diagonal = property(_needs_sizes)
    squared_norm = norm = column_squares = property(_needs_sizes)

    def convert(self, ring: Ring) -> Factor:
        return self

    def as_given(self) -> Factor:
        return self


@dataclass(frozen=True, eq=False)
class Blocks(Formula):
    """A grid of sums of Kronecker products. A plain sum is a grid of one.

    With a p in `vech`, the blocks along that axis list the p variances of a covariance matrix and
    then its covariances, but the matrix has them in the order of the upper triangle by rows.
    """

    cells: tuple[tuple[Sum, ...], ...]
    heights: tuple[Size, ...]
    widths: tuple[Size, ...]
    vech: tuple[Size | None, Size | None] = (None, None)

    @property
    def kind(self) -> Kind:
        return "blocks"

    @cached_property
    def shape(self) -> tuple[Size, Size]:
        return plain_size(sum(self.heights)), plain_size(sum(self.widths))

    @property
    def is_general(self) -> bool:
        return has_symbols(*self.heights, *self.widths)

    @property
    def is_sum(self) -> bool:
        return len(self.heights) == len(self.widths) == 1 and not any(self.vech)

    @property
    def is_marks(self) -> bool:
        """Whether this is the h with hᵀ vech V = tr V, or its transpose."""
        first, *others = (cell for row in self.cells for cell in row)
        if not any(self.vech) or 1 not in self.shape or any(others) or len(first) != 1:
            return False
        term = first[0]
        is_ones = [each.kind for each in term.matrices] == ["ones"]
        return is_ones and term.scalar == 1 and any(p in term.shape for p in self.vech)

    @property
    def terms(self) -> Iterator[Kronecker]:
        return (term for row in self.cells for cell in row for term in cell)

    @property
    def leaves(self) -> tuple[Factor, ...]:
        return tuple(leaf for term in self.terms for each in term.factors for leaf in each.leaves)

    @property
    def sizes(self) -> tuple[Size, ...]:
        return tuple(size for each in self.leaves for size in each.sizes)

    @property
    def scalars(self) -> Sequence[Scalar]:
        return (*self.heights, *self.widths, *(x for each in self.terms for x in each.scalars))

    @property
    def arithmetic(self) -> str:
        return least_exact_name("exact", *(each.arithmetic for each in self.terms))

    @cached_property
    def pivots(self) -> list[tuple[Scalar, Size]]:
        """Of the elimination in each stratum of HᵀH, with the number of rows that each gives."""
        from symats.matrices.strata import in_strata
        from symats.matrices.stratum_forms import pivots_of

        return in_strata(lambda read: pivots_of(read.gram(Kronecker((self,)))))

    @property
    def rank(self) -> Size:
        return plain_size(sum(count for _, count in self.pivots))

    def map(self, change: Callable[[Kronecker], Kronecker]) -> "Blocks":
        cells = tuple(tuple(tuple(map(change, cell)) for cell in row) for row in self.cells)
        return replace(self, cells=cells)

    def transposed(self) -> Factor:
        cells = tuple(zip(*self.map(Kronecker.transposed).cells, strict=True))
        return Blocks(cells, self.widths, self.heights, self.vech[::-1])

    def settled(self) -> Factor:
        """Written out, if its sizes are fixed."""
        if self.is_general:
            return self
        source = Kronecker(self.leaves or (Compound.identity(1),))
        kernel = kernel_for(source)
        Kronecker((Compound.identity(1, kernel),)).check_size(*self.shape)
        entries = filled(kernel, self.shape, 0)
        for rows, row in zip(_places(self.heights, self.vech[0]), self.cells, strict=True):
            for columns, cell in zip(_places(self.widths, self.vech[1]), row, strict=True):
                for term in cell if len(rows) else ():
                    entries[np.ix_(rows, columns)] += term.convert(kernel).entries()
        return computed(kernel, entries, source)


def _places(sizes: Sequence[int], variables: int | None) -> list[Array]:
    """Where the rows or columns of each block are in the matrix."""
    order = np.arange(sum(sizes))
    if variables:
        order = np.argsort(np.not_equal(*np.triu_indices(variables)), kind="stable")
    return np.split(order, np.cumsum(sizes)[:-1])


@dataclass(frozen=True, eq=False)
class Successive(Formula):
    """Each level minus the one before. It is its own root, in echelon form with the other sign."""

    size: Size
    form: str | None = None
    is_transposed: bool = False

    @property
    def kind(self) -> Kind:
        return "successive"

    @property
    def shape(self) -> tuple[Size, Size]:
        return (self.size, self.rank) if self.is_transposed else (self.rank, self.size)

    @property
    def sizes(self) -> tuple[Size, ...]:
        return self.size, self.rank

    @property
    def rank(self) -> Size:
        return plain_size(self.size - 1)

    @property
    def sign(self) -> int:
        return -1 if self.form == "echelon" else 1

    def root(self, form: str) -> Factor:  # type: ignore[override]
        return replace(self, form=form)

    def projector(self) -> Factor:  # type: ignore[override]
        return Compound.centering(self.size)

    def transposed(self) -> Factor:
        return replace(self, is_transposed=not self.is_transposed)

    def at(self, size: Any) -> Factor:
        if has_symbols(size):
            return replace(self, size=size)
        Kronecker((Compound.identity(1),)).check_size(size, size)
        rows = (self.sign * np.diff(np.eye(size, dtype=np.int8), axis=0)).astype(object)
        return Dense.of(Values("the matrix", rows.T if self.is_transposed else rows, "exact"))
