"""‖W(Lx − y)‖² for a batch of x: in floats with a bound, and exactly for the rows in doubt.

The bound is that each entry of Lx − y is off by `growth` times the size of its terms.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from symats.arithmetic import Array, Scalar
from symats.arithmetic.doubt import out_of_range
from symats.core.evaluation.accuracy import growth
from symats.core.evaluation.basis import Basis
from symats.core.inputs.system import System
from symats.matrices.values import Values

_CACHED_ENTRIES = 1 << 17  # so many stay in the processor's cache from one pass to the next
_THIN = 8  # rows
_UNTHREADED = 1 << 13
_FEW = 4  # so many rows are redone one by one at once
SMALLEST = float(np.finfo(float).tiny)
_UNDERFLOW = 1e-150  # the length of a vector whose squares are all lost


@dataclass(frozen=True, eq=False)
class Metric:
    """z ↦ ‖Wz‖², for residuals in weighted coordinates."""

    squares: Callable[[Array], Array]
    gain: Scalar  # an error e in z changes ‖Wz‖ by at most gain·‖e‖
    gains: Array | None = None  # the same for each entry of z, where that is known
    is_definite: bool = True  # only z = 0 gives 0


def residual_error(system: System) -> tuple[Scalar, Scalar]:
    """The a and b for which Lx − y is off by at most a·‖x‖ + b."""
    rounding = growth(system.kernel, system.matrix.shape[1])
    return rounding * system.matrix.norm, rounding * right_length(system)


def right_length(system: System) -> Scalar:
    if system.right is None:
        return 0
    return system.kernel.norm(system.right * system.matrix.weights**0.5)


def screened(system: System, metric: Metric, points: Values, target: float) -> tuple[Array, Array]:
    """The values, and the rows that the bound leaves in doubt: by the largest x, then by each."""
    kernel, (slope, offset) = system.kernel, residual_error(system)

    def are_sure(values: Array, squared_sizes: Scalar) -> Array:
        reach = 2 * metric.gain * (slope * (squared_sizes**0.5 + _UNDERFLOW) + offset) / target
        return np.asarray((values > reach * reach + SMALLEST) & (values < np.inf))

    parts, largest = [], []
    for rows in blocks_of(system, points.array):
        residuals, size = _sized_residuals(system, kernel.array(points.array[rows]))
        parts.append(metric.squares(residuals))
        largest.append(size)
    values = parts[0] if len(parts) == 1 else np.concatenate(parts)
    doubtful = np.flatnonzero(~are_sure(values, np.max(largest)))
    if not len(doubtful):
        return values, doubtful
    sizes = np.square(kernel.array(points.array[doubtful])).sum(axis=1)
    if not (sizes < np.inf).all():
        points.require_finite()
    return values, doubtful[~are_sure(values[doubtful], sizes)]


def redone(basis: Basis, metric: Metric, points: Array, target: float) -> tuple[Array, Array]:
    """The values for rows that are in doubt, and bounds on their relative errors."""
    parts = [_in_floats(basis, metric, points[rows]) for rows in blocks_of(basis.system, points)]
    values, errors = (np.concatenate(each) for each in zip(*parts, strict=True))
    for remedy in (_from_centre, _exactly):
        rows = np.flatnonzero(errors > target)
        if len(rows) and (found := remedy(basis, metric, points[rows])):
            better = found[1] <= errors[rows]
            values[rows[better]], errors[rows[better]] = found[0][better], found[1][better]
    return values, errors


def _errors(basis: Basis, metric: Metric, points: Array, right: Array | None) -> Array:
    """Of ‖W(Lx − y)‖, for each x by the terms of each row."""
    matrix = basis.system.matrix
    terms = matrix.term_sizes(points) + (0 if right is None else np.abs(right))
    terms = terms * matrix.weights**0.5
    if basis.is_computed:
        terms = terms + (matrix.norm * _lengths(points) / len(matrix.weights) ** 0.5)[:, None]
    reach = metric.gain * _lengths(terms) if metric.gains is None else terms @ metric.gains
    errors: Array = growth(matrix.kernel, matrix.shape[1]) * reach + (1 + metric.gain) * SMALLEST
    if right is None:
        errors[~(points != 0).any(axis=1)] = 0
    return errors


def _lengths(vectors: Array) -> Array:
    largest = np.abs(vectors).max(axis=1, initial=0)
    shares = vectors / np.where(largest > 0, largest, 1)[:, None]
    return np.asarray(largest * np.square(shares).sum(axis=1) ** 0.5)


def _in_floats(basis: Basis, metric: Metric, points: Array) -> tuple[Array, Array]:
    system, points = basis.system, basis.system.kernel.array(points)
    values = metric.squares(system.residuals(points))
    return values, _relative(values, _errors(basis, metric, points, system.right))


def _exact_residuals(basis: Basis, metric: Metric, points: Array) -> tuple[Array, Array] | None:
    """In weighted coordinates, with the errors that rounding them leaves in the length."""
    if (found := basis.residuals(points)) is None:
        return None
    (residuals, sizes), matrix = found, basis.system.matrix
    is_rotated = basis.tall is not None or metric.gains is None
    reach = sizes * metric.gain if is_rotated else np.abs(residuals) @ metric.gains
    underflow = (sizes > 0) * (0 if matrix.kernel.digits else SMALLEST)
    return residuals / matrix.weights**0.5, reach * growth(
        matrix.kernel, matrix.shape[1]
    ) + underflow


def _from_centre(basis: Basis, metric: Metric, points: Array) -> tuple[Array, Array] | None:
    """A common offset needs one exact residual: Lx − y = (Lc − y) + L(x − c)."""
    if len(points) <= _FEW or points.dtype == object:
        return None
    if (centre := _exact_residuals(basis, metric, points[:1])) is None:
        return None
    if points.dtype.kind == "f":
        wide = points.astype(np.promote_types(points.dtype, float), copy=False)
    else:
        # Differences that fit into 64 bits are right even if the conversion wraps around.
        wide = points.astype(np.int64 if int(points.max()) - int(points.min()) < 2**63 else object)
    steps = basis.system.kernel.array(wide - wide[0])
    values = metric.squares(centre[0] + basis.system.matrix.apply(steps))
    return values, _relative(values, _errors(basis, metric, steps, None) + centre[1])


def _exactly(basis: Basis, metric: Metric, points: Array) -> tuple[Array, Array] | None:
    places = np.arange(len(points))
    if len(points) > _FEW and points.dtype != object:  # counts and ranks repeat their rows
        rows = np.ascontiguousarray(points).view(f"V{points[0].nbytes}").ravel()
        _, first, places = np.unique(rows, return_index=True, return_inverse=True)
        points = points[first]
    if (found := _exact_residuals(basis, metric, points)) is None:
        return None
    values = metric.squares(found[0])
    errors = _relative(values, found[1])
    if metric.is_definite and np.isinf(errors).any():
        raise out_of_range()
    return values[places], errors[places]


def blocks_of(system: System, points: Array) -> list[slice]:
    # A dense matrix reads floats where they are; everything else makes copies of its block.
    in_place = system.matrix.is_dense and points.dtype == float
    width = max(1, system.matrix.shape[0], 0 if in_place else points.shape[1])
    step = max(1, _CACHED_ENTRIES // width)
    return [slice(start, start + step) for start in range(0, max(1, len(points)), step)]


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


def _relative(values: Array, errors: Array) -> Array:
    """From errors in the lengths to relative errors in their squares."""
    in_range = (values >= (0 if values.dtype == object else SMALLEST)) & (values < np.inf)
    usable = in_range & (values > 0) & (errors < np.inf)
    relative = np.where((errors == 0) & (values == 0), 0.0, np.inf)
    relative[usable] = 2 * errors[usable] / values[usable] ** 0.5
    return relative
