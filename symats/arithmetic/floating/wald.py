"""zᵀM⁺z in floats, from a factor of M = LΣLᵀ, so that M itself is never formed."""

import numpy as np

from symats.arithmetic.doubt import COVARIANCE_SLACK, negative_variance
from symats.arithmetic.floating.scaling import row_lengths
from symats.arithmetic.protocol import Array, WaldForm


def correlation(covariance: Array) -> tuple[Array, Array]:
    """Split off the standard deviations, so that no decision depends on the units."""
    deviations = np.sqrt(np.maximum(covariance.diagonal(), 0.0))
    divisors = np.where(deviations > 0, deviations, 1.0)
    return covariance / divisors / divisors[:, None], deviations


def wald_form(root: Array, covariance: Array, cutoff: float) -> WaldForm:
    used = root.any(axis=0)
    matrix, deviations = correlation(covariance[np.ix_(used, used)])
    values, vectors = np.linalg.eigh(matrix)
    if values.min(initial=0.0) < -COVARIANCE_SLACK:
        raise negative_variance()
    # A negative eigenvalue shows how large the rounding is.
    cutoff = max(cutoff * values.max(initial=0.0), -10 * values.min(initial=0.0))
    kept = values > cutoff
    if not kept.any():
        return WaldForm(0, lambda residuals: np.zeros(len(residuals)))
    standardized = root[:, used] * deviations
    # Rows are scaled by how large they could be, not by how large they are: noise stays small.
    bounds = row_lengths(standardized)
    bounds[bounds == 0] = 1.0
    factor = standardized / bounds[:, None] @ (vectors[:, kept] * np.sqrt(values[kept]))
    left, singular, _ = np.linalg.svd(factor, full_matrices=False)
    noise = cutoff / np.sqrt(values[kept][0])
    rank = len(root) if kept.all() and deviations.all() else int((singular > noise).sum())
    if rank == len(root):
        whitener = left / singular / bounds[:, None]
    else:  # the Moore–Penrose inverse belongs to the unscaled rows
        basis, triangle = np.linalg.qr(bounds[:, None] * left[:, :rank] * singular[:rank])
        whitener = basis @ np.linalg.inv(triangle).T
    sides = values[kept][0] / values[-1], values[~kept].max(initial=0.0) / values[-1]
    return WaldForm(rank, lambda residuals: np.square(residuals @ whitener).sum(axis=1), *sides)
