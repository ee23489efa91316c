"""One sheet of an .xlsx workbook, as a grid of text."""

import io
import re
import zipfile
from dataclasses import replace
from typing import Any

from symats.errors import InputError, LimitError, SymatsError
from symats.files.formula_cells import cells_without_value, column_number
from symats.files.grid import Grid, Row, tidy

MAX_UNPACKED_BYTES = 100_000_000
MAX_SHEET_CELLS = 5_000_000

# Cells and rows that close themselves hold formatting only, and take no memory.
_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br\s*=\s*["']([A-Za-z]+)([0-9]+)["'][^<>]*(?<!/)>""")
_ROW = re.compile(rb"""<(?:\w+:)?row\s[^<>]*?\br\s*=\s*["']([0-9]+)["'][^<>]*(?<!/)>""")


def read_sheet(data: bytes, sheet: str | int | None) -> Grid:
    """The sheet with this name or number (from 1), or else the only one that is not empty."""
    from python_calamine import CalamineWorkbook

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        _check_size(archive)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names if sheet is None else [_find(book.sheet_names, sheet)]
        faults = {name: cells_without_value(archive, name) for name in names}
        filled = [name for name in names if faults[name] or book.get_sheet_by_name(name).height]
        if len(filled) > 1:
            raise InputError(
                f"the workbook has several sheets ({', '.join(filled)}); choose one with --sheet"
            )
        if not filled:
            raise InputError("the sheet is empty")
        values = book.get_sheet_by_name(filled[0]).to_python(skip_empty_area=False)
    except (SymatsError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in calamine is no Exception.
        raise InputError("this workbook is damaged; save it again as .xlsx or CSV") from error
    return _grid(_restored(values, faults[filled[0]]))


def _restored(values: list[list[Any]], faults: dict[tuple[int, int], str]) -> list[list[Any]]:
    """calamine gives errors and formulas without a result as empty, or leaves them out."""
    if not faults:
        return values
    height = max(len(values), *(row for row, _ in faults))
    width = max(len(values[0]) if values else 0, *(column for _, column in faults))
    _check_area(height * width)
    rows = [row + [""] * (width - len(row)) for row in values + [[]] * (height - len(values))]
    for (row, column), mark in faults.items():
        rows[row - 1][column - 1] = mark
    return rows


def _grid(values: list[list[Any]]) -> Grid:
    rows = [Row(line, list(map(_text, row))) for line, row in enumerate(values, 1)]
    # A fraction must be typed as text, so only plain numbers show that a row is meant as text.
    texts = frozenset(
        row.line
        for row, typed in zip(rows, values, strict=True)
        if all(isinstance(value, str) for value in typed)
        and not any(re.fullmatch(r"[-−]?\d+/\d+", cell) for cell in row.cells)
    )
    return replace(tidy(rows, None), text_lines=texts)


def _find(names: list[str], sheet: str | int) -> str:
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    if sheet in names:
        return str(sheet)
    if str(sheet) in numbered:
        return numbered[str(sheet)]
    raise InputError(f"--sheet: there is no sheet {sheet!r}; the workbook has {', '.join(names)}")


def _check_size(archive: zipfile.ZipFile) -> None:
    """calamine allocates the whole rectangle of a sheet, so measure it beforehand."""
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError("this archive is not an .xlsx workbook; unpack it, or save it as .xlsx")
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise LimitError(f"a workbook is limited to {MAX_UNPACKED_BYTES // 10**6} MB when unpacked")
    for part in archive.infolist():
        with archive.open(part) as stream:
            content = stream.read(MAX_UNPACKED_BYTES)
        height = max(map(int, _ROW.findall(content)), default=1)
        columns = {b"A"}
        for cell in _CELL.finditer(content):
            columns.add(cell[1].upper())
            height = max(height, int(cell[2]))
        _check_area(height * max(map(column_number, columns)))


def _check_area(cells: int) -> None:
    if cells > MAX_SHEET_CELLS:
        raise LimitError(
            f"a sheet is limited to {MAX_SHEET_CELLS:,} cells from A1 to its last cell; "
            "delete stray cells far from the table"
        )


def _text(value: Any) -> str:
    """Dates come out in ISO form, which is refused wherever a number is needed."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    return str(value).strip()
