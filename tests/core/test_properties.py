"""The theorems, on matrices of planted rank. The oracle is the definition."""

import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from symats import Hypothesis
from tests.oracles import (
    ARITHMETICS,
    assert_agrees,
    covariances,
    definitions,
    exact,
    integer_matrices,
    planted,
    pseudoinverse,
    statistics_of,
)


def leading_columns(matrix):
    return [next(j for j, entry in enumerate(row) if entry != 0) for row in matrix.tolist()]


@settings(max_examples=40)
@given(planted(), st.sampled_from(["echelon", "lower"]))
def test_roots_satisfy_the_identities_and_agree_entry_by_entry(case, form):
    matrix, rank, solution = case
    y = matrix * solution
    reduced = {name: Hypothesis(matrix, y, arithmetic=name).reduce(form) for name in ARITHMETICS}
    root, right = reduced["exact"].H, reduced["exact"].y
    assert root.rows == rank
    assert root.T * root == matrix.T * matrix
    assert root.T * right == matrix.T * y
    assert right.dot(right) == y.dot(y)
    upright = root if form == "echelon" else root[::-1, ::-1]
    leads = leading_columns(upright)
    assert leads == sorted(set(leads))
    assert all(upright[row, lead] > 0 for row, lead in enumerate(leads))
    for name, each in reduced.items():
        assert_agrees(each.H, root, name)
        assert_agrees(each.y, right, name)
        assert exact(each.reduce(form).H) == exact(each.H)
        assert_agrees(Hypothesis(each.H, each.y, arithmetic=name).reduce(form).H, root, name)
        other = "lower" if form == "echelon" else "echelon"
        assert_agrees(each.reduce(other).reduce(form).y, right, name)


@settings(max_examples=25)
@given(planted(4), st.data())
def test_statistics_are_unchanged(case, data):
    matrix, _, solution = case
    x, covariance = (
        data.draw(integer_matrices(matrix.cols, 1, 9)),
        data.draw(covariances(matrix.cols)),
    )
    expected = definitions(matrix, matrix * solution, x, covariance)
    for name in ARITHMETICS:
        original = Hypothesis(matrix, matrix * solution, arithmetic=name)
        for hypothesis in (original, original.reduce()):
            for statistic, value in statistics_of(hypothesis, x, covariance).items():
                assert_agrees(value, expected[statistic], name)


@settings(max_examples=40)
@given(planted(4), st.data())
def test_wts_with_singular_covariance_and_any_right_side(case, data):
    matrix, *_ = case
    factor = data.draw(integer_matrices(matrix.cols, data.draw(st.integers(1, matrix.cols)), 2))
    x, y = data.draw(integer_matrices(matrix.cols, 1)), data.draw(integer_matrices(matrix.rows, 1))
    variance, residual = matrix * factor * factor.T * matrix.T, matrix * x - y
    expected = 0 if variance.is_zero_matrix else residual.dot(pseudoinverse(variance) * residual)
    for name in ARITHMETICS:
        assert_agrees(
            Hypothesis(matrix, y, arithmetic=name).wts(x, factor * factor.T), expected, name
        )


@settings(max_examples=30)
@given(planted(), st.data())
def test_projection_and_shift_match_the_pseudoinverse(case, data):
    matrix, _, solution = case
    inverse, y = pseudoinverse(matrix), data.draw(integer_matrices(matrix.rows, 1))
    misfit = y - matrix * inverse * y
    for name in ARITHMETICS:
        projection = Hypothesis(matrix, matrix * solution, arithmetic=name).projection()
        assert_agrees(projection.H, inverse * matrix, name)
        assert_agrees(projection.y, inverse * matrix * solution, name)
        assert projection.rank == sympy.Matrix(matrix).rank()
        anything = Hypothesis(matrix, y, arithmetic=name)
        assert anything.consistent == misfit.is_zero_matrix
        assert_agrees(anything.shift, misfit.dot(misfit), name)
