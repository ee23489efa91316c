"""A hypothesis of fixed size as one equation per row."""

import re
from typing import Any

from symats.core.inputs.system import System
from symats.matrices.values import Names
from symats.writing.excerpt import right_excerpt
from symats.writing.tex.drafts import Draft
from symats.writing.tex.line_breaks import bracketed
from symats.writing.tex.measures import LINE, packed
from symats.writing.tex.numbers import factored

_SEARCHED_COLUMNS = 2000  # up to here, an equation lists its nonzero terms wherever they are
_GAP = r"+ \dots"


def equations(system: System, names: Names | None, draft: Draft) -> list[str]:
    height, width = system.matrix.shape
    if not height:
        return ["0 = 0"]
    most = draft.most
    if most:  # further down, a row may have no term in the columns that are shown
        most = (most[0], width) if width <= _SEARCHED_COLUMNS else (min(most[0], 8), most[1])
    excerpt = draft.shown(draft.excerpt(system.matrix, most))
    rights = draft.shown(right_excerpt(system, excerpt.rows, full=not most)).values()[:, 0]
    parts = factored(excerpt, draft.fits_entry, share=False)
    sides = [
        (factor, _terms(row, excerpt.columns.places, width, names, draft), _right(right, draft))
        for factor, row, right in zip(parts.factors, parts.rows, rights, strict=True)
    ]
    lines = excerpt.rows.with_gap([_one_line(*each) for each in sides], r"  &\;\;\vdots")
    if draft.fits(text := _aligned(lines, " \\\\\n")):
        return [text]
    draft.remark("To fit the page, equations are flush left, and long ones are broken into lines.")
    lines = excerpt.rows.with_gap([_broken(*each) for each in sides], r"  &\quad\vdots")
    return [_aligned(lines, " \\\\[3pt]\n")]


def _aligned(lines: list[str], joint: str) -> str:
    return f"\\begin{{aligned}}\n{joint.join(lines)}\n\\end{{aligned}}"


def _right(value: Any, draft: Draft) -> list[str]:
    found = draft.pieces(value)
    first, *others = bracketed(found) if len(found) > 1 else found
    return [f"= {first}", *others]


def _one_line(factor: str, terms: list[str], right: list[str]) -> str:
    left = " ".join(terms)
    left = rf"{factor}\left({left}\right)" if factor else left
    return f"  {left} &{' '.join(right)}"


def _broken(factor: str, terms: list[str], right: list[str]) -> str:
    first, *others = bracketed(terms) if factor else terms
    lines = packed([factor + first, *others, *right], LINE - 10)
    return "  &" + " \\\\\n  &\\quad ".join(lines)


def _terms(
    row: list[Any], places: list[int], width: int, names: Names | None, draft: Draft
) -> list[str]:
    nonzero = [(place, value) for place, value in zip(places, row, strict=True) if value != 0]
    gap = sum(place < width - 1 for place, _ in nonzero) if len(places) < width else None
    if draft.most and len(nonzero) > draft.most[1]:
        gap = max(1, draft.most[1] // 2 - 1)
        nonzero = [*nonzero[:gap], nonzero[-1]]
    used = [place for place, _ in nonzero]
    symbols = draft.names(names, used) if names else [rf"\theta_{{{at + 1}}}" for at in used]
    terms = [
        _term(value, symbol, draft) for (_, value), symbol in zip(nonzero, symbols, strict=True)
    ]
    if gap is not None:
        terms.insert(gap, [_GAP])
        draft.remark("To fit the page, dots stand for some of the entries.")
    first, *others = [piece for term in terms for piece in term] or ["0"]
    return [first.removeprefix("+ "), *others]


def _term(value: Any, symbol: str, draft: Draft) -> list[str]:
    """A long coefficient is broken where it stands: its definition would read as an equation."""
    found = draft.pieces(value)
    if len(found) > 1:
        first, *others = bracketed([*bracketed(found), symbol])
        return [f"+ {first}", *others]
    (text,) = found
    if getattr(value, "is_Add", False):
        return [rf"+ \left({text}\right) {symbol}"]
    sign, size = ("-", text[1:].lstrip()) if text.startswith("-") else ("+", text)
    times = r" \cdot " if re.match(r"\\text\{[^A-Za-z]", symbol) else r"\,"
    return [f"{sign} {symbol}" if size == "1" else f"{sign} {size}{times}{symbol}"]
