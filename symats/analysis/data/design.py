"""A factorial design: its factors, its cells, and the matrix of each effect."""

import math
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations, islice, product

import numpy as np

from symats.arithmetic import Array
from symats.core.structured import Structured, centering, identity, kron, ones
from symats.errors import InputError
from symats.matrices.values import Names


@dataclass(frozen=True)
class Factor:
    """A nested factor has `branches`: its levels within each combination of its `outer` factors.

    Those are between-subject factors that come before it, and are given by their places.
    """

    name: str
    levels: Names
    outer: tuple[int, ...] = ()
    branches: Mapping[Names, Names] = field(default_factory=dict, hash=False)

    def levels_at(self, cell: Names | Mapping[int, str]) -> Names:
        return self.branches[tuple(cell[at] for at in self.outer)] if self.outer else self.levels

    def parameters(self) -> Names:
        """A name for each level. A number gets the factor's name: week1."""
        names = tuple(level if level[0].isalpha() else self.name + level for level in self.levels)
        return names if len(set(names)) == len(names) else self.levels


@dataclass(frozen=True)
class Design:
    """Cells are ordered with the between-subject factors first and the last factor fastest.

    Several outcomes are faster still. They are no factor: no effect averages or compares them.
    """

    between: tuple[Factor, ...]
    within: tuple[Factor, ...]
    outcomes: Names = ()

    @property
    def factors(self) -> tuple[Factor, ...]:
        return self.between + self.within

    @property
    def measures(self) -> tuple[Factor, ...]:
        """What tells the columns of one sample apart."""
        return self.within + ((Factor("outcome", self.outcomes),) if self.outcomes else ())

    @property
    def nested(self) -> dict[str, str]:
        """The factor that each nested one lies directly within."""
        return {each.name: self.between[each.outer[-1]].name for each in self.between if each.outer}

    def factor(self, name: object) -> Factor:
        for factor in self.factors:
            if isinstance(name, str) and factor.name == name:
                return factor
        raise InputError(
            f"There is no factor {name!r:.40}. Choose from {', '.join(names_of(self.factors))}."
        )

    def groups(self) -> list[Names]:
        return list(combinations_of(self.between))

    def cells(self) -> list[Names]:
        return list(combinations_of(self.between + self.measures))

    def effects(self) -> list[Names]:
        """The factors of each effect, by its order. A nested one comes only with its outer one."""
        names, nested = names_of(self.factors), self.nested
        found = (each for order in range(len(names)) for each in combinations(names, order + 1))
        return [each for each in found if all(nested.get(name, name) in each for name in each)]

    def matrix(self, effect: Names) -> Structured:
        """The Kronecker product of Pₖ for each factor of the effect, and Jₖ/k for each other."""
        sizes = [(len(factor.levels), factor.name in effect) for factor in self.factors]
        parts = [centering(size) if inside else ones(size) / size for size, inside in sizes]
        if nested := self.nested:  # the levels of an outer factor are kept apart, not compared
            compared = set(effect) - {nested.get(name) for name in effect}
            parts[: len(self.between)] = [self.marginal_means(effect, compared)]
        return self.for_each_outcome(kron(*parts))

    def marginal_means(self, kept: Container[str], centred: Container[str] = ()) -> Structured:
        """On the groups, a row for each combination of the kept factors, averaged over the others.

        Nested factors may have unequal numbers of levels, so this is no Kronecker product.
        """
        groups, counts = np.array(self.groups(), dtype=object), level_counts(self.between)
        places = [at for at, factor in enumerate(self.between) if factor.name in kept]
        rows = list(dict.fromkeys(map(tuple, groups[:, places])))
        numerators = np.ones((len(rows), len(groups)), dtype=int)
        for at, levels in zip(places, zip(*rows, strict=True), strict=True):
            is_same = np.array(levels, dtype=object)[:, None] == groups[:, at]
            numerators *= is_same * counts[:, at] - (self.between[at].name in centred)
        divisors = counts.prod(axis=1).astype(object)
        common = math.lcm(*divisors)
        return kron((numerators * (common // divisors)).tolist()) / common

    def for_each_outcome(self, matrix: Structured) -> Structured:
        return kron(matrix, identity(len(self.outcomes))) if self.outcomes else matrix

    def parameters(self) -> Names:
        """A name for each cell, such as high_w1 or high_week1."""
        factors = self.between + self.measures
        words = [dict(zip(each.levels, each.parameters(), strict=True)) for each in factors]
        names = tuple("_".join(map(dict.__getitem__, words, cell)) for cell in self.cells())
        if len(set(names)) == len(names):
            return names
        return tuple(f"{name}_{number}" for number, name in enumerate(names, 1))


def names_of(factors: Sequence[Factor]) -> Names:
    return tuple(factor.name for factor in factors)


def combinations_of(factors: Sequence[Factor]) -> Iterator[Names]:
    """The combinations of their levels, with the last factor fastest."""
    if not any(factor.outer for factor in factors):
        return product(*(factor.levels for factor in factors))
    *earlier, last = factors
    return ((*cell, level) for cell in combinations_of(earlier) for level in last.levels_at(cell))


def level_counts(factors: Sequence[Factor]) -> Array:
    """For each cell and factor, among how many levels the cell's level is one."""
    return np.array(
        [[len(each.levels_at(cell)) for each in factors] for cell in combinations_of(factors)]
    )


def size_of(factors: Sequence[Factor]) -> int:
    """The number of combinations of their levels."""
    return sum(1 for _ in combinations_of(factors))


def describe(factors: Sequence[Factor], index: int) -> str:
    """The combination of levels at this index, as in "dose = high, week = w2"."""
    cell = next(islice(combinations_of(factors), index, None))
    return ", ".join(f"{each.name} = {level}" for each, level in zip(factors, cell, strict=True))
