"""An assessment as JSON data. A list or matrix that is too long, or of symbolic size, is null."""

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from symats.arithmetic import Array
from symats.arithmetic.quiet import quietly
from symats.assessment.assessing import Assessment, details_of
from symats.assessment.decision_range import Choice
from symats.core.hypothesis import Hypothesis
from symats.errors import InputError, LimitError
from symats.inference.decisions import Decision
from symats.writing.plain.numbers import number_text
from symats.writing.records.results import (
    Record,
    hypothesis_record,
    probability,
    quantity,
    relation_record,
)
from symats.writing.reports.assessment import uniform_root

if TYPE_CHECKING:
    from symats.assessment.all_sizes import WeightFormulas

_MAX_ENTRIES = 100_000


@quietly
def assessment_record(result: Assessment) -> Record:
    given, (weights, choice) = result.hypothesis, details_of(result)
    digits = weights.kernel.digits

    def listed(values: Callable[[], Array]) -> list[Any] | None:
        with suppress(InputError, LimitError):
            return [quantity(weights.kernel.export_scalar(each), digits) for each in values()]
        return None

    is_open = result.uniform or weights.formulas is not None
    return {
        "uniform": result.uniform,
        "rank": quantity(given.rank, None),
        "weights": listed(weights.shares),
        "imbalance": None if is_open and not result.uniform else quantity(result.imbalance, digits),
        "favoured": None if result.uniform else listed(lambda: weights.direction(0)),
        "neglected": None if result.uniform else listed(lambda: weights.direction(-1)),
        "swap": result.swap,
        "names": given.names,
        "projection": None if is_open else _formulation(uniform_root(given)),
        **_choice_record(choice),
        "arithmetic": given.arithmetic,
        "digits": digits,
        **(_formulas_record(weights.formulas) if weights.formulas else {}),
    }


def _formulas_record(formulas: "WeightFormulas") -> Record:
    relations = formulas.exceptions.relations if formulas.exceptions else ()
    shares = [list(map(number_text, each)) for each in formulas.shares]
    return {
        "weight_formulas": [{"weight": value, "times": count} for value, count in shares],
        "indices": {str(index): number_text(last) for index, last in formulas.ranges},
        "uniform_if": list(map(relation_record, relations)) or None,
    }


def _choice_record(choice: Choice | None) -> Record:
    keys = "alpha", "pvalue", "projection_pvalue", "pvalue_range", "opposite_exists", "opposite"
    if choice is None:
        return dict.fromkeys(keys)
    reach, digits, opposite = choice.range, choice.own.digits, None
    low = probability(reach.low, reach.log_low, digits) if not reach.is_outside else 0.0
    if choice.opposite and (record := _formulation(choice.opposite.hypothesis)):
        opposite = {**record, "pvalue": _pvalue(choice.opposite.decision)}
    values = (
        choice.alpha,
        _pvalue(choice.own),
        _pvalue(choice.projection),
        [low, low if reach.is_point else quantity(reach.high, digits)],
        bool(choice.opposite or choice.obstacle),
        opposite,
    )
    return dict(zip(keys, values, strict=True))


def _pvalue(decision: Decision) -> Any:
    return probability(decision.pvalue, decision.log_pvalue, decision.digits)


def _formulation(hypothesis: Hypothesis | None) -> Record | None:
    if hypothesis is None or hypothesis.shape[0] * hypothesis.shape[1] > _MAX_ENTRIES:
        return None
    return hypothesis_record(hypothesis)
