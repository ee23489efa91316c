"""What exact input holds, but rounding hides, is found or warned of."""

import warnings
from fractions import Fraction

import numpy as np
import pytest

import symats
from symats import Hypothesis, RankWarning, identity, ones


def right_or_warns(call, expected):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        value = float(call())
    return any(each.category is RankWarning for each in caught) or value == pytest.approx(expected)


@pytest.mark.parametrize("options", [{"arithmetic": "float"}, {"digits": 15}])
@pytest.mark.parametrize("power", [20, 40, 90, 130, 250])
def test_a_faint_variance_of_an_exact_covariance(power, options):
    cov = [[1, 1], [1, 1 + Fraction(1, 10**power)]]
    h = Hypothesis([[1, 0], [0, 1]], **options)
    assert right_or_warns(lambda: h.wts([1, 2], cov), 1 + 10.0**power)


@pytest.mark.parametrize("power", [10, 14, 17, 40])
def test_contrasts_under_a_large_common_variance(power):
    x, h = np.cos(np.arange(30)), Hypothesis(np.diff(np.eye(30), axis=0))
    cov = identity(30) + 10**power * ones(30)
    assert right_or_warns(lambda: h.wts(x, cov), ((x - x.mean()) ** 2).sum())


def test_an_exactly_singular_covariance_does_not_warn():
    found = Hypothesis(np.eye(2), digits=20).wts([1, 2], [[1, 3], [3, 9]])
    assert float(found) == pytest.approx(7**2 / 10**2)


@pytest.mark.parametrize(
    ("matrix", "options"),
    [
        (2.0 * (3 * identity(9) + 10**17 * ones(9)), {}),
        ([[10**17 + 3, 10**17], [10**17, 10**17 + 3]], {"arithmetic": "float"}),
        ([[1, 1], [1, 1 + Fraction(1, 10**30)]], {"y": [0.0, 0.0]}),
        ([[1, 1], [1, 1 + Fraction(1, 10**90)]], {"digits": 15}),
    ],
)
def test_a_rank_that_the_rounding_of_exact_entries_lowers_warns(matrix, options):
    with pytest.warns(RankWarning, match="as they are written"):
        assert symats.Hypothesis(matrix, **options).rank == 1


def test_a_row_that_is_faint_once_the_constants_are_left_out():
    h = Hypothesis(np.array([[1, 0, 0], [0, np.pi * 1e-20, np.e]]))
    assert right_or_warns(lambda: h.wts([1.0, 2, 0], np.diag([np.pi, np.pi, 0])), 5 / np.pi)
