"""The WTS for a batch of points, redone with more digits where its error bound asks for them."""

import math
from dataclasses import dataclass
from typing import cast

import numpy as np

from symats.arithmetic import (
    DEFAULT_DIGITS,
    Arithmetic,
    Array,
    InexactArithmetic,
    Scalar,
    SymbolicArithmetic,
    Tolerance,
    inexact_kernel,
)
from symats.arithmetic.doubt import out_of_range
from symats.core.evaluation.accuracy import CANCELLATION, CONDITION, TARGET, Bound, Computed, growth
from symats.core.evaluation.basis import Basis
from symats.core.evaluation.fractional import Rationals
from symats.core.evaluation.given import Given
from symats.core.evaluation.kronecker_wald import Whitened, closed_wts, whitened_by_factors
from symats.core.evaluation.residuals import (
    SMALLEST,
    Length,
    blocks_of,
    mended,
    screened,
    sum_squares,
)
from symats.core.evaluation.whitening import Whitening, variances, whitening
from symats.core.inputs.arguments import Arguments
from symats.core.rounding.hidden import hides_variance
from symats.core.rounding.singularity import CLOSE, TYPED, is_singular_as_typed
from symats.errors import InputError, LimitError, SymatsError, warn_about_rank

_MAX_WORK = 1_000_000  # products of mpmath numbers: a few seconds
# A singular Σ of small whole numbers is common, so a look at its zeros must be quick.
_QUICK_WORK = 15_000
_MAX_DIGITS = 1000


@dataclass(frozen=True)
class Wald:
    kernel: Arithmetic
    computed: Computed
    rank: int
    doubt: str | None = None
    play: float = 0.0  # as in `Whitening`

    def report_rank(self) -> None:
        if self.doubt:
            warn_about_rank(
                f"The WTS takes HΣHᵀ to have rank {self.rank}, but {self.doubt}. To settle it, "
                "give all input exactly, set cov_tol (--cov-tol) to the size up to which an "
                "eigenvalue of the correlation matrix is zero, or leave out constant or redundant "
                "variables."
            )


def wts(given: Given, arguments: Arguments, target: float = TARGET) -> Wald:
    """(Hx − y)ᵀM⁺(Hx − y) and the rank of M. The rank of H has been decided."""
    if not arguments.kernel.epsilon:
        return _exact(given, arguments, target)
    kernel, points = cast(InexactArithmetic, arguments.kernel), arguments.points
    basis = Basis.of(given, kernel, kernel)
    try:
        if factored := whitened_by_factors(basis, arguments):
            return _by_factors(basis, factored, arguments, target)
        found = whitening(kernel, basis.rows, arguments.variance.entries(), arguments.precision)
    except ZeroDivisionError:
        points.require_finite()
        if finer := _finer(given, arguments, points.array, target, _MAX_WORK):
            return finer
        raise LimitError(
            "The WTS cannot be computed: the rows of H, scaled by the standard deviations, are "
            f"dependent at this precision. {CONDITION[1]}"
        ) from None
    length = _length(basis, found)
    values, doubtful = screened(length, points, target)
    errors = np.full(len(values), found.error + target)
    if not len(found.matrix):
        doubtful = doubtful[:0]
    if len(doubtful):
        values[doubtful], rest = mended(length, points.array[doubtful], target)
        errors[doubtful] = found.error + rest
    rank, doubt, play = len(found.matrix), found.doubt, found.play
    is_provisional = found.is_provisional and not kernel.digits
    rows = np.flatnonzero((errors > 2 * target) | is_provisional)
    is_optional = (
        not arguments.precision.may_exceed_floats and errors.max(initial=0.0) <= 2 * target
    )
    if is_provisional and hides_variance(arguments.precision):
        is_optional, doubt = False, doubt or CLOSE
    limit = _QUICK_WORK if is_optional else _MAX_WORK
    if len(rows) and (finer := _finer(given, arguments, points.array[rows], target, limit)):
        values[rows], errors[rows] = finer.computed.values, finer.computed.bound.error
        rank, doubt, play = finer.rank, finer.doubt, max(play, finer.play)
    error = errors.max(initial=0.0)
    bound = Bound(error, CONDITION if found.error > target else CANCELLATION)
    return Wald(kernel, Computed(kernel.tidy(values), bound), rank, doubt, play)


def _by_factors(basis: Basis, found: Whitened, arguments: Arguments, target: float) -> Wald:
    kernel, points, length = arguments.kernel, arguments.points, found.length(basis)
    values, doubtful = screened(length, points, target)
    error = target
    if len(doubtful) and found.rank:
        values[doubtful], errors = mended(length, points.array[doubtful], target)
        error = max(target, errors.max())
    bound = Bound(found.error, CONDITION) + Bound(error)
    return Wald(kernel, Computed(kernel.tidy(values), bound), found.rank, found.doubt, found.play)


def _length(basis: Basis, found: Whitening) -> Length:
    system, kernel = basis.system, basis.system.kernel
    roots = system.matrix.weights**0.5
    matrix, unit = (found.matrix * roots).T, growth(kernel, system.matrix.shape[1])
    gain = kernel.norm(found.matrix) if found.gain is None else found.gain

    def gains() -> Array:
        largest: Array = np.abs(found.matrix).max(axis=0, initial=0)
        lengths: Array = sum_squares(None, (found.matrix / np.where(largest, largest, 1)).T) ** 0.5
        return largest * lengths

    def terms() -> tuple[Array, Scalar]:
        weighted = gains()
        right = 0 if system.right is None else np.abs(system.right * roots) @ weighted
        return weighted @ np.abs(basis.rows.entries), right

    def exact(points: Array) -> tuple[Array, Array]:
        residuals, sizes = basis.residuals(points)
        entrywise = found.gain is None and not basis.rows.is_computed
        reach = np.abs(residuals) @ gains() if entrywise else sizes * gain
        return residuals / roots, reach * unit + (sizes > 0) * (0 if kernel.digits else SMALLEST)

    def squares(residuals: Array) -> Array:
        if not matrix.size:
            return kernel.array(np.zeros(len(residuals), dtype=int))
        return sum_squares(None, kernel.multiply(residuals, matrix))

    sharper = terms if found.gain is None else None
    return Length(system, squares, gain, sharper, exact, basis.given.affords)


def _finer(
    given: Given, arguments: Arguments, points: Array, target: float, limit: int
) -> Wald | None:
    """From the input as given, with ever more digits; None if that is too much work."""
    reader, (height, width) = arguments.kernel, given.system.matrix.shape
    rank, count = given.system.matrix.rank, len(points)
    work = rank * (width * (width + 4 * rank + 3 * height) + count * (height + rank))
    if work > limit or not given.affords(count + width):
        return None
    deviations = arguments.variance.entries().diagonal()
    exponents = [math.log10(each) for each in deviations.astype(float) if 0 < each < math.inf]
    spread = max(exponents, default=0) - min(exponents, default=0)
    digits = max(2 * (reader.digits or 0), DEFAULT_DIGITS * (1 + int(spread) // 50))
    while digits <= max(_MAX_DIGITS, 2 * (reader.digits or 0)):
        try:
            found = _with_digits(given, arguments, points, inexact_kernel(digits))
            if found.computed.bound.error <= target:
                return found
        except ZeroDivisionError:
            pass
        digits *= 4
    return None


def _with_digits(
    given: Given, arguments: Arguments, points: Array, kernel: InexactArithmetic
) -> Wald:
    reader, precision = arguments.kernel, arguments.precision
    covariance = kernel.array(Rationals(reader, kernel.digits).written(precision.matrix).rows)
    basis = Basis.of(given, kernel, reader)
    found = whitening(kernel, basis.rows, covariance, precision)
    length = _length(basis, found)
    residuals, errors = length.exact(points)
    values = length.squares(residuals)
    # A residual that lies where Σ has no variance leaves nothing but rounding.
    values[values**0.5 <= errors] *= 0
    relative = [
        2 * error / value**0.5 for value, error in zip(values, errors, strict=True) if value
    ]
    bound = Bound(found.error + float(max(relative, default=0)), CONDITION)
    if reader.name == "float" and any(0 < value < SMALLEST for value in values):
        raise out_of_range()
    return Wald(reader, Computed(reader.array(values), bound), len(found.matrix), found.doubt)


def _exact(given: Given, arguments: Arguments, target: float) -> Wald:
    kernel, root = cast(SymbolicArithmetic, arguments.kernel), given.system.root
    if closed := closed_wts(root.to(kernel), arguments):
        return Wald(kernel, Computed(closed[0]), closed[1])
    points, covariance = arguments.points.array, arguments.variance.entries()
    is_typed = _is_singular_as_typed(given, arguments)
    try:
        form = kernel.wald(root.matrix.weights, root.matrix.rows, covariance, 0)
    except InputError:
        if not is_typed:
            raise
        # Semidefinite only within its rounding, Σ has no exact WTS.
        return wts(given, arguments.in_kernel(inexact_kernel(None)), target)
    parts = [
        form.evaluate(root.residuals(kernel.array(points[at]))) for at in blocks_of(root, points)
    ]
    return Wald(
        kernel, Computed(kernel.tidy(np.concatenate(parts))), form.rank, TYPED if is_typed else None
    )


def _is_singular_as_typed(given: Given, arguments: Arguments) -> bool:
    precision, kernel = arguments.precision, inexact_kernel(None)
    if precision.tol is not None or precision.typed_errors is None:
        return False
    try:
        entries = given.system.root.to(kernel).balanced.matrix.entries()
        covariance = kernel.array(arguments.variance.entries())
        columns = np.flatnonzero(covariance.diagonal() > 0)
        if len(columns) < len(covariance):
            entries = kernel.decompose(*kernel.weigh(entries[:, columns]), Tolerance(1e-12)).rows
        if not entries.size:
            return False
        return is_singular_as_typed(variances(kernel, entries, covariance, columns)[0], precision)
    except (SymatsError, ZeroDivisionError):  # symbols, or numbers that no float holds
        return False
