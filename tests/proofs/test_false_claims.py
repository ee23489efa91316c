"""Whole claims that are false, empty or labelled too strongly. The run must not pass them."""

from dataclasses import replace

import pytest
import sympy
from sympy import Identity, MatrixSymbol, Rational, Trace, ZeroMatrix

from proofs.__main__ import CLAIMS
from proofs.checker.claims import Claim, check
from proofs.checker.facts import Fact
from proofs.checker.instances import equal
from proofs.checker.report import report
from proofs.checker.statements import Equation, Implication, if_and_only_if
from proofs.checker.strength import Strength

n, k = sympy.symbols("n k", integer=True, positive=True)
t, s = sympy.Symbol("t", real=True), sympy.Symbol("s", positive=True)
A, B, u = MatrixSymbol("A", n, n), MatrixSymbol("B", n, n), MatrixSymbol("u", n, 1)
unit, zero = Identity(n), ZeroMatrix(n, n)


def eq(left, right, for_all=None):
    return Equation(f"{left} = {right}", left, right, for_all)


def claim(implications, derivation, words=""):
    return Claim("", "", words, implications=implications, derivation=derivation)


def failure(*parts):
    return check(claim(*parts)).failure or ""


EQUAL, SQUARES = eq(A, B), eq(A * A, B * B)


def test_a_float_cannot_swallow_a_difference():
    goal = eq(sympy.MatAdd(1.0 * A, Rational(1, 10**30) * A), A)
    assert "rounded" in failure([Implication([], [goal])], lambda proof: proof.show(goal))


@pytest.mark.parametrize("columns", [0, k - 1], ids=str)
def test_a_probe_without_columns_shows_nothing(columns):
    probe = MatrixSymbol("U", n, columns)
    premise, goal = eq(probe.T * A, probe.T * B, probe), EQUAL

    def derivation(proof):
        proof.show_by_probing(goal, probes=(probe,), start=proof.assume(premise))

    assert "size" in failure([Implication([premise], [goal])], derivation)


@pytest.mark.parametrize(
    ("divisor", "premises"),
    [(Trace(A - A.T), []), (Trace(A * B) - Trace(B * A), []), (Trace(A) - Trace(B), [EQUAL])],
    ids=str,
)
def test_a_divisor_that_is_always_zero_cannot_be_declared(divisor, premises):
    goal = eq(unit, zero)

    def derivation(proof):
        vanishes = proof.show(eq(divisor * unit, zero), *proof.assume_all(*premises))
        proof.show(goal, start=vanishes / divisor)

    assert "always zero" in failure([Implication(premises, [goal], [divisor])], derivation)


@pytest.mark.parametrize("given", [EQUAL, eq(B, A)], ids=str)
def test_a_side_of_an_equivalence_cannot_be_given(given):
    def derivation(proof):
        proof.show_all([SQUARES, EQUAL], given)
        proof.show_all([SQUARES], SQUARES)
        proof.show_all([EQUAL], EQUAL)

    directions = if_and_only_if([SQUARES], [EQUAL], given=[given])
    assert "assumes what it concludes" in failure(directions, derivation)


@pytest.mark.parametrize(
    ("first", "second", "witness"),
    [
        (SQUARES, EQUAL, {A: B}),  # which turns A = B into B = B
        (eq(t * A, t * B), eq(t * unit, zero), {t: sympy.S.Zero}),
        (SQUARES, eq(A, s * B), {s: -sympy.S.One}),
        (SQUARES, eq(A, s * B), {s: Trace(A)}),
        (SQUARES, eq(A * u, t * B * u, u), {t: Trace(u.T * u)}),
    ],
    ids=str,
)
def test_a_witness_is_a_value_that_its_own_symbol_can_take(first, second, witness):
    with pytest.raises(ValueError, match="witness"):
        if_and_only_if([first], [second], witness=witness)


def test_only_a_matrix_can_be_arbitrary():
    """The premise is about one n, although n is no free symbol of it."""
    goal = replace(SQUARES, for_all=n)
    found = failure([Implication([EQUAL], [goal])], lambda proof: proof.show_all([goal], EQUAL))
    assert "not derived" in found


def test_words_cannot_promise_an_equivalence_that_is_not_declared():
    parts = [Implication([EQUAL], [SQUARES])], lambda proof: proof.show_all([SQUARES], EQUAL)
    assert not failure(*parts, "A² = B² if A = B.")
    assert "one direction" in failure(*parts, "A² = B² if and\n only if A = B.")


@pytest.mark.parametrize(
    ("whole", "place"),
    [
        pytest.param(whole, place, id=f"{whole.title}, {place}")
        for whole in CLAIMS
        for place, each in enumerate(whole.implications)
        if each.equivalence
    ],
)
def test_the_run_fails_without_either_declared_direction(whole, place):
    rest = [each for other, each in enumerate(whole.implications) if other != place]
    assert "one direction" in check(replace(whole, implications=rest)).failure


@pytest.mark.parametrize(
    "instance",
    [
        equal("0/0 at t = 1", (t**2 - 1) / (t - 1), t + 1),
        equal("0/0 in a trace", Trace(sympy.ImmutableMatrix([t])) / t, 1),
    ],
    ids=lambda instance: instance.text,
)
def test_an_instance_must_be_defined(instance):
    assert not instance.holds()


@pytest.mark.parametrize(
    "implication",
    [
        Implication([eq(n * A, A)], [eq(A, zero)], [n - 1]),
        Implication([eq(n * unit, unit)], [eq(n * A, A)]),
    ],
    ids=str,
)
def test_a_condition_on_the_size_is_not_all_dimensions(implication):
    assert claim([implication], None).strength is Strength.SYMBOLIC_ENTRIES


def test_a_divisor_that_is_no_trace_is_shown():
    assert "n - 1" in str(Implication([], [EQUAL], [Trace(A), n - 1]))


@pytest.mark.parametrize(
    ("more", "ground"),
    [({"cited": ["a book"]}, "cites facts"), ({"instances": [equal("", 1, 1)]}, "exact instance")],
)
def test_a_theorem_in_coq_does_not_hide_a_weaker_part(more, ground):
    row = report([check(Claim("", "", "", coq=["compact_root_exists"], **more))]).splitlines()[2]
    assert row.endswith(ground)


@pytest.mark.parametrize(
    "divided",
    [
        lambda fact: fact / Trace(A) * (A - B),
        lambda fact: fact * (1 / Trace(A)) * (A - B),
        lambda fact: (A - B) * ((1 / Trace(A)) * fact),
    ],
)
def test_a_divisor_that_cancels_is_recorded(divided):
    traceless = eq(Trace(A), sympy.S.Zero)

    def derivation(proof):
        proof.show(EQUAL, start=divided(proof.assume(traceless)))

    assert "not derived" in failure([Implication([traceless], [EQUAL])], derivation)


@pytest.mark.parametrize(
    "forged",
    [
        lambda _: Fact(A * B, B * A),
        lambda proof: replace(proof.show(eq(A * B, A * B)), right=B * A),
    ],
)
def test_a_fact_cannot_be_made_by_hand(forged):
    goal = eq(A * B, B * A)
    implications = [Implication([], [goal])]
    assert "not made by a step" in failure(implications, lambda p: p.show(goal, start=forged(p)))


def test_a_name_that_coq_does_not_state_fails():
    assert "no_such_theorem" in check(Claim("", "", "", coq=["no_such_theorem"])).failure
    assert check(Claim("", "", "", coq=["compact_root_exists"])).failure is None
