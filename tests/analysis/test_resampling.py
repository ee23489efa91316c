"""Each scheme against its definition: every sign or order in turn, or draws of whole samples."""

import math
from itertools import combinations, permutations, product

import numpy as np
import pytest
from scipy import stats

from symats.analysis.anova.factorial import anova
from symats.analysis.methods import resampling
from symats.analysis.sample_test.procedure import sample_test
from symats.core.hypothesis import Hypothesis
from symats.errors import InputError, LimitError

DRAWS = 40_000
FIRST = np.array([[1.0, 2.5], [2.0, 2.1], [4.5, 3.0], [0.3, 1.9]])
SECOND = np.array([[3.0, 9.0], [7.5, 1.0], [2.2, 6.0], [6.0, 7.7], [4.0, 2.0], [9.0, 5.5]])
H = np.array([[1.0, 0, -1, 0], [0, 2, 0, -2]])


def statistic(method, matrix, *samples, shrink=False):
    """ATS_s or the WTS, for stacks of samples."""
    z = np.concatenate([sample.mean(axis=-2) for sample in samples], axis=-1) @ matrix.T
    M = 0
    for sample, part in zip(samples, np.hsplit(matrix, len(samples)), strict=True):
        n = sample.shape[-2]
        scores = (sample - sample.mean(axis=-2, keepdims=True)) @ part.T * (1 - shrink / n)
        M = M + scores.swapaxes(-1, -2) @ scores / (n * (n - 1))
    if method == "wald":
        return (z * np.linalg.solve(M, z[..., None])[..., 0]).sum(axis=-1)
    return (z**2).sum(axis=-1) / np.trace(M, axis1=-2, axis2=-1)


def assert_share(result, draws, observed, *, simulated=False):
    share = np.mean(draws >= observed * (1 - 1e-9))
    error = math.sqrt(share * (1 - share) * (1 / DRAWS + simulated / len(draws)))
    assert 0 < share < 1
    assert abs(result.resampling_pvalue - share) < 4 * error


def run(matrix, *samples, **options):
    return sample_test(matrix, *samples, n_resamples=DRAWS, rng=0, **options)


def products(sample):
    centred = sample - sample.mean(axis=0)
    return centred[:, [0, 0, 1]] * centred[:, [0, 1, 1]] * len(sample) / (len(sample) - 1)


@pytest.mark.parametrize("method", ["box", "wald"])
def test_parametric_agrees_with_normal_samples(method):
    generator = np.random.default_rng(1)
    drawn = [
        generator.multivariate_normal([0, 0], np.cov(x.T), (DRAWS, len(x))) for x in (FIRST, SECOND)
    ]
    result = run(H, FIRST, SECOND, method=method, resampling="parametric")
    observed = statistic(method, H, FIRST, SECOND)
    assert_share(result, statistic(method, H, *drawn), observed, simulated=True)


@pytest.mark.parametrize("method", ["box", "wald"])
def test_wild_agrees_with_all_signs(method):
    signs = np.hsplit(np.array(list(product([-1, 1], repeat=10)))[:, :, None], [4])
    drawn = [own * (x - x.mean(axis=0)) for own, x in zip(signs, (FIRST, SECOND), strict=True)]
    result = run(H, FIRST, SECOND, method=method, resampling="wild")
    assert_share(result, statistic(method, H, *drawn), statistic(method, H, FIRST, SECOND))


@pytest.mark.parametrize("method", ["box", "wald"])
def test_wild_for_covariances_agrees_with_all_signs(method):
    matrix, observations = np.array([[1.0, 0, -1], [0, 1, 0]]), products(SECOND)
    signs = np.array(list(product([-1, 1], repeat=6)))[:, :, None]
    draws = statistic(method, matrix, signs * (observations - observations.mean(axis=0)))
    result = run(matrix, SECOND, estimand="covariance", method=method, resampling="wild")
    assert_share(result, draws, statistic(method, matrix, observations, shrink=True))


def test_wild_with_more_variables_than_subjects():
    sample, matrix = np.random.default_rng(2).normal(0.1, size=(8, 20)), np.eye(20)
    signs = np.array(list(product([-1, 1], repeat=8)))[:, :, None]
    observed = statistic("box", matrix, sample)
    draws = statistic("box", matrix, signs * (sample - sample.mean(axis=0)))
    assert_share(run(matrix, sample, resampling="wild"), draws, observed)
    result = run(matrix, sample, method="pearson", resampling="wild")
    assert_share(result, statistic("box", matrix, signs * sample), observed)


@pytest.mark.parametrize("estimand", ["mean", "covariance"])
def test_permuted_subjects_agree_with_all_splits(estimand):
    shrink = estimand == "covariance"
    matrix = np.array([[1.0, 0, 0, -1, 0, 0], [0, 1, 0, 0, -1, 0]]) if shrink else H
    pooled = np.vstack([products(x) if shrink else x for x in (FIRST, SECOND)])
    orders = [
        [*first, *sorted(set(range(10)) - set(first))] for first in combinations(range(10), 4)
    ]
    draws = statistic("wald", matrix, *np.hsplit(pooled[orders], [4]), shrink=shrink)
    result = run(matrix, FIRST, SECOND, estimand=estimand, resampling="permutation")
    assert_share(result, draws, draws[0])
    assert result.notes[0].startswith("The permutation p-value is that of the WTS")


def test_permuted_values_agree_with_all_orders():
    values = FIRST[:3]
    drawn = np.array(list(permutations(values.ravel()))).reshape(-1, 3, 2)
    draws = statistic("wald", np.array([[1.0, -1]]), drawn)
    options = {"resampling": "permutation", "n_resamples": DRAWS, "rng": 0}
    result = anova({"a": values[:, 0], "b": values[:, 1]}, response=["a", "b"], **options)
    assert_share(result["time"], draws, draws[0])
    assert "p (WTS)" in str(result).partition("Resampled p (permutation")[2]
    assert_share(run([[1, -1]], values, resampling="permutation"), draws, draws[0])


def test_permuted_values_cross_groups_and_times():
    values = np.vstack([FIRST, SECOND])
    drawn = np.random.default_rng(1).permuted(np.tile(values.ravel(), (DRAWS, 1)), axis=1)
    data = {"a": values[:, 0], "b": values[:, 1], "g": list("xxxxyyyyyy")}
    options = {"resampling": "permutation", "n_resamples": DRAWS, "rng": 0}
    result = anova(data, response=["a", "b"], between="g", **options)
    for name, row in {
        "g": np.array([[1, 1, -1, -1]]),
        "g:time": np.array([[1, -1, -1, 1]]),
    }.items():
        draws = statistic("wald", row, *np.hsplit(drawn.reshape(DRAWS, 10, 2), [4]))
        assert_share(result[name], draws, statistic("wald", row, FIRST, SECOND), simulated=True)


def test_permuted_binary_data_give_fishers_test():
    """Ties are frequent, and the most extreme draws have no variance."""
    result = run([[1, -1]], [1, 1, 1, 0], [0, 0, 0, 1], resampling="permutation")
    assert result.resampling_pvalue == pytest.approx(
        stats.fisher_exact([[3, 1], [1, 3]])[1], abs=0.01
    )


@pytest.mark.parametrize("scheme", ["parametric", "wild", "permutation"])
def test_no_difference_has_pvalue_one(scheme):
    assert run([[1, -1]], [0.1, 0.3], [0.0, 0.4], resampling=scheme).resampling_pvalue == 1


@pytest.mark.parametrize("method", ["box", "wald"])
def test_the_same_signs_give_the_same_pvalue_from_h_and_its_reduction(method):
    h = Hypothesis([[1, 0, -1, 0], [0, 2, 0, -2], [1, 2, -1, -2]], [-2, -1, -3])
    forms = [h, h.reduce(), h.reduce("lower"), Hypothesis(h.H, h.y, arithmetic="float")]
    pvalues = {
        run(form, FIRST, SECOND, method=method, resampling="wild").resampling_pvalue
        for form in forms
    }
    # The same signs once more, with the full matrix and no reduction at all.
    seed = resampling.plan_resampling("wild", DRAWS, 0, None).seed
    signs = np.hsplit(np.sign(np.random.default_rng(seed).random((DRAWS, 10, 1)) - 0.5), [4])
    centred = [(x - x.mean(axis=0))[np.argsort(x[:, 0])] for x in (FIRST, SECOND)]
    matrix = np.array(h.H, dtype=float)[: 2 if method == "wald" else 3]
    draws = statistic(method, matrix, *(own * x for own, x in zip(signs, centred, strict=True)))
    observed = statistic(method, matrix, FIRST + np.array([2, 0.5]), SECOND)
    assert pvalues == {(1 + np.sum(draws >= observed)) / (1 + DRAWS)}


def test_the_pvalue_counts_the_data_and_has_a_binomial_error():
    result = sample_test(
        [[1]], np.arange(100.0, 120), resampling="parametric", n_resamples=99, rng=0
    )
    assert (result.resampling_pvalue, result.n_resamples) == (0.01, 99)
    assert result.resampling_error == pytest.approx(0.01)


def test_a_seed_repeats_and_a_generator_moves_on():
    def pvalue(rng):
        return sample_test(H, FIRST, SECOND - 2, resampling="wild", rng=rng).resampling_pvalue

    generator = np.random.default_rng(3)
    assert pvalue(3) == pvalue(3) == pvalue(generator) != pvalue(generator)


def test_progress_rises_to_its_total():
    calls, data = [], {"a": SECOND[:, 0], "b": SECOND[:, 1], "g": list("xxxyyy")}
    options = {
        "resampling": "wild",
        "n_resamples": 10**5,
        "progress": lambda *call: calls.append(call),
    }
    anova(data, response=["a", "b"], between="g", **options)
    assert calls == sorted(calls)
    assert len(calls) > 6
    assert calls[-1] == (300_000, 300_000)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"n_resamples": 0}, InputError, "positive whole"),
        ({"n_resamples": 99.5}, InputError, "positive whole"),
        ({"n_resamples": 10**9}, LimitError, "10,000,000"),
        ({"rng": "seed"}, InputError, "rng must be"),
        ({"rng": -1}, InputError, "rng must be"),
        ({"rng": 0.5}, InputError, "rng must be"),
        ({"progress": True}, InputError, "progress must be"),
        ({"resampling": "bootstrap"}, InputError, "parametric, wild or permutation"),
    ],
)
def test_bad_options_name_their_cause(options, error, message):
    with pytest.raises(error, match=message):
        sample_test(H, FIRST, SECOND, **{"resampling": "wild", **options})
