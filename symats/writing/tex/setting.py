"""A report as the paragraphs, displays and tables of LaTeX."""

from symats.writing.plain.numbers import decimals, number_text
from symats.writing.report import (
    Block,
    Facts,
    Grams,
    Lines,
    Matrix,
    Quantity,
    Report,
    Sentence,
    Table,
    Text,
)
from symats.writing.tex.blocks import Display, Element, Prose
from symats.writing.tex.fitted_displays import defined, formula, grams
from symats.writing.tex.inline import inline
from symats.writing.tex.measures import LINE, text_width
from symats.writing.tex.prose import Tex
from symats.writing.tex.tables import FittedTable

_WIDEST_EXACT = 90.0


def typeset(report: Report) -> list[Element]:
    return [part for block in report for part in _block(block)]


def _block(block: Block) -> list[Element]:
    match block:
        case Lines(items):
            return typeset(items)
        case Facts():
            return _facts(block)
        case Table(header, rows, _, labels, title):
            cells = [list(map(_cell, row)) for row in rows]
            return [FittedTable(list(map(_heading, header)), cells, labels, inline(title))]
        case Matrix(hypothesis, style, ""):
            return [Display(formula(hypothesis, style))]
        case Matrix(hypothesis, style, name, right_name):
            return [defined(hypothesis, name, right_name, style)]
        case Grams(sides, style):
            return grams(sides, style)
    return [Prose(inline(block))] if block else []


def _cell(text: Text) -> str:
    """A table aligns the numbers that it finds in plain text."""
    return text if isinstance(text, str) else inline(text)


def _heading(title: Text) -> str:
    text = inline(title)
    is_word = isinstance(title, Sentence) and text != "df"
    return Tex(text[:1].upper() + text[1:]) if is_word else text


def _facts(facts: Facts) -> list[Element]:
    rows = [[_cell(name), *_values(value)] for name, value in facts.rows]
    if any(isinstance(value, Tex) and text_width(value) > LINE / 2 for _, value, _ in rows):
        return typeset([facts.title, *(Sentence([n, ": ", value, "."]) for n, value in facts.rows)])
    header = [*facts.header, "Exactly" * any(exact for *_, exact in rows)]
    return [FittedTable(header, rows, title=inline(facts.title))]


def _values(text: Text) -> tuple[str, str]:
    """Of a quantity its decimals, and an exact form that is short and says more."""
    if not isinstance(text, Quantity):
        return _cell(text), ""
    value, digits = text.value, text.digits
    if not hasattr(value, "free_symbols") or value.is_Integer:
        return number_text(value, digits), ""
    # Stacked fractions would touch those in the next row.
    exact = Tex(f"${number_text(value)}$") if value.is_Rational else inline(text)
    if value.free_symbols:
        return "", exact
    rounded = number_text(decimals(value, digits), digits)
    return rounded, exact if text_width(exact) <= _WIDEST_EXACT else ""
