"""Numbers as users give them, turned into floats or, with ``digits``, into exact fractions."""

import math
import numbers
import re
import sys
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, SupportsFloat

import numpy as np
from numpy.typing import ArrayLike, NDArray

from symats.arithmetic.arrays import has_masked
from symats.arithmetic.time_limit import guarded, timed
from symats.core.inputs.entries import written_out
from symats.errors import InputError, LimitError

MAX_DIGITS = 300
# Cancellation can call for more digits inside than the caller asked for.
MAX_WORKING_DIGITS = 500
MAX_EXPONENT = 100_000

Array = NDArray[Any]
Numbers = ArrayLike | SupportsFloat | Sequence[SupportsFloat | str]


def read_digits(digits: object) -> int | None:
    if digits is None:
        return None
    if isinstance(digits, bool) or not isinstance(digits, numbers.Integral) or int(digits) < 1:
        raise InputError(
            f"digits is {digits!r}. Give a whole number from 1 to {MAX_DIGITS}, "
            "or leave it out to compute in floats."
        )
    if int(digits) > MAX_DIGITS:
        raise LimitError(
            f"digits is {digits}, past the limit for probabilities. Ask for at most {MAX_DIGITS}."
        )
    return int(digits)


def read_terms(weights: object, df: object, nc: object, *, exact: bool) -> list[Array]:
    """Validate the parameters and return them as three read-only vectors of one length."""
    vector = _read_vector(weights, "weights", exact)
    terms = [vector]
    for name, given in (("df", df), ("nc", nc)):
        values = _read_vector(given, name, exact)
        if values.size not in (1, vector.size):
            raise InputError(
                f"{name} has {values.size} values, but weights has {vector.size}. "
                f"Give one {name} for all weights, or one for each."
            )
        terms.append(values.repeat(vector.size) if values.size == 1 else values)
    for values in terms:
        values.setflags(write=False)
    return terms


_CURES = {
    "weights": "Weights must be finite.",
    "df": "Degrees of freedom must be finite and above 0; to drop a term, set its weight to 0.",
    "nc": "A non-centrality is a squared length, so it must be finite and at least 0.",
}


def _read_vector(given: object, name: str, exact: bool) -> Array:
    values = read_array(given, name, exact=exact)
    if values.ndim > 1 and values.size != max(values.shape):
        raise InputError(
            f"{name} has shape {values.shape}. Give a flat list with one value for each term."
        )
    values = values.ravel()
    extremes = (values.min(), values.max()) if values.size > 1 else values.tolist()
    for value in extremes:
        is_too_low = value <= 0 if name == "df" else value < 0 and name == "nc"
        if is_too_low or abs(value) == math.inf:
            raise InputError(f"{name} holds {show(value)}. {_CURES[name]}")
    return values


@guarded
def read_array(given: object, name: str, *, exact: bool) -> Array:
    """A new array of floats, or of Fractions if ``exact``; it may hold ±inf, but never NaN."""
    if type(given) in (int, float) and not exact and abs(given) < 1e300:  # type: ignore[arg-type]
        return np.array(given, dtype=float)
    given = written_out(given, name)
    if has_masked(given):
        raise InputError(f"{name} has masked values. Remove them or fill them in.")
    try:
        values = np.asarray(given)
    except (TypeError, ValueError):
        raise InputError(f"{name} has rows of unequal length. Give a regular array.") from None
    fits = values.dtype.kind in "iuf" and values.itemsize <= 8
    if not exact and fits and not np.count_nonzero(np.isnan(values)):
        return values.astype(float)
    if isinstance(given, list | tuple):
        # NumPy would round the large integers of a list that also holds floats.
        values = np.asarray(given, dtype=object)
    entries = [_read_number(value, name) for value in values.flat]
    if exact:
        return np.array(entries, dtype=object).reshape(values.shape)
    return np.array([_to_float(entry, name) for entry in entries]).reshape(values.shape)


def _to_float(value: Fraction | float, name: str) -> float:
    if isinstance(value, float) or value == 0 or math.ulp(0) <= abs(value) <= sys.float_info.max:
        return float(value)
    raise LimitError(f"{name} holds {show(value)}, which no float can hold. Give --digits.")


def _read_number(value: Any, name: str) -> Fraction | float:
    try:
        return _to_fraction(value)
    except OverflowError:
        raise LimitError(
            f"{name} holds a number beyond 1e±{MAX_EXPONENT}. Rescale the problem."
        ) from None
    except (TypeError, ValueError, IndexError, ZeroDivisionError):
        raise InputError(
            f"{name} holds {str(value)[:40]!r}, which is not a real number. Remove missing values "
            'and give numbers such as 2, 0.5 or "1/3".'
        ) from None


def _to_fraction(value: Any) -> Fraction | float:
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, str | float | np.floating | Decimal):
        return _from_text(str(value))
    if getattr(value, "is_infinite", False):
        return _from_text(str(float(value)))
    if hasattr(value, "evalf") and not value.is_Float:
        value = timed(value.evalf)(MAX_WORKING_DIGITS)
    if not hasattr(value, "_mpf_"):
        raise TypeError
    sign, mantissa, exponent, bits = value._mpf_
    if not mantissa:
        return _from_text(str(float(value)))
    if abs(exponent + bits) > MAX_EXPONENT * math.log2(10):
        raise OverflowError
    return Fraction(-int(mantissa) if sign else int(mantissa)) * Fraction(2) ** int(exponent)


def _from_text(text: str) -> Fraction | float:
    text = text.strip().lower().replace("−", "-")
    if text.lstrip("+-") in ("inf", "infinity"):
        return float(text)
    exponent = re.search(r"e([-+]?[\d_]+)$", text)
    if exponent and abs(int(exponent[1])) > MAX_EXPONENT:
        raise OverflowError
    return Fraction(text)


def show(value: Fraction | float) -> str:
    """A short form of a number, for messages and for printing."""
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    if max(abs(value.numerator), value.denominator) < 10**6:
        return str(value)
    from mpmath import libmp

    return str(libmp.to_str(libmp.from_rational(value.numerator, value.denominator, 80), 17))
