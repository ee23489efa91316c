"""Whether an estimate is a table of coefficients, and a covariance matrix one triangle."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from symats.errors import InputError
from symats.files.decoding import clean
from symats.files.grid import Grid, candidates, split
from symats.reading.detection.formats import OUTPUT_MARK, interpret
from symats.reading.model import Context, Reading
from symats.reading.tables.cell_values import convert
from symats.reading.tables.model_output import estimates, mirrored, symmetrized

_STATA_TITLE = re.compile(r"^symmetric \S+\[\d+,\d+\] *$", re.MULTILINE)
_LONGEST = 2_000_000


def read_estimate(content: Any, context: Context) -> Reading:
    for table, heading in filter(None, map(estimates, _grids(content))):
        doubt = f"the column {heading} of the table of coefficients was taken as the estimate"
        return replace(convert(table, context), doubts=(doubt,))
    return interpret(content, context)


def read_covariance(content: Any, context: Context) -> Reading:
    reading = interpret(next(filter(None, map(mirrored, _grids(content))), content), context)
    labels = list(reading.labels or ())
    is_in_order = labels == list(reading.names or ()) or not set(labels) & set(reading.names or ())
    if is_in_order and isinstance(reading.entries, list):
        return replace(reading, entries=symmetrized(reading.entries, context.decimals))
    return reading


def _grids(content: Any) -> Iterator[Grid]:
    if isinstance(content, Grid):
        yield content
    elif isinstance(content, str) and len(content) < _LONGEST:
        text, marks = candidates(OUTPUT_MARK.sub("", _STATA_TITLE.sub("", clean(content))), None)
        for mark in marks:
            with suppress(InputError):
                yield split(text.replace("|", " ") if mark == " " else text, mark)
