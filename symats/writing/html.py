"""A report as HTML, for notebooks."""

from collections.abc import Sequence
from html import escape

from symats.core.display import Displayed
from symats.writing.plain.matrices import Cells, spelled_out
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


def result_html(result: Displayed) -> str:
    return as_html(report_of(result, Style()))


def as_html(report: Report) -> str:
    # The classes keep MathJax from reading a $ in a name as mathematics.
    parts = (part for block in report for part in _block(block) if part)
    return "\n".join(['<div class="tex2jax_ignore mathjax_ignore">', *parts, "</div>"])


def _block(block: Block) -> list[str]:
    match block:
        case Lines(items):
            return [_paragraph(*items)]
        case Facts(rows, title, header):
            return [_paragraph(title), _table(header, rows, 2)]
        case Table(header, rows, _, labels, title):
            return [_paragraph(title), _table(header, rows, labels)]
        case Matrix() | Grams():
            return [_paragraph(p) if isinstance(p, str) else _grid(p) for p in spelled_out(block)]
        case Assignments():
            return [f"<pre>{escape(str(block))}</pre>"]
    return [_paragraph(block)]


def _paragraph(*lines: Text) -> str:
    text = "<br>\n".join(escape(str(line)) for line in lines)
    return text and f"<p>{text}</p>"


def _grid(cells: Cells) -> str:
    header, *rows = ([*row, *cells.right[at : at + 1]] for at, row in enumerate(cells.rows))
    return _table(header, rows, 0)


def _table(header: Sequence[Text], rows: Sequence[Sequence[Text]], labels: int) -> str:
    def line(tag: str, cells: Sequence[Text]) -> str:
        sides = ["left"] * labels + ["right"] * (len(cells) - labels)
        tagged = (
            f'<{tag} style="text-align: {side}">{escape(str(cell))}</{tag}>'
            for side, cell in zip(sides, cells, strict=True)
        )
        return f"<tr>{''.join(tagged)}</tr>"

    body = "\n".join(line("td", row) for row in rows)
    return f"<table>\n<thead>{line('th', header)}</thead>\n<tbody>\n{body}\n</tbody>\n</table>"
