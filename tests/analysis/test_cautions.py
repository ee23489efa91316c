"""A method that rejects too often on the data at hand says so."""

from functools import partial

import numpy as np
import pytest
from scipy import stats

from symats import Hypothesis, centering, kron, sample_test
from tests.analysis.definitions import analyse, draw


@pytest.mark.parametrize(
    ("sizes", "is_noted"), [((6, 9, 12), True), ((9, 9, 9), False), ((100, 150, 200), False)]
)
def test_permuting_small_unequal_groups(sizes, is_noted):
    samples, options = draw(sizes), {"resampling": "permutation", "n_resamples": 9}
    interaction = kron(centering(3), centering(4))
    for result in analyse(samples, **options), sample_test(interaction, *samples, **options):
        assert ("permutation p-value can be too small" in " ".join(result.notes)) == is_noted


def test_one_row_without_df2_in_a_small_sample():
    values = np.random.default_rng(0).normal(size=(50, 2))
    (note,) = sample_test([[1, -1]], values[:5]).notes
    assert f"roughly {2 * stats.t.sf(stats.norm.isf(0.025), 4):.0%}" in note
    assert sample_test([[1, -1]], values[:5], method="welch").notes == ()
    assert sample_test([[1, -1]], values).notes == ()


@pytest.mark.parametrize("sizes", [(6,), (5, 10, 10)])
def test_small_groups_are_sent_to_the_bootstrap_once(sizes):
    samples = draw(sizes, 3)
    times = kron([[1] * len(sizes)], centering(3))
    for test in partial(analyse, samples), partial(sample_test, times, *samples):
        (note,) = test().notes
        assert 'resampling="parametric"' in note
        assert test(resampling="parametric", n_resamples=9).notes == ()


def test_ordinary_designs_have_no_note():
    assert analyse(draw((10, 10, 10))).notes == analyse(draw((10, 12, 30), 1)).notes == ()
    assert analyse(draw((10, 12, 30), 1), ranks=True).notes == ()


def test_mid_ranks_in_unequal_cells_point_to_pseudo_ranks():
    (note,) = analyse(draw((20, 40)), ranks=True).notes
    assert 'ranks="pseudo"' in note
    assert analyse(draw((20, 40)), ranks="pseudo").notes == ()
    assert analyse(draw((20, 20)), ranks=True).notes == ()


def test_covariances_are_doubted_most_against_a_given_matrix():
    given = partial(sample_test, Hypothesis(np.eye(3), [1, 0, 1]), estimand="covariance")
    equal = partial(sample_test, kron(centering(2), np.eye(3)), estimand="covariance")
    (note,) = given(*draw((25,), 2)).notes
    assert 'method="welch"' in note and "p < 0.01" in note
    (note,) = given(*draw((25,), 2), method="welch").notes
    assert "welch" not in note and "p < 0.01" in note
    (note,) = equal(*draw((10, 10), 2)).notes
    assert 'method="welch"' in note
    assert equal(*draw((10, 10), 2), method="welch").notes == ()
    assert equal(*draw((50, 50), 2)).notes == given(*draw((500,), 2)).notes == ()


def test_welch_for_three_groups_is_not_welchs_anova():
    (note,) = sample_test(centering(3), *draw(width=1), method="welch").notes
    assert "not Welch's ANOVA" in note
    assert sample_test(centering(2), *draw((6, 9), 1), method="welch").notes == ()


def test_a_tiny_group_is_doubted_also_with_df2_and_the_advice_holds():
    rng, shape = np.random.default_rng(0), (3, 10, 10)
    for test in analyse, partial(sample_test, centering(3), method="welch"):
        samples = [draw(sizes, 1) for sizes in (shape, (2, 10, 10), (5, 10, 10))]
        three, two, five = (
            " ".join((test(each) if test is analyse else test(*each)).notes) for each in samples
        )
        assert "p < 0.01" in three and "Leave it out" in two and "only" not in five
    # The definition of the test for one factor, on normal data with SD 3, 1 and 1.
    sizes, true, draws = np.array(shape), np.array([9, 1, 1]) / shape, (100_000, 3)
    means = rng.normal(size=draws) * np.sqrt(true)
    variances = true * rng.chisquare(sizes - 1, draws) / (sizes - 1)
    traces, squares = variances.sum(axis=1) * 2 / 3, (np.eye(3) - 1 / 3) ** 2
    df1 = traces**2 / np.einsum("ki,ij,kj->k", variances, squares, variances)
    df2 = variances.sum(axis=1) ** 2 / (variances**2 / (sizes - 1)).sum(axis=1)
    pvalues = stats.f.sf(3 * means.var(axis=1) / traces, df1, df2)
    assert (pvalues < 0.01).mean() < 0.05 < 0.075 < (pvalues < 0.05).mean() < 0.1
