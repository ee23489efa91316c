"""Contrasts by name. Each row compares later levels with earlier ones."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from symats.arithmetic import Array
from symats.arithmetic.arrays import objects, positive_whole
from symats.core.structured import Structured, block, identity, ones, pairwise, structured
from symats.errors import InputError, LimitError
from symats.matrices.blocks import Successive
from symats.matrices.dense import Dense
from symats.matrices.sizes import checked_size, has_symbols
from symats.matrices.values import Values

if TYPE_CHECKING:
    import sympy

CONTRAST_KINDS = ("pairwise", "control", "successive", "helmert", "polynomial")
MAX_ENTRIES = 1_000_000
MAX_POLYNOMIAL_LEVELS = 100
_DEGREES = ("linear", "quadratic", "cubic", "quartic", "quintic")


def contrasts(kind: str, n: "int | sympy.Expr") -> Structured:
    """An exact matrix with one contrast between n levels in each row.

    "pairwise" has all differences, in the order (1, 2), (1, 3), …, (2, 3), …; "control" those
    from the first level; "successive" those of neighbours. "helmert" and "polynomial" are the
    transposes of R's `contr.helmert` and `contr.poly`. For the others, n may be a symbol.

    >>> contrasts("control", 3)
    [-1, 1, 0; -1, 0, 1]
    """
    check_kind(kind, CONTRAST_KINDS, "contrasts")
    if kind == "pairwise":
        return pairwise(n if getattr(n, "free_symbols", None) else _at_least_two(n))
    if kind == "control" and has_symbols(n):
        others = checked_size(checked_size(n) - 1)
        return block([[-ones(others, 1), identity(others)]])
    if kind == "successive" and has_symbols(n):
        return structured(Successive(checked_size(n)))
    return structured(Dense.of(Values(f"{kind}({n})", contrast_rows(kind, n), "exact")))


def contrast_rows(kind: str, n: object) -> Array:
    """The entries as Python's integers, or for "polynomial" as SymPy's numbers."""
    check_kind(kind, CONTRAST_KINDS, "contrasts")
    count = _level_count(kind, n)
    if kind == "polynomial":
        return _unit_rows(orthogonal_polynomials(range(count), count - 1))
    if kind == "helmert":
        rows, columns = np.indices((count - 1, count))
        return np.asarray(columns * (columns == rows + 1) - (columns <= rows), dtype=object)
    pairs = _compared_levels(kind, count)
    matrix = np.zeros((len(pairs), count), dtype=object)
    for row, (earlier, later) in zip(matrix, pairs, strict=True):
        row[earlier], row[later] = -1, 1
    return matrix


def contrast_labels(kind: str, levels: Sequence[object]) -> tuple[str, ...]:
    """What each row of `contrasts(kind, len(levels))` estimates."""
    check_kind(kind, CONTRAST_KINDS, "contrasts")
    count = _level_count(kind, len(levels))
    if kind == "polynomial":
        return (*_DEGREES, *(f"degree {k}" for k in range(len(_DEGREES) + 1, count)))[: count - 1]
    if kind == "helmert":
        return tuple(_helmert_label(levels, later) for later in range(1, count))
    return tuple(f"{levels[j]} - {levels[i]}" for i, j in _compared_levels(kind, count))


def _compared_levels(kind: str, count: int) -> list[tuple[int, int]]:
    """The earlier and the later level of each row, for the kinds that are plain differences."""
    if kind == "control":
        return [(0, later) for later in range(1, count)]
    if kind == "successive":
        return [(later - 1, later) for later in range(1, count)]
    return list(combinations(range(count), 2))


def orthogonal_polynomials(scores: Sequence[int | Fraction], degree: int) -> list[list[int]]:
    """Their values at the scores in coprime integers, from degree 1, with positive leading terms.

    The scores must take more distinct values than the degree.
    """
    points, rows = _coprime(scores), [[1] * len(scores)]
    for _ in range(degree):
        row = [point * value for point, value in zip(points, rows[-1], strict=True)]
        for earlier in rows[-2:]:  # the three-term recurrence: it is orthogonal to the others
            share, square = _dot(row, earlier), _dot(earlier, earlier)
            row = _coprime([square * a - share * b for a, b in zip(row, earlier, strict=True)])
        rows.append(row)
    return rows[1:]


def check_kind(kind: object, kinds: Sequence[str], family: str) -> None:
    if not isinstance(kind, str) or kind not in kinds:
        raise InputError(
            f"Unknown kind of {family} {kind!r}. Choose {', '.join(kinds[:-1])} or {kinds[-1]}."
        )


def _at_least_two(n: object) -> int:
    count = positive_whole(n)
    if count is None or count < 2:
        raise InputError(f"Contrasts need a whole number of levels, at least 2; got {n!r}.")
    return count


def _level_count(kind: str, n: object) -> int:
    if getattr(n, "free_symbols", None):
        raise InputError(
            f'"{kind}" contrasts need a fixed number of levels; got {n}. Give a number, or use '
            '"pairwise", "control", "successive" or the centering matrix, which take a symbol.'
        )
    count = _at_least_two(n)
    if kind == "polynomial" and count > MAX_POLYNOMIAL_LEVELS:
        raise LimitError(
            f"Polynomial contrasts are limited to {MAX_POLYNOMIAL_LEVELS} levels. "
            "The centering matrix gives the same test."
        )
    if count * (math.comb(count, 2) if kind == "pairwise" else count - 1) > MAX_ENTRIES:
        raise LimitError(
            f'"{kind}" contrasts of {count:,} levels have more than {MAX_ENTRIES:,} entries. '
            "The centering matrix states the same hypothesis at any size."
        )
    return count


def _helmert_label(levels: Sequence[object], later: int) -> str:
    if later == 1:
        return f"{levels[1]} - {levels[0]}"
    earlier = levels[:later] if later <= 3 else (levels[0], "...", levels[later - 1])
    return f"{later}*({levels[later]} - mean({', '.join(map(str, earlier))}))"


def _unit_rows(rows: list[list[int]]) -> Array:
    import sympy

    units = [1 / sympy.sqrt(_dot(row, row)) for row in rows]
    entries = (unit * entry for unit, row in zip(units, rows, strict=True) for entry in row)
    return objects(entries, (len(rows), len(rows[0])))


def _dot(left: Sequence[int], right: Sequence[int]) -> int:
    return sum(a * b for a, b in zip(left, right, strict=True))


def _coprime(values: Sequence[int | Fraction]) -> list[int]:
    scale = math.lcm(*(value.denominator for value in values))
    whole = [int(value * scale) for value in values]
    divisor = math.gcd(*whole)
    return [value // divisor for value in whole]
