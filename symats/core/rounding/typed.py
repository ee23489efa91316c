"""What the decimals of a matrix show of the way that it was rounded."""

import math
from fractions import Fraction

import numpy as np

from symats.arithmetic import Array

TYPED_DIGITS = 11  # a number with more digits than this was computed, not typed
_SAMPLE = 8  # entries that are looked at first: computed ones nearly always show at once
_MAX_DENOMINATOR = 1000
_MOST_DISTINCT = 2500
_SHORT_BITS = 40


def last_places(entries: Array, spacing: float) -> tuple[Array, Array] | None:
    """For nonzero floats of this relative spacing, the significant digits and the decimal places.

    None if any has too many digits to have been typed or rounded.
    """
    most = min(TYPED_DIGITS, int(-math.log10(spacing)) - 1)
    sizes = np.abs(entries)
    leading = np.floor(np.log10(sizes * (1 + 4 * spacing)))
    scaled = sizes / 10.0**leading * 10.0 ** (most - 1)
    whole = np.rint(scaled)
    if not (np.abs(scaled - whole) <= (spacing + 1e-15) * scaled).all():
        return None
    digits = most - np.sum([whole % 10.0**count == 0 for count in range(1, most)], axis=0)
    return digits, digits - 1 - leading


def typed_errors(entries: Array, spacing: float) -> Array | None:
    """How far each float may be from what was rounded to give it; None if they show no rounding.

    Whole numbers are meant as they stand, and so are decimals as short as 0.9 or 0.01.
    """
    fractional = entries != np.rint(entries)
    decimals = entries[fractional]
    if not len(decimals) or last_places(decimals[:_SAMPLE], spacing) is None:
        return None
    if (found := last_places(decimals, spacing)) is None:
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
    sizes = np.abs(entries)
    decimals = sizes[sizes != np.rint(sizes)]
    if not len(decimals) or last_places(decimals[:_SAMPLE], spacing) is None:
        return None
    decimals = np.unique(decimals)
    if len(decimals) > _MOST_DISTINCT or (found := last_places(decimals, spacing)) is None:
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


def is_short(entries: Array) -> bool:
    """Whether these are integers, or doubles with bits to spare: no rounding has made them."""
    if entries.dtype.kind != "f":
        return entries.dtype.kind in "biu"
    if entries.dtype != float:
        return bool((np.abs(entries) < 2**10).all() and (entries == np.rint(entries)).all())
    return _has_spare_bits(entries.ravel()[:_SAMPLE]) and _has_spare_bits(entries)


def _has_spare_bits(doubles: Array) -> bool:
    if (doubles == np.rint(doubles)).all() and np.abs(doubles).max(initial=0.0) < 2**52:
        return True
    mantissas = np.frexp(doubles)[0] * 2.0**_SHORT_BITS
    return bool((mantissas == np.rint(mantissas)).all())
