"""When two Gram matrices of symbolic size are proportional.

An entry of αI + βJ depends only on whether its two indices agree. So a Kronecker product of such
matrices has a few kinds of entry, whatever the sizes are, and each kind gives one equation.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from operator import eq
from typing import Any

import sympy
from sympy import Expr

from symats.arithmetic.exact.expressions import is_zero, tidy
from symats.core.general import General
from symats.core.proportion import ratio
from symats.matrices.factors import Factor
from symats.theory import equivalence

_MOST_KINDS = 5000

Place = tuple[int, int]


@dataclass(frozen=True)
class _Index:
    """Runs through `size` values, within one factor of each product."""

    size: Expr
    owners: tuple[int, int]


@dataclass(frozen=True)
class _Kind:
    values: tuple[Expr, Expr]  # of such an entry in each product
    is_diagonal: bool
    count: Any  # 0 at the sizes that have no such entry


def trace_of(matrix: General) -> Expr:
    """tr HᵀH."""
    traces = (each.squared_norm for each in matrix.factors)
    return sympy.factor(matrix.weight * math.prod(traces))


def proportionality(first: General, second: General) -> tuple[Expr, ...] | None:
    """What must vanish for HᵀH to be a multiple of LᵀL; nothing if that holds for all sizes.

    None if it does not, and the factors of the two do not line up to say when it does.
    """
    if not (first.rank and second.rank):
        return () if first.rank == second.rank else (sympy.S.One,)
    grams = _grams(first), _grams(second)
    indices = _indices(*([sympy.S.One * each.shape[1] for each in side] for side in grams))
    parts = [[(index, _places(index, grams)) for index in part] for part in _parts(indices or [])]
    if indices is None or any(math.prod(len(x) for _, x in part) > _MOST_KINDS for part in parts):
        return None if ratio(first.gram, second.gram) is None else ()
    found = set()
    for part in parts:
        kinds = list(_kinds(grams, part))
        # Each diagonal holds the same kinds equally often, so these sums stand for the traces.
        one, other = (tidy(sum(x.values[side] for x in kinds if x.is_diagonal)) for side in (0, 1))
        found |= {x.count * tidy(equivalence.gap(x.values, (one, other))) for x in set(kinds)}
    return tuple(each for each in found if not is_zero(each))


def _grams(matrix: General) -> list[Factor]:
    return [each.gram for each in matrix.factors]


def _indices(first: list[Expr], second: list[Expr]) -> list[_Index] | None:
    """Split the factors until both products have the same sizes, as a·b is split to meet a, b."""
    rests, indices = (first, second), []
    while any(size != 1 for size in first + second):
        if not all(any(size != 1 for size in side) for side in rests):
            return None
        one, other = (next(n for n, size in enumerate(side) if size != 1) for side in rests)
        pair = first[one], second[other]
        size = next((x for x, y in (pair, pair[::-1]) if sympy.cancel(y / x).is_integer), None)
        if size is None:
            return None
        indices.append(_Index(size, (one, other)))
        first[one], second[other] = (sympy.cancel(each / size) for each in pair)
    return indices


def _places(index: _Index, grams: tuple[list[Factor], list[Factor]]) -> list[Place]:
    owners = (side[owner] for side, owner in zip(grams, index.owners, strict=True))
    if all(each.compound for each in owners):
        return [(0, 0), (0, 1)]
    return [(row, column) for row in range(index.size) for column in range(index.size)]


def _parts(indices: list[_Index]) -> list[list[_Index]]:
    """Cut where both products have a cut. They are proportional just if these parts are."""
    parts: list[list[_Index]] = []
    for index in indices:
        if not parts or not any(map(eq, index.owners, parts[-1][-1].owners)):
            parts.append([])
        parts[-1].append(index)
    return parts


def _kinds(
    grams: tuple[list[Factor], list[Factor]], part: list[tuple[_Index, list[Place]]]
) -> Iterator[_Kind]:
    indices, places = zip(*part, strict=True)
    for chosen in product(*places):
        placed = list(zip(indices, chosen, strict=True))
        apart = [index.size for index, (i, j) in placed if i != j]
        one, other = (
            math.prod(
                _entry(grams[side][owner], [x for x in placed if x[0].owners[side] == owner])
                for owner in {index.owners[side] for index in indices}
            )
            * sympy.S.One
            for side in (0, 1)
        )
        yield _Kind((one, other), not apart, math.prod(x - 1 for x in apart if x.free_symbols))


def _entry(gram: Factor, placed: list[tuple[_Index, Place]]) -> Expr:
    if own := gram.compound:
        return own.alpha * int(all(i == j for _, (i, j) in placed)) + own.beta
    row = column = 0
    for index, (i, j) in placed:
        row, column = row * int(index.size) + i, column * int(index.size) + j
    return gram.rows[row, column]
