"""Means or covariance matrices of independent samples, with factors of their own covariance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from symats.arithmetic import Array
from symats.errors import LimitError

MAX_ENTRIES = 50_000_000


@dataclass(frozen=True, eq=False)
class Group:
    """Observations whose mean is this group's part of θ̂, one row for each subject."""

    observations: Array
    magnitudes: Array  # a column's rounding error is about machine epsilon times this
    shrinkage: float = 1.0  # V̂ is the sample covariance of shrinkage · observations

    @property
    def size(self) -> int:
        return len(self.observations)

    @cached_property
    def mean(self) -> Array:
        return mean_of(self.observations)

    @property
    def weight(self) -> float:
        """Centred observations times this have V̂/n as their matrix of cross products."""
        return self.shrinkage / math.sqrt(self.size * (self.size - 1))

    @cached_property
    def factors(self) -> tuple[Array, Array]:
        """Q and R of the weighted centred observations. RᵀR = V̂/n, with min(n, p) rows in R."""
        basis, triangle = np.linalg.qr((self.observations - self.mean) * self.weight)
        return basis, triangle

    @cached_property
    def standard_errors(self) -> Array:
        return np.asarray(np.abs(np.hypot.reduce(self.factors[1])))

    @cached_property
    def rounding(self) -> Array:
        """The error in each column of R, in machine epsilons: from the data and from long sums."""
        from_data: Array = self.magnitudes / math.sqrt(self.size - 1)
        return np.asarray(from_data + self.size * self.standard_errors)


@dataclass(frozen=True, eq=False)
class Estimate:
    """θ̂ = 2^exponent · (the groups' means, one after another, + offset)."""

    groups: tuple[Group, ...]
    exponent: int
    offset: float = 0.0


def estimate_means(samples: Sequence[Array]) -> Estimate:
    scaled, exponent = _scaled(samples)
    # The point of the data's range that is nearest to zero: taking it off makes no value larger.
    offset = float(np.clip(0, min(map(np.min, scaled)), max(map(np.max, scaled))))
    groups = (Group(sample - offset, np.abs(sample).max(axis=0)) for sample in scaled)
    return Estimate(tuple(groups), exponent, offset)


def estimate_covariances(samples: Sequence[Array]) -> Estimate:
    """vech V, the upper triangle by rows, with the divisor n − 1."""
    width = samples[0].shape[1]
    check_entries(sum(map(len, samples)), width * (width + 1) // 2)
    scaled, exponent = _scaled(samples)
    rows, columns = np.triu_indices(width)
    groups = []
    for sample in scaled:
        moved = sample - sample[0]  # a mean far from zero would be rounded too coarsely
        centred, shrinkage = moved - mean_of(moved), 1 - 1 / len(sample)
        errors = np.outer(np.abs(sample).max(axis=0), np.abs(centred).max(axis=0))
        products = centred[:, rows] * centred[:, columns] / shrinkage
        groups.append(Group(products, (errors + errors.T)[rows, columns], shrinkage))
    return Estimate(tuple(groups), 2 * exponent)


def mean_of(sample: Array) -> Array:
    """Column means. The second pass removes the error of a long sum."""
    rough = sample.mean(axis=0)
    mean: Array = rough + (sample - rough).mean(axis=0)
    return mean


def check_entries(height: int, width: int) -> None:
    if height * width > MAX_ENTRIES:
        raise LimitError(
            f"This analysis needs a matrix of {height:,}×{width:,} numbers, past the limit of "
            f"{MAX_ENTRIES:,}. Use fewer variables, cells or subjects."
        )


def _scaled(samples: Sequence[Array]) -> tuple[list[Array], int]:
    """Divided by a power of two, which is exact, and sorted, so that row order never matters."""
    exponent = math.frexp(max(np.abs(sample).max() for sample in samples))[1]
    return [np.ldexp(sample[np.lexsort(sample.T[::-1])], -exponent) for sample in samples], exponent
