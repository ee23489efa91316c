"""The three statistics as identities in symbolic x and Σ, expanded from their definitions."""

from collections import defaultdict
from dataclasses import dataclass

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
MAX_ROWS = 12
MAX_OPERATIONS = 120  # in irrational entries, times the size of Σ. Symbols alone need no bound.


@dataclass(frozen=True)
class _Forms:
    ats: Quotient
    trace: Quotient
    trace_of_square: Quotient
    trace_at_identity: Quotient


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
    """Which of ATS, ATS_s and ATS_F are the same function for two exact systems."""
    width, data = first.matrix.shape[1], [*_arrays(first), *_arrays(second)]
    x = objects((sympy.Dummy() for _ in range(width)), (width,))
    covariance = objects((sympy.Dummy() for _ in range(width**2)), (width, width))
    covariance = np.where(np.tri(width, dtype=bool), covariance, covariance.T)
    if not all(entry.is_Rational for array in data for entry in array.flat):
        return timed(_identities)(x, covariance, data)
    return _identities(x, covariance, data)


def _identities(x: Array, covariance: Array, data: list[Array]) -> dict[str, bool]:
    unknowns, arrays = {*x, *covariance.flat}, [x, covariance, *data]
    field = RationalFunctions(entry for array in arrays for entry in array.flat)
    x, covariance, *data = (entrywise(field.element, array) for array in arrays)
    zero = field.element(sympy.S.Zero)
    one, other = _forms(zero, x, covariance, *data[:3]), _forms(zero, x, covariance, *data[3:])

    def same(left: Quotient, right: Quotient) -> bool:
        return _vanishes(left - right, unknowns)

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
        "ATS_s": same_traces,
        "ATS_F": proportional and same(factors[0] * squares[0], factors[1] * squares[1]),
    }


def _forms(
    zero: Quotient, x: Array, covariance: Array, weights: Array, rows: Array, right: Array
) -> _Forms:
    if not len(rows):
        return _Forms(zero, zero, zero, zero)
    residuals = rows.dot(x) - right
    # ΣHᵀH has the traces of M = HΣHᵀ, and the denominators of a root cancel in it early.
    gram = (rows.T * weights).dot(rows)
    similar = covariance.dot(gram)
    ats = (weights * residuals * residuals).sum()
    return _Forms(ats, similar.trace(), (similar * similar.T).sum(), gram.trace())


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
