"""Steps, such as floor and ==, at which an interpreter's rounding error changes the result."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from symats.core.structured import Structured, entries_given
from symats.errors import InputError

_CLOSE = Fraction(1, 10**9)


def is_rounded(value: Any) -> bool:
    """Whether a double fails to hold some number in this value."""
    if isinstance(value, Structured):
        return any(map(is_rounded, entries_given(value)))
    if isinstance(value, np.ndarray):
        return any(map(is_rounded, {id(entry): entry for entry in value.flat}.values()))
    if isinstance(value, Fraction):
        return value.denominator.bit_count() > 1 or value.numerator.bit_length() > 53
    return hasattr(value, "free_symbols") and not value.is_Rational


def stepped(step: Callable[[Fraction], int], value: Any, *, rounded: bool) -> Fraction:
    """A step function of a number. If that was `rounded` on the way, it must be clear of a step."""
    if not isinstance(value, Fraction):
        raise InputError("only rational numbers can be rounded or compared")
    if rounded and step(value - _CLOSE) != step(value + _CLOSE):
        raise InputError(
            "the result depends on the interpreter's rounding errors; use whole numbers here"
        )
    return Fraction(step(value))


def sign(value: Fraction) -> int:
    return (value > 0) - (value < 0)


def half_away(value: Fraction) -> int:
    return sign(value) * math.floor(abs(value) + Fraction(1, 2))
