"""Verdicts against what the theorems predict, and every witness against the definitions."""

import numpy as np
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sympy import Matrix

import symats
from symats import Hypothesis, centering, compare, identity, kron, ones, parse
from tests.oracles import ARITHMETICS, assert_agrees, exact, integer_matrices, planted, rotations

H1 = [[1, -1, 0], [0, 1, -1], [1, 0, -1]]


def verdicts(result):
    return result.same_hypothesis, result.same_ats, result.same_standardized


def checked(first, second):
    """Compare, and recompute each witness in SymPy."""
    result = compare(first, second)
    kinds = {
        "hypothesis": result.same_hypothesis,
        "ats": result.same_ats,
        "standardized": result.same_standardized,
    }
    assert {witness.kind for witness in result.witnesses} == {
        kind for kind, same in kinds.items() if not same
    }
    for witness in result.witnesses:
        x, values = exact(witness.x), []
        for each in (first, second):
            matrix, residual = exact(each.H), exact(each.H) * x - exact(each.y)
            divisor = 1 if witness.cov is None else (matrix * exact(witness.cov) * matrix.T).trace()
            values.append(sympy.expand(residual.dot(residual) / divisor))
        low, high = sorted(values)
        assert high > low * (1 + sympy.Rational(1, 10**9))
        if witness.kind == "hypothesis":
            assert low <= high * (0 if result.arithmetic == "exact" else sympy.Rational(1, 10**6))
        for reported, value in zip(witness.values, values, strict=True):
            assert abs(exact(reported) - value) <= high / 10**3
    assert str(result).count(" no") >= len(result.witnesses)
    return result


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (Hypothesis([[1e-5, -1e-5, 0]]), Hypothesis([[0, 1e-5, -1e-5]]), (False, False, False)),
        (Hypothesis([[1.0, 0]], [1e-9]), Hypothesis([[1.0, 0]], [2e-9]), (False, False, False)),
        (
            Hypothesis(np.eye(2), [1e6, 0]),
            Hypothesis(np.diag([1, 2]), [1e6, 0]),
            (True, False, False),
        ),
        (
            Hypothesis(np.eye(2), [1e6, 0]),
            Hypothesis(np.eye(2), [1e6, 1e-3]),
            (False, False, False),
        ),
        (Hypothesis(H1), Hypothesis(H1[:2]), (True, False, False)),
        (Hypothesis(H1), Hypothesis(centering(3)), (True, False, True)),
        (Hypothesis(H1), Hypothesis(H1[:1]), (False, False, False)),
        (Hypothesis([[1]]), Hypothesis([[2]]), (True, False, True)),
        (Hypothesis(H1), Hypothesis(np.array(H1)), (True, True, True)),
        (Hypothesis(H1, digits=20), Hypothesis(H1, digits=60).reduce(), (True, True, True)),
        (Hypothesis(np.diag([1, 1e-10])), Hypothesis(np.diag([1, 2e-10])), (True, False, False)),
        (
            Hypothesis(np.diag([1, 1, 1e-10])),
            Hypothesis(np.diag([1 + 1e-9, 1, 1e-10])),
            (True, False, False),
        ),
        (
            Hypothesis([[1, 0, 0], [0, 1e-10, 0]]),
            Hypothesis([[1e-10, 0, 0], [0, 1, 1e-3]]),
            (False, False, False),
        ),
        (Hypothesis([[1, 1]]), Hypothesis([[1, "1 + 10^-8"]]), (False, False, False)),
    ],
)
def test_named_cases(first, second, expected):
    assert verdicts(checked(first, second)) == verdicts(checked(second, first)) == expected


def test_scale_and_conditions(arithmetic):
    result = compare(Hypothesis(H1, arithmetic=arithmetic), centering(3))
    assert_agrees(result.scale, 3, arithmetic)
    assert (result.tolerance == 0) == (arithmetic == "exact")
    first = Hypothesis(H1, [1, 2, 3], arithmetic=arithmetic)
    for second, expected in [
        (Hypothesis(H1, [-1, -2, -3]), (True, False, True)),
        (Hypothesis(H1, [2, 3, 2]), (True, True, False)),
        (Hypothesis(H1[:2], [4, 5]), (False, True, False)),
        (Hypothesis(H1[:2], [1, 2]), (False, False, False)),
    ]:
        conditions = checked(first, second).conditions
        assert (conditions.gram, conditions.cross, conditions.norm) == expected


@settings(max_examples=25)
@given(planted(4), st.data())
def test_rotating_scaling_and_duplicating_rows(case, data):
    matrix, rank, solution = case
    rotated, factor = data.draw(rotations(matrix.rows)) * matrix, data.draw(st.integers(2, 5))
    repeated = matrix.col_join(next(matrix[i, :] for i in range(matrix.rows) if any(matrix[i, :])))
    for name in ARITHMETICS:

        def against(other, name=name):
            return checked(
                *(Hypothesis(each, each * solution, arithmetic=name) for each in (matrix, other))
            )

        assert verdicts(against(rotated)) == (True, True, True)
        assert verdicts(against(repeated)) == (True, False, rank == 1)
        for other, scale in (
            (rotated / factor, factor**2),
            (matrix.col_join(rotated), sympy.S.Half),
        ):
            result = against(other)
            assert verdicts(result) == (True, False, True)
            assert_agrees(result.scale, scale, name)


@settings(max_examples=60)
@given(st.integers(1, 3), st.data())
def test_any_two_hypotheses_against_the_definitions(width, data):
    sides = [
        data.draw(integer_matrices(data.draw(st.integers(1, 3)), width + 1, 1)) for _ in range(2)
    ]
    assume(all(any(side[:, :-1]) for side in sides))
    solvable = [side.rank() == side[:, :-1].rank() for side in sides]
    same_set = sides[0].rank() == sides[1].rank() == sides[0].col_join(sides[1]).rank()
    grams = [side.T * side for side in sides]
    standardized = [gram / gram[:-1, :-1].trace() for gram in grams]
    expected = (
        same_set if any(solvable) else True,
        grams[0] == grams[1],
        standardized[0] == standardized[1],
    )
    for name in ARITHMETICS:
        result = checked(
            *(Hypothesis(side[:, :-1], side[:, -1], arithmetic=name) for side in sides)
        )
        assert verdicts(result) == expected
        assert list(result.consistent) == solvable
        assert ("inconsistent" in str(result)) == (not all(solvable))


@pytest.mark.parametrize("scale", [1e-200, 1e-9, 1e9, 1e200])
@pytest.mark.parametrize("distance", [1e-100, 1, 1e100])
def test_float_verdicts_do_not_depend_on_scale(scale, distance):
    matrix, theta = np.array(H1), np.array([1.0, 2, 4]) * distance
    original = Hypothesis(scale * matrix, scale * (matrix @ theta))

    def against(other, point=theta):
        return verdicts(checked(original, Hypothesis(other, other @ point)))

    assert verdicts(checked(original, original.reduce())) == (True, True, True)
    assert against(matrix / scale) == (True, False, True)
    assert against(matrix[:2] * scale) == (True, False, False)
    assert against(matrix * scale, theta * 1.001) == (False, False, False)


@pytest.mark.parametrize("size", [4, 70])
def test_each_direction_counts_at_condition_1e10(size):
    rng = np.random.default_rng(5)
    left, other, right = (np.linalg.qr(rng.standard_normal((size, size)))[0] for _ in range(3))
    values, theta = np.logspace(0, -10, size), rng.standard_normal(size)
    first = Hypothesis((left * values) @ right, (left * values) @ right @ theta)
    assert compare(first, first.reduce()).same_ats
    for place in (None, 0, size // 2, size - 1):
        changed = values.copy()
        if place is not None:
            changed[place] += 1e-9
        matrix = (other * changed) @ right
        assert verdicts(compare(first, Hypothesis(matrix, matrix @ theta))) == (
            True,
            place is None,
            place is None,
        )


def test_names_align_the_columns():
    assert verdicts(compare(parse("a = b"), parse("b = a"))) == (True, True, True)
    assert compare(parse("a = 2*b + 1"), Hypothesis([[-2, 1]], [1], names=["b", "a"])).same_ats
    assert compare(parse("μ1 = 2*μ2"), parse("2*mu_2 = mu_1")).same_ats
    result = compare(parse("a = b"), parse("a = c"))
    assert (result.names, result.same_hypothesis, len(result.witness.theta)) == (
        ("a", "b", "c"),
        False,
        3,
    )
    with pytest.raises(symats.InputError, match="share no parameter"):
        compare(parse("a = b"), parse("c = d"))
    with pytest.raises(symats.InputError, match="3 parameters and the second 2"):
        compare(H1, [[1, -1]])


def test_rank_zero(arithmetic):
    zero = Hypothesis([[0, 0]], arithmetic=arithmetic)
    assert verdicts(compare(zero, zero.reduce())) == (True, True, True)
    result = compare(zero, [[1, -1]])
    assert verdicts(result) == (False, False, False)
    assert "no standardised statistic" in str(result)


def test_symbols():
    t = sympy.Symbol("t", real=True)
    matrix = Matrix([[1, t], [t, 1]])
    assert compare(matrix, Hypothesis(matrix).reduce()).same_ats
    assert compare(t * matrix, matrix).scale == t**2
    result = compare(matrix, sympy.eye(2))
    assert verdicts(result) == (True, False, False)
    assert "t**2 - 1 ≠ 0" in str(result)


def test_a_rank_lost_in_the_common_arithmetic_warns():
    with pytest.warns(symats.RankWarning, match="rank 2 in exact arithmetic, but rank 1"):
        compare([[1, 1], [1, "1 + 10^-30"]], np.ones((2, 2)))


@pytest.mark.parametrize(
    ("second", "expected"),
    [
        (kron(centering(1000), centering(1000)), (True, True, True)),
        (kron(centering(1000), 3 * centering(1000)), (True, False, True)),
        (kron(centering(1000), identity(1000)), (False, False, False)),
    ],
)
def test_a_million_columns(second, expected):
    first = Hypothesis(kron(centering(1000), centering(1000))).reduce()
    result = compare(first, second)
    assert verdicts(result) == expected
    assert "Same ATS" in str(result)
    for witness in result.witnesses[-1:]:
        x = Hypothesis(witness.x, arithmetic="float").H
        assert [first.ats(x), Hypothesis(second).ats(x)] == pytest.approx(
            list(map(float, witness.values))
        )


@pytest.mark.parametrize(
    "second",
    [
        kron(H1, ones(1, 2), ones(1, 2)),
        kron(H1[:2], ones(4)),
        kron(centering(3), identity(4)),
        kron(identity(2), centering(6)),
        kron([[1], [1]], centering(3), ones(2, 4)),
    ],
)
def test_structured_verdicts_equal_dense_ones(second, arithmetic):
    first = kron(centering(3), ones(4))
    theta = Matrix(range(12))
    dense = [Hypothesis(each).H for each in (first, second)]
    result = checked(
        *(
            Hypothesis(each, matrix * theta, arithmetic=arithmetic)
            for each, matrix in zip((first, second), dense, strict=True)
        )
    )
    assert verdicts(result) == verdicts(
        checked(*(Hypothesis(matrix, matrix * theta) for matrix in dense))
    )


def test_inconsistent_hypotheses_need_the_norm_condition(arithmetic):
    first = Hypothesis([[1], [0]], [1, 1], arithmetic=arithmetic)
    for y, expected in [([1, -1], True), ([1, 2], False), ([1, 0], False)]:
        result = checked(first, Hypothesis([[1], [0]], y))
        assert bool(result) == result.same_ats == result.conditions.norm == expected


def test_equal_ranks_in_other_factors_or_other_closed_forms(arithmetic):
    for first, second in [
        (centering(2), ones(2)),
        (kron(identity(2), ones(2)), kron(ones(2), identity(2))),
        ([[1, 0], [0, 1]], [[1, 0]]),
    ]:
        assert not checked(
            Hypothesis(first, arithmetic=arithmetic), Hypothesis(second)
        ).same_hypothesis


def test_a_weak_direction_does_not_blur_the_strong_ones():
    first = np.array([[1e-10, 1, 0], [0, 1, 1], [0, 1, -1]])
    assert not compare(first, first * [1, 1, 1 + 1e-8]).same_standardized


def test_a_chosen_tol_is_not_inflated():
    loose = Hypothesis(np.array(H1), [1, 1, 2], tol=0.003)
    assert not compare(loose, Hypothesis(H1[:2], [1, 1]))
    assert not compare(loose, Hypothesis(1.1 * np.array(H1), [1.1, 1.1, 2.2])).same_ats
    assert not compare(loose, Hypothesis(H1, [1, 1.2, 2.2])).same_hypothesis
    assert compare(loose, Hypothesis(loose.reduce().H.round(3), loose.reduce().y.round(3))).same_ats


def test_right_sides_computed_from_large_means():
    matrix, theta = np.eye(3) - 1 / 3, 2000 + np.array([0.1, 0.2, 0.7])
    root = symats.compact_root(matrix)
    assert compare(Hypothesis(matrix, matrix @ theta), Hypothesis(root, root @ theta)).same_ats


def test_large_products_that_split_differently():
    assert compare(kron(identity(1000), identity(1000)), identity(10**6)).same_ats
    with pytest.raises(symats.LimitError, match="search for a witness"):
        compare(kron(centering(1000), centering(1000)), centering(10**6))
