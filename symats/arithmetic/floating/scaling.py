"""Scaling by powers of two, which never rounds, to keep squares of entries in range."""

import math

import numpy as np

from symats.arithmetic.protocol import Array

EPSILON = float(np.finfo(float).eps)
_SAFE_EXPONENT = 40


def unit(values: Array) -> float:
    """A power of two near the largest magnitude, or 1 when no scaling is needed."""
    largest = max(values.max(initial=0.0), -values.min(initial=0.0))
    exponent = math.frexp(largest)[1]
    return 1.0 if abs(exponent) <= _SAFE_EXPONENT else math.ldexp(1.0, exponent - 1)


def normalized(values: Array) -> tuple[Array, float]:
    divisor = unit(values)
    return (values if divisor == 1 else values / divisor), divisor


def norm(values: Array) -> float:
    scaled, divisor = normalized(values)
    return float(np.linalg.norm(scaled.ravel())) * divisor


def row_lengths(matrix: Array) -> Array:
    """The Euclidean length of each row, however large or small."""
    lengths: Array = np.sqrt(np.einsum("ij,ij->i", matrix, matrix))
    extreme = (lengths < 1e-140) | (lengths > 1e140)
    if extreme.any():
        for index in np.flatnonzero(extreme & (matrix != 0).any(axis=1)):
            lengths[index] = norm(matrix[index])
    return lengths
