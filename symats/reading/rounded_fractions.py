"""What the decimals of a text reveal: a float export, or simple fractions that were rounded."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from symats.syntax.number_literals import Literal, read_literal

FLOAT_DIGITS = range(12, 20)
MAX_DENOMINATOR = 1000


class Decimals:
    """Turns number literals into values and remembers them.

    A text is read once as typed. To rationalize it, it is read again with `replacements`.
    """

    def __init__(self, replacements: dict[str, Fraction] | None = None) -> None:
        self._replacements = replacements or {}
        self._seen: dict[str, Literal] = {}

    def value(self, text: str) -> Fraction:
        unsigned = text.lstrip("+-")
        value = self._replacements.get(unsigned)
        if value is None:
            if unsigned not in self._seen:
                self._seen[unsigned] = read_literal(unsigned)
            value = self._seen[unsigned].value
        return -value if text.startswith("-") else value

    def absorb(self, other: "Decimals") -> None:
        self._seen |= other._seen

    def fresh(self) -> "Decimals":
        """One with the same replacements that has seen nothing, for a reading on trial."""
        return Decimals(self._replacements)

    @property
    def replaces(self) -> bool:
        return bool(self._replacements)

    @property
    def count(self) -> int:
        return sum(literal.digits > 0 for literal in self._seen.values())

    @property
    def float_digits(self) -> int | None:
        """The most significant digits in any entry, if that many mark a float export."""
        digits = max((literal.digits for literal in self._seen.values()), default=0)
        return digits if digits in FLOAT_DIGITS else None

    def last_places(self) -> dict[Fraction, Fraction]:
        """For each value, the unit of its last digit."""
        return {each.value: Fraction(10) ** -each.places for each in self._seen.values()}

    def simple_fractions(self) -> dict[str, Fraction]:
        """The decimals that are rounded simple fractions, each with its fraction."""
        decimals = {text: seen for text, seen in self._seen.items() if seen.value.denominator > 1}
        # Whoever writes 0.667 for 2/3 does not write 0.3 for 1/3.
        fewest = min(2, max((literal.places for literal in decimals.values()), default=0))
        return {
            text: fraction
            for text, literal in decimals.items()
            if literal.places >= fewest and (fraction := _simple_fraction(literal))
        }


def as_floats(entries: Any) -> Any:
    """Rows of numbers as an array of floats, unless one is symbolic or beyond their range."""
    if not isinstance(entries, list):
        return entries
    try:
        floats = np.array(entries, dtype=float)
    except (TypeError, OverflowError):
        return entries
    has_underflow = any(entries[row][column] != 0 for row, column in np.argwhere(floats == 0))
    return entries if has_underflow else floats


def _simple_fraction(literal: Literal) -> Fraction | None:
    largest = min(MAX_DENOMINATOR, math.isqrt(10 ** min(literal.places, 6)))
    fraction = literal.value.limit_denominator(largest)
    allowed = Fraction(1, 2 * 10**literal.places)
    if literal.digits in FLOAT_DIGITS:
        # The last of 17 digits shows the binary rounding, not the decimal one.
        allowed += literal.value / 2**51
    return fraction if 0 < abs(fraction - literal.value) <= allowed else None
