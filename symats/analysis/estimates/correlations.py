"""Correlations of independent samples, with a covariance by the delta method or the jackknife."""

import math
from fractions import Fraction
from functools import partial

import numpy as np

from symats.analysis.data.given_samples import Samples
from symats.analysis.estimates.moments import (
    Estimate,
    Group,
    check_entries,
    estimate_covariances,
    estimate_means,
    mean_of,
)
from symats.arithmetic import Array
from symats.errors import InputError

_ROUNDING = 4 * np.finfo(float).eps
# A subject's contribution is of the size of 1 − r², and has an error of machine epsilon.
_LEAST_GAP = 1e-9
_ROOT_BITS = 256


def estimate_correlations(samples: Samples, *, jackknife: bool = False) -> Estimate:
    """rⱼₖ for j < k by rows. A subject contributes ZⱼZₖ − ½rⱼₖ(Zⱼ² + Zₖ²), of mean zero."""
    width = samples.matrices[0].shape[1]
    check_entries(sum(map(len, samples.matrices)), width * (width - 1) // 2)
    places = range(len(samples.matrices))
    return Estimate(tuple(_group(samples, place, jackknife) for place in places), 0)


def _group(samples: Samples, place: int, jackknife: bool) -> Group:
    sample = _in_own_units(samples.matrices[place])
    (means,) = estimate_means([sample]).groups
    deviations = means.centred.std(axis=0, ddof=1)
    if (constant := np.flatnonzero(deviations <= _ROUNDING * means.magnitudes)).size:
        raise InputError(
            f"Column {samples.variable(constant[0])} is constant in {samples.labels[place]}, so "
            "it has no correlations. Leave it out."
        )
    scores = means.centred / deviations
    rows, columns = np.triu_indices(len(deviations), 1)
    first, second = scores[:, rows], scores[:, columns]
    correlations = mean_of(first * second) * len(sample) / (len(sample) - 1)
    if 1 - abs(correlations[pair := np.abs(correlations).argmax()]) < _LEAST_GAP:
        raise InputError(
            f"Columns {samples.variable(rows[pair])} and {samples.variable(columns[pair])} are "
            f"perfectly correlated in {samples.labels[place]}, or very nearly so, and such a "
            "correlation cannot be tested. Leave one of them out."
        )
    parts = first * second - correlations / 2 * (first**2 + second**2)
    errors, sizes = means.magnitudes / deviations, np.abs(scores).max(axis=0)
    magnitudes = (errors[rows] + errors[columns]) * (sizes[rows] + sizes[columns])
    if jackknife:
        leverages = scores**2 * len(sample) / (len(sample) - 1) ** 2
        if (left := 1 - leverages.max(axis=0)).min() < _LEAST_GAP:
            raise InputError(
                f"Without one of its subjects, column {samples.variable(int(left.argmin()))} is "
                f"constant in {samples.labels[place]}, or very nearly so, and the jackknife has no "
                "correlation there. Leave the column out."
            )
        parts = _pseudo_values(correlations, first * second, np.log1p(-leverages))
        magnitudes = magnitudes / np.sqrt(left[rows] * left[columns])
    centred = parts - mean_of(parts)
    return Group(correlations + centred, centred, partial(_precise, sample), magnitudes)


def _pseudo_values(correlations: Array, products: Array, shrinkages: Array) -> Array:
    """(n − 1)(r − r₍ₖ₎), where leaving out subject k multiplies a sum of squares by e^shrinkage."""
    size, (rows, columns) = len(products), np.triu_indices(shrinkages.shape[1], 1)
    growth = np.expm1(-(shrinkages[:, rows] + shrinkages[:, columns]) / 2)
    own = products * size / (size - 1)
    return np.asarray(own * (1 + growth) - (size - 1) * correlations * growth)


def _in_own_units(sample: Array) -> Array:
    """Each column divided by a power of two, so that no square leaves the range of floats."""
    exponents = np.frexp(np.abs(sample).max(axis=0).astype(float))[1]
    if sample.dtype == object:
        return np.asarray(sample / [Fraction(2) ** each for each in exponents.tolist()])
    return np.asarray(np.ldexp(sample, -exponents))


def _precise(sample: Array) -> Array | None:
    """Far more digits than any cancellation in floats can use; None if that is too much work."""
    triangle = estimate_covariances([sample]).groups[0].exact_mean()
    if triangle is None:
        return None
    entries = dict(zip(zip(*np.triu_indices(sample.shape[1]), strict=True), triangle, strict=True))
    scale = 2**_ROOT_BITS
    return np.array(
        [
            Fraction(math.isqrt(int((value * scale) ** 2 / (entries[j, j] * entries[k, k]))), scale)
            * (-1 if value < 0 else 1)
            for (j, k), value in entries.items()
            if j < k
        ]
    )
