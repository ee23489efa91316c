"""Verdicts for symbolic sizes, against matrices written out in SymPy at small sizes."""

import itertools
import random

import pytest
import sympy
from sympy import eye, kronecker_product, ones

import symats
from symats import centering, identity, kron
from symats.matrices.closed_forms import Compound, Ones
from tests.interpreters import case_count, case_seed

a, b, c = sympy.symbols("a b c", integer=True, positive=True)
t = sympy.Symbol("t", real=True)
J = symats.ones
# Each makes a factor from I, J and P of either kind, so the oracle shares no code with symats.
FACTORS = [
    lambda n, i, j, p: i(n),
    lambda n, i, j, p: p(n),
    lambda n, i, j, p: p(n) * n,
    lambda n, i, j, p: j(n, n) / n,
    lambda n, i, j, p: j(1, n),
    lambda n, i, j, p: i(n) + j(n, n),
    lambda n, i, j, p: i(n) - j(n, n) * 2 / n,
    lambda n, i, j, p: i(n) - j(n, n) / 3,
]
WRITTEN = eye, ones, lambda n: eye(n) - ones(n, n) / n


def holds(proviso, verdict, sizes):
    return all(each.subs(sizes) for each in proviso.relations) if proviso.relations else verdict


def statuses(result):
    return {check.name: check.status for check in result.checks}


@pytest.mark.parametrize("case", range(case_count(12)))
def test_verdicts_provisos_and_witnesses_agree_with_written_matrices(case):
    chance = random.Random(f"{case_seed()} {case}")
    first = chance.choices(FACTORS, k=2)
    second = [chance.choice([each, chance.choice(FACTORS)]) for each in first]
    chosen = first, second
    result = symats.compare(
        *(kron(f(a, identity, J, centering), g(b, identity, J, centering)) for f, g in chosen)
    )
    shown = {"hypothesis": [], "ats": [], "standardized": []}
    for m, n in itertools.product(range(1, 5), range(1, 4 + 1)):
        if m * n > 12:
            continue
        matrices = [kronecker_product(f(m, *WRITTEN), g(n, *WRITTEN)) for f, g in chosen]
        one, other = (each.T * each for each in matrices)
        traces = one.trace(), other.trace()
        ranks = {each.to_DM().rank() for each in (one, other, one + other)}
        truths = len(ranks) == 1, one == other, all(traces) and one * traces[1] == other * traces[0]
        verdicts = result.same_hypothesis, result.same_ats, result.same_standardized
        for kind, truth, verdict, proviso in zip(
            shown, truths, verdicts, result.provisos, strict=True
        ):
            claim = proviso.word != "for general" and holds(proviso, verdict, {a: m, b: n})
            assert truth or not claim
            assert claim or not truth or kind == "hypothesis"
            shown[kind] += [m + n] * (not truth and (kind != "standardized" or all(traces)))
        for witness in (each for each in result.witnesses if each.sizes == {a: m, b: n}):
            divisors = traces if witness.kind == "standardized" else (1, 1)
            values = [
                (h * witness.x).norm() ** 2 / d for h, d in zip(matrices, divisors, strict=True)
            ]
            assert values == list(witness.values)
            assert values[0] != values[1]
    assert len(result.witnesses) == verdicts.count(False)
    assert all(sum(each.sizes.values()) == min(shown[each.kind]) for each in result.witnesses)


def test_all_pairs_are_n_times_the_centering_test():
    result = symats.compare(symats.contrasts("pairwise", a), centering(a))
    assert (result.same_standardized, result.same_ats, result.scale) == (True, False, a)
    assert "yes, if a ≥ 2, with scale" in str(result)
    assert result.witness.sizes == {a: 2}


def test_special_sizes_and_values():
    result = symats.compare(kron(centering(a), J(b)), kron(centering(a), identity(b)))
    assert set(result.same_if) == {sympy.Eq(b, 1), sympy.Ge(a, 2)}
    proviso = symats.compare(identity(a) + t * J(a), identity(a)).provisos[2]
    for size, value in itertools.product((2, 4), (0, -1, sympy.Rational(-1, 2), 1)):
        assert holds(proviso, False, {a: size, t: value}) == (value * (size * value + 2) == 0)


def test_factors_that_are_split_or_ordered_differently():
    assert symats.compare(J(a * b), kron(J(a), J(b))).same_ats
    assert symats.compare(kron(identity(a), identity(b)), kron(identity(b), identity(a))).same_ats
    split = symats.compare(centering(2 * b), kron([[1, -1]], identity(b)))
    assert split.same_if == (sympy.Eq(b, 1),)
    assert split.witness.sizes == {b: 2}
    swapped = symats.compare(kron(centering(a), J(b)), kron(J(b), centering(a)))
    assert not swapped.same_hypothesis
    assert swapped.witness.sizes == {a: 2, b: 2}


def test_different_widths_are_refused():
    with pytest.raises(symats.InputError, match="same symbols for the sizes"):
        symats.compare(centering(a), centering(b))


@pytest.mark.parametrize("form", ["echelon", "lower"])
@pytest.mark.parametrize(
    "matrix",
    [
        kron(centering(2), J(b)),
        kron(centering(3), identity(b)),
        kron(centering(a), J(b) / b, centering(c)),
        kron([[1, 2], [2, 4]], centering(a - 1)),
        identity(a) + t * J(a),
    ],
    ids=str,
)
def test_own_roots_verify(matrix, form):
    hypothesis = symats.Hypothesis(matrix)
    assert set(statuses(symats.verify(hypothesis, hypothesis.reduce(form))).values()) == {"passed"}


@pytest.mark.parametrize(
    ("root", "failed"),
    [
        (kron([[1, -1]], J(1, b)) * sympy.sqrt(b / 2), set()),
        (kron([[1, -1]], J(1, b)), {"gram", "ATS", "small sizes"}),
        (kron(centering(2), J(b)), {"minimal rows", "small sizes"}),
        (kron([[1, 1]], J(1, b)), {"gram", "solution set", "ATS", "ATS_s", "ATS_F", "small sizes"}),
        # Right at every size that the cross-check tries.
        (
            kron([[1, -1]], J(1, b))
            * sympy.sqrt(b / 2)
            * (1 + sympy.ff(b - 1, 5).expand(func=True)),
            {"gram", "ATS"},
        ),
    ],
)
def test_a_wrong_root_fails(root, failed):
    found = statuses(symats.verify(kron(centering(2), J(b)), root))
    assert {name for name, status in found.items() if status == "failed"} == failed


def test_the_cross_check_catches_a_wrong_rule_of_the_algebra(monkeypatch):
    true = Ones.gram.func
    wrong = property(lambda ones: Compound(ones.size, 0, 1) if ones.is_general else true(ones))
    monkeypatch.setattr(Ones, "gram", wrong)
    found = statuses(symats.verify(J(b), J(1, b)))
    assert (found["gram"], found["small sizes"]) == ("passed", "failed")


def test_an_estimate_needs_fixed_sizes():
    with pytest.raises(symats.InputError, match="fixed sizes"):
        symats.verify(centering(a), x=[1, 2], cov=identity(2))
