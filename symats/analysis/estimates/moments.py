"""Means or covariance matrices of independent samples, with factors of their own covariance."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial

import numpy as np

from symats.arithmetic import Array, Ring
from symats.arithmetic.arrays import entrywise
from symats.arithmetic.scalars import to_fraction
from symats.errors import LimitError

MAX_ENTRIES = 50_000_000
_WHOLE_BITS = 51  # a larger float may be whole only because it was rounded


@dataclass(frozen=True, eq=False)
class Group:
    """Observations whose mean is this group's part of θ̂, one row for each subject."""

    observations: Array
    centred: Array  # its errors are relative to its own size, however large the mean is
    exact_mean: Callable[[], Array | None]  # in fractions, with the offset; None if too much work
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
        basis, triangle = np.linalg.qr(self.centred * self.weight)
        return basis, triangle

    @cached_property
    def standard_errors(self) -> Array:
        return np.asarray(np.abs(np.hypot.reduce(self.factors[1])))

    @cached_property
    def rounding(self) -> Array:
        """The error in each column of R, in machine epsilons: from the data and from long sums."""
        from_data: Array = self.magnitudes / math.sqrt(self.size - 1)
        return np.asarray(from_data + self.size * self.standard_errors)

    @property
    def varies(self) -> Array:
        """For each column, whether by more than rounding could explain."""
        return np.asarray(self.standard_errors > 4 * np.finfo(float).eps * self.rounding)

    def covariance_of(self, rows: Array) -> Array:
        """That of these combinations of the means."""
        factor = self.factors[1] @ rows.T
        return np.asarray(factor.T @ factor)


@dataclass(frozen=True, eq=False)
class Estimate:
    """θ̂ = 2^exponent · (the groups' means, one after another, + offset)."""

    groups: tuple[Group, ...]
    exponent: int
    offset: float = 0.0


def estimate_means(samples: Sequence[Array]) -> Estimate:
    """A sample holds floats, or fractions if floats would round it."""
    scaled, exponent = _scaled(samples)
    # The point of the data's range that is nearest to zero: taking it off makes no value larger.
    offset = float(min(max(0, min(map(np.min, scaled))), max(map(np.max, scaled))))
    groups = []
    for sample in scaled:
        shifted = sample - (Fraction(offset) if sample.dtype == object else offset)
        centred, magnitudes = _centred(sample, exponent)
        mean = partial(exact_means, sample)
        groups.append(Group(shifted.astype(float, copy=False), centred, mean, magnitudes))
    return Estimate(tuple(groups), exponent, offset)


def estimate_covariances(samples: Sequence[Array]) -> Estimate:
    """vech V, the upper triangle by rows, with the divisor n − 1."""
    width = samples[0].shape[1]
    check_entries(sum(map(len, samples)), width * (width + 1) // 2)
    scaled, exponent = _scaled(samples)
    rows, columns = np.triu_indices(width)
    groups = []
    for sample in scaled:
        (centred, magnitudes), shrinkage = _centred(sample, exponent), 1 - 1 / len(sample)
        errors = np.outer(magnitudes, np.abs(centred).max(axis=0))
        products = centred[:, rows] * centred[:, columns] / shrinkage
        mean, sizes = partial(_exact_covariances, sample), (errors + errors.T)[rows, columns]
        groups.append(Group(products, products - mean_of(products), mean, sizes, shrinkage))
    return Estimate(tuple(groups), 2 * exponent)


def _centred(sample: Array, exponent: int) -> tuple[Array, Array]:
    """With the sizes that its rounding is relative to. Fractions and counts bring none along."""
    moved = (sample - sample[0]).astype(float, copy=False)  # a mean would be rounded too coarsely
    is_exact = sample.dtype == object or (
        exponent <= _WHOLE_BITS and not (np.ldexp(sample, exponent) % 1).any()
    )
    return moved - mean_of(moved), np.abs(moved if is_exact else sample).max(axis=0)


def exact_means(sample: Array) -> Array:
    total = sum if sample.dtype == object else _exact_sum
    return np.array([Fraction(total(column.tolist()), len(sample)) for column in sample.T])


def _exact_sum(values: list[float]) -> Fraction:
    """Each pass takes off the float that is nearest to what is left."""
    total = Fraction(0)
    while part := math.fsum(values):
        total += Fraction(part)
        values.append(-part)
    return total


def _exact_covariances(sample: Array) -> Array | None:
    from symats.arithmetic.rationals import PRODUCTS_PER_OPERATION, recompute

    size, width = sample.shape

    def formula(ring: Ring) -> Array:
        centred = ring.array(sample) - ring.array(exact_means(sample))
        return np.asarray(ring.multiply(centred.T, centred)[np.triu_indices(width)] / (size - 1))

    found = recompute(formula, sample.size * (12 + width / PRODUCTS_PER_OPERATION))
    return None if found is None else entrywise(to_fraction, found)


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
    ordered = (sample[np.lexsort(sample.T[::-1])] for sample in samples)
    return [
        each / Fraction(2) ** exponent if each.dtype == object else np.ldexp(each, -exponent)
        for each in ordered
    ], exponent
