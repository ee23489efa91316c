"""Statistical data files: a header row, then one observation per row."""

import math
import unicodedata
from bisect import bisect
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import filterfalse

from symats.errors import InputError
from symats.files.bulk import HEAD_LINES, Bulk, split_bulk
from symats.files.cells import (
    NO_RESULT,
    UNCOMPUTED,
    chosen_mark,
    decimal_mark,
    is_date,
    is_missing,
    is_number,
    with_point,
)
from symats.files.grid import Grid, Row, candidates, split
from symats.files.headers import SAMPLE_LINES, header_and_rows
from symats.files.loading import Content, FilePath, load
from symats.syntax.number_literals import PLAIN_NUMBER
from symats.syntax.spans import quote

_USUAL_GAPS = dict.fromkeys(["", ".", "NA", "NaN", "nan", "N/A", "#N/A"], "nan")
_DIGITS = {mark: str.maketrans("", "", f"0123456789eE+-{mark}") for mark in ".,"}


@dataclass(frozen=True)
class DataTable:
    """Columns of stripped text by name, the file line of each row, and what was assumed."""

    columns: dict[str, list[str]] = field(repr=False)
    notes: tuple[str, ...] = ()
    lines: tuple[int, ...] = field(default=(), repr=False)
    separator: str | None = None
    decimal: str | None = None

    def cells(self, name: str) -> list[str]:
        """A column that is used. A formula without a result is not missing, only unknown."""
        if name not in self.columns:
            raise InputError(f"there is no column {name!r}; the file has {', '.join(self.columns)}")
        if UNCOMPUTED in self.columns[name]:
            line = self.lines[self.columns[name].index(UNCOMPUTED)]
            raise InputError(f"line {line}, column {name!r}: {NO_RESULT}")
        return self.columns[name]

    def numbers(self, name: str) -> list[float]:
        """A column as floats, with NaN for missing values."""
        cells = self.cells(name)
        with suppress(ValueError, InputError):
            first = self.decimal or decimal_mark(cells[:SAMPLE_LINES], self.separator)
            return _plain_numbers(cells, first)
        try:
            mark = self.decimal or decimal_mark(cells, self.separator)
        except InputError as error:
            raise InputError(f"column {name!r}: {error}") from None
        return [
            _number(cell, mark, line, name) for cell, line in zip(cells, self.lines, strict=True)
        ]


def read_columns(
    path: FilePath | Content,
    *,
    separator: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> DataTable:
    """Read a delimited text file or an .xlsx sheet with a header row; "-" is standard input."""
    content = path if isinstance(path, Content) else load(path, sheet=sheet, encoding=encoding)
    if isinstance(content.value, str):
        text, mark = _best_separator(content.value, separator)
        table = _long_table(text, mark) or _table(split(text, mark))
    elif isinstance(content.value, Grid):
        table = _table(content.value)
    else:
        raise InputError("a .npy file has no column names; give the data as CSV or .xlsx")
    return replace(table, notes=content.notes + table.notes, decimal=chosen_mark(decimal))


def _table(grid: Grid, bulk: Bulk | None = None) -> DataTable:
    notes: list[str] = []
    header, rows = header_and_rows(grid, notes)
    columns: dict[str, list[str]] = {}
    lines = [row.line for row in rows]
    gap = bisect(lines, HEAD_LINES)
    if bulk:
        # The ends must have lost no column and gained none, and have data on both sides.
        is_aligned = header in grid.rows and len(header.cells) == len(bulk.columns)
        if not (is_aligned and SAMPLE_LINES < gap < len(rows)):
            raise InputError("the ends of the file do not tell its layout")
        lines[gap:gap] = bulk.lines
    for index, name in enumerate(header.cells):
        if name in columns:
            raise InputError(f"line {header.line}: two columns are called {name!r}; rename one")
        # An accent can be typed as one character or as two, and the label is the same.
        cells = [unicodedata.normalize("NFC", row.cells[index]) for row in rows]
        cells[gap:gap] = bulk.columns[index] if bulk else ()
        if name:
            columns[name] = cells
        elif any(cells):
            notes.append(f"Skipped a column without a name ({grid.place(header, index)}).")
    return DataTable(columns, tuple(notes), tuple(lines), grid.separator)


def _long_table(text: str, separator: str) -> DataTable | None:
    """None if the text is to be read row by row, which also words any error."""
    bulk = split_bulk(text, separator)
    try:
        return _table(bulk.ends, bulk) if bulk else None
    except InputError:
        return None


def _plain_numbers(cells: list[str], mark: str) -> list[float]:
    """All at once, or a ValueError if any cell needs a closer look."""
    if (text := "".join(cells)).translate(_DIGITS[mark]) or not all(cells):
        text = "".join(filterfalse(_USUAL_GAPS.__contains__, cells))
        cells = list(map(_USUAL_GAPS.get, cells, cells))
    if mark == ",":
        cells = [cell.replace(",", ".") for cell in cells]
    values = list(map(float, cells))
    if text.translate(_DIGITS[mark]) or math.inf in values or -math.inf in values:
        raise ValueError
    return values


def _number(cell: str, mark: str, line: int, name: str) -> float:
    if is_missing(cell):
        return math.nan
    text = with_point(cell, mark)
    if PLAIN_NUMBER.fullmatch(text) and math.isfinite(value := float(text)):
        return value
    cause = "is not a finite number; write a missing value as NA or leave it empty"
    if is_date(cell):
        cause = "is a date; a spreadsheet may have turned the number into one, so type it again"
    elif is_number(cell) and "," in text:
        cause = "does not have the decimal point that --decimal names"
    raise InputError(f"line {line}, column {name!r}: {quote(cell)} {cause}")


def _best_separator(text: str, separator: str | None) -> tuple[str, str]:
    """The text without any declaration, and the separator that gives most rows one length."""
    text, marks = candidates(text, separator)
    if len(marks) == 1 and marks != [" "]:
        return text, marks[0]
    sample = "\n".join(text.split("\n", SAMPLE_LINES)[:SAMPLE_LINES])
    scores = {mark: _regular_rows(sample, mark) for mark in marks}
    best = max(scores, key=scores.__getitem__)
    # A single column is split at a sign that it does not hold.
    return text, best if scores[best] or separator else "\x1f"


def _regular_rows(sample: str, separator: str) -> int:
    try:
        rows = split(sample, separator).rows
    except InputError:
        rows = [Row(0, line.split(separator)) for line in sample.split("\n")]
    if not rows:
        return 0
    width, count = Counter(len(row.cells) for row in rows).most_common(1)[0]
    first = next(row for row in rows if len(row.cells) == width)
    is_decimal = separator == "," and width == 2 and len(rows[0].cells) == 1
    if is_decimal and all(map(is_number, first.cells)):
        return 0
    return sum(len(row.cells) > 1 for row in rows) + count if width > 1 else 0
