"""`assess` against the definitions: NumPy's eigenvalues, brute force, and Imhof's integral."""

import itertools
import math
import os
from fractions import Fraction
from functools import reduce

import mpmath
import numpy as np
import pytest
import sympy
from scipy import integrate, linalg, stats

import symats
from symats import Hypothesis, assess, centering, identity, kron, ones

CASES = int(os.environ.get("SYMATS_CASES", 0))
SEED = int(os.environ.get("SYMATS_SEED", 0))
ARITHMETICS = [{"arithmetic": "exact"}, {"digits": 20}, {"arithmetic": "float"}]
CHAIN = [[1, -1, 0], [0, 1, -1]]
X, COV = [1, Fraction(5, 2), 5], [[1, 0, 0], [0, 1, 0], [0, 0, 2]]


def floats(values):
    return np.array(values.tolist() if hasattr(values, "tolist") else values, dtype=float)


def tail(weights, statistic):
    """P(Σ wᵢχ²₁ > t): χ²ₖ times the weighted mean of a point on the sphere, or Imhof's integral."""
    weights, statistic = (
        weights[weights > 1e-13 * weights.max()] / weights.max(),
        statistic / weights.max(),
    )
    if len(weights) == 1 or not statistic:
        return stats.chi2.sf(statistic, 1)
    if len(weights) == 2:
        angles = (np.arange(4000) + 0.5) * np.pi / 8000
        means = weights @ [np.cos(angles) ** 2, np.sin(angles) ** 2]
        return np.exp(-statistic / means / 2).mean()

    def part(wave):
        def value(u):
            return (
                wave(np.arctan(weights * u).sum() / 2) / u / np.prod(1 + (weights * u) ** 2) ** 0.25
            )

        return value

    sine, cosine, speed = part(math.sin), part(math.cos), statistic / 2
    start = integrate.quad(
        lambda u: sine(u) * math.cos(speed * u) - cosine(u) * math.sin(speed * u), 0, 1
    )[0]
    rest = [
        integrate.quad(f, 1, np.inf, weight=w, wvar=speed)[0]
        for f, w in ((sine, "cos"), (cosine, "sin"))
    ]
    return 0.5 + (start + rest[0] - rest[1]) / math.pi


def pvalue(matrix, right, x, cov):
    return tail(np.linalg.eigvalsh(matrix @ cov @ matrix.T), np.sum((matrix @ x - right) ** 2))


def same_solutions(one, other):
    ranks = {np.linalg.matrix_rank(each) for each in (one, other, np.vstack([one, other]))}
    return len(ranks) == 1


def swaps(matrix, right):
    """Every pair, by trying it."""
    equations, found = np.column_stack([matrix, right]), set()
    for i, j in itertools.combinations(range(matrix.shape[1]), 2):
        other = equations.copy()
        other[:, [i, j]] = other[:, [j, i]]
        if same_solutions(equations, other) and not np.allclose(
            other.T @ other, equations.T @ equations
        ):
            found.add((i, j))
    return found


def check_matrix(result, matrix, right):
    gram = matrix.T @ matrix / np.sum(matrix**2)
    shares = np.linalg.eigvalsh(gram)[::-1][: np.linalg.matrix_rank(matrix)]
    assert floats(result.weights).ravel() == pytest.approx(shares)
    assert float(result.imbalance) == pytest.approx(shares[0] / shares[-1])
    assert result.uniform == np.allclose(shares, shares[0])
    if not result.uniform:
        for direction, share in ((result.favoured, shares[0]), (result.neglected, shares[-1])):
            vector = floats(direction).ravel()
            assert vector @ vector == pytest.approx(1)
            assert gram @ vector == pytest.approx(share * vector)
    assert result.swap in (swaps(matrix, right) or {None})


@pytest.mark.parametrize("options", ARITHMETICS)
def test_a_chain_of_three(options):
    result = assess(Hypothesis(CHAIN, **options), X, COV)
    assert floats(result.weights).ravel() == pytest.approx([3 / 4, 1 / 4])
    assert floats(result.favoured).ravel() * 6**0.5 == pytest.approx([1, -2, 1])
    assert floats(result.neglected).ravel() * 2**0.5 == pytest.approx([1, 0, -1])
    assert (result.uniform, result.swap) == (False, (0, 1))
    assert [round(float(p), 4) for p in result.pvalue_range] == [0.0207, 1]
    assert round(float(result.pvalue), 3) == 0.180
    assert result.opposite.arithmetic == result.hypothesis.arithmetic


@pytest.mark.parametrize("seed", range(CASES or 12))
def test_every_formulation_stays_in_the_range_and_both_ends_are_approached(seed):
    rng = np.random.default_rng([SEED, seed])
    width = rng.integers(3, 6)
    rank = rng.integers(2, width + 1)
    while np.linalg.matrix_rank(base := rng.integers(-2, 3, (rank, width))) < rank:
        pass
    matrix = np.vstack([base, rng.integers(-1, 2, (rng.integers(3), rank)) @ base])
    solution = rng.integers(-3, 4, width) * (seed % 2)
    factor = rng.integers(-2, 3, (width, width))
    cov, x = factor @ factor.T + np.eye(width, dtype=int), solution + rng.integers(-5, 6, width)
    x += base[0] * (not (base @ (x - solution)).any())
    alpha, right = rng.choice([0.01, 0.05, 0.2]), matrix @ solution
    given = Hypothesis(matrix.tolist(), right.tolist(), **ARITHMETICS[seed % 3])
    result = assess(given, x.tolist(), cov.tolist(), alpha=alpha)
    low, high = map(float, result.pvalue_range)
    own, projector = pvalue(matrix, right, x, cov), np.linalg.pinv(base) @ base
    assert float(result.pvalue) == pytest.approx(own, abs=1e-6)
    expected = pvalue(projector, projector @ solution, x, cov)
    assert float(result.projection_pvalue) == pytest.approx(expected, abs=1e-6)

    def p_of(rows):
        return pvalue(rows @ base, rows @ base @ solution, x, cov)

    for _ in range(8):
        drawn = rng.normal(size=(rank + 1, rank)) * np.exp(rng.normal(size=(rank + 1, 1)))
        assert low - 1e-6 < p_of(drawn) < high + 1e-6
    residual = base @ (x - solution)
    best = np.linalg.solve(base @ cov @ base.T, residual)
    for row, end in ((best / linalg.norm(best), low), (linalg.null_space([residual]).T[0], high)):
        assert p_of(np.vstack([np.eye(rank), 1e9 * row])) == pytest.approx(
            end, rel=1e-4, abs=1e-5 * (end > 1e-3)
        )
    assert (result.opposite is None) == (low >= alpha)
    if result.opposite is not None:
        other, side = floats(result.opposite.H), floats(result.opposite.y).ravel()
        assert same_solutions(np.column_stack([matrix, right]), np.column_stack([other, side]))
        assert (pvalue(other, side, x, cov) < alpha) != (own < alpha)
        assert (other == other.round()).all()


@pytest.mark.parametrize("seed", range(CASES or 60))
def test_weights_and_swaps_of_products_agree_with_brute_force(seed):
    rng = np.random.default_rng([SEED, seed])
    choices = [
        (centering(3), np.eye(3) - 1 / 3),
        (identity(2), np.eye(2)),
        (identity(2) + ones(2), np.eye(2) + 1),
        (identity(3) * 4 - ones(3), 4 * np.eye(3) - 1),
        (identity(2) - ones(2), np.eye(2) - 1),
        (symats.contrasts("pairwise", 3), np.array([[-1, 1, 0], [-1, 0, 1], [0, -1, 1]])),
        (ones(1, 2), np.ones((1, 2))),
        *(
            (each, np.array(each))
            for each in (CHAIN, [[1, 0], [0, 2]], [[1, 1], [0, 1]], [[2, 1], [1, 2]])
        ),
        *((each, np.array(each)) for each in ([[1, 0, 0], [0, 2, -2]], [[1, -1, 0], [1, 1, -2]])),
        (drawn := [[1, -1, 0, 0], *rng.integers(-1, 2, (2, 4)).tolist()], np.array(drawn)),
    ]
    chosen = [
        choices[at] for at in rng.integers(len(choices), size=1 + seed % 4 // 2 + seed % 5 // 4)
    ]
    matrix = reduce(np.kron, (entries for _, entries in chosen))
    solution = 27 * rng.integers(0, rng.choice([1, 2, 4]), matrix.shape[1])
    right = (matrix @ solution).round().astype(int)
    given = Hypothesis(
        kron(*(factor for factor, _ in chosen)), right.tolist(), **ARITHMETICS[seed % 3]
    )
    check_matrix(assess(given), matrix, right)


@pytest.mark.parametrize("options", ARITHMETICS)
def test_a_wide_matrix_and_the_root_of_a_closed_form(options):
    wide = np.zeros((3, 104), dtype=int)
    wide[:2, 50:53], wide[2] = CHAIN, np.arange(104) % 7 + 1
    assert assess(Hypothesis(wide.tolist(), **options)).swap == (50, 51)
    root = Hypothesis(kron(identity(3) + ones(3), centering(2)), **options).reduce()
    check_matrix(assess(root), floats(root.H), np.zeros(3))


def test_uniform_for_all_sizes():
    a, b = sympy.symbols("a b")
    result = assess(kron(symats.contrasts("pairwise", a), ones(b) / b, [[1, 1], [1, -1]]))
    assert (result.uniform, result.imbalance, result.swap) == (True, 1, None)
    fixed = floats(result.hypothesis.subs({a: 3, b: 2}).H)
    assert np.linalg.svd(fixed)[1][:4] ** 2 == pytest.approx(6)
    assert result.weights == ((sympy.factor(1 / (2 * a - 2)), sympy.factor(2 * a - 2)),)


@pytest.mark.parametrize(
    "text", ["P(n) ⊗ [1 -1 0; 0 1 -1]", "I(n) + J(n)", "P(n) ⊕ J(2, n)", "[I(n), J(n); P(n), 0]"]
)
def test_weights_for_all_sizes_are_those_at_each_size(text):
    h, size = symats.parse(text), sympy.Symbol("n", integer=True, positive=True)
    result = assess(h)
    assert not result.uniform
    for n in (2, 5):
        pairs = ([sympy.S(x).subs(size, n) for x in pair] for pair in result.weights)
        listed = sorted(
            (float(value) for value, times in pairs for _ in range(times)), reverse=True
        )
        squares = np.linalg.svd(floats(h.subs({"n": n}).H))[1] ** 2
        assert listed == pytest.approx(squares[squares > 1e-9] / squares.sum())
    with pytest.raises(symats.InputError, match="fixed sizes"):
        _ = result.favoured


def test_a_huge_product_is_not_written_out():
    result = assess(kron(centering(10**6), CHAIN, identity(10**6)))
    assert (result.uniform, result.imbalance, result.swap) == (False, 3, None)
    assert "too long to list" in str(result)
    assert assess(kron(identity(10**6), CHAIN, identity(10**6))).swap == (0, 10**6)
    with pytest.raises(symats.LimitError, match="each Kronecker factor"):
        _ = result.weights


def test_a_large_product_with_an_estimate():
    x = np.random.default_rng(1).normal(size=(40, 3, 40))
    result = assess(kron(identity(40), CHAIN, identity(40)), x.ravel(), identity(4800) * 1000)
    wts = np.sum((x - x.mean(axis=1, keepdims=True)) ** 2) / 1000
    assert result.pvalue_range[0] == pytest.approx(stats.chi2.sf(wts, 1))
    assert result.projection_pvalue == pytest.approx(stats.chi2.sf(wts, 3200))
    strong = assess(kron(identity(40), CHAIN, identity(40)), x.ravel(), identity(4800) * 100)
    with pytest.raises(symats.LimitError, match="exists, but that would write out"):
        _ = strong.opposite


def test_uniformity_is_exact_for_exact_input():
    assert not assess([[1, 0], [0, 1 + Fraction(1, 10**40)]]).uniform
    assert assess(Hypothesis(CHAIN, [1, 2]).projection().reduce()).uniform
    assert assess(np.eye(7) - 1 / 7).uniform
    t = sympy.Symbol("t", real=True)
    assert assess([[t, 1], [-1, t]]).uniform
    with pytest.raises(symats.InputError, match="Put in numbers"):
        assess([[t, 1], [0, 1]])
    with pytest.warns(symats.AccuracyWarning, match="close call"):
        assess(np.diag([1, 1 + 3e-14]))


@pytest.mark.parametrize("exponent", [30, 400])
def test_the_least_weight_keeps_its_digits(exponent):
    result = assess([[1, 1], [1, 1 + Fraction(1, 10**exponent)]], digits=10)
    assert float(result.imbalance / mpmath.mpf(10) ** (2 * exponent)) == pytest.approx(16)
    assert assess(np.array([[1, 1], [1, 1 + 2.0**-36]])).imbalance == pytest.approx(2.0**76)


@pytest.mark.parametrize("options", ARITHMETICS)
@pytest.mark.parametrize(
    ("variances", "x", "expected"),
    [
        ([1, 4, 0], [2, 2, 0], (stats.chi2.sf(5, 1), 1)),
        ([1, 4, 0], [1, 0, "1/100"], (0, 1)),
        ([1, 0, 0], [1, 0, 0], (stats.chi2.sf(1, 1),) * 2),
        ([1, 0, 0], [9, 1, 0], (0, 1)),
        ([1, 1, 1], [0, 0, 0], (1, 1)),
    ],
)
def test_singular_variance(options, variances, x, expected):
    turn = sympy.Matrix([[1, 2, 0], [0, 1, 1], [1, 0, 3]])
    matrix, cov = [[1, 1, 0], [0, 1, 1], [0, 0, 2]], turn * sympy.diag(*variances) * turn.T
    point = turn * sympy.Matrix([Fraction(each) for each in x])
    result = assess(Hypothesis(matrix, **options), point, cov)
    assert tuple(map(float, result.pvalue_range)) == pytest.approx(expected)
    assert (result.opposite is None) == (expected[0] == expected[1])
    if result.opposite is not None:
        other = pvalue(floats(result.opposite.H), 0, floats(point).ravel(), floats(cov))
        assert (other < 0.05) != (result.pvalue < 0.05)


def test_one_row_has_one_pvalue():
    result = assess([[1, -1], [2, -2]], [3, 0], [[1, 0], [0, 1]])
    assert result.pvalue_range == pytest.approx((stats.chi2.sf(4.5, 1),) * 2)
    assert result.uniform
    assert result.opposite is result.favoured is result.swap is None


def test_an_offset_costs_no_digits():
    matrix, cov = np.array([[1.0, -1, 0], [0, 3, -3]]), floats(COV)
    near, far = (assess(matrix, floats(X) + offset, cov) for offset in (0, 2.0**45))
    assert far.projection_pvalue == pytest.approx(near.projection_pvalue)
    assert far.pvalue_range == pytest.approx(near.pvalue_range)
    assert far.opposite is not None


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((CHAIN, X), {}, "needs both"),
        ((CHAIN, None, COV), {}, "needs both"),
        ((CHAIN,), {"alpha": 5}, "between 0 and 1"),
        (([[0, 0]],), {}, "tests nothing"),
        ((Hypothesis([[1], [1]], [0, 1]),), {}, "inconsistent"),
        ((CHAIN, [X, X], COV), {}, "one vector"),
        ((CHAIN, X, [[1] * 3] * 3), {}, "trace"),
    ],
)
def test_refusals(arguments, options, message):
    with pytest.raises(symats.SymatsError, match=message):
        assess(*arguments, **options)


@pytest.mark.parametrize(
    ("heavier", "size", "digits"),
    [
        (Fraction(11, 10), 2, 3),
        (Fraction(1001, 1000), 2, 5),
        (1 + Fraction(1, 10**14), 2, None),
        (1 + Fraction(1, 10**90), 2, None),
        (1 + Fraction(1, 10**20), 12, None),
    ],
)
def test_close_weights_keep_their_own_directions(heavier, size, digits):
    result = assess(sympy.diag(*[1] * (size - 1), heavier), digits=digits)
    assert floats(result.favoured).ravel() == pytest.approx(np.eye(size)[-1])
    assert floats(result.neglected).ravel()[-1] == 0


def test_a_direction_keeps_its_digits_beside_a_close_weight():
    matrix = np.diag([2 + 2.0**-36, 2, 1]) @ [[1, 2, 2], [2, 1, -2], [2, -2, 1]]
    assert assess(matrix).favoured == pytest.approx(np.array([1, 2, 2]) / 3, rel=1e-7)


def test_a_rank_tolerance_does_not_make_weights_equal():
    result = assess(Hypothesis(np.diag([1, 1.03]), tol=0.01), [1, 3], np.eye(2))
    assert (result.uniform, result.swap) == (False, (0, 1))
    assert result.imbalance == pytest.approx(1.03**2)
    assert result.projection_pvalue == pytest.approx(math.exp(-5))


def test_weights_that_count_as_equal_cost_a_far_tail_no_digits():
    result = assess(Hypothesis(np.diag([1, 1 + 2e-7]), tol=1e-6), [0, 30], np.eye(2))
    assert result.uniform
    assert result.projection_pvalue / math.exp(-450) == pytest.approx(1)


@pytest.mark.parametrize("options", ARITHMETICS)
@pytest.mark.parametrize(
    ("matrix", "right", "expected"),
    [
        ([[1, 0], [0, 1e-9]], [1, 1.000001e-9], None),
        ([[1, 0], [0, 1e-9]], [1, 1e-9], (0, 1)),
        ([[1, 0, 0], [0, 2, 0], [0, 0, 3]], [1e-3, 4e-3, 3e13], None),
        ([[1, -1.000001, 0], [0, 1e-9, -2e-9]], [0, 0], None),
        ([[1e8] * 4, [1, -1, 0, 0], [0, 1, -1, 0]], [0, 0, 0], (0, 1)),
    ],
)
def test_a_swap_does_not_depend_on_the_size_of_other_rows(options, matrix, right, expected):
    assert assess(Hypothesis(matrix, right, **options)).swap == expected


@pytest.mark.parametrize("options", [{"arithmetic": "exact"}, {"digits": 50}])
def test_a_light_row_beside_redundant_ones_counts_for_the_range(options):
    light = Fraction(1, 10**30)
    given = Hypothesis([[1, -1, 0], [3, -3, 0], [0, light, -light]], **options)
    # θ2 − θ3 has no variance, and x does not satisfy it.
    result = assess(given, [1, 0, 5], [[1, 1, 1], [1, 2, 2], [1, 2, 2]])
    assert result.pvalue_range == (0, 1)


def test_a_constant_variable_departs_in_any_units():
    assert assess(np.eye(2), [1, 1e-20], np.diag([1.0, 0])).pvalue_range == (0, 1)


def test_a_uniform_factor_with_symbols_has_no_direction_in_numbers():
    result = assess(kron([[sympy.Symbol("t"), 1]], CHAIN))
    assert result.imbalance == 3
    assert "depends on the symbols" in str(result)
    with pytest.raises(symats.InputError, match="Put in numbers"):
        _ = result.favoured


@pytest.mark.parametrize(
    ("alpha", "name"),
    [
        (pvalue(np.diag([1, 2]), 0, np.ones(2), np.eye(2)), "H"),
        (math.exp(-1), "the projection form"),
        (stats.chi2.sf(2, 1), "any formulation"),
    ],
)
def test_a_pvalue_at_the_level_is_a_close_call(alpha, name):
    with pytest.warns(symats.AccuracyWarning, match=f"Whether {name} rejects is a close call"):
        assess(np.diag([1.0, 2]), [1, 1], np.eye(2), alpha=alpha)
