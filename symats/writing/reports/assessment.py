"""An assessment: what H favours, and what other formulations would decide."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from symats.arithmetic import Array
from symats.assessment.assessing import Assessment, details_of
from symats.assessment.decision_range import Choice, projection_of
from symats.assessment.exchange import quick_swap
from symats.assessment.weights import Weights
from symats.core.hypothesis import Hypothesis
from symats.core.state import system_of
from symats.errors import InputError, LimitError
from symats.writing.plain.matrices import name_of
from symats.writing.plain.numbers import DEFAULT_SIGNIFICANT, number_text, pvalue_text
from symats.writing.report import (
    Block,
    Combination,
    Count,
    Matrix,
    Report,
    Sentence,
    Style,
    Table,
    Text,
    notes,
    say,
    titles,
)
from symats.writing.reports.hypothesis import all_of, holds_if

_SHOWN = 8
_CODING = (
    "Whether H is uniform depends on the units and the coding of the parameters, such as the "
    "reference level of a factor, and so does the p-value of the ATS. The WTS depends on neither."
)
ADVICE = (
    "Choose the matrix before you see the data. One that is chosen for its p-value does not keep "
    "the level of the test."
)


def report(result: Assessment, style: Style) -> Report:
    given, (weights, choice) = result.hypothesis, details_of(result)
    digits = style.significant or weights.kernel.digits or DEFAULT_SIGNIFICANT
    restated: Report = ["The hypothesis is", Matrix(given, style)]
    return [
        *(restated if style.on_page else []),
        *_about_matrix(result, weights, digits, style),
        _CODING if weights.rank != 1 else "",
        *(_about_estimate(choice, digits, style) if choice else []),
        holds_if(given.conditions),
        notes(given.notes),
    ]


def _lossless_digits(given: Hypothesis) -> int | None:
    """The fewest that lose nothing; None if it is exact."""
    if given.arithmetic != "float":
        return given.digits and max(given.digits, 17)
    system = system_of(given)
    if not system.matrix.is_dense:
        return 17
    values = np.unique(np.append(system.matrix.entries(), system.right_side()))
    lossless = (n for n in range(1, 17) if all(float(f"{v:.{n}g}") == v for v in values))
    return max(next(lossless, 17), DEFAULT_SIGNIFICANT)


def uniform_root(hypothesis: Hypothesis) -> Hypothesis | None:
    """None if it is too large to compute."""
    with suppress(LimitError):
        return projection_of(hypothesis).reduce()
    return None


def order_hint(hypothesis: Hypothesis, method: str) -> tuple[str, ...]:
    """A note for a test whose result depends on the order of the parameters, or none."""
    if method == "wald" or not (swap := quick_swap(hypothesis)):
        return ()
    return (
        f"The order of {_pair_text(hypothesis, swap)} matters to this test. See symats assess.",
    )


def _pair_text(hypothesis: Hypothesis, swap: tuple[int, int]) -> str:
    return " and ".join(name_of(hypothesis, column) for column in swap)


def departure(hypothesis: Hypothesis, direction: Array, most: int = _SHOWN) -> Text:
    """In small whole numbers where there are such, and else with 1 as the largest coefficient."""
    values = direction.astype(float)
    values /= np.abs(values).max()
    for size in range(1, 13):
        if np.allclose(values * size, np.round(values * size), rtol=0, atol=1e-9):
            values = np.round(values * size)
            break
    used = np.flatnonzero(values)
    shown = np.sort(used[np.argsort(-np.abs(values[used]).round(9), kind="stable")[:most]])
    terms = [(float(values[column]), name_of(hypothesis, column)) for column in shown]
    return Sentence([Combination(terms), f" … ({len(used):,} terms)" * (len(used) > most)])


def _about_matrix(
    result: Assessment, weights: Weights, digits: int, style: Style
) -> Iterator[Block]:
    given, rank = result.hypothesis, weights.rank
    if result.uniform:
        share = "it tests one direction" if rank == 1 else f"all {rank:,} weights are 1/{rank}"
        if weights.general is not None:
            share = f"for all sizes, each weight is {number_text(given.rank**-1)}"
        yield (
            f"H is uniform: {share}. Departures of equal length count alike, the test is that of "
            "the projection form, and no exchange of parameters that keeps the hypothesis "
            "changes it."
        )
        return
    if (formulas := weights.formulas) and (exceptions := formulas.exceptions):
        relations = exceptions.relations
        ending = say("only if {}", all_of(relations)) if relations else "at no sizes"
        yield say("H is uniform {}. Its weights add up to 1:", ending)
        rows = [[say("{}", Count(x)) for x in each] for each in formulas.shares]
        yield Table(titles("weight", "multiplicity"), rows, "ll")
        for index, last in formulas.ranges:
            yield say("Here {} runs from 1 to {}.", Count(index), Count(last))
        return
    # An imbalance just above 1 must not be shown as 1.
    shown = next((n for n in range(digits, 18) if number_text(result.imbalance, n) != "1"), digits)
    yield (
        f"H is not uniform: one departure from the hypothesis counts "
        f"{number_text(result.imbalance, shown)} times as much as another of the same length."
        + _weights_text(weights, digits)
    )
    cells = [
        [title, number_text(weights.extreme(end), digits), _direction_text(given, weights, end)]
        for title, end in (("favoured", 0), ("neglected", -1))
    ]
    yield Table(titles("", "weight", "departure"), cells, "lll")
    if result.swap:
        pair = _pair_text(given, result.swap)
        yield f"Exchanging {pair} keeps the hypothesis but changes the test."
    if root := uniform_root(given):
        yield "The uniform formulation, as the compact root of the projection form:"
        is_precise = root.digits and not style.on_page
        yield Matrix(root, replace(style, significant=digits) if is_precise else style)
    else:
        yield "The projection form is the uniform formulation. It is too large to be shown."


def _weights_text(weights: Weights, digits: int) -> str:
    with suppress(LimitError):
        if weights.rank > 2:
            values, counts = np.unique(weights.shares(), return_counts=True)
            listed = Counter[str]()
            for value, count in zip(values[::-1], counts[::-1], strict=True):
                if (text := number_text(value, digits)) not in listed and len(listed) == _SHOWN:
                    break
                listed[text] += int(count)
            texts = [text if n == 1 else f"{text} ({n:,} times)" for text, n in listed.items()]
            rest = weights.rank - listed.total()
            return f" The weights are {', '.join(texts)}{f' and {rest:,} more' if rest else ''}."
    return ""


def _direction_text(given: Hypothesis, weights: Weights, end: int) -> Text:
    try:
        return departure(given, weights.direction(end))
    except InputError:
        return "depends on the symbols; put in numbers"
    except LimitError:
        return f"too long to list; assess each of the {len(weights.parts)} factors"


def _about_estimate(choice: Choice, digits: int, style: Style) -> Iterator[Block]:
    def probability(pvalue: Any, logarithm: Any) -> str:
        """With enough digits to show on which side of alpha it lies."""
        texts = [pvalue_text(pvalue, logarithm, n) for n in range(digits, max(digits, 17) + 1)]
        return next((text for text in texts if float(text) != choice.alpha), texts[0])

    tests = {"H": choice.own, "projection form": choice.projection}
    if choice.opposite:
        tests["the one below"] = choice.opposite.decision
    texts = [probability(each.pvalue, each.log_pvalue) for each in tests.values()]
    decimals = max(len(text.partition(".")[2]) for text in texts)
    if style.on_page and decimals < 13 and "e" not in "".join(texts):
        texts = [f"{float(each.pvalue):.{decimals}f}" for each in tests.values()]
    cells = [
        [title, text, "rejects" if each.pvalue < choice.alpha else "does not reject"]
        for (title, each), text in zip(tests.items(), texts, strict=True)
    ]
    yield Table([say("formulation"), "p-value", say(f"at level {choice.alpha:g}")], cells, "lll")
    yield _range_text(choice, probability(choice.range.low, choice.range.log_low))
    if choice.opposite:
        yield "This one states the same hypothesis, and decides the other way:"
        # Its decision rests on rows that nearly cancel, and so on all of its digits.
        other = choice.opposite.hypothesis
        yield Matrix(other, replace(style, significant=_lossless_digits(other)))
    elif choice.obstacle:
        yield f"One of them decides the other way. It is not shown: {choice.obstacle}."
    else:
        verdict = "all reject" if choice.rejects else "none rejects"
        yield f"No formulation decides the other way: {verdict}."
    yield ADVICE


def _range_text(choice: Choice, low: str) -> str:
    reach = choice.range
    if reach.is_point:
        text = f"Every formulation of this hypothesis gives p = {low}."
    else:
        text = f"The formulations of this hypothesis give every p-value between {low} and 1."
    if reach.is_outside:
        return f"{text} HΣHᵀ is singular, and x departs in a direction that has no variance."
    if reach.variance_rank < choice.problem.decided.matrix.rank:
        within = ", within rounding" if choice.problem.natural.kernel.epsilon else ""
        return f"{text} HΣHᵀ is singular, and x departs only where it has variance{within}."
    return text
