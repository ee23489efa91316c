"""Inputs on which plain floats lose their digits, each with the value that is right."""

import math
import pickle
import warnings
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy
from scipy.special import chdtrc

import symats
from symats import (
    AccuracyWarning,
    Hypothesis,
    InputError,
    LimitError,
    RankWarning,
    WeightedChiSquare,
    ats_test,
    centering,
    identity,
    power,
)

PAIRS = np.array([[1, -1, 0], [0, 1, -1], [1, 0, -1]])
MULTINOMIAL = [[0.188, -0.062, -0.125], [-0.062, 0.188, -0.125], [-0.125, -0.125, 0.25]]


def six_digits(value):
    return pytest.approx(value, rel=1e-6, abs=0)


def typed(matrix):
    return [[Fraction(str(entry)) for entry in row] for row in np.array(matrix).tolist()]


def multinomial(weights, places):
    shares = np.array(weights) / sum(weights)
    return (np.diag(shares) - np.outer(shares, shares)).round(places)


def test_single_precision_keeps_eigenvalues_far_above_its_rounding():
    cov = (0.1 * np.eye(500) + 0.9).astype("f4")
    found = Hypothesis(centering(500)).wts(np.arange(500) % 2 * 1.0, cov)
    assert found == six_digits(125 / (1 - float(np.float32(0.9))))


def test_the_wts_of_exact_rows_does_not_feel_their_condition():
    powers = [[year**power for power in range(6)] for year in range(2020, 2026)]
    result = ats_test(powers, np.ones(6), np.eye(6), method="wald")
    assert (result.statistic, result.df, result.pvalue) == six_digits((6, 6, chdtrc(6, 6)))


@pytest.mark.parametrize("reduce", [False, True])
def test_an_offset_costs_no_digits(reduce):
    hypothesis = Hypothesis(PAIRS).reduce() if reduce else Hypothesis(PAIRS)
    result = ats_test(hypothesis, [1.7e15] * 3, np.eye(3) / 100, method="wald")
    assert (result.statistic, result.ats, result.pvalue) == (0, 0, 1)
    x = 1e9 + np.array([0, 1, 3]) / 2**20
    assert hypothesis.wts(x, np.eye(3) / 2**40) == six_digits(14 / 3)
    assert hypothesis.ats_s(x, np.eye(3) / 2**40) == six_digits(14 / 6)


def test_integers_are_subtracted_before_they_are_rounded():
    assert Hypothesis([[1, -1]]).ats(np.array([1700000000000000001, 1700000000000000100])) == 9801
    rows = [np.array([2**60 + 1, 2**60]), np.array([0.5, 0.0])]
    assert Hypothesis([[1, -1]]).ats(rows).tolist() == [1, 0.25]
    theta = [10**17] * 12 + [10**17 + 5]
    assert power(centering(13), theta, identity(13)) == pytest.approx(0.918734, abs=5e-7)


@pytest.mark.parametrize("offset", [2.0**45, 2**62])
def test_a_batch_too_large_for_fractions_loses_its_common_offset(offset):
    steps = np.random.default_rng(0).integers(-9, 10, (20_000, 60))
    hypothesis, expected = Hypothesis(centering(60)), 60 * steps.var(axis=1)
    np.testing.assert_allclose(hypothesis.ats(steps + offset), expected, rtol=1e-9)
    np.testing.assert_allclose(hypothesis.wts(steps + offset, np.eye(60)), expected, rtol=1e-9)


def test_a_trace_that_cancels_is_redone():
    cov = np.diag([2.0, 4, 6]) + 2.0**51
    plain = ats_test(centering(3), [1.0, 2, 7], cov - 2.0**51)
    result = ats_test(centering(3), [1.0, 2, 7], cov)
    with pytest.warns(RankWarning, match="The WTS"):
        assert result.wts > 0
    assert (result.ats_s, result.df, result.pvalue) == six_digits((31 / 12, plain.df, plain.pvalue))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Hypothesis(PAIRS).ats(1e12 + np.arange(3)), "smaller than its terms"),
        (lambda: Hypothesis(PAIRS).wts(1e12 + np.arange(3), np.eye(3)), "smaller than its terms"),
        (lambda: power(PAIRS, 1e12 + np.arange(3), np.eye(3)), "smaller than its terms"),
        (lambda: Hypothesis(PAIRS).ats_s([1, 2, 4], np.eye(3) + 1e12), "variance of Hx"),
        (lambda: ats_test(PAIRS[:2], 1e12 + np.arange(3), np.eye(3)), "smaller than its terms"),
        (lambda: Hypothesis([[1, 1], [1, 1 + 1e-10]]).wts([1, 2], np.eye(2)), "ill-conditioned"),
    ],
)
def test_what_is_too_large_to_redo_warns_with_cause_and_cure(call, cause, monkeypatch):
    monkeypatch.setattr("symats.arithmetic.rationals.MAX_WORK", -1)
    with pytest.warns(AccuracyWarning, match=f"correct digits.*{cause}.*use digits"):
        call()


@pytest.mark.parametrize("places", [2, 3, 7, 11])
def test_an_array_of_rounded_fractions_warns_as_its_text_does(places):
    with pytest.warns(RankWarning, match="rounded fractions .* 1/3.* give rank 2"):
        ats_test((np.eye(3) - 1 / 3).round(places), [10.0] * 3, np.eye(3), method="wald")


@pytest.mark.parametrize("form", [typed, np.array, np.float32])
@pytest.mark.parametrize("cov", [MULTINOMIAL, multinomial([1, 2, 4], 3), multinomial([1, 1, 2], 2)])
def test_a_covariance_that_is_singular_within_its_rounding(cov, form):
    with pytest.warns(RankWarning, match="singular within that rounding.*cov_tol"):
        ats_test(identity(3), [1, -2, 1], form(cov), method="wald")
    assert ats_test(identity(3), [1, -2, 1], form(cov), method="wald", cov_tol=0.1).df == 2


def test_cov_tol_drops_eigenvalues_of_the_correlation_matrix(run):
    deviations, x = np.sqrt(np.diag(MULTINOMIAL)), np.array([0.1, 0.2, -0.3])
    values, vectors = np.linalg.eigh(MULTINOMIAL / deviations / deviations[:, None])
    factor = vectors[:, 1:] * np.sqrt(values[1:]) * deviations[:, None]
    cov, hypothesis = factor @ factor.T, Hypothesis(identity(3))
    assert hypothesis.wts(x, MULTINOMIAL, 0.01) == six_digits(x @ np.linalg.pinv(cov, 1e-9) @ x)
    assert hypothesis.wts(x, MULTINOMIAL, 0) == six_digits(x @ np.linalg.solve(MULTINOMIAL, x))
    assert power(hypothesis, x, MULTINOMIAL, cov_tol=0.01) == six_digits(power(hypothesis, x, cov))
    with pytest.raises(InputError, match="cov_tol"):
        hypothesis.wts(x, cov, -1)
    text = "; ".join(" ".join(map(str, row)) for row in MULTINOMIAL)
    options = "1 0 0; 0 1 0; 0 0 1", "--estimate", "1 2 -3", "--cov", text, "--method", "wald"
    assert "--cov-tol" in run("test", *options).err
    settled = run("test", *options, "--cov-tol", "0.01", "--json")
    assert (settled.err, '"df": 2' in settled.out) == ("", True)


@pytest.mark.parametrize("form", [typed, np.array, np.float32])
def test_a_covariance_that_is_semidefinite_within_its_rounding(form):
    found = Hypothesis([[1, -1, 0]]).ats_s([1.0, 0, 0], form(multinomial([1, 2, 4], 3)))
    assert found == six_digits(1 / 0.408)
    with pytest.raises(InputError, match="not positive semidefinite"):
        Hypothesis([[1, 0]]).ats_s([1, 0], form([[0.125, 0.135], [0.135, 0.125]]))


@pytest.mark.parametrize("off_diagonal", [0.5, 0.75, 0.9, 0.95, 0.99])
def test_a_plain_correlation_is_not_taken_for_rounding(off_diagonal):
    size = 2 if off_diagonal == 0.99 else 40
    cov = np.where(np.eye(size), 1, off_diagonal)
    assert ats_test(identity(size), np.ones(size), cov, method="wald").df == size


def test_an_exact_covariance_keeps_eigenvalues_that_floats_lose():
    hilbert = sympy.Matrix(14, 14, lambda row, column: sympy.Rational(1, row + column + 1))
    assert Hypothesis(identity(14)).wts(np.ones(14), hilbert) == six_digits(14**2)


@pytest.mark.parametrize("size", [128, 129, 600])
def test_an_indefinite_covariance_is_refused_at_any_size(size):
    cov, hypothesis = np.eye(size), Hypothesis(np.eye(size)[-1:])
    assert hypothesis.ats_s(np.ones(size), cov) == 1
    cov[:3, :3] = [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]]  # the same array, changed
    for call in (Hypothesis.ats_s, ats_test, power):
        with pytest.raises(InputError, match="not positive semidefinite"):
            call(hypothesis, np.ones(size), cov)


def test_a_list_of_masked_rows_is_refused():
    rows = [np.ma.array([1.0, 2], mask=[False, True]), np.ma.array([1.0, 2])]
    for call in (Hypothesis([[1, -1]]).ats, WeightedChiSquare([1, 2]).sf, Hypothesis):
        with pytest.raises(InputError, match="masked"):
            call(rows)


def test_the_ends_of_the_range():
    for x in ([1e-200], [[1e200], [1e-200]]):
        with pytest.raises(LimitError, match="range of floats"):
            Hypothesis(np.array([[1e-200]])).ats(x)
    hypothesis, arguments = (
        Hypothesis(np.array([[1.0, 0]])),
        ([1e-100, 1.0], np.diag([1e-200, 1e200])),
    )
    assert hypothesis.ats_s(*arguments) == hypothesis.ats_f(*arguments) == six_digits(1)
    assert power(hypothesis, *arguments) == six_digits(power([[1]], [1], [[1]]))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert ats_test(hypothesis, *arguments).pvalue == six_digits(math.erfc(0.5**0.5))


def test_a_single_float_is_the_decimal_that_it_shows():
    assert Hypothesis(np.float32([[0.1]]), arithmetic="exact").H[0] == sympy.Rational(1, 10)
    assert abs(Hypothesis(np.float32([[0.1]]), digits=30).H[0] * 10 - 1) < 1e-15


def test_irrational_terms_cancel_exactly():
    root = sympy.sqrt(2)
    assert Hypothesis([[root, 1 - root, -1]]).ats([1e9] * 3) == 0


@pytest.mark.parametrize("text", ["a = b", "a - b + 0*c = 0"])
def test_a_missing_entry_that_the_hypothesis_does_not_use(text):
    x = pd.Series({"a": 3.0, "c": np.nan, "b": 1.0})
    cov = pd.DataFrame(np.diag([1.0, np.nan, 3]), x.index, x.index)
    cov["c"] = cov.loc["c"] = np.nan
    hypothesis = symats.parse(text)
    assert ats_test(hypothesis, x, cov).ats_s == 1
    assert hypothesis.ats({"a": 3, "b": 1, "c": None}) == sympy.Integer(4)
    with pytest.raises(InputError, match=r"\(c\) is NaN"):
        symats.parse("a = c").ats(x)
    with pytest.raises(InputError, match=r"cov \(c\) is NaN"):
        symats.parse("a = c").ats_s(x.fillna(0), cov)


def test_many_rows_on_the_hypothesis_give_zero_without_a_warning():
    points = np.random.default_rng(0).integers(0, 3, (600_000, 3)) / 10
    found = Hypothesis(np.array([[1.0, -1, 0]])).ats(points)
    np.testing.assert_allclose(found, (points[:, 0] - points[:, 1]) ** 2, rtol=1e-12)


def test_a_constant_variable_among_many_gives_no_warning():
    rng = np.random.default_rng(0)
    cov, x = np.cov(rng.standard_normal((200, 600))), 100 + rng.standard_normal(200)
    cov[0] = cov[:, 0] = 0
    found = Hypothesis(np.eye(200)).wts(x, cov)
    assert found == six_digits(x[1:] @ np.linalg.solve(cov[1:, 1:], x[1:]))


@pytest.mark.parametrize("rows", [PAIRS, np.tile(PAIRS, (4, 1))])
def test_one_row_with_an_offset_is_found_in_a_long_batch(rows):
    points = np.random.default_rng(0).standard_normal((50_000, 3))
    points[40_000] = 2.0**52 + np.array([0, 1, 3])
    found = Hypothesis(rows / 3).reduce().ats(points)
    assert found[40_000] == six_digits(14 / 27 * len(rows))
    points[30_000, 1] = np.nan
    with pytest.raises(InputError, match="Row 30001, column 2 of x is NaN"):
        Hypothesis(rows).ats(points)


@pytest.mark.parametrize(
    "x",
    [
        pd.Series([2**60, 2**60 + 99], dtype=object),
        pd.DataFrame({0: [2**60], 1: [2**60 + 99]}, dtype="Int64"),
        pd.DataFrame({0: [2.0**60], 1: [2**60 + 99]}),
        pd.DataFrame({0: np.array([2**60], "u8"), 1: [2**60 + 99]}),
    ],
)
def test_a_frame_keeps_its_large_integers(x):
    assert np.ravel(Hypothesis([[1, -1]]).ats(x)).tolist() == [9801.0]


def test_a_polars_frame_keeps_its_large_integers():
    frame = pytest.importorskip("polars").DataFrame({"a": [2.0**60], "b": [2**60 + 99]})
    assert Hypothesis([[1, -1]]).ats(frame).tolist() == [9801.0]


@pytest.mark.parametrize("common", [1e15, 10**17])
def test_variance_that_floats_cannot_see_is_found_or_doubted(common):
    def wts(size):
        return Hypothesis(np.eye(size)).wts(np.arange(size) % 2, np.eye(size, dtype=int) + common)

    with pytest.warns(RankWarning, match="rank 20"):
        assert wts(20) == pytest.approx(5)
    with pytest.warns(RankWarning, match="close to singular"):
        wts(80)


def test_whole_numbers_that_are_singular_raise_no_doubt():
    factor = np.random.default_rng(0).integers(-9, 10, (80, 7))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        found = Hypothesis(np.eye(80)).wts(factor[:, 0], factor @ factor.T)
    assert found == pytest.approx(1)


def test_precise_matrices_pickle_with_their_digits():
    matrix = Hypothesis([["1/3", 0, 2], [0, 1, "1/7"]], digits=40).H
    assert pickle.loads(pickle.dumps(matrix)) == matrix


def test_an_array_is_neither_a_divisor_nor_a_flag():
    with pytest.raises(InputError, match="one number"):
        identity(2) / np.array([1, 2])
    with pytest.raises(InputError, match="True or False"):
        Hypothesis(PAIRS).reduce(strict=np.array([1, 2]))


def test_many_redundant_rows_with_unlike_units_do_not_warn():
    deviations = np.logspace(-3, 3, 300)
    x, weights = np.cos(np.arange(300)) * deviations, deviations**-2
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        found = Hypothesis(np.eye(300) - 1 / 300).wts(x, np.diag(deviations**2))
    assert found == pytest.approx(weights @ (x - weights @ x / weights.sum()) ** 2, rel=1e-7)


def test_integers_in_y_that_floats_round_are_a_close_call():
    with pytest.warns(AccuracyWarning):
        _ = Hypothesis(np.array([[1], [1]]), np.array([10**17, 10**17 + 1])).consistent


def test_one_typed_correlation_for_all_is_rounded_one_way():
    def wts(size, correlation):
        cov = np.where(np.eye(size), 1, correlation)
        return Hypothesis(identity(size)).wts(np.resize([1.0, -1], size), cov)

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert wts(40, 0.98) == pytest.approx(40 / 0.02)
    with pytest.warns(RankWarning, match="within that rounding"):
        wts(4, -0.333)


def test_a_trace_that_floats_lose_is_redone_or_refused_but_never_called_zero(monkeypatch):
    hypothesis = Hypothesis(np.diff(np.eye(250), axis=0))
    arguments = np.arange(250) % 2 * 1.0, np.eye(250) + 1e13
    assert hypothesis.ats_s(*arguments) == 0.5
    monkeypatch.setattr("symats.arithmetic.rationals.MAX_WORK", -1)
    with pytest.raises(LimitError, match="lost in rounding"):
        hypothesis.ats_s(*arguments)


@pytest.mark.parametrize("options", [{"digits": 50}, {"arithmetic": "float"}])
@pytest.mark.parametrize(
    "tiny", ["exp(-500)", "sqrt(2)*10^-80", "exp(-1000)^5*pi", "1-cos(10^-400)"]
)
def test_irrational_entries_whose_rank_rounding_lowers_warn(tiny, options):
    hypothesis = symats.parse(f"[1 1; 1 1+{tiny}]", **options)
    with pytest.warns(RankWarning, match="as they are written"):
        symats.compare(hypothesis, [[1, 1]])
    with pytest.warns(RankWarning, match="as they are written"):
        ats_test(hypothesis, [3, -2], identity(2), method="wald")
    assert symats.parse("[sqrt(2) pi; 2 sqrt(2)*pi]", **options).rank == 1


@pytest.mark.parametrize("entry", [sympy.erf(40), sympy.tanh(1000), sympy.zeta(3000)], ids="etz")
def test_a_function_that_levels_off_is_not_taken_for_its_limit(entry):
    """H is regular, so its WTS is ‖x‖². With 1 for the entry it would be 4.5."""
    try:
        assert Hypothesis([[1, 1], [1, entry]]).wts(np.array([1.0, 2]), np.eye(2)) == 5
    except LimitError as error:
        assert "Simplify" in str(error) or "digits" in str(error)


def test_an_irrational_term_that_is_left_after_cancelling_is_found():
    hypothesis = Hypothesis([[1 + sympy.exp(-300), -1]])
    assert hypothesis.ats([1.0, 1.0]) == six_digits(math.exp(-600))


def test_the_covariance_of_a_real_regression_raises_no_doubt():
    api = pytest.importorskip("statsmodels.formula.api")
    data = pytest.importorskip("statsmodels.datasets").macrodata.load_pandas().data
    fit = api.ols("realcons ~ realdpi + year + unemp + tbilrate", data).fit()
    x, cov = fit.params, fit.cov_params()
    exact = (sympy.Matrix(each.to_numpy()).applyfunc(sympy.Rational) for each in (x, cov))
    point, matrix = exact
    expected = float(point.dot(matrix.solve(point)))
    assert (
        ats_test(identity(5), x, cov).wts
        == Hypothesis(identity(5)).wts(x, cov)
        == six_digits(expected)
    )


def test_an_ill_conditioned_wts_of_200_columns_is_right_in_silence():
    rng = np.random.default_rng(0)
    left, right = (np.linalg.qr(rng.standard_normal((200, 200)))[0] for _ in range(2))
    x, variances = rng.standard_normal(200), rng.uniform(1, 2, 200)
    found = Hypothesis(left * np.logspace(0, -9, 200) @ right).wts(x, np.diag(variances))
    assert found == six_digits(x**2 @ (1 / variances))  # that of any regular H


def test_a_tall_closed_form_is_never_written_out(monkeypatch):
    monkeypatch.setattr("symats.matrices.pairwise.Pairwise.apply", None)
    x, cov = np.sin(np.arange(600)), np.diag(1 + np.arange(600) % 3.0)
    expected = 600 * x.var() / (cov.trace() * 599 / 600)
    assert Hypothesis(symats.contrasts("pairwise", 600)).ats_s(x, cov) == six_digits(expected)


@pytest.mark.parametrize("y", [None, [1, 2, 3]])
def test_nothing_is_eliminated_exactly_for_a_result_in_floats(y, monkeypatch):
    monkeypatch.setattr("symats.arithmetic.exact.kernel.ExactArithmetic.decompose", None)
    hypothesis, x = Hypothesis(PAIRS.tolist(), y), np.array([1.0, 2, 4])
    z = PAIRS @ x - (y or 0)
    assert ats_test(hypothesis, x, np.eye(3), method="wald").wts == six_digits(z @ z / 3)
    assert ats_test(hypothesis, x, np.eye(3)).pvalue == six_digits(chdtrc(2, z @ z / 3))
