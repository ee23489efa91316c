"""Arrays that the languages build alike. Each is paid for before it is made."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import zip_longest
from typing import Any, Literal

import numpy as np

from symats.errors import InputError
from symats.reading.languages.arithmetic import ONE, ZERO, Arithmetic, check_shape, size


def eye(arithmetic: Arithmetic, height: int, width: int, offset: int = 0) -> Any:
    if height == width and not offset:
        return arithmetic.identity(height)
    array = arithmetic.filled((height, width), ZERO)
    array[np.eye(height, width, offset, dtype=bool)] = ONE
    return array


def diagonal(arithmetic: Arithmetic, entries: Any, offset: int = 0) -> Any:
    count = len(entries) + abs(offset)
    array = arithmetic.filled((count, count), ZERO)
    array[np.eye(count, k=offset, dtype=bool)] = entries
    return array


def blocks(arithmetic: Arithmetic, parts: Sequence[Any]) -> Any:
    """The block diagonal matrix."""
    array = arithmetic.filled([sum(part.shape[axis] for part in parts) for axis in (0, 1)], ZERO)
    row = column = 0
    for part in parts:
        height, width = part.shape
        array[row : row + height, column : column + width] = part
        row, column = row + height, column + width
    return array


def tiled(arithmetic: Arithmetic, array: Any, counts: Sequence[int]) -> Any:
    pairs = zip_longest(array.shape[::-1], counts[::-1], fillvalue=1)
    check_shape(*(max(1, count) for count in counts), max(1, array.size))
    arithmetic.reserve(*(length * count for length, count in pairs))
    return np.tile(array, counts)


def repeated(arithmetic: Arithmetic, array: Any, counts: Any, axis: int) -> Any:
    """Each line along the axis, as often as its count or the one count says."""
    times, shape = [size(count) for count in counts], list(array.shape)
    if len(times) not in (1, shape[axis]):
        raise InputError(f"there are {len(times)} counts for {shape[axis]} entries")
    shape[axis] = times[0] * shape[axis] if len(times) == 1 else sum(times)
    arithmetic.reserve(*shape)
    return np.repeat(array, times, axis)


def reshaped(array: Any, shape: Sequence[int], order: Literal["C", "F"]) -> Any:
    check_shape(*shape)
    try:
        return array.reshape(shape, order=order)
    except ValueError:
        sizes = "×".join("?" if length < 0 else str(length) for length in shape)
        raise InputError(f"{array.size} entries do not fill a {sizes} matrix") from None


def toeplitz(arithmetic: Arithmetic, column: Any, row: Any) -> Any:
    arithmetic.reserve(len(column), len(row))
    lags = np.subtract.outer(np.arange(len(column)), np.arange(len(row)))
    return np.concatenate([row[:0:-1], column])[lags + len(row) - 1]


def differences(arithmetic: Arithmetic, array: Any, order: int, axis: int) -> Any:
    lines = np.moveaxis(array, axis, 0)
    for _ in range(min(order, len(lines))):
        lines = arithmetic.entrywise("-", lines[1:], lines[:-1])
    return np.moveaxis(lines, 0, axis)


def running_sums(arithmetic: Arithmetic, array: Any, axis: int) -> Any:
    lines = np.moveaxis(array, axis, 0).copy()
    for end in range(2, len(lines) + 1):
        arithmetic.spend(100)
        lines[end - 1 : end] = arithmetic.entrywise("+", lines[end - 2 : end - 1], lines[end - 1])
    return np.moveaxis(lines, 0, axis)


def spaced(arithmetic: Arithmetic, start: Any, stop: Any, count: int) -> Any:
    """Equally spaced numbers, with both ends."""
    if np.shape(start) or np.shape(stop):
        raise InputError("linspace takes single numbers here")
    shares = arithmetic.range(ZERO, ONE, Fraction(1, max(1, count - 1)))[:count]
    steps = arithmetic.entrywise("*", shares, arithmetic.entrywise("-", stop, start))
    return arithmetic.entrywise("+", start, steps)
