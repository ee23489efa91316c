"""A hypothesis of fixed size as one equation per row."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from symats.core.inputs.system import System
from symats.matrices.values import Names
from symats.writing.excerpt import Places, continues, names_continue, right_excerpt
from symats.writing.tex.displays.drafts import Draft, more
from symats.writing.tex.line_breaks import bracketed
from symats.writing.tex.measures import packed
from symats.writing.tex.numbers import factored
from symats.writing.tex.page import page
from symats.writing.tex.typeset_names import names_latex

_SEARCHED_COLUMNS = 2000  # up to here, an equation lists its nonzero terms wherever they are
_MOST_LISTED = 250


def equations(system: System, names: Names | None, draft: Draft) -> list[str]:
    height, width = system.matrix.shape
    if not height:
        return ["0 = 0"]
    most = draft.most
    if most:  # further down, a row may have no term in the columns that are shown
        most = (most[0], width) if width <= _SEARCHED_COLUMNS else (min(most[0], 8), most[1])
    excerpt = draft.shown(replace(draft.excerpt(system.matrix, most), dots_mislead=True))
    right = replace(right_excerpt(system, excerpt.rows, full=not most), dots_mislead=True)
    rights, count = draft.shown(right).values()[:, 0], more(height - len(right.weights))
    parts = factored(excerpt, draft.fits_entry, share=False)
    sides = [
        (factor, _terms(row, excerpt.columns.places, width, names, draft), _right(right, draft))
        for factor, row, right in zip(parts.factors, parts.rows, rights, strict=True)
    ]
    is_whole = not draft.most or all(len(row) - row.count(0) <= draft.most[1] for row in parts.rows)
    if is_whole and not excerpt.is_elided and width <= _MOST_LISTED:
        _list_parameters(parts.rows, names, draft)
    lines = excerpt.rows.with_gap([_one_line(*each) for each in sides], rf"  {count} &\;\;\vdots")
    if draft.fits(text := _aligned(lines, " \\\\\n")):
        return [text]
    draft.remark("To fit the page, equations are flush left, and long ones are broken into lines.")
    lines = excerpt.rows.with_gap(
        [_broken(*each) for each in sides], rf"  &\quad\vdots\quad{count}"
    )
    return [_aligned(lines, " \\\\[3pt]\n")]


def _list_parameters(rows: list[list[Any]], names: Names | None, draft: Draft) -> None:
    """Equations do not show a parameter that has no term, nor always the order."""
    places = range(len(rows[0]))
    if list(dict.fromkeys(at for row in rows for at in places if row[at] != 0)) != list(places):
        texts = names_latex(names, places) if names else page().entries(places, len(places))
        draft.remark(f"Parameters: {', '.join(texts)}")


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
    lines = packed([factor + first, *others, *right], page().line - 10)
    return "  &" + " \\\\\n  &\\quad ".join(lines)


def _terms(
    row: list[Any], places: list[int], width: int, names: Names | None, draft: Draft
) -> list[str]:
    nonzero = [(place, value) for place, value in zip(places, row, strict=True) if value != 0]
    gap = sum(place < width - 1 for place, _ in nonzero) if len(places) < width else None
    dots = r"\text{[perhaps more]}"
    if (kept := Places.choose(len(nonzero), draft.most and draft.most[1])).is_elided:
        gap, dots = len(kept.places) - 1, _dots(nonzero, kept, width, names)
        nonzero = [nonzero[at] for at in kept.places]
    used = [place for place, _ in nonzero]
    symbols = draft.names(names, used) if names else page().entries(used, width)
    terms = [
        _term(value, symbol, draft) for (_, value), symbol in zip(nonzero, symbols, strict=True)
    ]
    if gap is not None:
        terms.insert(gap, [f"+ {dots}"])
        draft.elides(with_dots=False)
    first, *others = [piece for term in terms for piece in term] or ["0"]
    return [first.removeprefix("+ "), *others]


def _dots(terms: list[tuple[int, Any]], kept: Places, width: int, names: Names | None) -> str:
    """Only if both the parameters and their coefficients go on as they began."""
    places, values = zip(*terms, strict=True)
    steps = np.diff(page().indices(places, width), axis=0)
    is_even = (steps == steps[0]).all() and (len(kept.places) > 2 or (steps == 1).all())
    is_even = is_even and (not names or names_continue([names[at] for at in places], kept))
    if is_even and continues(np.array([values], dtype=object), Places([0], 1), kept):
        return r"\dots"
    return more(kept.total - len(kept.places))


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
