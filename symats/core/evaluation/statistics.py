"""ATS, ATS_s and ATS_F for a batch of points, each with a bound on its error."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from symats.arithmetic import Arithmetic, Array, Scalar
from symats.arithmetic.doubt import out_of_range
from symats.core.evaluation.accuracy import SMALL_TRACE, TARGET, Bound, Computed, roundoff
from symats.core.evaluation.fractional import binary_exponent, rounded
from symats.core.evaluation.given import Given, unit_exponent
from symats.core.evaluation.residuals import (
    SMALLEST,
    Length,
    blocks_of,
    mended,
    right_length,
    screened,
    sum_squares,
)
from symats.core.evaluation.traces import bounded_traces, exact_traces, require_positive, root_error
from symats.core.inputs.arguments import Arguments
from symats.core.system import System
from symats.matrices.factors import constant


@dataclass(frozen=True)
class Trace:
    """tr M = value·4^exponent, which may be far outside the range of floats."""

    value: Scalar = 1
    exponent: int = 0
    freedom: Scalar = None  # (tr M)²/tr M², if it was asked for
    bound: Bound = Bound()  # noqa: RUF009


def trace_of(
    system: System, given: Given, arguments: Arguments, *, second: bool, target: float = TARGET
) -> Trace:
    """`system` is that of `given`, or its root."""
    kernel, covariance = arguments.kernel, arguments.variance
    matrix, balanced = system.to(kernel).balanced.matrix, covariance.balanced()
    found = bounded_traces(matrix, balanced, second=second, verified=arguments.precision.verified)
    error = found.error
    if system is not given.system and system.kernel.epsilon:
        error += root_error(matrix, balanced, found.first) * (4 if second else 1)
    if kernel.epsilon and error > target:
        exact = exact_traces(given, arguments, second=second)
        if exact is not None:
            require_positive(exact)
            exponent = binary_exponent(Fraction(exact.first)) // 2 if kernel.name == "float" else 0
            value = constant(kernel, exact.first / Fraction(4) ** exponent)
            return Trace(value, exponent, constant(kernel, exact.freedom) if second else None)
    require_positive(found)
    half, odd = divmod(unit_exponent(covariance.unit), 2)
    freedom = kernel.tidy(np.array([found.freedom]))[0] if second else None
    exponent = half + unit_exponent(system.to(kernel).matrix.unit)
    return Trace(
        found.first * 2 if odd else found.first, exponent, freedom, Bound(error, SMALL_TRACE)
    )


def ats(
    system: System,
    given: Given,
    arguments: Arguments,
    trace: Trace = Trace(),
    target: float = TARGET,
) -> Computed:
    """‖Hx − y‖² / trace. `system` is that of `given`, or its root."""
    kernel, points = arguments.kernel, arguments.points
    if not kernel.epsilon:
        system = system.to(kernel)
        residuals = (
            system.residuals(kernel.array(points.array[rows]))
            for rows in blocks_of(system, points.array)
        )
        sums = np.concatenate([kernel.sum_squares(system.matrix.weights, z) for z in residuals])
        return Computed(kernel.tidy(sums / trace.value))
    values, doubtful = screened(length_of(system, given, kernel, trace), points, target / 4)
    if not len(doubtful):
        return Computed(values, trace.bound + Bound(target))
    length = length_of(given.system, given, kernel, trace)
    values[doubtful], errors = mended(length, points.array[doubtful], target)
    return Computed(kernel.tidy(values), trace.bound + Bound(max(target, errors.max())))


def length_of(system: System, given: Given, kernel: Arithmetic, trace: Trace) -> Length:
    converted = system.to(kernel)
    balanced, shift = converted.balanced, unit_exponent(converted.matrix.unit) - trace.exponent
    matrix, weights = balanced.matrix, balanced.matrix.weights
    gain = (np.ldexp(1.0, shift) if shift else 1) / trace.value**0.5

    def squares(residuals: Array) -> Array:
        sums = sum_squares(None if matrix.is_unweighted else weights, residuals)
        return sums if trace.value == 1 else sums / trace.value

    def exact(points: Array) -> tuple[Array, Array]:
        fractions = given.residuals(points, kernel)
        residuals = kernel.unscale(weights, rounded(kernel, fractions, -trace.exponent).T).T
        values = squares(residuals)
        if kernel.name == "float":
            is_lost = (values < SMALLEST) & (fractions != 0).any(axis=1)
            if is_lost.any() or not np.isfinite(values).all():
                raise out_of_range()
        return residuals, values**0.5 * (2 * roundoff(kernel))

    def terms() -> tuple[Array, Scalar]:
        return matrix.column_squares**0.5 * gain, right_length(balanced) * gain

    return Length(balanced, squares, gain, terms, exact, given.affords, shift)


def unstandardized(kernel: Arithmetic, value: Scalar, trace: Trace) -> Scalar:
    """The ATS from ATS_s, in a wider type if it is outside the range of floats."""
    if kernel.name != "float":
        return kernel.tidy(np.array([value * trace.value]))[0]
    mantissa, exponent = math.frexp(value)
    mantissa, extra = math.frexp(mantissa * trace.value)
    exponent += extra + 2 * trace.exponent
    if not value or abs(exponent) < 1020:
        return math.ldexp(mantissa, exponent)
    import mpmath

    return mpmath.ldexp(mpmath.mpf(mantissa, prec=53), exponent)


def squared_length(system: System, weighted: Array | None) -> Scalar:
    """Of a vector in weighted coordinates, in a wider type if it is outside the range of floats."""
    kernel = system.kernel
    if weighted is None:
        return constant(kernel, 0)
    unit = kernel.unit(weighted)
    value = kernel.sum_squares(system.matrix.weights, kernel.rescale(weighted[None], 1, unit))[0]
    return kernel.widen(value, unit, 1)


def wide_ats(system: System, point: Array) -> Scalar:
    """The ATS of one point as the kernel rounds it, in a wider type if no float holds it."""
    kernel, balanced = system.kernel, system.balanced
    residuals = kernel.tidy(balanced.residuals(point[None]))[0]
    return kernel.widen(squared_length(balanced, residuals), system.matrix.unit, 1)
