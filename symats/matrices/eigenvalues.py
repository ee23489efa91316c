"""The eigenvalues of M = HΣHᵀ with their multiplicities, where H and Σ are closed forms."""

import math
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction

from symats.arithmetic import Scalar
from symats.arithmetic.arrays import constant
from symats.matrices.closed_forms import ClosedForm, Compound
from symats.matrices.effects import Effects
from symats.matrices.kronecker import Kronecker, matched_parts
from symats.matrices.sizes import is_zero, tidy


def closed_eigenvalues(matrix: Kronecker, block: Kronecker) -> list[tuple[Scalar, int]] | None:
    """Those that are not zero, for one pair of `matching_blocks`; None without a closed form.

    Σ must be a multiple of I or one αI + βJ. The vector of ones is an eigenvector of HᵀH, so Σ is
    α + nβ on that, and α on all the others.
    """
    if (in_strata := effect_variances(matrix, block)) is not None:
        return _scaled(in_strata, matrix, block)
    grams = [each.gram for each in matrix.matrices if isinstance(each, ClosedForm)]
    covariance = compound_of(block)
    if covariance is None or len(grams) < len(matrix.matrices):
        return None
    within: Counter[Scalar] = Counter()
    mean: Scalar = Fraction(1)
    for gram in grams:
        before, within = within, Counter()
        for value, count in before.items():
            for own, times in gram.eigenvalues:
                within[tidy(value * own)] += count * times
        within[tidy(mean * gram.alpha)] += gram.size - 1
        mean *= gram.mean
    found: Counter[Scalar] = Counter({tidy(mean * covariance.mean): 1})
    for value, count in within.items():
        found[tidy(value * covariance.alpha)] += count
    return _scaled(found.items(), matrix, block)


def effect_variances(matrix: Kronecker, block: Kronecker) -> list[tuple[Scalar, int]] | None:
    effects, *others = matrix.matrices or matrix.factors
    return effects.variances(block) if isinstance(effects, Effects) and not others else None


def _scaled(
    found: Iterable[tuple[Scalar, int]], matrix: Kronecker, block: Kronecker
) -> list[tuple[Scalar, int]]:
    squares = [each.weights[0] * each.rows[0, 0] ** 2 for each in matrix.factors if each.is_number]
    scale = math.prod([*squares, *(each.rows[0, 0] for each in block.factors if each.is_number)])
    return [
        (constant(matrix.ring, value) * scale, count)
        for value, count in found
        if count and scale != 0 and not is_zero(value)
    ]


def compound_of(block: Kronecker) -> Compound | None:
    """But for its factors that are numbers."""
    if all(each.kind == "identity" for each in block.matrices):
        return Compound.identity(1)
    return block.matrices[0].compound if len(block.matrices) == 1 else None


def matching_blocks(matrix: Kronecker, covariance: Kronecker) -> list[tuple[Kronecker, Kronecker]]:
    """Matching parts of H and Σ. A multiple of the identity splits wherever H does."""
    if all(each.kind == "identity" for each in covariance.matrices):
        numbers = (each for each in covariance.factors if each.is_number)
        identities = (Compound.identity(each.shape[1], each.ring) for each in matrix.factors)
        covariance = Kronecker((*numbers, *identities))
    return matched_parts(matrix, covariance)
