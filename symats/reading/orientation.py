"""Contrasts that stand in columns, as R's contr.* and limma have them."""

from dataclasses import replace
from typing import Any

import numpy as np

from symats.core.structured import Structured, factors_of
from symats.matrices.factors import Factor
from symats.reading.model import EQUATIONS, Reading

# Of the sum of the absolute values; it lets contrasts pass that are rounded to three places.
_NEGLIGIBLE = 2e-3


def oriented(reading: Reading, transpose: bool | None) -> Reading:
    """With the contrasts in rows. Equations have them there, whatever `transpose` says."""
    if reading.format == EQUATIONS or not (reading.in_columns if transpose is None else transpose):
        return reading
    return replace(
        reading,
        entries=_transposed(reading.entries),
        y=reading.y if reading.y is not None and any(reading.y) else None,
        names=reading.labels,
        labels=reading.names,
        notes=(*reading.notes, "The contrasts stand in columns, so the matrix was transposed."),
        in_columns=True,
    )


def with_orientation_doubt(reading: Reading) -> Reading:
    if reading.format == EQUATIONS or reading.in_columns:
        return reading
    if not _sums_vanish(reading.entries, 0) or _sums_vanish(reading.entries, 1):
        return reading
    doubt = (
        "the columns sum to zero and the rows do not, so the contrasts may stand in columns; "
        "say which with --transpose or --no-transpose"
    )
    return replace(reading, doubts=(*reading.doubts, doubt))


def _transposed(entries: Any) -> Any:
    if isinstance(entries, Structured | np.ndarray):
        return entries.T
    return [list(column) for column in zip(*entries, strict=True)]


def _is_centered(factor: Factor, axis: int) -> bool:
    if factor.is_dense:
        return _sums_vanish(factor.rows, axis)
    is_contrast = factor.kind in ("pairwise", "helmert") and axis != factor.is_transposed
    return is_contrast or factor.kind == "centering"


def _sums_vanish(entries: Any, axis: int) -> bool:
    """Whether each column (axis 0) or each row sums to zero; in a product, one factor decides."""
    if isinstance(entries, Structured):
        return any(_is_centered(each, axis) for each in factors_of(entries))
    if isinstance(entries, np.ndarray) and entries.dtype.kind not in "iufO":
        return False
    # The first column spares most large matrices their conversion.
    parts = [[row[:1] for row in entries], entries] if axis == 0 else [entries]
    try:
        with np.errstate(all="ignore"):
            return all(
                np.all(abs(array.sum(axis)) <= _NEGLIGIBLE * abs(array).sum(axis))
                for array in (np.array(part, dtype=float, ndmin=2) for part in parts)
            )
    except (TypeError, ValueError, OverflowError):  # symbols, or numbers beyond floats
        return False
