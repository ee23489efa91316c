"""One entry that a user gave: check it, and tell which arithmetic it calls for."""

import math
from decimal import Decimal
from numbers import Integral, Rational
from typing import Any

import numpy as np

from symats.arithmetic import Scalar
from symats.arithmetic.scalars import is_precise_number, is_symbolic_object, to_fraction
from symats.errors import InputError

NOT_FINITE = "is {}, but entries must be finite numbers. Fill in or remove it."
COMPLEX = "is complex, but entries must be real. Take the real part if the rest is rounding."


class EntryError(Exception):
    """Completes a sentence that starts with the place of the entry."""


def classify(value: Any) -> tuple[Scalar, str]:
    """Return a finite real number, and the name of its arithmetic."""
    if type(value) is int:
        return value, "exact"
    if isinstance(value, float | np.floating):
        if not math.isfinite(value):
            raise EntryError(NOT_FINITE.format("NaN" if math.isnan(value) else "infinite"))
        return float(value), "float"
    if is_symbolic_object(value):
        return _classify_expression(value)
    if is_precise_number(value):
        if not value.context.isfinite(value):
            raise EntryError(NOT_FINITE.format("NaN" if value != value else "infinite"))
        return value, "precise"
    if isinstance(value, Integral | np.bool_):
        return int(value), "exact"
    if isinstance(value, Rational):
        return to_fraction(value), "exact"
    if isinstance(value, str | Decimal):
        return _parse(str(value)), "exact"
    raise EntryError(_no_real_number(value))


def _no_real_number(value: Any) -> str:
    if isinstance(value, complex | np.complexfloating) or hasattr(value, "_mpc_"):
        return COMPLEX
    if value is None or type(value).__name__ == "NAType":
        return NOT_FINITE.format("missing")
    return f"is a {type(value).__name__}, but must be a number."


def _parse(text: str) -> Scalar:
    from symats.syntax import parse_scalar

    try:
        return parse_scalar(text)
    except InputError as error:
        raise EntryError(f"is not a number. {error}") from None


def _classify_expression(value: Any) -> tuple[Scalar, str]:
    if getattr(value, "is_Rational", False):
        return value, "exact"
    import mpmath
    import sympy

    from symats.arithmetic.exact.radicals import split_radical

    if not isinstance(value, sympy.Expr) or value.is_Matrix or not value.is_commutative:
        raise EntryError(f"is a SymPy {type(value).__name__}, but must be a number.")
    if split_radical(value):
        return value, "exact"
    if value.has(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo):
        raise EntryError(NOT_FINITE.format("NaN" if value.has(sympy.nan) else "infinite"))
    if value.is_real is False or (value.has(sympy.I) and not value.is_real):
        raise EntryError(COMPLEX)
    if value.is_Float:
        if value._prec <= 53:
            return classify(float(value))
        return mpmath.mp.make_mpf(value._mpf_), "precise"
    decimals = {
        number: sympy.Rational(to_fraction(classify(number)[0]))
        for number in value.atoms(sympy.Float)
    }
    if decimals and not value.free_symbols:
        return _classify_expression(value.evalf())
    return value.xreplace(decimals), "exact"
