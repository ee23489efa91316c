"""The eigenvalues of M = HΣHᵀ with their multiplicities, where H and Σ are closed forms."""

import math
from collections import Counter
from fractions import Fraction

from symats.arithmetic import Scalar
from symats.matrices.closed_forms import Centering, ClosedForm, Identity, Ones
from symats.matrices.compound import Compound
from symats.matrices.compound_forms import CompoundFactor
from symats.matrices.factors import Factor, constant
from symats.matrices.kronecker import Kronecker
from symats.matrices.sizes import is_zero, tidy


def closed_eigenvalues(matrix: Kronecker, block: Kronecker) -> list[tuple[Scalar, int]] | None:
    """Those that are not zero, for one pair of `covariance.blocks`; None without a closed form.

    Σ must be a multiple of I or one αI + βJ. The vector of ones is an eigenvector of HᵀH, so Σ is
    α + nβ on that, and α on all the others.
    """
    tested = [each for each in matrix.factors if not is_number(each)]
    grams = [each.gram for each in tested if isinstance(each, ClosedForm)]
    covariance = compound_of(block)
    if covariance is None or len(grams) < len(tested):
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
    squares = [each.weights[0] * each.rows[0, 0] ** 2 for each in matrix.factors if is_number(each)]
    scale = math.prod([*squares, *(each.rows[0, 0] for each in block.factors if is_number(each))])
    return [
        (constant(matrix.kernel, value) * scale, count)
        for value, count in found.items()
        if count and scale != 0 and not is_zero(value)
    ]


def is_number(factor: Factor) -> bool:
    return factor.shape == (1, 1)


def compound_of(block: Kronecker) -> Compound | None:
    """But for its factors that are numbers."""
    factors = [each for each in block.factors if not is_number(each)]
    if all(isinstance(each, Identity) for each in factors):
        return Compound(1, Fraction(1), Fraction(0))
    first = factors[0]
    if len(factors) > 1:
        return None
    if isinstance(first, Ones):
        return Compound(first.size, Fraction(0), Fraction(1))
    if isinstance(first, Centering):
        return first.gram
    return first.compound if isinstance(first, CompoundFactor) else None
