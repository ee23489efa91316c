"""Symbolic sizes against dense SymPy. SYMATS_CASES lengthens the hunt, SYMATS_SEED renews it."""

import os
import pickle
import random

import numpy as np
import pytest
import sympy
from sympy import Ge, Matrix, Ne, Rational, eye, sqrt

import symats
from symats import Hypothesis, InputError, centering, identity, kron, ones
from symats.core.state import general_of
from symats.core.structured import pairwise

CASES = int(os.environ.get("SYMATS_CASES", "12"))
SEED = int(os.environ.get("SYMATS_SEED", "0"))
a, c = sympy.symbols("a c", integer=True, positive=True)
b, rho, t = sympy.symbols("b rho t")  # b is a size without assumptions
SIZES = [a, b, a + 1, 2 * b - 1, 2, 3]
SCALARS = [1, 1, -1, 2, Rational(1, 2), Rational(-1, 3), a, 1 / b, a - 2, -1 / a]


def dense(matrix):
    entries = np.asarray(matrix, dtype=object)
    return Matrix(*entries.shape, entries.ravel().tolist())


def at(value, sizes):
    return sympy.S(value).subs(sizes)


class Both:
    """A structured matrix, and beside it the same at given sizes from the definitions alone."""

    def __init__(self, structured, plain):
        self.structured, self.plain = structured, plain


def random_square(rng, size, sizes, depth=2):
    n = int(at(size, sizes))
    if not depth or rng.random() < 0.3:
        kinds = [
            Both(identity(size), eye(n)),
            Both(ones(size), sympy.ones(n)),
            Both(centering(size), eye(n) - sympy.ones(n) / n),
        ]
        if isinstance(size, int):
            rows = [[rng.choice([0, 1, -1, 2, a]) for _ in range(n)] for _ in range(n)]
            kinds.append(Both(kron(rows), Matrix(rows).subs(sizes)))
        return rng.choice(kinds)
    one, other = (random_square(rng, size, sizes, depth - 1) for _ in range(2))
    if rng.random() < 0.3:
        return Both(one.structured.T @ other.structured, one.plain.T * other.plain)
    number = rng.choice(SCALARS)
    return Both(
        one.structured - number * other.structured, one.plain - at(number, sizes) * other.plain
    )


def random_factor(rng, size, sizes):
    square, n = random_square(rng, size, sizes), int(at(size, sizes))
    choice, height = rng.random(), rng.choice([1, 2, a])
    if choice < 0.15:
        left = Both(ones(height, size), sympy.ones(int(at(height, sizes)), n))
    elif choice < 0.3:
        pairs = [(i, j) for i in range(n) for j in range(i + 1, n)]
        rows = Matrix(len(pairs), n, lambda r, k: int(k == pairs[r][1]) - int(k == pairs[r][0]))
        left = Both(pairwise(size), rows)
    else:
        return square
    return Both(left.structured @ square.structured, left.plain * square.plain)


def joined(*factors):
    plain = np.array([[1]], dtype=object)
    for factor in factors:
        plain = np.kron(plain, np.array(factor.plain, dtype=object).reshape(factor.plain.shape))
    return Both(
        kron(*(each.structured for each in factors)), Matrix(*plain.shape, list(plain.flat))
    )


def random_expression(rng, sizes):
    """A Kronecker product; a sum of two that differ in one factor; or a product of two."""
    lengths = [rng.choice([a, b]), rng.choice(SIZES)]
    rng.shuffle(lengths)
    choice = rng.random()
    if choice < 0.3:
        shared = random_factor(rng, lengths[0], sizes)
        one, other = (joined(shared, random_square(rng, lengths[1], sizes)) for _ in range(2))
        return Both(one.structured + other.structured, one.plain + other.plain)
    one = joined(*(random_factor(rng, length, sizes) for length in lengths))
    if choice < 0.6:
        other = joined(*(random_square(rng, length, sizes, 1) for length in lengths))
        return Both(one.structured @ other.structured, one.plain * other.plain)
    number = rng.choice(SCALARS)
    return Both(number * one.structured, at(number, sizes) * one.plain)


@pytest.mark.parametrize("seed", range(SEED, SEED + CASES))
def test_sizes_before_or_after_reduce_agree_with_dense_sympy(seed):
    for sizes in ({a: 1 + seed % 2, b: 1 + seed // 2 % 2}, {a: 3, b: 2}):
        both = random_expression(random.Random(seed), sizes)
        h, form = Hypothesis(both.structured), ("echelon", "lower")[seed % 2]
        gram, rank = both.plain.T * both.plain, both.plain.to_DM().to_field().rank()
        assert both.plain == h.subs(sizes).H
        assert tuple(at(each, sizes) for each in h.shape) == both.plain.shape
        before, after = h.subs(sizes).reduce(form), h.reduce(form).subs(sizes)
        for root in (before.H, after.H):
            assert root.rows == rank
            assert (root.T * root).expand() == gram
        assert (before.H - after.H).expand().is_zero_matrix
        projector = h.projection().subs(sizes).H
        assert (projector.T, gram * projector, projector.trace()) == (projector, gram, rank)
        if general_of(h) and all(each.subs(sizes) for each in h.reduce(form).conditions):
            # The formulas themselves, where a hypothesis could start again from its original.
            root = dense(h.reduce(form).H.subs(sizes))
            assert (at(h.rank, sizes), (root.T * root).expand()) == (rank, gram)
            if rank:
                traces = [at(each, sizes) for each in general_of(h).traces()]
                assert traces == [gram.trace(), gram.trace() ** 2 / (gram * gram).trace()]


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (identity(b) - ones(b) / b, centering(b)),
        (centering(a - 1) @ centering(a - 1), centering(a - 1)),
        (ones(a, b) @ ones(b, c), b * ones(a, c)),
        (ones(a, b).T, ones(b, a)),
        (ones(a, 1) @ ones(1, a), ones(a)),
        (kron(identity(a), identity(b)), identity(a * b)),
        (identity(a * b) - kron(identity(a), ones(b)) / b, kron(identity(a), centering(b))),
        (kron([[2, -2]], ones(a)), 2 * kron([[1, -1]], ones(a))),
        (kron([[1, -1]], ones(a, 1)), kron(ones(a, 1), [[1, -1]])),
        (kron([[1, 1, -1, -1]], ones(1, a)), kron([[1, -1]], ones(1, 2 * a))),
        (kron(np.eye(2), identity(a)), identity(2 * a)),
        (pairwise(a).T @ pairwise(a), a * centering(a)),
        (centering(a) @ ones(a), 0 * identity(a)),
        (kron(centering(a), ones(b)) @ centering(a * b), kron(centering(a), ones(b))),
        (kron([[1, 2], [3, 6]], ones(a)), kron([[1], [3]], [[1, 2]], ones(a))),
        (identity(sympy.Symbol("a")), identity(a)),
        (sum([centering(a), ones(a) / a]), identity(a)),
    ],
    ids=str,
)
def test_equal_by_value(left, right):
    assert left == right
    assert hash(left) == hash(right)
    sizes = {"a": 3, "b": 2, "c": 4}
    assert np.allclose(np.asarray(left.subs(sizes)), np.asarray(right.subs(sizes)))


def test_unequal_by_value():
    matrices = [identity(a), centering(a), ones(a), 2 * ones(a), identity(b), ones(a, 1), "I", 1]
    matrices += [kron(centering(a), identity(b)), kron(identity(b), centering(a))]
    matrices += [identity(a) + ones(a), identity(a) + rho * ones(a)]
    for place, one in enumerate(matrices):
        assert [one == other for other in matrices].count(True) == 1, place


def test_the_settings_of_the_paper():
    h = Hypothesis(kron(centering(2), ones(b)))
    assert (h.shape, h.rank, h.conditions) == ((2 * b, 2 * b), 1, ())
    assert sqrt(b / 2) * kron([[1, -1]], ones(1, b)) == h.reduce().H
    assert kron(centering(2), ones(b) / b) == h.projection().H
    h = Hypothesis(kron(centering(2), identity(a)))
    assert kron([[1, -1]], identity(a)) / sqrt(2) == h.reduce().H
    assert Hypothesis(h.H, h.y).H == pickle.loads(pickle.dumps(h)).H


@pytest.mark.parametrize(
    ("matrix", "rank", "conditions"),
    [
        (kron(centering(a), ones(b) / b), a - 1, {Ge(a, 2)}),
        (kron(centering(a - 1), identity(a - 1)), (a - 2) * (a - 1), {Ge(a, 3)}),
        (identity(a - b), a - b, {Ge(a - b, 1)}),
        (identity(a) + ones(a), a, set()),
        (identity(a) - ones(a) / 3, a, {Ne(a, 3)}),
        ((a - 2) * centering(a), a - 1, {Ge(a, 3)}),
        (identity(a) + t * ones(a), a, {Ne(a * t + 1, 0)}),
        (kron([[1, 1], [1, t]], identity(a)), 2 * a, {Ne(t - 1, 0)}),
        (0 * identity(a), 0, set()),
    ],
    ids=str,
)
def test_rank_and_conditions(matrix, rank, conditions):
    h = Hypothesis(matrix)
    assert sympy.expand(h.rank - rank) == 0
    assert set(h.conditions) == set(h.reduce().conditions) == conditions
    assert matrix.T @ matrix == h.reduce().H.T @ h.reduce().H or not rank


def test_traces_under_compound_symmetry():
    general = general_of(Hypothesis(kron(centering(a), ones(b) / b)))
    trace, freedom = general.traces(kron(identity(a), (1 - rho) * identity(b) + rho * ones(b)))
    assert sympy.expand(trace - (a - 1) * (1 + (b - 1) * rho)) == 0
    assert freedom == a - 1


def test_values_for_entries():
    h = Hypothesis([[1, 1], [1, t]], [t, 1], names=["u", "v"])
    assert (h.subs({t: 3}).H, h.subs({"t": 3}).y) == (Matrix([[1, 1], [1, 3]]), Matrix([3, 1]))
    assert h.subs({t: 3}).names == ("u", "v")
    assert h.subs({t: 0.5}).arithmetic == "float"
    assert Matrix([[sqrt(2), sqrt(2)]]) == h.reduce().subs({t: 1}).H
    assert Hypothesis(kron(centering(a), identity(b))).subs({b: a + 1}).rank.expand() == a**2 - 1
    assert Hypothesis(kron(centering(a), np.eye(2))).reduce().subs({a: 2}).arithmetic == "float"


GENERAL = Hypothesis(centering(a))


@pytest.mark.parametrize(
    "call",
    [
        lambda: GENERAL.ats([1, 2]),
        lambda: GENERAL.ats_s([1, 2], eye(2)),
        lambda: GENERAL.wts([1, 2], eye(2)),
        lambda: symats.ats_test(GENERAL, [1, 2], eye(2)),
        lambda: symats.power(GENERAL, [1, 2], eye(2)),
        lambda: symats.assess(GENERAL, [1, 2], eye(2)),
        lambda: symats.sample_test(centering(a), np.arange(12.0).reshape(6, 2) ** 2),
        lambda: Hypothesis(centering(2)).ats_s([1, 2], identity(a)),
        lambda: Hypothesis(centering(2)).ats(ones(a, 1)),
        lambda: Hypothesis(centering(2), ones(a, 1)),
        lambda: Hypothesis(centering(a), [1, -1]),
        lambda: Hypothesis(centering(a), names=["u", "v"]),
        lambda: Hypothesis(centering(a), arithmetic="float"),
        lambda: Hypothesis(pairwise(a).T),
        lambda: np.asarray(centering(a)),
        lambda: Hypothesis(kron(centering(a), ones(b)) + kron(ones(b), centering(a))).rank,
    ],
)
def test_refusals_name_subs(call):
    with pytest.raises(InputError, match="subs"):
        call()


@pytest.mark.parametrize("size", [a / 2, -a, sqrt(a), 1 / a, a + 0.5, a > 1, Matrix([a]), "a"])
def test_what_is_no_size(size):
    with pytest.raises(InputError, match="size"):
        identity(size)


@pytest.mark.parametrize("values", [{b: 0}, {b: 1}, {b: 2.5}, {b: [2]}, {b + 1: 2}, b, {a: -1}])
def test_what_is_no_substitution(values):
    with pytest.raises(InputError):
        Hypothesis(kron(centering(b - 1), identity(a))).subs(values)
