"""One table of named examples, through all three arithmetics."""

import numpy as np
import pytest
import sympy
from sympy import Matrix, Rational, cos, eye, kronecker_product, ones, sin, sqrt

import symats
from symats import Hypothesis
from tests.oracles import (
    assert_agrees,
    centering_matrix,
    definitions,
    statistics_of,
)

H1 = Matrix([[1, -1, 0], [0, 1, -1], [1, 0, -1]])
ROOT_1 = Matrix([[sqrt(2), -sqrt(2) / 2, -sqrt(2) / 2], [0, sqrt(6) / 2, -sqrt(6) / 2]])
ROOT_2 = Matrix([[1, -1, 0], [0, 1, -1]])
DIAGONAL = Matrix([1, 0, 0, 1, 0, 1])  # marks the variances in the vech of a 3×3 matrix
ANGLE = Rational(7, 10)

# name: H, y, the echelon root, its right side
EXAMPLES = {
    "H1": (H1, [0, 0, 0], ROOT_1, [0, 0]),
    "H1 with y": (H1, [1, 2, 3], ROOT_1, [2 * sqrt(2), sqrt(6)]),
    "H2": (H1[:2, :], [0, 0], ROOT_2, [0, 0]),
    "L_gamma": (
        Matrix([[sin(ANGLE), -cos(ANGLE), 0], [cos(ANGLE), sin(ANGLE), 0]]),
        [0, 0],
        eye(3)[:2, :],
        [0, 0],
    ),
    "setting A": (
        kronecker_product(centering_matrix(2), ones(3)),
        [0] * 6,
        sqrt(6) / 2 * Matrix([[1, 1, 1, -1, -1, -1]]),
        [0],
    ),
    "setting B": (
        kronecker_product(centering_matrix(3), eye(2)),
        [0] * 6,
        kronecker_product(ROOT_1 / sqrt(3), eye(2)),
        [0] * 4,
    ),
    "setting C": (DIAGONAL * DIAGONAL.T, list(5 * DIAGONAL), sqrt(3) * DIAGONAL.T, [5 * sqrt(3)]),
    "zero row": (Matrix([[1, -1], [0, 0]]), [0, 0], Matrix([[1, -1]]), [0]),
    "swap": (Matrix([[0, 1], [1, 0]]), [1, 2], eye(2), [2, 1]),
    "zero column": (
        Matrix([[0, 1, 1], [0, 2, 2], [0, 0, 0]]),
        [0, 0, 0],
        Matrix([[0, sqrt(5), sqrt(5)]]),
        [0],
    ),
    "radicals": (
        Matrix([[sqrt(2), -sqrt(2)], [1, -1]]),
        [0, 0],
        Matrix([[sqrt(3), -sqrt(3)]]),
        [0],
    ),
    "own output": (ROOT_1, [2 * sqrt(2), sqrt(6)], ROOT_1, [2 * sqrt(2), sqrt(6)]),
    "negative leads": (-ROOT_2, [1, 2], ROOT_2, [-1, -2]),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_echelon_root_is_the_one_worked_by_hand(name, arithmetic):
    matrix, y, root, right = EXAMPLES[name]
    given = Hypothesis(matrix, y, arithmetic=arithmetic)
    reduced = given.reduce()
    assert (given.rank, given.consistent, given.shift) == (root.rows, True, 0)
    assert_agrees(reduced.H, root, arithmetic)
    assert_agrees(reduced.y, right, arithmetic)


@pytest.mark.parametrize("name", ["H1 with y", "H2", "setting A", "setting B", "setting C"])
def test_statistics_match_their_definitions_before_and_after(name, arithmetic):
    matrix, y, *_ = EXAMPLES[name]
    x, covariance = (
        [k * k - 3 for k in range(matrix.cols)],
        sympy.diag(*range(1, matrix.cols + 1)) + ones(matrix.cols),
    )
    given = Hypothesis(matrix, y, arithmetic=arithmetic)
    for hypothesis in (given, given.reduce(), given.reduce("lower")):
        found = statistics_of(hypothesis, x, covariance)
        for statistic, expected in definitions(matrix, y, x, covariance).items():
            assert_agrees(found[statistic], expected, arithmetic)


def test_lower_form_of_centering_is_helmert(arithmetic):
    helmert = [[-1, 1, 0, 0], [-1, -1, 2, 0], [-1, -1, -1, 3]]
    expected = sympy.diag(1 / sqrt(2), 1 / sqrt(6), 1 / sqrt(12)) * Matrix(helmert)
    for matrix in (centering_matrix(4), symats.centering(4)):
        assert_agrees(
            Hypothesis(matrix, arithmetic=arithmetic).reduce("lower").H, expected, arithmetic
        )


def test_zero_matrix(arithmetic):
    given = Hypothesis([[0] * 4] * 3, arithmetic=arithmetic)
    assert (given.rank, given.reduce().shape) == (0, (0, 4))
    assert_agrees(given.reduce().H, sympy.zeros(0, 4), arithmetic)
    assert_agrees(given.projection().H, sympy.zeros(4), arithmetic)
    for hypothesis in (given, given.reduce()):
        assert hypothesis.ats([1, 2, 3, 4]) == 0
        with pytest.raises(symats.InputError, match="zero trace"):
            hypothesis.ats_s([1, 2, 3, 4], eye(4))


@pytest.mark.parametrize(
    ("matrix", "y", "combination", "shift"),
    [
        ([[1, -1], [0, 0]], [0, 1], "row 2 gives 0 = 1", 1),
        (H1, [1, 1, 1], "row 1 + row 2 - row 3 gives 0 = 1", Rational(1, 3)),
        ([[0, 0], [0, 0]], [0, 3], "row 2 gives 0 = 3", 9),
        ([[2, 0], [0, 1], [1, 0]], [2, 5, 3], "row 1 - 2*row 3 gives 0 = -4", Rational(16, 5)),
        (DIAGONAL * DIAGONAL.T, [2] * 6, "row 2 gives 0 = 2", 12),  # setting C as printed
    ],
)
def test_inconsistent_hypotheses(matrix, y, combination, shift, arithmetic):
    given = Hypothesis(matrix, y, arithmetic=arithmetic)
    assert not given.consistent
    assert_agrees(given.shift, shift, arithmetic)
    for attempt in (given.reduce, given.projection):
        with pytest.raises(symats.InconsistentHypothesisError) as error:
            attempt()
        assert combination in str(error.value).replace(".0", "")
    x = list(range(given.shape[1]))
    assert_agrees(
        given.reduce(strict=False).ats(x),
        sum((Matrix(matrix) * Matrix(x) - Matrix(y)).applyfunc(lambda e: e**2)) - shift,
        arithmetic,
    )


def test_large_inconsistent_hypothesis_names_rows_too():
    with pytest.raises(
        symats.InconsistentHypothesisError, match=r"row 1 \+ row 2 .*300 rows.* 0 = 300"
    ):
        Hypothesis(symats.centering(300), np.ones(300)).reduce()


def test_decimal_strings_are_exact():
    given = Hypothesis([[".1", ".2", "-.3"], [".2", ".5", "-.7"], [".3", ".7", "-1"]])
    assert (given.arithmetic, given.rank) == ("exact", 2)


@pytest.mark.parametrize("arithmetic", ["exact", "precise"])
def test_what_floats_cannot_resolve(arithmetic):
    nearly = [[1, 1], [1, 1 + Rational(1, 10**30)]]
    hilbert = Matrix(12, 12, lambda i, j: Rational(1, i + j + 1))
    assert Hypothesis(nearly, arithmetic=arithmetic).rank == 2
    assert Hypothesis(hilbert, arithmetic=arithmetic).rank == 12
