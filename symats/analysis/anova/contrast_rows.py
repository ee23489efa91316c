"""The rows of a set of contrasts, on all cells."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, reduce
from itertools import product

import numpy as np

from symats.analysis.anova.own_hypotheses import check_right_side
from symats.analysis.data.design import Design, Factor, combinations_of, level_counts, names_of
from symats.analysis.hypotheses.stated import Stated, Statement, read_statement
from symats.arithmetic import Array
from symats.core.families import contrast_labels
from symats.errors import InputError, LimitError
from symats.matrices.values import Names

MAX_ROWS = 1000
_NAMED_TERMS = 4


@dataclass
class Rows:
    factor: str | None
    by: str | None
    names: list[str] = field(default_factory=list)
    blocks: list[Array] = field(default_factory=list)
    nulls: list[float] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def contrast_rows(design: Design, factor: str | None, given: Statement, by: str | None) -> Rows:
    """Within each level of `by`, for each outcome, and averaged over the other factors."""
    compared, apart = _places(design, factor), _places(design, by)
    if factor is None:
        if apart:
            raise InputError("Contrasts within the levels of a factor need a factor to compare.")
        stated = read_statement(None, given, design)
        _check_count(stated.hypothesis.shape[0])
        names, matrix, nulls = _numbers(stated, design)
        return Rows(None, None, [*names], [matrix], nulls, [*stated.notes])
    # A nested factor's levels exist only within those of its outer factors.
    apart = sorted(
        {*apart, *(outer for at in compared + apart for outer in design.factors[at].outer)}
    )
    if len({*compared, *apart}) < len(compared + apart):
        raise InputError(
            f"A factor of {factor!r} is named twice, or is both compared and held fixed. Name it "
            "once; a nested factor is always compared within its outer one."
        )
    factor, by = (":".join(design.factors[at].name for at in each) for each in (compared, apart))
    rows = Rows(factor, by or None)
    _add_rows(rows, design, compared, apart, given)
    return rows


def _places(design: Design, names: str | None) -> list[int]:
    """Of one factor, or of several as in "a:b"."""
    is_several = isinstance(names, str) and names not in names_of(design.factors)
    parts = [part.strip() for part in str(names).split(":")] if is_several else [names]
    return [design.factors.index(design.factor(part)) for part in parts if part is not None]


def _add_rows(
    rows: Rows, design: Design, compared: list[int], apart: list[int], given: Statement
) -> None:
    factors, outcomes = design.factors, design.outcomes
    cells = np.array(list(combinations_of(factors)), dtype=object)
    weights = 1 / np.delete(level_counts(factors), compared + apart, axis=1).prod(axis=1)

    @cache
    def on(at: int, levels: Names) -> Stated:
        name = factors[at].name
        own = Design((Factor(name, levels),), (), outcomes) if factors[at].outer else design
        stated = read_statement(name, given, own)
        if len(compared) > 1 and not stated.kind:
            raise InputError('Differences of differences take a family, such as "pairwise".')
        rows.notes += stated.notes
        return stated

    for chosen in dict.fromkeys(map(tuple, cells[:, apart])):
        fixed = dict(zip(apart, chosen, strict=True))
        levels = [factors[at].levels_at(fixed) for at in compared]
        if min(map(len, levels)) < 2:
            continue
        stated = list(map(on, compared, levels))
        count = math.prod(each.hypothesis.shape[0] for each in stated) * max(1, len(outcomes))
        _check_count(len(rows.names) + count)
        names, matrices, nulls = zip(*(_numbers(each, design) for each in stated), strict=True)
        inside = (cells[:, apart] == np.array(chosen, dtype=object)).all(axis=1)
        codes = [
            list(map(each.index, cells[inside, at]))
            for at, each in zip(compared, levels, strict=True)
        ]
        columns = np.ravel_multi_index(codes, list(map(len, levels)))
        block = np.zeros((math.prod(map(len, names)), len(cells)))
        block[:, inside] = reduce(np.kron, matrices)[:, columns] * weights[inside]
        where = ", ".join(f"{factors[at].name} = {level}" for at, level in fixed.items())
        rows.names += _labels(names, where, outcomes)
        rows.blocks.append(np.kron(block, np.eye(max(1, len(outcomes)))))
        rows.nulls += nulls[0] if any(nulls[0]) else [0.0] * count


def _labels(names: Sequence[Names], where: str, outcomes: Names) -> list[str]:
    labels = [each[0] if len(each) == 1 else f"({'):('.join(each)})" for each in product(*names)]
    endings = [f" ({outcome})" for outcome in outcomes] or [""]
    return [label + (where and f" | {where}") + ending for label in labels for ending in endings]


def _check_count(count: int) -> None:
    if not 0 < count <= MAX_ROWS:
        raise LimitError(
            f"A set of contrasts has from 1 to {MAX_ROWS:,} rows; got {count:,}. "
            'Choose fewer, such as "control" or "successive".'
        )


def _numbers(stated: Stated, design: Design) -> tuple[Names, Array, list[float]]:
    """The names of the rows, H and y."""
    hypothesis, factor = stated.hypothesis, stated.factor
    check_right_side(stated, design)
    try:
        matrix = np.array(hypothesis.H.tolist(), dtype=float)
        nulls = list(map(float, hypothesis.y))
    except (TypeError, OverflowError):
        raise InputError(
            "Contrasts must be numbers that floats can hold. Put in values for symbols first, "
            "with subs."
        ) from None
    if factor and stated.kind:
        return contrast_labels(stated.kind, factor.levels), matrix, nulls
    return _row_names(matrix, (factor or design).parameters()), matrix, nulls


def _row_names(matrix: Array, columns: Names) -> Names:
    """A short row is written out, with its positive terms first."""
    names: list[str] = []
    for number, row in enumerate(matrix, 1):
        places = sorted(np.flatnonzero(row).tolist(), key=lambda place: bool(row[place] < 0))
        terms = [
            ("- " if row[place] < 0 else "+ ")
            + ("" if abs(row[place]) == 1 else f"{abs(row[place]):.4g}*")
            + columns[place]
            for place in places
        ]
        name = " ".join(terms).removeprefix("+ ")
        names.append(name if len(terms) <= _NAMED_TERMS and name not in names else f"row {number}")
    return tuple(names)
