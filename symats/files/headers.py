"""The header of a data file and the rows below it, without titles, comments and totals."""

from collections import Counter

from symats.errors import InputError, InputWarning, warn
from symats.files.cells import TOTALS, is_missing, is_number
from symats.files.grid import Grid, Row, tidy

SAMPLE_LINES = 200


def header_and_rows(grid: Grid, notes: list[str]) -> tuple[Row, list[Row]]:
    if len(grid.rows) < 2:
        raise InputError("the file has no data; it needs a header row and at least one more")
    start = _header_index(grid)
    header, *rows = grid.rows[start:]
    skipped = grid.rows[:start] + [row for row in grid.comments if row.line > header.line]
    while rows and len(header.cells) > 1 and _is_footnote(rows[-1]):
        skipped.append(rows.pop())
    if skipped:
        lines = ", ".join(map(str, sorted(row.line for row in skipped)[:10]))
        more = f" and {len(skipped) - 10} more" if len(skipped) > 10 else ""
        notes.append(f"Skipped as a title, comment or total: line {lines}{more}.")
        header, *rows = tidy([header, *rows], grid.separator).rows
    if not rows:
        raise InputError(f"there are no data below the header in line {header.line}")
    _check_header(header)
    _warn_of_hidden_rows(grid, header)
    if _has_row_names(header, rows, grid.separator):
        header = Row(header.line, ["", *header.cells])
    for row in rows:
        if len(row.cells) != len(header.cells):
            raise InputError(
                f"line {row.line} has {len(row.cells)} cells, but the header in line {header.line} "
                f"has {len(header.cells)}; look for a missing value or a stray separator, "
                "or set --separator"
            )
    return header, rows


def _warn_of_hidden_rows(grid: Grid, header: Row) -> None:
    """Subjects may be called #1, #2 and so on."""
    for row in grid.comments:
        is_full = row.line > header.line and len(row.cells) == len(header.cells) > 1
        if is_full and any(map(is_number, row.cells[1:])):
            warn(
                f"line {row.line} begins with # and was skipped as a comment; "
                "if it is an observation, remove the #, and otherwise the line",
                InputWarning,
            )
            return


def _header_index(grid: Grid) -> int:
    """The first row that fills nearly all the columns that the data use."""
    sample = grid.rows[:SAMPLE_LINES]
    filled = Counter(column for row in sample for column, cell in enumerate(row.cells) if cell)
    used = sum(count > len(sample) / 2 for count in filled.values())
    for index, row in enumerate(sample[:-1]):
        below = sample[index + 1]
        count = sum(map(bool, row.cells)) + (not row.cells[0])
        is_wide = count >= used - used // 4 or (count == used - 1 and _has_numbers(below))
        if not is_wide or (used > 1 and count == 1):
            continue
        # Any title has spaces, so between spaces the header is the last row of words alone.
        if grid.separator != " " or _has_numbers(below) or not _has_numbers(sample[-1]):
            return index
    return 0


def _has_numbers(row: Row) -> bool:
    return any(is_number(cell) or (cell and is_missing(cell)) for cell in row.cells)


def _is_footnote(row: Row) -> bool:
    if row.cells[0].lower().rstrip(":") in TOTALS and "" in row.cells[1:-1]:
        return True
    return not any(row.cells[1:]) and (" " in row.cells[0] or ":" in row.cells[0])


def _has_row_names(header: Row, rows: list[Row], separator: str | None) -> bool:
    """R's write.table gives its row names no heading."""
    if separator == "," and all(row.cells[-1].isdecimal() for row in rows):
        return False  # The surplus may come from a decimal comma.
    is_longer = all(len(row.cells) == len(header.cells) + 1 for row in rows)
    return is_longer and len({row.cells[0] for row in rows}) == len(rows)


def _check_header(header: Row) -> None:
    if all(map(is_number, header.cells)):
        raise InputError(
            f"line {header.line} holds numbers only; the first row must name the columns"
        )
