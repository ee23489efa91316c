"""A shortcut in floats for one central term, through SciPy's incomplete gamma functions.

Each function returns NaN wherever SciPy cannot be relied on, and the contour takes those points.
"""

import numpy as np

from symats.inference.distribution import quantities
from symats.inference.distribution.accuracy import FLOAT_DIGITS, Quantity
from symats.inference.distribution.inputs import Array
from symats.inference.distribution.kernels import TINY

# SciPy's error in the far tail grows with df, and passes 1e-11 near df = 10 000.
_MAX_DF = 5000


def shortcut(quantity: Quantity, terms: list[Array], points: Array) -> Array:
    """The quantity at the points, if the law is weight · χ²(df)."""
    weights, df, nc = terms
    if weights.size and not np.count_nonzero(weights != weights[0]) and not np.count_nonzero(nc):
        with np.errstate(all="ignore"):
            if TINY < (total := df.sum()) <= _MAX_DF:
                return _scaled_gamma(quantity, total / 2, weights[0], points)
    return np.full(points.shape, np.nan)


def _scaled_gamma(quantity: Quantity, shape: float, weight: float, points: Array) -> Array:
    if quantity is quantities.isf:
        quantiles: Array = _isf(shape, points) * 2 * weight
        return quantiles
    x = points / weight / 2
    if quantity is quantities.logsf:
        upper, lower = _tail(shape, x, upper=True), _tail(shape, x, upper=False)
        return np.where(upper < 0.5, np.log(upper), np.log1p(-np.where(lower < 0.6, lower, np.nan)))
    return _tail(shape, x, upper=quantity is quantities.sf)


def _tail(shape: float, x: Array, *, upper: bool) -> Array:
    from scipy import special

    values = (special.gammaincc if upper else special.gammainc)(shape, x)
    return np.where((x > TINY) & (values > TINY), np.minimum(values, 1), np.nan)


def _isf(shape: float, p: Array) -> Array:
    """SciPy's inverse, wherever the smaller tail shows that it is close enough."""
    from scipy import special

    x = special.gammainccinv(shape, p)
    margin = 10.0**-FLOAT_DIGITS / 2
    left, right = x * (1 - margin), x * (1 + margin)
    by_upper = (_tail(shape, left, upper=True) > p) & (p > _tail(shape, right, upper=True))
    by_lower = (_tail(shape, left, upper=False) < 1 - p) & (
        1 - p < _tail(shape, right, upper=False)
    )
    return np.where(np.where(p < 0.5, by_upper, by_lower), x, np.nan)
