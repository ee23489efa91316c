"""Tells which program printed a matrix, if any did."""

import re
from dataclasses import replace

from symats.errors import InputError
from symats.files.grid import Row
from symats.reading.model import Context, Reading
from symats.reading.prints import matlab_console, python_console, r_console
from symats.reading.prints.aligned_columns import read_aligned
from symats.reading.prints.fsl_contrasts import read_fsl
from symats.reading.tables.cell_values import convert
from symats.reading.tables.titles import with_hidden_rows
from symats.syntax.grammar import TRUNCATED
from symats.syntax.spans import Span

_OMISSION = re.compile(
    r"\[ reached (?:getOption|'max')|suppressing \d+ (?:columns|rows)\b"
    r"|^# (?:\S+ )?(?:with )?[\d,]+ more (?:row|variable)",
    re.MULTILINE,
)
_FRAME_SIZE = re.compile(r"^\[\d+ rows x \d+ columns\]", re.MULTILINE)
# These two say what they are in lines that begin with #.
_COMMENTED = ((r_console.read_tibble, "an R print"), (matlab_console.read_saved, "an Octave file"))
_READERS = (
    (read_fsl, "an FSL contrast file"),
    (matlab_console.read_display, "a MATLAB print"),
    (python_console.read_numpy, "a NumPy print"),
    (python_console.read_pretty, "a SymPy print"),
    (python_console.read_scipy, "a SciPy print"),
    (python_console.read_polars, "a polars print"),
    (python_console.read_series, "a pandas print"),
    (r_console.read_car, "an R print"),
    (r_console.read_attributed, "an R print"),
    (r_console.read_matrix_class, "an R print"),
    (r_console.read_vector, "an R print"),
    (r_console.read_named_vector, "an R print"),
    (read_aligned, "a printed table"),
)


def read_print(text: str, context: Context) -> Reading | None:
    """The matrix in a console's output; None if the text has the form of no print."""
    if text.lstrip().startswith("%%MatrixMarket"):
        raise InputError("Matrix Market files are not read; save the matrix as CSV or .npy")
    if layout := r_console.read_numbered_vector(text, context):
        return replace(convert(layout, context), format="an R print")
    lines = [
        (number, line.rstrip())
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip() and not _FRAME_SIZE.fullmatch(line.rstrip())
    ]
    comments = [Row(n, line.split()) for n, line in lines if line.lstrip().startswith("#")]
    bare = [line for line in lines if not line[1].lstrip().startswith("#")]
    for readers, given in ((_COMMENTED, lines), (_READERS, bare)):
        for reader, name in readers:
            if given and (layout := reader(given, context)):
                layout = with_hidden_rows(layout, comments if given is bare else [])
                return replace(convert(layout, context), format=name)
    return None


def check_complete(text: str) -> None:
    omission = _OMISSION.search(text) or (".." in text and _FRAME_SIZE.search(text))
    if omission:
        raise Span(text, *omission.span()).error(TRUNCATED.removeprefix("the dots mean that "))
