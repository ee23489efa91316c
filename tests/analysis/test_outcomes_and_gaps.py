import re
from itertools import product

import numpy as np
import pytest
from scipy import stats

from symats import InputError
from tests.analysis.definitions import analyse, average, centre, draw, moments, statistics

OUTCOMES = ["tear", "gloss", "haze"]
DRAWS = 20_000


def multivariate(samples, **options):
    return analyse(samples, OUTCOMES[: samples[0].shape[1]], multivariate=True, **options)


def with_gaps(samples, seed=0):
    generator = np.random.default_rng(seed)
    gaps = [generator.random(sample.shape) < 0.2 for sample in samples]
    for gap in gaps:
        gap[:2] = gap[:, 0] = False
    return [np.where(gap, np.nan, sample) for gap, sample in zip(gaps, samples, strict=True)]


def share_of_all_signs(name, matrix, samples):
    centred = [sample - np.nanmean(sample, axis=0) for sample in samples]
    observed, reached = statistics(matrix, samples)[name], []
    for rest in product([1, -1], repeat=sum(map(len, samples)) - 1):
        signs = np.split(np.array([1, *rest])[:, None], [len(samples[0])])
        drawn = [sign * sample for sign, sample in zip(signs, centred, strict=True)]
        reached.append(statistics(matrix, drawn)[name] >= observed)
    return np.mean(reached)


def test_mats_and_wts_follow_their_definitions_in_any_units_and_formulation():
    samples = draw(width=3)
    expected = statistics(np.kron(centre(3), np.eye(3)), samples)
    for units in ([1, 1, 1], [1e-9, 1, 1e9]):
        scaled = [(sample + 5) * units for sample in samples]
        result = multivariate(scaled, hypotheses={"own": "dose: successive"})
        assert list(result) == ["dose", "own"] and result["own"].same_as == "dose"
        for effect in result.values():
            found = (effect.mats, effect.wts, effect.wts_df)
            assert found == pytest.approx((expected["mats"], expected["wts"], 6), rel=1e-9)


def test_the_limit_law_of_the_mats_agrees_with_normal_draws():
    samples, matrix = draw(width=3), np.kron([[1, -1, 0], [0, 1, -1]], np.eye(3))
    effect, spread = multivariate(samples)["dose"], moments(samples)[1]
    z = np.random.default_rng(0).multivariate_normal(np.zeros(9), spread, 100_000) @ matrix.T
    draws = (z @ np.linalg.inv(matrix * np.diag(spread) @ matrix.T) * z).sum(axis=1)
    assert effect.mats_pvalue == pytest.approx((draws >= effect.mats).mean(), abs=0.006)


def test_the_wild_bootstrap_of_outcomes_agrees_with_all_signs():
    samples, matrix = draw((4, 5), 2, seed=3), np.kron([[1, -1]], np.eye(2))
    effect = multivariate(samples, resampling="wild", n_resamples=DRAWS, rng=0)["dose"]
    expected = [share_of_all_signs(name, matrix, samples) for name in ("mats", "wts")]
    found = [effect.resampling_pvalue, effect.wts_resampling_pvalue]
    assert found == pytest.approx(expected, abs=0.012)


def test_the_parametric_bootstrap_of_the_mats_agrees_with_whole_samples():
    samples, generator = draw((4, 5), 2, seed=3), np.random.default_rng(1)
    effect = multivariate(samples, resampling="parametric", n_resamples=DRAWS, rng=0)["dose"]
    first, second = (
        generator.multivariate_normal([0, 0], np.cov(sample.T), (DRAWS, len(sample)))
        for sample in samples
    )
    draws = np.square(stats.ttest_ind(first, second, axis=1, equal_var=False).statistic).sum(axis=1)
    assert effect.resampling_pvalue == pytest.approx((draws >= effect.mats).mean(), abs=0.015)


def test_the_mats_needs_no_regular_covariance():
    samples = [np.c_[sample, sample.sum(axis=1)] for sample in draw(width=2)]
    effect = multivariate(samples, resampling="wild", n_resamples=99)["dose"]
    assert effect.mats == pytest.approx(statistics(np.kron(centre(3), np.eye(3)), samples)["mats"])
    assert effect.wts_resampling_pvalue is None and effect.resampling_pvalue is not None


def test_contrasts_hold_for_each_outcome():
    first, second = draw((5, 8), 2)
    result = multivariate([first, second]).contrasts("dose")
    assert [row.name for row in result] == ["high - control (tear)", "high - control (gloss)"]
    expected = stats.ttest_ind(second, first, equal_var=False)
    assert [row.statistic for row in result] == pytest.approx(expected.statistic)
    assert result.df == pytest.approx(min(expected.df))


def test_outcomes_without_variance_are_named():
    samples = draw(width=2)
    for sample in samples[:2]:
        sample[:, 1] = 0.1
    with pytest.raises(InputError, match="none at dose = control, outcome = gloss"):
        multivariate(samples)
    samples[2][:, 1] = 0.3
    with pytest.raises(InputError, match="outcome 'gloss' is constant"):
        multivariate(samples)


@pytest.mark.parametrize("ranks", [False, True])
def test_available_values_follow_the_definition(ranks):
    samples = with_gaps(draw((9, 12, 10)))
    result = analyse(samples, missing="available", ranks=ranks)
    pooled = np.concatenate(samples)
    assert result.n_missing == np.isnan(pooled).sum() > 0
    if ranks:
        samples = np.split(stats.rankdata(pooled, nan_policy="omit").reshape(-1, 4), [9, 21])
    parts = [(centre(3), average(4)), (average(3), centre(4)), (centre(3), centre(4))]
    for effect, factors in zip(result.values(), parts, strict=True):
        expected = statistics(np.kron(*factors), samples)
        for name in ("ats_s", "df1", "wts"):
            assert getattr(effect, name) == pytest.approx(expected[name], rel=1e-9)
    if not ranks:
        row = np.kron(average(3), [[-1, 1, 0, 0]])[0]
        assert result.contrasts("week")[0].se ** 2 == pytest.approx(row @ moments(samples)[1] @ row)


def test_outcomes_with_gaps_follow_the_definition():
    samples = with_gaps(draw((9, 12, 10), 3))
    effect = multivariate(samples, missing="available")["dose"]
    expected = statistics(np.kron(centre(3), np.eye(3)), samples)
    assert (effect.mats, effect.wts) == pytest.approx((expected["mats"], expected["wts"]))


def test_complete_data_are_analysed_as_ever():
    options = {"resampling": "parametric", "n_resamples": 99, "rng": 0}
    assert dict(analyse(draw(), missing="available", **options)) == dict(analyse(draw(), **options))


def test_an_indefinite_covariance_leaves_the_ats_and_no_wts():
    matrix, found = np.kron(average(1), centre(4)), 0
    for seed in range(30):
        samples = with_gaps(draw((5,), seed=seed), seed)
        if np.linalg.eigvalsh(matrix @ moments(samples)[1] @ matrix)[0] < -1e-6:
            effect, found = analyse(samples, missing="available")["week"], found + 1
            assert effect.ats_s == pytest.approx(statistics(matrix, samples)["ats_s"])
            assert not effect.wts_valid and effect.wts_pvalue is None
    assert found


def test_the_wild_bootstrap_with_gaps_agrees_with_all_signs():
    samples = draw((4, 5), 3, seed=2)
    samples[0][0, 1] = samples[1][2, 0] = samples[1][3, 2] = np.nan
    result = analyse(samples, missing="available", resampling="wild", n_resamples=DRAWS, rng=0)
    expected = share_of_all_signs("ats_s", np.kron(centre(2), centre(3)), samples)
    assert result["dose:week"].resampling_pvalue == pytest.approx(expected, abs=0.012)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"missing": "impute"}, "Unknown missing"),
        ({"missing": "available", "resampling": "parametric"}, 'Use resampling="wild"'),
        ({"missing": "available", "resampling": "permutation"}, 'Use resampling="wild"'),
        ({"missing": "available", "resampling": "wild", "multivariate": True}, "no resampling"),
        ({"multivariate": True, "resampling": "permutation"}, "mix the values"),
        ({"multivariate": True, "ranks": True}, "one outcome at a time"),
    ],
)
def test_what_is_not_valid_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        analyse(with_gaps(draw()), **options)


@pytest.mark.parametrize("n", [10, 20, 30, 50, 60, 200])
def test_the_mark_on_the_wts_follows_hotellings_exact_level(n):
    size = stats.f.sf(stats.chi2.isf(0.05, 5) * (n - 5) / (5 * (n - 1)), 5, n - 5)
    result = analyse(draw((n,), 6))
    (row,) = (line.split() for line in str(result).splitlines() if line.startswith("week"))
    assert ("†" in row, "-" in row) == (size > 0.075, size > 0.15)
    assert ("† The WTS rejects too often" in str(result)) == (size > 0.075)
    assert result.notes == () and result["week"].wts_pvalue > 0


def test_the_caution_on_the_mats_gives_about_its_simulated_level():
    samples = [(each - each.mean(axis=0)) / each.std(axis=0) for each in draw((5, 5), 3)]
    (note,) = (note for note in multivariate(samples).notes if "of the MATS" in note)
    draws = np.square(np.random.default_rng(0).standard_t(8, (50_000, 3))).sum(axis=1)
    stated = int(re.search(r"roughly (\d+)%", note)[1]) / 100
    assert stated == pytest.approx((draws > stats.chi2.isf(0.05, 3)).mean(), abs=0.02)
    assert not multivariate(draw((80, 80), 3)).notes


def test_the_ats_is_no_cure_where_it_is_the_wts():
    (note,) = analyse(draw((5,), 2)).notes
    assert (
        "of the ATS for week" in note
        and "bootstrap" in note
        and f"{2 * stats.t.sf(1.96, 4):.0%}" in note
    )


@pytest.mark.parametrize(("size", "is_noted"), [(6, True), (30, False)])
def test_few_observed_values_are_noted(size, is_noted):
    samples = draw((size, 30))
    samples[0][0, 0] = np.nan
    notes = analyse(samples, missing="available").notes
    assert any("of the ATS for week, dose:week" in note for note in notes) == is_noted
    assert any("wild bootstrap" in note for note in notes) == is_noted
