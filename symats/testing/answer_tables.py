"""Answers to the edge cases that another program has written as a table."""

import difflib
import re
from dataclasses import replace

import numpy as np

from symats.errors import InputError
from symats.files.columns import DataTable
from symats.syntax.spans import quote
from symats.testing.cases import QUANTITIES, EdgeCase
from symats.testing.catalogue import edge_cases
from symats.testing.grading import Audit, AuditRow, graded

_INFINITE = ("inf", "infinity")


def audits(table: DataTable) -> tuple[list[Audit], tuple[str, ...]]:
    """One for each column that is named after a quantity, and notes."""
    titles = {re.sub(r"[ .-]", "_", title.lower()): title for title in table.columns}
    asked = [name for name in titles if name in QUANTITIES]
    if "case" not in titles or not asked or len(titles) < len(table.columns):
        raise InputError(
            f"A table of answers has one column case, and one for any of {', '.join(QUANTITIES)}. "
            f"This one has {quote(', '.join(table.columns))}. Name the columns in its first row."
        )
    places = _places(table, titles["case"])
    found = []
    for name in asked:
        answers = _answers(table, titles[name], is_root=name == "root")
        rows = (
            _row(case, name, answers[places[case.name]])
            if case.name in places
            else AuditRow(case, 0, "The table has no row for this case.")
            for case in edge_cases()
        )
        found.append(Audit(name, tuple(rows)))
    others = [title for name, title in titles.items() if name not in ("case", *asked)]
    return found, (*table.notes, *(f"The column {quote(x)} is not graded." for x in others))


def _places(table: DataTable, title: str) -> dict[str, int]:
    known, places = [case.name for case in edge_cases()], dict[str, int]()
    for place, (name, line) in enumerate(zip(table.cells(title), table.lines, strict=True)):
        if name not in known:
            close = difflib.get_close_matches(name[:100], known, 1)
            cure = f"Is it {close[0]}?" if close else "Use the names of the exported cases."
            raise InputError(f"Line {line}: there is no case {quote(name)}. {cure}")
        if places.setdefault(name, place) != place:
            raise InputError(f"Line {line}: the case {name} has a row already. Keep one of them.")
    return places


def _answers(table: DataTable, title: str, *, is_root: bool) -> list[list[float]]:
    """The numbers in each cell. A root has its entries row by row, with spaces between them."""
    cells = [(cell.split() if is_root else None) or [cell] for cell in table.cells(title)]
    words = ["NaN" if x.lower().lstrip("+-") in _INFINITE else x for cell in cells for x in cell]
    lines = tuple(line for line, cell in zip(table.lines, cells, strict=True) for _ in cell)
    numbers = iter(replace(table, columns={title: words}, lines=lines).numbers(title))
    return [[next(numbers) for _ in cell] for cell in cells]


def _row(case: EdgeCase, computes: str, numbers: list[float]) -> AuditRow:
    width = case.H.shape[1]
    if computes != "root" or not np.isfinite(numbers).all():
        return graded(case, computes, numbers)
    if len(numbers) % width:
        return AuditRow(case, 0, f"The root's {len(numbers)} entries fill no rows of {width}.")
    return graded(case, computes, np.reshape(numbers, (-1, width)))
