"""Sums, products and quotients of Kronecker products, in closed form wherever there is one.

`error` is the relative error within which rounded entries may cancel.
"""

import math
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from itertools import pairwise

from symats.arithmetic import Scalar, least_exact_name
from symats.errors import InputError
from symats.matrices.alignment import aligned, columns_first, recognised
from symats.matrices.closed_forms import ONE, ZERO, Compound, Ones
from symats.matrices.dense import number
from symats.matrices.factor_algebra import (
    factor_product,
    factor_ratio,
    factor_sum,
    formed_product,
    formed_sum,
)
from symats.matrices.kronecker import Kronecker
from symats.matrices.sizes import exact, has_symbols, is_zero, same_sizes, tidy
from symats.matrices.writing_out import formed


class UnalignedError(InputError):
    """The algebra cannot tell whether two products are proportional."""


def add(first: Kronecker, second: Kronecker, error: Fraction = ZERO) -> Kronecker:
    if not same_sizes(first.shape, second.shape):
        raise InputError(f"{_both(first, second)} cannot be added. Give them one shape.")
    found = _closed_sum(recognised(first.factors, error), recognised(second.factors, error), error)
    if found is None and (first.is_general or second.is_general):
        raise _no_closed_form("sum")
    return assembled(found or formed_sum(first, second), first.arithmetic, second.arithmetic)


def multiply(first: Kronecker, second: Kronecker, error: Fraction = ZERO) -> Kronecker:
    if not same_sizes(first.shape[1:], second.shape[:1]):
        raise InputError(
            f"{_both(first, second)} cannot be multiplied. "
            "The first needs as many columns as the second has rows."
        )
    one, other = recognised(first.factors, error), recognised(second.factors, error)
    pairs = aligned(one.matrices, other.matrices, ((1,), (0,)))
    products = [factor_product(*pair, error) for pair in pairs or ()]
    found = reduce(Kronecker.kron, filter(None, products), Kronecker.of(one.scalar * other.scalar))
    is_open = pairs is None or None in products
    if is_open and is_zero(found.scalar):
        found = Kronecker.of(ZERO, Ones.of(first.shape[0], second.shape[1]))
    elif is_open and (first.is_general or second.is_general):
        return _distributed(first, second, error)
    elif is_open:
        found = formed_product(first, second)
    return assembled(found, first.arithmetic, second.arithmetic)


def ratio(first: Kronecker, second: Kronecker, error: Fraction = ZERO) -> Scalar | None:
    """The c ≠ 0 with first = c·second, for all sizes; 1 for two zeros; None if there is none."""
    if not same_sizes(first.shape, second.shape):
        return None
    one, other = recognised(first.factors, error), recognised(second.factors, error)
    if is_zero(one.scalar) or is_zero(other.scalar):
        return ONE if is_zero(one.scalar) and is_zero(other.scalar) else None
    pairs = aligned(one.matrices, other.matrices) or aligned(
        columns_first(one.matrices), columns_first(other.matrices)
    )
    if pairs is None and (first.is_general or second.is_general):
        raise UnalignedError(
            "The Kronecker factors of these two matrices do not line up, so they cannot be "
            "compared for all sizes. Write both with factors of the same sizes, or put in the "
            "sizes first, with subs."
        )
    if pairs is None:
        return factor_ratio(formed(*first.factors), formed(*second.factors), error)
    found = exact(one.scalar) / other.scalar
    for pair in pairs:
        if (own := factor_ratio(*pair, error)) is None:
            return None
        found *= own
    return tidy(found)


def trace(matrix: Kronecker) -> Scalar:
    """Of a square matrix. A column times a row contributes their inner product."""
    matrix = recognised(matrix.factors)
    found, factors = matrix.scalar, matrix.matrices
    for place, pair in enumerate(pairwise(factors)):
        column, row = pair if pair[0].shape[1] == 1 else pair[::-1]
        if column.shape[1] == 1 and same_sizes(column.shape, row.shape[::-1]):
            inner = multiply(Kronecker((row,)), Kronecker((column,))).factors
            return trace(Kronecker.of(found, *factors[:place], *inner, *factors[place + 2 :]))
    for factor in factors:
        if factor.compound:
            found *= factor.compound.trace
        elif not factor.is_general and len(set(factor.shape)) == 1:
            found *= exact(formed(factor).rows.trace())
        else:
            raise _no_closed_form("trace")
    return tidy(found)


def assembled(result: Kronecker, *arithmetics: str) -> Kronecker:
    """With one scalar in front, calling for the least exact arithmetic among its sources."""
    kind = least_exact_name("exact", *arithmetics)
    factors = tuple(
        replace(each.compound, called_for=kind) if each.compound and each.coefficients else each
        for each in result.matrices
    )
    if factors and result.scalar == 1 and Kronecker(factors).arithmetic == kind:
        return Kronecker(factors)
    return Kronecker((number(result.scalar, kind), *factors))


def _distributed(first: Kronecker, second: Kronecker, error: Fraction) -> Kronecker:
    """αI + βJ is no Kronecker product, but each of its terms is."""
    for side, matrix in enumerate((first, second)):
        if len(recognised(matrix.factors).matrices) > 1:
            continue
        for place, factor in enumerate(matrix.factors):
            if factor.kind in ("centering", "compound") and (own := factor.compound):
                before, after = matrix.factors[:place], matrix.factors[place + 1 :]
                terms = (
                    Kronecker((*before, number(value, own.arithmetic), term, *after))
                    for value, term in (
                        (own.alpha, Compound.identity(own.size)),
                        (own.beta, Ones.of(own.size, own.size)),
                    )
                )
                pairs = ((first, term) if side else (term, second) for term in terms)
                one, other = (multiply(*pair, error) for pair in pairs)
                return add(one, other, error)
    raise _no_closed_form("product")


def _closed_sum(one: Kronecker, other: Kronecker, error: Fraction) -> Kronecker | None:
    """A sum is a Kronecker product if all its pairs of factors but one are proportional."""
    if is_zero(one.scalar) or is_zero(other.scalar):
        return other if is_zero(one.scalar) else one
    pairs = aligned(one.matrices, other.matrices)
    if pairs is None:
        return None
    ratios = [factor_ratio(*pair, ZERO) for pair in pairs]
    # Dividing by a symbol would exclude its zeros.
    different = [at for at, each in enumerate(ratios) if each is None or has_symbols(each)]
    start, stop = (different[0], different[-1] + 1) if different else (0, 0)
    scalar = math.prod(filter(None, ratios[:start] + ratios[stop:]), start=one.scalar)
    shared = [factor for _, factor in pairs]
    if not different:
        return Kronecker.of(tidy(scalar + other.scalar), *shared)
    left, right = pairs[start]
    if len(different) > 1:
        if any(each.is_general for pair in pairs[start:stop] for each in pair):
            return None
        left, right = (formed(*run) for run in zip(*pairs[start:stop], strict=True))
    middle = factor_sum((scalar, other.scalar), left, right, error)
    return middle and Kronecker((*shared[:start], *middle.factors, *shared[stop:]))


def _no_closed_form(result: str) -> InputError:
    return InputError(
        f"This {result} has no closed form for symbolic sizes: that takes one Kronecker product, "
        "whose factors are αI + βJ or of fixed size. Put in the sizes first, with subs."
    )


def _both(first: Kronecker, second: Kronecker) -> str:
    one, other = (
        "×".join(f"({size})" if has_symbols(size) and size.args else str(size) for size in shape)
        for shape in (first.shape, second.shape)
    )
    return f"Matrices of shapes {one} and {other}"
