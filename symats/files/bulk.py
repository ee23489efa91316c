"""The middle of a long text, split in one step if it holds nothing but rows of one length.

Titles, headers and totals stand at the ends, which are read row by row as in any other file.
"""

import csv
import re
import unicodedata
from dataclasses import dataclass, replace

from symats.errors import InputError
from symats.files.grid import Grid, Row, split, tidy

HEAD_LINES, TAIL_LINES = 400, 50
_LINE_END = "\x01"  # a cell of its own after each row; no decoded text holds this sign
_SPACES = " \t\v\f\x1c\x1d\x1e\x1f"


@dataclass(frozen=True)
class Bulk:
    ends: Grid  # all other rows
    lines: range
    columns: list[list[str]]


def split_bulk(text: str, separator: str) -> Bulk | None:
    """None if the text is short, or if any line of its middle needs a closer look."""
    *head, rest = text.split("\n", HEAD_LINES)
    middle, *tail = rest.rsplit("\n", TAIL_LINES)
    if len(tail) < TAIL_LINES or separator == " " or _may_hide_comments(middle, separator):
        return None
    try:
        # Apart first, since no quotation may reach across the middle.
        split("\n".join(head), separator)
        ends = split("\n".join(head + tail), separator)
        columns = _columns(middle, separator, len(ends.columns))
    except (InputError, csv.Error):
        return None
    if not columns or ends.columns != list(range(len(columns))):
        return None
    lines = range(HEAD_LINES + 1, HEAD_LINES + 1 + len(columns[0]))

    def moved(rows: list[Row] | tuple[Row, ...]) -> list[Row]:
        return [Row(row.line + len(lines) * (row.line > HEAD_LINES), row.cells) for row in rows]

    grid = replace(tidy(moved(ends.rows), separator), comments=tuple(moved(ends.comments)))
    return Bulk(grid, lines, columns)


def _may_hide_comments(text: str, separator: str) -> bool:
    if "#" in text and re.search(r'\n\s*"?#', "\n" + text):
        return True
    return separator in "-=:+|\t" and any(rule in text for rule in ("---", "===", ":-", "-:"))


def _columns(text: str, separator: str, width: int) -> list[list[str]]:
    """As one long row, which spares a list for each line. Empty if the rows are irregular."""
    height = text.count("\n") + 1
    row = text.replace("\n", separator + _LINE_END + separator) + separator + _LINE_END
    if '"' in text:
        cells = next(csv.reader([row], delimiter=separator, skipinitialspace=True))
    else:
        cells = row.split(separator)
    step = width + 1
    if width < 2 or len(cells) != height * step or cells[width::step].count(_LINE_END) != height:
        return []
    columns = [cells[place::step] for place in range(width)]
    spaces = _SPACES if '"' in text else _SPACES.replace(separator, "")
    if not text.isascii() or any(space in text for space in spaces):
        columns = [list(map(str.strip, column)) for column in columns]
    if not unicodedata.is_normalized("NFC", text):
        columns = [[unicodedata.normalize("NFC", cell) for cell in column] for column in columns]
    is_filled = any(map(all, columns)) or all(map(any, zip(*columns, strict=True)))
    return columns if is_filled else []
