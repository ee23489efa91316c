"""The test for several high-dimensional groups, from complete U-statistics in closed form."""

import math

import numpy as np

from symats.analysis.estimates.moments import Estimate
from symats.analysis.methods.pearson import Pearson
from symats.analysis.methods.projection import Projection
from symats.arithmetic import Array
from symats.errors import InputError, LimitError

LEAST_SUBJECTS = 6  # in each group: the estimator of tr M³ takes three pairs
MAX_SUBJECTS = 4000


def pearson_groups_test(projection: Projection, estimate: Estimate) -> Pearson:
    """W = (‖z‖² − t₁)/√(2t₂) and f = t₂³/t₃², for unbiased estimators tₖ of tr Mᵏ."""
    sizes = [group.size for group in projection.groups]
    if sum(sizes) > MAX_SUBJECTS:
        raise LimitError(
            f'For several groups, method="pearson" is limited to {MAX_SUBJECTS:,} subjects. '
            'Use method="box".'
        )
    pairs = zip(projection.groups, projection.blocks, strict=True)
    scores = np.concatenate([group.factors[0] @ block for group, block in pairs])
    first, second, third = _traces(scores @ scores.T, sizes)
    if second <= (np.finfo(float).eps * sum(sizes) * first) ** 2:
        raise InputError(
            'The estimate of tr (HΣHᵀ)² is zero, so method="pearson" has no variance to work with. '
            'Add subjects, or use method="box".'
        )
    unit = sum(sizes) * np.ldexp(projection.scale * projection.root.unit, estimate.exponent) ** 2
    return Pearson(
        statistic=float((np.square(projection.residual).sum() - first) / math.sqrt(2 * second)),
        df=float(max(1.0, second**3 / third**2)),
        traces=(float(first * unit), float(second * unit**2), float(third * unit**3)),
    )


def _traces(gram: Array, sizes: list[int]) -> tuple[np.float64, np.float64, np.float64]:
    """`gram` is that of all centred subjects, scaled so that its trace is that of M.

    Groups are independent, so plain products are unbiased as long as no group occurs twice.
    Those are the traces of the powers of `gram` without its diagonal blocks.
    """
    first, own = gram.trace(), []
    for size, stop in zip(sizes, np.cumsum(sizes), strict=True):
        block = (slice(stop - size, stop),) * 2
        own.append((size, block, _without_row_sums(gram[block] * (size - 1))))
        gram[block] = 0
    squared = gram @ gram.T
    second, third = squared.trace(), np.vdot(squared, gram)
    for size, block, products in own:
        others = _without_row_sums(squared[block] * (size - 1))
        second += np.vdot(products, products) / (size * (size - 3))
        third += _cubic(products) + 3 * np.vdot(products, others) / (size * (size - 3))
    return first, second, third


def _without_row_sums(products: Array) -> Array:
    """Aₖₗ − uₖ − uₗ off the diagonal, with u chosen so that every row sums to zero.

    The U-statistics see only differences of subjects, so u drops out of them. With no row sums,
    a sum over the other subjects is minus the sum over those that are already taken.
    """
    size = len(products)
    sums = products.sum(axis=1) - products.diagonal()
    shifts = (sums - sums.sum() / (2 * (size - 1))) / (size - 2)
    centred: Array = products - shifts - shifts[:, None]
    np.fill_diagonal(centred, 0)
    return centred


def _cubic(products: Array) -> float:
    """⟨A₁₂A₂₃A₃₁⟩ − 3⟨A₁₂A₂₃A₃₄⟩ + 3⟨A₁₂A₂₃A₄₅⟩ − ⟨A₁₂A₃₄A₅₆⟩, over distinct subjects."""
    size = len(products)
    triangles = np.vdot(products @ products.T, products)
    cubes = np.vdot(np.square(products), products)
    return float(
        triangles / math.perm(size, 3)
        - 3 * (cubes - triangles) / math.perm(size, 4)
        + 3 * (2 * triangles - 4 * cubes) / math.perm(size, 5)
        - (16 * cubes - 8 * triangles) / math.perm(size, 6)
    )
