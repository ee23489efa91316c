"""What the text of a cell means: decimal marks, grouped digits, and dates in place of numbers."""

import re
from collections.abc import Iterable

from symats.errors import InputError
from symats.syntax.number_literals import ASCII_MINUS
from symats.syntax.spans import quote

TOTALS = ("total", "sum", "mean", "average", "summe", "gesamt")
# What a workbook's cell reads as, if its formula was saved without a result.
UNCOMPUTED = "#UNCOMPUTED!"
NO_RESULT = (
    "the formula has no saved result; open the workbook in a spreadsheet, recalculate it and "
    "save it again"
)
# The errors of Excel in its languages, of LibreOffice, and SPSS's #NULL! for a missing value.
ERROR_MARK = (
    r"#[¡¿]?[^\W\da-z_](?:[^\W\da-z]|[/0.])+[!?]|#(?:N/?[AVDB]|I/T|Н/Д|YOK|GETTING_DATA)\b"
    r"|#(?:HIÁNYZIK|NENÍ_K_DISPOZICI|NEDOSTUPNÝ|N/A N/A|null!|n/a)|Err:\d{3}"
)

_MISSING = frozenset(["", ".", "na", "n/a", "nan", "#n/a", "#nv", "<na>", "null", "#null!"])
_ERROR = re.compile(ERROR_MARK)
_MARKS = {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}
_GAPS = "'’ \u00a0\u2009\u202f"
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{other}{_GAPS}])\d{{3}}(?:\1\d{{3}})*(?:[{mark}]\d*)?")
    for mark, other in (".,", ",.")
}
_DECIMAL = {
    mark: re.compile(rf"[-+]?\d*[{mark}]\d+(?:[eE][-+]?\d+)?(?:/\d+)?") for mark in (".", ",")
}
_MONTH = (
    r"(?:jan|feb|f[eé]v|m[aä]r|mrz|apr|avr|abr|ma[yig]|mei|jun|jui|jul|aug|ago|ao[uû]|se[pt]|o[ckt]t"
    r"|nov|de[cz]|d[ié]c|ene)[^\W\d]{0,6}\.?"
)
_DATE = re.compile(
    rf"\d{{1,2}}[-./ ] ?{_MONTH}(?:[-./ ] ?\d{{2,4}})?|{_MONTH}[-./ ]\d{{1,4}}"
    r"|(?:\d{4}([-./])\d\d?\1\d\d?|\d\d?([-./])\d\d?\2(?:\d{4}|\d\d))(?:[ T][\d:.]+)?"
    r"|\d\d?\.\d\d?\.|\d\d?:\d\d:\d\d|\d+月\d+日",
    re.IGNORECASE,
)


def chosen_mark(decimal: str | None) -> str | None:
    if decimal is not None and decimal not in _MARKS:
        raise InputError(f"--decimal must be '.' or ',', not {decimal!r}")
    return _MARKS.get(decimal or "")


def decimal_mark(cells: Iterable[str], separator: str | None) -> str:
    """The decimal mark that the cells show. In 1,234 alone the comma could group thousands."""
    sure: dict[str, str] = {}
    doubtful: dict[str, str] = {}
    for cell in cells:
        text = cell if cell.isascii() else cell.translate(ASCII_MINUS)
        for mark, other in (".,", ",."):
            if mark in text and (_DECIMAL[mark].fullmatch(text) or _GROUPED[mark].fullmatch(text)):
                (doubtful if _GROUPED[other].fullmatch(text) else sure).setdefault(mark, cell)
    seen = doubtful | sure
    if len(sure) == 2:
        raise InputError(
            f"{quote(sure['.'])} has a decimal point but {quote(sure[','])} has a decimal comma; "
            "use one mark throughout"
        )
    if len(seen) == 2:
        raise InputError(
            f"{quote(seen['.'])} has a point and {quote(seen[','])} has a comma, so one of them "
            "may group thousands; name the decimal mark with --decimal"
        )
    if "," in seen and not sure and separator != ";":
        raise InputError(
            f"{quote(seen[','])} is ambiguous: the comma may mark decimals or group thousands; "
            "name the decimal mark with --decimal"
        )
    return next(iter(seen), ".")


def with_point(cell: str, mark: str) -> str:
    """The cell with a decimal point, an ASCII minus, and no marks between thousands."""
    text = cell if cell.isascii() else cell.translate(ASCII_MINUS)
    if grouped := _GROUPED[mark].fullmatch(text):
        text = text.replace(grouped[1], "")
    return text.replace(",", ".") if mark == "," else text


def is_date(cell: str) -> bool:
    return _DATE.fullmatch(cell) is not None


def is_error(cell: str) -> bool:
    return _ERROR.fullmatch(cell) is not None


def errors_among(cells: Iterable[str]) -> list[str]:
    return [cell for cell in cells if ("#" in cell or ":" in cell) and is_error(cell)]


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING or is_error(cell)


def is_number(cell: str) -> bool:
    """Whether the cell is a number with either decimal mark."""
    return re.fullmatch(r"[-+−]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?", cell) is not None
