"""A report as text."""

from collections.abc import Iterable
from itertools import zip_longest

from symats.core.display import Displayed
from symats.core.hypothesis import Hypothesis
from symats.core.state import general_of
from symats.writing.plain.matrices import Cells, gram_spelled_out, spelled_out
from symats.writing.report import (
    Assignments,
    Block,
    Facts,
    Grams,
    Lines,
    Matrix,
    Report,
    Style,
    Table,
    Text,
)
from symats.writing.reports import report_of
from symats.writing.text import layout


def result_text(result: Displayed) -> str:
    return as_text(report_of(result, Style()))


def as_text(report: Report) -> str:
    text = ""
    for block in report:
        if lines := _block(block):
            text += ("\n" if isinstance(block, Matrix | Assignments | Grams) else "\n\n") + lines
    return text.lstrip("\n")


def _block(block: Block) -> str:
    match block:
        case Lines(items):
            return "\n".join(layout.paragraph(str(item), hanging="  ") for item in items)
        case Facts(rows, title):
            return _titled(title, layout.table(None, _cells(rows), "ll"))
        case Table(header, rows, "", labels, title):
            numbers = layout.number_table(list(map(str, header)), _cells(rows), labels)
            return as_text([Lines([title])]) + "\n\n" * bool(title) + numbers
        case Table(header, rows, alignment, _, title):
            return _titled(title, layout.table(list(map(str, header)), _cells(rows), alignment))
        case Matrix(hypothesis):
            return _matrix(spelled_out(block), hypothesis)
        case Grams(sides, style):
            return _beside([_matrix(gram_spelled_out(x, style), x.hypothesis) for x in sides])
        case Assignments():
            return str(block)
    return layout.paragraph(str(block))


def _matrix(parts: list[str | Cells], hypothesis: Hypothesis) -> str:
    hanging = "    " if general_of(hypothesis) else "  "
    return "\n".join(
        layout.paragraph(part, "  ", hanging) if isinstance(part, str) else _grid(part)
        for part in parts
    )


def _beside(texts: list[str]) -> str:
    columns = [text.split("\n") for text in texts]
    room = max(len(line) for lines in columns for line in lines) + 4
    rows = zip_longest(*columns, fillvalue="")
    lines = ["".join(cell.ljust(room) for cell in row).rstrip() for row in rows]
    return "\n".join(lines if max(map(len, lines)) <= layout.WIDTH else texts)


def _titled(title: Text, table: str) -> str:
    return f"{layout.paragraph(str(title))}\n{table}" if title else table


def _cells(rows: Iterable[Iterable[Text]]) -> list[list[str]]:
    return [list(map(str, row)) for row in rows]


def _grid(cells: Cells) -> str:
    if not cells.right:
        return layout.blocks(cells.rows)
    rights = list(map(layout.fit, cells.right))
    width = max(map(len, rights))
    pairs = zip(cells.rows, rights, strict=True)
    return layout.blocks([[*row, f"|  {right:>{width}}"] for row, right in pairs])
