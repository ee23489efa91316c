import math
from itertools import permutations
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import integrate, linalg, stats

from symats.analysis.methods import pearson
from symats.analysis.sample_test.procedure import sample_test
from symats.core.hypothesis import Hypothesis
from symats.core.structured import centering, identity, kron
from symats.errors import InconsistentHypothesisError, InputError, LimitError

TRIAL = {
    dose: rows.pivot(index="id", columns="week", values="score")
    for dose, rows in pd.read_csv(Path(__file__).parents[1] / "data" / "trial.csv").groupby("dose")
}
HIGH, LOW = TRIAL["high"].to_numpy(), TRIAL["low"].to_numpy()
EQUAL_MEANS = kron(centering(2), identity(4))


def test_covariance_tests_agree_with_r():
    equal = sample_test(kron(centering(3), identity(10)), *TRIAL.values(), estimand="covariance")
    assert equal.statistic == pytest.approx(7.83403547189, rel=1e-11)
    trace = Hypothesis([[1, 0, 0, 0, 1, 0, 0, 1, 0, 1]], [60])
    result = sample_test(trace, HIGH, estimand="covariance")
    assert result.statistic == pytest.approx(0.789539976606, rel=1e-11)


def test_pearson_on_the_trial():
    result = sample_test(centering(4), HIGH, method="pearson")
    W, f = 0.795024466121, 1.78733871743
    assert result.traces == pytest.approx((9.75076923077, 42.7707863782, 209.226852225), rel=1e-11)
    assert (result.statistic, result.df) == pytest.approx((W, f), rel=1e-11)
    assert result.pvalue == pytest.approx(stats.chi2.sf(f + W * math.sqrt(2 * f), f), rel=1e-10)


@pytest.mark.parametrize(("variables", "max_gram"), [(40, 1000), (3, 1000), (3, 0)])
def test_pearson_agrees_with_loops_over_distinct_subjects(variables, max_gram, monkeypatch):
    monkeypatch.setattr(pearson, "_MAX_GRAM", max_gram)
    generator = np.random.default_rng(1)
    sample, H = (
        generator.normal(5, size=(7, variables)),
        30 * generator.normal(size=(variables,) * 2),
    )
    y = H @ np.full(variables, 4.5)
    z = sample @ H.T - y
    A = z @ z.T
    first = A.trace() / 7
    second = np.mean([A[k, m] ** 2 for k, m in permutations(range(7), 2)])
    third = np.mean([A[j, k] * A[k, m] * A[m, j] for j, k, m in permutations(range(7), 3)])
    result = sample_test(Hypothesis(H, y), sample, method="pearson")
    assert result.traces == pytest.approx((first, second, third), rel=1e-9)
    W = (7 * np.sum(z.mean(axis=0) ** 2) - first) / math.sqrt(2 * second)
    assert (result.statistic, result.df) == pytest.approx(
        (W, max(1, second**3 / third**2)), rel=1e-9
    )


def test_pearson_without_skewness_is_normal():
    result = sample_test(identity(2), [[1, 0], [1, 1], [0, 1]], method="pearson")
    assert result.traces[2] == 0
    assert result.pvalue == pytest.approx(stats.norm.sf(4 / 3 / math.sqrt(4 / 3)))


def test_pearson_never_writes_out_a_large_structured_matrix():
    sample = np.random.default_rng(0).normal(size=(6, 30_000))
    result = sample_test(centering(30_000), sample, method="pearson")
    assert result.traces[0] == pytest.approx(sample.var(axis=1).mean() * 30_000, rel=1e-10)


def test_each_method_agrees_with_its_definition():
    H = np.array([[1.0, 0, 2, 0, -1, 0, 0, 0], [0, 1, 0, 0, 0, -3, 0, 1]])
    H, y = np.vstack([H, H.sum(axis=0)]), np.array([44.0, -20, 24])
    z = H @ np.concatenate([HIGH.mean(axis=0), LOW.mean(axis=0)]) - y
    M = H @ linalg.block_diag(np.cov(HIGH.T) / 13, np.cov(LOW.T) / 10) @ H.T
    ats_s, df, wts = (
        z @ z / M.trace(),
        M.trace() ** 2 / np.sum(M**2),
        z @ np.linalg.pinv(M, 1e-10) @ z,
    )
    small, large = np.linalg.eigvalsh(M)[1:]
    # Two weighted squares in polar coordinates.
    weighted = integrate.quad(
        lambda t: math.exp(-z @ z / (2 * (small * math.cos(t) ** 2 + large * math.sin(t) ** 2))),
        0,
        math.pi / 2,
    )[0] / (math.pi / 2)
    expected = {
        "box": (ats_s, df, stats.chi2.sf(ats_s * df, df)),
        "weighted": (ats_s, None, weighted),
        "wald": (wts, 2, stats.chi2.sf(wts, 2)),
    }
    for method, (statistic, freedom, pvalue) in expected.items():
        result = sample_test(Hypothesis(H, y), HIGH, LOW, method=method)
        assert (result.statistic, result.pvalue) == pytest.approx((statistic, pvalue), rel=1e-8)
        assert result.df == (freedom and pytest.approx(freedom, rel=1e-8))


@pytest.mark.parametrize(
    ("h", "options"),
    [
        (centering(4), {}),
        (np.eye(4) - 0.25, {"method": "wald"}),
        (centering(4), {"method": "pearson"}),
        (centering(10), {"estimand": "covariance"}),
    ],
)
def test_scale_and_offset_change_nothing(h, options):
    whole = np.rint(10 * HIGH)
    expected = sample_test(h, whole, **options).statistic
    for values in (whole * 1e-8, whole * 1e200, whole * 1e-200):
        assert sample_test(h, values, **options).statistic == pytest.approx(expected, rel=1e-12)
    assert sample_test(h, whole + 1e9, **options).statistic == pytest.approx(expected, rel=1e-12)


def test_the_wts_ignores_the_units_of_the_variables():
    units, options = np.array([1e-12, 1, 1e6, 1e12]), {"method": "wald", "rng": 0}
    plain = sample_test(EQUAL_MEANS, HIGH, LOW, resampling="permutation", **options)
    mixed = sample_test(EQUAL_MEANS, HIGH * units, LOW * units, resampling="permutation", **options)
    assert mixed.statistic == pytest.approx(plain.statistic, rel=1e-10)
    assert mixed.resampling_pvalue == plain.resampling_pvalue


def test_named_columns_are_aligned():
    expected, turned = sample_test(EQUAL_MEANS, HIGH, LOW).statistic, TRIAL["low"].iloc[:, ::-1]
    for second in (turned, turned.to_dict("list"), pl.DataFrame(turned.to_dict("list"))):
        result = sample_test(EQUAL_MEANS, TRIAL["high"], second)
        assert result.statistic == pytest.approx(expected, rel=1e-12)
    result = sample_test(Hypothesis([[1, -1]], names=["w4", "w2"]), TRIAL["high"].reset_index())
    paired = stats.ttest_rel(HIGH[:, 3], HIGH[:, 1])
    assert result.statistic == pytest.approx(paired.statistic**2, rel=1e-12)
    assert result.notes == ("The columns of sample 1 were taken as w4, w2.",)


@pytest.mark.parametrize(
    ("h", "samples", "options", "message"),
    [
        (centering(4), [], {}, "no sample"),
        (centering(3), [HIGH], {}, "H has 3 columns, but θ has 4"),
        (centering(4), [HIGH], {"estimand": "covariance"}, "θ has 10"),
        (EQUAL_MEANS, [HIGH, LOW[:, :3]], {}, "3 columns in sample 2"),
        (EQUAL_MEANS, [HIGH, LOW[:1]], {}, "sample 2 is 1×4"),
        (EQUAL_MEANS, [TRIAL["high"], TRIAL["low"].add_prefix("x")], {}, "no entry named w1"),
        ([[1]], [[1.0, math.nan, 2.0]], {}, "Entry 2 of sample 1"),
        ([[1, -1]], [{"a": [1, 2], "b": [1]}], {}, "one length"),
        ([[1]], [[0.1, 0.1, 0.1]], {}, "trace"),
        ([[0]], [[1, 2, 3]], {}, "H is zero"),
        (centering(4), [HIGH[:3]], {"method": "wald"}, "rank 3.*only rank 2"),
        (centering(4), [HIGH[:2]], {"method": "pearson"}, "at least 3"),
        (identity(3), [np.eye(3)], {"method": "pearson"}, "² is zero: the subjects are orthogonal"),
        (EQUAL_MEANS, [HIGH, LOW[:5]], {"method": "pearson"}, "sample 2 is 5×4.*least 6"),
        (centering(4), [HIGH], {"method": "pearson", "resampling": "parametric"}, "wild"),
        (identity(4), [HIGH], {"resampling": "permutation"}, "sum to zero"),
        (Hypothesis([[1, -1, 0, 0]], [1]), [HIGH], {"resampling": "permutation"}, "y = 0"),
        (centering(4), [HIGH], {"method": "f"}, "box, welch, weighted, wald or pearson"),
        (centering(4), [HIGH], {"estimand": "median"}, "mean, covariance or correlation"),
    ],
)
def test_bad_input_names_its_cause(h, samples, options, message):
    with pytest.raises(InputError, match=message):
        sample_test(h, *samples, **options)


def test_an_inconsistent_hypothesis_is_refused():
    with pytest.raises(InconsistentHypothesisError):
        sample_test(Hypothesis([[1, -1], [2, -2]], [0, 1]), HIGH[:, :2])


def test_too_many_covariances_are_refused():
    with pytest.raises(LimitError, match="past the limit"):
        sample_test(centering(10_000 * 10_001 // 2), np.ones((3, 10_000)), estimand="covariance")


@pytest.mark.parametrize(
    "samples",
    [
        list(TRIAL.values()),
        TRIAL,
        TRIAL.values(),
        (HIGH, LOW),
        [HIGH.tolist(), LOW.tolist()],
        [pl.DataFrame(HIGH), pl.DataFrame(LOW)],
        [frame.to_dict("list") for frame in TRIAL.values()],
    ],
)
def test_a_list_of_samples_is_refused_with_the_cure(samples):
    with pytest.raises(InputError, match="Pass the samples separately"):
        sample_test(EQUAL_MEANS, samples)
