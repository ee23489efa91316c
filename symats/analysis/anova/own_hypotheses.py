"""The user's own hypotheses, as further rows of the table."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeAlias

from symats.analysis.anova.terms import Term
from symats.analysis.data.design import Design, names_of
from symats.analysis.hypotheses.stated import (
    Argument,
    Stated,
    Statement,
    read_statement,
    split_factor,
)
from symats.core.hypothesis import Hypothesis, from_system
from symats.core.inputs.building import system_from
from symats.core.state import require_consistent, system_of
from symats.core.structured import Structured, kron, kronecker_of, ones
from symats.errors import InputError, SymatsError

Hypotheses: TypeAlias = (
    "Mapping[str, Statement | tuple[str, Statement]] | Sequence[str | Argument] | str"
)
RANKS_COMPARE = (
    "Ranks can only be compared: each row of H must sum to zero, and y must be zero. "
    "Change the hypothesis, or analyse the means."
)
_LABEL_LENGTH = 60


def own_terms(
    hypotheses: "Hypotheses | None", design: Design, *, ranks: bool
) -> tuple[list[Term], list[str]]:
    """A term for each hypothesis, and notes on how they were read."""
    terms: list[Term] = []
    notes = []
    taken = {frozenset(factors) for factors in design.effects()}
    for label, given in _labelled(hypotheses):
        with about(f"Hypothesis {label!r}"):
            if frozenset(part.strip() for part in label.split(":")) in taken:
                raise InputError("An effect has this name. Choose another label.")
            if label in (term.name for term in terms):
                raise InputError("It is given twice. Leave one out.")
            stated = read_statement(*factor_and_statement(given, names_of(design.factors)), design)
            term = Term(label, design, own=_on_cells(stated, design))
            _check(term, ranks=ranks)
        terms.append(term)
        notes += [f"{label}: {note}" for note in stated.notes]
    return terms, notes


@contextmanager
def about(subject: str) -> Iterator[None]:
    """Say in an error which of several inputs it is about."""
    try:
        yield
    except SymatsError as error:
        raise type(error)(f"{subject}: {error}") from None


def factor_and_statement(
    given: "Statement | tuple[str, Statement]", factors: Sequence[str]
) -> "tuple[str | None, Statement]":
    if isinstance(given, Argument):
        factor, text = split_factor(given.text, factors)
        return factor, replace(given, text=text)
    if isinstance(given, str):
        return split_factor(given, factors)
    if isinstance(given, tuple) and len(given) == 2 and isinstance(given[0], str):
        return given[0], given[1]
    return None, given


def _labelled(
    hypotheses: "Hypotheses | None",
) -> "list[tuple[str, Statement | tuple[str, Statement]]]":
    if isinstance(hypotheses, Mapping):
        if not all(isinstance(label, str) and label.strip() for label in hypotheses):
            raise InputError("The keys of hypotheses are the rows' labels. Give each some text.")
        return list(hypotheses.items())
    texts = (
        [] if hypotheses is None else [hypotheses] if isinstance(hypotheses, str) else hypotheses
    )
    if not isinstance(texts, list) or not all(isinstance(each, str | Argument) for each in texts):
        raise InputError(
            'hypotheses must be a dict, such as {"label": H, "other": ("week", "successive")}, '
            'or a list of texts, such as ["week: successive"].'
        )
    labels = [" ".join((each if isinstance(each, str) else each.text).split()) for each in texts]
    return [
        (label if 0 < len(label) <= _LABEL_LENGTH else f"hypothesis {number}", given)
        if labels.count(label) == 1
        else (f"{label[:_LABEL_LENGTH]} ({number})", given)
        for number, (label, given) in enumerate(zip(labels, texts, strict=True), 1)
    ]


def _on_cells(stated: Stated, design: Design) -> Hypothesis:
    """A matrix on one factor is averaged over the others, and holds for each outcome."""
    hypothesis, names = stated.hypothesis, design.parameters()
    system = system_of(hypothesis)
    if stated.factor is None:
        return from_system(system, names)
    check_right_side(stated, design)
    matrix = _averaged(Structured(system.matrix.as_given()), stated, design)
    right = None if design.outcomes else system.right_as_given
    return from_system(system_from(system.kernel, kronecker_of(matrix), right, system.tol), names)


def _averaged(matrix: Structured, stated: Stated, design: Design) -> Structured:
    if stated.factor and stated.factor.outer:
        raise InputError(
            f"The levels of {stated.factor.name!r} are nested, so they cannot be averaged over the "
            f"other factors. Compare cells, such as {' = '.join(design.parameters()[:2])}."
        )
    parts = [
        matrix if factor == stated.factor else ones(1, len(factor.levels)) / len(factor.levels)
        for factor in design.factors
    ]
    if design.nested:
        means = design.marginal_means([stated.factor.name] if stated.factor else [])
        parts[: len(design.between)] = [
            matrix @ means if stated.factor in design.between else means
        ]
    return design.for_each_outcome(kron(*parts))


def check_right_side(stated: Stated, design: Design) -> None:
    if design.outcomes and stated.factor and any(y != 0 for y in stated.hypothesis.y):
        raise InputError(
            "One right side cannot hold for several outcomes, which have their own units. "
            "State the hypothesis on all cells."
        )


def _check(term: Term, *, ranks: bool) -> None:
    root = term.root()
    if not root.system.matrix.shape[0]:
        raise InputError(
            "H is zero, so there is nothing to test. Give it a row that is not. A level that is a "
            "number takes its factor's name in equations, as in week1 = week2."
        )
    require_consistent(system_of(term.hypothesis))
    if ranks and not root.compares:
        raise InputError(RANKS_COMPARE)
