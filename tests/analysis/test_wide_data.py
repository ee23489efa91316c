import numpy as np
import pytest

from symats.analysis.anova.factorial import anova
from symats.analysis.data.layouts import read_layout
from symats.cli.data_options import within_factors
from symats.errors import InputError, InputWarning

VALUES = np.random.default_rng(0).normal(size=(8, 2, 3)) + np.arange(3)
GROUPS = list("aaabbbbb")
CELLS = [(a, b) for a in range(2) for b in range(3)]
ID, A, B = np.indices(VALUES.shape).reshape(3, -1)
LONG = {"id": ID, "g": np.array(GROUPS)[ID], "A": A, "B": B, "y": VALUES.ravel()}


def wide(name, cells=CELLS):
    return {name(a, b): VALUES[:, a, b] for a, b in cells}


def named(a, b):
    return f"A{a}_B{b}"


@pytest.mark.parametrize(
    ("columns", "within"),
    [
        (wide(named), ["A", "B"]),
        (wide(named), ["B", "A"]),
        (wide(named, CELLS[::-1][1::2] + CELLS[::-1][::2]), ["A", "B"]),
        (wide(lambda a, b: f"A{a}B{b}"), ["A", "B"]),
        (wide(lambda a, b: f"score.{'lr'[a]}.{b}"), ["A", "B"]),
        (wide(lambda a, b: f"{'lr'[a]}_{b}.5"), ["A", "B"]),
        (wide(lambda a, b: f"v{3 * a + b}"), {"A": ["l", "r"], "B": ["x", "y", "z"]}),
        (wide(lambda a, b: f"{'xyz'[b]} {'lr'[a]}"), {"B": list("xyz"), "A": ["l", "r"]}),
        (wide(named), {"B": [0, 1, 2], "A": [0, 1]}),
    ],
)
def test_wide_data_give_the_tests_of_long_data(columns, within):
    expected = anova(LONG, response="y", subject="id", between="g", within=["A", "B"])
    span = f"{next(iter(columns))}:{list(columns)[-1]}"
    result = anova({"g": GROUPS, **columns}, response=span, between="g", within=within)
    assert len(result) == 7
    for name, effect in expected.items():
        assert result[name].ats_s == pytest.approx(effect.ats_s, rel=1e-10)
    assert "The columns were read as" in result.notes[0]


def test_listed_levels_against_the_names_warn():
    columns = wide(named)
    with pytest.warns(InputWarning, match="names suggest another"):
        anova(columns, response=list(columns), within={"u": list("xyz"), "v": list("lr")})


@pytest.mark.parametrize(
    ("names", "levels"),
    [
        (["Post", "Pre"], ["pre", "post"]),
        (["pressure_Post", "pressure_Pre"], ["pre", "post"]),
        (["scoreR", "scoreL"], ["l", "r"]),
        (["scorepost", "scorepre"], ["pre", "post"]),
        (["t10", "t01"], [1, 10]),
    ],
)
def test_listed_levels_are_found_however_the_names_spell_them(names, levels):
    data = dict(zip(names, ([11, 12, 16], [1, 3, 2]), strict=True))
    cells = anova(data, response=names, within={"time": levels}).cells
    assert [cell.mean for cell in cells] == pytest.approx([2, 13])


def test_one_factor_whose_levels_contradict_the_order_warns():
    columns = wide(lambda a, b: f"{'rl'[a]}_{b}")
    with pytest.warns(InputWarning, match="names suggest another"):
        anova(columns, response=list(columns), within={"u": list("lr"), "v": list("xyz")})


def test_a_name_with_a_colon_is_no_range():
    data = {"a": [1, 2, 4], "b": [0, 5, 1], "a:b": [3, 1, 9], "c": [2, 2, 0]}
    assert anova(data, response=["a:b", "c"]).response == ("a:b", "c")
    assert anova(data, response=["b:c", "a"]).response == ("b", "a:b", "c", "a")


@pytest.mark.parametrize(
    ("response", "within", "message"),
    [
        ("A1_B2:A0_B0", "t", "Write A0_B0:A1_B2"),
        ("A0_B0:A9", "t", "nor a column 'A9'"),
        ("A0_B0:A1_B1", ["A", "B"], "No response column stands for A = A1, B = B2"),
        ("A0_B0:A1_B2", ["A", "B", "C"], "do not differ in 3 parts"),
        ("A0_B0:A1_B2", {"u": list("xy"), "v": list("lr")}, "need 4 response columns.*are 6"),
        ("A0_B0:A1_B2", {"A": [0, 1]}, "'A0_B0' and 'A0_B1' both stand for 0"),
        ("A0_B0:A1_B2", {"u": list("xx"), "v": list("lrm")}, "two distinct levels"),
        ("A0_B0", {"u": list("xy")}, "only for wide data"),
    ],
)
def test_bad_wide_data_name_the_cause(response, within, message):
    with pytest.raises(InputError, match=message):
        anova(wide(named), response=response, within=within)


def test_levels_on_the_command_line():
    assert within_factors(["a,b", "c=d"], ["c=d"]) == ["a", "b", "c=d"]
    assert within_factors(["a=x,y", "b = 1, 2"], []) == {"a": ["x", "y"], "b": ["1", "2"]}
    with pytest.raises(InputError, match="option of its own"):
        within_factors(["a=x,y,b=1,2"], [])


@pytest.mark.parametrize("within", ["B", {"B": [0, 1, 2]}])
def test_outcomes_change_fastest_in_long_and_wide_data(within):
    columns = wide(lambda a, b: f"{['mass', 'size'][a]}_{b}")
    long = {"id": ID[A == 0], "B": B[A == 0], "mass": VALUES[:, 0].ravel()}
    long["size"] = VALUES[:, 1].ravel()
    for layout in (
        read_layout(columns, list(columns), None, (), within, multivariate=True),
        read_layout(long, ["mass", "size"], "id", (), "B", multivariate=True),
    ):
        assert layout.outcomes == ("mass", "size")
        assert (layout.samples[0] == VALUES.transpose(0, 2, 1).reshape(8, 6)).all()


def test_missing_values_can_be_kept():
    data = {"a": [1, 2, None, None], "b": [3, None, 5, None]}
    layout = read_layout(data, ["a", "b"], None, (), "t", keep_missing=True)
    np.testing.assert_array_equal(layout.samples[0], [[1, 3], [2, np.nan], [np.nan, 5]])
    assert layout.dropped == ("the subject in row 4",)
    with pytest.raises(InputError, match="cell t = b has only one value"):
        read_layout(data | {"b": [None, None, 5, None]}, "a:b", None, (), "t", keep_missing=True)


@pytest.mark.parametrize(
    ("more", "roles", "message"),
    [
        ({"site": ID // 3 + (ID > 6)}, {"between": ["g", "site"]}, "'site' looks nested in 'g'"),
        ({"B": B + 3 * A}, {"between": "g"}, "'B' looks nested in 'A'"),
        ({"B": B + 3 * (ID > 2)}, {"between": "g"}, "'B' looks nested in 'g'"),
        ({"arm": ID > 2}, {"between": ["g", "arm"]}, "divide the rows in the same way"),
    ],
)
def test_nested_factors_are_recognised(more, roles, message):
    with pytest.raises(InputError, match=message):
        anova(LONG | more, response="y", subject="id", within=["A", "B"], **roles)
