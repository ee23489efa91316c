"""The test for one high-dimensional sample, from unbiased estimators of tr M, tr M² and tr M³."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from symats.analysis.estimates.moments import Estimate
from symats.analysis.methods.projection import Projection
from symats.analysis.methods.resampling import Scheme
from symats.analysis.methods.schemes import TIE, random_signs
from symats.analysis.methods.tails import log_chi_square_tail
from symats.arithmetic import Array
from symats.errors import InputError

_MAX_GRAM = 1000
# Past this, χ²(f) is the normal law to about as many digits as f + W√(2f) keeps of W.
_MAX_FREEDOM = 1e16


@dataclass(frozen=True, eq=False)
class Pearson:
    statistic: float
    df: float
    traces: tuple[float, float, float]
    wild_scheme: Callable[[], Scheme] | None = None

    @property
    def log_pvalue(self) -> float:
        if self.df > _MAX_FREEDOM:
            from scipy import special

            return float(special.log_ndtr(-self.statistic))
        return log_chi_square_tail(self.df + self.statistic * math.sqrt(2 * self.df), self.df)


def _wild_scheme(scores: Array) -> Scheme:
    """Signs for the zₖ themselves, which have mean zero under the hypothesis.

    They change neither B₁ nor B₂, so W grows with ‖Σ sₖzₖ‖². Centring the zₖ would bias
    the draws when there are far more variables than subjects.
    """
    if scores.shape[1] > len(scores):
        scores = np.linalg.qr(scores.T)[1].T
    bound = np.square(scores.sum(axis=0)).sum() - TIE * np.square(scores).sum()

    def reaches(generator: np.random.Generator, count: int) -> Array:
        sums = random_signs(generator, count, len(scores)) @ scores
        return np.asarray(np.square(sums).sum(axis=1) >= bound)

    return Scheme(reaches, len(scores))


def pearson_test(projection: Projection, estimate: Estimate) -> Pearson:
    root = projection.root
    scores = root.apply(estimate.groups[0].centred) + projection.residual * projection.scale
    size, largest = len(scores), np.abs(scores).max()
    scores = scores / largest
    lengths = np.square(scores).sum(axis=1)
    pairs, squares, triangles = _sums_over_distinct(scores, lengths)
    if squares <= (np.finfo(float).eps * size * lengths.max()) ** 2:
        raise InputError(
            "The estimate of tr (HΣHᵀ)² is zero: the subjects are orthogonal to each other, "
            'so method="pearson" has no variance to work with. Add subjects, or use method="box".'
        )
    second = squares / (size * (size - 1))
    third = triangles / (size * (size - 1) * (size - 2))
    unit = np.ldexp(largest * root.unit, estimate.exponent) ** 2
    return Pearson(
        statistic=float(pairs / size / math.sqrt(2 * second)),  # n‖z̄‖² − B₁ = pairs/n
        df=float(max(1.0, second**3 / third**2)),
        traces=(float(lengths.mean() * unit), float(second * unit**2), float(third * unit**3)),
        wild_scheme=partial(_wild_scheme, scores),
    )


def _sums_over_distinct(scores: Array, lengths: Array) -> tuple[np.float64, np.float64, np.float64]:
    """The sums of Aₖₗ, Aₖₗ² and AₖₗAₗₘAₘₖ over distinct indices, for A = ZZᵀ."""
    if len(scores) <= max(_MAX_GRAM, scores.shape[1]):
        gram = scores @ scores.T
        np.fill_diagonal(gram, 0)
        return gram.sum(), np.square(gram).sum(), (gram @ gram * gram).sum()
    # ZᵀZ has the traces of A and is smaller here; the terms with equal indices are taken off.
    cross = scores.T @ scores
    repeated = lengths @ (scores @ cross * scores).sum(axis=1)
    return (
        np.square(scores.sum(axis=0)).sum() - lengths.sum(),
        np.square(cross).sum() - np.square(lengths).sum(),
        (cross @ cross * cross).sum() - 3 * repeated + 2 * (lengths**3).sum(),
    )
