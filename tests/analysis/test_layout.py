import math
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

from symats.analysis.anova.factorial import anova
from symats.errors import InputError, LimitError

PATH = Path(__file__).parents[1] / "data" / "trial.csv"
TRIAL = {"response": "score", "subject": "id", "between": "dose", "within": "week"}
LONG = {"response": "y", "subject": "id", "within": "time"}
X = [[1, 2, 4], [2, 4, 3], [3, 3, 8]]


def long(values=X, times=("a", "b", "c")):
    rows = [
        (f"s{subject}", time, value)
        for subject, row in enumerate(values, 1)
        for time, value in zip(times, row, strict=False)
    ]
    return dict(zip(("id", "time", "y"), map(list, zip(*rows, strict=True)), strict=True))


def figures(result):
    return [
        (e.ats_s, e.df1, e.df2, e.wts, e.resampling_pvalue) for e in result.values()
    ], result.cells


def levels(result):
    return [cell.levels[0] for cell in result.cells]


@pytest.mark.parametrize("resampling", ["parametric", "wild", "permutation"])
def test_every_form_and_row_order_gives_the_same(resampling, tmp_path):
    options = {"resampling": resampling, "n_resamples": 200, "rng": 5}
    frame = pd.read_csv(PATH).sample(frac=1, random_state=0)
    frame.to_csv(tmp_path / "german.csv", sep=";", decimal=",", encoding="utf-16", index=False)
    frame.to_excel(tmp_path / "book.xlsx", index=False)
    expected = figures(anova(PATH, **TRIAL, **options))
    forms = [
        frame,
        frame.convert_dtypes(),
        frame.astype(str),
        frame.to_dict("list"),
        pl.DataFrame(frame.to_dict("list")),
        tmp_path / "german.csv",
        str(tmp_path / "book.xlsx"),
    ]
    for data in forms:
        assert figures(anova(data, **TRIAL, **options)) == expected
    wide = frame.pivot(index=["id", "dose"], columns="week", values="score").reset_index()[::-1]
    result = anova(wide, response=["w1", "w2", "w3", "w4"], between="dose", **options)
    assert figures(result) == expected
    assert list(result) == ["dose", "time", "dose:time"]


@pytest.mark.parametrize(
    ("times", "ordered"),
    [
        ((10, 2, 1), ["1", "2", "10"]),
        (("10", "2", "1"), ["1", "2", "10"]),
        ((0.5, -1.0, 0.25), ["-1", "0.25", "0.5"]),
        (("w10", "W3", "w2"), ["w2", "W3", "w10"]),
    ],
)
def test_levels_sort_naturally(times, ordered):
    result = anova(long(times=times), **LONG)
    assert levels(result) == ordered
    assert (result["time"].ats_s, result["time"].df1) == pytest.approx((3, 1), rel=1e-12)


def test_a_declared_order_is_kept_and_unused_categories_are_not():
    data, order = long(), ["c", "unused", "a", "b"]
    frames = [
        pd.DataFrame(data).astype({"time": pd.CategoricalDtype(order)}),
        pl.DataFrame(data).cast({"time": pl.Enum(order)}),
    ]
    for frame in frames:
        assert levels(anova(frame, **LONG)) == ["c", "a", "b"]
    sorted_as_text = pd.DataFrame(long(times=("w1", "w2", "w10"))).astype({"time": "category"})
    assert levels(anova(sorted_as_text, **LONG)) == ["w1", "w2", "w10"]


@pytest.mark.parametrize(
    "fourth", [[5, 6], [5, 6, None], [5, 6, math.nan], [5, 6, pd.NA], [5, 6, "NA"]]
)
def test_an_incomplete_subject_is_refused_or_dropped(fourth):
    data = long([*X, fourth])
    with pytest.raises(InputError, match=r"subject s4 at time = c.*drop_incomplete=True"):
        anova(data, **LONG)
    result = anova(data, **LONG, drop_incomplete=True)
    assert result["time"].ats_s == pytest.approx(3, rel=1e-12)
    assert result.notes[0] == "Dropped 1 of 4 subjects as incomplete: subject s4."


def test_ranks_are_taken_after_dropping():
    dropped = anova(long([*X, [2.5, 3.5]]), **LONG, ranks=True, drop_incomplete=True)
    assert figures(dropped) == figures(anova(long(), **LONG, ranks=True))


def test_labels_reused_in_each_group_are_distinct_subjects():
    frame = pd.read_csv(PATH)
    frame["id"] = frame.groupby("dose")["id"].transform(lambda ids: pd.factorize(ids)[0])
    result = anova(frame, **TRIAL)
    assert figures(result) == figures(anova(PATH, **TRIAL))
    assert "distinct subjects" in result.notes[0]


def test_levels_that_look_alike_are_noted():
    result = anova({"y": [1, 2, 4, 7], "g": ["A", "A", "a", "a"]}, response="y", between="g")
    assert result.notes[0] == (
        "'A' and 'a' were taken as two levels of 'g', though they differ only by case."
    )


def test_a_file_is_cited_by_line(tmp_path):
    path = tmp_path / "data.csv"
    path.write_text("g,y\na,1\na,2\nNA,3\nb,4\n")
    with pytest.raises(InputError, match="'g' has a missing value in line 4"):
        anova(path, response="y", between="g")


GROUPS = {"response": "y", "between": "g"}
Y = [1.0, 2.0, 4.0, 7.0]


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (long(times="abb"), LONG, "subject s1 for time = b: row 2 and row 3"),
        ({"y": Y, "g": list("aaab")}, GROUPS, "group g = b has only one subject"),
        (long(X[:1]), LONG, "sample has only one subject"),
        ({"y": [*Y[:3], None], "g": list("aabb")}, GROUPS, "missing for the subject in row 4"),
        (
            {"y": [*Y[:3], None], "g": list("aabb")},
            {**GROUPS, "drop_incomplete": True},
            "g = b has only one complete subject",
        ),
        (
            {"y": [*Y, 1, 2], "g": list("aabbbb"), "h": list("xxxxyy")},
            {"response": "y", "between": ["g", "h"]},
            "group g = a, h = y has no subject",
        ),
        ({"y": Y, "g": list("aaaa")}, GROUPS, "'g' has only the level 'a'"),
        ({"y": Y, "G": list("aabb")}, GROUPS, "no column 'g'. The data have y, G"),
        ({"y": Y, "g": ["a", "a", math.nan, "b"]}, GROUPS, "'g' has a missing value in row 3"),
        (pd.DataFrame({"y": Y, "g": pd.to_datetime(["2020-01-01", None] * 2)}), GROUPS, "missing"),
        ({"y": [1, math.inf, 2, 3], "g": list("aabb")}, GROUPS, "inf in row 2"),
        ({"y": [1, "high", 2, 3], "g": list("aabb")}, GROUPS, "'high' in row 2"),
        ({"y": [1, 1j, 2, 3], "g": list("aabb")}, GROUPS, "1j in row 2"),
        ({"y": Y, "g": list("aab")}, GROUPS, "'y' has 4, 'g' has 3"),
        ({"y": Y, "g": "aabb"}, GROUPS, "'g' must be a list"),
        ({"y": [], "g": []}, GROUPS, "no rows"),
        (pd.DataFrame([[1, 2, 3]], columns=list("ygg")), GROUPS, "Two columns are called 'g'"),
        (np.ones((3, 2)), GROUPS, "got ndarray"),
        (PATH, {**TRIAL, "within": ()}, "more than one row of subject s01.*within"),
        (PATH, {**TRIAL, "subject": None}, "'week' needs subject"),
        (PATH, {**TRIAL, "within": "dose"}, "'dose' is named twice"),
        (PATH, {"response": "score"}, "no factor"),
        (PATH, {**TRIAL, "ranks": "no"}, "True or False"),
        (PATH, {**TRIAL, "between": {"dose"}}, "no order"),
        (PATH, {"response": ["id", "score"], "within": ["c", "d"]}, "long form"),
        (long(), {**LONG, "decimal": ","}, "only to a file"),
    ],
)
def test_bad_input_names_its_cause(data, options, message):
    with pytest.raises(InputError, match=message):
        anova(data, **options)


def test_a_design_past_the_limits_is_refused():
    data = {name: range(200) for name in "yabcdefghi"}
    with pytest.raises(LimitError, match="10,000 cells"):
        anova(data, response="y", between=list("abcdefgh"))
    with pytest.raises(LimitError, match="8 factors"):
        anova(data, response="y", between=list("abcdefghi"))


def test_rows_that_count_as_subjects_are_noted():
    values = np.random.default_rng(0).normal(size=(2, 100))  # enough for the asymptotic tests
    stacked = {"y": values.ravel(), "time": np.repeat([1, 2], 100)}
    assert anova(stacked, response="y", between="time").notes == ()
    assert anova({**stacked, "ID": np.arange(200)}, response="y", between="time").notes == ()
    stacked["id"] = np.tile(np.arange(100), 2)
    (note,) = anova(stacked, response="y", between="time").notes
    assert "Each of the 200 rows counts as one subject" in note and "'id'" in note
    assert anova(stacked, response="y", within="time", subject="id").notes == ()
    wide = {"a": values[0], "b": values[1]}
    assert anova(wide, response=["a", "b"], within="t").notes == ()
    (note,) = anova(wide, response=["a", "b"]).notes
    assert "multivariate=True" in note


@pytest.mark.parametrize(("index", "drop"), [(["id", "week"], True), ("id", True), ("id", False)])
def test_levels_of_an_index_count_as_columns(index, drop):
    frame = pd.read_csv(PATH).set_index(index, drop=drop)
    assert figures(anova(frame, **TRIAL)) == figures(anova(PATH, **TRIAL))


def test_merged_cells_are_named_as_a_cause(tmp_path):
    pd.DataFrame(long()).set_index(["id", "time"]).to_excel(tmp_path / "merged.xlsx")
    with pytest.raises(InputError, match=r"'id' has a missing value in line 3.*unmerge"):
        anova(tmp_path / "merged.xlsx", **LONG)


@pytest.mark.parametrize("drop", [False, True])
def test_swapped_factors_are_not_cured_by_dropping(drop):
    with pytest.raises(InputError, match="which factors are within subjects") as caught:
        anova(PATH, **TRIAL | {"between": "week", "within": "dose"}, drop_incomplete=drop)
    assert "drop" not in str(caught.value)
