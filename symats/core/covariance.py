"""A covariance matrix Σ: its checks, and the traces of M = HΣHᵀ."""

import math
from dataclasses import dataclass

import numpy as np

from symats.arithmetic import Arithmetic, Array, Scalar
from symats.arithmetic.doubt import COVARIANCE_SLACK, negative_variance
from symats.core.closed_forms import ClosedForm, Identity
from symats.core.factors import constant
from symats.core.product import Product, matched_parts
from symats.errors import InputError

# Up to this many columns, the full test for a negative eigenvalue costs no more than the work.
FULLY_CHECKED = {"float": 128, "precise": 24, "exact": 24}
_CURE = "Check that it is the covariance matrix of x."


@dataclass(frozen=True)
class Traces:
    first: Scalar  # tr M
    freedom: Scalar  # (tr M)²/tr M², or None if it was not asked for


def check_covariance(kernel: Arithmetic, matrix: Array) -> None:
    negative = np.flatnonzero(kernel.is_negative(matrix.diagonal(), 0))
    if len(negative):
        raise InputError(f"cov has a negative variance in row {negative[0] + 1}. {_CURE}")
    if not (matrix == matrix.T).all():
        deviations = kernel.magnitudes(matrix.diagonal()) ** 0.5
        noise = np.multiply.outer(deviations, deviations * COVARIANCE_SLACK)
        for row, column in np.argwhere(~kernel.vanishes(matrix - matrix.T, noise))[:1]:
            raise InputError(
                f"cov is not symmetric: row {row + 1}, column {column + 1} is "
                f"{kernel.text(matrix[row, column], 9)}, but row {column + 1}, column {row + 1} "
                f"is {kernel.text(matrix[column, row], 9)}. {_CURE}"
            )
    if len(matrix) <= FULLY_CHECKED[kernel.name] and not kernel.is_semidefinite(matrix):
        raise negative_variance()


def traces(matrix: Product, covariance: Product, *, second: bool) -> Traces:
    """Of matrices with moderate entries. Where both are Kronecker products, traces multiply."""
    parts = [_traces(part, block, second) for part, block in blocks(matrix, covariance)]
    freedom = math.prod(part.freedom for part in parts) if second else None
    return Traces(math.prod(part.first for part in parts), freedom)


def blocks(matrix: Product, covariance: Product) -> list[tuple[Product, Product]]:
    """Matching parts of H and Σ. A multiple of the identity splits wherever H does."""
    numbers = [factor for factor in covariance.factors if factor.shape == (1, 1)]
    if all(isinstance(factor, Identity) or factor in numbers for factor in covariance.factors):
        identities = matrix.map(lambda factor: Identity(factor.kernel, factor.shape[1]))
        covariance = Product((*numbers, *identities.factors))
    return matched_parts(matrix, covariance)


def _traces(matrix: Product, block: Product, second: bool) -> Traces:
    kernel = matrix.kernel
    is_closed = all(isinstance(factor, ClosedForm) for factor in matrix.factors)
    if is_closed and matrix.rank and all(isinstance(each, Identity) for each in block.factors):
        # All nonzero singular values of a closed form are equal.
        return Traces(matrix.trace, constant(kernel, matrix.rank))
    covariance, weights = block.entries(), matrix.weights
    bound = (matrix.column_squares * kernel.magnitudes(covariance.diagonal())).sum()
    crossed = matrix.apply(covariance)
    if matrix.shape[0] <= matrix.shape[1]:
        similar = matrix.apply(crossed.T) * weights
        negative = np.flatnonzero(
            kernel.is_negative(kernel.tidy(similar.diagonal()), COVARIANCE_SLACK * bound)
        )
        if len(negative):
            raise InputError(f"cov gives row {negative[0] + 1} of H a negative variance. {_CURE}")
    else:  # ΣHᵀH has the same traces as M, and is smaller
        similar = matrix.apply_transposed(crossed * weights)
    first = kernel.tidy(np.array([similar.trace()]))
    _require_positive(kernel, first, 4 * len(covariance) * kernel.epsilon * bound)
    if not second:
        return Traces(first[0], None)
    similar = kernel.rescale(similar, 1, unit := kernel.unit(first))
    squares = kernel.multiply(similar.reshape(1, -1), similar.T.reshape(-1, 1))[0, 0]
    return Traces(first[0], (first[0] / unit) ** 2 / squares)


def _require_positive(kernel: Arithmetic, trace: Array, noise: Scalar) -> None:
    if kernel.is_negative(trace, noise)[0]:
        raise InputError(f"cov gives Hx a negative variance: the trace is below zero. {_CURE}")
    if kernel.vanishes(trace, noise)[0]:
        raise InputError(
            "The trace of HΣHᵀ is zero, and a zero trace cannot standardise: H is zero, or cov "
            "has no variance in the directions that H tests. Check both, or use the plain ATS."
        )
