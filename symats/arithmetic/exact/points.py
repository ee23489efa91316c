"""A search among the values that symbols may take, for ones that make entries real or Σ valid."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np
import sympy
from sympy import Expr, Rational, S

from symats.arithmetic.exact.enclosures import NoValueError, Point, evaluator, sign_of
from symats.arithmetic.exact.unknowns import real_symbol, unknowns_in
from symats.arithmetic.protocol import Array
from symats.arithmetic.time_limit import timed

# How grave the fault at a point is, and how large. The first is 0 where there is none.
Penalty = tuple[float, float]

_FINE, _INDEFINITE, _NEGATIVE, _COMPLEX, _UNKNOWN = 0, 1, 2, 3, math.inf
_BITS = 120
_ROUNDS = 5
# Unremarkable values, since what holds at 0 or 1 alone does not hold in general.
_FRACTIONS = [
    Rational(37, 101) * size
    for size in (1, 7, 29, Rational(1, 7), 2, 1009, Rational(1, 103), 10**6, Rational(1, 9973))
]
_INTEGERS = [S(number) for number in (17, 14, 3, 2, 9, 1, 1009, 1000, 10**6 + 3, 10**6)]


@lru_cache(maxsize=4096)
def _allows(unknown: Expr, number: Expr) -> bool:
    facts = real_symbol(unknown).assumptions0.items()
    return number != 0 and all(getattr(number, f"is_{fact}", None) is so for fact, so in facts)


@lru_cache(maxsize=4096)
def admissible(unknown: Expr) -> tuple[Expr, ...]:
    """Values that meet every assumption, of the most general kind that does."""
    irrational = ([unit * each for each in _FRACTIONS] for unit in (sympy.sqrt(2), sympy.pi))
    for sizes in (_FRACTIONS, _INTEGERS, *irrational):
        signed = (sign * size for size in sizes for sign in (1, -1))
        if allowed := tuple(number for number in signed if _allows(unknown, number)):
            return allowed
    return ()


def sample_points(unknowns: list[Expr]) -> Iterator[Point]:
    """An unknown without admissible values is left out, so that nothing is concluded from it."""
    for turn in range(8 if unknowns else 1):
        point = {}
        for place, unknown in enumerate(unknowns):
            if allowed := admissible(unknown):
                number = allowed[(turn + place * (turn // 2)) % min(len(allowed), 10)]
                apart = number + 2 * place if number.is_Integer else number * 31 / (31 + place)
                point[unknown] = apart if _allows(unknown, apart) else number
        yield point


def _search(
    values: list[Expr], fault: Callable[[Point], Penalty], *starts: Point
) -> tuple[float, Point]:
    """The best point that is found by changing one unknown at a time, and its kind of fault."""

    def penalty(point: Point) -> Penalty:
        try:
            return fault(point)
        except NoValueError as error:
            return (_COMPLEX if error.distance < math.inf else _UNKNOWN), error.distance

    def candidates() -> Iterator[Point]:
        yield from starts
        yield from sample_points(unknowns)
        for _ in range(_ROUNDS):
            before = best
            for unknown in unknowns:
                base = best
                yield from (base | {unknown: number} for number in _moves(unknown, base))
            if best is before:
                return

    unknowns, least = unknowns_in(*values), (_UNKNOWN, math.inf)
    best = next(sample_points(unknowns))
    for point in candidates():
        if (found := penalty(point)) < least:
            least, best = found, point
        if least[0] == _FINE:
            break
    return least[0], best


def _moves(unknown: Expr, point: Point) -> list[Expr]:
    if unknown not in point:
        return []
    now = point[unknown]
    steps = [S(3) ** power for power in range(-5, 4)] + [now / 3**power for power in range(1, 5)]
    near = [now + sign * step for step in steps for sign in (1, -1)] + [now * 3, now * 1000]
    return [*admissible(unknown), *(number for number in near if _allows(unknown, number))]


@timed
def real_point(values: list[Expr], bits: int = _BITS) -> tuple[Point | None, bool]:
    """A point at which all values are real and finite, and whether any point could be judged."""

    def fault(point: Point) -> Penalty:
        enclose, distances = evaluator(point, bits), []
        for value in values:
            try:
                enclose(value)
            except NoValueError as error:
                distances.append(error.distance)
        if distances:
            raise NoValueError(sum(distances))
        return _FINE, 0

    kind, point = _search(values, fault)
    return (point if kind == _FINE else None), kind != _UNKNOWN


@timed
def may_be_semidefinite(matrix: Array) -> bool:
    """False if a symmetric matrix has a negative eigenvalue at every point that is tried."""

    def fault(point: Point) -> Penalty:
        enclose = evaluator(point, _BITS)
        balls = [enclose(value) for value in matrix.flat]
        diagonal = balls[:: len(matrix) + 1]
        if negative := [-float(each) for each in diagonal if sign_of(each) < 0]:
            return _NEGATIVE, sum(negative)
        numbers = np.array([float(each) if sign_of(each) else 0.0 for each in balls])
        numbers = numbers.reshape(matrix.shape)
        deviations = np.sqrt(np.where(numbers.diagonal() > 0, numbers.diagonal(), 1))
        with np.errstate(all="ignore"):
            correlations = numbers / deviations / deviations[:, None]
        if not np.isfinite(correlations).all():
            return _UNKNOWN, 0
        lowest = np.linalg.eigvalsh(correlations)[0]
        return (_INDEFINITE if lowest < -1e-13 * len(matrix) else _FINE), -lowest

    # Large variances and small covariances suit most patterns.
    variances = set(unknowns_in(*matrix.diagonal()))
    start = {
        unknown: max(allowed) if unknown in variances else min(allowed, key=abs)
        for unknown in unknowns_in(*matrix.flat)
        if (allowed := admissible(unknown))
    }
    return _search(list(matrix.flat), fault, start)[0] in (_FINE, _UNKNOWN)
