"""Which cells of a grid are titles, column names, row labels and entries."""

import re
from dataclasses import replace
from itertools import pairwise

from symats.errors import InputError
from symats.files.cells import is_date, is_error, is_number
from symats.files.grid import Grid, Row
from symats.reading.entry_rows import unequal
from symats.reading.model import Context
from symats.reading.tables.numeric_headers import (
    counts,
    first_row_doubts,
    names_classes,
    numeric_header,
)
from symats.reading.tables.row_numbers import (
    are_alike,
    counter_doubts,
    has_row_names,
    label_doubts,
    short_header_doubts,
)
from symats.reading.tables.table_layout import Layout
from symats.reading.tables.titles import check_no_formula, title_note, with_hidden_rows
from symats.syntax.scalar_values import FUNCTIONS, NOT_FINITE, unqualified
from symats.syntax.spans import quote
from symats.syntax.tokens import MINUS_SIGNS, VULGAR

_LETTER = rf"[^\W\d{VULGAR}⁰¹²³⁴⁵⁶⁷⁸⁹]"
_NUMBER = re.compile(r"(?<![\w.])(?:\d+\.?\d*|\.\d+)(?:[eE][-+−]?\d+)?(?:L\b)?")
_NAME = re.compile(rf"{_LETTER}[\w.]*")
# A sign, a spreadsheet's error value, or a number before a separator that was not split at.
_BEGINS_AS_ENTRY = re.compile(rf"[-+{MINUS_SIGNS}]\S|#[A-Z]{{2}}|#N/|[\d./]+\s*[,;|\t]")
_COUNTERS = ("index", "row", "id", "obs", "no", "no.", "nr", "nr.", "contrast", "#")
_REMARKS = (
    *("label", "name", "contrast", "term", "parameter", "variable"),
    *("comment", "remark", "note", "description", "kommentar"),
)
_MOST_TITLES = 50


def is_entry(cell: str, symbols: tuple[str, ...] = ()) -> bool:
    """Whether a cell is meant as a number, even if it is a broken one."""
    if is_number(cell) or is_date(cell) or is_error(cell) or _BEGINS_AS_ENTRY.match(cell):
        return True
    if not cell or cell.startswith("'"):
        return False
    words = [unqualified(word) for word in _NAME.findall(_NUMBER.sub(" ", cell))]
    if not (words or any(c.isnumeric() for c in cell)):
        return False
    known = {"pi", "π", *symbols, *(FUNCTIONS if "(" in cell else ())}
    return all(word in known or word.lower() in NOT_FINITE for word in words)


def arrange(grid: Grid, context: Context) -> Layout:
    if not grid.rows:
        raise InputError("the input is empty")
    first = _first_data_row(grid, context)
    above, rows = grid.rows[:first], grid.rows[first:]
    if not rows:
        return _without_rows(grid)
    if above and _has_labels_last(above[-1], rows, context):
        *rows, above[-1] = (Row(r.line, r.cells[-1:] + r.cells[:-1]) for r in (*rows, above[-1]))
    layout = Layout(grid, rows)
    lacks_header = not above or sum(map(bool, above[-1].cells)) == 1 < len(rows[-1].cells) - 1
    may_have_numbers = lacks_header and context.header is None
    if may_have_numbers and (
        below := numeric_header(layout, lambda c: is_entry(c, context.symbols))
    ):
        above, layout = [*above, rows[0]], below
    layout = _with_header(_without_footnotes(layout, context.symbols), above, context)
    check_no_formula(layout)
    return with_hidden_rows(_without_remarks(layout, context.symbols), grid.comments)


def _has_labels_last(header: Row, rows: list[Row], context: Context) -> bool:
    """Elsewhere, words in the last column may be symbols that were not declared."""
    *names, heading = header.cells
    if any(len(row.cells) != len(header.cells) for row in rows) or not names:
        return False
    if _label_columns(rows, context.symbols):
        return False
    labels = [row.cells[-1] for row in rows]
    is_headed = context.for_values and heading.lower().removesuffix("s") in _REMARKS
    are_words = all(_is_label(label, context.symbols) for label in labels)
    return are_words and (is_headed or (sorted(labels) == sorted(names) and heading != "rhs"))


def _without_footnotes(layout: Layout, symbols: tuple[str, ...]) -> Layout:
    rows, notes = list(layout.rows), list(layout.notes)
    while len(rows) > 1 and _is_prose(rows[-1], symbols):
        notes.append(f"Skipped the remark in line {rows.pop().line}.")
    return replace(layout, rows=rows, notes=tuple(notes))


def _with_header(layout: Layout, above: list[Row], context: Context) -> Layout:
    """Find the names among the lines above the rows, and the labels within them."""
    grid, rows, notes, doubts = layout.grid, layout.rows, list(layout.notes), layout.doubts
    width = _common_width(rows)
    start = _label_columns(rows, context.symbols, is_headed=_heads_labels(above)) or layout.start
    if above and not start and context.header is not False:
        start = int(has_row_names(above[-1], layout, is_sure=bool(context.header)))
        doubts += () if context.header else short_header_doubts(above[-1], layout, bool(start))
    header = above[-1] if above and _is_header(above[-1], width, start, grid, context) else None
    notes += [title_note(row) for row in above if row is not header]
    header = header or (None if above else _commented_header(grid, width, context))
    if header:
        start = max(start, int(_has_index(header, rows, width)))
        doubts += () if start else counter_doubts(header, rows)
    elif start and len({tuple(row.cells[:start]) for row in rows}) < len(rows):
        start = 0  # Labels differ from row to row, so these are entries with unknown names.
    if start:
        notes.append(f"Read {quote(rows[0].cells[0])} and the cells below it as row labels.")
    if not header:
        _check_gaps(grid, rows[0], start)
        is_open = context.header is None and not context.for_values
        doubts += first_row_doubts(rows, start) + label_doubts(rows, start) if is_open else ()
    names = _names(header, width, width - start, grid) if header else None
    is_limma = [row.cells[0] for row in above[-2:]] == ["Contrasts", "Levels"]
    return Layout(grid, rows, start, names, tuple(notes), doubts, in_columns=is_limma)


def _check_gaps(grid: Grid, first: Row, start: int) -> None:
    """Without names, an empty column between entries may be a parameter that was left blank."""
    columns = grid.columns[start : len(first.cells)]
    for index, (left, right) in enumerate(pairwise(columns), 2):
        if right > left + 1:
            raise InputError(
                f"row 1, column {index}: the cell is empty, and so is the rest of its column; "
                "write 0 if that is meant, or delete the column"
            )


def _without_remarks(layout: Layout, symbols: tuple[str, ...]) -> Layout:
    """Skip the columns of text whose heading says that they are no parameters."""
    names = layout.names or []
    skipped = {
        column: name
        for column, name in enumerate(names, layout.start)
        if name.lower().removesuffix("s") in _REMARKS
        and not any(is_entry(row.cells[column], symbols) for row in layout.rows)
    }
    if not 0 < len(skipped) < len(names):
        return layout
    return replace(
        layout,
        rows=[
            Row(row.line, [cell for column, cell in enumerate(row.cells) if column not in skipped])
            for row in layout.rows
        ],
        names=[name for column, name in enumerate(names, layout.start) if column not in skipped],
        notes=(*layout.notes, *(f"Skipped the text column {name}." for name in skipped.values())),
    )


def _first_data_row(grid: Grid, context: Context) -> int:
    """The first row that has entries, and is neither a title nor a header."""
    rows, symbols = grid.rows, context.symbols
    width = sum(map(bool, rows[-1].cells))
    for index, row in enumerate(rows[:_MOST_TITLES]):
        filled = [cell for cell in row.cells if cell]
        is_named = context.header or (context.header is None and filled[-1] in ("rhs", "*rhs*"))
        if is_named and len(filled) >= max(width - 1, min(width, 2)):
            return index + 1
        # Beside other names, "pi" or "Na" is a name too.
        bare = [c for c in filled if c.isalpha() and c not in symbols]
        entries = [cell for cell in filled if is_entry(cell, symbols)]
        if not entries or (len(bare) > len(entries) and set(entries) <= set(bare)):
            continue
        below = rows[index + 1 : index + 2]
        if below and context.header is None and names_classes(row, below[0]):
            return index + 1
        if not (below and _is_title(filled, below[0], width, symbols)):
            return index
    return len(rows)


def _is_title(filled: list[str], below: Row, width: int, symbols: tuple[str, ...]) -> bool:
    """Whether a row that has a number in it, such as "Table 2", is a title all the same."""
    if is_entry(filled[0], symbols) and not (len(filled) == 1 < width and is_date(filled[0])):
        return False
    if not any(is_entry(cell, symbols) for cell in below.cells):
        return True
    is_labelled = bool(below.cells[0]) and not is_entry(below.cells[0], symbols)
    words = sum(not is_entry(cell, symbols) for cell in filled)
    return (
        not is_labelled
        and (len(filled) < width or words > len(filled) / 2)
        and (len(filled) != width)
    )


def _is_prose(row: Row, symbols: tuple[str, ...]) -> bool:
    text = " ".join(row.cells).strip()
    is_text = not any(is_entry(cell, symbols) for cell in row.cells)
    return is_text and re.match(r"[^\W\d]{3,}: ", text) is not None


def _without_rows(grid: Grid) -> Layout:
    last = grid.rows[-1]
    if len(grid.rows) == 1 and last.cells[-1] == "rhs" and len(last.cells) > 1:
        # Our export of rank 0 is such a header, but it has no column for labels.
        if grid.columns[0] or (_heads_labels([last]) and last.line not in grid.text_lines):
            raise InputError("the table has column names but no rows")
        names = _names(last, len(last.cells), len(last.cells), grid)
        doubt = "the table has column names but no rows, so every θ satisfies the hypothesis"
        return Layout(grid, [], 0, names, doubts=(doubt,))
    raise InputError(
        f"syntax error: found no numbers in {quote(' '.join(last.cells))}: an equation needs '=', "
        "and a symbol must be declared with --symbol"
    )


def _common_width(rows: list[Row]) -> int:
    width = len(rows[0].cells)
    for number, row in enumerate(rows, 1):
        if len(row.cells) != width:
            raise InputError(f"line {row.line}: {unequal(number, len(row.cells), width)}")
    return width


def _heads_labels(above: list[Row]) -> bool:
    return bool(above) and above[-1].cells[0].lower().removesuffix("s") in ("", *_REMARKS)


def _label_columns(rows: list[Row], symbols: tuple[str, ...], *, is_headed: bool = False) -> int:
    """A word with a sign, such as -go, is a label only among others or below their heading."""
    for count in range(len(rows[0].cells) - 1):
        cells = [row.cells[count] for row in rows]
        words = (re.sub(rf"^[-+{MINUS_SIGNS}](?=\(?[^\W\d])", "", cell) for cell in cells)
        is_sure = (is_headed and not count) or any(_is_label(cell, symbols) for cell in cells)
        if not (is_sure and all(_is_label(word, symbols) for word in words)):
            return count
    return max(0, len(rows[0].cells) - 1)


def _is_label(cell: str, symbols: tuple[str, ...]) -> bool:
    # Under the wrong separator, "first;1,5" would pass for the label "first;1" and the entry 5.
    return bool(cell) and not is_entry(cell, symbols) and not re.search(r"[;|\t] *[-−]?\d", cell)


def _is_header(row: Row, width: int, start: int, grid: Grid, context: Context) -> bool:
    if context.header is False:
        if len(row.cells) == width and all(row.cells):
            raise InputError(f"line {row.line} holds names, although --no-header was given")
        return False
    filled = [cell for cell in row.cells if cell]
    if len(filled) >= width - max(start, 1) and len(row.cells) in (width, width - start):
        return len(filled) > 1 or width - max(start, not row.cells[0]) == 1
    is_list = len(filled) > 1 and grid.separator != " " and not any(" " in c for c in filled)
    is_list = is_list or are_alike(filled)
    return bool(context.header) or is_list or filled[-1] in ("y", "rhs")


def _commented_header(grid: Grid, width: int, context: Context) -> Row | None:
    """numpy.savetxt writes its header as a comment."""
    above = [row for row in grid.comments if row.line == grid.rows[0].line - 1]
    if not above or context.header is False or len(above[0].cells) != width:
        return None
    cells = above[0].cells
    is_list = grid.separator != " " and width > 1 and all(map(str.isidentifier, cells))
    return above[0] if is_list or cells[-1] in ("y", "rhs") else None


def _has_index(header: Row, rows: list[Row], width: int) -> bool:
    """Whether the first column only numbers or labels the rows, whatever its cells look like."""
    if not 1 < width == len(header.cells):
        return False
    corner = header.cells[0].lower()
    first = [row.cells[0] for row in rows]
    # 1 alone, or 0 and 1, are likelier the coefficients of a parameter called id.
    is_long = first[-1] not in ("0", "1") or corner in ("row", "contrast", "#")
    is_counted = corner in _COUNTERS and counts(first) and is_long
    return corner in ("", "unnamed: 0") or is_counted


def _names(header: Row, width: int, count: int, grid: Grid) -> list[str] | None:
    """The names of the last `count` of `width` columns."""
    start = len(header.cells) - count
    if not count <= len(header.cells) <= width:
        raise InputError(
            f"line {header.line} has {len(header.cells)} names, but the rows have {count} entries"
        )
    names = header.cells[start:]
    if "" in names:
        raise InputError(f"{grid.place(header, start + names.index(''))}: this column has no name")
    return None if names[0] == "0" and counts(names) else names
