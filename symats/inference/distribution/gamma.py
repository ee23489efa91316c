"""A shortcut in floats for one central term, through SciPy's incomplete gamma functions.

Each function returns NaN wherever SciPy cannot be relied on, and the contour takes those points.
"""

import numpy as np

from symats.inference.distribution.accuracy import FLOAT_DIGITS
from symats.inference.distribution.inputs import Array

# SciPy cuts its series short for larger df, and loses digits close to underflow.
_MAX_DF = 2e4
_TINY = 1e-300


def shortcut(name: str, weight: float, df: float, points: Array) -> Array:
    """The method ``name`` of weight · χ²(df) at the points."""
    if not _TINY < df <= _MAX_DF:
        return np.full(points.shape, np.nan)
    with np.errstate(all="ignore"):
        if name == "isf":
            quantiles: Array = _isf(df / 2, points) * 2 * weight
            return quantiles
        x = points / weight / 2
        if name == "logsf":
            upper, lower = _tail(df / 2, x, upper=True), _tail(df / 2, x, upper=False)
            return np.where(
                lower < 0.5, np.log1p(-lower), np.log(np.where(upper < 0.6, upper, np.nan))
            )
        return _tail(df / 2, x, upper=name == "sf")


def _tail(shape: float, x: Array, *, upper: bool) -> Array:
    from scipy import special

    values = (special.gammaincc if upper else special.gammainc)(shape, x)
    return np.where((x > _TINY) & (values > _TINY), np.minimum(values, 1), np.nan)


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
