"""The ways in which H and Σ are hard for floats, in fractions: one by one, and mixed at random."""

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


def integers(rng: np.random.Generator, *shape: int, size: int = 4) -> Array:
    return _whole(rng.integers(-size, size + 1, shape))


def _scales(rng: np.random.Generator, count: int, chance: float, most: int) -> Array:
    base = Fraction(int(rng.choice([2, 10])))
    spread = int(rng.integers(1, most + 1)) if rng.random() < chance else 0
    return np.array([base ** int(power) for power in rng.integers(-spread, spread + 1, count)])


def hard_matrix(rng: np.random.Generator, width: int) -> Array:
    height, shape = int(rng.integers(1, width + 2)), rng.integers(5)
    matrix = integers(rng, height, width)
    if shape == 0:  # contrasts, which cancel an offset
        matrix[:, -1] -= matrix.sum(axis=1)
    elif shape == 1:
        matrix = powers(int(10 ** rng.uniform(0, 3.4)), height, width)
    elif shape == 2:
        matrix = nearly_dependent(matrix, int(rng.integers(5, 45)))
    elif shape == 3 and height > 1:  # dependent rows
        matrix[-1] = matrix[:-1].sum(axis=0)
    matrix[0, 0] += not matrix.any()
    return np.asarray(matrix * _scales(rng, height, 0.2, 8)[:, None] * _scales(rng, width, 0.2, 8))


def hard_covariance(rng: np.random.Generator, width: int) -> Array:
    shape = rng.integers(6)
    factor = integers(rng, width, width if shape < 3 else int(rng.integers(1, width + 1)))
    covariance = factor @ factor.T
    if shape < 2:
        covariance = covariance + identity(width)
    elif shape == 2:  # a common part, which contrasts cancel
        covariance = covariance + identity(width) + 10 ** int(rng.integers(3, 17))
    elif shape < 5:
        covariance = nearly_singular(covariance, int(rng.integers(5, 70)))
    return in_units(covariance, _scales(rng, width, 0.4, 7))
