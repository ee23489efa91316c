"""A crossed design: its factors, its cells, and the matrix of each effect."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, product

from symats.core.structured import Structured, centering, identity, kron, ones
from symats.errors import InputError
from symats.matrices.values import Names


@dataclass(frozen=True)
class Factor:
    name: str
    levels: Names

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

    def factor(self, name: object) -> Factor:
        for factor in self.factors:
            if isinstance(name, str) and factor.name == name:
                return factor
        raise InputError(
            f"There is no factor {name!r:.40}. Choose from {', '.join(names_of(self.factors))}."
        )

    def groups(self) -> list[Names]:
        return list(product(*(factor.levels for factor in self.between)))

    def cells(self) -> list[Names]:
        return list(product(*(factor.levels for factor in self.between + self.measures)))

    def effects(self) -> list[Names]:
        """The factors of each effect: main effects first, then interactions by their order."""
        names = names_of(self.factors)
        return [each for order in range(len(names)) for each in combinations(names, order + 1)]

    def matrix(self, effect: Names) -> Structured:
        """The Kronecker product of Pₖ for each factor of the effect, and Jₖ/k for each other."""
        parts = [(len(factor.levels), factor.name in effect) for factor in self.factors]
        return self.for_each_outcome(
            kron(*(centering(size) if inside else ones(size) / size for size, inside in parts))
        )

    def for_each_outcome(self, matrix: Structured) -> Structured:
        return kron(matrix, identity(len(self.outcomes))) if self.outcomes else matrix

    def parameters(self) -> Names:
        """A name for each cell, such as high_w1 or high_week1."""
        words = [factor.parameters() for factor in self.between + self.measures]
        names = tuple(map("_".join, product(*words)))
        if len(set(names)) == len(names):
            return names
        return tuple(f"{name}_{number}" for number, name in enumerate(names, 1))


def names_of(factors: Sequence[Factor]) -> Names:
    return tuple(factor.name for factor in factors)


def size_of(factors: Sequence[Factor]) -> int:
    """The number of combinations of their levels."""
    return math.prod(len(factor.levels) for factor in factors)


def describe(factors: Sequence[Factor], index: int) -> str:
    """The combination of levels at this index, as in "dose = high, week = w2"."""
    parts = []
    for factor in reversed(factors):
        index, place = divmod(int(index), len(factor.levels))
        parts.append(f"{factor.name} = {factor.levels[place]}")
    return ", ".join(reversed(parts))
