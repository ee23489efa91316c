"""One p-value with 100 weights: Imhof's integral by quadrature, and WeightedChiSquare."""

import math
from collections.abc import Callable

import numpy as np
from scipy.integrate import quad

from symats.inference.distribution import WeightedChiSquare


def workloads() -> tuple[Callable[[], float], Callable[[], float]]:
    """The baseline and ours, each asked for the same p-value to a relative error of 1e-10."""
    # The spectrum of a sample covariance matrix, and a statistic near its 5% critical value.
    sample = np.random.default_rng(0).standard_normal((200, 100))
    weights = np.linalg.eigvalsh(np.cov(sample, rowvar=False))
    q = float(weights.sum() + 1.7 * math.sqrt(2 * weights @ weights))

    def integrand(u: float) -> float:
        scaled = weights * u
        angle = (np.arctan(scaled).sum() - q * u) / 2
        return math.sin(angle) * math.exp(-np.log1p(scaled * scaled).sum() / 4) / u

    def imhof() -> float:
        # An absolute error of 1e-11 in the integral is a relative one of 1e-10 near p = 0.05.
        area, _ = quad(integrand, 0, math.inf, epsabs=1e-11, epsrel=0, limit=200)
        return 0.5 + area / math.pi

    def ours() -> float:
        return float(WeightedChiSquare(weights).sf(q))

    return imhof, ours
