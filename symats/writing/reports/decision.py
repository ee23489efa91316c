"""A test at an estimate or at many, and the power of tests."""

from collections.abc import Sequence
from typing import Any

from symats.inference.decisions import Decision, is_batch, rows_of
from symats.writing.plain.numbers import decimal_text, number_text, pvalue_text
from symats.writing.plain.table_numbers import probability_column
from symats.writing.report import Facts, Quantity, Report, Style, Table, Text, notes, say

LAWS = {
    "weighted": "ATS against its exact law, a weighted sum of χ² variables",
    "box": "ATS_s against F(df, ∞)",
    "wald": "WTS against χ²",
    "pearson": "W against a standardised χ² (Pearson's approximation)",
    "welch": "ATS_s against F(df, df2), with Satterthwaite's df2",
}
_STATISTICS = {"weighted": "ATS", "box": "ATS_s", "wald": "WTS"}
_END_ROWS = 10


def report(result: Decision, style: Style) -> Report:
    digits, title = style.digits(result.digits), f"{LAWS[result.method]}:"
    if is_batch(result):
        header = ["x", _STATISTICS[result.method], "df", "p-value"]
        batch = Table(header, _batch(result, digits or 17, full=style.full), "rrrr", title=title)
        return [batch, notes(result.notes)]
    values = {"ATS": result.ats, "ATS_s": result.ats_s, "ATS_F": result.ats_f, "WTS": result.wts}
    values["df"] = result.df
    rows: list[tuple[Text, Text]] = [
        (name, Quantity(value, digits)) for name, value in values.items() if value is not None
    ]
    rows.append((say("$p$-value"), pvalue_text(result.pvalue, result.log_pvalue, digits)))
    return [Facts(rows, title), notes(result.notes)]


def _batch(result: Decision, digits: int, *, full: bool) -> list[list[str]]:
    """One row for each x; of many, the first and the last unless `full`."""
    rows, table = rows_of(result), []
    for number, row in enumerate(rows, 1):
        if full or min(number - 1, len(rows) - number) < _END_ROWS:
            values = (decimal_text(each, digits) for each in (row.statistic, row.df))
            table.append([str(number), *values, pvalue_text(row.pvalue, row.log_pvalue, digits)])
        elif number == _END_ROWS + 1:
            table.append(["...", "", "", ""])
    return table


def powers(
    labels: Sequence[str], values: Sequence[Any], alpha: str, digits: int | None, style: Style
) -> Table:
    texts = [number_text(each, digits or 6) for each in values]
    if style.on_page and not digits:
        texts = probability_column(list(map(float, values)), style)
    rows = list(zip(labels, texts, strict=True))
    return Table([say("formulation"), say("power at level {}", alpha)], rows, "lr")
