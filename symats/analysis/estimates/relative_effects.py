"""Ranks, and contrasts of relative effects with a covariance that holds where cells differ."""

from collections.abc import Sequence

import numpy as np

from symats.analysis.estimates.moments import check_entries
from symats.arithmetic import Array
from symats.core.accepted import Ranks


def mid_ranks(samples: Sequence[Array]) -> list[Array]:
    """The ranks among all observed values, with ties given their average. NaN stays NaN."""
    pooled = np.concatenate(samples)
    seen, ranks = ~np.isnan(pooled), np.full(pooled.shape, np.nan)
    _, places, counts = np.unique(pooled[seen], return_inverse=True, return_counts=True)
    ranks[seen] = (np.cumsum(counts) - (counts - 1) / 2)[places]
    return np.split(ranks, np.cumsum([len(sample) for sample in samples])[:-1])


def cell_sizes(samples: Sequence[Array]) -> Array:
    """The number of observed values in each cell."""
    return np.concatenate(
        [(each == each).sum(axis=0) for each in samples]
    )  # isnan takes no fractions


def reference_weights(sizes: Array, kind: Ranks) -> Array:
    """How much an observation of each cell counts. For pseudo-ranks, all cells count alike."""
    return np.asarray(sizes.mean() / sizes) if kind == "pseudo" else np.ones(len(sizes))


def weighted_ranks(ranks: Sequence[Array], weights: Array) -> Array:
    """The rank under these weights, to be looked up at twice the mid-rank."""
    doubled = _doubled(ranks)
    sizes = list(map(len, doubled))
    masses = np.bincount(np.concatenate(doubled), np.repeat(weights, sizes), 2 * sum(sizes) + 1)
    return np.asarray(np.cumsum(masses) - masses / 2 + 0.5)


def pseudo_ranks(ranks: Sequence[Array]) -> list[Array]:
    table = weighted_ranks(ranks, reference_weights(cell_sizes(ranks), "pseudo"))
    table[0] = np.nan
    return [table[np.nan_to_num(2 * sample).astype(int)] for sample in ranks]


def _doubled(ranks: Sequence[Array]) -> list[Array]:
    columns = (column for sample in ranks for column in sample.T)
    return [(2 * column[~np.isnan(column)]).astype(int) for column in columns]


def relative_contrasts(
    rows: Array, ranks: Sequence[Array], kind: Ranks
) -> tuple[Array, list[Array]]:
    """The estimates, and each group's share of their covariance. NaN is a missing mid-rank.

    A relative effect is ∫H dF, and the reference distribution H is estimated as well as the cell's
    F. So an observation x of weight w adds H(x)/λ to its own cell, and takes wF(x)/M from each.
    """
    doubled, reference = _doubled(ranks), reference_weights(cell_sizes(ranks), kind)
    table = weighted_ranks(ranks, reference)
    total = sum(map(len, doubled))
    check_entries(2 * total + 1, len(rows))
    masses = np.zeros((2 * total + 1, len(rows)))
    for cell, weights in zip(doubled, rows.T, strict=True):
        np.add.at(masses, cell, weights / len(cell))
    distributions = np.cumsum(masses, axis=0) - masses / 2
    cells, parts = iter(zip(doubled, rows.T, reference, strict=True)), []
    for sample in ranks:
        influence = np.zeros((len(sample), len(rows)))
        for column in sample.T:
            cell, weights, counted = next(cells)
            own = (
                np.outer(table[cell], weights / len(cell)) - counted * distributions[cell]
            ) / total
            influence[~np.isnan(column)] += (own - own.mean(axis=0)) / np.sqrt(1 - 1 / len(cell))
        parts.append(influence.T @ influence)
    effects = np.array([(table[cell].mean() - 0.5) / total for cell in doubled])
    return rows @ effects, parts
