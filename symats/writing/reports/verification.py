"""A verification: the matrices, the checks, and the three arithmetics."""

import re
from typing import Any

from symats.arithmetic import kernel_named
from symats.arithmetic.arrays import constant
from symats.checking.numbers.agreement import Agreement
from symats.checking.numbers.checks import Check
from symats.checking.verification import Verification
from symats.core.hypothesis import Hypothesis
from symats.core.state import general_of
from symats.writing.plain.numbers import number_text
from symats.writing.report import (
    GRAM_COLUMNS,
    Count,
    Formula,
    Gram,
    Grams,
    Matrix,
    Number,
    Report,
    Sentence,
    Style,
    Table,
    Text,
    joined,
    notes,
    say,
    titles,
)
from symats.writing.reports.hypothesis import arithmetic, holds_if, origin

_ROUNDED_RESIDUAL = 0.01
_STATISTIC_DIGITS = 15
_LONGEST_EXACT = 24
_TITLES = {"ats": "ATS", "ats_s": "ATS_s", "ats_f": "ATS_F", "wts": "WTS", "pvalue": "p-value"}
# What is a formula in the words of a check.
_FORMULA = re.compile(
    r"(Hθ = y|Lθ = ỹ|Σ = I|θ = 0|LᵀL(?: = HᵀH)?|HᵀH|Lᵀỹ = Hᵀy|‖ỹ‖ = ‖y‖|rank\(H\)"
    r"|(?<![^ ])[HLIJMx](?![^ :;,]))"
)


def report(result: Verification, style: Style) -> Report:
    given, root = result.hypothesis, result.reduced
    opening: Report = [say("$Hθ = y$ ({}) is checked against this $Lθ = ỹ$:", origin(given))]
    checks = [
        [
            check.status.replace("failed", "FAILED"),
            with_formulas(check.statement),
            check.theorem.replace("Theorem", "Thm."),
            _residual(check.residual),
            _method(check, result),
        ]
        for check in result.checks
    ]
    setting = arithmetic(result.arithmetic, None, result.tolerance)
    return [
        *(_restated(given, style) if style.on_page else opening),
        Matrix(root, style, "L", "ỹ"),
        holds_if(given.conditions),
        _counts(given, root) if style.on_page else "",
        Table(titles("result", "check", "preprint", "residual", "how"), checks, "lllrl", labels=3),
        _legend(result),
        *_arithmetics(result, style),
        notes([*given.notes, *root.notes, *result.notes]),
        say("{} in {}. {}", _verdict(result), setting, _advice(result)),
        _what_holds(result, style),
    ]


def _legend(result: Verification) -> str:
    if not any(check.residual for check in result.checks):
        return ""
    relative = ", relative to their size" if result.tolerance else ""
    return f"A residual is the largest difference between the two sides of a check{relative}."


def _what_holds(result: Verification, style: Style) -> Text:
    """If L is no compact root only by its rows or its scale."""
    if result.scale is None:
        return ""
    if result.scale != 1:
        return say(
            "$L$ is no root, but the conditions hold with the scale {}. By Theorem 1.2 of the "
            "preprint it has the same solutions, ATS_s and ATS_F, and so gives the same test.",
            Number(result.scale, style.digits(None)),
        )
    if [check.name for check in result.checks if check.status == "failed"] != ["minimal rows"]:
        return ""
    return say(
        "$L$ is a root, with more rows than it needs. By Theorems 1.2 and 1.3 of the preprint it "
        "has the same solutions, ATS, ATS_s and ATS_F, and so gives the same test."
    )


def _restated(given: Hypothesis, style: Style) -> Report:
    general = general_of(given)
    has_gram = general.gram if general else given.shape[1] <= GRAM_COLUMNS
    gram: Report = ["and the Gram matrix", Grams([Gram(given)], style)]
    return [
        say("The hypothesis $Hθ = y$ has"),
        Matrix(given, style, "H"),
        *(gram if has_gram else []),
        say("It is compared with $Lθ = ỹ$, where"),
    ]


def _counts(given: Hypothesis, root: Hypothesis) -> Text:
    """For general sizes, the rows of both, and the traces that standardise the statistic."""
    general = general_of(given)
    if not (general and general_of(root)):
        return ""
    counts = (Count(each.shape[0]) for each in (given, root))
    rows = say("The number of rows is {} for $H$ and {} for $L$.", *counts)
    if given.rank == 0:
        return rows
    words = "{} With $Σ = I$, $tr(HΣHᵀ) = {}$, and the degrees of freedom are $f = {}$."
    return say(words, rows, *map(Count, general.traces()))


def with_formulas(words: str) -> Text:
    if tried := re.fullmatch(r"(.*\bat) (.+?) = ([0-9(), ]+)", words):  # values of the sizes
        import sympy

        names = [Number(sympy.Symbol(name)) for name in tried[2].strip("()").split(", ")]
        template = "{} ({}) = {}" if names[1:] else "{} {} = {}"
        return say(template, tried[1], joined(", ", names), tried[3])
    parts = _FORMULA.split(words)
    return Sentence([Formula([part]) if at % 2 else part for at, part in enumerate(parts)])


def _method(check: Check, result: Verification) -> Text:
    """General sizes are formulas, which the check itself can only spell as code."""
    given = result.hypothesis
    if general_of(given) and check.name == "minimal rows":
        counts = map(Number, (result.reduced.shape[0], given.rank))
        return say("rows of $L$: {}; rank of $H$: {}", *counts)
    return with_formulas(check.method)


def _residual(residual: Any) -> str:
    if residual is None:
        return ""
    text = number_text(residual, 2)
    if len(text) <= 8:
        return text
    return "not 0" if getattr(residual, "free_symbols", None) else number_text(float(residual), 2)


def _verdict(result: Verification) -> str:
    statuses = [check.status for check in result.checks]
    counts = [f"{statuses.count(s)} {s}" for s in ("failed", "passed", "skipped") if s in statuses]
    return f"{'Verified' if result.ok else 'NOT verified'}: {', '.join(counts)}"


def _advice(result: Verification) -> str:
    """What the checks and the agreement mean for someone who works in floats."""
    gram = next(check for check in result.checks if check.name == "gram")
    residual = None if gram.passed else gram.residual
    if residual and not getattr(residual, "free_symbols", None) and residual < _ROUNDED_RESIDUAL:
        return "If L was rounded, allow for that with float arithmetic and a tol such as 1e-3."
    ranks = {row.rank for row in result.agreement} - {None}
    if len(ranks) > 1 and result.hypothesis.arithmetic == "float":
        return (
            "The rank depends on the last digits of the entries. If these are only rounding, the "
            "float rank stands; exact entries, or the option rationalize, settle it."
        )
    is_lost = len(ranks) > 1 and result.agreement[-1].rank not in (None, result.agreement[0].rank)
    return "Floats get the rank wrong here." if is_lost else ""


def _arithmetic_name(row: Agreement) -> str:
    return f"{row.digits} digits" if row.digits else row.arithmetic


def _agreement_row(row: Agreement) -> list[str]:
    rank, digits = (
        "-" if value is None else str(value) for value in (row.rank, row.correct_digits)
    )
    return [_arithmetic_name(row), rank, digits, row.remark]


def _arithmetics(result: Verification, style: Style) -> Report:
    if not result.agreement:
        return []
    header = titles("$H$ reduced in", "rank", "correct digits", "")
    tables = [Table(header, list(map(_agreement_row, result.agreement)), "lrrl")]
    if rows := _statistics(result, style.significant, style.full):
        header = titles("at $x$", "in", "value", "correct digits", "")
        tables.append(Table(header, rows, "llrrl", labels=2))
    return tables


def _statistics(result: Verification, significant: int | None, full: bool) -> list[list[str]]:
    """Each statistic in each arithmetic that ran."""
    digits = significant or (result.agreement[1].digits if full else None) or _STATISTIC_DIGITS
    ran, rows = [row for row in result.agreement if row.statistics], []
    for name, title in _TITLES.items():
        for row in ran:
            found = row.statistics[name]
            rows.append(
                [
                    title if row is ran[0] else "",
                    _arithmetic_name(row),
                    _value_text(found.value, min(digits, row.digits or digits), full),
                    "-" if found.correct_digits is None else str(found.correct_digits),
                    found.remark,
                ]
            )
    return rows


def _value_text(value: Any, digits: int, full: bool) -> str:
    if value is None:
        return "-"
    text = number_text(value, digits)
    if full or len(text) <= _LONGEST_EXACT or getattr(value, "free_symbols", True):
        return text
    return number_text(constant(kernel_named("precise", digits), value), digits)
