"""An estimate seen through the compact root L: everything after this has r dimensions."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from symats.arithmetic import Array, kernel_named
from symats.core.hypothesis import Hypothesis, root_in
from symats.core.system import System
from symats.errors import LimitError
from symats.inference.designs.estimates import Estimate, Group, check_entries

_ROUNDING = 4 * np.finfo(float).eps
_CONTRAST_TOLERANCE = 1e-13  # leaves room for a matrix that was saved with 15 digits
_PROBES = 16


@dataclass(frozen=True, eq=False)
class Root:
    """Lθ = ỹ in floats, divided by the unit of L. A structured L is never written out."""

    system: System
    unit: float

    @classmethod
    def of(cls, hypothesis: Hypothesis) -> "Root":
        system = root_in(hypothesis, kernel_named("float"))
        return cls(system.balanced, float(system.matrix.unit))

    @property
    def width(self) -> int:
        return self.system.matrix.shape[1]

    def apply(self, points: Array) -> Array:
        images: Array = self.system.matrix.apply(points) * np.sqrt(self.system.matrix.weights)
        return images

    def apply_transposed(self, points: Array) -> Array:
        return self.system.matrix.apply_transposed(points * np.sqrt(self.system.matrix.weights))

    def residuals(self, points: Array, estimate: Estimate) -> Array:
        """Lx − ỹ for each row x, all in the estimate's units. A contrast never sees the offset."""
        images = self.apply(points if self.is_contrast else points + estimate.offset)
        return np.asarray(images - np.ldexp(self.system.right_side(), -estimate.exponent))

    def row_lengths(self, scales: Array | float) -> Array:
        """Roughly those of L·diag(scales), from the images of a few fixed normal vectors."""
        images = self.apply(probes(self.width) * scales)
        lengths: Array = np.hypot.reduce(images, axis=0) / math.sqrt(_PROBES)
        return lengths

    def annihilates(self, points: Array) -> bool:
        """Whether Lx = 0 for each row x, whose entries are of order one."""
        bounds = _CONTRAST_TOLERANCE * math.sqrt(self.width) * self.row_lengths(1.0)
        return bool((np.abs(self.apply(points)) <= bounds).all())

    @cached_property
    def is_contrast(self) -> bool:
        return self.annihilates(np.ones((1, self.width)))


def probes(width: int) -> Array:
    return np.random.default_rng(0).standard_normal((_PROBES, width))


@dataclass(frozen=True, eq=False)
class Projection:
    """z = Lθ̂ − ỹ and a factor F of its covariance FᵀF, both divided by `scale`.

    The factor N in x = √N·θ̂ and in Σ̂ cancels from every statistic, so it is left out.
    """

    root: Root
    groups: tuple[Group, ...]
    residual: Array
    factor: Array  # the blocks RᵢLᵢᵀ, one below another
    noise: Array  # how much of each column of F rounding could explain
    scale: float

    @property
    def has_variance(self) -> bool:
        return bool((np.linalg.norm(self.factor, axis=0) > self.noise).any())

    @cached_property
    def blocks(self) -> list[Array]:
        return split_by_group(self.factor, self.groups)

    @cached_property
    def eigenvalues(self) -> Array:
        """Those of M, as shares of its trace."""
        squares = np.linalg.svd(self.factor, compute_uv=False) ** 2
        shares: Array = squares / squares.sum()
        return shares

    @cached_property
    def ats_s(self) -> float:
        return _finite(np.square(self.residual).sum() / np.square(self.factor).sum())

    @property
    def df1(self) -> float:
        return float(1 / np.square(self.eigenvalues).sum())

    @cached_property
    def whitener(self) -> Array:
        """W with WWᵀ = M⁺ and rank(M) columns. In units of the noise, no variable's unit counts."""
        scales = np.where(self.noise > 0, self.noise, 1.0)
        _, values, vectors = np.linalg.svd(self.factor / scales, full_matrices=False)
        floor = max(math.sqrt(len(scales)), values[0] * _ROUNDING)
        rank = max(1, int((values > floor).sum()))
        if rank == len(scales):
            return np.asarray(vectors.T / values / scales[:, None])
        # The Moore–Penrose inverse belongs to the unscaled rows.
        basis, triangle = np.linalg.qr(scales[:, None] * vectors[:rank].T * values[:rank])
        return np.asarray(basis @ np.linalg.inv(triangle).T)

    @cached_property
    def wts(self) -> float:
        return _finite(np.square(self.residual @ self.whitener).sum())

    @property
    def wts_df(self) -> int:
        return int(self.whitener.shape[1])

    @property
    def wts_valid(self) -> bool:
        return self.wts_df == len(self.residual)


def project(root: Root, estimate: Estimate) -> Projection:
    groups = estimate.groups
    triangles = [group.factors[1] for group in groups]
    check_entries(sum(map(len, triangles)), root.width)
    stacked = np.zeros((sum(map(len, triangles)), root.width))
    for place, (rows, triangle) in enumerate(
        zip(split_by_group(stacked, groups), triangles, strict=True)
    ):
        width = triangle.shape[1]
        rows[:, place * width : (place + 1) * width] = triangle
    factor = root.apply(stacked)
    residual = root.residuals(np.concatenate([group.mean for group in groups])[None], estimate)[0]
    noise = _ROUNDING * root.row_lengths(np.concatenate([group.rounding for group in groups]))
    size = float(np.abs(factor).max()) or 1.0
    return Projection(root, groups, residual / size, factor / size, noise / size, size)


def split_by_group(stacked: Array, groups: tuple[Group, ...]) -> list[Array]:
    return np.split(stacked, np.cumsum([len(group.factors[1]) for group in groups[:-1]], dtype=int))


def _finite(statistic: float) -> float:
    if not math.isfinite(statistic):
        raise LimitError(
            "The statistic is beyond the range of floats. Check that y is in the units of the data."
        )
    return float(statistic)
