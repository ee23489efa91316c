"""Which eigenvalues of HΣHᵀ are rounding, and whether that is clear.

With orthonormal rows Q for the hypothesis and the correlation matrix C, the eigenvalues of
K = QCQᵀ are variances of standardised combinations. They depend neither on the units of the
variables nor on how the hypothesis is written, so the rounding of Σ can be read off them.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from symats.arithmetic import Array
from symats.arithmetic.arrays import constant
from symats.arithmetic.doubt import COVARIANCE_SLACK
from symats.arithmetic.scalars import to_float
from symats.core.rounding.definiteness import (
    MOST_ROUNDING,
    Covariance,
    as_floats,
    correlation,
    most_rounding,
)
from symats.matrices.eigenvalues import compound_of
from symats.matrices.kronecker import Kronecker
from symats.matrices.values import DOUBLE_ERROR

_COMPUTED = 1e-12  # a Σ that was computed, by centring say, has lost a few digits
_MOST_COMPUTED = 1e-10  # and at most so many; a negative eigenvalue shows how many
# A variance this far below another is what rounding leaves of a constant.
_CONSTANT_VARIANCE = 1e-26
_FAINT = 100  # a variance of up to so many times the cutoff may be lost to it
_COUNT = 2**20

CLOSE = "cov is so close to singular that this may count rounding as variance, or miss some"
TYPED = "cov looks rounded to a few decimals, and is singular within that rounding"


@dataclass(frozen=True)
class Variances:
    """K in floats, with what it was made from."""

    inner: Array  # K
    basis: Array  # Q
    correlation: Array  # C
    deviations: Array
    columns: Array  # those of Σ that take part

    @cached_property
    def spectrum(self) -> Array:
        """The eigenvalues of C, ascending."""
        return np.linalg.eigvalsh(self.correlation)


@dataclass(frozen=True)
class Verdict:
    rank: int
    doubt: str | None
    # Σ holds more than doubles show, so the input as given can tell what is zero.
    is_provisional: bool
    dropped: float = 0.0  # the size of what was taken for rounding


def decide(found: Variances, covariance: Covariance) -> Verdict:
    values = np.linalg.eigvalsh(found.inner)
    size, error = float(np.linalg.norm(found.correlation)), float(covariance.error)
    noise, negative = 8 * float(DOUBLE_ERROR) * size, max(0.0, -values[0])
    is_fine = (error < 1e-17 or not covariance.is_float) and negative <= noise
    if covariance.tol is not None:
        rank = int((values > max(covariance.tol, noise)).sum())
        return Verdict(rank, None, is_fine and rank < len(values) and covariance.tol < noise)
    coarse = 2 * error * size if error > DOUBLE_ERROR else 0.0
    cutoff = noise if is_fine else max(noise, _COMPUTED, coarse, min(10 * negative, 0.01))
    kept, dropped = values[values > cutoff], np.abs(values[values <= cutoff]).max(initial=0.0)
    clear = noise if is_fine else noise / 2  # a computed singular Σ shows up to a third of it
    if 0 < negative <= _MOST_COMPUTED:  # unless only forming K has made it negative
        clear = max(clear, 10 * min(negative, -found.spectrum[0]))
    is_clear = dropped <= clear
    if is_clear and len(kept) < len(values) and not is_fine:
        is_clear = not _has_faint_variance(found, clear)
    if not is_clear and dropped <= coarse:  # as it stands, it is no covariance matrix at all
        is_clear = found.spectrum[0] < -noise
    may_be_rounded = covariance.is_float or not is_fine or len(kept) < len(values)
    doubted = _MOST_COMPUTED if covariance.is_computed_in_doubles else COVARIANCE_SLACK
    is_close = may_be_rounded and kept.min(initial=1.0) < max(doubted, 4 * coarse)
    if len(kept) < len(values) and _may_hide_variance(found, len(kept), cutoff, error * size):
        is_clear = False
    if not len(kept) and not is_fine:  # a WTS of 0 that rests on rounding alone
        is_clear = False
    doubt = CLOSE if is_close or not is_clear or _has_constant(found, covariance) else None
    if values[0] <= MOST_ROUNDING and is_singular_as_typed(found, covariance):
        return Verdict(len(kept), TYPED, False)
    is_provisional = is_fine and len(kept) < len(values)
    rounding = _shown_rounding(found, cutoff) if coarse and len(kept) < len(values) else error
    return Verdict(len(kept), doubt, is_provisional, 0.0 if is_fine else max(dropped, rounding))


def _shown_rounding(found: Variances, cutoff: float) -> float:
    """What must be taken out of a coarse Σ to make it singular. Doubles can measure that."""
    values = found.spectrum
    return float(np.abs(values[values <= cutoff]).max(initial=0.0))


def _has_faint_variance(found: Variances, rounding: float) -> bool:
    """If Σ has a faint true variance, a zero in M may be a true one that is fainter still."""
    values = found.spectrum
    return bool(((values > max(rounding, -10 * values[0])) & (values <= COVARIANCE_SLACK)).any())


def _may_hide_variance(found: Variances, rank: int, cutoff: float, error: float) -> bool:
    """A direction of Σ that barely enters the rows adds a true variance as small as rounding."""
    values, vectors = np.linalg.eigh(found.correlation)
    kept = values > cutoff
    if kept.sum() <= rank:
        return False
    if np.abs(found.basis).max(axis=0).min() ** 2 <= _FAINT * max(cutoff, _COMPUTED):
        return True
    # Its standard deviation shows far below the root of the rounding, which only turns the axes.
    deviations = np.linalg.svd(
        found.basis @ vectors[:, kept] * values[kept] ** 0.5, compute_uv=False
    )
    rounding = max(error, _COMPUTED, np.abs(values[~kept]).max(initial=0.0))
    return bool(deviations[rank] > 10 * rounding / values[kept][0] ** 0.5)


def is_singular_as_typed(found: Variances, covariance: Covariance) -> bool:
    """Whether the last decimals could account for an eigenvalue that is not zero as it stands."""
    if not covariance.looks_rounded:
        return False
    errors = covariance.typed_errors()[np.ix_(found.columns, found.columns)]
    errors = errors / found.deviations / found.deviations[:, None]
    values, vectors = np.linalg.eigh(found.inner)
    noise = 8 * float(DOUBLE_ERROR) * np.linalg.norm(found.correlation)
    small = (np.abs(values) > noise) & (values <= most_rounding(errors))
    directions = vectors[:, small].T @ found.basis
    between = found.correlation[~np.eye(len(errors), dtype=bool)]
    if len(between) and np.ptp(between) <= noise:  # one correlation for all was rounded one way
        own = directions**2 @ errors.diagonal()
        reach = own + np.abs((directions @ errors * directions).sum(axis=1) - own)
    else:
        reach = (np.abs(directions) @ errors * np.abs(directions)).sum(axis=1)
    return bool((values[small] <= reach).any())


def _has_constant(found: Variances, covariance: Covariance) -> bool:
    spread = found.deviations.min() / found.deviations.max()
    return bool(covariance.is_float and covariance.error and spread < _CONSTANT_VARIANCE**0.5)


def hides_variance(covariance: Covariance) -> bool:
    """Whether a Σ whose entries stand as they are has variance that floats do not show."""
    from symats.arithmetic.rationals import exact_rank

    weakest = 1.0
    for factor in covariance.matrix.matrices:
        if factor.given is None:
            pairs = factor.compound.eigenvalues if factor.compound else ()
            sizes = [(abs(to_float(value)), count) for value, count in pairs if value and count]
            norm = math.hypot(*(size * count**0.5 for size, count in sizes))
            weakest *= min((size / norm for size, _ in sizes), default=1.0)
            continue
        if (floats := as_floats(factor.given.array)) is None:
            return True
        scaled = correlation(floats)[0]
        shares = np.linalg.eigvalsh(scaled) / (np.linalg.norm(scaled) or 1)
        shares = shares[shares > 8 * float(DOUBLE_ERROR)]
        if len(shares) < len(floats):
            rank = exact_rank(factor.kernel.meaning(factor.given.array))
            # Past the limit on work, small counts are taken to be as singular as they look.
            are_counts = np.abs(floats).max() <= _COUNT and not (floats * _COUNT % 1).any()
            if not are_counts if rank is None else rank > len(shares):
                return True
        weakest *= shares.min(initial=1.0)
    # αI + βJ can be too faint once it is written out, and so can a product of clear factors.
    return bool(weakest <= 16 * DOUBLE_ERROR)


def closed_doubt(block: Kronecker) -> str | None:
    """Rounded coefficients may have left a little of an α + nβ that was meant to be zero."""
    compound = compound_of(block)
    if compound is None or block.arithmetic == "exact":
        return None
    within, mean = (constant(block.kernel, each) for each in (compound.alpha, compound.mean))
    return CLOSE if 0 < abs(mean) < _COMPUTED * abs(within) else None
