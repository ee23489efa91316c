"""The pieces of a print, put together: blocks of columns, or entries with their places."""

from collections.abc import Iterable
from dataclasses import replace

from symats.errors import InputError
from symats.files.grid import Grid, Row
from symats.reading.entry_rows import unequal
from symats.reading.model import Context
from symats.reading.tables.table_layout import Layout

Line = tuple[int, str]
Shape = tuple[int, int]

UNEQUAL_BLOCKS = "the blocks of this print differ in their rows; is a part missing?"


def side_by_side(
    blocks: list[list[Row]], names: list[str] | None = None, labels: list[str] | None = None
) -> Layout:
    for block in blocks:
        if len(block) != len(blocks[0]) or not block:
            raise InputError(UNEQUAL_BLOCKS)
        for number, row in enumerate(block, 1):
            if len(row.cells) != len(block[0].cells):
                problem = unequal(number, len(row.cells), len(block[0].cells))
                raise InputError(f"line {row.line}: {problem}")
    rows = [
        Row(row.line, (labels or [])[i : i + 1] + [c for block in blocks for c in block[i].cells])
        for i, row in enumerate(blocks[0])
    ]
    return Layout(Grid(rows, " ", []), rows, 1 if labels else 0, names)


def words(lines: list[Line]) -> list[Row]:
    return [Row(number, line.split()) for number, line in lines]


def of_shape(layout: Layout, shape: Shape) -> Layout:
    """A print that states its size must have it, or else the console left something out."""
    found = len(layout.rows), len(layout.rows[0].cells) - layout.start
    if found != shape:
        raise InputError(
            f"this print announces a {shape[0]}×{shape[1]} matrix but shows {found[0]}×{found[1]}; "
            "paste all of it, or write the matrix to a file"
        )
    return layout


def with_right_side(layout: Layout, y: list[str]) -> Layout:
    """The print with y as a last column. Unnamed parameters get empty names."""
    if len(y) != len(layout.rows):
        raise InputError("the right side in this print does not fit its matrix; is a part missing?")
    rows = [Row(row.line, [*row.cells, cell]) for row, cell in zip(layout.rows, y, strict=True)]
    names = layout.names or [""] * (len(layout.rows[0].cells) - layout.start)
    return replace(layout, rows=rows, names=[*names, "*rhs*"])


def scattered(
    entries: Iterable[Row], shape: Shape, count: int, context: Context, first: int = 1
) -> Layout:
    """A sparse matrix from `count` triples of row, column and value, numbered from `first`."""
    context.check_size(max(shape[0], 1) * max(shape[1], 1))
    values: dict[Shape, str] = {}
    for line, cells in entries:
        if len(cells) != 3 or not all(c.isdecimal() and len(c) < 10 for c in cells[:2]):
            raise InputError(f"line {line}: expected a row, a column and a value; is it cut short?")
        place = int(cells[0]) - first, int(cells[1]) - first
        if place in values or not (0 <= place[0] < shape[0] and 0 <= place[1] < shape[1]):
            raise InputError(f"line {line}: this entry is repeated, or lies outside the matrix")
        values[place] = cells[2]
    if len(values) != count:
        raise InputError(f"this print announces {count} entries but shows {len(values)}")
    if 0 in shape:
        raise InputError("this matrix has no entries")
    columns = range(shape[1])
    return side_by_side(
        [[Row(i + 1, [values.get((i, j), "0") for j in columns]) for i in range(shape[0])]]
    )


def unless_numbered(names: list[str]) -> list[str] | None:
    """R's [,1], [,2] and pandas' 0, 1 are no names."""
    if all(name.startswith("[,") for name in names):
        if names != [f"[,{number}]" for number in range(1, len(names) + 1)]:
            raise InputError("some columns of this print are missing; paste all of its blocks")
        return None
    return None if names == [str(number) for number in range(len(names))] else names
