"""The law of max|Tₗ|, for a multivariate t whose correlation matrix may be singular.

With R = AAᵀ of rank r, T = ρ·Au for a uniform direction u and an independent ρ²/r ~ F(r, df). So
P(max|T| > t) is the mean over u of an F tail, and one set of directions serves every t.
`scipy.stats.multivariate_t.cdf` is of no use here: it is wrong for a singular R, as all pairs have.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from symats.arithmetic import Array

_REPLICATES, _BITS, _NODES = 16, 30, 2048
_SPREAD = 3.5  # standard errors; past the 99.5% point of t(15)
_NEGLIGIBLE = 1e-13


class Approximate(NamedTuple):
    value: float
    error: float


@dataclass(frozen=True, eq=False)
class MaxT:
    count: int
    rank: int
    df: float
    nodes: Array  # values of max|Au|
    weights: Array  # their shares among the directions, in a row for each replicate

    @classmethod
    def of(cls, correlation: Array, df: float) -> "MaxT":
        values, vectors = np.linalg.eigh(correlation)
        kept = values > _NEGLIGIBLE * values[-1]
        root = vectors[:, kept] * np.sqrt(values[kept])
        root /= np.linalg.norm(root, axis=1, keepdims=True)
        if root.shape[1] == 1:
            return cls(1, 1, df, np.ones(1), np.ones((1, 1)))
        return cls(len(root), root.shape[1], df, *_binned(_largest_entries(root)))

    def tail(self, value: float) -> Approximate:
        """Too far out for the directions to tell, this is Bonferroni's upper bound."""
        least = float(self._radial_tail(np.array(value), 1))
        if self.rank == 1:
            return Approximate(least, 0.0)
        most, (mean, error) = min(1.0, self.count * least), self._integral(value)
        if error >= mean / 2 or not least - error <= mean <= most + error:
            return Approximate(most, most - least)
        return Approximate(min(max(mean, least), most), error)

    def quantile(self, level: float) -> Approximate:
        from scipy import optimize

        alpha = 1 - level
        least, most = (self._single_quantile(share) for share in (alpha, alpha / self.count))
        if self.rank == 1:
            return Approximate(least, 0.0)

        def solved(side: int) -> float:
            def excess(value: float) -> float:
                mean, error = self._integral(value)
                return mean + side * error - alpha

            if excess(least) <= 0 or excess(most) >= 0:
                return least if excess(least) <= 0 else most
            return float(optimize.brentq(excess, least, most, xtol=1e-9))

        middle = solved(0)
        if self._integral(middle).error >= alpha / 2 or self.tail(middle).error >= alpha / 2:
            return Approximate(most, most - least)
        return Approximate(middle, max(solved(1) - middle, middle - solved(-1), 1e-9))

    def _integral(self, value: float) -> Approximate:
        tails = self._radial_tail(value / self.nodes, self.rank)
        means = self.weights @ tails
        binning = self.weights[:, 1:-1].mean(axis=0) @ np.abs(np.diff(tails, 2)) / 4
        sampling = _SPREAD * means.std(ddof=1) / math.sqrt(len(means))
        return Approximate(float(means.mean()), float(sampling + binning))

    def _radial_tail(self, radii: Array, rank: int) -> Array:
        from scipy import special

        return np.asarray(special.fdtrc(rank, self.df, np.square(radii) / rank))

    def _single_quantile(self, alpha: float) -> float:
        from scipy import special

        return float(-special.stdtrit(self.df, alpha / 2))


def _largest_entries(root: Array) -> Array:
    """max|Au| at Sobol's points, with a seeded digital shift for each replicate."""
    from scipy import special
    from scipy.stats import qmc

    rank, generator = root.shape[1], np.random.default_rng(0)
    power = 11 if root.size > 50_000 else 12 if rank <= 3 else 14
    points = np.ldexp(qmc.Sobol(rank, scramble=False).random_base2(power), _BITS).astype(np.int64)
    largest = []
    for shift in generator.integers(1 << _BITS, size=(_REPLICATES, rank)):
        normal = special.ndtri(np.ldexp((points ^ shift) + 0.5, -_BITS))
        largest.append(np.abs(root @ normal.T).max(axis=0) / np.linalg.norm(normal, axis=1))
    return np.array(largest)


def _binned(values: Array) -> tuple[Array, Array]:
    """Each value is shared between its two neighbours on a logarithmic grid."""
    logarithms = np.log(values)
    start = logarithms.min()
    step = max(logarithms.max() - start, 1e-9) / (_NODES - 2)
    places, parts = np.divmod((logarithms - start) / step, 1)
    weights = [
        np.bincount(place, 1 - part, _NODES) + np.bincount(place + 1, part, _NODES)
        for place, part in zip(places.astype(int), parts, strict=True)
    ]
    return np.exp(start + step * np.arange(_NODES)), np.array(weights) / values.shape[1]
