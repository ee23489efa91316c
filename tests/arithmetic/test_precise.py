"""The precise kernel, against exact results."""

import mpmath
import numpy as np
import pytest
import sympy

import symats
from symats import Hypothesis, RankWarning
from tests.oracles import exact

H1 = [[1, -1, 0], [0, 1, -1], [1, 0, -1]]


@pytest.mark.parametrize("digits", [5, 30, 500])
@pytest.mark.parametrize("global_digits", [3, 1000])
def test_digits_neither_follow_nor_change_the_global_precision(digits, global_digits):
    with mpmath.workdps(global_digits):
        reduced = Hypothesis(H1, digits=digits).reduce()
        entry, value = reduced.H[0, 0], reduced.ats(["1/3", 0, 0])
        assert mpmath.mp.dps == global_digits
    assert abs(exact(entry) ** 2 - 2) < sympy.Integer(10) ** -digits
    assert abs(exact(value) - sympy.Rational(2, 9)) < sympy.Integer(10) ** -digits


def test_the_weakest_row_keeps_all_digits():
    hilbert = sympy.Matrix(20, 20, lambda i, j: sympy.Rational(1, i + j + 1))
    last = symats.compact_root(hilbert, digits=40)[19, 19]
    expected = 1 / sum(entry**2 for entry in hilbert.inv()[19, :])
    assert abs(exact(last) ** 2 / expected - 1) < 1e-40


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[1, 1], [1, "1 + 10^-18"]], "close call"),
        ([[1, -1, 0], [0, "1e-60", "-1e-60"]], "rows were scaled alike"),
    ],
)
def test_doubtful_rank_warns(matrix, message):
    with pytest.warns(RankWarning, match=message):
        Hypothesis(matrix, digits=20).reduce()


@pytest.mark.parametrize("options", [{"digits": 50}, {"arithmetic": "exact"}])
@pytest.mark.parametrize("third", [1 / 3, mpmath.mpf(1) / 3])
def test_rounded_entries_warn_in_a_finer_arithmetic(third, options):
    matrix = [[(row == column) - third for column in range(3)] for row in range(3)]
    with pytest.warns(RankWarning, match="literally they have rank 3.*the rank is 2"):
        assert Hypothesis(matrix, **options).rank == 3


def test_floats_count_as_the_decimals_that_they_show():
    assert Hypothesis(np.array([[0.1, 0.2], [0.3, 0.6]]), digits=50).rank == 1
    assert Hypothesis([[0.1]], arithmetic="exact").H[0] == sympy.Rational(1, 10)


def test_entries_rounded_to_the_digits_keep_their_pivot_columns():
    with mpmath.workdps(50):
        matrix = mpmath.matrix([[1, 3, 1], [2, 6, 5], [4, 12, 1]]) / 7
    assert symats.compact_root(matrix)[1, 1] == 0


def test_limits():
    with pytest.raises(symats.LimitError, match="digits is limited"):
        Hypothesis(H1, digits=10**6)
    with pytest.raises(symats.LimitError, match="too large for 10000 digits"):
        Hypothesis(np.ones((60, 60)), digits=10_000).reduce()


def test_kahans_matrix_does_not_hide_its_weak_direction():
    scales = (1 - 0.4**2) ** (np.arange(40) / 2)
    matrix = (
        scales[:, None]
        * (np.eye(40) - 0.4 * np.triu(np.ones((40, 40)), 1))
        * 0.999 ** np.arange(40)
    )
    with pytest.warns(RankWarning, match="close call"):
        Hypothesis(matrix, digits=20, tol=1e-5).reduce()
