"""The MATS, zᵀ(HDHᵀ)⁻¹z with D the diagonal of S, which is free of the outcomes' units."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from symats.analysis.estimates.moments import Group, check_entries
from symats.analysis.methods.projection import Projection
from symats.analysis.methods.resampling import Scheme
from symats.analysis.methods.root import ROUNDING
from symats.analysis.methods.schemes import random_signs, reaches_quadratic_form
from symats.arithmetic import Array
from symats.core.evaluation.accuracy import CONDITION, lost_digits, report
from symats.inference.distribution import WeightedChiSquare


@dataclass(frozen=True, eq=False)
class Mats:
    projection: Projection
    whitener: Array  # W with WWᵀ = (LDLᵀ)⁻¹
    basis: Array  # √D·LᵀW, whose columns are orthonormal

    @property
    def statistic(self) -> float:
        return float(np.square(self.projection.residual @ self.whitener).sum())

    @property
    def log_pvalue(self) -> float:
        """From Σλχ²(1), over the eigenvalues λ of (LDLᵀ)⁻¹M."""
        values = np.linalg.eigvalsh(sum(self.projection.parts(self.whitener)))
        weights = values[values > len(values) * ROUNDING * values[-1]]
        return float(WeightedChiSquare(weights).logsf(self.statistic))

    def scheme(self, name: str) -> Scheme:
        """Each draw gives the cells' means and variances, in units of the observed ones."""
        groups, draw = self.projection.groups, _wild if name == "wild" else _parametric

        def reaches(generator: np.random.Generator, count: int) -> Array:
            means, variances = map(np.hstack, zip(*draw(groups, generator, count), strict=True))
            forms = (self.basis.T * variances[:, None, :]) @ self.basis
            return reaches_quadratic_form((means @ self.basis)[:, None], forms, self.statistic)

        return Scheme(reaches, max(self.basis.size, *(group.centred.size for group in groups)))


def mats_of(projection: Projection, name: str) -> Mats | None:
    """None if cells without variance make LDLᵀ singular: the MATS would depend on the units."""
    root, rank = projection.root, len(projection.residual)
    check_entries(rank, root.width)
    errors = np.concatenate([group.standard_errors * group.varies for group in projection.groups])
    factor = root.apply_transposed(np.eye(rank)).T * (errors / projection.scale)[:, None]
    lengths = np.hypot.reduce(np.abs(factor), axis=0)
    if not lengths.all():
        return None
    basis, values, vectors = np.linalg.svd(factor / lengths, full_matrices=False)
    if values[-1] <= root.width * ROUNDING * values[0]:
        return None
    mats = Mats(projection, vectors.T / values / lengths[:, None], basis)
    moved = np.linalg.norm(projection.residual_errors[:, None] * mats.whitener)
    error = ROUNDING * values[0] / values[-1] + (moved and moved / math.sqrt(mats.statistic))
    report(lost_digits(f"The MATS of {name}", 2 * float(error), CONDITION))
    return mats


def _standardised(group: Group) -> Array:
    """R with columns of length one, or of zeros."""
    return np.asarray(group.factors[1] / np.where(group.varies, group.standard_errors, np.inf))


def _wild(
    groups: tuple[Group, ...], generator: np.random.Generator, count: int
) -> Iterator[tuple[Array, Array]]:
    for group in groups:
        sums = random_signs(generator, count, group.size) @ group.factors[0] @ _standardised(group)
        yield sums * math.sqrt(1 - 1 / group.size), np.maximum(1 - sums**2 / group.size, 0)


def _parametric(
    groups: tuple[Group, ...], generator: np.random.Generator, count: int
) -> Iterator[tuple[Array, Array]]:
    for group in groups:
        root = _standardised(group)
        samples = generator.standard_normal((count, group.size, len(root))) @ root
        yield samples.mean(axis=1) * math.sqrt(group.size), samples.var(axis=1, ddof=1)
