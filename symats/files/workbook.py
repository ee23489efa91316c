"""One sheet of an .xlsx workbook, as a grid of text."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element, fromstring, iterparse

from symats.errors import InputError, LimitError, SymatsError
from symats.files.cells import UNCOMPUTED, is_error
from symats.files.grid import Grid, Row, tidy

MAX_UNPACKED_BYTES = 100_000_000
MAX_SHEET_CELLS = 5_000_000

# Cells and rows that close themselves hold formatting only, and take no memory.
_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br\s*=\s*["']([A-Za-z]+)([0-9]+)["'][^<>]*(?<!/)>""")
_ROW = re.compile(rb"""<(?:\w+:)?row\s[^<>]*?\br\s*=\s*["']([0-9]+)["'][^<>]*(?<!/)>""")
_Place = tuple[int, int]

_FORMULA_OR_ERROR = re.compile(rb"""<(?:\w+:)?f[\s/>]|\bt\s*=\s*["']e["']""")
_RECALCULATES = re.compile(rb"""fullCalcOnLoad\s*=\s*["'](?:1|true)""")
_ADDRESS = re.compile(r"([A-Za-z]+)([1-9][0-9]*)")


def read_sheet(data: bytes, sheet: str | int | None) -> Grid:
    """The sheet with this name or number (from 1), or else the only visible one with cells."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        _check_size(archive)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names if sheet is None else [_find(book.sheet_names, sheet)]
        faults = {name: cells_without_value(archive, name) for name in names}
        filled = [name for name in names if faults[name] or book.get_sheet_by_name(name).height]
        shown = {s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible}
        filled = [name for name in filled if name in shown] or filled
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


def cells_without_value(archive: zipfile.ZipFile, sheet: str) -> dict[_Place, str]:
    """The mark for each such cell, by its row and column from 1."""
    book = archive.read("xl/workbook.xml")
    content = archive.read(_part(archive, book, sheet))
    if not _FORMULA_OR_ERROR.search(content):
        return {}
    marks, results = {}, {}
    for place, cell in _cells(content):
        value, kind = cell.findtext("{*}v"), cell.get("t")
        if kind == "e":
            marks[place] = value if value and is_error(value) else "#ERROR!"
        elif cell.find("{*}f") is not None:
            results[place] = value
            is_text = kind == "inlineStr" or (kind == "str" and value is not None)
            if not value and not is_text:
                marks[place] = UNCOMPUTED
    # XlsxWriter saves 0 as the result of every formula, and asks the spreadsheet to compute them.
    if _RECALCULATES.search(book) and set(results.values()) == {"0"}:
        marks |= dict.fromkeys(results, UNCOMPUTED)
    return marks


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1][:8]))


def _part(archive: zipfile.ZipFile, book: bytes, sheet: str) -> str:
    """The name of a sheet's file in the archive."""
    entry = next(e for e in fromstring(book).iterfind(".//{*}sheet") if e.get("name") == sheet)
    key = next(value for name, value in entry.items() if name.endswith("}id"))
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == key)
    path = posixpath.normpath(posixpath.join("/xl", target)).lstrip("/").lower()
    return next(name for name in archive.namelist() if name.lower() == path)


def _cells(content: bytes) -> Iterator[tuple[_Place, Element]]:
    """A row or a cell without an address follows the one before it."""
    row = 0
    for _, element in iterparse(io.BytesIO(content)):
        if element.tag.rpartition("}")[2] != "row":
            continue
        row, column = int(element.get("r", row + 1)), 0
        for cell in element:
            column += 1
            if address := _ADDRESS.fullmatch(cell.get("r", "")):
                row, column = int(address[2]), column_number(address[1].upper().encode())
            yield (row, column), cell
        element.clear()
