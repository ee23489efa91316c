"""Array plumbing that does no arithmetic of its own."""

import operator
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from symats.arithmetic.protocol import Array, Ring, Scalar


def objects(values: Iterable[Any], shape: tuple[int, ...]) -> Array:
    """An array of objects, which NumPy does not look into."""
    return np.fromiter(values, dtype=object).reshape(shape)


def constant(ring: Ring, value: Scalar) -> Scalar:
    return ring.array(objects([value], (1,)))[0]


def filled(ring: Ring, shape: int | tuple[int, ...], value: Scalar) -> Array:
    return np.full(shape, constant(ring, value))


def entrywise(function: Callable[[Any], Any], values: Array) -> Array:
    return objects(map(function, values.ravel().tolist()), values.shape)


def where_true(test: Callable[[Any], Any], values: Array) -> Array:
    return entrywise(test, values).astype(bool)


def has_masked(given: object) -> bool:
    """Whether an array, or one in nested lists, has masked entries, which NumPy would uncover."""
    if isinstance(given, list | tuple):
        return any(has_masked(each) for each in given if not isinstance(each, int | float))
    return hasattr(given, "mask") and bool(np.ma.is_masked(given))  # type: ignore[no-untyped-call,unused-ignore]


def positive_whole(given: Any) -> int | None:
    """A count as an int; None for anything else."""
    try:
        count = operator.index(given)
    except TypeError:
        return None
    return count if count > 0 and not isinstance(given, bool) else None


def stacked(multiply: Callable[[Array, Array], Array], left: Array, right: Array) -> Array:
    """Extend a product of two matrices to a stack of matrices on the right."""
    if right.ndim == 2:
        return multiply(left, right)
    count, inner, width = right.shape
    product = multiply(left, right.transpose(1, 0, 2).reshape(inner, count * width))
    return product.reshape(len(left), count, width).transpose(1, 0, 2)


def echelon_pivots(nonzero: Array) -> list[int] | None:
    """The leading columns of a pattern of nonzeros, if it is in echelon form without zero rows."""
    if not nonzero.any(axis=1).all():
        return None
    pivots = nonzero.argmax(axis=1)
    return [int(pivot) for pivot in pivots] if (np.diff(pivots) > 0).all() else None
