import json
import math
import pickle
import subprocess
import sys
from functools import reduce
from pathlib import Path

import mpmath
import numpy as np
import pandas as pd
import pytest
from scipy import linalg, stats

from symats.analysis.anova.factorial import anova
from symats.analysis.methods.tails import log_f_tail
from symats.errors import InputError

DATA = Path(__file__).parents[1] / "data"
TRIAL = {"response": "score", "subject": "id", "between": "dose", "within": "week"}
X = np.array([[1, 2, 4], [2, 4, 3], [3, 3, 8]], dtype=float)


def wide(values, groups=None, **options):
    data = {f"t{place}": column for place, column in enumerate(np.transpose(values))}
    if groups is None:
        return anova(data, response=list(data), **options)
    return anova({**data, "g": groups}, response=list(data), between="g", **options)


@pytest.mark.parametrize("case", json.loads((DATA / "trial.json").read_text()))
def test_trial_agrees_with_r(case):
    design = {key: case[key] for key in ("response", "subject", "between", "within", "ranks")}
    result = anova(DATA / case["file"], **design, resampling="parametric", n_resamples=10**5, rng=1)
    assert list(result) == list(case["effects"])
    for name, figures in case["effects"].items():
        for field, value in figures.items():
            if field == "parametric_pvalue":
                error = math.sqrt(value * (1 - value) / case["n_resamples"])
                assert abs(result[name].resampling_pvalue - value) < 3 * error
            else:
                tolerance = 1e-6 if field == "df2" else 1e-9
                assert getattr(result[name], field) == pytest.approx(value, rel=tolerance)


def test_two_groups_give_welchs_test():
    first, second = [1.0, 2.5, 3.1, 7.0], [4.0, 6.5, 8.0, 8.2, 9.0, 15.0]
    effect = anova({"y": first + second, "g": list("aaaabbbbbb")}, response="y", between="g")["g"]
    welch = stats.ttest_ind(first, second, equal_var=False)
    assert (effect.ats_s, effect.df1, effect.df2, effect.pvalue) == pytest.approx(
        (welch.statistic**2, 1, welch.df, welch.pvalue), rel=1e-12
    )


def test_four_factors_agree_with_the_definition():
    generator, sizes = np.random.default_rng(0), [4, 9, 5, 7, 8, 6]
    samples = [generator.normal(size=(size, 6)) @ generator.normal(size=(6, 6)) for size in sizes]
    rows = [
        (f"{group}-{subject}", *divmod(group, 3), *divmod(place, 2), value)
        for group, sample in enumerate(samples)
        for (subject, place), value in np.ndenumerate(sample)
    ]
    data = pd.DataFrame(rows, columns=["id", "a", "b", "c", "d", "y"])
    result = anova(data, response="y", subject="id", between=["a", "b"], within=["c", "d"])
    x = np.concatenate([sample.mean(axis=0) for sample in samples])
    cov = linalg.block_diag(*(np.cov(sample.T) / len(sample) for sample in samples))
    s = np.array([sample.mean(axis=1).var(ddof=1) / len(sample) for sample in samples])
    welch = s.sum() ** 2 / (s**2 / (np.array(sizes) - 1)).sum()
    assert len(result) == 15
    for name, effect in result.items():
        levels = zip("abcd", (2, 3, 3, 2), strict=True)
        H = reduce(
            np.kron, [np.eye(k) - 1 / k if f in name else np.ones((k, k)) / k for f, k in levels]
        )
        M = H @ cov @ H.T
        ats_s, df1 = np.sum((H @ x) ** 2) / M.trace(), M.trace() ** 2 / (M @ M).trace()
        wts, rank = H @ x @ np.linalg.pinv(M, 1e-10) @ H @ x, np.linalg.matrix_rank(H)
        is_between = not set(name) & set("cd")
        pvalue = stats.f.sf(ats_s, df1, welch) if is_between else stats.chi2.sf(ats_s * df1, df1)
        assert (effect.ats_s, effect.df1, effect.pvalue) == pytest.approx(
            (ats_s, df1, pvalue), rel=1e-9
        )
        assert effect.df2 == pytest.approx(welch if is_between else math.inf, rel=1e-9)
        assert (effect.wts, effect.wts_df, effect.wts_pvalue) == pytest.approx(
            (wts, rank, stats.chi2.sf(wts, rank)), rel=1e-9
        )
        np.testing.assert_allclose(np.array(effect.hypothesis.H, dtype=float), H, atol=1e-15)


@pytest.mark.parametrize("values", [X, X * 1e-8, X + 1e9, X * 1e200, X * 1e-200, -X - 1e12])
def test_scale_and_offset_change_nothing(values):
    effect = wide(values)["time"]
    assert (effect.ats_s, effect.df1) == pytest.approx((3, 1), rel=1e-12)
    assert (effect.wts_df, effect.wts_valid) == (1, False)


def test_rounding_of_an_offset_is_not_taken_for_rank():
    assert wide(X / 10 + 1e9)["time"].wts_df == 1


def test_a_singular_covariance_marks_the_wts():
    result = wide([[1, 2, 3, 4], [2, 2, 5, 7]], resampling="permutation")
    effect = result["time"]
    assert (effect.ats_s, effect.df1) == pytest.approx((8.2, 1), rel=1e-12)
    # The contrasts of the two subjects differ by d = (−½, −3/2, ½, 3/2), so M = ddᵀ/4,
    # and their mean z has d·z = 6.5.
    assert effect.wts == pytest.approx(4 * (6.5 / 5) ** 2, rel=1e-12)
    assert (effect.wts_valid, effect.wts_pvalue, effect.resampling_pvalue) == (False, None, None)
    assert "The WTS is not valid where" in str(result) and str(effect).count("not valid") == 2


def test_an_effect_without_variance_is_left_out_and_named():
    shares = np.random.default_rng(0).dirichlet([1, 2, 3], size=8)
    result = wide(shares, list("aaaabbbb"))
    assert list(result) == ["time", "g:time"]
    assert "effect g cannot be tested" in result.notes[0]
    with pytest.raises(InputError, match="effect g cannot be tested"):
        result["g"]


@pytest.mark.parametrize(
    "values", [np.zeros((3, 2)), np.full((3, 2), 0.1), [[0.1, 0.3], [0.7, 0.9]]]
)
def test_no_variance_at_all_is_an_error(values):
    with pytest.raises(InputError, match=r"effect time cannot be tested.*trace"):
        wide(values)


@pytest.mark.parametrize("size", [1000, 30_000])
def test_rounding_in_long_sums_is_not_taken_for_variance(size):
    choices = np.eye(3)[np.random.default_rng(0).integers(3, size=size)]
    assert list(wide(choices, np.arange(size) % 2)) == ["time", "g:time"]
    with pytest.raises(InputError, match="effect time cannot be tested"):
        wide(choices[:, :1] / 10 + [0, 0.1, 0.3])


def test_the_result_is_a_mapping_of_effects():
    result = anova(DATA / "trial.csv", **TRIAL)
    assert result["week:dose"] is result["dose:week"]
    assert "age" not in result
    assert (result.response, result.between, result.within) == ("score", ("dose",), ("week",))
    assert pickle.loads(pickle.dumps(result)) == result
    with pytest.raises(KeyError, match="Choose from dose, week, dose:week"):
        result["age"]
    hypothesis = result["dose:week"].hypothesis
    assert (hypothesis.arithmetic, hypothesis.rank) == ("exact", 6)
    assert hypothesis.names[3:5] == ("control_w4", "high_w1")


def test_parameter_names_stay_distinct():
    data = {"a": ["x", "x_y"] * 4, "b": ["y_z", "y_z", "z", "z"] * 2, "y": np.arange(8.0) ** 2}
    assert len(set(anova(data, response="y", between=["a", "b"])["a"].hypothesis.names)) == 4


def test_cells_have_students_intervals():
    cells = anova(DATA / "trial.csv", **TRIAL).cells
    groups = pd.read_csv(DATA / "trial.csv").groupby(["dose", "week"])["score"]
    for cell, (levels, scores) in zip(cells, groups, strict=True):
        interval = stats.ttest_1samp(scores, 0).confidence_interval()
        assert (cell.levels, cell.n) == (levels, len(scores))
        assert (cell.mean, cell.lower, cell.upper) == pytest.approx(
            (scores.mean(), *interval), rel=1e-9
        )


@pytest.mark.parametrize(
    ("value", "df1", "df2"),
    [(3, 1.7, 20), (1e30, 1, 30.5), (900, 2.5, 4000), (40, 150.5, 900), (1e9, 1.2, 200)],
)
def test_log_f_tail_agrees_with_mpmath(value, df1, df2):
    with mpmath.workdps(40):
        x = mpmath.mpf(df2) / (df2 + mpmath.mpf(df1) * value)
        expected = mpmath.log(mpmath.betainc(df2 / 2, df1 / 2, 0, x, regularized=True))
    assert log_f_tail(value, df1, df2) == pytest.approx(float(expected), rel=1e-11)


def test_log_pvalue_outlives_the_pvalue():
    effect = wide([[0, 1000], [0, 1001], [0, 999]])["time"]
    assert effect.pvalue == 0
    assert effect.log_pvalue == pytest.approx(math.log(2) + stats.norm.logsf(math.sqrt(3e6)))


def test_an_analysis_imports_no_heavy_library():
    program = (
        "import sys; from symats import anova; "
        f"anova(sys.argv[1], **{TRIAL}, ranks=True, resampling='wild'); "
        "print(*{'sympy', 'scipy.stats', 'pandas'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", program, str(DATA / "trial.csv")]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip() == ""
