"""The ATS of inexact numbers without any rounding, to confirm a witness."""

from fractions import Fraction

import numpy as np

from symats.arithmetic import Array, Scalar, kernel_named
from symats.arithmetic.scalars import to_fraction
from symats.core.evaluation.fractional import Rationals
from symats.core.system import System

_BLOCK_ENTRIES = 1 << 16


def literally(value: Scalar) -> Fraction:
    """The very number that is stored, where `to_fraction` gives a float's decimal."""
    return Fraction(value) if isinstance(value, float) else to_fraction(value)


def exact_ats(system: System, point: Array) -> Fraction:
    numbers, matrix = Rationals(kernel_named("float"), None), system.matrix
    if not matrix.shape[0]:
        return Fraction(0)
    if matrix.is_dense and point.dtype == float:
        weights, residuals = numbers.array(matrix.weights), _image(matrix.rows, point)
    else:
        rational = numbers.converted(matrix)
        weights, residuals = rational.weights, rational.apply(numbers.array(point[None]))[0]
    if system.right is not None:
        residuals = residuals - numbers.array(system.right)
    return Fraction((weights * residuals * residuals).sum())


def _image(rows: Array, point: Array) -> Array:
    """A matrix of floats can be too large to be held as fractions, so it goes block by block."""
    used = point != 0
    vector, unit = _integers(point[used])
    step = max(1, _BLOCK_ENTRIES // max(1, len(vector)))
    blocks = (_integers(rows[start : start + step, used]) for start in range(0, len(rows), step))
    return np.concatenate([block @ vector * (unit * scale) for block, scale in blocks])


def _integers(values: Array) -> tuple[Array, Fraction]:
    """Floats as integers, and one power of two for all."""
    mantissas, exponents = np.frexp(values)
    lowest = int(exponents.min(initial=0))
    whole = np.ldexp(mantissas, 53).astype(np.int64).astype(object)
    return whole << (exponents - lowest).astype(object), Fraction(2) ** (lowest - 53)
