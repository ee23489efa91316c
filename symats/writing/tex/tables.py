"""Tables that fit the page: wrapped, in a smaller font, or in blocks of columns and rows."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from symats.writing.tex.blocks import Element, Prose
from symats.writing.tex.measures import BASELINE, text_width, width
from symats.writing.tex.numbers import decimal_latex
from symats.writing.tex.page import page
from symats.writing.tex.prose import Tex, as_tex, breakable, text_in_math, words

_STRETCH = r"\renewcommand{\arraystretch}{1.15}"  # so that no exponent touches a rule
_TIED = "\\par\\nopagebreak\\smallskip\n"
_IN_FLOAT = r"\smallskip\begingroup\centering", r"\par\endgroup"
_DECIMAL = r"[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_NUMBER = re.compile(rf"([<>≤≥] ?)?({_DECIMAL})(?: ± ({_DECIMAL}))?", re.ASCII)
_BOUNDS = {"<": "{<}", ">": "{>}", "≤": r"{\leq}", "≥": r"{\geq}", "": ""}
_PLACEHOLDERS = {"": "", "-": "--", "∞": r"$\infty$", "inf": r"$\infty$", "-inf": r"$-\infty$"}
_WIDEST_NUMBER = 180.0
_NARROWEST_TEXT = 90.0
_HEAD = 60.0  # a title, the header and a note
_POWER_BOUND = re.compile(r"([<>≤≥]) ?(1e[-+]?[0-9]+)")


@dataclass(frozen=True)
class Column:
    title: str
    cells: list[str]
    is_numeric: bool

    @property
    def natural(self) -> float:
        return max(map(text_width, [self.title, *self.cells]))

    @property
    def narrowest(self) -> float:
        """Text wraps, and so does the title above numbers."""
        title = max((text_width("".join(word)) for word in words(self.title)), default=0.0)
        cells = max(map(text_width, self.cells), default=0.0)
        return max(
            min(title, page().share(_NARROWEST_TEXT)),
            cells if self.is_numeric else min(cells, page().share(_NARROWEST_TEXT)),
        )


@dataclass(frozen=True)
class _Size:
    """A font size, its width next to the normal one, and the space between columns."""

    commands: str
    scale: float
    gap: float


_NORMAL = _Size("", 1.0, 12.0)
_SMALL = _Size(r"\small\setlength{\tabcolsep}{4pt}", 0.93, 8.0)
_SMALLER = _Size(r"\footnotesize\setlength{\tabcolsep}{2.5pt}", 0.85, 5.0)


@dataclass(frozen=True)
class FittedTable:
    """Cells are text, or `Tex`. The first `labels` columns name the rows, and stay as they are."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1
    title: str = ""  # a sentence above, which stays on the page of the table
    notes: Sequence[Element] = ()  # below, and likewise
    is_captioned: bool = False  # then the author's caption takes the place of the title

    def _columns(self) -> list[Column]:
        columns = [
            column_of(title, [row[at] for row in self.rows], is_label=at < self.labels)
            for at, title in enumerate(self.header)
        ]
        return [column for column in columns if column.title or any(column.cells)]

    def on_page(self) -> str:
        columns = self._columns()
        size = next((each for each in (_NORMAL, _SMALL, _SMALLER) if _fits(columns, each)), _SMALL)
        groups = _groups(columns, self.labels, size)
        parts = [_tabulars(group, size) for group in groups]
        remarks = {
            "a smaller font": size is not _NORMAL,
            "blocks of columns": len(groups) > 1,
            "blocks of rows": any(len(part) > 1 for part in parts),
        }
        used = " and ".join(remark for remark, holds in remarks.items() if holds)
        bodies = [f"{{{_STRETCH}{size.commands}\n{each}}}" for part in parts for each in part]
        title, is_bare = Prose(as_tex(self.title)).on_page(), page().style == "bare"
        if title:
            bodies[0] = (f"% {title}\n" if self.is_captioned else title + _TIED) + bodies[0]
        bodies[-1] += "".join(rf"{_TIED}{{\raggedright {x.on_page()}\par}}" for x in self.notes)
        begin, end = _IN_FLOAT if is_bare else (r"\begin{center}", r"\end{center}")
        centred = (f"{begin}\n{body}\n{end}" for body in bodies)
        return f"% To fit the page, this table has {used}.\n" * bool(used) + "\n".join(centred)

    def in_math(self) -> str:
        columns = self._columns()
        rows = zip(*([column.title, *column.cells] for column in columns), strict=True)
        lines = [" & ".join(map(text_in_math, row)) for row in rows]
        above = self.title and f"{Prose(as_tex(self.title)).in_math()} \\\\[3pt]\n"
        below = "".join(f" \\\\[3pt]\n{note.in_math()}" for note in self.notes)
        return above + _ruled("array", _layout(columns), lines) + below


def _room(columns: list[Column], size: _Size) -> float:
    return (page().line - size.gap * (len(columns) - 1)) / size.scale


def _fits(columns: list[Column], size: _Size) -> bool:
    return sum(column.narrowest for column in columns) <= _room(columns, size)


def _groups(columns: list[Column], labels: int, size: _Size) -> list[list[Column]]:
    """As few blocks of columns as fit, and as even as they can be."""
    labels = min(labels, len(columns) - 1)
    while labels and not all(_fits([*columns[:labels], each], size) for each in columns[labels:]):
        labels -= 1
    head, rest = columns[:labels], columns[labels:]

    def filled(most: int) -> list[list[Column]]:
        groups = [list(head)]
        for column in rest:
            count = len(groups[-1]) - len(head)
            if count and (count == most or not _fits([*groups[-1], column], size)):
                groups.append(list(head))
            groups[-1].append(column)
        return groups

    fullest = filled(len(rest))
    return min(filled(math.ceil(len(rest) / len(fullest))), fullest, key=len)


def _widths(columns: list[Column], size: _Size) -> list[float]:
    """Columns that need least to stay unwrapped are served first, and the rest share equally."""
    widths = [column.narrowest for column in columns]
    spare = _room(columns, size) - sum(widths)
    order = sorted(range(len(columns)), key=lambda at: columns[at].natural - widths[at])
    for served, at in enumerate(order):
        given = max(0.0, min(columns[at].natural - widths[at], spare / (len(order) - served)))
        widths[at], spare = widths[at] + given, spare - given
    return widths


def _tabulars(columns: list[Column], size: _Size) -> list[str]:
    widths = _widths(columns, size)
    titles = [
        _wrapped(column.title, room, "b", "raggedleft" if column.is_numeric else "raggedright")
        for column, room in zip(columns, widths, strict=True)
    ]
    blocks: list[list[str]] = [[]]
    used = 0.0
    for row in zip(*(column.cells for column in columns), strict=True):
        cells = list(zip(row, widths, strict=True))
        height = BASELINE * max(
            1 if text_width(cell) <= room + 0.01 else 1 + 1.3 * text_width(cell) / room
            for cell, room in cells
        )
        if blocks[-1] and used + height > page().height - _HEAD:
            blocks.append([])
            used = 0.0
        blocks[-1].append(" & ".join(_wrapped(cell, room) for cell, room in cells))
        used += height
    layout = f"@{{}}{_layout(columns)}@{{}}"
    return [_ruled("tabular", layout, [" & ".join(titles), *rows]) for rows in blocks]


def _wrapped(cell: str, room: float, base: str = "t", edge: str = "raggedright") -> str:
    if text_width(cell) <= room + 0.01:
        return cell
    content = rf"\{edge}\strut {breakable(cell, room)}\strut"
    return rf"\parbox[{base}]{{{room / 10:.2f}em}}{{{content}}}"


def _layout(columns: list[Column]) -> str:
    return "".join("r" if column.is_numeric else "l" for column in columns)


def _ruled(environment: str, layout: str, lines: list[str]) -> str:
    # The braces keep a row that starts with [ or * from being read as an option of \\.
    head, *body = ("{}" * line.startswith(("[", "*")) + rf"{line} \\" for line in lines)
    begin, end = rf"\begin{{{environment}}}{{{layout}}}", rf"\end{{{environment}}}"
    return "\n".join([begin, r"\hline", head, r"\hline", *body, r"\hline", end])


def column_of(title: str, texts: list[str], *, is_label: bool) -> Column:
    parts = [None if isinstance(text, Tex) else _at_point(text) for text in texts]
    cells = [as_tex(text) if is_label else _unaligned(text) for text in texts]
    tails = [part[1] for part in parts if part]
    if is_label or not tails:
        return Column(as_tex(title), cells, is_numeric=not is_label and _is_math(cells))
    for longest in (max(tails, key=_tail_width), None):
        numbers = [
            f"${part[0]}{part[1]}{_padding(part[1], longest or part[1])}$" if part else cell
            for part, cell in zip(parts, cells, strict=True)
        ]
        if max(map(text_width, numbers)) <= page().share(_WIDEST_NUMBER):
            return Column(as_tex(title), numbers, is_numeric=True)
    # As text, a number that is too long for any column can wrap.
    mixed = zip(numbers, cells, strict=True)
    cells = [
        number if text_width(number) <= page().share(_NARROWEST_TEXT) else cell
        for number, cell in mixed
    ]
    return Column(as_tex(title), cells, is_numeric=False)


def _unaligned(text: str) -> str:
    if bound := _POWER_BOUND.fullmatch(text):
        return f"${_BOUNDS[bound[1]]}{decimal_latex(bound[2])}$"
    return _PLACEHOLDERS.get(text, as_tex(text))


def _is_math(cells: list[str]) -> bool:
    return all(
        cell in ("", "--")
        or (cell[0] == cell[-1] == "$" and text_width(cell) < page().share(_NARROWEST_TEXT))
        for cell in cells
    )


def _at_point(text: str) -> tuple[str, str] | None:
    """A number's LaTeX before its decimal point, and from there on."""
    if fraction := re.fullmatch(r"(-?[0-9]+)(/[0-9]+)", text):
        return fraction[1], fraction[2]
    match = _NUMBER.fullmatch(text)
    if not match or _POWER_BOUND.fullmatch(text):
        return None
    mantissa, _, exponent = match[2].partition("e")
    whole, point, decimals = mantissa.partition(".")
    power = exponent and rf" \times 10^{{{int(exponent)}}}"
    error = rf" \pm {decimal_latex(match[3])}" if match[3] else ""
    return _BOUNDS[(match[1] or "").strip()] + whole, point + decimals + power + error


def _tail_width(tail: str) -> float:
    return width("{}" + tail)


def _padding(tail: str, longest: str) -> str:
    if re.fullmatch(r"[.\d]*", tail + longest):
        missing = re.sub(r"\d", "0", longest[len(tail) :])
        return missing and rf"\hphantom{{{missing}}}"
    room = (_tail_width(longest) - _tail_width(tail)) / 10
    return rf"\hspace{{{room:.2f}em}}" if room > 0.005 else ""
