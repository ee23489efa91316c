"""The three statistics as identities in symbolic x and Σ, expanded from their definitions."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy
from sympy.polys.rings import sring

from symats.arithmetic import Array
from symats.arithmetic.arrays import objects
from symats.arithmetic.exact.expressions import is_zero
from symats.core.system import System

MAX_COLUMNS = 8
MAX_ROWS = 12
MAX_OPERATIONS = 120  # in irrational entries, times the size of Σ


@dataclass(frozen=True)
class _Forms:
    ats: Any
    trace: Any
    trace_of_square: Any


def _arrays(system: System) -> list[Array]:
    return [system.matrix.weights, system.matrix.rows, system.weighted_right()]


def fits(*systems: System) -> bool:
    shapes = [system.matrix.shape for system in systems]
    if any(height > MAX_ROWS or width > MAX_COLUMNS for height, width in shapes):
        return False
    entries = [entry for system in systems for array in _arrays(system) for entry in array.flat]
    operations = sum(entry.count_ops() for entry in entries if not entry.is_Rational)
    return bool(operations * shapes[0][1] ** 2 <= MAX_OPERATIONS)


def identities(first: System, second: System) -> dict[str, bool]:
    """Which of ATS, ATS_s and ATS_F are the same function for two exact systems."""
    width = first.matrix.shape[1]
    x = objects((sympy.Dummy() for _ in range(width)), (width,))
    covariance = objects((sympy.Dummy() for _ in range(width**2)), (width, width))
    covariance = np.where(np.tri(width, dtype=bool), covariance, covariance.T)
    arrays = [x, covariance, *(array for system in (first, second) for array in _arrays(system))]
    values = [entry for array in arrays for entry in array.flat]
    unknowns = {*x, *covariance.flat}
    ring, entries = sring(values, field=True)
    stream = iter(entries)
    points, matrix, *data = [objects((next(stream) for _ in a.flat), a.shape) for a in arrays]
    one, other = _forms(ring, points, matrix, *data[:3]), _forms(ring, points, matrix, *data[3:])

    def same(left: Any, right: Any) -> bool:
        return _vanishes(left - right, unknowns)

    # x and Σ are independent, so a standardised statistic agrees only if the two ATS have a
    # constant ratio. Testing that first keeps the products small.
    top, bottom = (
        _at_identity(form.trace, set(covariance.diagonal()), unknowns) for form in (one, other)
    )
    proportional = same(one.ats * bottom, other.ats * top)
    return {
        "ATS": same(one.ats, other.ats),
        "ATS_s": proportional and same(other.trace * top, one.trace * bottom),
        "ATS_F": proportional
        and same(
            one.trace * other.trace_of_square * top, other.trace * one.trace_of_square * bottom
        ),
    }


def _forms(
    ring: Any, x: Array, covariance: Array, weights: Array, rows: Array, right: Array
) -> _Forms:
    residuals = rows.dot(x) - right
    scaled = rows.dot(covariance).dot(rows.T) * weights  # similar to M = HΣHᵀ
    return _Forms(
        sum(weights * residuals * residuals, ring.zero),
        sum(scaled.diagonal(), ring.zero),
        sum((scaled * scaled.T).flat, ring.zero),
    )


def _at_identity(polynomial: Any, diagonal: set[Any], unknowns: set[Any]) -> Any:
    ring = polynomial.ring
    values = [
        (generator, int(symbol in diagonal))
        for generator, symbol in zip(ring.gens, ring.symbols, strict=True)
        if symbol in unknowns
    ]
    return polynomial.subs(values)


def _vanishes(polynomial: Any, unknowns: set[Any]) -> bool:
    """Irrational entries are generators of the ring, so each coefficient gets a true zero test."""
    ring = polynomial.ring
    is_unknown = [symbol in unknowns for symbol in ring.symbols]
    coefficients: dict[tuple[int, ...], Any] = defaultdict(lambda: ring.zero)
    for powers, number in polynomial.terms():
        outer = tuple(power * flag for power, flag in zip(powers, is_unknown, strict=True))
        inner = tuple(power - part for power, part in zip(powers, outer, strict=True))
        coefficients[outer] += ring({inner: number})
    return all(is_zero(coefficient.as_expr()) for coefficient in coefficients.values())
