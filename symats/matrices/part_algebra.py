"""Sums, products and quotients of two parts of Kronecker products."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from symats.arithmetic import Scalar
from symats.core.inputs.values import Values
from symats.matrices.alignment import Term, compound_term, term_of
from symats.matrices.factors import constant
from symats.matrices.kronecker import Kronecker
from symats.matrices.parts import (
    Part,
    Parts,
    any_general,
    computed,
    entries_of,
    formed,
    kernel_for,
    number,
    plain_factor,
    shape_of,
    transposed,
)
from symats.matrices.patterns import ONE, ZERO, Pattern, all_ones, pattern
from symats.matrices.sizes import exact, is_zero, same_sizes, square_root, tidy


def part_sum(one: Term, other: Term, error: Fraction) -> Term | None:
    left, right = (getattr(term.parts[0], "compound", None) for term in (one, other))
    if left and right:
        return compound_term(left.scaled(one.scalar) + right.scaled(other.scalar), error)
    return None if any_general(one.parts + other.parts) else formed_sum(one, other)


def formed_sum(one: Term, other: Term) -> Term:
    sources = (number(one.scalar), number(other.scalar), *one.parts, *other.parts)
    kernel = kernel_for(sources)
    left, right = (
        entries_of(kernel, term.parts) * constant(kernel, term.scalar) for term in (one, other)
    )
    return Term(ONE, (computed(kernel, left + right, sources),))


def part_product(left: Part, right: Part, error: Fraction) -> Term | None:
    if found := _closed_product(left, right, error):
        return found
    mirrored = transposed([right, left])
    if found := _closed_product(mirrored[0], mirrored[1], error):
        return Term(found.scalar, transposed(found.parts))
    return None if any_general([left, right]) else formed_product((left,), (right,))


def _closed_product(left: Part, right: Part, error: Fraction) -> Term | None:
    """The rules that have a mirror image are given once."""
    if not isinstance(right, Pattern):
        return None
    inner, width = right.shape
    if right.letter == "I":
        return Term(ONE, (left,))
    if not isinstance(left, Pattern):
        if right.letter != "J":
            return None
        sums = formed_product((left,), (all_ones(inner, 1),))
        return term_of((*sums.parts, all_ones(1, width)))
    return _pattern_product(left, right, error)


def _pattern_product(left: Pattern, right: Pattern, error: Fraction) -> Term | None:
    height, (inner, width) = left.shape[0], right.shape
    if left.compound and right.compound:
        return compound_term(left.compound @ right.compound, error)
    is_contrast = left.letter in "DH" and not left.transposed
    if is_contrast and right.compound:
        return Term(right.compound.alpha, (left,))
    if right.letter == "J" and (left.letter == "J" or left.compound or is_contrast):
        total = left.compound.mean if left.compound else ZERO if is_contrast else inner
        return Term(total, (all_ones(height, width),))
    if left.letter in "DHR" and _is_same(left.transpose(), right):
        if left.transposed:
            return compound_term(right.gram)
        if left.letter == "H" and height != 0:
            return Term(ONE, (pattern("I", height),))
    return None


def formed_product(first: Parts, second: Parts) -> Term:
    """The larger matrix is only applied to the smaller one."""
    if shape_of(*first)[0] < shape_of(*second)[1]:
        return Term(ONE, transposed(formed_product(transposed(second), transposed(first)).parts))
    kernel = kernel_for(first + second)
    left = Kronecker(tuple(plain_factor(kernel, part) for part in first))
    left.check_size(left.shape[0], shape_of(*second)[1])
    entries = kernel.scale(left.weights, left.apply(entries_of(kernel, second).T).T)
    return Term(ONE, (computed(kernel, entries, first + second),))


def _is_same(left: Pattern, right: Pattern) -> bool:
    if (left.letter, left.form, left.transposed) != (right.letter, right.form, right.transposed):
        return False
    return same_sizes(left.shape + left.coefficients, right.shape + right.coefficients)


def part_ratio(left: Part, right: Part, error: Fraction) -> Scalar | None:
    if isinstance(left, Pattern) and isinstance(right, Pattern):
        if _is_same(left, right):
            return ONE
        if (one := left.compound) and (other := right.compound):
            return _common_ratio([one.alpha, one.beta], [other.alpha, other.beta], error)
        if left.letter == "R" and _is_same(left, replace(right, coefficients=left.coefficients)):
            square = _common_ratio(list(left.coefficients), list(right.coefficients), error)
            return square and square_root(square)
    if any_general([left, right]):
        return None
    arrays = [part if isinstance(part, Values) else formed(part) for part in (left, right)]
    if np.array_equal(arrays[0].array, arrays[1].array):
        return ONE
    return _common_ratio(arrays[0].array.ravel().tolist(), arrays[1].array.ravel().tolist(), error)


def _common_ratio(first: list[Scalar], second: list[Scalar], error: Fraction) -> Scalar | None:
    found = None
    for one, other in zip(map(exact, first), map(exact, second), strict=True):
        if is_zero(one) != is_zero(other):
            return None
        if found is None:
            found = None if is_zero(other) else tidy(one / other)
        elif not is_zero(one - found * other, error * one):
            return None
    return ONE if found is None else found
