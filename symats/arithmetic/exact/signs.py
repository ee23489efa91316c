"""The sign of an irrational or symbolic value."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from sympy import Expr, S

from symats.arithmetic.exact import enclosures, points
from symats.arithmetic.exact.radicals import split_radical
from symats.arithmetic.exact.unknowns import unknowns_in
from symats.arithmetic.time_limit import timed

_BITS = (80, 400)
_ELEMENTARY_BITS = 20_000


def is_negative(value: Expr) -> bool:
    """With symbols: whether it is below zero for all their values that a search finds."""
    if parts := split_radical(value):
        return bool(parts[0].p < 0)
    return _is_negative(value)


@lru_cache(maxsize=1024)  # a diagonal repeats its variances
@timed
def _is_negative(value: Expr) -> bool:
    if unknowns_in(value):
        return not points.may_be_semidefinite(np.array([[value]]))
    sign = proved_sign(value)
    return sign < 0 if sign else value.is_negative is True


def largest(values: Iterable[Expr]) -> Expr:
    """The largest absolute value among numbers. SymPy's own `<` fails on close ones."""
    best = S.Zero
    for value in values:
        size = -value if is_negative(value) else value
        best = size if is_negative(best - size) else best
    return best


@timed
def proved_sign(value: Expr, *, thorough: bool = True) -> int:
    """The sign at some admissible point where it is surely not zero, or 0 if none is found."""
    samples = list(points.sample_points(unknowns_in(value)))
    for bits in _BITS:
        defined = []
        for point in samples:
            if sign := _sign_at(value, point, bits):
                return sign
            defined += [point] * (sign == 0)
        if thorough and not defined and (inside := points.real_point([value])[0]):
            samples = [inside]
    is_affordable = thorough and defined and enclosures.is_elementary(value)
    return (_sign_at(value, defined[0], _ELEMENTARY_BITS) or 0) if is_affordable else 0


def _sign_at(value: Expr, point: enclosures.Point, bits: int) -> int | None:
    try:
        return enclosures.sign_of(enclosures.evaluator(point, bits, proving=True)(value))
    except enclosures.NoValueError:
        return None
