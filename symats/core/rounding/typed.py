"""The one rule on rounded input: a number is trusted as far as the digits that it shows.

A number is *typed* if it is whole, or leaves three digits of its type unused and has at most 11.
Then it is meant as it stands, or was rounded at its last place. Any other number is *computed*,
and is off by the rounding of its type. For the same reason, a number of at most 11 digits' worth
of bits holds no rounding at all.
"""

import math
from fractions import Fraction
from functools import cache

import numpy as np

from symats.arithmetic import Arithmetic, Array, Scalar
from symats.arithmetic.arrays import entrywise, where_true
from symats.arithmetic.scalars import is_precise_number
from symats.matrices.kronecker import Kronecker
from symats.matrices.values import DOUBLE_ERROR, Values

_TYPED_DIGITS = 11
_TYPED_BITS = int(_TYPED_DIGITS * math.log2(10))
_SAMPLE = 8  # entries that are looked at first: computed ones nearly always show at once
_MAX_DENOMINATOR = 1000
_MOST_DISTINCT = 2500


def has_at_most(digits: int, floats: Array, spacing: float) -> Array:
    """Which floats of this relative spacing are the nearest to a decimal of so many digits."""
    scaled = _leading_digits(digits, floats, spacing)[0]
    return np.asarray(np.abs(scaled - np.rint(scaled)) <= (spacing / 2 + 4e-16) * scaled)


def _leading_digits(digits: int, floats: Array, spacing: float) -> tuple[Array, Array]:
    """With so many digits before the point; and the power of ten of the first."""
    sizes = np.abs(floats.astype(float, copy=False))
    leading = np.floor(np.log10(np.where(sizes, sizes, 1) * (1 + 4 * spacing)))
    return sizes / 10.0**leading * 10.0 ** (digits - 1), leading


def _typed_digits(spacing: float) -> int:
    return max(1, min(_TYPED_DIGITS, int(-math.log10(spacing)) - 2))


def are_typed(floats: Array, spacing: Fraction | float = DOUBLE_ERROR) -> Array:
    spacing = float(spacing or DOUBLE_ERROR)
    is_whole = (floats == np.rint(floats)) & (np.abs(floats) < (2.0**53 if spacing < 1e-12 else 0))
    return np.asarray(is_whole | has_at_most(_typed_digits(spacing), floats, spacing))


def looks_typed(kernel: Arithmetic, values: Array, spacing: Fraction | int = 0) -> Array:
    """The same for the numbers of a kernel."""
    if not kernel.digits:
        return are_typed(values, spacing)
    digits = max(1, min(_TYPED_DIGITS, kernel.digits - 4))
    return where_true(lambda value: kernel.text(value) == kernel.text(value, digits), values)


def as_typed(kernel: Arithmetic, values: Array) -> Array:
    """The decimals that typed numbers stand for."""

    @cache
    def decimal(value: Scalar) -> Fraction:
        is_whole = not kernel.digits and value.is_integer() and abs(value) < 2.0**53
        return Fraction(kernel.text(value, None if is_whole else _TYPED_DIGITS))

    return entrywise(decimal, values)


def shown_error(values: Values) -> Fraction:
    """The relative rounding that entries show by using up their digits; 0 if they are typed."""
    if values.arithmetic == "exact" or values.array.dtype.kind in "biu":
        return Fraction(0)
    if not are_typed(_floats_in(values.array), values.float_error).all():
        return values.float_error
    entries = values.array.flat if values.array.dtype == object else ()
    bits = max((each._mpf_[3] for each in entries if is_precise_number(each)), default=0)
    return Fraction(1, 2 ** (bits - 1)) if bits > _TYPED_BITS else Fraction(0)


def stored_error(values: Values) -> Fraction:
    """How far the numbers that are stored may be from those meant. 0.1 is typed, but rounded."""
    if values.arithmetic != "float":
        return shown_error(values)
    floats = _floats_in(values.array)
    if values.float_error > DOUBLE_ERROR:  # any decimal fills the few bits of a coarse type
        is_unrounded = ((floats == np.rint(floats)) & (np.abs(floats) < 2**10)).all()
    else:
        is_unrounded = _have_spare_bits(floats[:_SAMPLE]) and _have_spare_bits(floats)
    return Fraction(0) if is_unrounded else values.float_error


def cancelling_error(*matrices: Kronecker) -> Fraction:
    """The relative error within which a few operations on these matrices may cancel."""
    errors = [Fraction(0)]
    for factor in (each for matrix in matrices for each in matrix.leaves):
        if factor.arithmetic == "float":
            errors.append(factor.given.float_error if factor.given else DOUBLE_ERROR)
        elif factor.given:
            errors.append(shown_error(factor.given))
    return 4 * max(errors)


def _floats_in(entries: Array) -> Array:
    if entries.dtype == object:
        return entries[where_true(lambda entry: isinstance(entry, float), entries)].astype(float)
    return entries.ravel() if entries.dtype.kind == "f" else np.zeros(0)


def _have_spare_bits(doubles: Array) -> bool:
    if (doubles == np.rint(doubles)).all() and np.abs(doubles).max(initial=0.0) < 2**52:
        return True
    mantissas = np.frexp(doubles)[0] * 2.0**_TYPED_BITS
    return bool((mantissas == np.rint(mantissas)).all())


def _last_places(decimals: Array, spacing: float) -> tuple[Array, Array] | None:
    """The significant digits and the decimal places of each; None unless all are typed."""
    most = _typed_digits(spacing)
    if not all(has_at_most(most, each, spacing).all() for each in (decimals[:_SAMPLE], decimals)):
        return None
    scaled, leading = _leading_digits(most, decimals, spacing)
    zeros = (np.rint(scaled) % 10.0**count == 0 for count in range(1, most))
    digits = most - sum(zeros, np.zeros(len(decimals), dtype=int))
    return digits, digits - 1 - leading


def typed_errors(entries: Array, spacing: float) -> Array | None:
    """How far each float may be from what was rounded to give it; None if they show no rounding.

    Whole numbers are meant as they stand, and so are decimals as short as 0.9 or 0.01.
    """
    fractional = entries != np.rint(entries)
    decimals = entries[fractional]
    if not len(decimals) or (found := _last_places(decimals, spacing)) is None:
        return None
    digits, places = found
    if digits.max() < 2 or (digits.max() == 2 and places.max() < 2):
        return None
    errors = np.zeros(entries.shape)
    # Rounding is to a number of places or to a number of digits, and either may have been used.
    errors[fractional] = 0.5 * 10.0 ** -np.minimum(places.max(), places + digits.max() - digits)
    return errors


def as_simple_fractions(entries: Array, spacing: float) -> tuple[Array, float, Fraction] | None:
    """The floats with rounded fractions put back, and one such decimal with its fraction."""
    sample = entries[0, :_SAMPLE]
    if _last_places(sample[sample != np.rint(sample)], spacing) is None:
        return None
    sizes = np.abs(entries)
    decimals = sizes[sizes != np.rint(sizes)]
    if not len(decimals) or _last_places(decimals[:_SAMPLE], spacing) is None:
        return None
    decimals = np.unique(decimals)
    if len(decimals) > _MOST_DISTINCT or (found := _last_places(decimals, spacing)) is None:
        return None
    restored, example = entries.copy(), None
    for decimal, places in zip(decimals.tolist(), found[1].astype(int).tolist(), strict=True):
        # Whoever writes 0.667 for 2/3 does not write 0.3 for 1/3.
        if places < max(1, min(2, found[1].max())):
            continue
        typed = round(Fraction(decimal), places)
        largest = min(_MAX_DENOMINATOR, math.isqrt(10 ** min(places, 6)))
        fraction = typed.limit_denominator(largest)
        if 0 < abs(fraction - typed) <= Fraction(1, 2 * 10**places):
            chosen = sizes == decimal
            restored[chosen] = np.sign(entries[chosen]) * float(fraction)
            example = example or (float(typed), fraction)
    return example and (restored, *example)
