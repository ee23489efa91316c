"""The response columns of wide data: ranges of them, and the cell that each stands for."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

from symats.analysis.data.design import Factor, describe, size_of
from symats.core.inputs.names import listing
from symats.errors import InputError, InputWarning, warn
from symats.matrices.values import Names

# What a part of a name is, in the order of trial. The last one splits A1B2.
_PARTS = (r"[^_]+", r"[^.]+", r"[^_.\-:/ ]+", r"[^\W\d_]+\d*|\d+")
# How a listed level may stand in a name, in the order of trial: y_pre; yPre or t01; ypre.
_SPELLINGS = ("exact", "loose", "joined")
_LEAST_JOINED = 3  # letters; shorter levels occur inside words by chance
_LIST_THEM = 'list the levels, as in within={"side": ["l", "r"], …} (--within side=l,r)'


@dataclass(frozen=True)
class WideColumns:
    """`columns` are in the order of the cells, each with all outcomes in turn."""

    factors: tuple[Factor, ...]
    outcomes: Names
    columns: Names
    notes: tuple[str, ...] = ()


def expand_ranges(names: Names, present: Names) -> Names:
    """first:last stands for these two columns and all between them, unless it is a name itself."""
    known = set(present)
    return tuple(
        column
        for name in names
        for column in ((name,) if name in known or ":" not in name else _range(name, present))
    )


def _range(text: str, present: Names) -> Names:
    ends = [(text[: m.start()].strip(), text[m.end() :].strip()) for m in re.finditer(":", text)]
    found = [pair for pair in ends if set(pair) <= set(present)]
    if not found:
        absent = next(end for end in ends[0] if end not in present)
        raise InputError(
            f"There is no column {text!r}, nor a column {absent!r} to make it a range. "
            f"The data have {listing(present, 20) or 'none'}."
        )
    if len(found) > 1:
        raise InputError(f"The range {text!r} can be read in several ways. List its columns.")
    first, last = found[0]
    if present.index(first) > present.index(last):
        raise InputError(f"The range {text!r} runs backwards in the data. Write {last}:{first}.")
    return present[present.index(first) : present.index(last) + 1]


def wide_columns(
    columns: Names, within: Names, listed: Mapping[str, Names], *, multivariate: bool
) -> WideColumns:
    """The levels are `listed`, or else they are the parts of the names, as in A1_B2."""
    if len(within) == 1 and not listed and not multivariate:
        return WideColumns((Factor(within[0], columns),), (), columns)
    if listed:
        factors = tuple(Factor(name, listed[name]) for name in within)
        cells = _by_listed_levels(columns, factors, multivariate) or _by_place(
            columns, factors, multivariate
        )
    else:
        cells = _by_parts(columns, within, multivariate)
        factors = tuple(Factor(name, _distinct(cells, at)) for at, name in enumerate(within))
    outcomes = _distinct(cells, -1) if multivariate else ()
    crossed = (*factors, Factor("outcome", outcomes)) if multivariate else factors
    ordered = _ordered(columns, cells, crossed)
    levels = "; ".join(f"{factor.name}: {listing(factor.levels)}" for factor in crossed)
    note = f"The columns were read as {levels}. So {ordered[1]} is {describe(crossed, 1)}."
    return WideColumns(factors, outcomes, ordered, (note,))


def _distinct(cells: list[Names], place: int) -> Names:
    return tuple(dict.fromkeys(cell[place] for cell in cells))


def _ordered(columns: Names, cells: list[Names], factors: tuple[Factor, ...]) -> Names:
    by_cell: dict[Names, str] = {}
    for column, cell in zip(columns, cells, strict=True):
        if by_cell.setdefault(cell, column) != column:
            raise InputError(
                f"The columns {by_cell[cell]!r} and {column!r} both stand for {', '.join(cell)}. "
                "Leave one out, or name the factor that tells them apart as within (--within)."
            )
    ordered = []
    for index, cell in enumerate(product(*(factor.levels for factor in factors))):
        if cell not in by_cell:
            raise InputError(
                f"No response column stands for {describe(factors, index)}. Every combination of "
                "levels needs one, since a within-subject factor cannot be nested."
            )
        ordered.append(by_cell[cell])
    return tuple(ordered)


def _varying_parts(columns: Names, count: int) -> list[Names] | None:
    """The `count` parts in which the names differ, each with its value in every name."""
    for pattern in _PARTS:
        split = [re.findall(pattern, column) for column in columns]
        if len(set(map(len, split))) == 1:
            parts = [part for part in zip(*split, strict=True) if len(set(part)) > 1]
            if len(parts) == count:
                return parts
    return None


def _by_parts(columns: Names, within: Names, multivariate: bool) -> list[Names]:
    """The parts are the outcome and then the factors in turn, unless they bear a factor's name."""
    parts = _varying_parts(columns, len(within) + multivariate)
    if parts is None:
        wanted = ("outcome",) * multivariate + within
        raise InputError(
            f"The names {listing(columns)} do not differ in {len(wanted)} parts, as in "
            f"{'_'.join(wanted)}. Rename the columns, {_LIST_THEM}, or give the data in long form."
        )
    named = {}
    for name in within:
        fitting = [part for part in parts if all(_bears(name, label) for label in part)]
        if len(fitting) == 1:
            named[name] = parts.pop(parts.index(fitting[0]))
    outcome = [parts.pop(0)] if multivariate else []
    ordered = [named.get(name) or parts.pop(0) for name in within]
    return list(zip(*ordered, *outcome, strict=True))


def _bears(factor: str, label: str) -> bool:
    """Whether the label is a number after the factor's name or its beginning: time2 or t2."""
    stem = re.fullmatch(r"([^\W\d]+)\d[\d.]*", label)
    return stem is not None and factor.casefold().startswith(stem[1].casefold())


def _by_listed_levels(
    columns: Names, factors: tuple[Factor, ...], multivariate: bool
) -> list[Names] | None:
    """The cells, if every name holds one level of each factor. What is left is the outcome."""
    for spelling in _SPELLINGS:
        patterns = [_level_pattern(factor, spelling) for factor in factors]
        cells = [cell for column in columns if (cell := _cell(column, factors, patterns))]
        if len(cells) == len(columns):
            return cells if multivariate else [cell[:-1] for cell in cells]
    return None


def _cell(column: str, factors: tuple[Factor, ...], patterns: list[re.Pattern[str]]) -> Names:
    """The levels and then the rest of the name; nothing unless there is one level of each."""
    rest, cell = column, []
    for factor, pattern in zip(factors, patterns, strict=True):
        found = list(pattern.finditer(rest))
        found = [match for match in found if match["factor"]] or found
        if len(found) != 1:
            return ()
        cell.append(factor.levels[int((found[0].lastgroup or "").removeprefix("level"))])
        rest = rest[: found[0].start()] + "_" + rest[found[0].end() :]
    return (*cell, re.sub("__+", "_", rest).strip("_.-:/ ") or "response")


def _level_pattern(factor: Factor, spelling: str) -> re.Pattern[str]:
    """A level that is no piece of a longer word or number, perhaps after the factor's name."""
    word_edge = r"(?<![^\W\d_])|(?![^\W\d_])"
    if spelling != "exact":
        word_edge += "|(?<=[a-z])(?=[A-Z])"
    if spelling == "joined" and min(map(len, factor.levels)) >= _LEAST_JOINED:
        word_edge = ""
    edge = rf"(?:(?<!\d)|(?!\d))(?:{word_edge})"
    forms = []
    for place, level in sorted(enumerate(factor.levels), key=lambda each: -len(each[1])):
        loose = f"0*{level}" if level.isdecimal() else f"(?i:{re.escape(level)})"
        forms.append(f"(?P<level{place}>{re.escape(level) if spelling == 'exact' else loose})")
    name = re.escape(factor.name)
    return re.compile(rf"{edge}(?P<factor>(?i:{name})_?)?(?:{'|'.join(forms)}){edge}")


def _by_place(columns: Names, factors: tuple[Factor, ...], multivariate: bool) -> list[Names]:
    if multivariate:
        raise InputError(
            f"With several outcomes, each of the names {listing(columns)} must hold one level of "
            f"each within-subject factor, as in weight_{factors[0].levels[0]}. Rename the "
            "columns, or give the data in long form."
        )
    if size_of(factors) != len(columns):
        counts = " × ".join(f"{len(factor.levels)} of {factor.name!r}" for factor in factors)
        raise InputError(
            f"The levels ({counts}) need {size_of(factors)} response columns, but there are "
            f"{len(columns)}. Give one for each combination, with the last factor fastest."
        )
    cells = list(product(*(factor.levels for factor in factors)))
    if len(factors) > 1 and _contradict(columns, cells, factors):
        warn(
            f"The columns {listing(columns)} were taken in this order, with {factors[-1].name!r} "
            "changing fastest, but their names suggest another. Check the order of the factors.",
            InputWarning,
        )
    return cells


def _contradict(columns: Names, cells: list[Names], factors: tuple[Factor, ...]) -> bool:
    """Whether the names hold other levels of some factor, or are crossed in a way of their own."""
    for place, factor in enumerate(factors):
        named = _by_listed_levels(columns, (factor,), multivariate=False)
        if named and named != [(cell[place],) for cell in cells]:
            return True
    parts = _varying_parts(columns, len(factors))
    if parts is None or math.prod(len(set(part)) for part in parts) != len(columns):
        return False
    return not all(
        len(set(zip(part, levels, strict=True))) == len(set(part)) == len(set(levels))
        for part, levels in zip(parts, zip(*cells, strict=True), strict=True)
    )
