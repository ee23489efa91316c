"""A hypothesis, how it was read, its reduction, and the phrases about them that reports share."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from symats.core.hypothesis import Hypothesis
from symats.core.state import format_of, general_of, system_of
from symats.writing.plain.numbers import rows_saved
from symats.writing.report import (
    Count,
    Facts,
    Matrix,
    Number,
    Relation,
    Report,
    Style,
    Text,
    joined,
    notes,
    say,
)

if TYPE_CHECKING:
    from symats.checking.symbols.trace_formulas import TraceFormulas


def report(result: Hypothesis, style: Style) -> Report:
    return [
        say("Hypothesis $Hθ = y$ ({})", _summary(result)),
        Matrix(result, style),
        "" if general_of(result) else holds_if(system_of(result).assumed),
        notes(result.notes),
    ]


def as_read(given: Hypothesis, significant: int | None = None) -> Report:
    source = f" from {format_of(given)}" if format_of(given) else ""
    return [
        say("Read $Hθ = y$ ({}){}:", _summary(given), source),
        Matrix(given, Style(significant)),
    ]


def reduction(
    given: Hypothesis,
    result: Hypothesis,
    formulas: "TraceFormulas | None",
    style: Style,
    *,
    projection: bool,
) -> Report:
    if projection:
        title = say("Projection form $Pθ = H⁺y$, which is in general a different test:")
    elif given.consistent:
        title = say("Compact root $Lθ = ỹ$, which gives the same ATS, ATS_s and ATS_F:")
    else:
        title = say("Compact root $Lθ = ỹ$ of the least-squares problem:")
    return [
        *as_read(given, style.significant),
        say("Rank {}. {}", Count(given.rank), title),
        Matrix(result, style, right_name="H⁺y" if projection else "ỹ"),
        holds_if(result.conditions),
        _traces(formulas, None if projection else rows_saved(given, result)) if formulas else "",
        notes(result.notes),
    ]


def _traces(formulas: "TraceFormulas", saved: Any) -> Facts:
    proviso = say(", if {}", all_of(formulas.conditions)) if formulas.conditions else ""
    rows: list[tuple[Text, Text]] = [
        ("Rows saved", Count(saved)),
        (say("$Σ$"), say("{}{}", str(formulas.cov or "I"), proviso)),
        (say("$tr(HΣHᵀ)$"), Count(formulas.trace)),
        ("Degrees of freedom", Count(formulas.df)),
    ]
    return Facts(rows[saved is None :])


def origin(hypothesis: Hypothesis) -> Text:
    read_as = format_of(hypothesis)
    return say("{}{}", _summary(hypothesis), f", from {read_as}" if read_as else "")


def _summary(hypothesis: Hypothesis) -> Text:
    height, width = (
        say("({})" if getattr(size, "is_Add", False) else "{}", Count(size))
        for size in hypothesis.shape
    )
    times = "×" if all(isinstance(size, int) for size in hypothesis.shape) else " × "
    return say(
        f"${{}}{times}{{}}$, {{}}",
        height,
        width,
        arithmetic(hypothesis.arithmetic, hypothesis.digits),
    )


def arithmetic(name: str, digits: int | None, tolerance: Any = None) -> Text:
    stated = say(", relative tolerance {}", Number(tolerance, 2)) if tolerance else ""
    return say("{} arithmetic{}{}", name, f" at {digits} digits" if digits else "", stated)


def all_of(relations: Sequence[Any]) -> Text:
    return joined(" and ", map(Relation, relations))


def holds_if(conditions: Sequence[Any]) -> Text:
    return say("This holds if {}.", all_of(conditions)) if conditions else ""
