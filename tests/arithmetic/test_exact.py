"""The exact kernel on large, algebraic and symbolic input, against the defining identities."""

import random

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Matrix, Rational, cbrt, cos, pi, sin, sqrt

import symats
from symats import Hypothesis
from symats.arithmetic.exact import integers, radicals
from symats.arithmetic.exact.expressions import is_zero
from symats.arithmetic.exact.work import _PRIME

t, gamma = sympy.symbols("t gamma", real=True)


def product_of_small_integers(size, rank):
    rng = np.random.default_rng(0)
    return rng.integers(-3, 4, (size, rank)) @ rng.integers(-3, 4, (rank, size))


def test_large_integer_root():
    matrix = product_of_small_integers(40, 25).astype(object)
    matrix[:, 3] = matrix[:, 0] - matrix[:, 1]
    matrix[:, 5] *= _PRIME  # invisible to the dry run
    reduced = Hypothesis(matrix).reduce()
    assert reduced.shape == (25, 40)
    for column, other in [(0, 0), (3, 7), (5, 5), (39, 20), (39, 39)]:
        expected = matrix[:, column] @ matrix[:, other]
        assert reduced.H[:, column].dot(reduced.H[:, other]) == expected
    assert Hypothesis(reduced.H).reduce().H == reduced.H
    assert reduced.reduce("lower").reduce().H == reduced.H


def test_100_by_100():
    matrix = product_of_small_integers(100, 100)
    x = np.arange(100) % 7
    assert Hypothesis(matrix.tolist()).reduce().ats(x.tolist()) == ((matrix @ x) ** 2).sum()


def test_too_much_work_is_refused_but_sparse_or_low_rank_is_not():
    with pytest.raises(symats.LimitError, match="too large for exact"):
        Hypothesis(product_of_small_integers(300, 300), arithmetic="exact").reduce()
    assert Hypothesis(product_of_small_integers(300, 2), arithmetic="exact").rank == 2
    assert (
        Hypothesis(
            np.kron(3 * np.eye(3, dtype=int) - 1, np.eye(100, dtype=int)), arithmetic="exact"
        ).rank
        == 200
    )


@pytest.mark.parametrize(
    ("rows", "rank"),
    [
        ([[1, sqrt(2)], [sqrt(3), 1]], 2),
        ([[1, sqrt(2)], [sqrt(2), 2]], 1),
        ([[1 + sqrt(2), 1, 0], [1, sqrt(2) - 1, 0]], 1),
        ([[sqrt(3 + 2 * sqrt(2)), 1], [1 + sqrt(2), 1]], 1),
        ([[cbrt(2), 1], [2, cbrt(4)]], 1),
        ([[sqrt(2), sqrt(3), sqrt(5)], [sqrt(14), sqrt(21), sqrt(35)], [1, 0, sqrt(11)]], 2),
        ([[pi, 1], [1, 2]], 2),
        ([[pi, 1], [pi**2, pi]], 1),
        ([[1, t], [t, t**2]], 1),
        ([[1, 1 / t, 0], [t, 1, sqrt(2)]], 2),
        ([[sin(gamma), cos(gamma)], [sin(gamma) * cos(gamma), 1 - sin(gamma) ** 2]], 1),
    ],
)
def test_irrational_and_symbolic_entries(rows, rank):
    matrix = Matrix(rows)
    y = matrix * Matrix(range(1, matrix.cols + 1))
    reduced = Hypothesis(matrix, y).reduce()
    root = reduced.H
    assert root.rows == Hypothesis(root, reduced.y).rank == rank
    differences = [*(root.T * root - matrix.T * matrix), *(root.T * reduced.y - matrix.T * y)]
    for value in (Rational(-5, 3), 4):
        assert all(
            abs(entry.subs({t: value, gamma: value}).evalf(40)) < 1e-35 for entry in differences
        )


@pytest.mark.parametrize("symbol", [t, sympy.Symbol("t")])
def test_symbolic_root_states_its_condition(symbol):
    matrix = Matrix([[1, symbol], [symbol, 1]])
    reduced = Hypothesis(matrix).reduce()
    assert reduced.rank == 2
    assert reduced.conditions == Hypothesis(matrix).conditions == (sympy.Ne(symbol**2 - 1, 0),)
    assert (reduced.H.T * reduced.H - matrix.T * matrix).applyfunc(sympy.cancel).is_zero_matrix
    assert "t² - 1 ≠ 0" in str(reduced)


def test_every_rotation_is_a_root():
    rotation = [[sin(gamma), -cos(gamma), 0], [cos(gamma), sin(gamma), 0]]
    reduced = Hypothesis(rotation).reduce()
    assert (reduced.H, reduced.conditions) == (sympy.eye(3)[:2, :], ())


def test_symbols_in_y_x_and_covariance():
    hypothesis = Hypothesis([[1, 1], [2, 2]], [gamma, 2 * gamma])
    assert hypothesis.reduce().y == Matrix([sqrt(5) * gamma])
    value = hypothesis.ats_s([t, 0], sympy.diag(1, t**2))
    assert sympy.cancel(value - (t - gamma) ** 2 / (1 + t**2)) == 0
    with pytest.raises(symats.InconsistentHypothesisError, match="0 = gamma/2, unless that is 0"):
        Hypothesis([[1, 1], [2, 2]], [gamma, gamma]).reduce()


def test_too_many_symbols_are_refused():
    with pytest.raises(symats.LimitError, match="with symbols"):
        Hypothesis(Matrix(7, 7, sympy.symbols("h:49"))).reduce()


def test_zero_test_is_not_fooled_by_a_tiny_value():
    hidden_zero = sqrt(5 + 2 * sqrt(6)) - sqrt(2) - sqrt(3)
    assert is_zero(hidden_zero)
    assert not is_zero(hidden_zero + Rational(1, 10**700))
    assert not is_zero(abs(t) - t)


@given(st.integers(1, 10**5), st.integers(1, 10**4), st.integers(1, 10**4))
def test_roots_of_rationals_are_spelled_as_sympy_spells_them(top, square, bottom):
    weight = Rational(top * square**2, bottom)
    value = radicals.with_radical(*radicals.rational_root(weight))
    assert value == sqrt(weight)
    assert radicals.exact_text(-value) == str(-sqrt(weight))


def test_integers_past_the_limit_of_str_are_printed():
    assert radicals.exact_text(Rational(10**5000, 3)) == "1" + "0" * 5000 + "/3"


@pytest.mark.parametrize("bits", range(29, 35))
def test_products_on_both_sides_of_machine_integers(bits):
    big = 2**bits - 1
    hypothesis = Hypothesis([[big, big]] * 3)
    assert sqrt(3) * Matrix([[big, big]]) == hypothesis.reduce().H
    assert hypothesis.ats([big, big]) == 12 * big**4


def test_a_last_pivot_that_the_dry_run_misses():
    matrix = product_of_small_integers(24, 24).astype(object)
    matrix[:, -1] *= _PRIME
    assert Hypothesis(matrix).rank == 24


def test_a_condition_that_no_real_value_can_break_is_left_out():
    assert Hypothesis([[1, 0], [0, t**2 + t + 1]]).conditions == ()


def test_dependent_radicals_with_a_right_side():
    reduced = Hypothesis([[cbrt(2), 1], [1, sqrt(2)]], [1, 2]).reduce()
    assert abs((reduced.y.dot(reduced.y) - 5).evalf(30)) < 1e-25


def test_an_irrational_covariance_is_checked_too():
    with pytest.raises(symats.InputError, match="not positive semidefinite"):
        Hypothesis([[1, 1]]).ats_s([1, 0], [[1, sqrt(2)], [sqrt(2), 1]])


@pytest.mark.parametrize("shape", [(1, 40, 1), (3, 30, 2), (6, 13, 5), (7, 2, 7)])
def test_products_of_long_fractions_against_sympy(shape):
    rng, (height, inner, width) = random.Random(0), shape
    denominators = [rng.getrandbits(200) + 1 for _ in range(inner)]
    left = Matrix(height, inner, lambda _, k: Rational(rng.randint(-3, 3), denominators[k]))
    # The diagonal of the product has factors in common that the other entries lack.
    right = Matrix(inner, width, lambda k, j: rng.getrandbits(90) * denominators[k] ** (j == 0))
    for factor in (right, right * sympy.diag(0, sympy.ones(width - 1))[:width, :width]):
        product = integers.rational_product(np.array(left), np.array(factor))
        assert product.tolist() == (left * factor).tolist()


def test_multiples_are_in_lowest_terms():
    values = [*map(sympy.Integer, (0, 1, -6, 35, 2**70, 3**50 * 7))]
    for factor in (Rational(5, 2**9 * 21), Rational(-1, 6), Rational(7), Rational(0)):
        for row in (values, [*values, Rational(3, 5)]):
            assert integers.multiples(factor, row) == [factor * value for value in row]
