"""The Wald form, and whether the rank of M = LΣLᵀ rests on the rounding of Σ."""

import numpy as np

from symats.arithmetic import Array, Scalar, WaldForm
from symats.arithmetic.doubt import COVARIANCE_SLACK
from symats.core.factors import Dense, constant
from symats.core.product import Product
from symats.errors import warn_about_rank

# A Σ that was computed, by centring say, has lost a few digits.
_COMPUTED = 4096
# A variance this far below another is what rounding leaves of a constant.
_CONSTANT_VARIANCE = 1e-26


def wald_form(root: Product, covariance: Product) -> WaldForm:
    kernel, entries, weights, rows = root.kernel, covariance.entries(), root.weights, root.rows
    if not kernel.epsilon:
        return kernel.wald(weights, rows, entries, 0)
    errors = [each.rounding.entry_error for each in covariance.factors if isinstance(each, Dense)]
    error = max(kernel.epsilon, constant(kernel, max(errors, default=0)))
    is_float = error > 1e-17
    low = 4 * len(entries) * error
    cutoff = max(low, min(_COMPUTED * error, 1e-12)) if is_float else low
    high = max(100 * cutoff, COVARIANCE_SLACK if is_float else 0)
    found = kernel.wald(weights, rows, entries, cutoff)
    others = [high] * bool(found.kept < high) + [low] * bool(found.dropped > low)
    ranks = {kernel.wald(weights, rows, entries, other).rank for other in others} - {found.rank}
    if ranks or (is_float and _has_constant(entries.diagonal()[(rows != 0).any(axis=0)])):
        warn_about_rank(
            f"The WTS takes HΣHᵀ to have rank {found.rank}, but cov is so close to singular that "
            "this may count rounding as variance, or miss some. To settle it, give cov exactly, "
            "leave out constant or redundant variables, or use the ATS, which needs no inverse."
        )
    return found


def _has_constant(variances: Array) -> bool:
    positive: Scalar = variances[variances > 0]
    return bool(len(positive) and np.min(positive) < _CONSTANT_VARIANCE * np.max(positive))
