"""Contrasts with adjusted p-values and simultaneous intervals."""

from typing import NamedTuple

import numpy as np

from symats.analysis.anova.cautions import contrast_cautions
from symats.analysis.anova.contrast_results import Contrast, ContrastResult
from symats.analysis.anova.contrast_rows import Rows
from symats.analysis.anova.fit import Fit
from symats.analysis.anova.own_hypotheses import RANKS_COMPARE
from symats.analysis.estimates.moments import Estimate, check_entries
from symats.analysis.estimates.relative_effects import relative_contrasts
from symats.analysis.methods.max_t import MaxT
from symats.analysis.methods.root import ROUNDING
from symats.analysis.methods.tails import satterthwaite
from symats.arithmetic import Array
from symats.core.evaluation.accuracy import PROMISED
from symats.errors import AccuracyWarning, InputError, LimitError, warn
from symats.options import for_reader


class _Moments(NamedTuple):
    """Of the rows, in units of 2^exponent."""

    estimates: Array
    parts: list[Array]  # each group's share of their covariance
    noise: Array  # a standard error that rounding could explain
    errors: Array  # of the estimates
    exponent: int


def simultaneous(fit: Fit, stated: Rows, level: float) -> ContrastResult:
    names, rows, nulls = stated.names, np.vstack(stated.blocks), stated.nulls
    units = np.abs(rows).max(axis=1)
    if not units.all():
        raise InputError(f"Row {units.argmin() + 1} of the contrasts is zero. Leave it out.")
    rows = rows / units[:, None]
    if fit.ranks and (_sums(rows).any() or any(nulls)):
        raise InputError(RANKS_COMPARE)
    check_entries(len(rows) * len(fit.samples), len(rows))
    moments = _of_ranks(rows, fit) if fit.ranks else _of_means(rows, fit.estimate)
    covariance = np.sum(moments.parts, axis=0)
    errors = _standard_errors(covariance, moments, names, ranks=bool(fit.ranks))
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
        factor=stated.factor,
        by=stated.by,
        rows=tuple(found),
        df=df,
        level=level,
        quantile=quantile.value,
        quantile_error=quantile.error,
        ranks=fit.ranks,
        notes=(*dict.fromkeys(stated.notes), *map(for_reader, contrast_cautions(fit, correlation))),
    )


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


def _of_ranks(rows: Array, fit: Fit) -> _Moments:
    noise = ROUNDING * np.abs(rows).sum(axis=1)
    return _Moments(*relative_contrasts(rows, fit.samples, fit.ranks), noise, noise, 0)


def _standard_errors(
    covariance: Array, moments: _Moments, names: list[str], *, ranks: bool
) -> Array:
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
