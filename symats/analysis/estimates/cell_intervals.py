"""Cell means or relative effects, with pointwise confidence intervals."""

from collections.abc import Sequence

import numpy as np

from symats.analysis.anova.results import Cell
from symats.analysis.data.design import Design
from symats.analysis.estimates.moments import estimate_means
from symats.analysis.estimates.relative_effects import (
    cell_sizes,
    pseudo_ranks,
    reference_weights,
    weighted_ranks,
)
from symats.arithmetic import Array
from symats.core.accepted import Ranks

_NO_ERROR = 1e-14  # what rounding leaves of a relative effect's standard error of zero


def cells_of(
    design: Design, samples: Sequence[Array], *, ranks: Ranks, level: float
) -> tuple[Cell, ...]:
    """The cells of one sample for each group, of values or mid-ranks, with NaN for missing."""
    sizes = cell_sizes(samples)
    if ranks:
        values = _relative_effects(samples, sizes, ranks, level)
    else:
        values = np.hstack([_means(sample, level) for sample in samples])
    rows = zip(design.cells(), sizes.tolist(), values.T.tolist(), strict=True)
    return tuple(Cell(levels, size, *numbers) for levels, size, numbers in rows)


def _seen(values: Array) -> Array:
    return np.asarray(values == values, dtype=bool)  # isnan takes no fractions


def _means(sample: Array, level: float) -> Array:
    """With Student's interval, from each cell's own variance."""
    if not _seen(sample).all():
        return np.hstack([_means(column[_seen(column), None], level) for column in sample.T])
    estimate = estimate_means([sample])
    (group,) = estimate.groups
    margins = _quantiles(np.array(group.size), level) * group.standard_errors
    ends = group.mean + estimate.offset + np.outer([0, -1, 1], margins)
    return np.asarray(np.ldexp(ends, estimate.exponent))


def _relative_effects(ranks: Sequence[Array], sizes: Array, kind: Ranks, level: float) -> Array:
    """(mean rank − ½)/M for M observations, with an interval on the logit scale of its range.

    A cell is itself a part w of the reference distribution, so its relative effect lies between
    w/2 and 1 − w/2. `shares` say where in that range it is.
    """
    from scipy import special

    total, reference = sizes.sum(), reference_weights(sizes, kind)
    scores, masses = pseudo_ranks(ranks) if kind == "pseudo" else ranks, sizes * reference
    means = np.concatenate([np.nanmean(sample, axis=0) for sample in scores])
    effects, least = (means - 0.5) / total, masses / (2 * total)
    shares = np.clip((means - (masses + 1) / 2) / (total - masses), 0, 1)
    errors = _relative_effect_errors(ranks, reference) / (1 - 2 * least)
    varies = (errors > _NO_ERROR) & (shares > 0) & (shares < 1)
    bounds = _without_overlap(shares, sizes.min() / min(2, ranks[0].shape[1]), level)
    inner = shares[varies]
    margins = _quantiles(sizes[varies], level) * errors[varies] / (inner * (1 - inner))
    bounds[:, varies] = special.expit(special.logit(inner) + np.outer([-1, 1], margins))
    lower, upper = least + (1 - 2 * least) * bounds
    return np.array([effects, np.minimum(lower, effects), np.maximum(upper, effects)])


def _without_overlap(shares: Array, pairs: float, level: float) -> Array:
    """Bounds for a cell that overlaps no other, and so has an estimated variance of zero.

    So many independent pairs of observations all fell the same way, which gives Clopper and
    Pearson's bound on the chance of the other way. Within a group, a pair takes two subjects.
    """
    chance = 1 - ((1 - level) / 2) ** (1 / pairs)
    return np.array([shares * (1 - chance), shares + (1 - shares) * chance])


def _relative_effect_errors(ranks: Sequence[Array], reference: Array) -> Array:
    """Standard errors of ∫H dF, where the reference distribution H is estimated as well as F.

    So every subject has an influence on every cell, through H; the variance of the ranks in
    the cell alone would be wrong.
    """
    pooled = np.concatenate(ranks)
    seen = _seen(pooled)
    doubled, total = np.where(seen, 2 * pooled, 0).astype(int), seen.sum()
    heights = np.array([len(sample) for sample in ranks])
    starts = np.cumsum(heights) - heights
    sizes = np.repeat(np.add.reduceat(seen, starts, dtype=int), heights, axis=0)
    weights = seen * np.sqrt(sizes / (sizes - 1))
    counted = np.repeat(reference.reshape(len(ranks), -1), heights, axis=0)
    table, variances = weighted_ranks(ranks, reference), []
    for start, stop in zip(starts, starts + heights, strict=True):
        for place, column in enumerate(doubled[start:stop].T):
            size = sizes[start, place]
            counts = np.bincount(column[column > 0], minlength=2 * total + 1)
            influence = ((counts / 2 - np.cumsum(counts)) / size)[doubled] * counted
            influence[start:stop, place] += (column > 0) * table[column] / size
            influence -= np.repeat(np.add.reduceat(influence, starts), heights, axis=0) / sizes
            variances.append(np.square(np.einsum("ks,ks->k", weights, influence)).sum())
    errors: Array = np.sqrt(variances) / total
    return errors


def _quantiles(sizes: Array, level: float) -> Array:
    from scipy import special

    return np.asarray(-special.stdtrit(sizes - 1, (1 - level) / 2))
