"""Column names and row labels that are numbers, and so look like entries."""

import re
from collections.abc import Callable
from itertools import pairwise

from symats.errors import InputError
from symats.files.cells import is_number
from symats.files.grid import Grid, Row
from symats.reading.tables.table_layout import Layout

_DIFFERENCE = re.compile(r"[\w.]+ - [\w.]+")  # the label of a contrast, such as 2 - 1
_ROUNDING = 1e-3
# Classes such as 18-29, 60+, <18, 2019/20 and R's (0,1].
_CLASS = re.compile(
    r"[\d.]+[-–][\d.]+|\d+\+|[<>≤≥][\d.]+|(?:19|20)\d\d/\d\d(?:\d\d)?"
    r"|\([-\d.Inf]+, ?[-\d.Inf]+\]"
)
_TREND = re.compile("lin|trend|slope", re.IGNORECASE)
_LABEL_HEADING = re.compile(
    r"(?:contrast|comparison|hyp|hypothes[ie]s|index|label|name|row|row_?name|term)s?",
    re.IGNORECASE,
)


def counts(cells: list[str]) -> bool:
    return any(cells == [str(n + first) for n in range(len(cells))] for first in (0, 1))


def are_row_names(labels: list[str], is_entry: Callable[[str], bool]) -> bool:
    return all(_DIFFERENCE.fullmatch(label) or (label and not is_entry(label)) for label in labels)


def numeric_header(layout: Layout, is_entry: Callable[[str], bool]) -> Layout | None:
    """The rows below the first, if that is a header; None if it is a row of the matrix."""
    (first, *others), grid, is_sure, start = layout.rows, layout.grid, True, 0
    if not others or others[0].line == first.line:
        return None
    if _is_text_above_numbers(first, others, grid, is_entry):
        reason = f"its numbers are {'in quotation marks' if grid.separator else 'stored as text'}"
        is_sure = bool(grid.separator) or not first.cells[0] or ascends(first.cells[1:])
    elif _has_empty_corner(first, others, is_entry):
        reason = "it has an empty corner above row labels"
    elif _has_label_heading(first, others, is_entry):
        reason, start = f"{first.cells[0]} heads the row labels", 1
    elif _is_one_short(first, others, is_entry):
        reason, start = "it is one cell shorter than the labelled rows below it", 1
        is_sure = len(others) > 1 or are_contrasts(others, 1)
    elif first.line + 1 in grid.rules and len(first.cells) > 1 and ascends(first.cells):
        reason, is_sure = "it stands above a rule", False
    elif _has_column_numbers(first, others, grid):
        reason = "it numbers the columns, as pandas does"
    else:
        return None
    note = f"{first.line} was read as a header, since {reason}; see --no-header"
    if is_sure:
        return Layout(grid, others, start, notes=(f"Line {note}.",))
    return Layout(grid, others, start, doubts=(f"line {note}",))


def heads_labels(cell: str) -> bool:
    return _LABEL_HEADING.fullmatch(cell) is not None


def names_classes(row: Row, below: Row) -> bool:
    """Whether a row holds classes such as 18-29, which are no differences to be worked out."""
    classes = [cell for cell in row.cells if _CLASS.fullmatch(cell)]
    is_plain_below = not any(map(_CLASS.fullmatch, below.cells[1:])) and below.line > row.line
    return len(classes) > 1 and is_plain_below and not any(map(is_number, row.cells))


def first_row_doubts(rows: list[Row], start: int) -> tuple[str, ...]:
    """Doses or level numbers, above rows that are of another kind."""
    first, *others = rows
    cells = first.cells[start:]
    if not others or others[0].line == first.line or len(cells) < 2:
        return ()
    is_ordered = ascends(cells) or ascends(cells[::-1])
    are_codes = all(map(str.isdecimal, cells)) and ascends(sorted(cells, key=float))
    if not (is_ordered or are_codes) or _TREND.search(" ".join(first.cells[:start])):
        return ()
    below = [cell for row in others for cell in row.cells[start:]]
    largest, peak = max(map(float, cells)), max(abs(_rough_value(cell)) for cell in below)
    stands_out = largest >= 10 * max(peak, 1)
    is_whole_above_floats = "." not in "".join(cells) and all("." in cell for cell in below)
    # Above a single row, 1, 2, 3 is likelier a trend, and so is 3, 2, 1 anywhere.
    is_trend = counts(cells[::-1]) or (counts(cells) and len(others) == 1 and not start)
    may_be_levels = is_ordered and len(cells) > 2 and (is_whole_above_floats or not is_trend)
    if not (is_ordered and len(cells) > 2 and stands_out) and not (
        (may_be_levels or stands_out) and are_contrasts(others, start)
    ):
        return ()
    return (
        f"line {first.line} was read as a row, but its numbers may name the columns; "
        "say which with --header or --no-header",
    )


def is_only_text(first: Row, others: list[Row], grid: Grid) -> bool:
    return first.line in grid.text_lines and not any(row.line in grid.text_lines for row in others)


def ascends(cells: list[str]) -> bool:
    """Whether the cells could be doses or times."""
    if not all(re.fullmatch(r"\d{1,15}(?:\.\d+)?", cell) for cell in cells):
        return False
    return all(float(left) < float(right) for left, right in pairwise(cells))


def _is_text_above_numbers(
    first: Row, others: list[Row], grid: Grid, is_entry: Callable[[str], bool]
) -> bool:
    """R quotes names and leaves numbers bare. A spreadsheet quotes "0,5" for its comma alone."""
    names = [cell for cell in first.cells if is_entry(cell)]
    needs_quotes = grid.separator not in (";", "\t", None) and any("," in name for name in names)
    return is_only_text(first, others, grid) and all(map(is_number, names)) and not needs_quotes


def _has_empty_corner(first: Row, others: list[Row], is_entry: Callable[[str], bool]) -> bool:
    """Above entries, an empty corner is an entry that was forgotten."""
    corner, *names = first.cells
    if corner or not names or not all(names):
        return False
    labels = [row.cells[0] for row in others]
    is_numbered = counts(labels) or (ascends(labels) and are_contrasts(others, 1))
    return (ascends(names) and is_numbered) or are_row_names(labels, is_entry)


def _has_label_heading(first: Row, others: list[Row], is_entry: Callable[[str], bool]) -> bool:
    """pandas writes the name of the index into the corner."""
    corner, *names = first.cells
    labels = [row.cells[0] for row in others]
    if not heads_labels(corner) or len(names) < 2 or any(corner in label for label in labels):
        return False
    is_labelled = ascends(labels) or are_row_names(labels, is_entry)
    return is_labelled and (ascends(names) or ascends(names[::-1]))


def _is_one_short(first: Row, others: list[Row], is_entry: Callable[[str], bool]) -> bool:
    """R's write.table gives its row names no heading."""
    if any(len(row.cells) != len(first.cells) + 1 for row in others) or len(first.cells) < 2:
        return False
    labels = [row.cells[0] for row in others]
    is_labelled = (counts(labels) and labels[0] == "1") or are_row_names(labels, is_entry)
    return is_labelled and ascends(first.cells)


def _has_column_numbers(first: Row, others: list[Row], grid: Grid) -> bool:
    """pandas heads unnamed columns 0, 1, 2, …, which could also be a linear trend."""
    cells = first.cells
    if cells[0] != "0" or not counts(cells) or grid.separator == " ":
        return False
    if all(re.search("[.,e]", cell) for row in others for cell in row.cells):
        return True
    if len(cells) > 2:
        raise InputError(
            f"line {first.line} is ambiguous: 0, 1, 2, … may be a row of the matrix, or the "
            "column numbers that pandas writes; say which with --no-header or --header"
        )
    return False


def are_contrasts(rows: list[Row], start: int) -> bool:
    """Whether each row sums to zero from this column on."""
    for row in rows:
        values = [_rough_value(cell) for cell in row.cells[start:]]
        if not abs(sum(values)) <= _ROUNDING * sum(map(abs, values)):
            return False
    return any(_rough_value(cell) for row in rows for cell in row.cells[start:])


def _rough_value(cell: str) -> float:
    above, _, below = cell.replace("−", "-").replace(",", ".").partition("/")
    try:
        return float(above) / float(below or 1) if is_number(above) else float("nan")
    except (ValueError, ZeroDivisionError):
        return float("nan")
