"""zᵀM⁺z at high precision, from a factor of M = LΣLᵀ."""

from collections.abc import Callable
from typing import Any

import numpy as np

from symats.arithmetic.arrays import entrywise, objects
from symats.arithmetic.doubt import COVARIANCE_SLACK, negative_variance
from symats.arithmetic.precise import orthogonal
from symats.arithmetic.precise.orthogonal import product
from symats.arithmetic.protocol import Array, Scalar


def correlation_factor(context: Any, covariance: Array, noise: Scalar) -> Array | None:
    """Pivoted Cholesky: rows F with FᵀF the correlation matrix, if that is semidefinite."""
    deviations = _deviations(context, covariance)
    divisors = np.where(deviations > 0, deviations, context.one)
    rest = covariance / divisors / divisors[:, None]
    rows = []
    for _ in range(len(rest)):
        pivot = int(rest.diagonal().argmax())
        if rest[pivot, pivot] <= noise:
            break
        rows.append(rest[pivot] / context.sqrt(rest[pivot, pivot]))
        rest = rest - np.multiply.outer(rows[-1], rows[-1])
    if (np.abs(rest) > 2 * max(noise, COVARIANCE_SLACK)).any():
        return None
    return objects((entry for row in rows for entry in row), (len(rows), len(rest)))


def wald_form(
    context: Any, root: Array, covariance: Array, epsilon: Scalar
) -> tuple[int, Callable[[Array], Array]]:
    noise = 4 * len(covariance) * epsilon
    standardized = root * _deviations(context, covariance)
    # Rows are scaled by how large they could be, not by how large they are: noise stays small.
    bounds = np.abs(standardized).max(axis=1, initial=context.zero)
    bounds[bounds == 0] = context.one
    correlation = correlation_factor(context, covariance, noise)
    if correlation is None:
        raise negative_variance()
    factor = product(context, correlation, (standardized / bounds[:, None]).T)
    longest = max(map(abs, factor.flat), default=0)
    if longest <= noise:
        return 0, lambda residuals: objects([context.zero] * len(residuals), (len(residuals),))
    # M = AᵀA with independent rows, so zᵀM⁺z = ‖w‖² for the least-squares solution of Aᵀw = z.
    rows = orthogonal.compress(context, factor, noise / longest).rows * bounds
    basis = orthogonal.row_space(context, rows)
    upper = product(context, basis, rows.T)
    whitener = orthogonal.substitute_forward(context, upper[::-1, ::-1], basis[::-1])
    return len(rows), lambda residuals: (product(context, residuals, whitener.T) ** 2).sum(axis=1)


def _deviations(context: Any, covariance: Array) -> Array:
    return entrywise(lambda variance: context.sqrt(max(variance, 0)), covariance.diagonal())
