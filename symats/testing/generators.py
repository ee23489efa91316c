"""The ways in which H and Σ are hard for floats, in fractions."""

from fractions import Fraction

import numpy as np

from symats.arithmetic import Array
from symats.arithmetic.arrays import entrywise


def identity(size: int) -> Array:
    return _whole(np.eye(size, dtype=int))


def powers(start: int, height: int, width: int) -> Array:
    """Of successive years, as in a polynomial trend that is not centred."""
    return _whole(np.arange(start, start + height).astype(object)[:, None] ** np.arange(width))


def nearly_dependent(matrix: Array, bits: int) -> Array:
    """Each row is the first, plus 2^−bits times itself."""
    return np.asarray(matrix[:1] + matrix * Fraction(1, 2**bits))


def nearly_singular(covariance: Array, bits: int) -> Array:
    return np.asarray(covariance + identity(len(covariance)) * Fraction(1, 2**bits))


def in_units(covariance: Array, deviations: Array) -> Array:
    return np.asarray(covariance * deviations * deviations[:, None])


def _whole(values: Array) -> Array:
    return entrywise(lambda value: Fraction(int(value)), values)
