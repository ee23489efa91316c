"""An irrational number to a given precision."""

import math
from contextlib import suppress
from functools import lru_cache

import sympy
from flint import arb
from sympy import Expr

from symats.arithmetic.exact import enclosures
from symats.arithmetic.exact.expressions import is_zero
from symats.arithmetic.exact.radicals import exact_text
from symats.arithmetic.scalars import symbols_need_exact_arithmetic
from symats.arithmetic.time_limit import timed
from symats.errors import LimitError


@timed
def approximation(number: Expr, bits: int) -> Expr:
    """A SymPy Float with so many correct bits, however much cancels on the way."""
    for working in (bits + 40, 2 * bits + 200, 4 * bits + 1000, 4 * bits + 20_000):
        try:
            ball = enclosures.evaluator({}, working)(number)
        except enclosures.NoValueError as error:
            if error.distance < math.inf or working > 4 * bits:
                return _by_sympy(number, bits)
            continue
        if ball.is_zero() or ball.rel_accuracy_bits() >= bits + 4:
            return enclosures.centre(ball, working)
        if working == 4 * bits + 1000:
            if is_zero(number):
                return sympy.Float(0)
            if not enclosures.is_elementary(number):
                break
    raise _cancels(number)


def _by_sympy(number: Expr, bits: int) -> Expr:
    """For a real number with complex parts, or a function of a large argument."""
    try:
        value = number.evalf(bits // 3 + 10, strict=True, maxn=2 * bits + 200).as_real_imag()[0]
    except sympy.PrecisionExhausted:
        raise _cancels(number) from None
    return value if value.is_Float else sympy.Float(value)


def _cancels(number: Expr) -> LimitError:
    return LimitError(f"{exact_text(number)[:200]} cancels too far to be evaluated. Simplify it.")


@lru_cache(maxsize=4096)
def ball_around(number: Expr, bits: int) -> arb:
    """At the precision that Arb is set to, which must be this."""
    if number.free_symbols:
        raise symbols_need_exact_arithmetic(number)
    sign, mantissa, exponent, _ = approximation(number, bits)._mpf_
    return arb(((-1) ** sign * int(mantissa), exponent)) * arb(1, (1, -bits))


@lru_cache(maxsize=4096)
@timed
def height(number: Expr) -> int:
    """In bits, how far from 1 the parts of a number are: 1 + exp(−500) has 722.

    A function that levels off hides such a part: erf(20) is 1 − 2⁻⁵⁸².
    """
    enclose, bits = enclosures.evaluator({}, 64), 1
    for part in sympy.preorder_traversal(number):
        if part.is_Rational:
            bits = max(bits, part.p.bit_length(), part.q.bit_length())
        elif isinstance(part, Expr):
            with suppress(enclosures.NoValueError):
                ball = enclose(part)
                if part.is_Function and (whole := ball.unique_fmpz()) is not None:
                    ball = ball_around(part - int(whole), 64)
                mantissa, exponent = map(int, ball.mid().man_exp())
                bits = max(bits, abs(exponent + mantissa.bit_length()))
    return bits
