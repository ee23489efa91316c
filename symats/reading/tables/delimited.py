"""A table of text, whose separator is found by trying each."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from symats.errors import InputError, SymatsError
from symats.files.cells import is_number
from symats.files.grid import Grid, Row, candidates, separator_name, split
from symats.reading.model import Context, Reading
from symats.reading.tables.arrangement import arrange
from symats.reading.tables.cell_values import convert
from symats.reading.tables.table_layout import Layout

_LONG_TEXT = 100_000
_SAMPLE_LINES = 20
_SAMPLE_WIDTH = 500
_NO_SEPARATOR = "\x1f"


class _Way(NamedTuple):
    """A separator of cells, and whether a semicolon ends a row."""

    separator: str
    inline: bool = False

    def grid(self, text: str) -> Grid:
        if not self.inline:
            return split(text, self.separator)
        grid = split(re.sub(r"(?m)^\s*#.*", "", text).replace(";", "\n"), self.separator)
        return replace(grid, rows=[Row(1, row.cells) for row in grid.rows])


class _Success(NamedTuple):
    way: _Way
    reading: Reading
    context: Context


def read_table(text: str, context: Context) -> Reading:
    text, marks = candidates(text, context.separator)
    ways = sorted(_ways(text, marks, context), key=lambda way: -_score(text, way))
    if len(text) > _LONG_TEXT:
        _check_size(text, ways[0], context)
        return convert(arrange(ways[0].grid(text), context), context)
    successes: list[_Success] = []
    errors: list[SymatsError] = []
    for way in ways:
        trial = replace(context, decimals=context.decimals.fresh())
        try:
            layout = arrange(way.grid(text), trial)
            is_fair = way is ways[0] or not _hides_separators(layout)
            if is_fair and (context.separator or context.decimal or _is_split(way, layout)):
                successes.append(_Success(way, convert(layout, trial), trial))
        except SymatsError as error:
            errors.append(error)
    if not successes:
        raise errors[0] if errors else InputError("name the separator with --separator")
    _check_agreement(successes)
    # Between tabs, a name may hold spaces.
    successes.sort(key=lambda success: success.way.separator != "\t")
    context.decimals.absorb(successes[0].context.decimals)
    return successes[0].reading


def _hides_separators(layout: Layout) -> bool:
    """Whether an unlikely way succeeds only by passing off whole rows as titles or names."""
    data = {id(row) for row in layout.rows}
    texts = [cell for row in layout.grid.rows if id(row) not in data for cell in row.cells]
    return any(re.search(r"\S[,;|\t]\S", text) for text in texts + (layout.labels or []))


def _ways(text: str, marks: list[str], context: Context) -> Iterator[_Way]:
    lines = [
        line.strip() for line in text.split("\n", 200)[:200] if line.strip()[:1] not in ("", "#")
    ]
    body = "\n".join(line[: _SAMPLE_WIDTH * 10] for line in lines)
    if len(marks) > 1:
        marks = [mark for mark in marks if mark == " " or mark in body]
        if context.decimal == ",":
            marks = [mark for mark in marks if mark != "," or '"' in body]
        # Between tabs an empty cell is an error, not a wider gap.
        if "\t" in marks and not re.search(r"\d +[-+−.\d]", body):
            marks.remove(" ")
    yield from map(_Way, marks)
    if (
        ";" in body
        and '"' not in body
        and (len(lines) == 1 or all(line.endswith(";") for line in lines[:-1]))
    ):
        yield from (_Way(mark, inline=True) for mark in marks if mark != ";")
    if context.separator is None and " " in marks and set(marks) <= {",", " "}:
        yield _Way(_NO_SEPARATOR)


def _is_split(way: _Way, layout: Layout) -> bool:
    """Whether the separator does any work. A single column counts only if no other does."""
    cells = [row.cells for row in layout.rows]
    if not cells or len(cells[0]) > 1:
        return True
    has_comma = any(re.search(r"\d,\d", cell) and "(" not in cell for (cell,) in cells)
    is_named = layout.names is not None and not layout.names[0].startswith(",")
    return not way.inline and (not has_comma or (way.separator == _NO_SEPARATOR and is_named))


def _score(text: str, way: _Way) -> int:
    """How many plain numbers the first lines fall into; the best way's error is the one shown."""
    lines = text.lstrip("\n").split("\n", _SAMPLE_LINES * 5)[: _SAMPLE_LINES * 5]
    sample = "\n".join(line[:_SAMPLE_WIDTH] for line in lines).replace('"', "")
    rows = way.grid(sample).rows
    cells = [cell for row in rows for cell in row.cells]
    numbers = sum(map(is_number, cells))
    # Cells that still hold a separator count against this way.
    leftovers = sum(bool(re.search(r"[;|\t]|\d +[-\d]|,.*,|,$|,-", cell)) for cell in cells)
    return numbers - leftovers * _SAMPLE_WIDTH // 100


def _check_size(text: str, way: _Way, context: Context) -> None:
    """Refuse a huge table before it is split. Labels and names may double the count."""
    if way.separator == " ":
        head = text[:_LONG_TEXT]
        count = len(head.split()) * len(text) // len(head)
    else:
        count = text.count(way.separator) + text.count(";" if way.inline else "\n")
    context.check_size(count // 2)


def _check_agreement(successes: list[_Success]) -> None:
    first, *others = successes
    for other in others:
        if repr(other.reading.entries) != repr(first.reading.entries):
            raise InputError(
                f"the table is ambiguous: it is {_describe(first)}, or {_describe(other)}"
            )


def _describe(success: _Success) -> str:
    rows, way = success.reading.entries, success.way
    option = f"--separator={separator_name(way.separator)!r}"
    if way.separator == _NO_SEPARATOR:
        option = "--decimal='comma'"
    first = ", ".join(str(entry)[:20] for entry in rows[0][:4]) if len(rows) else ""
    width = len(rows[0]) if len(rows) else 0
    return f"a {len(rows)}×{width} matrix that begins {first} (with {option})"
