"""A hypothesis in floats, and its residual at an estimate, with bounds on the errors."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np

from symats.analysis.estimates.moments import Estimate
from symats.arithmetic import Array, kernel_named
from symats.core.evaluation.accuracy import ROOT_GROWTH, growth
from symats.core.evaluation.basis import Basis
from symats.core.hypothesis import Hypothesis
from symats.core.inputs.system import System
from symats.core.state import decided_system, system_of
from symats.errors import InputError

ROUNDING = 4 * np.finfo(float).eps
_CONTRAST_TOLERANCE = 1e-13  # leaves room for a matrix that was saved with 15 digits
_PROBES = 16
_KEPT_WIDTH = 1000  # up to this, seeding a generator costs much beside using its probes


@dataclass(frozen=True, eq=False)
class Root:
    """Lθ = ỹ in floats, divided by the unit of L. A structured L is never written out."""

    basis: Basis

    @classmethod
    def of(cls, hypothesis: Hypothesis) -> "Root":
        kernel = kernel_named("float")
        try:
            return cls(Basis.independent(decided_system(hypothesis, kernel), kernel))
        except InputError:
            _refuse_symbols(hypothesis)
            raise

    @property
    def system(self) -> System:
        return self.basis.system

    @property
    def unit(self) -> float:
        return math.ldexp(1.0, self.basis.exponent)

    @property
    def width(self) -> int:
        return int(self.system.matrix.shape[1])

    def apply(self, points: Array) -> Array:
        images: Array = self.system.matrix.apply(points) * np.sqrt(self.system.matrix.weights)
        return images

    def apply_transposed(self, points: Array) -> Array:
        return self.system.matrix.apply_transposed(points * np.sqrt(self.system.matrix.weights))

    def residual(self, estimate: Estimate) -> tuple[Array, Array]:
        """Lθ̂ − ỹ in the estimate's units, and its errors. A contrast never sees the offset."""
        means = np.concatenate([group.mean for group in estimate.groups])
        sizes = np.concatenate([np.abs(each.observations).max(axis=0) for each in estimate.groups])
        right = np.ldexp(self.system.right_side(), -estimate.exponent)
        if not self.is_contrast:
            means, sizes = means + estimate.offset, sizes + abs(estimate.offset)
        errors = self.errors(sizes) + ROUNDING * np.abs(right)
        if self.basis.is_computed:
            errors += ROOT_GROWTH * ROUNDING * np.abs(right).max()
        if self.is_contrast:  # its rows may sum to nearly zero only
            errors += abs(estimate.offset) * self._contrast_bounds
        return self.apply(means[None])[0] - right, errors

    def exact_residual(self, estimate: Estimate) -> tuple[Array, Array] | None:
        """The same from the data and the hypothesis as given; None if that is too much work."""
        means = [mean for each in estimate.groups if (mean := each.exact_mean()) is not None]
        if len(means) < len(estimate.groups):
            return None
        point = np.concatenate(means)
        in_units = replace(self.basis, exponent=self.basis.exponent + estimate.exponent)
        if (found := in_units.residuals(point[None] * Fraction(2) ** estimate.exponent)) is None:
            return None
        (residual,), (size,) = found
        sizes = np.abs(residual) if self.basis.tall is None else np.full(len(residual), size)
        return residual, sizes * ROUNDING * (ROOT_GROWTH if self.basis.is_computed else 1)

    def errors(self, sizes: Array) -> Array:
        """Of Lx, for an x whose entries have these sizes."""
        lengths = self.row_lengths(sizes)
        if self.basis.is_computed:  # its own errors are relative to its norm
            used = sizes[self.basis.given.matrix.used_columns]
            lengths = lengths + self._lengths.max() * used.max()
        return np.asarray(lengths * growth(self.system.kernel, self.width))

    def row_lengths(self, scales: Array | float) -> Array:
        """Roughly those of L·diag(scales), from the images of a few fixed normal vectors."""
        images = self.apply(probes(self.width) * scales)
        lengths: Array = np.hypot.reduce(images, axis=0) / math.sqrt(_PROBES)
        return lengths

    def annihilates(self, points: Array) -> bool:
        """Whether Lx = 0 for each row x, whose entries are of order one."""
        return bool((np.abs(self.apply(points)) <= self._contrast_bounds).all())

    @cached_property
    def _lengths(self) -> Array:
        return self.row_lengths(1.0)

    @cached_property
    def _contrast_bounds(self) -> Array:
        return _CONTRAST_TOLERANCE * math.sqrt(self.width) * self._lengths

    @cached_property
    def is_contrast(self) -> bool:
        return self.annihilates(np.ones((1, self.width)))

    @property
    def compares(self) -> bool:
        """Whether the hypothesis holds when all entries of θ are alike."""
        return self.is_contrast and not self.system.right_side().any()


def _refuse_symbols(hypothesis: Hypothesis) -> None:
    system_of(hypothesis)  # symbolic sizes have their own message
    parts = hypothesis.H, hypothesis.y
    if names := sorted({str(s) for part in parts for s in getattr(part, "free_symbols", ())}):
        raise InputError(
            f"A test on data needs numbers, but the hypothesis has symbols ({', '.join(names)}). "
            f"Put in values first, as in .subs({{{names[0]!r}: 3}})."
        ) from None


def probes(width: int) -> Array:
    return _kept_probes(width) if width <= _KEPT_WIDTH else _probes(width)


def _probes(width: int) -> Array:
    drawn = np.random.default_rng(0).standard_normal((_PROBES, width))
    drawn.flags.writeable = False
    return drawn


_kept_probes = lru_cache(maxsize=4)(_probes)
