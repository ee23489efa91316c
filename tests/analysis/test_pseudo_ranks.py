"""Pseudo-ranks, against the cells' distribution functions written out."""

import numpy as np
import pytest
from scipy import special, stats

from symats import InputError, anova
from tests.analysis.definitions import analyse, average, centre, draw, statistics


def share_below(cell, values):
    seen = cell[~np.isnan(cell)]
    return (np.sign(values[..., None] - seen).mean(axis=-1) + 1) / 2


def reference(samples, values):
    return np.mean([share_below(cell, values) for each in samples for cell in each.T], axis=0)


@pytest.mark.parametrize("has_gaps", [False, True])
def test_the_tests_are_those_of_means_of_the_unweighted_distribution(has_gaps):
    samples = [each.round() for each in draw((5, 14, 8), 3)]
    if has_gaps:
        samples[1][:3, 0] = samples[0][1, 2] = np.nan
    scores = [reference(samples, each) for each in samples]
    result = analyse(samples, ranks="pseudo", missing="available")
    for name, dose in ("week", average(3)), ("dose:week", centre(3)):
        expected, effect = statistics(np.kron(dose, centre(3)), scores), result[name]
        for key in "ats_s", "df1", "wts":
            assert getattr(effect, key) == pytest.approx(expected[key], rel=1e-10)
    means = np.concatenate([np.nanmean(each, axis=0) for each in scores])
    assert [cell.mean for cell in result.cells] == pytest.approx(means, rel=1e-12)
    assert str(result).startswith("Pseudo-ranks of")


def test_standard_errors_allow_for_the_estimated_reference():
    samples, covariance = [each.round() for each in draw((5, 14, 8), 2)], np.zeros((6, 6))
    cells = [cell for each in samples for cell in each.T]
    for group, sample in enumerate(samples):
        parts = np.array([-share_below(cell, sample).sum(axis=1) / 6 for cell in cells])
        parts[2 * group : 2 * group + 2] += reference(samples, sample).T
        covariance += np.cov(parts) / len(sample)
    result = analyse(samples, ranks="pseudo")
    row = np.array([-1, -1, 1, 1, 0, 0]) / 2
    assert result.contrasts("dose")[0].se == pytest.approx(np.sqrt(row @ covariance @ row))
    for cell, variance in zip(result.cells, np.diag(covariance), strict=True):
        share, error = (cell.mean - 1 / 12) * 6 / 5, np.sqrt(variance) * 6 / 5
        margin = stats.t.isf(0.025, cell.n - 1) * error / (share * (1 - share))
        upper = 1 / 12 + 5 / 6 * special.expit(special.logit(share) + margin)
        assert cell.upper == pytest.approx(upper)


def test_balanced_designs_do_not_change():
    samples = draw((7, 7))
    assert analyse(samples, ranks="pseudo").cells == analyse(samples, ranks=True).cells


def test_group_sizes_alone_make_no_interaction():
    a, b = np.repeat([[0, 0, 1, 1], [0, 1, 0, 1]], (20, 40, 40, 100), axis=1)
    data = {"a": a, "b": b, "y": np.random.default_rng(0).normal(10 - a - b, 0.4)}
    mid, pseudo = (anova(data, response="y", between=["a", "b"], ranks=k) for k in (True, "pseudo"))
    assert mid["a:b"].pvalue < 0.01 < pseudo["a:b"].pvalue
    with pytest.raises(InputError, match="pseudo"):
        anova(data, response="y", between="a", ranks="mid")
