"""Whether finite doubles are a covariance matrix, as `check_covariance` would say, but sooner."""

from functools import lru_cache

import numpy as np

from symats.arithmetic import Array, kernel_named
from symats.arithmetic.doubt import COVARIANCE_SLACK
from symats.core.rounding.definiteness import check_covariance
from symats.errors import SymatsError
from symats.matrices.values import Values

_SMALL = 128  # columns; beyond, the general check costs little more, and remembers its last Σ
_LEAST_PIVOT = 1e-140  # its square has not underflowed


def is_covariance(matrix: Array) -> bool:
    is_plain = len(matrix) <= _SMALL and matrix.tobytes() == matrix.tobytes("F")
    with np.errstate(all="ignore"):
        return (is_plain and _have_factors(matrix)) or _passes(matrix)


def are_covariances(stack: Array) -> Array:
    if stack.shape[1] <= _SMALL and _have_factors(stack):
        return are_symmetric(stack, COVARIANCE_SLACK / 2)
    return np.array([np.isfinite(each).all() and is_covariance(each) for each in stack])


def are_symmetric(stack: Array, slack: float) -> Array:
    """Relative to the variances."""
    mirrored = stack.transpose(0, 2, 1)
    if (stack == mirrored).all():
        return np.ones(len(stack), dtype=bool)
    deviations = np.sqrt(stack.diagonal(axis1=1, axis2=2) * slack)
    noise = deviations[:, :, None] * deviations[:, None]
    return np.asarray((np.abs(stack - mirrored) <= noise).all(axis=(1, 2)))


@lru_cache(maxsize=8)
def _inflation(width: int) -> Array:
    """Half of the slack lets a singular Σ pass. The other half covers the rounding."""
    return 1 + np.eye(width) * (COVARIANCE_SLACK / 2)


def _have_factors(matrices: Array) -> bool:
    """Cholesky's rounding is relative to the variances, so they need no scaling."""
    try:
        factors = np.linalg.cholesky((matrices * _inflation(matrices.shape[-1])).swapaxes(-1, -2))
    except np.linalg.LinAlgError:
        return False
    pivots = factors.diagonal(0, -2, -1)
    return bool(pivots.item(pivots.argmin()) > _LEAST_PIVOT)  # argmin finds a NaN first


def _passes(matrix: Array) -> bool:
    try:
        given = Values("cov", matrix, "float")
        return check_covariance(kernel_named("float"), given, matrix, None, thorough=True)
    except SymatsError:
        return False
