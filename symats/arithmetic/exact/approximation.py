"""An irrational number to a given precision."""

import math
from typing import Any

import sympy

from symats.arithmetic.exact import enclosures
from symats.arithmetic.exact.expressions import is_zero
from symats.arithmetic.exact.radicals import exact_text
from symats.arithmetic.time_limit import timed
from symats.errors import LimitError


@timed
def approximation(number: Any, bits: int) -> Any:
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


def _by_sympy(number: Any, bits: int) -> Any:
    """For a real number with complex parts, or a function of a large argument."""
    try:
        value = number.evalf(bits // 3 + 10, strict=True, maxn=2 * bits + 200).as_real_imag()[0]
    except sympy.PrecisionExhausted:
        raise _cancels(number) from None
    return value if value.is_Float else sympy.Float(value)


def _cancels(number: Any) -> LimitError:
    return LimitError(f"{exact_text(number)[:200]} cancels too far to be evaluated. Simplify it.")
