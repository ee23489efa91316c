"""Columns of labels, as factors that are crossed or nested."""

from collections.abc import Container, Mapping
from itertools import islice, permutations

import numpy as np

from symats.analysis.data.columns import Columns
from symats.analysis.data.design import Factor, combinations_of, names_of
from symats.arithmetic import Array
from symats.core.inputs.names import listing
from symats.errors import InputError, LimitError
from symats.files.cells import is_number
from symats.matrices.values import Names

MAX_CELLS = 10_000
_FEWEST_MEASURED = 5
MAX_NESTED_GROUPS = 500  # their matrices are written out


def labelled_rows(
    columns: Columns, names: Names, count: int, *, may_drop: bool
) -> tuple[Array, list[str]]:
    """The rows that have all their labels, and a note on each column that lacks some."""
    kept, notes = np.ones(count, dtype=bool), []
    for name in names:
        rows = np.flatnonzero(columns.lacks_label(name)).tolist()
        if rows and not may_drop:
            raise columns.missing_label(name, rows[0])
        if rows:
            places = listing([columns.place(row) for row in rows], 50)
            notes.append(
                f"Dropped {len(rows)} of {count} rows, where {name!r} is missing: {places}."
            )
            kept[rows] = False
    if not kept.any():
        raise InputError(f"Every row lacks a label. {notes[0]}")
    return np.flatnonzero(kept), notes


def crossed(columns: Columns, names: Names, rows: int) -> tuple[tuple[Factor, ...], Array]:
    """The factors, and for each row the index of its combination of their levels."""
    factors, indices = [], np.zeros(rows, dtype=np.int64)
    for name in names:
        levels, places = columns.levels(name)
        if len(levels) < 2:
            raise InputError(
                f"The factor {name!r} has only the level {levels[0]!r}, so there is nothing to "
                "compare. Leave the factor out."
            )
        factors.append(Factor(name, levels))
        indices = indices * len(levels) + places
    return tuple(factors), indices


def with_nesting(
    columns: Columns, crossing: tuple[Factor, ...], nested: Mapping[str, str]
) -> tuple[tuple[Factor, ...], Array]:
    """As `crossed`, but a nested factor has only the levels that occur within its outer one."""
    names, factors = names_of(crossing), list(crossing)
    labels = [
        np.array(each.levels, dtype=object)[columns.levels(each.name)[1]] for each in crossing
    ]
    for at, factor in enumerate(crossing):
        if factor.name not in nested:
            continue
        parent = names.index(nested[factor.name])
        outer, order = (*factors[parent].outer, parent), np.argsort(columns.levels(factor.name)[1])
        seen: dict[Names, dict[str, None]] = {}
        for *key, level in zip(*(labels[place][order] for place in (*outer, at)), strict=True):
            seen.setdefault(tuple(key), {})[level] = None
        if max(map(len, seen.values())) < 2:
            raise InputError(
                f"The factor {factor.name!r} has only one level within each level of "
                f"{names[parent]!r}. Leave it out, or if it is the outer one, swap the two."
            )
        branches = {key: tuple(levels) for key, levels in seen.items()}
        factors[at] = Factor(factor.name, factor.levels, outer, branches)
    check_cells(tuple(factors), MAX_NESTED_GROUPS, "groups if a factor is nested")
    places = {group: place for place, group in enumerate(combinations_of(factors))}
    return tuple(factors), np.array([places[row] for row in zip(*labels, strict=True)])


def check_cells(factors: tuple[Factor, ...], most: int = MAX_CELLS, what: str = "cells") -> None:
    if any(islice(combinations_of(factors), most, None)):
        counts = ", ".join(f"{factor.name!r} has {len(factor.levels):,}" for factor in factors)
        raise LimitError(
            f"A design is limited to {most:,} {what}, but of levels {counts}. "
            "Check that no factor is a measurement or a subject label."
        )


def check_not_nested(columns: Columns, names: Names, declared: Container[str]) -> None:
    """A factor is nested in another if each of its levels occurs with one level of that only."""
    for name in names:
        labels, codes = columns.coded(name)
        if name not in declared and 2 * len(labels) > len(codes):
            _check_no_covariate(name, labels)
    for outer, inner in permutations(names, 2):
        (outer_labels, outer_codes), (labels, codes) = columns.coded(outer), columns.coded(inner)
        parents = np.zeros(len(labels), dtype=np.int64)
        parents[codes] = outer_codes
        if inner in declared or (parents[codes] != outer_codes).any():
            continue
        _check_no_covariate(inner, labels)
        if len(labels) == len(outer_labels):
            raise InputError(
                f"The factors {outer!r} and {inner!r} divide the rows in the same way, so one is "
                "nested in the other and their effects cannot be told apart. Leave one out."
            )
        raise InputError(
            f"The factor {inner!r} looks nested in {outer!r}: each of its levels occurs with one "
            f"level of {outer!r} only, as {labels[0]!r} with {outer_labels[parents[0]]!r}. If "
            'it is a fixed factor, anova takes nested={"inner": "outer"} (--nested inner=outer). '
            f"If {inner!r} labels the subjects, name it as subject (--subject)."
        )


def _check_no_covariate(name: str, labels: Names) -> None:
    """Numbers that only count may be subjects or sites."""
    if len(labels) < _FEWEST_MEASURED or not all(map(is_number, labels)):
        return
    if not all(map(str.isdecimal, labels)) or np.ptp(list(map(float, labels))) >= len(labels):
        raise InputError(
            f"{name!r} has {len(labels):,} different numbers, such as {labels[0]}, so it looks "
            "like a covariate. Covariates are not supported: leave it out, or divide it into "
            "classes. If it labels the subjects, name it as subject (--subject); if it is nested "
            'in a factor, anova takes nested={"inner": "outer"} (--nested inner=outer).'
        )


def lookalikes(factor: Factor) -> list[str]:
    notes = []
    seen: dict[str, str] = {}
    for level in factor.levels:
        first = seen.setdefault("".join(level.casefold().split()).removesuffix(".0"), level)
        if first != level:
            how = ", though they differ only by case" if first.lower() == level.lower() else ""
            notes.append(
                f"{first!r} and {level!r} were taken as two levels of {factor.name!r}{how}."
            )
    return notes
