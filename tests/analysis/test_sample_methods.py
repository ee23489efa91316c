import math
from itertools import permutations

import numpy as np
import pytest
from scipy import linalg, stats

from symats.analysis.sample_test.procedure import sample_test
from symats.core.hypothesis import Hypothesis
from symats.core.structured import centering, identity, kron
from symats.errors import InputError

GENERATOR = np.random.default_rng(3)
MIXING = GENERATOR.normal(size=(3, 3))
SAMPLES = [
    scale * GENERATOR.gamma(2, size=(n, 3)) @ MIXING for n, scale in [(6, 3), (7, 1), (6, 2)]
]
PAIRS = np.triu_indices(3, 1)


def test_welch_is_welchs_t_test():
    first, second = SAMPLES[0][:, 0], SAMPLES[1][:, 0]
    expected = stats.ttest_ind(first, second, equal_var=False)
    result = sample_test([[1, -1]], first, second, method="welch")
    assert (result.pvalue, result.df2) == pytest.approx((expected.pvalue, expected.df), rel=1e-10)
    one = sample_test(Hypothesis([[1]], [2]), first, method="welch")
    assert one.pvalue == pytest.approx(stats.ttest_1samp(first, 2).pvalue, rel=1e-10)


def influences(sample, step=1e-6):
    """The derivative of the weighted correlations by each subject's weight."""

    def weighted(weights):
        covariance = np.cov(sample.T, aweights=weights)
        return (covariance / np.sqrt(np.outer(*[covariance.diagonal()] * 2)))[PAIRS]

    moves = step * np.eye(len(sample))
    return np.array([weighted(1 + move) - weighted(1 - move) for move in moves]) / (2 * step)


def test_correlations_agree_with_numerical_derivatives():
    H, y = GENERATOR.normal(size=(4, 9)), GENERATOR.normal(size=4)
    z = H @ np.concatenate([np.corrcoef(each.T)[PAIRS] for each in SAMPLES]) - y
    parts = [np.cov((len(each) - 1) * influences(each).T) / len(each) for each in SAMPLES]
    M = H @ linalg.block_diag(*parts) @ H.T
    result = sample_test(Hypothesis(H, y), *SAMPLES, estimand="correlation")
    expected = z @ z / M.trace(), M.trace() ** 2 / np.sum(M**2), z @ np.linalg.solve(M, z)
    assert (result.ats_s, result.df, result.wts) == pytest.approx(expected, rel=1e-7)


def test_correlations_ignore_units_and_offsets():
    whole = np.rint(100 * SAMPLES[1])
    expected = sample_test(centering(3), whole, estimand="correlation").statistic
    for changed in (whole * [1e-200, 1, 1e200], whole + 1e14, whole.astype(int) + 2**60):
        result = sample_test(centering(3), changed, estimand="correlation")
        assert result.statistic == pytest.approx(expected, rel=1e-10)
    equal = kron(centering(2), identity(3))
    assert sample_test(equal, whole, 3 * whole[::-1], estimand="correlation").statistic == 0


@pytest.mark.parametrize(
    ("second", "options", "message"),
    [
        ({"a": [1, 2, 4, 3], "b": [0.3] * 4}, {}, "Column 'b' is constant in sample 2"),
        ({"a": [1, 2, 4, 3], "b": [0.3, 0.1 + 0.2] * 2}, {}, "Column 'b' is constant"),
        ({"a": [1, 2, 4], "b": [0.4, 0.3, 0.1]}, {}, "'a' and 'b' are perfectly.*sample 2"),
        ({"a": [1, 2], "b": [4, 3]}, {}, "sample 2 is 2×2"),
        (SAMPLES[1][:, :2], {"resampling": "permutation"}, "cannot be permuted"),
        (SAMPLES[1][:, :2], {"method": "pearson"}, "is for means"),
    ],
)
def test_bad_correlations_name_the_cause(second, options, message):
    with pytest.raises(InputError, match=message):
        sample_test([[1, -1]], SAMPLES[0][:, :2], second, estimand="correlation", **options)


def enumerated_traces(scores):
    """Each Cᵢ in a product is ½ddᵀ for the difference d of a pair of subjects of its own."""

    def mean_product(size_and_rows, count):
        order = np.array(list(permutations(range(len(size_and_rows)), 2 * count)))
        differences = size_and_rows[order[:, ::2]] - size_and_rows[order[:, 1::2]]
        outer = np.einsum("nki,nkj->knij", differences, differences) / 2
        product = outer[0]
        for factor in outer[1:]:
            product = product @ factor
        return product.mean(axis=0)

    powers = [[mean_product(each, count) for count in (1, 2, 3)] for each in scores]
    traces = []
    for length in (1, 2, 3):
        total = 0
        for word in np.ndindex(*[len(scores)] * length):  # a trace is cyclic, so repeats adjoin
            factors = [powers[group][word.count(group) - 1] for group in dict.fromkeys(word)]
            total += np.linalg.multi_dot([np.eye(scores[0].shape[1]), *factors]).trace()
        traces.append(total)
    return traces


@pytest.mark.parametrize(("count", "rows"), [(2, 2), (3, 7)])
def test_pearson_for_groups_agrees_with_enumeration(count, rows):
    samples, H = SAMPLES[:count], 5 * GENERATOR.normal(size=(rows, 3 * count))
    y, total = GENERATOR.normal(size=rows), sum(map(len, samples))
    blocks = np.split(H, count, axis=1)
    first, second, third = enumerated_traces(
        [math.sqrt(total / len(x)) * x @ block.T for x, block in zip(samples, blocks, strict=True)]
    )
    z = H @ np.concatenate([each.mean(axis=0) for each in samples]) - y
    W, f = (total * z @ z - first) / math.sqrt(2 * second), max(1, second**3 / third**2)
    result = sample_test(Hypothesis(H, y), *samples, method="pearson")
    assert result.traces == pytest.approx((first, second, third), rel=1e-10)
    assert (result.statistic, result.df) == pytest.approx((W, f), rel=1e-10)
    assert result.pvalue == pytest.approx(stats.chi2.sf(f + W * math.sqrt(2 * f), f), rel=1e-8)


def test_pearson_for_groups_refuses_what_it_cannot_do():
    with pytest.raises(InputError, match="no resampling"):
        sample_test(centering(9), *SAMPLES, method="pearson", resampling="wild")
    with pytest.raises(InputError, match=r"HΣHᵀ\)² is zero"):
        sample_test(identity(12), np.eye(6), np.zeros((6, 6)), method="pearson")


def test_tests_that_reject_too_often_say_so():
    large = np.random.default_rng(0).normal(size=(150, 3))
    for options in ({"estimand": "correlation"}, {"method": "wald"}):
        assert "too small" in sample_test(centering(3), large[:6], **options).notes[0]
        assert sample_test(centering(3), large, **options).notes == ()
