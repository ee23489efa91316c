"""The integer shortcuts of exact verification, against the definitions in SymPy."""

import numpy as np
import pytest
from sympy import Matrix, Rational, sqrt

import symats
from symats.checking.numbers.integer_forms import integer_forms
from symats.core.state import system_of


def hypothesis(seed):
    rng = np.random.default_rng(seed)
    rows = Matrix(5, 10, lambda *_: Rational(int(rng.integers(-4, 5)), int(rng.integers(1, 4))))
    rows[0, :] *= sqrt(2)
    return symats.Hypothesis(rows, rows * Matrix(rng.integers(-2, 3, 10)) / 3)


@pytest.mark.parametrize("seed", range(3))
def test_gram_and_statistics(seed):
    x, cov = np.arange(10) % 4, np.eye(10, dtype=int) + np.outer(range(10), range(10))
    h = hypothesis(seed)
    variance, ats = h.H * Matrix(cov) * h.H.T, sum(z**2 for z in h.H * Matrix(x) - h.y)
    first, second = variance.trace(), (variance * variance).trace()
    for each in (h, h.reduce()):
        (form,) = integer_forms(system_of(each))
        entries, denominator = form.gram()
        assert Matrix(entries) / denominator == h.H.T * h.H
        found = [values[0] for values in form.statistics(x[None, :], cov)]
        assert found == [ats, ats / first, ats * first / second]


def test_a_root_that_is_slightly_wrong_fails():
    h = hypothesis(0)
    rows = h.reduce().H.as_mutable()
    rows[2, 7] *= 1 + Rational(1, 10**40)
    checks = symats.verify(h, symats.Hypothesis(rows, h.reduce().y)).checks
    assert {"gram", "ATS", "ATS_s", "ATS_F"} <= {each.name for each in checks if not each.passed}
