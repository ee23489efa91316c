"""`verify` passes what is right, and fails the very check that a planted fault breaks."""

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from sympy import Matrix, Rational, sqrt

import symats
from symats import Hypothesis, verify
from symats.checking.numbers.identities import identities
from symats.core.state import system_of
from tests.oracles import ARITHMETICS, planted

H1 = Matrix([[1, -1, 0], [0, 1, -1], [1, 0, -1]])
ROOT = Matrix([[sqrt(2), -sqrt(2) / 2, -sqrt(2) / 2], [0, sqrt(6) / 2, -sqrt(6) / 2]])
RIGHT = Matrix([2 * sqrt(2), sqrt(6)])
STATISTICS = {"ATS", "ATS_s", "ATS_F"}


def with_status(result, status):
    return {check.name for check in result.checks if check.status == status}


@settings(max_examples=15)
@given(planted(4))
def test_our_reduction_passes_every_check(case):
    matrix, rank, solution = case
    for name in ARITHMETICS:
        result = verify(Hypothesis(matrix, matrix * solution, arithmetic=name))
        assert result.ok
        assert all(check.passed for check in result.checks)
        assert [row.rank for row in result.agreement if row.arithmetic == name] == [rank]


@pytest.mark.parametrize(
    ("matrix", "y", "failures"),
    [
        (ROOT, RIGHT, set()),
        (Matrix([[3, 4], [-4, 3]]) * ROOT / 5, Matrix([[3, 4], [-4, 3]]) * RIGHT / 5, set()),
        (H1[:2, :], [1, 2], {"gram", "cross terms", "norm", *STATISTICS}),
        (ROOT, [RIGHT[0], -RIGHT[1]], {"cross terms", "solution set", *STATISTICS}),
        (ROOT.col_join(sympy.zeros(1, 3)), [*RIGHT, 0], {"minimal rows"}),
        (H1, [1, 2, 3], {"minimal rows"}),
        (2 * ROOT, 2 * RIGHT, {"gram", "cross terms", "norm", "ATS"}),
        (
            ROOT[:1, :],
            RIGHT[:1],
            {"minimal rows", "gram", "cross terms", "norm", "solution set", *STATISTICS},
        ),
    ],
)
def test_a_reduction_that_the_user_brings(matrix, y, failures, arithmetic):
    result = verify(Hypothesis(H1, [1, 2, 3], arithmetic=arithmetic), Hypothesis(matrix, y))
    assert with_status(result, "failed") == failures
    assert result.ok == (not failures)
    assert str(result).count("FAILED") == len(failures)


def test_a_fault_in_a_weak_direction_is_found():
    assert "gram" in with_status(verify(np.diag([1, 1e-10]), np.diag([1, 2e-10])), "failed")


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        (Hypothesis(ROOT, RIGHT), {*STATISTICS, "shifted"}),
        (Hypothesis(ROOT * sympy.pi, RIGHT * sympy.pi), {"ATS_s", "ATS_F"}),
        (Hypothesis(H1[:2, :], [1, 2]), set()),
        (Hypothesis(ROOT, -RIGHT), set()),
    ],
)
def test_the_symbolic_identities_can_fail_by_themselves(other, expected):
    found = identities(system_of(Hypothesis(H1, [1, 2, 3])), system_of(other))
    assert {name for name, holds in found.items() if holds} == expected


def test_each_check_says_how_it_was_made():
    methods = {check.name: check.method for check in verify(H1).checks}
    assert methods["ATS_F"] == "identity in symbolic x and Σ"
    methods = {check.name: check.method for check in verify(symats.centering(12)).checks}
    assert "random points" in methods["ATS_F"]


def test_skipped_is_not_passed():
    for matrix, skipped in [
        ([[0, 0]], {"ATS_s", "ATS_F"}),
        (symats.kron(symats.centering(1000), symats.centering(1000)), STATISTICS),
    ]:
        result = verify(matrix)
        assert with_status(result, "skipped") == skipped
        assert not any(check.passed for check in result.checks if check.name in skipped)
        assert result.ok
        assert f"{len(skipped)} skipped" in str(result)


def test_inconsistent_hypothesis(arithmetic):
    result = verify(Hypothesis(H1, [1, 1, 1], arithmetic=arithmetic))
    assert with_status(result, "failed") == {"consistent", "norm", "solution set", *STATISTICS}


def test_symbols():
    t = sympy.Symbol("t", real=True)
    result = verify(Hypothesis([[1, t], [t, 1]], [t, 0]))
    assert all(check.passed for check in result.checks)
    assert [row.rank for row in result.agreement] == [2, None, None]


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_extreme_scales(scale):
    matrix = scale * np.array(H1, dtype=float)
    assert verify(Hypothesis(matrix, matrix @ [1, 2, 4])).ok
    assert not verify(matrix, matrix[:2]).ok


def test_where_floats_stop_being_enough():
    def table(matrix, **options):
        return [(row.rank, row.correct_digits) for row in verify(matrix, **options).agreement]

    def hilbert(size):
        return Matrix(size, size, lambda i, j: Rational(1, i + j + 1))

    nearly = [[1, 1], [1, 1 + Rational(1, 10**30)]]
    assert table(nearly) == [(2, None), (2, 50), (1, None)]
    assert table(nearly, digits=20) == [(2, None), (1, None), (1, None)]
    assert [rank for rank, _ in table(hilbert(12))] == [12, 12, 11]
    # Floats lose about as many digits as the condition number has: 1.5e10 for size 8.
    assert 5 <= table(hilbert(8))[2][1] <= 9
    assert table(Hypothesis(hilbert(8), digits=30))[:2] == [(8, None), (8, 30)]


def test_a_wrong_right_side_in_a_weak_direction_is_found():
    matrix = np.diag([1, 1e-8])
    result = verify(Hypothesis(matrix, [1, 1e-8]), Hypothesis(matrix, [1, 2e-8]))
    assert "cross terms" in with_status(result, "failed")


def test_a_large_product_can_fail_too():
    matrix = symats.kron(symats.centering(200), symats.centering(200))
    result = verify(matrix, Hypothesis(2 * matrix).reduce())
    assert (bool(result), with_status(result, "failed")) == (False, {"gram"})


def test_factors_whose_ranks_differ_between_arithmetics():
    assert verify(symats.kron([[0.0]], np.eye(3) - 1 / 3))


def test_the_report_says_what_follows_for_floats():
    def advice(*arguments):
        return " ".join(str(verify(*arguments)).split())

    assert "Floats get the rank wrong" in advice([[1, 1], [1, "1 + 10^-30"]])
    assert "the float rank stands" in advice(np.eye(3) - 1 / 3)
    assert "If L was rounded" in advice([[1], [1]], [["1.414"]])
    with mpmath.workdps(30):
        assert "rounded to about 30 digits" in advice([[1], [1]], [[mpmath.sqrt(2)]])


def fourier_contrasts(size, frequencies):
    angles = [[2 * sympy.pi * k * t / size for t in range(size)] for k in frequencies]
    return sympy.Matrix([list(map(f, row)) for row in angles for f in (sympy.cos, sympy.sin)])


@pytest.mark.parametrize("options", [{}, {"digits": 30}, {"arithmetic": "float"}])
@pytest.mark.parametrize(("size", "frequencies"), [(7, (1, 2)), (9, (1, 3, 8))])
def test_fourier_contrasts_are_verified_in_every_arithmetic(size, frequencies, options):
    matrix = fourier_contrasts(size, frequencies)
    result = verify(Hypothesis(matrix, **options))
    assert (result.ok, result.reduced.rank) == (True, 4)
    root, floats = (np.array(each.tolist(), dtype=float) for each in (result.reduced.H, matrix))
    np.testing.assert_allclose(root.T @ root, floats.T @ floats, atol=1e-12)


def test_a_cross_check_that_takes_too_long_is_skipped_and_says_so():
    matrix = sympy.Matrix(5, 7, lambda i, j: sympy.log(2 + 7 * i + j) + sympy.sqrt(2 + i + j))
    hypothesis = Hypothesis(matrix, digits=20)
    with symats.time_limit(0.4):
        result = verify(hypothesis)
    assert result.ok
    assert result.agreement[0].remark.startswith("skipped")


@pytest.mark.parametrize("shape", [(2, 2), (2, 3), (3, 4)])
def test_a_symbol_in_every_entry_is_an_identity(shape):
    matrix = sympy.Matrix(*shape, sympy.symbols(f"h:{shape[0] * shape[1]}"))
    assert verify(matrix).checks[-1].method == "identity in symbolic x and Σ"
    assert verify(matrix).ok
    changed = matrix.copy()
    changed[0, 0] += 1
    assert [check.passed for check in verify(matrix, changed).checks[-3:]] == [False] * 3
