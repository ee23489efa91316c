import json

import numpy as np
import pytest
from scipy import stats

from symats import InputError
from symats.analysis.methods.max_t import MaxT
from tests.analysis.definitions import analyse, average, draw, moments

SAMPLES = draw()
PAIRS = np.array([[-1, 1, 0], [-1, 0, 1], [0, -1, 1]])
TRIAL = "anova tests/data/trial.csv --response score --subject id --between dose --within week"


@pytest.mark.parametrize(("levels", "df"), [(3, 2.5), (5, 30)])
def test_all_pairs_follow_the_studentized_range_within_the_stated_error(levels, df):
    unit = np.eye(levels)
    rows = np.array([unit[j] - unit[i] for j in range(levels) for i in range(j)])
    law = MaxT.of(rows @ rows.T / 2, df)
    for value in (0.5, 2, 3, 6):
        tail = law.tail(value)
        assert abs(tail.value - stats.studentized_range.sf(value * 2**0.5, levels, df)) < tail.error
        assert tail.error < 0.005 * tail.value
    quantile = law.quantile(0.95)
    bounds = (quantile.value + np.array([-1, 1]) * quantile.error) * 2**0.5
    below, above = stats.studentized_range.cdf(bounds, levels, df)
    assert below < 0.95 < above and quantile.error < 1e-3


def test_independent_rows_follow_sidak_also_where_directions_cannot_tell():
    law = MaxT.of(np.eye(12), 1e9)
    for value in (1, 3, 5, 9, 20):
        tail, exact = law.tail(value), -np.expm1(12 * np.log1p(-2 * stats.norm.sf(value)))
        assert abs(tail.value - exact) <= tail.error


def test_two_groups_give_welchs_interval():
    first, second = draw((5, 8), 1)
    result = analyse([first, second]).contrasts("dose", level=0.9)
    welch = stats.ttest_ind(second[:, 0], first[:, 0], equal_var=False)
    row = result["high - control"]
    found = (row.statistic, row.pvalue, result.df, row.lower, row.upper)
    expected = (welch.statistic, welch.pvalue, welch.df, *welch.confidence_interval(0.9))
    assert found == pytest.approx(expected, rel=1e-9)


def test_two_times_give_the_paired_test_against_the_right_side():
    (sample,) = draw((7,), 2)
    (row,) = analyse([sample]).contrasts("week", "w2 - w1 = 1")
    paired = stats.ttest_1samp(sample[:, 1] - sample[:, 0], 1)
    found = (row.pvalue, row.lower, row.upper)
    assert found == pytest.approx((paired.pvalue, *paired.confidence_interval()), rel=1e-9)
    assert (row.name, row.null) == ("w2 - w1", 1)


def test_a_regular_correlation_matrix_agrees_with_scipy():
    result = analyse(SAMPLES).contrasts("week", "control")
    rows = np.kron(average(3), np.c_[-np.ones(3), np.eye(3)])
    means, spread = moments(SAMPLES)
    errors = np.sqrt(np.diag(middle := rows @ spread @ rows.T))
    assert [row.estimate for row in result] == pytest.approx(rows @ means, rel=1e-10)
    assert [row.se for row in result] == pytest.approx(errors, rel=1e-10)
    law = stats.multivariate_t(shape=middle / np.outer(errors, errors), df=result.df, seed=0)
    for bound, inside in [
        (result.quantile, 0.95),
        (abs(result[2].statistic), 1 - result[2].pvalue),
    ]:
        found = law.cdf(np.full(3, bound), lower_limit=np.full(3, -bound), maxpts=50_000)
        assert found == pytest.approx(inside, abs=2e-4)


def test_results_repeat_and_ignore_an_offset():
    samples = [np.rint(10 * sample) for sample in SAMPLES]
    result = analyse(samples).contrasts("dose")
    assert result == analyse(samples).contrasts("dose", "pairwise")
    moved = analyse([sample + 1e13 for sample in samples]).contrasts("dose", PAIRS)
    assert [row.name for row in moved] == [row.name for row in result]
    assert [row.lower for row in moved] == pytest.approx([row.lower for row in result], rel=1e-6)


def test_ranks_of_two_groups_give_the_brunner_munzel_test():
    first, second = (np.rint(sample) for sample in draw((9, 12), 1))
    (row,) = analyse([first, second], ranks=True).contrasts("dose")
    expected = stats.brunnermunzel(first[:, 0], second[:, 0])
    assert (row.statistic, row.pvalue) == pytest.approx(tuple(expected), rel=1e-9)


def test_errors_of_relative_effects_agree_with_the_jackknife():
    samples = draw((60, 80), 2)
    samples[0][::7, 1] = np.nan

    def contrast(samples):
        cells = [column[~np.isnan(column)] for sample in samples for column in sample.T]
        return stats.percentileofscore(np.concatenate(cells), cells[1], "mean").mean() / 100 - (
            stats.percentileofscore(np.concatenate(cells), cells[2], "mean").mean() / 100
        )

    variance = 0
    for place, sample in enumerate(samples):
        rests = (np.delete(sample, k, axis=0) for k in range(len(sample)))
        values = [contrast([*samples[:place], rest, *samples[place + 1 :]]) for rest in rests]
        variance += (len(sample) - 1) * np.var(values)
    result = analyse(samples, ranks=True, missing="available")
    (row,) = result.contrasts(None, "control_w2 = high_w1")
    assert row.estimate == pytest.approx(contrast(samples), rel=1e-10)
    assert row.se == pytest.approx(variance**0.5, rel=0.02)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("wek",), {}, "no factor 'wek'"),
        (("dose", "tukey"), {}, "families are pairwise"),
        (("dose", [[1, -1, 0], [0, 0, 0]]), {}, "Row 2"),
        (("dose",), {"level": 95}, "between 0 and 1"),
        ((None,), {}, "Name the factor"),
    ],
)
def test_refusals(arguments, options, message):
    with pytest.raises(InputError, match=message):
        analyse(SAMPLES).contrasts(*arguments, **options)


def test_a_contrast_without_variance_is_named():
    samples = [np.c_[sample, sample[:, 0] + 0.1] for sample in draw(width=2)]
    with pytest.raises(InputError, match="w3 - w1 has no positive"):
        analyse(samples).contrasts("week")


def test_the_command_takes_a_factor_a_family_and_equations(run):
    given = ["dose", "week: successive", "dose: control = (low + high)/2"]
    options = [word for each in given for word in ("--contrasts", each)]
    outcome = run(*TRIAL.split(), *options, "--level", "0.9", "--json")
    found = json.loads(outcome.out)["contrasts"]
    assert [len(each["rows"]) for each in found] == [3, 3, 1]
    assert found[2]["quantile"] == pytest.approx(stats.t.ppf(0.95, found[2]["df"]))
