"""Sums, products and quotients of two factors."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from symats.arithmetic import Scalar
from symats.matrices.alignment import recognised, simplest
from symats.matrices.closed_forms import ONE, ZERO, ClosedForm, Compound, Ones
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.matrices.sizes import exact, is_zero, same_sizes, square_root, tidy
from symats.matrices.writing_out import computed, formed, kernel_for


def factor_sum(
    scalars: tuple[Scalar, Scalar], left: Factor, right: Factor, error: Fraction
) -> Kronecker | None:
    if left.compound and right.compound:
        return simplest(left.compound.scaled(scalars[0]) + right.compound.scaled(scalars[1]), error)
    if left.is_general or right.is_general:
        return None
    return formed_sum(Kronecker.of(scalars[0], left), Kronecker.of(scalars[1], right))


def formed_sum(first: Kronecker, second: Kronecker) -> Kronecker:
    both = Kronecker(first.factors + second.factors)
    kernel = kernel_for(both)
    entries = first.convert(kernel).entries() + second.convert(kernel).entries()
    return Kronecker((computed(kernel, entries, both),))


def factor_product(left: Factor, right: Factor, error: Fraction) -> Kronecker | None:
    if found := _closed_product(left, right, error):
        return found
    if found := _closed_product(right.transposed(), left.transposed(), error):
        return found.transposed()
    if left.is_general or right.is_general:
        return None
    return formed_product(Kronecker((left,)), Kronecker((right,)))


def _closed_product(left: Factor, right: Factor, error: Fraction) -> Kronecker | None:
    """The rules that have a mirror image are given once."""
    height, (inner, width) = left.shape[0], right.shape
    if right.kind == "identity":
        return Kronecker((left,))
    if left.is_dense and right.kind == "ones":
        sums = formed_product(Kronecker((left,)), Kronecker((Ones.of(inner, 1),)))
        return recognised((*sums.factors, Ones.of(1, width)))
    if left.compound and right.compound:
        return simplest(left.compound @ right.compound, error)
    is_contrast = left.kind in ("pairwise", "helmert", "successive") and not left.is_transposed
    if is_contrast and right.compound:
        return Kronecker.of(right.compound.alpha, left)
    if right.kind == "ones" and (left.kind == "ones" or left.compound or is_contrast):
        total = left.compound.mean if left.compound else ZERO if is_contrast else inner
        return Kronecker.of(total, Ones.of(height, width))
    is_gram = left.is_transposed and _is_same(left.transposed(), right)
    if is_gram and isinstance(right, ClosedForm):
        return simplest(right.gram)
    if left.kind == "helmert" and height != 0 and _is_same(left.transposed(), right):
        return Kronecker((Compound.identity(height),))
    return None


def formed_product(first: Kronecker, second: Kronecker) -> Kronecker:
    """The larger matrix is only applied to the smaller one."""
    if first.shape[0] < second.shape[1]:
        return formed_product(second.transposed(), first.transposed()).transposed()
    both = Kronecker(first.factors + second.factors)
    kernel = kernel_for(both)
    left = first.convert(kernel)
    left.check_size(left.shape[0], second.shape[1])
    entries = kernel.scale(left.weights, left.apply(second.convert(kernel).entries().T).T)
    return Kronecker((computed(kernel, entries, both),))


def _is_alike(left: Factor, right: Factor) -> bool:
    """Closed forms that differ at most in their coefficients."""
    marks = {(each.kind, each.form, each.is_transposed) for each in (left, right)}
    is_closed = left.kind not in ("matrix", "blocks", "effects")
    return len(marks) == 1 and is_closed and same_sizes(left.shape, right.shape)


def _is_same(left: Factor, right: Factor) -> bool:
    return _is_alike(left, right) and same_sizes(left.coefficients, right.coefficients)


def factor_ratio(left: Factor, right: Factor, error: Fraction) -> Scalar | None:
    if left is right or _is_same(left, right):
        return ONE
    if (one := left.compound) and (other := right.compound):
        return common_ratio([one.alpha, one.beta], [other.alpha, other.beta], error)
    if _is_alike(left, right):  # two roots
        square = common_ratio(left.coefficients, right.coefficients, error)
        return square and square_root(square)
    if left.is_general or right.is_general:
        return None
    first, second = ((each if each.is_dense else formed(each)).rows for each in (left, right))
    if np.array_equal(first, second):
        return ONE
    return common_ratio(first.ravel().tolist(), second.ravel().tolist(), error)


def common_ratio(
    first: Sequence[Scalar], second: Sequence[Scalar], error: Fraction
) -> Scalar | None:
    found = None
    for one, other in zip(map(exact, first), map(exact, second), strict=True):
        if is_zero(one) != is_zero(other):
            return None
        if found is None:
            found = None if is_zero(other) else tidy(one / other)
        elif not is_zero(one - found * other, error * one):
            return None
    return ONE if found is None else found
