"""A comparison: the verdicts with their provisos, the witnesses and the conditions."""

from symats.checking.comparison import Comparison
from symats.checking.symbols.provisos import Proviso
from symats.core.inputs.names import listing
from symats.theory import equivalence
from symats.writing.plain.numbers import DEFAULT_SIGNIFICANT
from symats.writing.report import (
    Count,
    Facts,
    Lines,
    Number,
    Report,
    Style,
    Text,
    joined,
    notes,
    say,
)
from symats.writing.reports.hypothesis import all_of, arithmetic
from symats.writing.reports.witness import evidence

_SOLVABILITY = ("", " (one is inconsistent)", " (both are inconsistent: no θ satisfies either)")


def scale_letter(result: Comparison) -> str:
    """The scale is the paper's a, unless a symbol has that name."""
    taken = {str(each) for proviso in result.provisos or () for each in proviso.symbols}
    return next((letter for letter in "akswuvz" if letter not in taken), "a")


def report(result: Comparison, style: Style) -> Report:
    letter = scale_letter(result)
    digits = style.significant or (result.digits if style.full else DEFAULT_SIGNIFICANT)
    return [
        _verdicts(result, letter, digits),
        Lines([evidence(witness, style, result.digits) for witness in result.witnesses]),
        _conditions(result, letter, digits),
        say(
            "Ranks {}, in {}. Theorems are numbered as in the preprint.{}",
            joined(" and ", map(Count, result.ranks)),
            arithmetic(result.arithmetic, result.digits, result.tolerance),
            f" Parameters: {listing(result.names, 12)}." if result.names else "",
        ),
        notes(result.notes),
    ]


def _verdicts(result: Comparison, letter: str, digits: int | None) -> Facts:
    hypothesis, ats, standardized = result.provisos or (None,) * 3
    solvability = _SOLVABILITY[result.consistent.count(False)]
    scale: Text = ""
    if result.same_standardized:
        scale = say(", with scale ${} = {}$", letter, Number(result.scale, digits))
    rows = [
        (
            "Same hypothesis",
            _answer(result.same_hypothesis, hypothesis, solvability),
        ),
        ("Same ATS", _answer(result.same_ats, ats)),
        ("Same ATS_s and ATS_F", _answer(result.same_standardized, standardized, scale)),
    ]
    is_proportional = equivalence.proportional(result.conditions)
    named = "Theorem 1.2a" if is_proportional else "Remark 1.2"
    behind = f" ({named})" * all(result.consistent), " (Theorem 1.3b)", " (Theorem 1.2b, c)"
    rows = [(row[0], say("{}{}", row[1], by)) for row, by in zip(rows, behind, strict=True)]
    return Facts(rows, header=("Question", "Answer"))


def _answer(holds: bool, proviso: Proviso | None = None, ending: Text = "") -> Text:
    return say("{}{}{}", "yes" if holds else "no", qualified(proviso), ending)


def qualified(proviso: Proviso | None) -> Text:
    if proviso is None:
        return ""
    symbols = joined(", ", map(Number, proviso.symbols))
    if proviso.word == "for general":
        return say(", except perhaps at special values of {}", symbols)
    stated = all_of(proviso.relations) if proviso.relations else symbols
    unsolved = "" if proviso.is_solved else " (unsolved)"
    return say(", {} {}{}", proviso.word, stated, unsolved)


def _conditions(result: Comparison, letter: str, digits: int | None) -> Facts:
    found = result.conditions
    scale = say("${} = {}$", letter, Number(found.a, digits))
    shown = "Here {}" if found.gram else "No scale meets the first condition, so all use {}"
    title = say(
        "The conditions of Theorem 1.2 compare the first formulation, $(H, y)$, with the second, "
        "$(L, ỹ)$. {}{}:",
        say(shown, scale),
        " and general values of the symbols" if result.provisos else "",
    )
    holding = {"LᵀL = HᵀH": found.gram, "Lᵀỹ = Hᵀy": found.cross, "‖ỹ‖² = ‖y‖²": found.norm}
    rows = [(say("  ${}·{}$", letter, each), _answer(holds)) for each, holds in holding.items()]
    return Facts(rows, title, ("Condition", "Holds"))
