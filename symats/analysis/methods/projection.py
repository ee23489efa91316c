"""An estimate seen through the compact root L: everything after this has r dimensions."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from symats.analysis.estimates.moments import Estimate, Group, check_entries
from symats.analysis.methods.root import ROUNDING, Root
from symats.arithmetic import Array
from symats.core.evaluation.accuracy import CANCELLATION, CONDITION, TARGET, lost_digits, report
from symats.errors import LimitError

_DEEPEST = 1500  # far enough past the least logarithm of a float
_COMMON_VARIANCE = (
    "what H measures varies far less than the data do",
    "Take off what H cancels, such as each subject's own level, or test the differences.",
)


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
    residual_errors: Array
    factor_errors: Array  # of each column of F

    @property
    def has_variance(self) -> bool:
        return bool((np.linalg.norm(self.factor, axis=0) > self.noise).any())

    @cached_property
    def blocks(self) -> list[Array]:
        return split_by_group(self.factor, self.groups)

    @cached_property
    def shares(self) -> Array:
        """Each group's part of tr M."""
        return np.array([np.square(block).sum() for block in self.blocks])

    def parts(self, basis: Array) -> Iterator[Array]:
        """Each group's part of WᵀMW."""
        images = (block @ basis for block in self.blocks)
        return (image.T @ image for image in images)

    def part_traces(self, basis: Array) -> list[tuple[float, float]]:
        """The trace of each of those parts and of its square, without forming a large one."""
        images = split_by_group(self.factor @ basis, self.groups)
        return [traces_of_gram(image) for image in images]

    @cached_property
    def eigenvalues(self) -> Array:
        """Those of M, as shares of its trace."""
        squares = np.linalg.svd(self.factor, compute_uv=False) ** 2
        shares: Array = squares / squares.sum()
        return shares

    @cached_property
    def ats_s(self) -> float:
        return _finite(np.square(self.residual).sum() / self.shares.sum())

    @cached_property
    def df1(self) -> float:
        trace, trace_of_square = traces_of_gram(self.factor)
        return trace**2 / trace_of_square

    @cached_property
    def whitener(self) -> Array:
        """W with WWᵀ = M⁺ and rank(M) columns."""
        return self._factor_whitener()

    def _factor_whitener(self) -> Array:
        """In units of the noise, no variable's unit counts."""
        scales = np.where(self.noise > 0, self.noise, 1.0)
        if (inverse := _clear_inverse(self.factor / scales)) is not None:
            return np.asarray(inverse / scales[:, None])
        _, values, vectors = np.linalg.svd(self.factor / scales, full_matrices=False)
        floor = max(math.sqrt(len(scales)), values[0] * ROUNDING)
        rank = max(1, int((values > floor).sum()))
        if rank == len(scales):  # columns of unlike lengths would cost the SVD its digits
            scales = np.abs(self.factor).max(axis=0)
            _, values, vectors = np.linalg.svd(self.factor / scales, full_matrices=False)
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

    def residual_error(self, *, wts: bool) -> float:
        """What z adds to the relative error of ATS_s, or of the WTS."""
        error = self._length(self.residual_errors, wts=wts)
        length = np.hypot.reduce(self.residual @ self.whitener if wts else self.residual)
        return float(2 * error / abs(length)) if error else 0.0

    def _length(self, errors: Array, *, wts: bool) -> float:
        return float(np.linalg.norm(errors[:, None] * self.whitener if wts else errors))

    def report(self, name: str) -> None:
        """Warn if a statistic or its p-value may have lost digits. An invalid WTS has none."""
        bounds = []
        for wts in (False, True)[: 1 + self.wts_valid]:
            size = 1.0 if wts else float(np.linalg.norm(self.factor))
            error = 2 * self._length(self.factor_errors, wts=wts) / size
            causes = {
                CONDITION if wts else _COMMON_VARIANCE: error,
                CANCELLATION: self.residual_error(wts=wts),
            }
            bounds.append(
                (
                    sum(causes.values()) * self.magnification(wts=wts),
                    max(causes, key=causes.__getitem__),
                )
            )
        report(lost_digits(name, *max(bounds)))

    def magnification(self, *, wts: bool) -> float:
        """About how many times a tail that floats can hold magnifies a relative error."""
        depth = (self.wts if wts else self.ats_s * self.df1) / 2
        return 1 + depth if depth < _DEEPEST + len(self.residual) else 1.0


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
    noise = ROUNDING * root.row_lengths(np.concatenate([group.rounding for group in groups]))
    size = float(np.abs(factor).max()) or 1.0
    spread = root.errors(np.concatenate([group.standard_errors for group in groups])) / size

    def with_residual(residual: Array, errors: Array) -> Projection:
        parts = residual / size, factor / size, noise / size
        return Projection(root, groups, *parts, size, errors / size, spread)

    found = with_residual(*root.residual(estimate))
    is_accurate = not found.has_variance or all(
        found.residual_error(wts=wts) * found.magnification(wts=wts) <= TARGET
        for wts in (False, True)
    )
    exact = None if is_accurate else root.exact_residual(estimate)
    return found if exact is None else with_residual(*exact)


def traces_of_gram(rows: Array) -> tuple[float, float]:
    """tr FᵀF and tr (FᵀF)², which FFᵀ has too."""
    gram = rows.T @ rows if len(rows) > rows.shape[1] else rows @ rows.T
    return float(gram.trace()), float(np.vdot(gram, gram))


def _clear_inverse(factor: Array) -> Array | None:
    """R⁻¹ of its QR factorisation, if all singular values are far above the noise, which is 1."""
    if len(factor) < factor.shape[1]:
        return None
    triangle = np.asarray(np.linalg.qr(factor, mode="r"))
    floor = max(math.sqrt(len(triangle)), np.linalg.norm(triangle) * ROUNDING)
    if not np.abs(triangle.diagonal()).min() > floor:
        return None
    inverse = np.linalg.inv(triangle)
    return inverse if np.linalg.norm(inverse) * floor < 0.5 else None


def split_by_group(stacked: Array, groups: tuple[Group, ...]) -> list[Array]:
    return np.split(stacked, np.cumsum([len(group.factors[1]) for group in groups[:-1]], dtype=int))


def _finite(statistic: float) -> float:
    if not math.isfinite(statistic):
        raise LimitError(
            "The statistic is beyond the range of floats. Check that y is in the units of the data."
        )
    return float(statistic)
