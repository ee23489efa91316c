"""αI + βJ and all pairwise differences at fixed sizes, against their entries."""

import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
import sympy

import symats
from symats import Hypothesis, InputError, centering, identity, kron, ones
from symats.core.structured import pairwise
from symats.matrices.writing_out import WRITTEN_OUT
from tests.oracles import ARITHMETICS, assert_agrees

N = WRITTEN_OUT + 1
EYE, ONES = sympy.eye(N), sympy.ones(N)
PAIRS = sympy.Matrix([EYE[j, :] - EYE[i, :] for i in range(N) for j in range(i + 1, N)])
CASES = {
    "compound": (2 * identity(N) + 3 * ones(N), 2 * EYE + 3 * ONES),
    "indefinite": (ones(N) - identity(N), ONES - EYE),
    "pairwise": (pairwise(N), PAIRS),
}


@pytest.mark.parametrize("arithmetic", ARITHMETICS)
@pytest.mark.parametrize("name", CASES)
def test_closed_forms_agree_with_their_entries(name, arithmetic):
    structured, plain = CASES[name]
    x, theta = [k * k % 7 for k in range(N)], sympy.Matrix(range(N))
    y = list(plain * theta)
    h, expected = Hypothesis(structured, y, arithmetic=arithmetic), Hypothesis(plain, y)
    assert h.rank == expected.rank
    for found, wanted in [
        (h.projection(), expected.projection()),
        (h.reduce(), expected.reduce()),
        (h.reduce().reduce("lower"), expected.reduce("lower")),
        (h.reduce("lower").reduce(), expected.reduce()),
    ]:
        assert_agrees(found.y, wanted.y, arithmetic)
        assert_agrees(
            found.H[1, :], wanted.H[1, :].T if arithmetic == "float" else wanted.H[1, :], arithmetic
        )
    for cov, entries in [(3 * identity(N) + ones(N), 3 * EYE + ONES), (identity(N), EYE)]:
        for each in (h, h.reduce()):
            assert_agrees(each.ats_f(x, cov), expected.ats_f(x, entries), arithmetic)


def test_operators_agree_with_numpy():
    rng = np.random.default_rng(0)
    one, other = rng.normal(size=(2, 6, 6))
    first = kron(centering(2), identity(3) + 0.3 * ones(3))
    second = kron(ones(3), [[1, 2], [0, 1]])
    a = np.kron(np.eye(2) - 0.5, np.eye(3) + 0.3)
    b = np.kron(np.ones((3, 3)), [[1, 2], [0, 1]])
    for found, expected in [
        (first + second, a + b),
        (first @ second.T, a @ b.T),
        (one - first, one - a),
        (other @ second - second @ one, other @ b - b @ one),
        (second @ one[0], (b @ one[0])[:, None]),
    ]:
        assert np.allclose(np.asarray(found), expected, rtol=0, atol=1e-13)
    assert first != second
    assert first == a


def test_the_centering_matrix_is_recognised_within_rounding():
    assert repr(identity(3) - ones(3) / 3) == "P(3)"
    h = Hypothesis(identity(49) - ones(49) * (1 / 49))
    assert (h.rank, h.arithmetic) == (48, "float")
    assert Hypothesis(identity(50) - ones(50) * 0.0199999, tol=1e-3).rank == 49


def test_a_large_compound_symmetry_is_not_written_out():
    n, rho = 200_000, Fraction(1, 4)
    cov = kron(identity(2), (1 - rho) * identity(n) + rho * ones(n))
    x = np.repeat([0.0, 1.0], n)
    between = Hypothesis(kron(centering(2), ones(n) / n))
    assert between.ats_s(x, cov) == pytest.approx(n / 2 / float(1 + (n - 1) * rho), rel=1e-9)
    row = np.zeros((1, n))
    row[0, :2] = 1, -1
    plain = Hypothesis(kron([[1, -1]], row))
    assert plain.ats_f(np.arange(2.0 * n) ** 2, cov) == pytest.approx((2 * n) ** 2 / 3, rel=1e-9)
    assert Hypothesis(cov).reduce().shape == (2 * n, 2 * n)
    assert Hypothesis(pairwise(n)).reduce().shape == (n - 1, n)


@pytest.mark.parametrize("n", [3, 100])
def test_a_negative_eigenvalue_is_refused(n):
    with pytest.raises(InputError, match=r"negative|semidefinite"):
        Hypothesis(centering(n)).ats_s(np.arange(n), identity(n) - ones(n) / 2)


def test_different_compounds_are_different_tests():
    assert not symats.compare(identity(N) + ones(N), identity(N) + 2 * ones(N)).same_standardized
    assert symats.compare(pairwise(N), centering(N)).same_standardized


def test_floats_do_not_load_sympy():
    program = """
import sys, numpy as np
from symats import Hypothesis, centering, identity, ones
for n in (3, 30):
    for cov in (identity(n) + 0.3 * ones(n), identity(n) + ones(n) / 2):
        Hypothesis(np.asarray(centering(n))).ats_f(np.arange(n), cov)
assert "sympy" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True)
