"""A header over aligned columns and a label before each row, as R and pandas print them."""

import re
from dataclasses import replace
from itertools import pairwise

from symats.errors import InputError
from symats.files.cells import is_number
from symats.files.grid import Row
from symats.reading.model import Context
from symats.reading.prints.pieces import UNEQUAL_BLOCKS, Line, side_by_side, unless_numbered, words
from symats.reading.tables.arrangement import is_entry
from symats.reading.tables.numeric_headers import are_row_names, counts
from symats.reading.tables.row_numbers import are_alike
from symats.reading.tables.table_layout import Layout
from symats.reading.tables.titles import MARK_OF_CODE

R_ROW = re.compile(r"\s*\[\d+,\]")

_R_COLUMN = re.compile(r"\[,\d+\]")
_WORD = re.compile(r'"[^"]*"|\S+')
# The types of a data.table's columns, IPython's prompt, and pandas' sign for a wrapped line.
_DECOR = re.compile(r"(?: +<(?:num|int|char|fctr|i64)>)+|Out\[\d+\]:|\s+\\")
_MOST_TITLES = 5

_Section = tuple[str, list[Line]]  # a header, and the rows below it
_Block = tuple[list[str], list[Row]]  # the names, and rows whose first cell is the label


def read_aligned(lines: list[Line], context: Context) -> Layout | None:
    """Perhaps below lines of words, as multcomp prints its contrast matrices."""
    lines = [
        (n, line.removesuffix(" \\").rstrip()) for n, line in lines if not _DECOR.fullmatch(line)
    ]
    # A print may have been copied without its header.
    if lines and all(R_ROW.match(line) and len(line.split()) > 1 for _, line in lines):
        lines = [(0, " ".join(f"[,{n}]" for n in range(1, len(lines[0][1].split())))), *lines]
    for count, (_, line) in enumerate(lines[: min(_MOST_TITLES + 1, len(lines) - 1)]):
        rest = lines[count:]
        if layout := _r_axes(rest, context) or _pandas_axes(rest, context) or _plain(rest, context):
            notes = (f"Skipped the title in line {number}." for number, _ in lines[:count])
            return replace(layout, notes=(*notes, *layout.notes))
        is_code = MARK_OF_CODE.search(line) or re.search(r"[\[\]\\]", line)
        if is_code or is_entry(line.split()[-1], context.symbols):
            break
    return None


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())


def _plain(lines: list[Line], context: Context) -> Layout | None:
    header, first = lines[0][1], lines[1][1]
    if not (header.startswith(" ") or _R_COLUMN.match(header) or R_ROW.match(first)):
        return None
    # A later block has its header where the labels leave a gap.
    ends = [word.end() for word in _WORD.finditer(first) if word.end() <= _indent(header)]
    sections: list[_Section] = [(header, [])]
    for number, line in lines[1:]:
        is_header = _indent(line) >= max(ends, default=1) or _R_COLUMN.match(line)
        if is_header and not R_ROW.match(line):
            sections.append((line, []))
        else:
            sections[-1][1].append((number, line))
    return _joined(sections, context)


def _r_axes(lines: list[Line], context: Context) -> Layout | None:
    """With named dimnames, R heads the columns in a line of its own and indents the labels."""
    (_, above), (_, header) = lines[:2]
    width = _indent(above)
    if above == "Contrasts" and header.startswith("Levels "):  # Pasting has lost the indent.
        width = max(_indent(line) + len(line.split()[0]) for _, line in lines if line != above)
    corner = header[:width]
    if not width or header[0] == " " or header[width : width + 1] != " ":
        return None
    if all(line[width - 1 : width] == " " for _, line in lines[1:]):
        return None  # R starts the heading right after the widest label.
    sections: list[_Section] = []
    for index, (number, line) in enumerate(lines):
        if line == above:
            continue
        if lines[index - 1][1] == above and line.startswith(corner.rstrip()):
            sections.append((" " * width + line[width:], []))
        elif line.startswith("  ") and line[:width].strip():
            sections[-1][1].append((number, line))
        else:
            return None
    axes = corner.strip(), above.strip()
    if any(is_entry(axis) or MARK_OF_CODE.search(axis) for axis in axes):
        return None
    if not (layout := _joined(sections, context)):
        return None
    note = f"The print heads its rows {axes[0]} and its columns {axes[1]}."
    in_columns = axes[1].lower() in ("contrasts", "contrast")
    return replace(layout, notes=(note,), in_columns=in_columns)


def _pandas_axes(lines: list[Line], context: Context) -> Layout | None:
    """pandas puts the columns' name in the corner, and that of the index in a line below it."""
    (_, header), (_, second) = lines[:2]
    corner = "" if header[0] == " " else header.partition("  ")[0]
    names = header[len(corner) :]
    is_index_name = len(second) < len(header) - len(names.lstrip()) and second[0] != " "
    is_index_name = is_index_name and not any(is_entry(word) for word in second.split())
    rows = [line for line in lines if not (is_index_name and line[1] == second)]
    if len(rows) < 2 or not names or is_entry(corner) or MARK_OF_CODE.search(corner):
        return None
    bare = [
        (number, " " * len(corner) + line[len(corner) :] if line.startswith(corner) else line)
        for number, line in rows
    ]
    if is_index_name:
        if MARK_OF_CODE.search(second):
            return None
        layout = _plain(bare, context) or _unaligned_numbers(bare)
        return layout and replace(layout, notes=(f"The row labels are called {second}.",))
    # Only its alignment to the left tells this index from a parameter.
    is_flush = rows[1][1].startswith("0   ") and len(corner) > 1
    if (
        not is_flush
        or are_alike(header.split())
        or any(len(line) != len(header) for _, line in rows[:2])
    ):
        return None
    layout = _plain(bare, context)
    if not layout or layout.labels or all(len(c) == 1 for r in layout.rows for c in r.cells):
        return None
    doubt = (
        f"the column {corner} was skipped as the row numbers of pandas; "
        "if it is a parameter, separate the cells by commas"
    )
    return replace(layout, doubts=(doubt,))


def _unaligned_numbers(lines: list[Line]) -> Layout | None:
    """Names and labels that are all numbers, which pandas pads so that nothing lines up."""
    header, *rows = words(lines)
    is_full = all(len(row.cells) == len(header.cells) + 1 for row in rows)
    if not is_full or not all(is_number(cell) for row in [header, *rows] for cell in row.cells):
        return None
    entries = [Row(row.line, row.cells[1:]) for row in rows]
    return side_by_side([entries], unless_numbered(header.cells), [row.cells[0] for row in rows])


def _joined(sections: list[_Section], context: Context) -> Layout | None:
    blocks, names, labels = [], [], None
    for header, lines in sections:
        block = lines and (_aligned(header, lines, context) or _ragged(header, lines))
        if not block:
            return None
        if labels not in (None, labels := [row.cells[0] for row in block[1]]):
            raise InputError(UNEQUAL_BLOCKS)
        names += block[0]
        blocks.append([Row(row.line, row.cells[1:]) for row in block[1]])
    is_numbered = not labels or R_ROW.match(labels[0]) or not unless_numbered(labels)
    layout = side_by_side(blocks, unless_numbered(names), None if is_numbered else labels)
    if labels and R_ROW.match(labels[0]) and labels[-1] != f"[{len(labels)},]":
        doubt = (
            f"this print has {len(labels)} rows, but the last is {labels[-1]}; are some missing?"
        )
        return replace(layout, doubts=(doubt,))
    return layout


def _aligned(header: str, lines: list[Line], context: Context) -> _Block | None:
    """A label ends left of the header. Names and labels may hold spaces, and entries do not."""
    margin, rows, starts, ends = _indent(header), [], set(), set()
    heads = {word.start() for word in _WORD.finditer(header)}
    for number, line in lines:
        found = [word for word in _WORD.finditer(line) if word.end() > margin]
        if not found or not (label := line[: found[0].start()].strip()):
            return None
        rows.append(Row(number, [label, *(word[0].strip('" ') for word in found)]))
        if not any(cell == "." or is_entry(cell, context.symbols) for cell in rows[-1].cells[1:]):
            return None
        ends.add(tuple(word.end() for word in found))
        # Entries that are aligned to the left may keep a space for their sign.
        starts.add(tuple(word.start() - (word.start() not in heads) for word in found))
    if names := _cut(header, ends, at_ends=True):
        return names, rows
    labels = [row.cells[0] for row in rows]
    if not (counts(labels) or R_ROW.match(labels[0]) or are_row_names(labels, is_entry)):
        return None
    if names := _cut(header, starts, at_ends=False):
        return names, rows
    # pandas pads names that are numbers on their right, so that nothing lines up.
    names, cells = header.split(), {cell for row in rows for cell in row.cells[1:]}
    is_full = all(len(row.cells) == len(names) + 1 for row in rows)
    is_plain = all(is_entry(c, context.symbols) and not re.search("[,;|]", c) for c in cells)
    is_text = any(re.search(r"[\[\]{}=,;|]", text) for text in [header, *labels])
    return (names, rows) if is_full and is_plain and not is_text else None


def _cut(header: str, edges: set[tuple[int, ...]], *, at_ends: bool) -> list[str] | None:
    """The names, if they end where the entries of all rows end, or start where those start."""
    own = [word.end() if at_ends else word.start() for word in re.finditer(r"\S+", header)]
    cuts, outer = next(iter(edges)), -1 if at_ends else 0
    if len(edges) > 1 or not set(cuts) <= set(own) or cuts[outer] != own[outer]:
        return None
    bounds = [0, *cuts] if at_ends else [*cuts, len(header)]
    return [header[start:end].strip() for start, end in pairwise(bounds)]


def _ragged(header: str, lines: list[Line]) -> _Block | None:
    """R's [1,] and [,1] are known even where pasting has spoilt the alignment."""
    names = header.split()
    if not (all(map(_R_COLUMN.fullmatch, names)) or all(R_ROW.match(line) for _, line in lines)):
        return None
    rows = [
        Row(number, line.split() if R_ROW.match(line) else line.strip().rsplit(None, len(names)))
        for number, line in lines
    ]
    for number, row in enumerate(rows, 1):
        if len(row.cells) != len(names) + 1:
            raise InputError(
                f"row {number} has {len(row.cells) - 1} entries, but there are {len(names)} columns"
            )
    return names, rows
