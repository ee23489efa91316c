"""Intervals for cells: their range, their level, and their variance with missing values."""

import numpy as np
import pytest
from scipy import special, stats

from symats.analysis.data.design import Design, Factor
from symats.analysis.estimates.cell_intervals import cells_of


def cells(samples, ranks=True, level=0.95):
    samples = [np.array(sample, dtype=float).reshape(len(sample), -1) for sample in samples]
    groups, times = (tuple(map(str, range(n))) for n in (len(samples), samples[0].shape[1]))
    design = Design((Factor("group", groups),), (Factor("time", times),))
    if ranks:
        pooled = np.concatenate(samples)
        pooled = stats.rankdata(pooled, nan_policy="omit").reshape(pooled.shape)
        samples = np.split(pooled, np.cumsum([len(sample) for sample in samples])[:-1])
    return cells_of(design, samples, ranks=ranks, level=level)


@pytest.mark.parametrize("level", [0.5, 0.95, 0.9999])
def test_relative_effects_stay_in_their_range(level):
    rng = np.random.default_rng(0)
    for _ in range(60):
        width = rng.integers(1, 4)
        samples = [
            np.rint(rng.normal(rng.normal(0, 3, width), size=(size, width)))
            for size in rng.integers(2, 9, 2)
        ]
        found = cells(samples, level=level)
        for cell in found:
            least = cell.n / 2 / sum(each.n for each in found)
            assert least - 1e-15 <= cell.lower <= cell.mean <= cell.upper <= 1 - least + 1e-15
            assert cell.lower < cell.upper


@pytest.mark.parametrize("level", [0.8, 0.95])
def test_two_groups_have_the_brunner_munzel_variance(level):
    first, second = [1, 2, 2, 3, 5, 6, 9], [2, 4, 6, 6, 7, 8, 10, 11, 11]
    cell = cells([first, second], level=level)[0]
    share = stats.mannwhitneyu(first, second).statistic / 63
    error = abs((share - 0.5) / stats.brunnermunzel(first, second).statistic)
    margin = stats.t.isf((1 - level) / 2, 6) * error / (share * (1 - share))
    expected = 7 / 32 + 9 / 16 * special.expit(special.logit(share) + np.array([0, -1, 1]) * margin)
    assert (cell.mean, cell.lower, cell.upper) == pytest.approx(expected, rel=1e-12)


def test_groups_without_overlap_get_the_binomial_bound():
    low, high = cells([[1, 2, 3, 4, 5], [6, 7, 8, 9, 10]])
    bound = stats.binomtest(0, 5).proportion_ci().high
    assert (low.lower, low.upper) == pytest.approx((0.25, 0.25 + bound / 2))
    assert (high.lower, high.upper) == pytest.approx((0.75 - bound / 2, 0.75))


def test_subjects_seen_once_are_independent_groups():
    first, second = [1, 2, 2, 3, 5, 6, 9], [2, 4, 6, 6, 7, 8, 10, 11, 11]
    rows = [[value, np.nan] for value in first] + [[np.nan, value] for value in second]
    for ranks in (False, True):
        for one, other in zip(cells([rows], ranks), cells([first, second], ranks), strict=True):
            assert (one.n, one.mean, one.lower) == pytest.approx((other.n, other.mean, other.lower))


def test_means_of_what_was_observed_have_students_interval():
    cell = cells([[[1, 2], [np.nan, 3], [4, 9], [6, 1]]], ranks=False, level=0.9)[0]
    interval = stats.ttest_1samp([1, 4, 6], 0).confidence_interval(0.9)
    assert (cell.n, cell.lower, cell.upper) == pytest.approx((3, *interval))
