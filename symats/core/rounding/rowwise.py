"""Solve equations so that each row is right next to its own terms, however small they are.

Least squares is accurate relative to the norm of y, so a large entry drowns the small ones.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from symats.arithmetic import Arithmetic, Array, Scalar
from symats.arithmetic.arrays import constant, filled
from symats.matrices.dense import Dense
from symats.matrices.factors import Rounding
from symats.matrices.kronecker import Kronecker

_WEIGHTED_ENTRIES = {"float": 4_000_000, "precise": 10_000}
_STEPS = 12


def term_sizes(matrix: Kronecker, point: Array) -> Array:
    sizes: Array = matrix.term_sizes(point[None])[0]
    return sizes


@dataclass(frozen=True)
class Equations:
    """Rows that may each be missed by their `allowance` times the size of their terms."""

    matrix: Kronecker
    right: Array
    allowance: Array
    floor: Array | int = 0  # terms that went into `right`

    def residual(self, point: Array) -> Array:
        residual: Array = self.right - self.matrix.apply(point[None])[0]
        return residual

    def terms(self, point: Array) -> Array:
        terms: Array = term_sizes(self.matrix, point) + np.abs(self.right) + self.floor
        return terms


@dataclass(frozen=True)
class Attempt:
    """A point, and for the rows of all equations in turn how well it satisfies them."""

    point: Array
    residual: Array
    terms: Array
    allowed: Array

    @property
    def missed(self) -> Array:
        missed: Array = ~(np.abs(self.residual) <= self.allowed)
        return missed

    @property
    def excess(self) -> Scalar:
        """The worst residual as a multiple of what is allowed; 0 if no row is missed."""
        missed = self.missed
        return (np.abs(self.residual[missed]) / self.allowed[missed]).max(initial=0)


def _attempt(parts: Sequence[Equations], point: Array) -> Attempt:
    terms = np.concatenate([part.terms(point) for part in parts])
    residual = np.concatenate([part.residual(point) for part in parts])
    allowance = np.concatenate([part.allowance for part in parts])
    return Attempt(point, residual, terms, terms * allowance)


def can_weigh(parts: Sequence[Equations]) -> bool:
    """Whether the search is thorough, so that its failure means something."""
    entries = sum(math.prod(part.matrix.shape) for part in parts)
    return entries <= _WEIGHTED_ENTRIES[parts[0].matrix.kernel.name]


def plain_attempts(parts: Sequence[Equations]) -> Iterator[Attempt]:
    """The least-squares solution of each part."""
    return (_attempt(parts, _refined(part)) for part in parts)


def closest_point(parts: Sequence[Equations]) -> Attempt:
    """A θ that misses no row if one is found, and otherwise the last that was tried."""
    for found in plain_attempts(parts):
        if not found.missed.any():
            return found
    for _ in range(_STEPS if can_weigh(parts) else 0):
        previous, found = found, _attempt(parts, _reweighted(parts, found))
        if not found.missed.any() or _has_settled(previous, found):
            break
    return found


def _has_settled(previous: Attempt, found: Attempt) -> bool:
    return bool((np.abs(found.terms - previous.terms) <= found.terms / 1000).all())


def _refined(part: Equations) -> Array:
    matrix = part.matrix
    point = matrix.solve(part.right[None])[0]
    return _stepped(matrix.kernel, point, matrix.solve(part.residual(point)[None])[0])


def _stepped(kernel: Arithmetic, point: Array, step: Array) -> Array:
    """An entry that the step all but cancels was noise. If not, the next step brings it back."""
    moved: Array = point + step
    moved[np.abs(moved) <= np.abs(step) / 1000] = constant(kernel, 0)
    return moved


def _reweighted(parts: Sequence[Equations], last: Attempt) -> Array:
    """One step of least squares in which each row counts by what it is allowed."""
    kernel = parts[0].matrix.kernel
    rows = np.concatenate([part.matrix.rows for part in parts])
    reach = np.abs(rows).max(axis=1)
    used = reach > 0
    rows, reach, allowed = rows[used], reach[used], last.allowed[used]
    if not (allowed > 0).any():
        return last.point
    # A row without terms is as strict as the strictest of the others.
    allowed = np.where(allowed > 0, allowed, reach * (allowed / reach)[allowed > 0].min())
    divisors = allowed / allowed.max()
    scaled = rows / divisors[:, None]
    if kernel.name == "float" and not np.isfinite(scaled).all():
        return last.point
    columns = np.abs(scaled).max(axis=0)
    columns[columns == 0] = constant(kernel, 1)
    rounding = Rounding(entry_error=_entry_error(parts))
    matrix = Kronecker((Dense(kernel, filled(kernel, len(rows), 1), scaled / columns, rounding),))
    if not matrix.rank:
        return last.point
    step = matrix.solve((last.residual[used] / divisors)[None])[0] / columns
    return _stepped(kernel, last.point, step)


def _entry_error(parts: Sequence[Equations]) -> Fraction:
    """Directions that are only the rounding of H must not be used to reach y."""
    errors = (factor.rounding.entry_error for part in parts for factor in part.matrix.factors)
    return min(max(errors), Fraction(1, 10**5))


def outside_range(matrix: Kronecker, residual: Array, terms: Array) -> tuple[Array, Scalar]:
    """The part of a residual that no θ removes, and the condition number of its squared length.

    Each pass removes what the rounding of the one before has left in the range of H.
    """
    kernel, roots = matrix.kernel, matrix.weights**0.5
    for _ in range(_STEPS if matrix.rank else 0):
        step = matrix.solve(residual[None])[0]
        image = matrix.apply(step[None])[0]
        residual, terms = residual - image, terms + term_sizes(matrix, step)
        if kernel.norm(image * roots) <= kernel.norm(residual * roots) * 1e-9:
            break
    length = kernel.norm(residual * roots)
    if not length:
        return residual, math.inf
    return residual, 2 * (np.abs(residual * roots) / length * (terms * roots / length)).sum()
