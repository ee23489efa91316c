"""What Hypothesis accepts, what it returns, and how it refuses."""

import copy
import pickle
from decimal import Decimal
from fractions import Fraction

import formulaic.utils.constraints
import mpmath
import numpy as np
import pandas as pd
import patsy
import polars as pl
import pytest
import scipy.sparse
import sympy

import symats
from symats import Hypothesis, InputError
from tests.oracles import assert_agrees, exact

ROWS = [[1, -1, 0], [0, 1, -1]]
NAMES = ["a", "b", "c"]


@pytest.mark.parametrize(
    ("matrix", "arithmetic", "kind"),
    [
        (ROWS, "exact", sympy.ImmutableMatrix),
        (
            [[Fraction(1), "-2/2", Decimal("0.0")], [np.int64(0), True, -1]],
            "exact",
            sympy.ImmutableMatrix,
        ),
        (sympy.Matrix(ROWS), "exact", sympy.ImmutableMatrix),
        (mpmath.matrix(ROWS), "precise", mpmath.matrix),
        ([[mpmath.mpf(1), -1, 0], ROWS[1]], "precise", mpmath.matrix),
        ([[1.0, -1, 0], ROWS[1]], "float", np.ndarray),
        (sympy.Matrix([[1.0, -1, 0], ROWS[1]]), "float", np.ndarray),
        (np.array(ROWS), "float", np.ndarray),
        (list(np.array(ROWS)), "float", np.ndarray),
        (scipy.sparse.csr_matrix(ROWS), "float", np.ndarray),
        (pd.DataFrame(ROWS), "float", np.ndarray),
        (pd.DataFrame(ROWS, dtype="Int64"), "float", np.ndarray),
    ],
)
def test_entries_choose_the_arithmetic(matrix, arithmetic, kind):
    hypothesis = Hypothesis(matrix)
    assert (hypothesis.arithmetic, hypothesis.names) == (arithmetic, None)
    assert isinstance(hypothesis.H, kind)
    assert exact(hypothesis.H) == sympy.Matrix(ROWS)


def test_statistics_take_the_least_exact_arithmetic():
    hypothesis = Hypothesis(ROWS)
    assert hypothesis.ats(["1/3", 0, 0]) == sympy.Rational(1, 9)
    assert isinstance(hypothesis.ats([mpmath.mpf(1), 0, 0]), mpmath.mpf)
    assert type(hypothesis.ats(np.array([1, 0, 0]))) is float
    assert type(hypothesis.ats_s([1, 0, 0], np.eye(3))) is float


def test_batches(arithmetic):
    hypothesis = Hypothesis(ROWS, arithmetic=arithmetic)
    assert_agrees(hypothesis.ats([[1, 0, 0], [0, 1, 0]]), [1, 2], arithmetic)
    assert_agrees(hypothesis.ats([[1, 0, 0]]), [1], arithmetic)
    assert_agrees(hypothesis.ats(sympy.Matrix([0, 1, 0])), 2, arithmetic)
    assert hypothesis.ats(np.zeros((0, 3))).shape == (0,)
    assert_agrees(Hypothesis([[2]], arithmetic=arithmetic).ats([[1], [3]]), [4, 36], arithmetic)


def test_immutable():
    matrix, y = np.array(ROWS, dtype=float), np.ones(2)
    hypothesis = Hypothesis(matrix, y)
    matrix[0, 0] = y[0] = 9
    assert (hypothesis.H[0, 0], hypothesis.y[0]) == (1, 1)
    with pytest.raises(ValueError, match="read-only"):
        hypothesis.H[0, 0] = 9
    with pytest.raises(ValueError, match="WRITEABLE"):
        hypothesis.y.flags.writeable = True
    with pytest.raises(AttributeError, match="immutable"):
        hypothesis.names = NAMES
    precise = Hypothesis(ROWS, digits=20)
    precise.H[0, 0] = 9
    assert precise.H[0, 0] == 1


def test_pickle_and_copy(arithmetic):
    hypothesis = Hypothesis([[1, "1/3"], [3, 1]], [1, 3], names="a, b", arithmetic=arithmetic)
    expected = exact(hypothesis.reduce().H)
    for twin in (pickle.loads(pickle.dumps(hypothesis)), copy.deepcopy(hypothesis)):
        assert (exact(twin.reduce().H), twin.names) == (expected, ("a", "b"))


@pytest.mark.parametrize(
    "frame", [pd.DataFrame(ROWS, columns=NAMES), pl.DataFrame(ROWS, NAMES, orient="row")]
)
def test_frames_name_their_columns(frame):
    assert Hypothesis(frame).names == ("a", "b", "c")
    assert Hypothesis(frame, names=["c", "z", "a", "b"]).H.tolist() == [
        [0, 0, 1, -1],
        [-1, 0, 0, 1],
    ]


def test_named_arguments_are_aligned():
    hypothesis = Hypothesis(ROWS, names=NAMES)
    x = pd.Series({"c": 7.0, "unused": 99.0, "a": 1.0, "b": 3.0})
    covariance = pd.DataFrame(np.diag([4.0, 9.0, 1.0, 2.0]), index=x.index, columns=x.index)
    expected = (2**2 + 4**2) / (1 + 2 + 2 + 4)
    for matrix in (
        covariance,
        covariance.iloc[::-1],
        covariance.reset_index(drop=True),
        pl.DataFrame(covariance.to_dict("list")),
    ):
        assert hypothesis.ats_s(x, matrix) == pytest.approx(expected)
    assert hypothesis.ats(x.to_frame().T).tolist() == [20]
    assert hypothesis.ats(x.to_frame("estimate")) == hypothesis.ats(x.to_dict()) == 20
    assert Hypothesis(ROWS).ats_s(x[NAMES], covariance) == pytest.approx(expected)
    with pytest.raises(InputError, match="x has no entry named b"):
        hypothesis.ats(x.drop("b"))


def test_one_named_argument_in_another_order_warns_about_the_other():
    hypothesis, x = Hypothesis(ROWS, names=NAMES), pd.Series({"c": 7.0, "a": 1.0, "b": 3.0})
    with pytest.warns(UserWarning, match=r"cov has no names.*\(a, b, c\)"):
        assert hypothesis.ats_s(x, np.diag([1, 2, 4])) == pytest.approx(20 / 9)
    with pytest.warns(UserWarning, match="x has no names"):
        covariance = pd.DataFrame(np.diag([4, 1, 2]), columns=x.index)
        assert hypothesis.ats_s([1, 3, 7], covariance) == pytest.approx(20 / 9)


@pytest.mark.filterwarnings("error")
def test_an_unnamed_covariance_that_fits_only_x_follows_x():
    x = {"c": 7.0, "unused": 0.0, "a": 1.0, "b": 3.0}
    assert Hypothesis(ROWS, names=NAMES).ats_s(x, np.diag([4, 9, 1, 2])) == pytest.approx(20 / 9)


def test_linear_constraints_of_model_libraries():
    text = "a - b = 1, b - c = 2"
    for constraints in (
        patsy.DesignInfo(NAMES).linear_constraint(text),
        formulaic.utils.constraints.LinearConstraints.from_spec(text, NAMES),
    ):
        hypothesis = Hypothesis(constraints)
        assert (hypothesis.H.tolist(), hypothesis.y.tolist()) == (ROWS, [1, 2])
        assert hypothesis.names == ("a", "b", "c")


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (([[1, 2], [3]],), {}, "Row 2 of H has 1 entries"),
        (([],), {}, "H is empty"),
        (([pd.DataFrame(ROWS)] * 2,), {}, "list of tables"),
        ((np.zeros((2, 2, 2)),), {}, "3 dimensions"),
        (([[1, float("nan")]],), {}, "Row 1, column 2 of H is NaN"),
        ((np.array([[1, 2], [np.inf, 0]]),), {}, "Row 2, column 1 of H is infinite"),
        (([[sympy.oo]],), {}, "infinite"),
        (([[mpmath.nan]],), {}, "NaN"),
        (([[1, 1j]],), {}, "complex"),
        ((np.array([[1j]]),), {}, "complex"),
        (([[sympy.sqrt(-2)]],), {}, "complex"),
        (([[mpmath.mpc(1, 1)]],), {}, "complex"),
        (([[1, None]],), {}, "missing"),
        ((np.ma.masked_equal(ROWS, 0),), {}, "masked"),
        (([["__import__('os')"]],), {}, "not a number"),
        (("[1 2]",), {}, "symats.parse"),
        ((ROWS, [1, 2, 3]), {}, "y has 3 entries, but H has 2 rows"),
        ((ROWS, 1), {}, "y has 1 entries"),
        ((ROWS, [1, np.nan]), {}, "Entry 2 of y is NaN"),
        ((ROWS,), {"names": ["a", "b"]}, "2 names, but H has 3"),
        ((ROWS,), {"names": ["a", "b", "a"]}, "repeat a"),
        ((ROWS,), {"arithmetic": "double"}, "Unknown arithmetic"),
        ((ROWS,), {"arithmetic": "float", "digits": 30}, "Leave out one"),
        ((ROWS,), {"digits": 0}, "positive whole number"),
        ((ROWS,), {"tol": 1e-8}, "no meaning in exact"),
        ((np.array(ROWS),), {"tol": -1}, "at least 0"),
        (([[sympy.Symbol("t"), 0.5]],), {}, r"Symbols \(t\) need exact"),
    ],
)
def test_bad_hypotheses(arguments, options, message):
    with pytest.raises(InputError, match=message):
        Hypothesis(*arguments, **options)


@pytest.mark.parametrize(
    ("covariance", "message"),
    [
        ([[1, 1, 0], [0, 1, 0], [0, 0, 1]], "not symmetric: row 1, column 2"),
        ([[1, 0], [0, 1]], "cov is 2×2, but H has 3 columns"),
        ([1, 1, 1], "cov is a vector"),
        ([[1, 0, 0], [0, float("nan"), 0], [0, 0, 1]], "Row 2, column 2 of cov is NaN"),
        ([[1, 0, 0], [0, -1, 0], [0, 0, 1]], "negative variance in row 2"),
        ([[1, 2, 0], [2, 1, 0], [0, 0, 9]], "negative variance"),
        ([[0, 1, 0], [1, 9, 0], [0, 0, 9]], "not positive semidefinite"),
        (None, "cov is missing"),
    ],
)
@pytest.mark.parametrize("statistic", ["ats_s", "ats_f", "wts"])
def test_bad_covariances(covariance, message, statistic, arithmetic):
    with pytest.raises(InputError, match=message):
        getattr(Hypothesis(ROWS, arithmetic=arithmetic), statistic)([1, 2, 3], covariance)


@pytest.mark.parametrize("statistic", ["ats_s", "wts"])
def test_negative_variance_is_found_in_a_large_covariance(statistic):
    covariance, row = np.eye(200), np.zeros(200)
    covariance[0, 1] = covariance[1, 0] = 2
    row[:2] = 1, -1
    with pytest.raises(InputError, match="negative variance"):
        getattr(Hypothesis([row, np.eye(200)[5] * 9]), statistic)(np.ones(200), covariance)


def test_a_trace_that_is_only_rounding_is_zero(arithmetic):
    reduced = Hypothesis(symats.centering(7), arithmetic=arithmetic).reduce()
    with pytest.raises(InputError, match="zero trace"):
        Hypothesis(reduced.H).ats_s(range(7), symats.ones(7) / 3)


def test_bad_x():
    with pytest.raises(InputError, match="x has 2 entries, but H has 3 columns"):
        Hypothesis(ROWS).ats([1, 2])
    points = np.zeros((50_000, 3))
    points[-1, 1] = np.nan
    with pytest.raises(InputError, match="Row 50000, column 2 of x is NaN"):
        Hypothesis(ROWS).ats(points)


def test_integer_labels_align_with_each_other_and_name_nothing_else():
    x = pd.Series([10, 20, 40], index=[1, 2, 3])
    assert Hypothesis(pd.DataFrame([[1, -1, 0]], columns=[3, 1, 2])).ats(x) == 900
    with pytest.warns(symats.InputWarning, match="by position"):
        assert Hypothesis([[1, -1, 0]], names=NAMES).ats(x) == 100


def test_common_slips_are_named():
    with pytest.warns(UserWarning, match="index_col=0"):
        Hypothesis(pd.DataFrame({"Unnamed: 0": [0], "a": [1]}))
    with pytest.raises(InputError, match="not a Hypothesis"):
        Hypothesis(Hypothesis(ROWS))
    with pytest.raises(InputError, match="tol must be one number"):
        Hypothesis(ROWS, digits=9, tol=[0.1, 0.2])


@pytest.mark.parametrize("kind", [dict, pd.Series])
def test_a_list_of_named_rows_lines_up_by_name(kind):
    h = Hypothesis([[1, -1, 0]], names="a, b, c")
    rows = [kind({"c": 5, "a": 1, "b": 2}), kind({"b": 7, "c": 0, "a": 4})]
    assert list(h.ats(rows)) == [1, 9]
    assert list(h.ats(rows[:1] * 2)) == [1, 1]
    assert Hypothesis(rows).names == ("c", "a", "b")
    for other in ([1, 2, 3], kind({"a": 1, "b": 2, "d": 3})):
        with pytest.raises(InputError, match="same names"):
            h.ats([rows[0], other])


@pytest.mark.parametrize("index", [None, ["a", "b"]])
def test_a_list_of_series_of_integers_is_exact(index):
    assert Hypothesis([pd.Series([1, -1], index), pd.Series([2, 3], index)]).arithmetic == "exact"


def test_a_list_of_series_in_single_precision_is_recognised():
    rows = [pd.Series(row, dtype="f4") for row in ([0.1, 0.3], [0.3, 0.9])]
    assert Hypothesis(rows).rank == 1
