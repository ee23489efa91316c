"""Vectors as integers times one power of two, so that an inner product is a sum of integers."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from operator import mul
from typing import Any

from flint import fmpz_mat
from mpmath.ctx_mp import MPContext
from mpmath.libmp import (
    from_float,
    from_int,
    from_man_exp,
    mpf_mul,
    mpf_shift,
    mpf_sum,
    round_nearest,
)

from symats.arithmetic.protocol import Array, Scalar
from symats.arithmetic.scalars import is_precise_number, to_precise

_LONG = 16  # from this length on, FLINT repays the conversion
_WIDEST = 4000  # bits between the exponents in one vector; past this, its integers would be slow


class Aligned:
    """Finite real numbers, not rounded. Each is mpmath's (sign, mantissa, exponent, bits)."""

    def __init__(self, numbers: Iterable[Any]) -> None:
        self.numbers = list(numbers)
        exponents = [number[2] for number in self.numbers if number[1]]
        self.exponent = least = min(exponents, default=0)
        self.is_narrow = max(exponents, default=0) - least <= _WIDEST
        self.integers = [
            int(mantissa and (-mantissa if sign else mantissa) << (exponent - least))
            for sign, mantissa, exponent, _ in (self.numbers if self.is_narrow else ())
        ]
        self.suits_flint = len(self.integers) >= _LONG

    @cached_property
    def row(self) -> fmpz_mat:
        return fmpz_mat(1, len(self.integers), self.integers)


def align(values: Iterable[Scalar]) -> Aligned:
    return Aligned(value._mpf_ for value in values)


def align_any(context: MPContext, values: Array) -> Aligned:
    """Numbers of any arithmetic. Only those that are no binary fractions are rounded."""

    def parts(value: Scalar) -> Any:
        if isinstance(value, float):
            return from_float(value)
        if getattr(value, "is_Integer", False):
            return from_int(value.p)
        return (value if is_precise_number(value) else to_precise(value, context))._mpf_

    return Aligned(map(parts, values.tolist()))


def dots(context: MPContext, lefts: Iterable[Aligned], right: Aligned) -> list[Scalar]:
    """As `fdot` with each of the left vectors: the exact sum, rounded once."""
    column = right.row.transpose() if right.suits_flint else None
    precision, results = context.prec, []
    for left in lefts:
        if left.is_narrow and right.is_narrow:
            if column is None:
                total = sum(map(mul, left.integers, right.integers))
            else:
                total = int((left.row * column)[0, 0])
            number = from_man_exp(total, left.exponent + right.exponent, precision, round_nearest)
        else:
            number = mpf_sum(map(mpf_mul, left.numbers, right.numbers), precision, round_nearest)
        results.append(context.make_mpf(number))
    return results


def dot(context: MPContext, left: Aligned, right: Aligned) -> Scalar:
    return dots(context, [left], right)[0]


def combination(
    context: MPContext, shares: Sequence[Scalar], vectors: Sequence[Aligned]
) -> list[Scalar]:
    """Σ share·vector, with each entry rounded once."""
    pairs = zip(shares, vectors, strict=True)
    factors = Aligned(mpf_shift(share._mpf_, vector.exponent) for share, vector in pairs)
    if not all(each.is_narrow for each in (factors, *vectors)):
        lines = zip(*(vector.numbers for vector in vectors), strict=True)
        return dots(context, map(Aligned, lines), align(shares))
    if vectors[0].suits_flint:
        terms = (each.row * factor for each, factor in zip(vectors, factors.integers, strict=True))
        totals = map(int, sum(terms, fmpz_mat(1, len(vectors[0].integers))).entries())
    else:
        lines = zip(*(vector.integers for vector in vectors), strict=True)
        totals = map(sum, (map(mul, factors.integers, line) for line in lines))
    return [
        context.make_mpf(from_man_exp(total, factors.exponent, context.prec, round_nearest))
        for total in totals
    ]
