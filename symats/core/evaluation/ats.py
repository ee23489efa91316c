"""ATS and ATS_s for a batch of points, with a bound on their error."""

import math
from fractions import Fraction

import numpy as np

from symats.arithmetic import Arithmetic, Array, Scalar
from symats.arithmetic.arrays import constant
from symats.core.evaluation.accuracy import Computed
from symats.core.evaluation.basis import Basis, unit_exponent
from symats.core.evaluation.residuals import Metric, blocks_of, redone, screened
from symats.core.inputs.arguments import Arguments
from symats.core.inputs.system import System
from symats.core.rounding.rank import DOUBLE
from symats.theory import statistics

_MODERATE = 20  # a trace within 4^±20 needs no scaling
_WORTH_A_ROOT = 8  # points for each row or column, whichever are fewer


def ats(system: System, arguments: Arguments, traces: Computed | None, target: float) -> Computed:
    """‖Hx − y‖², over tr M if that is given."""
    kernel, points, trace = arguments.kernel, arguments.points, traces.values[0] if traces else 1
    given = system.original or system
    short = _shortest(system.to(kernel), len(points.array))
    if not kernel.epsilon:
        blocks = (kernel.array(points.array[rows]) for rows in blocks_of(short, points.array))
        sums = [statistics.ats(kernel, short.matrix.weights, short.residuals(x)) for x in blocks]
        return Computed(kernel.tidy(statistics.ats_s(np.concatenate(sums), trace)))
    # A root has its own rounding, so it gets a stricter target.
    values, doubtful = screened(short.balanced, _metric(short, trace), points, target / 4)
    found = Computed(values, target)
    if len(doubtful):
        basis, metric = Basis.same_rows(given, kernel), _metric(given.to(kernel), trace)
        values[doubtful], errors = redone(basis, metric, points.array[doubtful], target)
        found = Computed(kernel.tidy(values), max(target, errors.max()))
    return found.plus(traces.error, traces.cause) if traces else found


def _shortest(system: System, count: int) -> System:
    """For y = 0, the compact root wherever it saves work and drops no more than doubles round."""
    matrix = system.matrix
    if system.right is not None:
        return system
    is_worth = count > _WORTH_A_ROOT * min(matrix.shape) and matrix.kernel.name == "float"
    if is_worth and matrix.tolerance < DOUBLE and 0 < 2 * matrix.rank <= matrix.shape[0]:
        is_faithful = not system.warnings and all(x.rounding.tol is None for x in matrix.factors)
        return system.root if is_faithful else system
    return system if (short := matrix.shortened()) is matrix else System(short)


def _metric(system: System, trace: Scalar) -> Metric:
    """For the balanced system."""
    matrix, (value, exponent) = system.matrix, _in_range(trace)
    shift, weights = (
        unit_exponent(matrix.unit) - exponent,
        None if matrix.is_unweighted else matrix.weights,
    )

    def squares(residuals: Array) -> Array:
        scaled = np.ldexp(residuals, shift) if shift else residuals
        return np.asarray(statistics.ats_s(statistics.ats(matrix.ring, weights, scaled), value))

    return Metric(squares, (np.ldexp(1.0, shift) if shift else 1) / value**0.5)


def _in_range(trace: Scalar) -> tuple[Scalar, int]:
    """The trace as value·4^exponent."""
    if not isinstance(trace, Fraction):
        return trace, 0
    exponent = (trace.numerator.bit_length() - trace.denominator.bit_length()) // 2
    exponent = exponent if abs(exponent) > _MODERATE else 0
    return float(trace / Fraction(4) ** exponent), exponent


def unstandardized(kernel: Arithmetic, value: Scalar, trace: Scalar) -> Scalar:
    """The ATS from ATS_s, in a wider type if it is outside the range of floats."""
    if kernel.name != "float":
        return kernel.tidy(np.array([value * trace]))[0]
    mantissa, exponent = _in_range(Fraction(value) * trace)
    if abs(exponent) < 505:
        return math.ldexp(mantissa, 2 * exponent)
    import mpmath

    return mpmath.ldexp(mpmath.mpf(mantissa, prec=53), 2 * exponent)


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
