"""A Kronecker product, or a single matrix, within a formula that fits the line."""

from dataclasses import dataclass
from typing import Any

from symats.writing.tex.displays.drafts import Draft
from symats.writing.tex.displays.grids import Grid, column
from symats.writing.tex.line_breaks import bracketed
from symats.writing.tex.measures import measure, width
from symats.writing.tex.page import page

_NAME = 35.0  # what "H₁ =" takes
_BRACKETS = 35.0
_TALLEST = 40.0  # of a factor in a product that takes several lines


@dataclass(frozen=True)
class Term:
    """One factor of a Kronecker product, and the number in front of it.

    A line may break between the summands of a sum, each of which has its sign.
    """

    body: str | Grid
    front: str = ""
    summands: tuple[str, ...] = ()


def in_front(value: Any, draft: Draft) -> str:
    text = draft.number(value)
    is_sum = getattr(value, "is_Add", False) and ("+" in text or "-" in text)  # and not its name
    if is_sum or text.startswith("-") or "10^" in text:
        text = rf"\left({text}\right)"
    return "" if value == 1 else rf"{text} \, "


def equation(terms: list[Term], parameters: str, right: str, draft: Draft) -> list[str]:
    """(terms) parameters = right."""
    ending = f"\n{parameters}\n= {right}"
    room = page().line - width(ending if len(terms) == 1 else parameters)
    parts = _parts(terms, room, draft)
    left = " ".join(parts) if len(terms) == 1 else rf"\left({' '.join(parts)}\right)"
    if draft.fits(left + ending):
        return [left + ending]
    *start, last = parts if len(terms) == 1 else bracketed(parts)
    return [draft.broken([*start, f"{last} {parameters}", f"= {right}"])]


def definition(name: str, terms: list[Term], draft: Draft) -> str:
    """name = terms."""
    first, *others = _parts(terms, page().line - width(f"{name} = {{}}"), draft)
    return draft.broken([f"{name} = {first}", *others])


def product(terms: list[Term], draft: Draft) -> str:
    """The terms alone."""
    return draft.broken(_parts(terms, page().line, draft))


def _parts(terms: list[Term], room: float, draft: Draft) -> list[str]:
    is_single = len(terms) == 1
    room -= 0 if is_single else _BRACKETS
    texts = [term.body.latex() if isinstance(term.body, Grid) else term.body for term in terms]
    whole = r" \otimes ".join(term.front + text for term, text in zip(terms, texts, strict=True))
    is_broken = not is_single and not draft.fits(whole, room)
    parts: list[str] = []
    for term, text in zip(terms, texts, strict=True):
        body = term.body
        if isinstance(body, Grid):
            is_tall = is_broken and measure(text).height > _TALLEST
            inline = None if is_tall else body.within(room - width(term.front), draft)
            body = inline or _named(body, draft, is_single)
        is_long = term.summands and not draft.fits(term.front + body, room)
        first, *others = bracketed(list(term.summands)) if is_long else [body]
        parts += [r"\otimes " * bool(parts) + term.front + first, *others]
    return parts


def _named(grid: Grid, draft: Draft, is_single: bool) -> str:
    """Defines the matrix on lines of its own, and gives what stands for it."""
    whole = grid.within(page().line - _NAME, draft)
    if not whole and len(grid.cells) == 1 and grid.can_split and not any(grid.factors):
        draft.remark("To fit the page, a row is written as a transposed column.")
        whole = f"{grid.common} {column(grid.cells[0])}{page().transposed}".lstrip()
    blocks = None if whole else grid.blocks(page().line - _NAME, draft)
    if not blocks:
        name = draft.new_name(draft.letter, is_numbered=not is_single)
        draft.definitions.append(f"{name} = {whole or grid.latex()}")
        draft.remark("To fit the page, a matrix has a line of its own.")
        return name
    names = [draft.new_name(draft.letter) for _ in blocks]
    draft.definitions += [f"{name} = {block}" for name, block in zip(names, blocks, strict=True)]
    draft.remark("To fit the page, a matrix is split into blocks of columns.")
    return rf"\begin{{pmatrix}} {' & '.join(names)} \end{{pmatrix}}"
