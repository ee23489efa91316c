"""Sums, products and quotients of Kronecker products, in closed form wherever there is one."""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from symats.arithmetic import Scalar
from symats.errors import InputError
from symats.matrices.alignment import Term, aligned, columns_first, rounding_of, term_of
from symats.matrices.part_algebra import (
    formed_product,
    formed_sum,
    part_product,
    part_ratio,
    part_sum,
)
from symats.matrices.parts import (
    Parts,
    any_general,
    arithmetic_of,
    formed,
    number,
    shape_of,
)
from symats.matrices.patterns import ONE, ZERO, Pattern, all_ones, pattern
from symats.matrices.sizes import exact, has_symbols, is_zero, same_sizes, tidy


class UnalignedError(InputError):
    """The algebra cannot tell whether two products are proportional."""


def add(first: Parts, second: Parts) -> Parts:
    if not same_sizes(shape_of(*first), shape_of(*second)):
        raise InputError(f"{_both(first, second)} cannot be added. Give them one shape.")
    error = rounding_of(first + second)
    one, other = term_of(first, error), term_of(second, error)
    found = _closed_sum(one, other, error)
    if found is None:
        if any_general(first + second):
            raise _no_closed_form("sum")
        found = formed_sum(Term(ONE, first), Term(ONE, second))
    return assembled(found, first + second)


def multiply(first: Parts, second: Parts) -> Parts:
    if not same_sizes(shape_of(*first)[1:], shape_of(*second)[:1]):
        raise InputError(
            f"{_both(first, second)} cannot be multiplied. "
            "The first needs as many columns as the second has rows."
        )
    error = rounding_of(first + second)
    one, other = term_of(first, error), term_of(second, error)
    pairs = aligned(one.parts, other.parts, ((1,), (0,)))
    products = [part_product(*pair, error) for pair in pairs or ()]
    found = Term(tidy(one.scalar * other.scalar))
    for product in products:
        found *= product or Term(ONE)
    is_open = pairs is None or None in products
    if is_open and is_zero(found.scalar):
        found = Term(ZERO, (all_ones(shape_of(*first)[0], shape_of(*second)[1]),))
    elif is_open and any_general(first + second):
        return _distributed(first, second)
    elif is_open:
        found = formed_product(first, second)
    return assembled(found, first + second)


def ratio(first: Parts, second: Parts) -> Scalar | None:
    """The c ≠ 0 with first = c·second, for all sizes; 1 for two zeros; None if there is none."""
    if not same_sizes(shape_of(*first), shape_of(*second)):
        return None
    error = rounding_of(first + second)
    one, other = term_of(first, error), term_of(second, error)
    if is_zero(one.scalar) or is_zero(other.scalar):
        return ONE if is_zero(one.scalar) and is_zero(other.scalar) else None
    pairs = aligned(one.parts, other.parts) or aligned(
        columns_first(one.parts), columns_first(other.parts)
    )
    if pairs is None and any_general(first + second):
        raise UnalignedError(
            "The Kronecker factors of these two matrices do not line up, so they cannot be "
            "compared for all sizes. Write both with factors of the same sizes, or put in the "
            "sizes first, with subs."
        )
    if pairs is None:
        return part_ratio(formed(*first), formed(*second), error)
    found = exact(one.scalar) / other.scalar
    for pair in pairs:
        if (own := part_ratio(*pair, error)) is None:
            return None
        found *= own
    return tidy(found)


def trace(parts: Parts) -> Scalar:
    """Of a square matrix. A column times a row contributes their inner product."""
    term = term_of(parts)
    for place, pair in enumerate(pairwise(term.parts)):
        column, row = pair if shape_of(pair[0])[1] == 1 else pair[::-1]
        if shape_of(column)[1] == 1 and same_sizes(shape_of(column), shape_of(row)[::-1]):
            before, after = term.parts[:place], term.parts[place + 2 :]
            return tidy(term.scalar * trace((*before, *multiply((row,), (column,)), *after)))
    found = term.scalar
    for part in term.parts:
        if isinstance(part, Pattern) and part.compound:
            found *= part.compound.trace
        elif not any_general([part]) and len(set(shape_of(part))) == 1:
            found *= exact(formed(part).array.trace())
        else:
            raise _no_closed_form("trace")
    return tidy(found)


def assembled(term: Term, sources: Parts) -> Parts:
    """The parts of a result, which calls for the same arithmetic as its sources."""
    kind = arithmetic_of(sources)
    parts = tuple(
        replace(part, arithmetic=kind) if isinstance(part, Pattern) and part.letter == "C" else part
        for part in term.parts
        if not (isinstance(part, Pattern) and part.letter in "IJ" and part.shape == (1, 1))
    )
    if parts and term.scalar == 1 and arithmetic_of(parts) == kind:
        return parts
    return number(term.scalar, kind), *parts


def _distributed(first: Parts, second: Parts) -> Parts:
    """αI + βJ is no Kronecker product, but each of its terms is."""
    for side, parts in enumerate((first, second)):
        for place, part in enumerate(parts):
            if isinstance(part, Pattern) and part.letter in "PC" and part.compound:
                if len(term_of(parts).parts) > 1:
                    break
                products = []
                for letter, value in (("I", part.compound.alpha), ("J", part.compound.beta)):
                    term = number(value, part.arithmetic), pattern(letter, part.size)
                    own = (*parts[:place], *term, *parts[place + 1 :])
                    products.append(multiply(first, own) if side else multiply(own, second))
                return add(*products)
    raise _no_closed_form("product")


def _closed_sum(one: Term, other: Term, error: Fraction) -> Term | None:
    """A sum is a Kronecker product if all its pairs of parts but one are proportional."""
    if is_zero(one.scalar) or is_zero(other.scalar):
        return other if is_zero(one.scalar) else one
    pairs = aligned(one.parts, other.parts)
    if pairs is None:
        return None
    scalar, different = one.scalar, []
    for place, pair in enumerate(pairs):
        own = part_ratio(*pair, ZERO)
        if own is None or has_symbols(own):  # dividing by a symbol would exclude its zeros
            different.append(place)
        else:
            scalar *= own
    parts = tuple(part for _, part in pairs)
    if not different:
        return Term(tidy(scalar + other.scalar), parts)
    place = different[0]
    left, right = pairs[place]
    if len(different) > 1:
        left_run, right_run = zip(*pairs[place : different[-1] + 1], strict=True)
        if any_general(left_run + right_run):
            return None
        for inner in set(range(place, different[-1])) - set(different):
            scalar /= part_ratio(*pairs[inner], ZERO)
        left, right = formed(*left_run), formed(*right_run)
    middle = part_sum(Term(scalar, (left,)), Term(other.scalar, (right,)), error)
    return middle and Term(ONE, parts[:place]) * middle * Term(ONE, parts[different[-1] + 1 :])


def _no_closed_form(result: str) -> InputError:
    return InputError(
        f"This {result} has no closed form for symbolic sizes: that takes one Kronecker product, "
        "whose factors are αI + βJ or of fixed size. Put in the sizes first, with subs."
    )


def _both(first: Parts, second: Parts) -> str:
    one, other = (
        "×".join(f"({size})" if has_symbols(size) and size.args else str(size) for size in shape)
        for shape in (shape_of(*first), shape_of(*second))
    )
    return f"Matrices of shapes {one} and {other}"
