"""The entries of a reading as rows, whichever form they have."""

from typing import Any

import numpy as np

from symats.core.inputs.gathering import Labelled
from symats.core.inputs.names import numbering
from symats.core.structured import Structured
from symats.reading.languages.arithmetic import Arithmetic
from symats.reading.model import Reading


def as_rows(entries: Any) -> Any:
    """Rows or an array as they are, and a structured matrix written out."""
    return Arithmetic().dense(entries).tolist() if isinstance(entries, Structured) else entries


def labelled(reading: Reading) -> Labelled:
    """A column becomes a row. The row numbers that R writes are default labels."""
    entries = as_rows(reading.entries)
    names, labels = (tuple(each or ()) or None for each in (reading.names, reading.labels))
    is_numbered = labels == numbering(len(entries), 1)
    if is_numbered:
        names, labels = None if names == labels else names, None
    if (len(entries) > 1 or reading.labels) and len(entries[0]) == 1:
        entries = entries.T if isinstance(entries, np.ndarray) else [[row[0] for row in entries]]
        names, labels = labels, None
    return Labelled(entries, names, labels, 1 if is_numbered else None)


def unequal(
    number: int, length: int, expected: int, lines: str = "row", across: str = "column"
) -> str:
    problem = "is missing" if length < expected else "is one too many"
    return (
        f"{lines} {number} has {length} entries, but {lines} 1 has {expected}: "
        f"{across} {min(length, expected) + 1} {problem}"
    )
