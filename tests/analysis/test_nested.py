"""Nested factors, and contrasts within levels, against matrices that are written out."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import block_diag

from symats import InputError, anova
from tests.analysis.definitions import analyse, average, centre, draw, moments, statistics

NESTED = {"site": "season"}


def table(samples, **labels):
    sizes = list(map(len, samples))
    values = pd.DataFrame(np.concatenate(samples)).add_prefix("t")
    frame = values.assign(**{name: np.repeat(list(each), sizes) for name, each in labels.items()})
    return frame.sample(frac=1, random_state=0)


def assert_tests(effect, matrix, samples):
    expected = statistics(matrix, samples)
    for key in "ats_s", "df1", "wts":
        assert getattr(effect, key) == pytest.approx(expected[key], rel=1e-10)


def assert_rows(found, rows, samples):
    means, covariance = moments(samples)
    assert [row.estimate for row in found] == pytest.approx(rows @ means)
    assert [row.se for row in found] == pytest.approx(np.sqrt(np.diag(rows @ covariance @ rows.T)))


@pytest.mark.parametrize("between", [(), "season", ["site", "season"]])
@pytest.mark.parametrize("sites", ["123123", "456123", "123234"])
def test_labels_may_repeat_or_not(sites, between):
    samples = draw((4, 5, 6, 7, 5, 4), 1)
    data = table(samples, season="aaabbb", site=sites)
    result = anova(data, response="t0", between=between, nested=NESTED)
    assert list(result) == ["season", "season:site"]
    assert list(result.group_sizes) == list(zip("aaabbb", sites, strict=True))
    assert_tests(result["season"], np.kron(centre(2), average(3)), samples)
    assert_tests(result["season:site"], np.kron(np.eye(2), centre(3)), samples)


def test_unequal_numbers_of_levels_with_repeated_measures():
    samples = draw((4, 5, 6, 7, 5, 4), 2)
    data = table(samples, season="aaabbc", site="123451")
    own = {"steps": ("season", "successive"), "change": ("time", [[1, -1]])}
    result = anova(data, response=["t0", "t1"], nested=NESTED, hypotheses=own)
    seasons = block_diag(*map(average, (3, 2, 1)))
    sites = block_diag(*map(centre, (3, 2, 1)))
    for name, between, within in (
        ("season", centre(3) @ seasons, average(2)),
        ("steps", np.diff(seasons, axis=0), average(2)),
        ("time", average(3) @ seasons, centre(2)),
        ("change", average(3) @ seasons, centre(2)),
        ("season:site", sites, average(2)),
        ("season:time", centre(3) @ seasons, centre(2)),
        ("season:site:time", sites, centre(2)),
    ):
        assert_tests(result[name], np.kron(between, within), samples)
    assert result["steps"].same_as == "season" and result["season:site"].hypothesis.rank == 3
    found = result.contrasts("site", "successive")
    assert [row.name for row in found][1:] == ["3 - 2 | season = a", "5 - 4 | season = b"]
    assert_rows(found, np.kron(np.diff(np.eye(6), axis=0)[[0, 1, 3]], average(2)), samples)
    steps = np.kron(np.diff(seasons, axis=0), average(2))
    assert_rows(result.contrasts("season", "successive"), steps, samples)


def test_a_chain_beside_a_crossed_factor():
    samples = draw((3,) * 16, 1)
    labels = {"x": "u" * 8 + "v" * 8, "a": "aaaabbbb" * 2, "b": "1122" * 4, "c": "12345678" * 2}
    nested = {"c": "b", "b": "a"}
    result = anova(table(samples, **labels), response="t0", between="x", nested=nested)
    assert list(result) == ["x", "a", "x:a", "a:b", "x:a:b", "a:b:c", "x:a:b:c"]
    inner = np.kron(np.eye(2), np.kron(centre(2), average(2)))
    assert_tests(result["x:a:b"], np.kron(centre(2), inner), samples)
    assert_tests(result["a:b:c"], np.kron(average(2), np.kron(np.eye(4), centre(2))), samples)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"nested": {"season": "site"}}, "'season' has only one level within .* swap"),
        ({"nested": {"site": "site"}}, "'site' cannot be nested within itself"),
        ({"nested": {"site": "place"}}, "no column 'place'"),
        ({"nested": "site"}, "must map"),
        ({"nested": NESTED, "within": "site"}, "'site' is within subjects"),
        ({"nested": NESTED, "hypotheses": "site: pairwise"}, "levels of 'site' are nested"),
        ({"nested": NESTED}, "season = b, site = 4 has only one subject"),
        ({"between": ["season", "site"]}, "looks nested .* nested="),
    ],
)
def test_faults_name_the_column_or_the_cell(options, message):
    samples = draw((3, 3, 3, 1 if "one subject" in message else 3), 1)
    with pytest.raises(InputError, match=message):
        anova(table(samples, season="aabb", site="1234"), response="t0", **options)


def test_contrasts_within_levels_and_differences_of_differences():
    samples = draw(width=2)
    result, control, change = analyse(samples), np.array([[-1, 1, 0], [-1, 0, 1]]), [[-1, 1]]
    simple = result.contrasts("dose", "control", by="week")
    assert simple[2].name == "high - control | week = w2" and simple.by == "week"
    assert_rows(simple, np.kron(control, np.eye(2))[[0, 2, 1, 3]], samples)
    stated = result.contrasts("week", "w2 - w1 = 1", by="dose")
    assert_rows(stated, np.kron(np.eye(3), change), samples)
    assert [row.null for row in stated] == [1, 1, 1]
    double = result.contrasts("week:dose", "control")
    assert double[1].name == "(w2 - w1):(low - control)"
    assert_rows(double, np.kron(control, change), samples)
    for factor, rows, by, message in (
        ("dose", "control", "dose", "both compared and held fixed"),
        ("dose", "control", "day", "no factor 'day'"),
        ("dose:week", control, None, "take a family"),
        (None, np.eye(6), "dose", "need a factor"),
    ):
        with pytest.raises(InputError, match=message):
            result.contrasts(factor, rows, by=by)


def test_on_the_command_line(run, tmp_path):
    data = table(draw((4, 5, 6, 7), 2), season="aabb", site="1234")
    data.to_csv(tmp_path / "d.csv", index=False)
    result = anova(data, response=["t0", "t1"], nested=NESTED, ranks="pseudo")
    command = "anova", tmp_path / "d.csv", "--response=t0,t1", "--nested=site=season", "--json"
    for options, expected in (
        (["time", "--by", "season"], result.contrasts("time", by="season")),
        (["season:time"], result.contrasts("season:time")),
        (["season:time: control"], result.contrasts("season:time", "control")),
    ):
        record = json.loads(run(*command, "--pseudo-ranks", "--contrasts", *options).out)
        assert (record["ranks"], record["nested"]) == ("pseudo", NESTED)
        found = [row["se"] for row in record["contrasts"][0]["rows"]]
        assert found == pytest.approx([row.se for row in expected])
