"""One entry that a user gave: check it, and tell which arithmetic it calls for."""

import math
from decimal import Decimal
from functools import lru_cache
from numbers import Integral, Rational
from typing import Any

import numpy as np

from symats.arithmetic import Scalar
from symats.arithmetic.scalars import (
    as_double,
    is_precise_number,
    is_symbolic_object,
    to_float,
    to_fraction,
)
from symats.arithmetic.time_limit import start_clock, timed
from symats.errors import InputError, LimitError
from symats.matrices.kronecker import Kronecker
from symats.matrices.values import NOT_FINITE

COMPLEX = "is complex, but entries must be real. Take the real part if the rest is rounding."
_NEVER_REAL = (
    "is complex for all values of its symbols that were tried, but entries must be real. "
    "Check the assumptions, and the signs under roots and logarithms."
)
_TIME = "holds a date or a duration, but entries must be numbers. Divide a duration by its unit."
_MAX_WRITTEN_OUT = 1_000_000


class EntryError(Exception):
    """Completes a sentence that starts with the place of the entry."""


def structure_of(given: object) -> Kronecker | None:
    """What a `Structured` holds."""
    matrix = getattr(given, "_kronecker", None) if hasattr(given, "__array__") else None
    return matrix if isinstance(matrix, Kronecker) else None


def written_out(given: Any, role: str) -> Any:
    """Structured matrices, and SymPy's matrix expressions and arrays, with explicit entries."""
    if isinstance(given, np.ndarray):
        if given.dtype.kind in "mM":  # as objects, nanoseconds would pass for integers
            raise InputError(f"{role} {_TIME}")
        if given.dtype.kind == "V":
            raise InputError(f"{role} is an array of records. Stack its fields as columns.")
        return given
    if structure_of(given):
        return np.asarray(given, dtype=object)
    return _explicit(given, role) if is_symbolic_object(given) else given


def _explicit(given: Any, role: str) -> Any:
    import sympy

    if isinstance(given, sympy.MatrixBase) or not isinstance(
        given, sympy.MatrixExpr | sympy.NDimArray
    ):
        return given
    if not all(isinstance(size, int | sympy.Integer) for size in given.shape):
        raise InputError(f"{role} has shape {given.shape}, but its sizes must be numbers.")
    if math.prod(given.shape) > _MAX_WRITTEN_OUT:
        raise LimitError(
            f"{role} has more than {_MAX_WRITTEN_OUT:,} entries. Write it with symats.kron."
        )
    if isinstance(given, sympy.NDimArray):
        return np.array(given.tolist() if given.shape else given[()], dtype=object)
    return timed(lambda: given.doit().as_explicit())()


def classify(value: Any) -> tuple[Scalar, str]:
    """Return a finite real number, and the name of its arithmetic."""
    if type(value) is int or getattr(value, "is_Rational", False) is True:
        return value, "exact"
    if isinstance(value, float | np.floating):
        return as_double(_finite(value)), "float"
    if is_symbolic_object(value):
        return _classify_expression(value)
    if is_precise_number(value):
        return _finite(value), "precise"
    if isinstance(value, np.timedelta64 | np.datetime64):  # NumPy counts the first as an integer
        raise EntryError(_TIME)
    if isinstance(value, Integral | np.bool_):
        return int(value), "exact"
    if isinstance(value, Rational):
        return to_fraction(value), "exact"
    if isinstance(value, str | Decimal):
        return _parse(str(value)), "exact"
    raise EntryError(_no_real_number(value))


def _finite(value: Any) -> Any:
    if not -math.inf < value < math.inf:
        raise EntryError(NOT_FINITE.format("NaN" if value != value else "infinite"))
    return value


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
    import sympy

    from symats.arithmetic.exact.radicals import split_radical

    if not isinstance(value, sympy.Expr) or isinstance(value, sympy.Lambda) or value.is_Matrix:
        raise EntryError(f"is a SymPy {type(value).__name__}, but must be a number.")
    if split_radical(value):
        return value, "exact"
    if value.is_Float:
        return _classify_float(value)
    start_clock()
    checked = _admitted(value)
    if isinstance(checked, str):
        raise EntryError(checked)
    return checked


def _classify_float(value: Any) -> tuple[Scalar, str]:
    import mpmath

    number = mpmath.mp.make_mpf(value._mpf_)
    if value._prec <= 53 and (not number or 1e-300 < abs(number) < 1e300):
        return float(number), "float"
    return number, "precise"


@lru_cache(maxsize=4096)  # large matrices repeat a few values
@timed
def _admitted(given: Any) -> tuple[Scalar, str] | str:
    """The value and its arithmetic, or what is wrong with it."""
    import sympy

    from symats.arithmetic.exact import admission

    if (part := admission.foreign_part(given)) is not None:
        return f"holds {str(part)[:50]}, which is no real number. Check its type and assumptions."
    floats = given.atoms(sympy.Float)
    decimals = {each: sympy.Rational(to_fraction(_classify_float(each)[0])) for each in floats}
    value = admission.evaluated(given, decimals)
    if value.has(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo):
        return NOT_FINITE.format("NaN" if value.has(sympy.nan) else "infinite")
    is_real = admission.is_real(value)
    if is_real is None:
        return "has no value that can be found. Simplify it, or put a symbol in its place."
    if not is_real or (value.has(sympy.I) and not value.is_real):
        return _NEVER_REAL if value.free_symbols else COMPLEX
    if floats and not given.free_symbols:
        return classify(to_float(value))
    return value, "exact"
