"""R's vectors and matrices, those of its packages Matrix and car, and tibbles."""

import re
from dataclasses import replace

from symats.errors import InputError
from symats.files.cells import is_number
from symats.files.grid import Row
from symats.reading.model import Context
from symats.reading.prints.aligned_columns import R_ROW, read_aligned
from symats.reading.prints.pieces import (
    UNEQUAL_BLOCKS,
    Line,
    Shape,
    of_shape,
    scattered,
    side_by_side,
    with_right_side,
    words,
)
from symats.reading.tables.arrangement import is_entry
from symats.reading.tables.numeric_headers import are_contrasts, counts
from symats.reading.tables.table_layout import Layout

_POSITION = re.compile(r"\s*\[(\d{1,9})\]\s")
_VECTOR_LINES = re.compile(r"([ \d]*\d) \n([-\d. ]*\d) \n*")
_ATTRIBUTE = re.compile(r'attr\(,"[^"]*"\).*')
_CLASS = re.compile(
    r'\s*(\d{1,9}) x (\d{1,9}) (?:\w+ )?[Mm]atrix of class "\w+"(?: \(unitriangular\))?'
    r"(?:, with (\d{1,9}) entries)?"
)
_NO_NAMES = re.compile(r"\s*\[\[ suppressing \d+ column names? .*\]\]")
_TIBBLE = re.compile(r"\s*# A tibble: (\d[\d,]{0,11}) [×x] (\d[\d,]{0,11})")
_TIBBLE_NAME = re.compile(r"`[^`]*`|\S+")


def read_vector(lines: list[Line], context: Context) -> Layout | None:
    cells: list[str] = []
    for number, line in lines:
        position = _POSITION.match(line)
        if not position:
            return None
        if int(position[1]) != len(cells) + 1:
            raise InputError(f"line {number}: expected entry {len(cells) + 1}; is a part missing?")
        cells += line[position.end() :].split()
    return side_by_side([[Row(lines[0][0], cells)]])


def read_named_vector(lines: list[Line], context: Context) -> Layout | None:
    """R wraps a named vector into pairs of lines."""
    if len(lines) < 4 or len(lines) % 2:
        return None
    names: list[str] = []
    cells: list[str] = []
    for (_, above), (_, below) in zip(lines[::2], lines[1::2], strict=True):
        names += above.split()
        cells += below.split()
        is_pair = len(names) == len(cells) and len(above) == len(below)
        is_pair = is_pair and not re.search("[,;|]", below)
        if not is_pair or is_entry(names[-1], context.symbols):
            return None
        if not (is_number(cells[-1]) or cells[-1] == "NA"):
            return None
    return side_by_side([[Row(lines[1][0], cells)]], names)


def read_numbered_vector(text: str, context: Context) -> Layout | None:
    """Names 1, 2, 3 above a contrast. R aligns the two lines, and ends each with a space."""
    pair = _VECTOR_LINES.fullmatch(text)
    if not pair or len(pair[1]) != len(pair[2]) or context.header is not None:
        return None
    names, row = words([(1, pair[1]), (2, pair[2])])
    is_pair = len(names.cells) == len(row.cells) and counts(names.cells)
    if not is_pair or not are_contrasts([row], 0):
        return None
    doubt = "line 1 was read as the names of a vector of R; if it is a row, say --no-header"
    return replace(side_by_side([[row]], names.cells), doubts=(doubt,))


def read_attributed(lines: list[Line], context: Context) -> Layout | None:
    """A matrix with its attributes below it, as glht's linfct."""
    end = next((i for i, (_, line) in enumerate(lines) if _ATTRIBUTE.fullmatch(line.strip())), 0)
    layout = end and (read_aligned(lines[:end], context) or read_vector(lines[:end], context))
    if not layout:
        return None
    note = f"Skipped R's attributes, from line {lines[end][0]} on."
    return replace(layout, notes=(*layout.notes, note))


def read_car(lines: list[Line], context: Context) -> Layout | None:
    """What linearHypothesis prints with verbose=TRUE: the matrix, and then the right side."""
    texts = [line.strip() for _, line in lines]
    if texts[0] != "Hypothesis matrix:" or "Right-hand-side vector:" not in texts:
        return None
    split = texts.index("Right-hand-side vector:")
    end = next((i for i in range(split + 1, len(texts)) if texts[i].startswith("Estim")), None)
    layout, below = read_aligned(lines[1:split], context), lines[split + 1 : end]
    vector = below and read_vector(below, context)
    y = vector.rows[0].cells if vector else [c for row in words(below[1::2]) for c in row.cells]
    notes = (f"Skipped the results, from line {lines[end][0]} on.",) if end else ()
    return layout and replace(with_right_side(layout, y), notes=notes)


def read_matrix_class(lines: list[Line], context: Context) -> Layout | None:
    """The package Matrix prints a dot for each zero that it does not store."""
    notes = [f"Skipped the remark in line {n}." for n, line in lines if _NO_NAMES.match(line)]
    lines = [line for line in lines if not _NO_NAMES.match(line[1])]
    if len(lines) < 2:
        return None
    if not (title := _CLASS.fullmatch(lines[0][1])):
        has_dots = R_ROW.match(lines[-1][1]) and any("." in line.split() for _, line in lines)
        layout = has_dots and read_aligned(lines, context)
        return _with_zeros(layout) if layout else None
    shape = int(title[1]), int(title[2])
    if title[3]:
        triples = [Row(row.line, row.cells[1:]) for row in words(lines[2:])]
        if '"dg' not in title[0]:
            raise InputError("this summary may list half of the entries; print the matrix itself")
        return scattered(triples, shape, int(title[3]), context)
    layout = _without_header(lines[1:], shape) or read_aligned(lines[1:], context)
    if not layout:
        raise InputError("cannot line up the columns of this print; print as.matrix() of it")
    return replace(_with_zeros(of_shape(layout, shape)), notes=(*notes, *layout.notes))


def _with_zeros(layout: Layout) -> Layout:
    rows = [Row(row.line, ["0" if c == "." else c for c in row.cells]) for row in layout.rows]
    return replace(layout, rows=rows)


def _without_header(lines: list[Line], shape: Shape) -> Layout | None:
    """Blocks of rows alone. What the stated width leaves of a row's words is its label."""
    (height, width), rows = shape, words(lines)
    if not height or len(rows) % height:
        return None
    blocks: list[list[Row]] = [[] for _ in rows[::height]]
    labels = []
    for index in range(height):
        parts = rows[index::height]
        length, rest = divmod(sum(len(part.cells) for part in parts) - width, len(parts))
        if rest or length < 0 or len({tuple(part.cells[:length]) for part in parts}) > 1:
            return None
        labels.append(" ".join(parts[0].cells[:length]))
        if not labels[-1] or any(c != "." and not is_entry(c) for c in parts[0].cells[length:]):
            return None
        if R_ROW.match(labels[-1]) and length > 1:
            return None
        for block, part in zip(blocks, parts, strict=True):
            block.append(Row(part.line, part.cells[length:]))
    return side_by_side(blocks, None, None if R_ROW.match(labels[0]) else labels)


def read_tibble(lines: list[Line], context: Context) -> Layout | None:
    """Names, types and numbered rows. A column of text may hold spaces, and labels the rows."""
    if not (title := _TIBBLE.fullmatch(lines[0][1])):
        return None
    shape = int(title[1].replace(",", "")), int(title[2].replace(",", ""))
    body = [line for line in lines if not line[1].lstrip().startswith("#")]
    if len(body) < 3:
        raise InputError("this tibble has no rows")
    names = [name.strip("`") for name in _TIBBLE_NAME.findall(body[0][1])]
    types = body[1][1].replace("*", "").split()
    if len(types) != len(names) or any(name.endswith(("…", "~")) for name in names):
        raise InputError("this print shortens the names of the tibble; print it with width = Inf")
    start = int(types[0] in ("<chr>", "<fct>", "<ord>") and len(types) > 1)
    rows = []
    for index, (number, line) in enumerate(body[2:], 1):
        counter, _, rest = line.strip().partition(" ")
        if counter != str(index):
            raise InputError(f"line {number}: {UNEQUAL_BLOCKS}")
        rest = re.sub(r"(?<=[\d.]) *e([-+]) *(?=\d)", r"e\1", rest).strip()  # pillar pads exponents
        rows.append(Row(number, rest.rsplit(None, len(names) - 1) if start else rest.split()))
    return replace(of_shape(side_by_side([rows]), shape), names=names[start:], start=start)
