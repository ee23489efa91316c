"""Contrasts with adjusted p-values and simultaneous intervals."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from symats.analysis.anova.cautions import contrast_cautions
from symats.analysis.anova.contrast_results import Contrast, ContrastResult
from symats.analysis.anova.fit import Fit
from symats.analysis.anova.own_hypotheses import RANKS_COMPARE, check_right_side
from symats.analysis.data.design import Design
from symats.analysis.estimates.moments import Estimate, check_entries
from symats.analysis.estimates.relative_effects import relative_contrasts
from symats.analysis.hypotheses.stated import Stated
from symats.analysis.methods.max_t import MaxT
from symats.analysis.methods.root import ROUNDING
from symats.analysis.methods.tails import satterthwaite
from symats.arithmetic import Array
from symats.core.evaluation.accuracy import PROMISED
from symats.core.families import contrast_labels
from symats.errors import AccuracyWarning, InputError, LimitError, warn
from symats.matrices.values import Names

MAX_ROWS = 1000
_NAMED_TERMS = 4


class _Moments(NamedTuple):
    """Of the rows, in units of 2^exponent."""

    estimates: Array
    parts: list[Array]  # each group's share of their covariance
    noise: Array  # a standard error that rounding could explain
    errors: Array  # of the estimates
    exponent: int


def simultaneous(fit: Fit, stated: Stated, level: float) -> ContrastResult:
    names, rows, nulls = _rows(stated, fit.design)
    units = np.abs(rows).max(axis=1)
    if not units.all():
        raise InputError(f"Row {units.argmin() + 1} of the contrasts is zero. Leave it out.")
    rows = rows / units[:, None]
    if fit.ranks and (_sums(rows).any() or nulls.any()):
        raise InputError(RANKS_COMPARE)
    check_entries(len(rows) * len(fit.samples), len(rows))
    moments = _of_ranks(rows, fit.samples) if fit.ranks else _of_means(rows, fit.estimate)
    covariance = np.sum(moments.parts, axis=0)
    errors = _standard_errors(covariance, moments, names, ranks=fit.ranks)
    shares = np.array([np.diag(part) for part in moments.parts])
    df = min(satterthwaite(column, fit.sizes) for column in shares.T)
    correlation = covariance / np.outer(errors, errors)
    law = MaxT.of(correlation, df)
    quantile = law.quantile(level)
    estimates, errors = np.ldexp([moments.estimates * units, errors * units], moments.exponent)
    found = []
    for name, *values in zip(names, estimates, errors, nulls, strict=True):
        estimate, se, null = map(float, values)
        statistic, margin = (estimate - null) / se, quantile.value * se
        if not np.isfinite([statistic, estimate + margin, estimate - margin]).all():
            raise LimitError(f"The contrast {name} is beyond the range of floats. Rescale it.")
        tail, ends = law.tail(abs(statistic)), (estimate - margin, estimate + margin)
        found.append(Contrast(name, estimate, se, statistic, *tail, *ends, null))
    return ContrastResult(
        factor=stated.factor.name if stated.factor else None,
        rows=tuple(found),
        df=df,
        level=level,
        quantile=quantile.value,
        quantile_error=quantile.error,
        ranks=fit.ranks,
        notes=(*stated.notes, *contrast_cautions(fit, correlation)),
    )


def _rows(stated: Stated, design: Design) -> tuple[Names, Array, Array]:
    """On all cells: a row on one factor is averaged over the others, for each outcome."""
    hypothesis, factor = stated.hypothesis, stated.factor
    outcomes = design.outcomes if factor else ()
    count = hypothesis.shape[0] * max(1, len(outcomes))
    if not 0 < count <= MAX_ROWS:
        raise LimitError(
            f"A set of contrasts has from 1 to {MAX_ROWS:,} rows; got {count:,}. "
            'Choose fewer, such as "control" or "successive".'
        )
    check_right_side(stated, design)
    try:
        matrix = np.array(hypothesis.H.tolist(), dtype=float)
        nulls = np.array(list(hypothesis.y), dtype=float)
    except (TypeError, OverflowError):
        raise InputError(
            "Contrasts must be numbers that floats can hold. Put in values for symbols first, "
            "with subs."
        ) from None
    if factor and stated.kind:
        names = contrast_labels(stated.kind, factor.levels)
    else:
        names = _row_names(matrix, factor.parameters() if factor else design.parameters())
    if factor is None:
        return names, matrix, nulls
    sizes = [len(each.levels) for each in design.factors]
    parts = [
        matrix if each == factor else np.full((1, size), 1 / size)
        for each, size in zip(design.factors, sizes, strict=True)
    ]
    rows = reduce(np.kron, parts)
    if not outcomes:
        return names, rows, nulls
    names = tuple(f"{name} ({outcome})" for name in names for outcome in outcomes)
    return names, np.kron(rows, np.eye(len(outcomes))), np.zeros(count)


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


def _sums(rows: Array) -> Array:
    """Zero where a row sums to zero up to its rounding."""
    sums = rows.sum(axis=1)
    return np.where(np.abs(sums) > ROUNDING * np.abs(rows).sum(axis=1), sums, 0.0)


def _of_means(rows: Array, estimate: Estimate) -> _Moments:
    groups = estimate.groups
    blocks = np.split(rows, len(groups), axis=1)
    means = np.concatenate([group.mean for group in groups])
    sizes = np.concatenate([np.abs(group.observations).max(axis=0) for group in groups])
    return _Moments(
        rows @ means + _sums(rows) * estimate.offset,
        [group.covariance_of(block) for group, block in zip(groups, blocks, strict=True)],
        ROUNDING * np.abs(rows) @ np.concatenate([group.rounding for group in groups]),
        ROUNDING * (np.abs(rows) @ sizes + np.abs(_sums(rows) * estimate.offset)),
        estimate.exponent,
    )


def _of_ranks(rows: Array, ranks: list[Array]) -> _Moments:
    noise = ROUNDING * np.abs(rows).sum(axis=1)
    return _Moments(*relative_contrasts(rows, ranks), noise, noise, 0)


def _standard_errors(covariance: Array, moments: _Moments, names: Names, *, ranks: bool) -> Array:
    errors: Array = np.sqrt(np.maximum(np.diag(covariance), 0))
    if (flat := np.flatnonzero(errors <= moments.noise)).size:
        cause = (
            "its cells do not overlap, or are constant" if ranks else "it is constant in each group"
        )
        raise InputError(
            f"The contrast {names[flat[0]]} has no positive estimated variance: {cause}, or too "
            "many values are missing. Leave it out, by giving the other rows as equations."
        )
    if (rough := np.flatnonzero(moments.errors > PROMISED * errors)).size:
        warn(
            f"The contrast {names[rough[0]]} may have fewer than six correct digits: its cells are "
            "far larger than their standard errors. Take off what the contrast cancels.",
            AccuracyWarning,
        )
    return errors
