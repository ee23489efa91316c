"""A first column that may number the rows, or may hold the coefficients of a parameter."""

import re

from symats.files.grid import Row
from symats.reading.tables.numeric_headers import (
    are_contrasts,
    ascends,
    counts,
    heads_labels,
    is_only_text,
)
from symats.reading.tables.table_layout import Layout

_R_NAMES = (["V1"], ["x"])  # of a single column
_PAIR = re.compile(r"\d+ ?- ?\d+")  # two levels, as multcomp and MASS label a contrast


def are_alike(names: list[str]) -> bool:
    """Whether the words are names and no prose: a, b, c, or V1, V2, V3."""
    stems = {re.sub(r"\d+$", "", name) for name in names}
    is_series = len(stems) == 1 and all(name[-1:].isdigit() for name in names)
    return len(set(names)) > 1 and (is_series or all(len(n) == 1 and n.isalpha() for n in names))


def has_row_names(header: Row, layout: Layout, *, is_sure: bool) -> bool:
    """R's write.table gives its row names no heading, so its header is one cell short."""
    rows, grid = layout.rows, layout.grid
    if len(header.cells) != len(rows[0].cells) - 1:
        return False
    first = [row.cells[0] for row in rows]
    if all(map(_PAIR.fullmatch, first)) and all(header.cells) and len(header.cells) > 1:
        return True
    if all(row.line in grid.quoted_lines for row in [header, *rows]):
        return counts(first) or is_only_text(header, rows, grid)
    if not counts(first) or not all(header.cells):
        return False
    if len(header.cells) == 1 and not is_sure:
        # Under one name, "1,5" and "2,5" are likelier decimals.
        return grid.separator != "," and len(rows) > (1 if header.cells in _R_NAMES else 2)
    if is_sure or are_alike(header.cells):
        return first[0] == "1" or len(rows) > 1
    return (first[0] == "1" or len(rows) > 2) and not are_contrasts(rows, 0)


def short_header_doubts(line: Row, layout: Layout, is_header: bool) -> tuple[str, ...]:
    """A title can happen to have one word fewer than the rows have cells."""
    rows, first = layout.rows, [row.cells[0] for row in layout.rows]
    if len(line.cells) != len(rows[0].cells) - 1 or line.line in layout.grid.quoted_lines:
        return ()
    if is_header:
        is_list = layout.grid.separator != " " and len(rows) > 1
        if is_list or line.cells in _R_NAMES or are_alike(line.cells) or are_contrasts(rows, 1):
            return ()
        return (
            f"line {line.line} was read as names, and the first cell of each row as its number; "
            "if that line is a title, say --no-header",
        )
    could_number = all(map(str.isdecimal, first)) and len(set(first)) == len(first)
    is_likely = are_contrasts(rows, 1) or (counts(first) and len(rows) > 2)
    if could_number and is_likely and not are_contrasts(rows, 0):
        return (
            f"line {line.line} was skipped as a title, but it may name all columns except a first "
            "one of row numbers; if so, delete those",
        )
    return ()


def counter_doubts(header: Row, rows: list[Row]) -> tuple[str, ...]:
    """A first column that rises, and whose name or whose sums set it apart from the others."""
    first = [row.cells[0] for row in rows]
    corner, *names = header.cells
    # read.csv calls the column of row names X.
    is_from_r = corner == "X" and first[0] == "1" and not any(n[:1].isupper() for n in names)
    if not names or not ascends(first) or (are_alike(header.cells) and not is_from_r):
        return ()
    is_long = len(rows) > 2 and counts(first) and are_alike(header.cells[1:])
    is_apart = len(rows) > 1 and all(map(str.isdecimal, first)) and are_contrasts(rows, 1)
    is_headed = (is_from_r or heads_labels(corner)) and (len(rows) > 1 or are_contrasts(rows, 1))
    if not (is_long or is_apart or is_headed):
        return ()
    return (
        f"the column {header.cells[0]} was read as a parameter, but it seems to number the rows; "
        "if so, delete its name",
    )


def label_doubts(rows: list[Row], start: int) -> tuple[str, ...]:
    """Without a header: rows that are contrasts only without cells such as 1., 2-1 or (A vs) 2."""
    first = [row.cells[start] for row in rows]
    is_counted = len(rows) > 1 and counts([cell.rstrip(".") for cell in first]) and first[0] != "0"
    is_cut = start and all(row.cells[start - 1].lower() in ("vs", "vs.", "v") for row in rows)
    is_likely = is_counted or is_cut or all(map(_PAIR.fullmatch, first))
    is_inline = len(rows) > 1 and rows[0].line == rows[1].line
    if not is_likely or is_inline or not are_contrasts(rows, start + 1):
        return ()
    return (
        f"{first[0]} and the cells below it were read as entries, but they seem to label the rows; "
        "if so, delete them, or else name the columns",
    )
