"""A sheet's errors and its formulas without a result, found in the XML of the workbook."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring, iterparse

from symats.files.cells import UNCOMPUTED, is_error

_Place = tuple[int, int]

_FORMULA_OR_ERROR = re.compile(rb"""<(?:\w+:)?f[\s/>]|\bt\s*=\s*["']e["']""")
_RECALCULATES = re.compile(rb"""fullCalcOnLoad\s*=\s*["'](?:1|true)""")
_ADDRESS = re.compile(r"([A-Za-z]+)([1-9][0-9]*)")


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
