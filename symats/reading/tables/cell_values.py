"""The cells of a table, converted to numbers."""

import math
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symats.errors import InputError, SymatsError
from symats.files.cells import (
    NO_RESULT,
    TOTALS,
    UNCOMPUTED,
    decimal_mark,
    is_date,
    is_error,
    is_number,
    with_point,
)
from symats.reading.model import MAX_EXACT_CELLS, Context, Reading
from symats.reading.rounded_fractions import FLOAT_DIGITS
from symats.reading.tables.table_layout import Layout
from symats.syntax.grammar import TRUNCATED
from symats.syntax.scalar_values import Evaluator
from symats.syntax.spans import quote

_LOOSE_SIGN = re.compile(r"[\d.)]\s+[-+][\d.]")
_FAST_CELLS = 20_000
_SAMPLE = 5000


def convert(layout: Layout, context: Context) -> Reading:
    cells = [row.cells[layout.start :] for row in layout.rows]
    count = len(cells) * len(cells[0]) if cells else 0
    context.check_size(count)
    entries: Any = None
    if count > _FAST_CELLS and not context.decimals.replaces:
        wants_floats = context.in_floats or count > MAX_EXACT_CELLS
        if wants_floats or (context.may_be_floats and _is_float_export(cells)):
            entries = _plain_floats(cells, layout, context)
    if not cells:
        entries = np.zeros((0, len(layout.names or ())), dtype=int)
    elif entries is None:
        entries = _exact(cells, layout, context)
        _check_total(entries, layout)
    return Reading(
        entries,
        names=layout.names,
        labels=layout.labels,
        notes=layout.notes,
        is_table=True,
        format="a table" if layout.grid.separator else "a workbook",
        doubts=layout.doubts,
        in_columns=layout.in_columns or _names_contrast_rows(layout),
    )


def _names_contrast_rows(layout: Layout) -> bool:
    """Whether each column is named by a difference of row labels, as limma names B - A."""
    labels = set(layout.labels or ())
    if len(labels) < 2 or not layout.names:
        return False
    for name in layout.names:
        terms = {term.strip() for term in re.split(r"[-+*/()]", name)} - {""}
        used = {term for term in terms if term in labels or not is_number(term)}
        if "-" not in name or len(used) < 2 or not used <= labels:
            return False
    return True


def _check_total(rows: list[list[Any]], layout: Layout) -> None:
    *others, last = rows
    if len(others) < 2 or not layout.labels or layout.labels[-1].lower().rstrip(":") not in TOTALS:
        return
    if last == [sum(column) for column in zip(*others, strict=True)]:
        raise InputError(
            f"line {layout.rows[-1].line} is ambiguous: a spreadsheet's total, or a row of the "
            "hypothesis? Delete it, or give it another label"
        )


def _mark(cells: list[str], layout: Layout, context: Context) -> str:
    return context.decimal or decimal_mark(cells, layout.grid.separator)


def _is_float_export(cells: list[list[str]]) -> bool:
    """Whether the decimal with the most significant digits has as many as a float."""
    mantissas = (c.lower().replace(",", ".").partition("e")[0] for row in cells for c in row)
    decimals = (text for text in mantissas if "." in text.rstrip("0").rstrip("."))
    digits = max((len(text.replace(".", "").strip("+-0")) for text in decimals), default=0)
    return digits in FLOAT_DIGITS


def _plain_floats(
    cells: list[list[str]], layout: Layout, context: Context
) -> NDArray[np.float64] | None:
    """The entries of a large table of plain numbers; None if any cell needs a closer look."""
    flat = [cell for row in cells for cell in row]
    sample = [max(flat, key=len), *flat[:_SAMPLE], *flat[:: len(flat) // _SAMPLE | 1]]
    mark, text = _mark(sample, layout, context), " ".join(flat)
    if mark == "," and "." in text:
        return None
    text = text.replace(mark, ".")
    words = text.split(" ")
    if len(words) != len(flat) or not _is_plain(text, words):
        return None
    try:
        values = np.array(words, dtype=float)
    except ValueError:
        return None
    for cell in sample:
        context.decimals.value(with_point(cell, mark))
    return values.reshape(len(cells), -1)


def _is_plain(text: str, words: list[str]) -> bool:
    """Whether float() reads the words as the grammar does, and neither overflows nor underflows."""
    if not text.isascii() or text.encode().translate(None, b"-+0123456789.eE "):
        return False
    return max(map(len, words)) < 200 and not re.search(r"e[-+]?[0-9]{3}", text.lower())


def _exact(cells: list[list[str]], layout: Layout, context: Context) -> list[list[Any]]:
    values: dict[str, Any] = dict.fromkeys(cell for row in cells for cell in row)
    mark = _mark(list(values), layout, context)
    evaluator = Evaluator(context.symbols, context.decimals.value)
    for cell in values:
        if context.for_values and (layout.names or layout.labels) and _is_undefined(cell):
            values[cell] = math.nan  # The hypothesis may not use this coefficient.
            continue
        try:
            values[cell] = _value(cell, mark, evaluator)
        except SymatsError as error:
            may_be_name = len(cells) > 1 and not layout.names and cell in cells[0]
            hint = "\nIf this row holds names, say --header." * (may_be_name and cell.isalpha())
            raise type(error)(f"{_place(cell, cells, layout)}: {error}{hint}") from None
    return [[values[cell] for cell in row] for row in cells]


def _is_undefined(cell: str) -> bool:
    return cell.lower() in ("", ".", "na", "nan", "<na>", "null", "#n/a")


def _value(cell: str, mark: str, evaluator: Evaluator) -> Any:
    if not cell:
        raise InputError("the cell is empty; write 0 if that is meant")
    if is_date(cell):
        raise InputError(
            f"{quote(cell)} is a date: a spreadsheet has probably turned a fraction into a date; "
            "type it as =1/2 or as a decimal"
        )
    if cell in ("...", "…", ".."):
        raise InputError(TRUNCATED)
    if cell == UNCOMPUTED:
        raise InputError(NO_RESULT)
    if is_error(cell) or re.fullmatch(r"#[\w/]+[!?]?|[Nn]/[Aa]|\.", cell):
        raise InputError(f"{quote(cell)} is a missing value, or a spreadsheet's error value")
    if re.fullmatch(r"\([\d.,]+\)", cell):
        raise InputError(
            f"{quote(cell)} is ambiguous: spreadsheets show negative numbers in brackets; "
            "write it with a minus sign, or without brackets"
        )
    text = with_point(cell, mark) if " " not in cell else cell.replace(mark, ".")
    if _LOOSE_SIGN.search(text.replace("−", "-")) or re.search(r"^,|,$", cell):
        raise InputError(
            f"{quote(cell)} is ambiguous: one entry or two? Use one separator throughout"
        )
    # A spreadsheet's formula may have been saved as text.
    return evaluator.read(text.removeprefix("="))


def _place(cell: str, cells: list[list[str]], layout: Layout) -> str:
    index = next(index for index, row in enumerate(cells) if cell in row)
    row, column = layout.rows[index], cells[index].index(cell)
    place = f"row {index + 1}, column {column + 1}"
    if layout.grid.separator is None:
        return f"{layout.grid.place(row, layout.start + column)} ({place})"
    return place if row.line == index + 1 else f"{place} (line {row.line})"
