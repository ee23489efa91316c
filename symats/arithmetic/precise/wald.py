"""zᵀM⁺z at high precision, from a factor of M = LΣLᵀ."""

from typing import Any

import numpy as np

from symats.arithmetic.arrays import entrywise, objects
from symats.arithmetic.doubt import COVARIANCE_SLACK, negative_variance
from symats.arithmetic.precise import orthogonal
from symats.arithmetic.precise.orthogonal import product
from symats.arithmetic.protocol import Array, Scalar, WaldForm


def correlation_factor(
    context: Any, covariance: Array, noise: Scalar
) -> tuple[Array, Scalar, Scalar] | None:
    """Pivoted Cholesky of the correlation matrix, if that is semidefinite.

    Returns rows F with FᵀF that matrix, the last pivot kept, and the first one dropped.
    """
    deviations = _deviations(context, covariance)
    divisors = np.where(deviations > 0, deviations, context.one)
    rest = covariance / divisors / divisors[:, None]
    rows, kept = [], context.one
    for _ in range(len(rest)):
        pivot = int(rest.diagonal().argmax())
        if rest[pivot, pivot] <= noise:
            break
        kept = rest[pivot, pivot]
        rows.append(rest[pivot] / context.sqrt(kept))
        rest = rest - np.multiply.outer(rows[-1], rows[-1])
    if (np.abs(rest) > 2 * max(noise, COVARIANCE_SLACK)).any():
        return None
    factor = objects((entry for row in rows for entry in row), (len(rows), len(rest)))
    return factor, kept, rest.diagonal().max()


def wald_form(context: Any, root: Array, covariance: Array, cutoff: Scalar) -> WaldForm:
    standardized = root * _deviations(context, covariance)
    # Rows are scaled by how large they could be, not by how large they are: noise stays small.
    bounds = np.abs(standardized).max(axis=1, initial=context.zero)
    bounds[bounds == 0] = context.one
    found = correlation_factor(context, covariance, cutoff)
    if found is None:
        raise negative_variance()
    correlation, kept, dropped = found
    factor = product(context, correlation, (standardized / bounds[:, None]).T)
    longest, noise = max(map(abs, factor.flat), default=0), cutoff / context.sqrt(kept)
    if longest <= noise:
        return WaldForm(0, lambda z: objects([context.zero] * len(z), (len(z),)), kept, dropped)
    # M = AᵀA with independent rows, so zᵀM⁺z = ‖w‖² for the least-squares solution of Aᵀw = z.
    rows = orthogonal.compress(context, factor, noise / longest).rows * bounds
    basis = orthogonal.row_space(context, rows)
    upper = product(context, basis, rows.T)
    whitener = orthogonal.substitute_forward(context, upper[::-1, ::-1], basis[::-1])
    return WaldForm(
        len(rows), lambda z: (product(context, z, whitener.T) ** 2).sum(axis=1), kept, dropped
    )


def _deviations(context: Any, covariance: Array) -> Array:
    return entrywise(lambda variance: context.sqrt(max(variance, 0)), covariance.diagonal())
