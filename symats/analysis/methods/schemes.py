"""Draws of ATS_s and of the WTS under the hypothesis, with the variance estimated in each."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from symats.analysis.estimates.moments import Group, check_entries
from symats.analysis.methods.projection import Projection, split_by_group
from symats.analysis.methods.resampling import Scheme
from symats.arithmetic import Array

# A draw that equals the observed statistic counts, however it was rounded.
TIE = 1e-9
_RIDGE, _FLOOR = 1e-13, 1e-20


def ats_scheme(name: str, projection: Projection) -> Scheme:
    return _wild_ats(projection) if name == "wild" else _parametric_ats(projection)


def wts_scheme(name: str, projection: Projection) -> Scheme:
    check_entries(sum(group.size for group in projection.groups), projection.wts_df)
    return _wild_wts(projection) if name == "wild" else _parametric_wts(projection)


def random_signs(generator: np.random.Generator, count: int, subjects: int) -> Array:
    """One random number for each sign, so that the signs do not depend on the batch size."""
    return np.where(generator.random((count, subjects)) < 0.5, -1.0, 1.0)


def _parametric_ats(projection: Projection) -> Scheme:
    """Normal samples need not be drawn, since their means and covariances are independent.

    ATS is Σμχ²(1) over the eigenvalues μ of M. The estimated trace is Σλχ²(nᵢ − 1)/(nᵢ − 1)
    over the eigenvalues λ of each group's share of M.
    """
    shares = [np.linalg.svd(block, compute_uv=False) ** 2 for block in projection.blocks]
    freedom = np.repeat([group.size - 1.0 for group in projection.groups], list(map(len, shares)))
    weights = np.concatenate(shares) / np.concatenate(shares).sum() / freedom
    eigenvalues = projection.eigenvalues

    def reaches(generator: np.random.Generator, count: int) -> Array:
        ats = np.square(generator.standard_normal((count, len(eigenvalues)))) @ eigenvalues
        traces = generator.chisquare(freedom, (count, len(freedom))) @ weights
        return np.asarray(ats >= projection.ats_s * traces)

    return Scheme(reaches, len(freedom))


def _wild_ats(projection: Projection) -> Scheme:
    """Signs leave each subject's length as it is, so the trace changes only through the means."""
    groups, factor = projection.groups, projection.factor
    if factor.shape[1] > len(factor):  # rotate into the span of the subjects
        factor = np.linalg.qr(factor.T)[1].T
    blocks = split_by_group(factor / np.linalg.norm(factor), groups)
    subjects = sum(group.size for group in groups)

    def reaches(generator: np.random.Generator, count: int) -> Array:
        signs = _by_subjects(random_signs(generator, count, subjects), groups)
        residuals, traces = np.zeros((count, factor.shape[1])), np.ones(count)
        for group, block, own in zip(groups, blocks, signs, strict=True):
            moved = own @ group.factors[0] @ block / math.sqrt(group.size)
            residuals += math.sqrt(group.size - 1) * moved
            traces -= np.square(moved).sum(axis=1)
        ats = np.square(residuals).sum(axis=1)
        return np.asarray(ats + _FLOOR >= projection.ats_s * (1 - TIE) * (traces - _RIDGE))

    return Scheme(reaches, subjects)


def _parametric_wts(projection: Projection) -> Scheme:
    groups = projection.groups
    subjects = sum(group.size for group in groups)
    roots = [
        math.sqrt(group.size) * np.linalg.qr(block @ projection.whitener)[1]
        for group, block in zip(groups, projection.blocks, strict=True)
    ]

    def reaches(generator: np.random.Generator, count: int) -> Array:
        scores = (
            generator.standard_normal((count, group.size, len(root))) @ root
            for group, root in zip(groups, roots, strict=True)
        )
        return _reaches_wts(projection, scores, [1.0] * len(groups))

    return Scheme(reaches, subjects * projection.wts_df)


def _wild_wts(projection: Projection) -> Scheme:
    groups = projection.groups
    subjects = sum(group.size for group in groups)
    centred = [
        group.factors[0] @ (block @ projection.whitener) * (group.shrinkage / group.weight)
        for group, block in zip(groups, projection.blocks, strict=True)
    ]

    def reaches(generator: np.random.Generator, count: int) -> Array:
        signs = _by_subjects(random_signs(generator, count, subjects), groups)
        scores = (own[:, :, None] * rows for own, rows in zip(signs, centred, strict=True))
        return _reaches_wts(projection, scores, [1.0] * len(groups))

    return Scheme(reaches, subjects * projection.wts_df)


def permutation_scheme(projection: Projection, *, whole_subjects: bool) -> Scheme:
    """The WTS after shuffling subjects among the groups, or else all values among all places."""
    groups = projection.groups
    pooled = np.concatenate([group.observations for group in groups])
    # The hypothesis ignores this shift, and the sums lose fewer digits after it.
    pooled = pooled - pooled.mean(axis=0 if whole_subjects else None)
    units = pooled if whole_subjects else pooled.ravel()
    whitened = projection.root.apply_transposed(projection.whitener.T / projection.scale)
    maps = np.split(whitened.T, len(groups))

    def reaches(generator: np.random.Generator, count: int) -> Array:
        orders = generator.permuted(np.tile(np.arange(len(units)), (count, 1)), axis=1)
        samples = _by_subjects(units[orders].reshape(count, *pooled.shape), groups)
        scores = (sample @ own for sample, own in zip(samples, maps, strict=True))
        return _reaches_wts(projection, scores, [group.shrinkage for group in groups])

    return Scheme(reaches, len(pooled) * max(pooled.shape[1], projection.wts_df))


def _by_subjects(draws: Array, groups: Sequence[Group]) -> list[Array]:
    return np.split(draws, np.cumsum([group.size for group in groups])[:-1], axis=1)


def _reaches_wts(
    projection: Projection, scores: Iterable[Array], shrinkages: Sequence[float]
) -> Array:
    """`scores` has draws × subjects × r values for each group, whitened by the observed M."""
    residuals, covariances = np.zeros(1), np.zeros(1)
    for own, shrinkage in zip(scores, shrinkages, strict=True):
        size = own.shape[1]
        means = np.full((1, size), 1 / size) @ own
        centred = own - means
        residuals = residuals + means
        products = centred.transpose(0, 2, 1) @ centred
        covariances = covariances + products * (shrinkage**2 / (size * (size - 1)))
    return reaches_quadratic_form(residuals, covariances, projection.wts)


def reaches_quadratic_form(residuals: Array, covariances: Array, observed: float) -> Array:
    """For draws × 1 × r residuals, and draws × r × r covariances near the identity."""
    # Tied data can make M singular in a draw. With a tiny ridge, a difference in a direction
    # without variance counts as extreme, and no difference counts as none.
    diagonal = np.arange(covariances.shape[1])
    covariances[:, diagonal, diagonal] = covariances[:, diagonal, diagonal] * (1 + _RIDGE) + _FLOOR
    values = residuals @ np.linalg.solve(covariances, residuals.transpose(0, 2, 1))
    return np.asarray(values[:, 0, 0] + _FLOOR >= observed * (1 - TIE))
