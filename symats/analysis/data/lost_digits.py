"""A warning for data that differ in digits which floats round off, as nanoseconds since 1970 do."""

from fractions import Fraction
from itertools import compress
from typing import Any

import numpy as np

from symats.arithmetic import Array
from symats.errors import AccuracyWarning, warn

_TOLERANCE = 1e-8  # of the rounding, relative to the spread


def checked_digits(name: str, cells: list[Any], values: Array) -> Array:
    is_seen = ~np.isnan(values)
    seen = np.sort(values[is_seen])
    if len(seen) < 2 or np.median(np.diff(seen)) > 1e-9 * np.median(np.abs(seen)) or _is_wide(seen):
        return values
    pairs = set(zip(compress(cells, is_seen.tolist()), values[is_seen].tolist(), strict=True))
    if _is_wide(np.array([value for _, value in pairs])):
        return values
    exact = {
        _fraction(cell, value): value
        for cell, value in pairs
        if not isinstance(cell, float | np.floating)
    }
    if len(exact) > 1:
        ordered = sorted(exact)
        spread = sorted(abs(each - ordered[len(ordered) // 2]) for each in ordered)[len(exact) // 2]
        if max(abs(each - Fraction(value)) for each, value in exact.items()) > _TOLERANCE * spread:
            warn(
                f"The values of column {name!r} differ only in their last digits, which floats "
                "round, so the results may have fewer than six correct digits. Subtract a common "
                "offset from the data.",
                AccuracyWarning,
            )
    return values


def _is_wide(values: Array) -> bool:
    """Whether no rounding can matter. Ties make the steps small, but not the spread."""
    deviations = np.abs(values - np.partition(values, len(values) // 2)[len(values) // 2])
    largest_error = np.finfo(float).eps * np.abs(values).max()
    return bool(largest_error < _TOLERANCE * np.median(deviations))


def _fraction(cell: Any, value: float) -> Fraction:
    try:
        exact = Fraction(str(cell).replace(",", ".")) if value else Fraction(0)
    except ValueError:
        return Fraction(value)
    return exact if float(exact) == value else Fraction(value)
