"""One sheet of an .xlsx workbook, as a grid of text."""

import io
import re
import zipfile
from typing import Any

from symats.errors import InputError, LimitError, SymatsError
from symats.tables.grid import Grid, Row, tidy

MAX_UNPACKED_BYTES = 100_000_000
MAX_SHEET_CELLS = 5_000_000

# Cells and rows that close themselves hold formatting only, and take no memory.
_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br\s*=\s*["']([A-Za-z]+)([0-9]+)["'][^<>]*(?<!/)>""")
_ROW = re.compile(rb"""<(?:\w+:)?row\s[^<>]*?\br\s*=\s*["']([0-9]+)["'][^<>]*(?<!/)>""")


def read_sheet(data: bytes, sheet: str | int | None) -> Grid:
    """The sheet with this name or number (from 1), or else the only one that is not empty."""
    from python_calamine import CalamineWorkbook

    try:
        _check_size(zipfile.ZipFile(io.BytesIO(data)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names if sheet is None else [_find(book.sheet_names, sheet)]
        filled = [name for name in names if book.get_sheet_by_name(name).height]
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
    return tidy([Row(line, list(map(_text, row))) for line, row in enumerate(values, 1)], None)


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
        if height * max(map(_column_number, columns)) > MAX_SHEET_CELLS:
            raise LimitError(
                f"a sheet is limited to {MAX_SHEET_CELLS:,} cells from A1 to its last cell; "
                "delete stray cells far from the table"
            )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1][:8]))


def _text(value: Any) -> str:
    """Dates come out in ISO form, which is refused wherever a number is needed."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    return str(value).strip()
