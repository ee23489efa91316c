"""Verdicts about symbols, against the definition at values of them."""

import itertools
import json
import random

import pytest
import sympy

import symats
from tests.interpreters import case_count, case_seed

s, t = sympy.symbols("s t", real=True)
CHAIN = "[1 -1 0; 0 1 -1; t 0 -t]"


def read(text):
    return symats.parse(text, symbols="t" if "t" in text.replace("sqrt", "") else "")


def holds(relations, point):
    named = ({x: point[x.name] for x in each.free_symbols} for each in relations)
    return all(each.subs(values) for each, values in zip(relations, named, strict=True))


@pytest.mark.parametrize(
    ("first", "second", "values"),
    [
        (CHAIN, "P(3)", {1, -1}),
        ("[1 -1 0; 0 t -t]", "[1 -1 0]", {0}),  # the rank drops there
        ("[1 t; t 1]", "[1 1]", {1}),
        ("[1/t 0; 0 1]", "[t 0; 0 1]", {1, -1}),
        ("[sqrt(t) 0; 0 1]", "[t 0; 0 1]", {0, 1}),
        ("[t^2-3*t+3 1]", "[1 1]", {1, 2}),
        ("[1 t] ⊗ P(20)", "[1 2] ⊗ P(20)", {2}),
        ("a = t, a = 1", "a = 1", {1}),
        ("[t t; 0 0]", "[t 0; 0 t]", None),  # both are zero at t = 0, where there is no ATS_s
        ("[t^2+2 1]", "[1 1]", None),
        ("[sqrt(t) 0; 0 1]", "[sqrt(2*t+1) 0; 0 1]", None),  # t = −1 gives no real matrix
    ],
)
def test_same_if_holds_at_the_special_values_alone(first, second, values):
    result = symats.compare(read(first), read(second))
    assert not result.same_standardized
    if values is None:
        assert result.same_if is None
    else:
        assert {v for v in range(-3, 4) if holds(result.same_if, {"t": v})} == values


def test_assumptions_exclude_values():
    p = sympy.Symbol("p", positive=True)
    assert symats.compare([[1, p]], [[1, -1]]).same_if is None
    assert symats.compare([[1, 0], [0, p]], symats.identity(2)).same_if == (sympy.Eq(p, 1),)


def test_what_cannot_be_solved_is_given_unsolved():
    result = symats.compare([[t + sympy.exp(t), 3]], [[1, 1]])
    assert result.same_if == (sympy.Eq(t + sympy.exp(t), 3),)
    assert "no, unless t + exp(t) = 3 (unsolved)" in str(result)


def test_a_yes_has_its_condition_and_numbers_have_none():
    result = symats.compare(t * symats.centering(3), symats.centering(3))
    assert result.same_if is None
    assert "Same ATS_s and ATS_F  yes, if t ≠ 0" in str(result)
    assert "Same ATS              no, unless t² = 1" in str(result)
    assert symats.compare([[1, 2]], [[1, 1]]).same_if is None


def test_the_command_reports_special_values(run):
    arguments = "compare", CHAIN, "P(3)", "--symbol", "t"
    outcome = run(*arguments)
    assert outcome.status == 1
    assert "no, unless t² = 1" in outcome.out
    assert json.loads(run(*arguments, "--json").out)["same_if"] == ["t**2 == 1"]


@pytest.mark.parametrize("case", range(case_count(12)))
def test_provisos_agree_with_the_gram_matrices_on_a_grid(case):
    chance = random.Random(f"{case_seed()} {case}")
    entries = [0, 0, 1, 1, -1, 2, t, t, -t, t - 1, t**2, *[s, s * t] * (case % 2)]
    first = sympy.Matrix(chance.choice([1, 2]), 2, lambda *_: chance.choice(entries))
    first[0] += t if not first.has(t) else 0
    # Planted: the two agree at one point, up to a factor.
    second = first.subs({t: chance.randint(-1, 2), s: chance.choice([s, 1])}) * chance.choice(
        [1, 2]
    )
    result = symats.compare(first, second)
    for values in itertools.product(range(-2, 3), repeat=2):
        one, other = ((m.T * m).subs(zip((s, t), values, strict=True)) for m in (first, second))
        traces = one.trace(), other.trace()
        truths = one == other, all(traces) and one * traces[1] == other * traces[0]
        verdicts = result.same_ats, result.same_standardized
        for truth, verdict, proviso in zip(truths, verdicts, result.provisos[1:], strict=True):
            point = dict(zip("st", values, strict=True))
            if proviso.word != "for general":
                claim = holds(proviso.relations, point) if proviso.relations else verdict
                assert claim == bool(truth), (first, second, point)


def test_conditions_outlast_a_solver_that_runs_out_of_time(monkeypatch):
    def give_up(*_):
        raise symats.LimitError("Symbolic work is limited.")

    monkeypatch.setattr("symats.checking.symbols.solved_conditions.simplified", give_up)
    result = symats.compare(read(CHAIN), read("P(3)"))
    assert {v for v in range(-3, 4) if holds(result.same_if, {"t": v})} == {1, -1}
    assert "(unsolved)" in str(result)
