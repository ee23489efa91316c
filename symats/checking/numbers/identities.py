"""The statistics as identities in symbolic x and Σ, expanded from their definitions."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import sympy
from sympy import Expr

from symats.arithmetic import Array
from symats.arithmetic.arrays import entrywise, objects
from symats.arithmetic.exact.expressions import is_zero
from symats.arithmetic.exact.polynomials import Quotient, RationalFunctions
from symats.arithmetic.exact.unknowns import is_rational_function
from symats.arithmetic.time_limit import timed
from symats.core.inputs.system import System

MAX_COLUMNS = 8
MAX_WALD_COLUMNS = 4  # since M is inverted
MAX_ROWS = 12
MAX_OPERATIONS = 120  # in irrational entries, times the size of Σ. Symbols alone need no bound.

Answer = TypeVar("Answer")
Same = Callable[[Quotient, Quotient], bool]
Terms = tuple[Quotient, Array, Array, Array, Array, Array]  # 0, x, Σ, weights, rows and right side


@dataclass(frozen=True)
class _Forms:
    ats: Quotient
    trace: Quotient
    trace_of_square: Quotient
    trace_at_identity: Quotient
    squared_right: Quotient


def _arrays(system: System) -> list[Array]:
    """The weighted form, in which no radical of a root enters."""
    return [system.matrix.weights, system.matrix.rows, system.weighted_right()]


def entries_of(*systems: System) -> list[Expr]:
    return [entry for system in systems for array in _arrays(system) for entry in array.flat]


def fits(*systems: System) -> bool:
    shapes = [system.matrix.shape for system in systems]
    if any(height > MAX_ROWS or width > MAX_COLUMNS for height, width in shapes):
        return False
    entries = entries_of(*systems)
    operations = sum(each.count_ops() for each in entries if not is_rational_function(each))
    return bool(operations * shapes[0][1] ** 2 <= MAX_OPERATIONS)


def identities(first: System, second: System) -> dict[str, bool]:
    """Which of ATS, ATS_s and ATS_F are the same function for two exact systems.

    "shifted" is whether the two ATS differ by ‖y‖² − ‖ỹ‖².
    """
    return _with_symbols(_identities, first, second)


def same_wts(first: System, second: System) -> bool:
    """For consistent systems and a positive definite Σ."""

    def ask(same: Same, one: Terms, other: Terms) -> bool:
        return same(_wts(same, one), _wts(same, other))

    return _with_symbols(ask, first, second)


def _with_symbols(
    ask: Callable[[Same, Terms, Terms], Answer], first: System, second: System
) -> Answer:
    width, data = first.matrix.shape[1], [*_arrays(first), *_arrays(second)]
    x = objects((sympy.Dummy() for _ in range(width)), (width,))
    covariance = objects((sympy.Dummy() for _ in range(width**2)), (width, width))
    covariance = np.where(np.tri(width, dtype=bool), covariance, covariance.T)

    def same(left: Quotient, right: Quotient) -> bool:
        return _vanishes(left - right, {*x, *covariance.flat})

    def in_field() -> Answer:
        arrays = [x, covariance, *data]
        field = RationalFunctions(entry for array in arrays for entry in array.flat)
        point, cov, *given = (entrywise(field.element, array) for array in arrays)
        shared = field.element(sympy.S.Zero), point, cov
        return ask(
            same, (*shared, given[0], given[1], given[2]), (*shared, given[3], given[4], given[5])
        )

    is_rational = all(entry.is_Rational for array in data for entry in array.flat)
    return in_field() if is_rational else timed(in_field)()


def _identities(same: Same, first: Terms, second: Terms) -> dict[str, bool]:
    one, other = _forms(*first), _forms(*second)
    # x and Σ are independent, so a standardised statistic agrees only if the two ATS have a
    # constant ratio. Testing that first keeps the products small.
    top, bottom = one.trace_at_identity, other.trace_at_identity
    proportional = same(one.ats * bottom, other.ats * top)
    same_traces = proportional and same(other.trace * top, one.trace * bottom)
    squares = other.trace_of_square * top, one.trace_of_square * bottom
    # With proportional traces, those cancel from the identity for ATS_F.
    factors = (top, bottom) if same_traces else (one.trace, other.trace)
    return {
        "ATS": same(one.ats, other.ats),
        "shifted": same(one.ats - other.ats, one.squared_right - other.squared_right),
        "ATS_s": same_traces,
        "ATS_F": proportional and same(factors[0] * squares[0], factors[1] * squares[1]),
    }


def _forms(
    zero: Quotient, x: Array, covariance: Array, weights: Array, rows: Array, right: Array
) -> _Forms:
    if not len(rows):
        return _Forms(zero, zero, zero, zero, zero)
    residuals = rows.dot(x) - right
    # ΣHᵀH has the traces of M = HΣHᵀ, and the denominators of a root cancel in it early.
    gram = (rows.T * weights).dot(rows)
    similar = covariance.dot(gram)
    ats = (weights * residuals * residuals).sum()
    squared_right = (weights * right * right).sum()
    return _Forms(ats, similar.trace(), (similar * similar.T).sum(), gram.trace(), squared_right)


def _wts(same: Same, terms: Terms) -> Quotient:
    """zᵀM⁺z by elimination. z is in the range of M, so zero pivots and weights drop out."""
    zero, x, covariance, _, rows, right = terms
    total, residuals, variance = zero, rows.dot(x) - right, rows.dot(covariance).dot(rows.T)
    while len(residuals):
        if not same(variance[0, 0], zero):
            inverse = variance[0, 0] ** -1
            shares = np.array([each * inverse for each in variance[0]])
            total += residuals[0] * residuals[0] * inverse
            residuals = residuals - shares * residuals[:1]
            variance = variance - shares[:, None] * variance[:1]
        residuals, variance = residuals[1:], variance[1:, 1:]
    return total


def _vanishes(value: Quotient, unknowns: set[Expr]) -> bool:
    """Irrational entries are variables of the field, so each coefficient gets a true zero test."""
    field = value.field
    if field.is_free or not value:
        return not value
    is_unknown = [variable in unknowns for variable in field.variables]
    coefficients: dict[tuple[int, ...], dict[tuple[int, ...], object]] = defaultdict(dict)
    for powers, number in value.top.terms():
        outer = tuple(power * flag for power, flag in zip(powers, is_unknown, strict=True))
        inner = tuple(power - part for power, part in zip(powers, outer, strict=True))
        coefficients[outer][inner] = number
    polynomials = map(field.context.from_dict, coefficients.values())
    return all(is_zero(field.expanded(each)) for each in polynomials)
