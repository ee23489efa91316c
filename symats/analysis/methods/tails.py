"""Logarithms of upper tail probabilities, finite also where the probability underflows."""

import math
from collections.abc import Sequence

import numpy as np

from symats.arithmetic import Array
from symats.inference.distribution import WeightedChiSquare

_SMALLEST_DIRECT = 1e-200


def satterthwaite(shares: Array, sizes: Sequence[int]) -> float:
    """(Σuᵢ)² / Σ(uᵢ²/(nᵢ − 1)), the degrees of freedom of a variance with a part uᵢ per group."""
    shares = shares / shares.sum()
    return float(1 / (shares**2 / (np.array(sizes) - 1)).sum())


def log_chi_square_tail(value: float, df: float) -> float:
    return float(WeightedChiSquare([1.0], df).logsf(value))


def log_f_tail(value: float, df1: float, df2: float) -> float:
    if math.isinf(df2):
        return log_chi_square_tail(value * df1, df1)
    from scipy import special

    direct = float(special.fdtrc(df1, df2, value))
    if direct > _SMALLEST_DIRECT:
        return math.log(direct)
    # The tail is Iₓ(a, b) = xᵃ(1 − x)ᵇ / (a·B(a, b)) · Σₖ xᵏ (a + b)ₖ / (a + 1)ₖ, and this far
    # out the terms of the sum fall at least geometrically.
    a, b, odds = df2 / 2, df1 / 2, value * df1 / df2
    log_x = -math.log1p(odds)
    decay = -log_x - max(0.0, math.log((a + b) / (a + 1)))
    steps = np.arange(math.ceil(50 / decay))
    series = np.cumprod((a + b + steps) / (a + 1 + steps) / (1 + odds)).sum()
    front = a * log_x - b * math.log1p(1 / odds) - math.log(a) - float(special.betaln(a, b))
    return front + math.log1p(series)
