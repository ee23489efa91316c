"""Arguments of the command line, each a file, "-" for standard input, or the text itself."""

import os
from dataclasses import replace
from typing import Any

from symats.arithmetic.quiet import quietly
from symats.core.hypothesis import Hypothesis
from symats.core.inputs.gathering import Labelled
from symats.core.structured import Structured, is_general
from symats.errors import InputWarning, warn
from symats.files.loading import Content, load
from symats.reading.detection.formats import looks_like_path
from symats.reading.detection.model_output import read_covariance, read_estimate
from symats.reading.entry_rows import labelled
from symats.reading.hypotheses import Options, build
from symats.reading.model import Context, Reading
from symats.reading.rounded_fractions import Decimals, as_floats
from symats.reading.tables.named_columns import split_names, without_marks


def load_hypothesis(
    argument: str, *, sheet: str | int | None = None, encoding: str | None = None, **options: Any
) -> Hypothesis:
    """The hypothesis in an argument; the options are those of `read`, and y may be a file too."""
    chosen = Options(**options)
    symbols = split_names(chosen.symbols)
    if isinstance(chosen.y, str):
        chosen = replace(chosen, y=_content(chosen.y, symbols, None, encoding))
    return build(_content(argument, symbols, sheet, encoding), chosen)


@quietly
def load_values(argument: str, **options: Any) -> Labelled:
    """An estimate, a θ or any matrix, with its names. A named vector is one row."""
    return _labelled(*_read_values(argument, is_covariance=False, **options))


@quietly
def load_covariance(argument: str, **options: Any) -> Labelled | Structured:
    """As `load_values`, but a structured matrix is not written out, so its size may be a symbol."""
    reading, in_floats = _read_values(argument, is_covariance=True, **options)
    entries = reading.entries
    is_plain = not (in_floats or reading.names or reading.labels)
    if isinstance(entries, Structured) and (is_plain or is_general(entries)):
        return entries
    return _labelled(reading, in_floats)


def _read_values(
    argument: str,
    *,
    is_covariance: bool,
    sheet: str | int | None = None,
    encoding: str | None = None,
    **options: Any,
) -> tuple[Reading, bool]:
    """The reading, and whether its digits mark a float export."""
    decimals = Decimals()
    applicable = ("symbols", "arithmetic", "digits", "separator", "decimal", "header")
    chosen = Options(**{key: options[key] for key in applicable if key in options})
    context: Context = replace(chosen.context(decimals), for_values=True)
    content = _content(argument, context.symbols, sheet, encoding)
    reading = without_marks(
        (read_covariance if is_covariance else read_estimate)(content.value, context)
    )
    # Values carry no notes, so warnings report a guessed code page and lines that were left out.
    notes = [*content.notes, *(note for note in reading.notes if note.startswith("Skipped"))]
    for doubt in dict.fromkeys([*reading.doubts, *(f"In a file of values: {n}" for n in notes)]):
        warn(doubt, InputWarning)
    return reading, bool(decimals.float_digits and chosen.may_be_floats)


def _labelled(reading: Reading, in_floats: bool) -> Labelled:
    values = labelled(reading)
    return replace(values, entries=as_floats(values.entries)) if in_floats else values


def _content(
    argument: str, symbols: tuple[str, ...], sheet: str | int | None, encoding: str | None
) -> Content:
    if argument == "-" or os.path.exists(argument) or looks_like_path(argument, symbols):
        return load(argument, sheet=sheet, encoding=encoding)
    return Content(argument)
