"""The time that a reduction saves."""

from symats.inference.savings import Savings
from symats.writing.plain.numbers import duration_text
from symats.writing.report import Report, Style, Table, titles


def report(result: Savings, style: Style) -> Report:
    time = (lambda seconds: f"{seconds * 1e6:.1f}") if style.on_page else duration_text
    rows = [
        [name, time(before), time(after), f"{1 - after / before:.0%}"]
        for name, (before, after) in result.seconds.items()
    ]
    title = f"Time per call of each definition in NumPy{' in µs' * style.on_page}, measured now:"
    return [Table(titles("", "with $H$", "with $L$", "saved"), rows, "lrrr", title=title)]
