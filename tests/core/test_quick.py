"""The quick path against the general one and against fractions; stacks; and check=False."""

import pickle
import warnings
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy

import symats
from symats import Hypothesis, InputError
from symats.core.state import screen_of, wald_screen_of
from tests.hunting import Case, fraction, fractions, hard_case, ordinary_case, seeds

NAMES = ("ats_s", "ats_f", "wts")
ROWS = np.array([[1.0, -1, 0], [0, 2, -2]])


def outcome(method, *arguments, **options):
    """The value or the message of the error, and the messages of the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            value = method(*arguments, **options)
        except symats.SymatsError as error:
            value = f"{type(error).__name__}: {error}"
    return value, [str(each.message) for each in caught]


def without_quick_path(hypothesis):
    copy = pickle.loads(pickle.dumps(hypothesis))
    vars(copy).update(_screen=None, _wald_screen=None)
    return copy


def in_doubles(case):
    x, cov = case.x.astype(float), case.cov.astype(float)
    hypothesis = Hypothesis(*case.given[:2])
    reduced = outcome(hypothesis.reduce)[0] if case.reduced else None
    is_reduced = isinstance(reduced, Hypothesis)
    exact = Case(case.given, case.H, case.y, fractions(x), fractions(cov), is_reduced, case.kinds)
    return reduced if is_reduced else hypothesis, x, cov, exact


def assert_same_outcome(hypothesis, x, cov):
    general = without_quick_path(hypothesis)
    for name in ("ats", *NAMES):
        arguments = (x,) if name == "ats" else (x, cov)
        expected, messages = outcome(getattr(general, name), *arguments)
        is_error = isinstance(expected, str)
        wanted = expected if is_error else pytest.approx(expected, rel=2e-7, abs=0)
        assert outcome(getattr(hypothesis, name), *arguments) == (wanted, messages)
        if name != "ats":
            found, said = outcome(getattr(hypothesis, name), x[None], cov[None])
            assert len(said) == len(messages)
            if is_error:
                assert found.split(":")[0] == expected.split(":")[0]
            else:
                assert found[0] == wanted


@pytest.mark.parametrize("draw", [hard_case, ordinary_case])
def test_quick_answers_are_those_of_the_general_path_and_of_fractions(draw):
    answered, cases = 0, seeds(60)
    for seed in cases:
        hypothesis, x, cov, exact = in_doubles(draw(seed))
        assert_same_outcome(hypothesis, x, cov)
        quick = screen_of(hypothesis)
        for name in ("ats_s", "ats_f") if quick and not exact.reduced else ():
            if value := quick.standardized(x, cov, name == "ats_f", True):
                answered += 1
                assert abs(fraction(value) / exact.statistics[name] - 1) < 1e-7, seed
    assert answered > len(cases) * (0.2 if draw is hard_case else 1)


def test_the_quick_wts_is_right_up_to_its_limits():
    answered, cases = 0, seeds(60)
    for seed in cases:
        rng = np.random.default_rng(seed)
        width = int(rng.integers(2, 6))
        rows = rng.integers(-4, 5, (rng.integers(1, 7), width)) * 1.0
        rows[:, -1] -= rows.sum(axis=1) - (rng.random() < 0.5)
        rows[0] *= 2 ** rng.integers(7)
        turn = np.linalg.qr(rng.standard_normal((width, width)))[0]
        cov = turn * 10 ** rng.uniform(-5.5, 0, width) @ turn.T
        cov = (cov + cov.T).round(rng.choice([3, 20, 20, 20]))
        solution = np.full(width, 10.0 ** rng.integers(7) * rng.integers(2))
        x, y = solution + rng.standard_normal(width), rows @ solution + rng.integers(2)
        hypothesis = Hypothesis(rows, y)
        hypothesis = hypothesis.reduce(strict=False) if seed % 2 else hypothesis
        assert_same_outcome(hypothesis, x, cov)
        quick = wald_screen_of(hypothesis)
        if quick and (value := quick.single(x, cov, True)):
            answered += 1
            exact = Case((), *map(fractions, (rows, y, x, cov)), False, set())
            assert abs(fraction(value) / exact.wald[0] - 1) < 1e-7, seed
    assert answered > len(cases) / 10


@pytest.mark.parametrize("check", [True, False])
def test_a_singular_matrix_in_a_stack_gets_its_pseudoinverse(check):
    points, stack = sample(7, 3)
    stack[4] = np.outer(points[0], points[0])
    expected = [by_definition("wts", ROWS, 0, *pair) for pair in zip(points, stack, strict=True)]
    np.testing.assert_allclose(Hypothesis(ROWS).wts(points, stack, check=check), expected)


@pytest.mark.parametrize("place", range(3))
def test_an_identity_factor_may_stand_anywhere(place):
    factors = [ROWS, np.array([[1.0, 3], [2, 5], [0, 1]])]
    written = [*factors[:place], np.eye(4), *factors[place:]]
    factors.insert(place, symats.identity(4))
    rows, (points, stack) = np.kron(np.kron(*written[:2]), written[2]), sample(2, 24)
    expected = [by_definition("ats_s", rows, 0, x, stack[0]) for x in points]
    np.testing.assert_allclose(Hypothesis(symats.kron(*factors)).ats_s(points, stack[0]), expected)


def spoilt(rng, width):
    """A Σ at or beyond the edge of what is accepted."""
    factor = rng.standard_normal((width, rng.integers(1, width + 2)))
    cov, (row, column) = factor @ factor.T, rng.integers(width, size=2)
    kind, size = rng.integers(6), 10 ** rng.uniform(-8, -4)
    if kind == 0:
        cov[row, column] *= 1 + size
    elif kind == 1:
        cov -= size * np.diag(cov.diagonal())
    elif kind == 2:
        cov[row, column] = cov[column, row] = rng.choice([np.nan, np.inf, 1e308, -1e80, 0])
    elif kind == 3:
        cov[row] = cov[:, row] = 0
        cov[row, row] = rng.choice([0, -1e-300, 5e-324])
    elif kind == 4:
        cov = cov.round(2)
    scales = 10.0 ** (rng.integers(-170, 150, width) * (rng.random(width) < 0.1))
    with np.errstate(all="ignore"):
        return cov * np.outer(scales, scales)


def test_both_paths_refuse_the_same_values():
    for seed in seeds(100):
        rng = np.random.default_rng(seed)
        width = int(rng.integers(2, 6))
        rows = rng.integers(-2, 3, (rng.integers(1, 7), width)) * rng.choice([1, 1, 1e-11, 1e200])
        x = rng.standard_normal(width) * rng.choice([1, 1, 1, 1e-170, 1e44, 1e170, np.nan, 0])
        assert_same_outcome(Hypothesis(rows), x, spoilt(rng, width))


@pytest.mark.parametrize("power", range(4, 16))
def test_a_part_of_cov_that_h_cancels_costs_no_digits(power):
    rows = np.array([[0.1, 0.2, -0.3], [0.7, -0.4, -0.3]])
    x, cov = np.array([1.0, 2, 4]), np.diag([1.0, 2, 3]) + 10.0**power
    exact = Case((), fractions(rows), 0, fractions(x), fractions(cov), False, set()).statistics
    for hypothesis in (Hypothesis(rows), Hypothesis(np.vstack([rows, 0 * rows])).reduce()):
        for name in ("ats_s", "ats_f"):
            method, expected = getattr(hypothesis, name), pytest.approx(float(exact[name]), 1e-7)
            assert [method(x, cov), *method(x[None], cov[None])] == [expected] * 2


def sample(count, width):
    rng = np.random.default_rng(width)
    factors = rng.standard_normal((count, width, width + 3))
    return rng.standard_normal((count, width)), factors @ factors.transpose(0, 2, 1)


def by_definition(name, rows, y, x, cov):
    residual, variance = rows @ x - y, rows @ cov @ rows.T
    if name == "wts":
        return residual @ np.linalg.pinv(variance, 1e-10) @ residual
    divisor = (variance**2).sum() / variance.trace() if name == "ats_f" else variance.trace()
    return residual @ residual / divisor


@pytest.mark.parametrize("check", [True, False])
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    ("height", "width", "count"), [(2, 3, 5), (7, 4, 4), (3, 140, 8), (1, 1, 3)]
)
def test_stacks_and_single_calls_follow_the_definition(height, width, count, name, check):
    rows = np.random.default_rng(0).integers(1, 9, (height, width)) * 1.0
    y, (points, stack) = rows.sum(axis=1), sample(count, width)
    expected = [by_definition(name, rows, y, *pair) for pair in zip(points, stack, strict=True)]
    for hypothesis in (Hypothesis(rows, y).reduce(), without_quick_path(Hypothesis(rows, y))):
        method = getattr(hypothesis, name)
        for given in (stack, list(stack), np.asfortranarray(stack)):
            np.testing.assert_allclose(method(points, given, check=check), expected, rtol=1e-9)
        assert method(points[0], stack[0], check=check) == pytest.approx(expected[0], rel=1e-9)
        assert method(points[:0], stack[:0], check=check).shape == (0,)


def test_a_stack_keeps_exact_input_exact():
    hypothesis, points = Hypothesis([[1, -1]]), [[1, 0], [3, 1]]
    for first in ([[1, 0], [0, 1]], symats.identity(2), sympy.eye(2)):
        found = hypothesis.ats_s(points, [first, [[2, 1], [1, 3]]])
        assert list(found) == [Fraction(1, 2), Fraction(4, 3)]
    mixed = hypothesis.wts(points, [sympy.eye(2), np.eye(2)])
    np.testing.assert_allclose(mixed, [0.5, 2])


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    ("place", "value", "message"),
    [
        ((0, 1), 50, "not symmetric"),
        ((1, 1), -1, "negative variance in row 2"),
        ((2, 2), 1e-9, "not positive semidefinite"),
        ((2, 0), np.nan, "Row 3, column 1 of cov"),
    ],
)
def test_errors_name_the_matrix(name, place, value, message):
    points, stack = sample(6, 3)
    stack[4][place] = value
    with pytest.raises(InputError, match=f"Matrix 5 of the stack: .*{message}"):
        getattr(Hypothesis(ROWS), name)(points, stack)


def test_errors_name_the_row_of_x_and_warnings_the_matrix():
    points, stack = sample(6, 3)
    stack[1] = np.ones((3, 3)) + 1e-9 * np.eye(3)
    with pytest.warns(symats.RankWarning, match="matrix 2 of cov"):
        Hypothesis(np.eye(3)).wts(points, stack)
    points[3, 1] = np.nan
    with pytest.raises(InputError, match=r"^Row 4, column 2 of x"):
        Hypothesis(ROWS).ats_s(points, stack)


@pytest.mark.parametrize("check", [True, False])
@pytest.mark.parametrize("name", NAMES)
def test_shapes_and_names_are_always_checked(name, check):
    method, (points, stack) = getattr(Hypothesis(ROWS, names="a,b,c"), name), sample(4, 3)
    for x, cov in [
        (points[0, :2], stack[0]),
        (points[0], stack[0].ravel()),
        (points[0], stack[0].reshape(1, 9)),
        (points[0], stack),
        (points, stack[:3]),
        (points, stack[:, :2]),
        (points, [*stack[:3], np.eye(2)]),
        (points, [*stack[:3], None]),
        (points, stack[None]),
        (pd.DataFrame(points, columns=list("abd")), stack),
    ]:
        with pytest.raises(InputError):
            method(x, cov, check=check)
    expected, order = method(points, stack), [2, 0, 1]
    x = pd.DataFrame(points, columns=list("abc")).iloc[:, order]
    frames = [pd.DataFrame(cov, list("abc"), list("abc")).iloc[order, order] for cov in stack]
    np.testing.assert_allclose(method(x, frames, check=check), expected)
    assert method(x.iloc[0], frames[0], check=check) == pytest.approx(expected[0])
    with pytest.warns(symats.InputWarning, match="order"):
        np.testing.assert_allclose(method(x, stack, check=check), expected)


def test_unchecked_values_are_taken_as_they_are():
    hypothesis, x, cov = Hypothesis(ROWS), [1.0, 2, 4], [[1.0, -3, 0], [-3, 1, 0], [0, 0, 1]]
    for convert in (np.array, list):
        with pytest.raises(InputError, match="semidefinite"):
            hypothesis.ats_s(convert(x), convert(cov))
        assert hypothesis.ats_s(convert(x), convert(cov), check=False) == pytest.approx(17 / 16)
        assert hypothesis.ats(convert(x), check=False) == 17
    with pytest.raises(InputError, match="zero trace"):
        hypothesis.ats_s(np.array(x), np.zeros((3, 3)), check=False)


def test_unchecked_nonsense_raises_only_our_errors():
    for seed in seeds(100):
        rng = np.random.default_rng(seed)
        cov = spoilt(rng, 3) if seed % 2 else rng.integers(-2, 3, (3, 3)) * 1.0
        for name in NAMES:
            method = getattr(Hypothesis(ROWS), name)
            value, said = outcome(method, rng.standard_normal(3), cov, check=False)
            assert isinstance(value, str) or np.isfinite(value)
            assert all("WTS takes" in each for each in said)


def test_nothing_large_is_written_out():
    assert screen_of(Hypothesis(symats.centering(512))).rows.nbytes == 2**21
    assert screen_of(Hypothesis(symats.centering(513))) is None
    assert screen_of(Hypothesis(np.ones((1, 513)))) is None
