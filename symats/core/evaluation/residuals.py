"""‖W(Lx − y)‖² for a batch of x: quickly, with a bound on its error, and again where that fails.

Each remedy costs more than the one before it, and gets only the rows that are still in doubt.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from symats.arithmetic import Array, Scalar
from symats.core.evaluation.accuracy import growth
from symats.core.inputs.values import Values
from symats.core.system import System

_CACHED_ENTRIES = 1 << 17  # so many stay in the processor's cache from one pass to the next
_THIN = 8  # rows
_UNTHREADED = 1 << 13
_FEW = 4  # so many rows are redone one by one at once
SMALLEST = float(np.finfo(float).tiny)
_UNDERFLOW = 1e-150  # the length of a vector whose squares are all lost


@dataclass(frozen=True, eq=False)
class Length:
    """An error e in the residuals changes the length by at most `gain`·‖e‖."""

    system: System  # balanced
    squares: Callable[[Array], Array]  # of residuals in weighted coordinates, times 2^shift
    gain: Scalar
    # The lengths of the columns of WL and of Wy, had no terms cancelled; None if not known.
    terms: Callable[[], tuple[Array, Scalar]] | None
    # Residuals from the input as given, with the errors that they leave in the length.
    exact: Callable[[Array], tuple[Array, Array]]
    affords: Callable[[int], bool]
    shift: int = 0

    def scaled(self, residuals: Array) -> Array:
        return np.ldexp(residuals, self.shift) if self.shift else residuals

    def at(self, points: Array) -> Array:
        return self.squares(self.scaled(self.system.residuals(points)))

    @cached_property
    def _growth(self) -> Scalar:
        return growth(self.system.kernel, self.system.matrix.shape[1])

    @cached_property
    def _right(self) -> Scalar:
        return right_length(self.system)

    def error(self, size: Scalar) -> Scalar:
        """In the length, for any x up to this size."""
        terms = self.system.matrix.norm * (size + _UNDERFLOW) + self._right
        return self._growth * self.gain * terms

    def errors(self, points: Array, *, right: bool = True) -> Array:
        """The same for each x, and sharper where the columns differ in scale."""
        kernel, matrix = self.system.kernel, self.system.matrix
        unit = kernel.unit(points)
        sizes = (np.square(points / unit).sum(axis=1) ** 0.5 + _UNDERFLOW) * unit
        errors = self.gain * matrix.norm * sizes
        offset = self.gain * self._right
        if self.terms is not None:
            columns, offset = self.terms()
            columns = columns + _UNDERFLOW * self.gain * matrix.norm
            errors = np.minimum(errors, np.abs(points) @ columns)
        underflow = (1 + self.gain) * SMALLEST
        result: Array = self._growth * (errors + (offset if right else 0)) + underflow
        return result


def right_length(system: System) -> Scalar:
    if system.right is None:
        return 0
    return system.kernel.norm(system.right * system.matrix.weights**0.5)


def sum_squares(weights: Array | None, vectors: Array) -> Array:
    """Unlike the kernel's, it leaves underflow to the bound."""
    if weights is None and vectors.dtype != object:
        sums: Array = np.einsum("ij,ij->i", vectors, vectors)
        return sums
    return np.square(vectors).sum(axis=1) if weights is None else np.square(vectors) @ weights


def blocks_of(system: System, points: Array) -> list[slice]:
    # A dense matrix reads floats where they are; everything else makes copies of its block.
    in_place = system.matrix.is_dense and points.dtype == float
    width = max(1, system.matrix.shape[0], 0 if in_place else points.shape[1])
    step = max(1, _CACHED_ENTRIES // width)
    return [slice(start, start + step) for start in range(0, max(1, len(points)), step)]


def screened(length: Length, points: Values, target: float) -> tuple[Array, Array]:
    """The values, and the rows that a cheap bound leaves in doubt, by block and then by row."""
    kernel, values, total = length.system.kernel, [], []
    for rows in blocks_of(length.system, points.array):
        residuals, size = _sized_residuals(length.system, kernel.array(points.array[rows]))
        values.append(length.squares(length.scaled(residuals)))
        total.append(size)
    found = values[0] if len(values) == 1 else np.concatenate(values)
    if not len(found):
        return found, np.arange(0)
    least = _least(length, max(total), target)
    if found.min() > least and found.max() < np.inf:
        return found, np.arange(0)
    doubtful = np.flatnonzero(~((found > least) & (found < np.inf)))
    block = kernel.array(points.array[doubtful])
    sizes = sum_squares(None, block)
    if not (sizes < np.inf).all():
        points.require_finite()
    rest = found[doubtful]
    return found, doubtful[~((rest > _least(length, sizes, target)) & (rest < np.inf))]


def _sized_residuals(system: System, points: Array) -> tuple[Array, Scalar]:
    """The residuals, and a number that no ‖x‖² exceeds."""
    matrix = system.matrix
    is_plain = matrix.is_dense and points.dtype == float and points.flags.c_contiguous
    if not is_plain or matrix.shape[0] > _THIN or points.size <= _CACHED_ENTRIES:
        size = _total_squares(points)
        return system.residuals(points), size
    # For a few rows, reading x is all the work, so the product finds each part in the cache.
    columns, step = matrix.rows.T, max(1, _CACHED_ENTRIES // points.shape[1])
    images, sizes = np.empty((len(points), matrix.shape[0])), []
    for start in range(0, len(points), step):
        part = points[start : start + step]
        sizes.append(_total_squares(part))
        np.dot(part, columns, out=images[start : start + step])
    return images if system.right is None else images - system.right, np.max(sizes)


def _total_squares(points: Array) -> Scalar:
    """In pieces too short for BLAS to share out: on a busy machine its threads keep it waiting."""
    flat = points.ravel(order="K")
    count = len(flat) // _UNTHREADED
    pieces, rest = (
        flat[: count * _UNTHREADED].reshape(count, _UNTHREADED),
        flat[count * _UNTHREADED :],
    )
    return rest @ rest + (pieces[:, None] @ pieces[:, :, None]).sum() if count else rest @ rest


def _least(length: Length, squared_sizes: Scalar, target: float) -> Scalar:
    """The least value that is surely right for an x of this size."""
    reach = 2 * length.error(squared_sizes**0.5) / target
    return reach * reach + SMALLEST


def mended(length: Length, points: Array, target: float) -> tuple[Array, Array]:
    """The values for rows that are in doubt, and bounds on their relative errors."""
    parts = [_bounded(length, points[rows]) for rows in blocks_of(length.system, points)]
    values, errors = (np.concatenate(each) for each in zip(*parts, strict=True))
    for remedy in (_from_centre, _one_by_one):
        rows = np.flatnonzero(errors > target)
        if len(rows) and (found := remedy(length, points[rows])):
            better = found[1] <= errors[rows]
            values[rows[better]], errors[rows[better]] = found[0][better], found[1][better]
    return values, errors


def _bounded(length: Length, points: Array) -> tuple[Array, Array]:
    converted = length.system.kernel.array(points)
    values, errors = length.at(converted), length.errors(converted)
    if length.system.right is None:
        errors[~(converted != 0).any(axis=1)] = 0
    return values, _relative(values, errors)


def _from_centre(length: Length, points: Array) -> tuple[Array, Array] | None:
    """A common offset needs one exact residual: Lx − y = (Lc − y) + L(x − c)."""
    if len(points) <= _FEW or points.dtype == object or not length.affords(1):
        return None
    centre, error = length.exact(points[:1])
    if points.dtype.kind == "f":
        wide = points.astype(np.promote_types(points.dtype, float), copy=False)
    else:
        # Differences that fit into 64 bits are right even if the conversion wraps around.
        wide = points.astype(np.int64 if int(points.max()) - int(points.min()) < 2**63 else object)
    steps = length.system.kernel.array(wide - wide[0])
    values = length.squares(centre + length.scaled(length.system.matrix.apply(steps)))
    errors = length.errors(steps, right=False)
    errors[~(steps != 0).any(axis=1)] = 0
    return values, _relative(values, errors + error)


def _one_by_one(length: Length, points: Array) -> tuple[Array, Array] | None:
    places = np.arange(len(points))
    if len(points) > _FEW and points.dtype != object:  # counts and ranks repeat their rows
        rows = np.ascontiguousarray(points).view(f"V{points[0].nbytes}").ravel()
        _, first, places = np.unique(rows, return_index=True, return_inverse=True)
        points = points[first]
    if not length.affords(len(points)):
        return None
    residuals, errors = length.exact(points)
    values = length.squares(residuals)
    return values[places], _relative(values, errors)[places]


def _relative(values: Array, errors: Array) -> Array:
    """From errors in the lengths to relative errors in their squares."""
    in_range = (values >= (0 if values.dtype == object else SMALLEST)) & (values < np.inf)
    usable = in_range & (values > 0) & (errors < np.inf)
    relative = np.where((errors == 0) & (values == 0), 0.0, np.inf)
    relative[usable] = 2 * errors[usable] / values[usable] ** 0.5
    return relative
