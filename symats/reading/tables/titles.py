"""The lines around a table that are left out, and those that must not be."""

import re
from collections.abc import Iterable
from dataclasses import replace

from symats.errors import InputError
from symats.files.cells import is_number
from symats.files.grid import Row
from symats.reading.tables.table_layout import Layout
from symats.syntax.spans import quote

MARK_OF_CODE = re.compile(r"=|<-|[\w.]\(")

_OPERATORS = frozenset(["=", "==", "<-", "+", "-", "*", "/", "^", "@", "%*%", "%x%"])


def title_note(row: Row) -> str:
    """The note on a title that is skipped. What may be code or an equation is no title."""
    text = " ".join(cell for cell in row.cells if cell)
    if MARK_OF_CODE.search(text):
        raise InputError(
            f"line {row.line}: {quote(text)} holds '=' or a call, so it is no title of the table "
            "below it; if it is meant as one, delete it or put # before it"
        )
    return f"Skipped the title in line {row.line}."


def check_no_formula(layout: Layout) -> None:
    """Split at its spaces, a formula could pass for names, or for a label and an entry."""
    names = layout.names or []
    found = [name for name in names if re.search(r"<- |\s[-+*/=]$", name) and len(names) == 1]
    if layout.grid.separator == " ":
        labels = [row.cells[layout.start - 1] for row in layout.rows if layout.start]
        # + and - can be levels, unless they stand between other names.
        found += [word for word in [*names, *labels] if word in _OPERATORS - {"+", "-"}]
        found += [word for word in names[1:-1] if word in _OPERATORS and not {"+", "-"} <= {*names}]
    if found:
        raise InputError(
            f"syntax error: {quote(found[0])} belongs to a formula, so this is no table; "
            "if it is code, name its language with --language"
        )


def with_hidden_rows(layout: Layout, comments: Iterable[Row]) -> Layout:
    """Report the comments that look like rows, since a label may begin with #."""
    width = len(layout.rows[0].cells) - layout.start if layout.rows else 0
    hidden = [
        row
        for row in comments
        if 1 < width <= len(row.cells) and all(map(is_number, row.cells[-width:]))
    ]
    notes = [f"Skipped line {row.line} as a comment." for row in hidden]
    doubts = [
        f"line {row.line} begins with # and was skipped as a comment; if it is a row, remove the #"
        for row in hidden
        if layout.start and len(row.cells) == width + 1 and is_number(row.cells[0].lstrip("#"))
    ]
    return replace(layout, notes=(*layout.notes, *notes), doubts=(*layout.doubts, *doubts[:1]))
