"""Analyses of data as pandas frames, and as tables in a notebook."""

import math
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from symats.analysis.anova.contrast_results import ContrastResult
from symats.analysis.anova.results import AnovaResult
from symats.analysis.anova.tabular import as_frame, as_html
from symats.errors import InputError
from symats.writing.records.analyses import public_fields
from symats.writing.records.results import Record
from symats.writing.reports.anova import Section, anova_sections, contrast_section


@as_frame.register
def anova_frame(result: AnovaResult) -> Any:
    return _frame([public_fields(effect) for effect in result.values()], "effect")


@as_frame.register
def contrasts_frame(result: ContrastResult) -> Any:
    return _frame([public_fields(row) for row in result], "contrast")


def _frame(rows: list[Record], index: str) -> Any:
    """A column for each attribute that applies to this analysis, with NaN for None."""
    try:
        import pandas  # type: ignore[import-untyped,unused-ignore]
    except ImportError:
        raise InputError("to_frame() needs pandas. Install it: pip install pandas") from None
    always = ("wts_pvalue", "wts_log_pvalue")
    columns = {
        name: [math.nan if row[name] is None else row[name] for row in rows]
        for name in rows[0]
        if name in always or any(row[name] is not None for row in rows)
    }
    return pandas.DataFrame(columns, index=pandas.Index(columns.pop("name"), name=index))


@as_html.register
def anova_html(result: AnovaResult) -> str:
    return _html(anova_sections(result), result.notes)


@as_html.register
def contrasts_html(result: ContrastResult) -> str:
    return _html([contrast_section(result)], result.notes)


def _html(sections: Sequence[Section], notes: Sequence[str]) -> str:
    parts = []
    for section in sections:
        head = _row("th", section.header, section.labels)
        body = "\n".join(_row("td", row, section.labels) for row in section.rows)
        table = f"<table>\n<thead>{head}</thead>\n<tbody>\n{body}\n</tbody>\n</table>"
        parts += [_paragraph(section.above), table, _paragraph(section.below)]
    parts.append(_paragraph(f"Note: {note}" for note in notes))
    # The classes keep MathJax from reading a $ in a name as mathematics.
    return "\n".join(
        ['<div class="tex2jax_ignore mathjax_ignore">', *filter(None, parts), "</div>"]
    )


def _row(tag: str, cells: Sequence[str], labels: int) -> str:
    sides = ["left"] * labels + ["right"] * (len(cells) - labels)
    tagged = (
        f'<{tag} style="text-align: {side}">{escape(cell)}</{tag}>'
        for side, cell in zip(sides, cells, strict=True)
    )
    return f"<tr>{''.join(tagged)}</tr>"


def _paragraph(lines: Iterable[str]) -> str:
    text = "<br>\n".join(map(escape, lines))
    return text and f"<p>{text}</p>"
