"""What programs print of a fitted model: a table of coefficients, and half a covariance matrix."""

import re
from dataclasses import replace
from fractions import Fraction
from typing import Any

from symats.core.inputs.names import numbering
from symats.errors import InputError
from symats.files.cells import is_number
from symats.files.grid import Grid, Row
from symats.reading.rounded_fractions import Decimals
from symats.reading.tables.arrangement import is_entry
from symats.reading.tables.numeric_headers import counts
from symats.reading.tables.table_layout import Layout

_ESTIMATE = re.compile(r"(?i)estimates?|coef\.?|coeff(?:icients?)?\.?|b|beta|value|emmean")
_ERROR = re.compile(r"(?i)(?:robust )?(?:std?\.?(?:[ _.]?err.*)?|standard.*|s\.?e\.?(?:\(coef\))?)")
_BLANK = ("", ".", "NA", "NaN")


def estimates(grid: Grid) -> tuple[Layout, str] | None:
    """The named estimates in a table that has their standard errors too, and their heading."""
    for place, header in enumerate(grid.rows):
        cells = header.cells
        found = (at for at, cell in enumerate(cells) if _ESTIMATE.fullmatch(cell))
        column = next((at for at in found if any(map(_ERROR.fullmatch, cells[at + 1 :]))), None)
        if column is None:
            continue
        read = _printed if grid.separator == " " else _column
        if len(rows := read(grid.rows[place + 1 :], header, column)) > 1:
            names, values = (list(each) for each in zip(*rows, strict=True))
            has_names = any(name and not is_number(name) for name in names)
            table = [Row(header.line + 1, values)]
            return Layout(grid, table, names=names if has_names else None), cells[column]
    return None


def _column(rows: list[Row], header: Row, column: int) -> list[tuple[str, str]]:
    """R's write.table leaves out the heading of the labels."""
    width = len(rows[0].cells) if rows else 0
    column += width == len(header.cells) + 1
    if any(len(row.cells) != width for row in rows) or column >= width:
        return []
    nearest = [*reversed(range(column)), *range(column + 1, width)]
    texts = (at for at in nearest if sum(is_entry(row.cells[at]) for row in rows) < len(rows) / 2)
    labels = next((at for at in texts if all(row.cells[at] for row in rows)), column)
    return [(row.cells[labels] * (labels != column), row.cells[column]) for row in rows]


def _printed(rows: list[Row], header: Row, column: int) -> list[tuple[str, str]]:
    """Each row is a name and as many numbers as the others. What follows them is left out."""
    found: list[tuple[str, str]] = []
    widths = set()
    for row in rows:
        words = enumerate(row.cells[1:], 1)
        places = [at for at, word in words if is_number(word.lstrip("<")) or word in _BLANK[2:]]
        is_remark = any(word.endswith((":", "=")) for word in row.cells[: max(places, default=0)])
        if len(places) < 2 or is_remark:
            if len(row.cells) == 1 and re.fullmatch(r"[\w.#]+", row.cells[0]):
                widths.add(0)  # Stata's heading of a factor's levels
            break
        widths.add(len(places))
        found.append((" ".join(row.cells[: places[0]]), row.cells[places[0]]))
    rows = rows[: len(found)]
    if column and {len(row.cells) - len(header.cells) for row in rows} in ({0}, {1}):
        return _column(rows, header, column)  # levels may be numbers, so the headings decide
    if len(widths) > 1 or (column and found and all(value.isdecimal() for _, value in found)):
        raise InputError(
            "in this table of coefficients the names cannot be told from the numbers; "
            "save it as CSV, or give the estimates as a=1, b=2"
        )
    return found


def mirrored(grid: Grid) -> Grid | None:
    """The whole matrix, if the table holds one triangle of it, with the diagonal."""
    first = next((at for at, row in enumerate(grid.rows) if any(map(is_number, row.cells))), 0)
    if grid.rows and grid.rows[first].cells == ["", *numbering(len(grid.rows) - first - 1, 1)]:
        first += 1
    rows, size = grid.rows[first:], len(grid.rows) - first
    has_corner = first and not grid.rows[first - 1].cells[0]
    start = int(has_corner and counts([row.cells[0] for row in rows]))  # R's row numbers
    entries = [list(filter(is_number, row.cells[start:])) for row in rows]
    lengths = list(map(len, entries))
    is_lower = lengths == list(range(1, size + 1))
    if size < 2 or not (is_lower or lengths == list(range(size, 0, -1))):
        return None
    words = [[c for c in row.cells if not is_number(c) and c not in _BLANK] for row in rows]
    if len(set(map(bool, words))) > 1 or not all(map(_lead, words, rows)):
        return None
    whole = []
    for i, row in enumerate(rows):
        pairs = [sorted((i, j)) for j in range(size)]
        cells = [entries[b][a] if is_lower else entries[a][b - a] for a, b in pairs]
        labels = [" ".join(words[i])] if words[i] else row.cells[:start]
        whole.append(Row(row.line, labels + cells))
    return replace(grid, rows=[*grid.rows[:first], *whole])


def _lead(labels: list[str], row: Row) -> bool:
    """Whether these are words at the start of the row, and no part of a formula."""
    are_words = all(re.fullmatch(r"[^=<;,&\\]*[^\W\d][^=<;&\\]*|\[\d+,\]", each) for each in labels)
    return are_words and row.cells[: len(labels)] == labels


def symmetrized(rows: list[list[Any]], decimals: Decimals) -> list[list[Any]]:
    """With the means of mirror images, if they differ only as two roundings of a number do."""
    size = len(rows)
    if any(len(row) != size for row in rows):
        return rows
    pairs = [(i, j) for i in range(size) for j in range(i) if rows[i][j] != rows[j][i]]
    units, mended = decimals.last_places(), [list(row) for row in rows]
    for i, j in pairs:
        a, b, variances = rows[i][j], rows[j][i], rows[i][i] * rows[j][j]
        if not all(isinstance(each, Fraction) for each in (a, b, variances)):
            continue
        # With one or two digits, a slip of the hand would pass for rounding.
        allowed = (units.get(abs(a), 0) + units.get(abs(b), 0)) / 2
        if abs(a - b) > allowed or (100 * (a - b)) ** 2 > variances:
            return rows
        mended[i][j] = mended[j][i] = (a + b) / 2
    return mended
