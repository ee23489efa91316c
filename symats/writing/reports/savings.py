"""The time that a reduction saves."""

from symats.inference.savings import Savings
from symats.writing.plain.numbers import duration_text
from symats.writing.report import Report, Style, Table, titles


def report(result: Savings, style: Style) -> Report:
    rows = [
        [name, duration_text(before), duration_text(after), f"{1 - after / before:.0%}"]
        for name, (before, after) in result.seconds.items()
    ]
    title = "Time per call of each definition in NumPy, measured now:"
    return [Table(titles("", "with $H$", "with $L$", "saved"), rows, "lrrr", title=title)]
