"""A report as the paragraphs, displays and tables of LaTeX."""

from collections.abc import Sequence
from dataclasses import replace

from symats.errors import InputError
from symats.writing.plain.numbers import decimals, number_text
from symats.writing.report import (
    Assignments,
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
from symats.writing.tex.displays.fitted_displays import assigned, defined, formula, grams
from symats.writing.tex.inline import inline
from symats.writing.tex.measures import text_width
from symats.writing.tex.page import page
from symats.writing.tex.prose import Tex
from symats.writing.tex.tables import FittedTable

_WIDEST_EXACT = 90.0


def typeset(report: Report) -> list[Element]:
    """Lines that follow a table are its notes. The style "bare" keeps only tables and notes."""
    parts: list[Element] = []
    is_bare = page().style == "bare"
    for block in report:
        found = _block(block)
        if isinstance(block, Lines) and parts and isinstance(last := parts[-1], FittedTable):
            parts[-1] = replace(last, notes=(*last.notes, *found))
        elif is_bare and not isinstance(block, Table | Facts):
            parts += [each for each in found if each.on_page().startswith("Note: ")]
        else:
            parts += found
    tables = [part for part in parts if isinstance(part, FittedTable)]
    if is_bare and len(tables) == 1:
        parts[parts.index(tables[0])] = replace(tables[0], is_captioned=True)
    if is_bare and not tables:
        raise InputError("This result has no table to set on its own. Leave out the style bare.")
    return parts


def _paragraphs(items: Sequence[Text]) -> list[Element]:
    return [Prose(inline(item)) for item in items if item]


def _block(block: Block) -> list[Element]:
    match block:
        case Lines(items):
            return _paragraphs(items)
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
        case Assignments(groups, remark):
            return [*map(assigned, groups), *typeset([remark])]
    return _paragraphs([block])


def _cell(text: Text) -> str:
    """A table aligns the numbers that it finds in plain text."""
    return text if isinstance(text, str) else inline(text)


def _heading(title: Text) -> str:
    text = inline(title)
    is_word = isinstance(title, Sentence) and text != "df"
    return Tex(text[:1].upper() + text[1:]) if is_word else text


def _facts(facts: Facts) -> list[Element]:
    rows = [[_cell(name), *_values(value)] for name, value in facts.rows]
    if any(isinstance(value, Tex) and text_width(value) > page().line / 2 for _, value, _ in rows):
        return _paragraphs(
            [facts.title, *(Sentence([n, ": ", value, "."]) for n, value in facts.rows)]
        )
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
    return rounded, exact if text_width(exact) <= page().share(_WIDEST_EXACT) else ""
