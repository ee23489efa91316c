"""Comparisons and verifications as text."""

from typing import Any

from symats.arithmetic import kernel_named
from symats.checking.comparison import Comparison
from symats.checking.numbers.agreement import Agreement
from symats.checking.numbers.witnesses import Witness
from symats.checking.symbols.provisos import Proviso
from symats.checking.verification import Verification
from symats.core.display import as_text
from symats.core.hypothesis import Hypothesis
from symats.core.inputs.names import listing
from symats.core.inputs.values import Values, gather
from symats.core.state import format_of
from symats.core.structured import Structured, parts_of
from symats.matrices.factors import constant
from symats.writing.number_text import number_text
from symats.writing.symbolic_text import formula_text, relations_text
from symats.writing.text import layout
from symats.writing.text.hypotheses import arithmetic_text, conditions_text, matrix_text, summary

_SHOWN_ENTRIES = 24
_ROUNDED_RESIDUAL = 0.01
_STATISTIC_DIGITS = 15
_LONGEST_EXACT = 24
_TITLES = {"ats": "ATS", "ats_s": "ATS_s", "ats_f": "ATS_F", "wts": "WTS", "pvalue": "p-value"}
STATISTICS_HEADER = ["at x", "in", "value", "correct digits", ""]


def _yes(holds: bool) -> str:
    return "yes" if holds else "no"


def _setting(name: str, digits: int | None, tolerance: Any) -> str:
    stated = f", relative tolerance {number_text(tolerance, 2)}" if tolerance else ""
    return arithmetic_text(name, digits) + stated


def origin_text(hypothesis: Hypothesis) -> str:
    read_as = format_of(hypothesis)
    return summary(hypothesis) + (f", from {read_as}" if read_as else "")


def vector_text(vector: Any, digits: int | None) -> str:
    if isinstance(vector, Structured):
        parts = (part.array for part in parts_of(vector) if isinstance(part, Values))
        return " ⊗ ".join(vector_text(part, digits) for part in parts)
    entries = gather(vector, "x").array.ravel()
    texts = [number_text(entry, digits).removesuffix(".0") for entry in entries[:_SHOWN_ENTRIES]]
    more = [f"… {len(entries) - len(texts)} more"] * (len(entries) > len(texts))
    return f"({', '.join(texts + more)})"


@as_text.register
def witness_text(witness: Witness, digits: int | None = None) -> str:
    point = vector_text(witness.x, digits)
    one, other = witness.values
    if witness.kind == "hypothesis":
        first_holds = one == 0 or (other != 0 and not hasattr(one, "free_symbols") and one < other)
        holds, fails = ("first", "second") if first_holds else ("second", "first")
        misfit = number_text(other if first_holds else one)
        sentence = f"θ = {point} satisfies the {holds}, but in the {fails} ‖Hθ − y‖² = {misfit}."
    else:
        shown = next(
            (n for n in range(6, digits or 17) if number_text(one, n) != number_text(other, n)),
            digits or 17,
        )
        name, given = ("ATS", "") if witness.kind == "ats" else ("ATS_s", " with Σ = I")
        sentence = (
            f"At x = {point}{given}, the {name} is {number_text(one, shown)} for the first and "
            f"{number_text(other, shown)} for the second."
        )
    if witness.sizes:
        sizes = ", ".join(f"{symbol} = {size}" for symbol, size in witness.sizes.items())
        sentence = f"For {sizes}: {sentence.replace('At x', 'at x', 1)}"
    return layout.paragraph(sentence, hanging="  ")


@as_text.register
def comparison_text(result: Comparison) -> str:
    conditions, a = result.conditions, scale_letter(result)
    scale = f", with scale {a} = {number_text(result.scale)}" if result.same_standardized else ""
    hypothesis, ats, standardized = map(_proviso_text, result.provisos or (None,) * 3)
    verdicts = [
        ["Same hypothesis", _yes(result.same_hypothesis) + hypothesis + _solvability(result)],
        ["Same ATS", _yes(result.same_ats) + ats],
        ["Same ATS_s and ATS_F", _yes(result.same_standardized) + standardized + scale],
    ]
    tried = f"{a} = {number_text(conditions.a)}" + (
        "" if conditions.gram else f", since no {a} fits"
    )
    tried += ", in general" * bool(result.provisos)
    statements = [
        [f"  {a}·LᵀL = HᵀH", _yes(conditions.gram)],
        [f"  {a}·Lᵀỹ = Hᵀy", _yes(conditions.cross)],
        [f"  {a}·‖ỹ‖² = ‖y‖²", _yes(conditions.norm)],
    ]
    ranks = " and ".join(map(formula_text, result.ranks))
    names = f" Parameters: {listing(result.names, 12)}." if result.names else ""
    setting = _setting(result.arithmetic, result.digits, result.tolerance)
    return layout.report(
        layout.table(None, verdicts, "ll"),
        "\n".join(witness_text(witness, result.digits) for witness in result.witnesses),
        layout.paragraph(f"Conditions on the first, (H, y), and the second, (L, ỹ), with {tried}:")
        + f"\n{layout.table(None, statements, 'll')}",
        layout.paragraph(f"Ranks {ranks}, in {setting}.{names}"),
        layout.notes(result.notes),
    )


def scale_letter(result: Comparison) -> str:
    """The paper's a, unless a symbol has that name."""
    taken = set(map(str, result.provisos[0].symbols)) if result.provisos else set()
    return next((letter for letter in "akswuvz" if letter not in taken), "a")


def _proviso_text(proviso: Proviso | None) -> str:
    if proviso is None:
        return ""
    stated = relations_text(proviso.relations) or ", ".join(map(number_text, proviso.symbols))
    return f", {proviso.word} {stated}" + " (unsolved)" * (not proviso.is_solved)


def _solvability(result: Comparison) -> str:
    return ("", " (one is inconsistent)", " (both are inconsistent: no θ satisfies either)")[
        result.consistent.count(False)
    ]


def residual_text(residual: Any) -> str:
    if residual is None:
        return ""
    text = number_text(residual, 2)
    if len(text) <= 8:
        return text
    return "not 0" if getattr(residual, "free_symbols", None) else number_text(float(residual), 2)


@as_text.register
def verification_text(
    result: Verification, significant: int | None = None, full: bool = False
) -> str:
    checks = [
        [
            check.status.replace("failed", "FAILED"),
            check.statement,
            residual_text(check.residual),
            check.method,
        ]
        for check in result.checks
    ]
    agreement = [_agreement_row(row) for row in result.agreement]
    setting = _setting(result.arithmetic, None, result.tolerance)
    return layout.report(
        layout.paragraph(
            f"Hθ = y ({origin_text(result.hypothesis)}) is checked against this Lθ = ỹ:"
        )
        + f"\n{matrix_text(result.reduced, 'ỹ', significant=significant, full=full)}",
        conditions_text(result.hypothesis.conditions),
        layout.table(["result", "check", "residual", "how"], checks, "llrl"),
        layout.table(["H reduced in", "rank", "correct digits", ""], agreement, "lrrl")
        if agreement
        else "",
        _statistics_text(result, significant, full),
        layout.notes(
            dict.fromkeys([*result.hypothesis.notes, *result.reduced.notes, *result.notes])
        ),
        layout.paragraph(f"{verdict_text(result)} in {setting}. {advice_text(result)}"),
    )


def verdict_text(result: Verification) -> str:
    statuses = [check.status for check in result.checks]
    counts = [f"{statuses.count(s)} {s}" for s in ("failed", "passed", "skipped") if s in statuses]
    return f"{'Verified' if result.ok else 'NOT verified'}: {', '.join(counts)}"


def advice_text(result: Verification) -> str:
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


def _statistics_text(result: Verification, significant: int | None, full: bool) -> str:
    rows = statistics_rows(result, significant, full)
    return layout.table(STATISTICS_HEADER, rows, "llrrl") if rows else ""


def statistics_rows(result: Verification, significant: int | None, full: bool) -> list[list[str]]:
    """Each statistic in each arithmetic that ran."""
    if not result.agreement:
        return []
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
