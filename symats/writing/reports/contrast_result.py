"""Contrasts with their simultaneous intervals."""

from collections.abc import Callable

from symats.analysis.anova.contrast_results import ContrastResult
from symats.writing.plain.table_numbers import (
    last_place,
    percent_text,
    probability_column,
    rounded,
    statistic_text,
    trusted_place,
)
from symats.writing.report import Report, Style, Table, Text, joined, notes, say, titles


def report(result: ContrastResult, style: Style) -> Report:
    return [intervals(result, style), notes(result.notes)]


def intervals(result: ContrastResult, style: Style) -> Table:
    significant = style.significant
    pvalues = probability_column(
        [row.pvalue for row in result], style, [row.pvalue_error for row in result]
    )
    places = _shared([last_place([row.se], significant or 2) for row in result], min, style)
    errors = [result.quantile_error * row.se for row in result]
    ends = _shared(list(map(trusted_place, places, errors)), max, style)
    header = titles("contrast", "estimate", "SE", "$t$", "adjusted $p$", "lower", "upper")
    rows: list[list[Text]] = [
        [
            joined(say(" $-$ "), row.name.split(" - ")),
            rounded(row.estimate, end),
            rounded(row.se, place),
            statistic_text(row.statistic, 2, significant),
            pvalue,
            rounded(row.lower, end),
            rounded(row.upper, end),
        ]
        for row, pvalue, place, end in zip(result, pvalues, places, ends, strict=True)
    ]
    if any(row.null for row in result):
        header.insert(1, say("null"))
        for cells, row in zip(rows, result, strict=True):
            cells.insert(1, f"{row.null:.12g}")
    within = f" within {result.by}" if result.by else ""
    title = (
        f"Contrasts of {'relative effects' if result.ranks else 'means'} on "
        f"{result.factor or 'all cells'}{within}, with simultaneous {percent_text(result.level)} "
        f"intervals (df = {statistic_text(result.df, 2)}):"
    )
    return Table(header, rows, title=title)


def _shared(places: list[int], choose: Callable[[list[int]], int], style: Style) -> list[int]:
    """Rows of a like size get the same decimals; on a page, all that can share a unit."""
    is_like = max(places) - min(places) <= (4 if style.on_page else 1)
    return [choose(places)] * len(places) if is_like else places
