"""A display is drafted with less and less detail until it fits the page.

What loses nothing comes first: more lines, and names for wide parts. Then come fewer digits, and
last of all elision.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from symats.core.inputs.names import typeset_key
from symats.matrices.kronecker import Kronecker
from symats.writing.excerpt import Excerpt, Places, matrix_excerpt, shortened
from symats.writing.plain.numbers import DEFAULT_SIGNIFICANT
from symats.writing.tex.line_breaks import bracketed, pieces, relation_pieces
from symats.writing.tex.measures import BASELINE, measure, packed, width
from symats.writing.tex.numbers import number_latex
from symats.writing.tex.page import page
from symats.writing.tex.typeset_names import names_latex, shortened_name

_WHOLE, _MOST = (32, 24), (16, 12)
_ELIDED = [(16, 11), (12, 10), (12, 8), (8, 6), (8, 4), (4, 3), (2, 2)]
_FEWER_DIGITS = 4
_LONGEST_UNROUNDED = 12
_WIDE, _HALF, _NARROW = 270.0, 170.0, 110.0
_PIECE = 200.0
_MOST_CONDITIONS = 8


class _TooLongError(Exception):
    pass


@dataclass
class Draft:
    """`most` limits the rows and columns, `room` and `name_room` the width of an entry or name.

    Without `most`, everything is written as it is. Definitions come before their use, which is
    also the order in which `parse` needs them.
    """

    digits: int | None
    most: tuple[int, int] | None = _MOST
    room: float = _WIDE
    name_room: float = _WIDE
    rounds: bool = False
    letter: str = "H"
    excerpts: dict[object, Excerpt] = field(default_factory=dict)  # shared by all drafts
    symbols: set[str] = field(default_factory=set)
    given: set[str] = field(default_factory=set)
    definitions: list[str] = field(default_factory=list)
    # Of each named matrix its symbol, a comment, and the lines that define it.
    legends: dict[object, tuple[str, str, list[str]]] = field(default_factory=dict)
    remarks: dict[str, None] = field(default_factory=dict)
    _abbreviations: dict[str, str] = field(default_factory=dict)
    _length: float = 0.0

    def start_again(self) -> None:
        """Keeps only what is known about the symbols."""
        self.given, self.definitions, self._abbreviations = set(), [], {}
        self._length, self.legends = 0.0, {}

    def fits(self, formula: str, room: float | None = None) -> bool:
        return self.most is None or width(formula) <= (page().line if room is None else room)

    def fits_entry(self, formula: str) -> bool:
        return self.fits(formula, page().share(self.room))

    def remark(self, text: str) -> None:
        self.remarks[text] = None

    def new_name(self, letter: str, *, is_numbered: bool = True) -> str:
        """One that no symbol has."""
        index = int(is_numbered)
        while (key := f"{letter}{index or ''}") in self.given | self.symbols:
            index += 1
        self.given.add(key)
        stem = rf"\mathbf{{{letter}}}" if letter.isupper() else letter
        return f"{stem}_{{{index}}}" if index else stem

    def free_letter(self, *choices: str, is_new: bool = False) -> str:
        """The first that the author does not use, and for a new one neither do we."""
        taken = self.symbols | self.given if is_new else self.symbols
        free = [each for each in choices if each.lstrip("\\") not in taken]
        self.given.update(each.lstrip("\\") for each in free[:1])
        return free[0] if free else rf"\tilde{{{choices[0]}}}"

    def dots(self, excerpt: Excerpt, lines: Places, dots: str) -> str:
        """A count takes the place of dots that would mislead."""
        return more(lines.total - len(lines.places)) if excerpt.dots_mislead else dots

    def excerpt(self, matrix: Kronecker, most: tuple[int, int] | None) -> Excerpt:
        key = matrix.factors, *map(min, matrix.shape, most or matrix.shape)
        if key not in self.excerpts:
            self.excerpts[key] = matrix_excerpt(matrix, most)
        return self.excerpts[key]

    def shown(self, excerpt: Excerpt) -> Excerpt:
        excerpt = shortened(excerpt, _LONGEST_UNROUNDED) if self.rounds else excerpt
        if excerpt.is_rounded:
            self.remark("The exact entries are long, and are rounded here.")
        if excerpt.is_elided:
            self.elides(with_dots=not excerpt.dots_mislead)
        return excerpt

    def elides(self, *, with_dots: bool = True) -> None:
        if self.most == _WHOLE:
            raise _TooLongError
        how = "dots stand" if with_dots else "a count or dots stand"
        self.remark(f"To fit the page, {how} for some of the entries.")

    def number(self, value: Any) -> str:
        """A long one gets a name."""
        self.symbols |= {typeset_key(each.name) for each in getattr(value, "free_symbols", ())}
        text = number_latex(value, self.digits)
        if self.fits_entry(text) or not hasattr(value, "free_symbols"):
            return text
        if text not in self._abbreviations:
            name = self._abbreviations[text] = self.new_name(self.letter.lower())
            self.remark("To fit the page, long entries have names.")
            found = self.pieces(value)
            if not self.fits(f"{name} = {' '.join(found)}"):
                found = bracketed(found)  # within brackets, a new line starts no new statement
            self.definitions.append(self.broken([f"{name} = {found[0]}", *found[1:]]))
        return self._abbreviations[text]

    def pieces(self, value: Any) -> list[str]:
        """Gives up on a draft as soon as it is longer than a page, since SymPy prints slowly."""
        if self.most is None:
            return [number_latex(value, self.digits)]
        found = pieces(value, page().share(_PIECE), self.digits)
        self._length += sum(map(width, found))
        if self._length > page().line * page().height / BASELINE and self.most != _ELIDED[-1]:
            raise _TooLongError
        if any("dots" in piece for piece in found):
            self.remark("To fit the page, dots stand for a part of a long formula.")
        return found

    def names(self, names: Sequence[str], places: Sequence[int]) -> list[str]:
        self.symbols |= {typeset_key(names[place]) for place in places}
        texts, room = names_latex(names, places), page().share(self.name_room)
        for at, place in enumerate(places):
            if not self.fits(texts[at], room):
                self.remark("To fit the page, long names are cut, and have their column numbers.")
                texts[at] = f"{shortened_name(names[place], room - 20)}_{{{place + 1}}}"
        return texts

    def broken(self, found: list[str]) -> str:
        """One formula, on as many lines as it needs."""
        if self.fits(" ".join(found)):
            return " ".join(found)
        self.remark("To fit the page, a long formula is broken into lines.")
        body = " \\\\\n  &\\quad ".join(packed(found, page().line - 10))
        return f"\\begin{{aligned}}\n  &{body}\n\\end{{aligned}}"

    def with_conditions(self, lines: list[str], relations: Sequence[Any]) -> list[str]:
        found: list[str] = []
        most = self.most and min(self.most[0], _MOST_CONDITIONS)
        for relation in relations[:most]:
            if found:
                found[-1] += r",\ "
            found += relation_pieces(relation, page().share(_PIECE) if self.most else float("inf"))
        if not found:
            return lines
        if most and len(relations) > most:
            found.append(rf",\ \dots \text{{ ({len(relations)} in all)}}")
        if any("dots" in piece for piece in found):
            self.remark("To fit the page, dots stand for a part of the conditions.")
        found[0] = rf"\text{{if }} {re.sub(r'^-', '{-}', found[0])}"
        joined = f"{lines[-1]}\n\\qquad {' '.join(found)}"
        return [*lines[:-1], joined] if self.fits(joined) else [*lines, self.broken(found)]


def more(count: int, what: str = "") -> str:
    return rf"\text{{[{count} more{what}]}}"


def fitted(
    write: Callable[[Draft], list[str]],
    significant: int | None,
    *,
    full: bool,
    letter: str = "H",
) -> str:
    """The first draft that fits, below comments that say what was done to it."""
    excerpts: dict[object, Excerpt] = {}
    for draft in _drafts(significant, full):
        draft.letter, draft.excerpts, draft.symbols = letter, excerpts, page().letters
        try:
            lines = write(draft)
            if draft.given & draft.symbols:  # a symbol that came later has one of our names
                draft.start_again()
                lines = write(draft)
        except _TooLongError:
            continue
        if draft.most == _WHOLE and draft.definitions:
            continue
        legends = [line for *_, each in draft.legends.values() for line in each]
        formula = _gathered([*draft.definitions, *lines, *legends * page().definitions])
        size = measure(formula)
        if size.width <= page().line and size.height <= page().height:
            break
    else:
        draft.remark("This may not fit the page.")
    if not full and draft.digits != (significant or DEFAULT_SIGNIFICANT) and "." in formula:
        draft.remark(f"To fit the page, numbers have {draft.digits} significant digits.")
    remarks = [*draft.remarks, *(remark for _, remark, _ in draft.legends.values())]
    return "".join(f"% {remark}\n" for remark in remarks) + formula


def _drafts(significant: int | None, full: bool) -> Iterator[Draft]:
    if full:
        yield Draft(significant, most=None)
        return
    digits = significant or DEFAULT_SIGNIFICANT
    yield Draft(digits, _WHOLE)  # a large matrix is worth its room only in one piece
    yield Draft(digits)
    yield Draft(digits, room=_NARROW)
    yield Draft(digits, room=_NARROW, name_room=_HALF)
    # Digits that were asked for are kept, unless not even two columns have room for them.
    digits = significant or _FEWER_DIGITS
    for most in [_MOST, *_ELIDED]:
        yield Draft(digits, most, _NARROW, _HALF, rounds=True)
    for most in _ELIDED:
        yield Draft(min(digits, DEFAULT_SIGNIFICANT), most, _NARROW, _HALF, rounds=True)


def _gathered(lines: list[str]) -> str:
    if len(lines) == 1:
        return lines[0]
    return "\\begin{gathered}\n" + " \\\\[6pt]\n".join(lines) + "\n\\end{gathered}"
