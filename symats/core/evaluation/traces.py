"""The traces of M = HΣHᵀ, with a bound on their error, and M itself in fractions."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

import numpy as np

from symats.arithmetic import Array, Scalar
from symats.arithmetic.doubt import COVARIANCE_SLACK
from symats.core.evaluation.accuracy import ROOT_GROWTH, growth, roundoff
from symats.core.evaluation.fractional import MAX_WORK, Rationals, square_roots, work
from symats.core.evaluation.given import Given
from symats.core.inputs.arguments import Arguments
from symats.core.inputs.values import DOUBLE_ERROR
from symats.core.rounding.definiteness import CURE
from symats.errors import InputError
from symats.matrices.closed_forms import Identity
from symats.matrices.eigenvalues import closed_eigenvalues
from symats.matrices.factors import Dense, Factor, constant
from symats.matrices.kronecker import Kronecker, matched_parts

_UNDERFLOW = 1e-280  # below this, a trace of floats may lack terms that underflowed
_LARGE = 500  # columns


@dataclass(frozen=True)
class Traces:
    first: Scalar  # tr M
    freedom: Scalar  # (tr M)²/tr M², or None if it was not asked for
    error: float = 0.0  # relative; infinite if not even the sign of the trace is known


def traces(matrix: Kronecker, covariance: Kronecker, *, second: bool) -> Traces:
    """Of matrices with moderate entries. A trace within its rounding error is refused."""
    found = bounded_traces(matrix, covariance, second=second)
    require_positive(found)
    return found


def bounded_traces(
    matrix: Kronecker, covariance: Kronecker, *, second: bool, verified: bool = False
) -> Traces:
    """Where both are Kronecker products, traces multiply."""
    return _joined([_traces(*pair, second, verified) for pair in blocks(matrix, covariance)])


def _joined(parts: list[Traces]) -> Traces:
    freedoms = [part.freedom for part in parts]
    freedom = None if any(each is None for each in freedoms) else math.prod(freedoms)
    first, error = math.prod(part.first for part in parts), sum(part.error for part in parts)
    is_lost = isinstance(first, float) and not _UNDERFLOW < first < 1 / _UNDERFLOW
    return Traces(first, freedom, math.inf if is_lost else error)


def root_error(root: Kronecker, covariance: Kronecker, trace: Scalar) -> float:
    """What a trace owes to the rounding of a computed root, which is relative to its norm."""
    variance = math.prod(
        each.rows.trace() if isinstance(each, Dense) else each.shape[0] * _variance(each)
        for each in covariance.factors
    )
    error = ROOT_GROWTH * growth(root.kernel, root.shape[1]) * root.norm
    return float(2 * error * (variance / trace) ** 0.5) if trace > 0 else math.inf


def _variance(closed: Factor) -> Scalar:
    """The one entry on the diagonal of a closed form."""
    corner = np.zeros(1, dtype=int)
    return closed.window(corner, corner)[1][0, 0]


def blocks(matrix: Kronecker, covariance: Kronecker) -> list[tuple[Kronecker, Kronecker]]:
    """Matching parts of H and Σ. A multiple of the identity splits wherever H does."""
    numbers = [factor for factor in covariance.factors if factor.shape == (1, 1)]
    if all(isinstance(factor, Identity) or factor in numbers for factor in covariance.factors):
        identities = matrix.map(lambda factor: Identity(factor.kernel, factor.shape[1]))
        covariance = Kronecker((*numbers, *identities.factors))
    return matched_parts(matrix, covariance)


def _closed_traces(matrix: Kronecker, block: Kronecker) -> Traces | None:
    found = closed_eigenvalues(matrix, block)
    if found is None:
        return None
    if not found:
        return Traces(constant(matrix.kernel, 0), None, math.inf)
    first = sum(value * count for value, count in found)
    freedom = 1 / sum((value / first) ** 2 * count for value, count in found)
    return Traces(first, constant(matrix.kernel, found[0][1]) if len(found) == 1 else freedom)


def _similar(matrix: Kronecker, covariance: Array) -> Array:
    """A matrix with the nonzero eigenvalues of M: for a tall H, ΣHᵀH is smaller."""
    crossed = matrix.apply(covariance)
    if matrix.shape[0] > matrix.shape[1]:
        return matrix.apply_transposed(crossed * matrix.weights)
    similar: Array = matrix.apply(crossed.T) * matrix.weights
    return similar


def _similar_and_diagonal(matrix: Kronecker, block: Kronecker) -> tuple[Array, Array]:
    """A large structured Σ is applied to the rows of a wide H, and not written out."""
    height, width = matrix.shape
    if block.is_dense or width < max(_LARGE, 2 * height):
        covariance = block.entries()
        return _similar(matrix, covariance), covariance.diagonal()
    diagonals = (
        each.rows.diagonal() if isinstance(each, Dense) else np.full(each.shape[0], _variance(each))
        for each in block.factors
    )
    return matrix.apply(block.apply(matrix.rows)) * matrix.weights, reduce(np.kron, diagonals)


def _without_identities(matrix: Kronecker, covariance: Array) -> Array:
    """A smaller matrix with the trace of M: a factor I of H only adds up diagonal blocks of Σ."""
    sizes = [each.shape[1] for each in matrix.factors]
    kept = list(matrix.factors)
    for place in reversed(range(len(sizes))):
        if isinstance(kept[place], Identity) and len(kept) > 1:
            before, after = math.prod(sizes[:place]), math.prod(sizes[place + 1 :])
            parts = covariance.reshape((before, sizes[place], after) * 2)
            covariance = parts.trace(axis1=1, axis2=4).reshape(before * after, before * after)
            del sizes[place], kept[place]
    return _similar(Kronecker(tuple(kept)), covariance)


def _traces(matrix: Kronecker, block: Kronecker, second: bool, verified: bool) -> Traces:
    if closed := _closed_traces(matrix, block):
        return closed
    kernel = matrix.kernel
    if verified and not second and block.is_dense:
        covariance = block.entries()
        similar, diagonal = _without_identities(matrix, covariance), covariance.diagonal()
    else:
        similar, diagonal = _similar_and_diagonal(matrix, block)
    terms = (matrix.column_squares * kernel.magnitudes(diagonal)).sum()
    if not verified and matrix.shape[0] <= matrix.shape[1]:
        variances = kernel.tidy(similar.diagonal())
        for row in np.flatnonzero(kernel.is_negative(variances, COVARIANCE_SLACK * terms))[:1]:
            raise InputError(f"cov gives row {row + 1} of H a negative variance. {CURE}")
    first = kernel.tidy(np.array([similar.trace()]))
    noise = 4 * len(diagonal) * roundoff(kernel) * terms
    if kernel.is_negative(first, COVARIANCE_SLACK * terms)[0]:
        raise _negative_trace()
    if kernel.vanishes(first, noise)[0] or kernel.is_negative(first, 0)[0]:
        return Traces(first[0], None, math.inf)
    error = float(noise / first[0]) if noise else 0.0
    if not second:
        return Traces(first[0], None, error)
    unit = kernel.unit(first)
    similar = similar if unit == 1 else similar / unit
    squares = kernel.multiply(similar.reshape(1, -1), similar.T.reshape(-1, 1))[0, 0]
    return Traces(first[0], (first[0] / unit) ** 2 / squares, 4 * error)


def exact_traces(given: Given, arguments: Arguments, *, second: bool) -> Traces | None:
    """In fractions and not balanced; None if that is too much work."""
    width = max(part.shape[1] for part, _ in blocks(given.system.matrix, arguments.variance))
    if width**2 > MAX_WORK // 100 or not given.affords(0):
        return None
    matrix, covariance, noise = _in_fractions(given, arguments)
    pairs = blocks(matrix, covariance)
    if any(not _closed_traces(*pair) and _work(pair[0]) > MAX_WORK for pair in pairs):
        return None
    return _joined([_closed_traces(*pair) or _exact(*pair, second, noise) for pair in pairs])


def exact_variance(given: Given, arguments: Arguments) -> Array | None:
    """M in fractions; None if that is too much work."""
    if _work(given.system.matrix) + 100 * given.system.matrix.shape[0] ** 2 > MAX_WORK:
        return None
    matrix, covariance, _ = _in_fractions(given, arguments)
    roots = square_roots(matrix.weights, arguments.kernel.digits or 0)
    variance: Array = matrix.apply(matrix.apply(covariance.rows).T) * roots * roots[:, None]
    return variance


def _work(matrix: Kronecker) -> int:
    return work(matrix, matrix.shape[1] + min(matrix.shape))


def _in_fractions(given: Given, arguments: Arguments) -> tuple[Kronecker, Kronecker, Fraction]:
    """H, Σ, and the share of the terms of a trace that the rounding of their entries explains."""
    system, own = given.in_fractions(arguments.kernel.digits)
    numbers = Rationals(arguments.kernel, None)
    covariance = numbers.written(arguments.precision.matrix)
    error = min(arguments.precision.error, DOUBLE_ERROR)
    return system.matrix, covariance, error + given.entry_error**2 + own.error + numbers.error


def _exact(matrix: Kronecker, block: Kronecker, second: bool, noise: Fraction) -> Traces:
    covariance = block.rows
    similar = _similar(matrix, covariance)
    first = Fraction(similar.trace())
    if noise:
        noise *= len(covariance) * (matrix.weights @ matrix.rows**2 @ covariance.diagonal())
    if first < -4 * noise:
        raise _negative_trace()
    if first <= noise:
        return Traces(first, None, math.inf)
    if not second:
        return Traces(first, None)
    squares = matrix.kernel.multiply(similar.reshape(1, -1), similar.T.reshape(-1, 1))[0, 0]
    return Traces(first, first**2 / squares)


def _negative_trace() -> InputError:
    return InputError(f"cov gives Hx a negative variance: the trace is below zero. {CURE}")


def require_positive(found: Traces) -> None:
    if found.error == math.inf:
        raise InputError(
            "The trace of HΣHᵀ is zero, and a zero trace cannot standardise: H is zero, or cov "
            "has no variance in the directions that H tests, beyond the rounding of its entries. "
            "Check both, or use the plain ATS."
        )
