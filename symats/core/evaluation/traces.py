"""tr M and f = (tr M)²/tr M², for M = HΣHᵀ: in floats with a bound, and otherwise exactly."""

import math
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from symats.arithmetic import Array, Scalar
from symats.arithmetic.arrays import constant, entrywise, objects
from symats.arithmetic.doubt import COVARIANCE_SLACK
from symats.arithmetic.scalars import to_fraction
from symats.core.evaluation.accuracy import ROOT_GROWTH, SMALL_TRACE, Computed, growth
from symats.core.evaluation.basis import work
from symats.core.inputs.arguments import Arguments
from symats.core.inputs.system import System
from symats.core.rounding.definiteness import CURE, Covariance
from symats.core.rounding.rank import entry_error
from symats.errors import InputError, LimitError
from symats.matrices.eigenvalues import closed_eigenvalues, matching_blocks
from symats.matrices.kronecker import Kronecker
from symats.matrices.values import DOUBLE_ERROR
from symats.theory import statistics

if TYPE_CHECKING:
    from symats.arithmetic.rationals import Rationals

_UNDERFLOW = 1e-280  # below this, a trace of floats may lack terms that underflowed
_LARGE = 500  # columns


def traces_of(system: System, arguments: Arguments, *, with_df: bool, target: float) -> Computed:
    """[tr M] or [tr M, f]. In floats tr M is a Fraction, since it may be outside their range."""
    kernel, covariance = arguments.kernel, arguments.covariance
    short, is_rounded = system.to(kernel).matrix.shortened(), system.original is not None
    found = bounded_traces(short.balanced(), covariance, with_df=with_df, is_rounded=is_rounded)
    if kernel.epsilon and found.error > target:
        if exact := exact_traces(system.original or system, covariance, with_df=with_df):
            return exact
        require_redone(found, short, covariance.matrix)
    require_positive(found)
    if kernel.name == "float":
        units = Fraction(short.unit) ** 2 * Fraction(covariance.matrix.unit)
        found.values[0] = Fraction(found.values[0]) * units
    return found


def bounded_traces(
    matrix: Kronecker, covariance: Covariance, *, with_df: bool, is_rounded: bool = False
) -> Computed:
    """Of a balanced H, and Σ over its unit. The error is infinite if not even the sign is known.

    `is_rounded` says that H is a computed root, whose errors are relative to its norm.
    """
    balanced = covariance.matrix.balanced()
    parts = [
        _of_block(*pair, with_df, covariance.verified) for pair in matching_blocks(matrix, balanced)
    ]
    values = statistics.traces_of_kronecker(part.values for part in parts)
    trace, error = values[0], sum(part.error for part in parts)
    if isinstance(trace, float) and not _UNDERFLOW < trace < 1 / _UNDERFLOW:
        error = math.inf
    if is_rounded and error < math.inf:
        error += float(2 * root_error(matrix) * (balanced.diagonal.sum() / trace) ** 0.5)
    values[1:] = matrix.kernel.tidy(np.array(values[1:])) if error < math.inf else values[1:]
    return Computed(objects(values, (len(values),)), error * (4 if with_df else 1), SMALL_TRACE)


def trace_errors(matrix: Kronecker) -> Array:
    """Rounding changes tr M by at most these times the variances.

    An entry of HᵀH is rounded relative to the lengths c of two columns, however small it is. So
    the terms of tr M add up to (Σ cᵢσᵢ)² ≤ d·Σ cᵢ²σᵢ².
    """
    height, width = matrix.shape
    errors: Array = matrix.column_squares * (growth(matrix.kernel, height // width) * width)
    return errors


def root_error(root: Kronecker) -> Scalar:
    """How far a computed root may be from an exact one."""
    return ROOT_GROWTH * growth(root.kernel, root.shape[1]) * root.norm


def _closed_traces(matrix: Kronecker, block: Kronecker, with_df: bool) -> list[Scalar] | None:
    if (eigenvalues := closed_eigenvalues(matrix, block)) is None:
        return None
    if len(eigenvalues) > 1:
        return list(statistics.traces_of_spectrum(eigenvalues))[: 1 + with_df]
    value, count = eigenvalues[0] if eigenvalues else (constant(matrix.ring, 0), 0)
    return [value * count, constant(matrix.ring, count)][: 1 + with_df]


def _similar(matrix: Kronecker, block: Kronecker) -> Array:
    """A large structured Σ is applied to the rows of a wide H, and not written out."""
    height, width = matrix.shape
    if block.is_dense or width < max(_LARGE, 2 * height):
        return statistics.similar_variance(matrix, block.rows)
    return np.asarray(matrix.apply(block.apply(matrix.rows)) * matrix.weights)


def _without_identities(matrix: Kronecker, covariance: Array) -> Array:
    """A smaller matrix with the trace of M: a factor I of H only adds up diagonal blocks of Σ."""
    sizes, kept = [each.shape[1] for each in matrix.factors], list(matrix.factors)
    for place in reversed(range(len(sizes))):
        if kept[place].kind == "identity" and len(kept) > 1:
            before, after = math.prod(sizes[:place]), math.prod(sizes[place + 1 :])
            parts = covariance.reshape((before, sizes[place], after) * 2)
            covariance = parts.trace(axis1=1, axis2=4).reshape(before * after, before * after)
            del sizes[place], kept[place]
    return statistics.similar_variance(Kronecker(tuple(kept)), covariance)


def _of_block(matrix: Kronecker, block: Kronecker, with_df: bool, verified: bool) -> Computed:
    kernel = matrix.kernel
    if closed := _closed_traces(matrix, block, with_df):
        return Computed(objects(closed, (len(closed),)), math.inf if closed[0] == 0 else 0.0)
    is_trace_alone = verified and not with_df and block.is_dense
    similar = _without_identities(matrix, block.rows) if is_trace_alone else _similar(matrix, block)
    variances = kernel.magnitudes(block.diagonal)
    slack = COVARIANCE_SLACK * (matrix.column_squares @ variances)
    if not verified and matrix.shape[0] <= matrix.shape[1]:
        for row in np.flatnonzero(kernel.is_negative(kernel.tidy(similar.diagonal()), slack))[:1]:
            raise InputError(f"cov gives row {row + 1} of H a negative variance. {CURE}")
    trace, noise = kernel.tidy(np.array([similar.trace()])), trace_errors(matrix) @ variances
    if kernel.is_negative(trace, slack)[0]:
        raise _negative_trace()
    if kernel.vanishes(trace, noise)[0] or kernel.is_negative(trace, 0)[0]:
        return Computed(np.append(trace, trace[:with_df]), math.inf)
    error = float(noise / trace[0]) if noise else 0.0
    if not with_df:
        return Computed(trace, error)
    if (unit := kernel.unit(trace)) != 1:
        similar = similar / unit
    freedom = statistics.degrees_of_freedom(kernel, similar, trace[0] / unit)
    return Computed(np.array([trace[0], freedom]), error)


def exact_traces(given: System, covariance: Covariance, *, with_df: bool) -> Computed | None:
    """As `traces_of`, from the input as given. A trace that its rounding explains is zero."""
    from symats.arithmetic.rationals import recompute

    kernel, short = covariance.matrix.kernel, given.matrix.shortened()
    pairs = matching_blocks(short.convert(kernel), covariance.matrix)
    cost = sum(
        variance_work(part) for part, block in pairs if closed_eigenvalues(part, block) is None
    )

    def formula(ring: "Rationals") -> Array:
        blocks = matching_blocks(short.exactly(ring), covariance.matrix.exactly(ring))
        return np.array([_exact_block(*pair, with_df) for pair in blocks])

    if (found := recompute(formula, cost, kernel.digits)) is None:
        return None
    noise = min(covariance.error + entry_error(given.matrix) ** 2, DOUBLE_ERROR)
    parts = entrywise(to_fraction, found)
    for terms, trace, *_ in parts:
        if trace < -4 * noise * terms:
            raise _negative_trace()
        if trace <= noise * terms:
            raise _zero_trace()
    values = statistics.traces_of_kronecker(parts[:, 1:])
    first = values[0] if kernel.name == "float" else constant(kernel, values[0])
    return Computed(objects([first, *(constant(kernel, x) for x in values[1:])], (len(values),)))


def variance_work(matrix: Kronecker) -> float:
    """What it costs to form M in fractions."""
    return work(matrix, matrix.shape[1] + min(matrix.shape))


def _exact_block(matrix: Kronecker, block: Kronecker, with_df: bool) -> list[Scalar]:
    """The size of the terms of tr M, and the traces."""
    if closed := _closed_traces(matrix, block, with_df):
        return [0, *closed]
    similar = statistics.similar_variance(matrix, block.rows)
    terms, trace = block.shape[0] * (matrix.column_squares @ block.diagonal), similar.trace()
    if not with_df:
        return [terms, trace]
    return [
        terms,
        trace,
        statistics.degrees_of_freedom(matrix.ring, similar, trace) if trace > 0 else 0,
    ]


def require_positive(found: Computed) -> None:
    if found.error == math.inf:
        raise _zero_trace()


def require_redone(found: Computed, matrix: Kronecker, covariance: Kronecker) -> None:
    """A trace that floats lost, and that could not be redone, must not pass for zero."""
    if found.error == math.inf and (matrix.used_columns & (covariance.diagonal != 0)).any():
        raise LimitError(
            "The trace of HΣHᵀ is zero or lost in rounding, and the problem is too large to be "
            f"redone exactly. {SMALL_TRACE[1]}"
        )


def _negative_trace() -> InputError:
    return InputError(f"cov gives Hx a negative variance: the trace is below zero. {CURE}")


def _zero_trace() -> InputError:
    return InputError(
        "The trace of HΣHᵀ is zero, and a zero trace cannot standardise: H is zero, or cov "
        "has no variance in the directions that H tests, beyond the rounding of its entries. "
        "Check both, or use the plain ATS."
    )
