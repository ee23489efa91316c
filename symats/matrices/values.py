"""Entries as a user gave them, before they have an arithmetic."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from symats.arithmetic import Array, Ring
from symats.arithmetic.arrays import where_true
from symats.errors import InputError

Names = tuple[str, ...]

DOUBLE_ERROR = Fraction(1, 2**52)
NOT_FINITE = "is {}, but entries must be finite numbers. Fill in or remove it."


@dataclass(frozen=True)
class Values:
    """Real numbers, not yet converted to any one arithmetic."""

    role: str
    array: Array
    arithmetic: str
    columns: Names | None = None  # along the last axis
    index: Names | None = None
    float_error: Fraction = DOUBLE_ERROR  # the spacing of the coarsest floats among the entries
    stated_error: Fraction = Fraction(0)  # the relative rounding that their text showed
    numbered_from: int | None = None  # of labels that were left out, since they only count

    @property
    def missing(self) -> Array:
        """Which entries are NaN or infinite."""
        if self.array.dtype != object:
            return ~np.isfinite(self.array)
        return where_true(lambda entry: type(entry) is float and is_missing(entry), self.array)

    def require_finite(self) -> None:
        if not (missing := self.missing).any():
            return
        place = tuple(np.argwhere(missing)[0])
        problem = NOT_FINITE.format("NaN or missing" if np.isnan(self.array[place]) else "infinite")
        name = f" ({self.columns[place[-1]]})" if self.columns and place else ""
        raise InputError(f"{place_in(self.role, place)}{name} {problem}")

    def as_vector(self) -> "Values":
        """A single row or column, flattened; anything else stays as it is."""
        if self.array.ndim == 0:
            return replace(self, array=self.array.reshape(1))
        if self.array.ndim == 1 or 1 not in self.array.shape:
            return self
        names = self.columns if len(self.array) == 1 else self.index
        return replace(self, array=self.array.ravel(), columns=names, index=None)


def is_missing(entry: Any) -> bool:
    if isinstance(entry, float | np.floating):
        return not -math.inf < entry < math.inf
    return entry is None or type(entry).__name__ == "NAType"


def place_in(role: str, place: tuple[int, ...]) -> str:
    numbers = [index + 1 for index in place]
    if len(numbers) == 2:
        return f"Row {numbers[0]}, column {numbers[1]} of {role}"
    return f"Entry {numbers[0]} of {role}" if numbers else role


class _AsGiven:
    """The ring of a matrix that has no arithmetic yet: Python's own operators, on any numbers."""

    name = "exact"
    max_entries = 100_000_000

    def __reduce__(self) -> str:
        return "AS_GIVEN"

    def array(self, values: Array) -> Array:
        return values.astype(object)

    def multiply(self, left: Array, right: Array) -> Array:
        return np.asarray(left @ right)

    def tidy(self, values: Array) -> Array:
        return values

    def magnitudes(self, values: Array) -> Array:
        return np.asarray(np.abs(values))


AS_GIVEN: Ring = _AsGiven()
