"""What MATLAB and Octave display, and Octave's own text files."""

import re
from dataclasses import replace

from symats.errors import InputError
from symats.files.grid import Row
from symats.reading.model import Context
from symats.reading.prints.pieces import (
    Line,
    of_shape,
    scattered,
    side_by_side,
    with_right_side,
    words,
)
from symats.reading.tables.arrangement import is_entry
from symats.reading.tables.table_layout import Layout

_NAME = re.compile(r"\s*\w+ =(?: *(\d{1,9})[×x](\d{1,9}))?")
_KIND = re.compile(
    r"\s*(?:(?:Diagonal|Permutation) Matrix|(\d{1,9})[×x](\d{1,9}) (?:single|u?int\d+|logical) "
    r"(?:matrix|array|(?:row|column) vector))"
)
_BLOCK = re.compile(r"\s*Columns? \d+(?: (?:through|and|to) \d+)?:?")
_SCALE = re.compile(r"\s*(1\.?0*e[-+]\d+) +\*")
_SPARSE = re.compile(
    r"\s*(?:Compressed Column Sparse \(rows = |(?=\d+[×x]\d+ sparse))(\d{1,9})(?:, cols = |[×x])"
    r"(\d{1,9})(?:, nnz = | sparse \w+ [\w ]+ \()(\d{1,9})\b.*\)"
)
_TRIPLE = re.compile(r"\s*\((\d+), ?(\d+)\)(?: ->)? +(\S+)")
_FIELD = re.compile(r"# (\w+): (.*)")


def read_display(lines: list[Line], context: Context) -> Layout | None:
    """One variable, or a matrix and then y."""
    split = next((i for i in range(2, len(lines)) if _NAME.fullmatch(lines[i][1])), None)
    matrix = _variable(lines[:split], context)
    if not matrix or not split:
        return matrix
    side = _variable(lines[split:], context)
    if not side or len(matrix.rows) == len(matrix.rows[0].cells) == 1:
        return None
    if lines[split][1].split()[0] not in ("y", "rhs") or context.for_values:
        raise InputError(f"line {lines[split][0]} shows a second variable; paste the matrix alone")
    y = [cell for row in side.rows for cell in row.cells]
    return replace(with_right_side(matrix, y), doubts=(*matrix.doubts, *side.doubts))


def _variable(lines: list[Line], context: Context) -> Layout | None:
    shape, scale, count = None, "", len(lines)
    for heading in (_NAME, _KIND):
        if lines and (found := heading.fullmatch(lines[0][1])):
            lines, shape = lines[1:], (int(found[1]), int(found[2])) if found[1] else shape
    if lines and (sparse := _sparse(lines, context)):
        return sparse
    if lines and (factor := _SCALE.fullmatch(lines[0][1])):
        lines, scale = lines[1:], factor[1]
    if not lines or not (len(lines) < count or _BLOCK.fullmatch(lines[0][1])):
        return None
    if not (layout := _blocks(lines)):
        return None
    layout = _scaled(layout, scale) if scale else layout
    return of_shape(layout, shape) if shape else layout


def _blocks(lines: list[Line]) -> Layout | None:
    blocks: list[list[Row]] = [[]]
    for number, line in lines:
        if _BLOCK.fullmatch(line):
            blocks += [[]] if blocks[-1] else []
            seen = sum(len(block[0].cells) for block in blocks[:-1])
            if line.split()[1].rstrip(":") != str(seen + 1):
                raise InputError(f"line {number}: expected column {seen + 1}; is a part missing?")
        elif re.search(r"[\[\]=;,()]", line) or not all(map(is_entry, line.split())):
            return None
        else:
            blocks[-1].append(Row(number, line.split()))
    return side_by_side(blocks)


def _scaled(layout: Layout, scale: str) -> Layout:
    """A true zero is displayed as 0, so 0.0000 is an entry that the factor has swallowed."""
    rows = [Row(row.line, [f"{cell}*{scale}" for cell in row.cells]) for row in layout.rows]
    if not any(re.fullmatch(r"-?0\.0+", cell) for row in layout.rows for cell in row.cells):
        return replace(layout, rows=rows)
    doubt = (
        f"beside the common factor {scale}, some entries show no digits and were read as 0; "
        "paste mat2str(H) to keep them"
    )
    return replace(layout, rows=rows, doubts=(doubt,))


def _sparse(lines: list[Line], context: Context) -> Layout | None:
    if all(_TRIPLE.fullmatch(line) for _, line in lines):
        raise InputError("this display of a sparse matrix does not give its size; display full(H)")
    if not (title := _SPARSE.fullmatch(lines[0][1])):
        return None
    triples = [Row(number, re.sub(r"[(),]|->", " ", line).split()) for number, line in lines[1:]]
    return scattered(triples, (int(title[1]), int(title[2])), int(title[3]), context)


def read_saved(lines: list[Line], context: Context) -> Layout | None:
    """Octave's `save`, whose comments say how the numbers below them are arranged."""
    fields = [(found[1], found[2]) for _, line in lines if (found := _FIELD.fullmatch(line))]
    about = dict(fields)
    if not {"name", "type"} <= about.keys():
        return None
    if len(about) < len(fields):
        raise InputError("this file of Octave's holds several variables; save the matrix alone")
    kind = about["type"].removeprefix("float ")
    rows = words([line for line in lines if not line[1].startswith("#")])
    if kind == "scalar":
        return side_by_side([rows])
    sizes = [about.get(key, "") for key in ("rows", "columns")]
    if all(re.fullmatch(r"\d{1,9}", size) for size in [*sizes, about.get("nnz", "0")]):
        shape = int(sizes[0]), int(sizes[1])
        if kind == "matrix":
            return of_shape(side_by_side([rows]), shape)
        if kind == "sparse matrix":
            return scattered(rows, shape, int(about.get("nnz", "0")), context)
        if kind == "diagonal matrix":
            diagonal = (Row(r.line, [str(n), str(n), *r.cells]) for n, r in enumerate(rows, 1))
            return scattered(diagonal, shape, min(shape), context)
    raise InputError(f"cannot read Octave's {kind[:40]}; write the matrix with csvwrite")
