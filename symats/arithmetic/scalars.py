"""Single numbers on their way from one arithmetic to another."""

import math
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

import numpy as np

from symats.arithmetic.arrays import objects
from symats.arithmetic.protocol import Array, Scalar
from symats.errors import InputError, LimitError

MAX_BINARY_EXPONENT = 100_000


class OtherFloat(float):
    """A half, single or long float as a double, with the decimal that it showed."""

    shown: str


def as_double(value: Any) -> float:
    """Any finite float of Python or NumPy."""
    if isinstance(value, float):
        return float(value)
    double = OtherFloat(value)
    if math.isinf(double) or (value and not double):
        raise _out_of_range()
    double.shown = np.format_float_scientific(value, unique=True)
    return double


def as_shown(values: Array) -> Array:
    """For a finer arithmetic: `tolist` alone would turn a single 0.1 into 0.10000000149011612."""
    if values.dtype.kind != "f" or values.dtype.itemsize == 8:
        return values
    return objects(map(to_fraction, values.flat), values.shape)


def as_decimals(values: Array) -> Array:
    """With each float as the decimal that it shows."""
    if values.dtype.kind not in "fO":
        return values
    entries = (to_fraction(x) if isinstance(x, float | np.floating) else x for x in values.flat)
    return objects(entries, values.shape)


def is_symbolic_object(value: object) -> bool:
    """Whether this is a SymPy expression, found out without importing SymPy."""
    return hasattr(type(value), "free_symbols")  # the instance would search itself for them


def is_precise_number(value: object) -> bool:
    return hasattr(value, "_mpf_") and not is_symbolic_object(value)


def to_fraction(value: Scalar) -> Fraction:
    """A float is taken as the shortest decimal that denotes it, so 0.1 is 1/10."""
    if isinstance(value, OtherFloat):
        return Fraction(Decimal(value.shown))
    if isinstance(value, float):
        return Fraction(Decimal(repr(float(value))))
    if isinstance(value, np.floating):
        return Fraction(Decimal(np.format_float_scientific(value, unique=True)))
    if is_precise_number(value):
        sign, mantissa, exponent, _ = value._mpf_
        if abs(exponent) > MAX_BINARY_EXPONENT:
            raise LimitError("An entry has too large an exponent to be made exact. Rescale it.")
        return (-1 if sign else 1) * int(mantissa) * Fraction(2) ** int(exponent)
    return Fraction(int(value.numerator), int(value.denominator))


def to_precise(value: Scalar, context: Any) -> Scalar:
    """Round any number to the precision of an mpmath context."""
    if getattr(value, "is_Integer", False):
        return context.mpf(value.p)
    if is_precise_number(value) or getattr(value, "is_Float", False):
        return context.mpf(value._mpf_)
    if not is_symbolic_object(value) or value.is_Rational:
        fraction = to_fraction(value)
        return context.mpf(fraction.numerator) / fraction.denominator
    if value.free_symbols:
        raise symbols_need_exact_arithmetic(value)
    coefficient, rest = value.as_coeff_Mul()
    return to_precise(coefficient, context) * _evaluate(rest, context)


def symbols_need_exact_arithmetic(value: Scalar) -> InputError:
    names = ", ".join(sorted(map(str, value.free_symbols)))
    return InputError(
        f"Symbols ({names}) need exact arithmetic, but floats or digits are involved. "
        "Give every number exactly (1/2 in place of 0.5), or put values in for the symbols."
    )


def stored_fraction(value: Scalar) -> Fraction:
    """The very number that a float holds, where `to_fraction` gives its decimal.

    An irrational number is rounded to 30 digits.
    """
    if isinstance(value, float | np.floating | Decimal):
        return Fraction(*value.as_integer_ratio())
    is_irrational = is_symbolic_object(value) and not value.is_Rational
    return to_fraction(to_precise(value, _wide_context()) if is_irrational else value)


def to_float(value: Scalar) -> float:
    if isinstance(value, float):
        return value
    if getattr(value, "is_Rational", False):
        top, bottom = value.p, value.q
    elif is_symbolic_object(value):
        top, bottom = to_precise(value, _wide_context()), 1
    elif is_precise_number(value):
        top, bottom = value, 1
    else:
        top, bottom = int(value.numerator), int(value.denominator)
    try:
        inexact = float(top if bottom == 1 else top / bottom)
    except OverflowError:
        inexact = math.inf
    if math.isinf(inexact) or (inexact == 0 and top != 0):
        raise _out_of_range()
    return inexact


def _out_of_range() -> LimitError:
    return LimitError(
        "An entry is outside the range of floats (about 1e-308 to 1e308). "
        "Rescale it, or use exact or precise arithmetic."
    )


@lru_cache(maxsize=64)  # a row of a root repeats one radical
def _evaluate(expression: Any, context: Any) -> Scalar:
    from symats.arithmetic.exact.approximation import approximation
    from symats.arithmetic.exact.radicals import split_radical

    if parts := split_radical(expression):
        return to_precise(parts[0], context) * context.sqrt(parts[1])
    return context.mpf(approximation(expression, context.prec)._mpf_)


@cache
def _wide_context() -> Any:
    import mpmath

    context = mpmath.mp.clone()
    context.dps = 30
    return context
