"""Arithmetic on exact scalars that stays real, finite and quick.

A scalar is a Fraction whenever it is rational. SymPy is imported only for the others.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, TypeAlias

from symats.arithmetic.time_limit import start_clock
from symats.errors import InputError, LimitError
from symats.syntax.number_literals import MAX_DIGITS, TOO_LARGE, bounded

Scalar: TypeAlias = Any  # Fraction | sympy.Expr

MAX_TERMS = 5000
MAX_DEGREE = 100
MAX_HEIGHT = 10
MAX_RADICAND_DIGITS = 1000
MAX_ARGUMENT = 1000

COMPLEX = "this value is complex, but a hypothesis needs real numbers"
_BY_ZERO = "division by zero"
_TOO_INVOLVED = (
    f"an irrational or symbolic entry is limited to {MAX_TERMS:,} terms when multiplied out, "
    f"{MAX_HEIGHT} levels of nesting, and powers and roots of order {MAX_DEGREE}"
)


def add(terms: Iterable[Scalar]) -> Scalar:
    rational, others = Fraction(0), []
    for term in terms:
        if isinstance(term, Fraction):
            rational = bounded(rational + term)
        else:
            others.append(term)
    if not others:
        return rational
    import sympy

    # Like terms are collected here, where the growth of their coefficients can be watched.
    like: dict[Scalar, Fraction] = {}
    for term in (term for other in others for term in sympy.Add.make_args(other)):
        coefficient, rest = term.as_coeff_Mul()
        like[rest] = bounded(like.get(rest, 0) + _checked(coefficient))
    return _checked(sympy.Add(_symbolic(rational), *(_symbolic(c) * e for e, c in like.items())))


def multiply(left: Scalar, right: Scalar) -> Scalar:
    if isinstance(left, Fraction) and isinstance(right, Fraction):
        return bounded(left * right)
    return _checked(_symbolic(left) * _symbolic(right))


def reciprocal(value: Scalar) -> Scalar:
    if _is_zero(value):
        raise InputError(_BY_ZERO)
    return 1 / value if isinstance(value, Fraction) else _checked(1 / value)


def power(base: Scalar, exponent: Scalar) -> Scalar:
    size = _estimate(exponent)
    if size < 0 and _is_zero(base):
        raise InputError(_BY_ZERO)
    is_rational = isinstance(exponent, Fraction)
    if is_rational and exponent.denominator == 1 and isinstance(base, Fraction):
        if abs(exponent) > MAX_DIGITS / max(_digits(base), 1e-9):
            raise LimitError(TOO_LARGE)
        return bounded(base**exponent.numerator)
    if abs(size) > MAX_DEGREE or (is_rational and exponent.denominator > MAX_DEGREE):
        raise LimitError(_TOO_INVOLVED)
    _check_root(base, exponent)
    return _checked(_symbolic(base) ** _symbolic(exponent))


def apply(function: str, argument: Scalar) -> Scalar:
    """One of sqrt, abs, exp, log, sin, cos and tan."""
    if function == "sqrt":
        return power(argument, Fraction(1, 2))
    if function == "abs":
        return abs(argument) if isinstance(argument, Fraction) else _checked(abs(argument))
    import sympy

    if function != "log" and abs(_estimate(argument)) > MAX_ARGUMENT:
        raise LimitError(f"the argument of {function} is limited to ±{MAX_ARGUMENT:,}")
    if function == "log" and _is_zero(argument):
        raise InputError("the logarithm of zero is infinite")
    if function == "log" and _is_negative(argument):
        raise InputError(COMPLEX)
    if function == "exp":
        # SymPy turns exp(q·log(x)) into the power x^q, which has limits of its own.
        for term in sympy.Add.make_args(_symbolic(argument)):
            coefficient, rest = term.as_coeff_Mul()
            if isinstance(rest, sympy.log):
                power(_checked(rest.args[0]), _checked(coefficient))
    return _checked(getattr(sympy, function)(_symbolic(argument)))


def has_symbols(value: Scalar) -> bool:
    return not isinstance(value, Fraction) and bool(value.free_symbols)


def _symbolic(value: Scalar) -> Scalar:
    import sympy

    start_clock()
    is_fraction = isinstance(value, Fraction)
    return sympy.Rational(value.numerator, value.denominator) if is_fraction else value


def _digits(value: Scalar) -> float:
    """The length of the longest integer in a value."""
    if isinstance(value, Fraction):
        return math.log10(max(abs(value.numerator), value.denominator))
    return max((_digits(_checked(atom)) for atom in value.atoms() if atom.is_Rational), default=0)


def _check_root(base: Scalar, exponent: Scalar) -> None:
    """Refuse a power that is complex, or whose radicand SymPy would take long to factor."""
    is_rational = isinstance(exponent, Fraction)
    if is_rational and exponent.denominator == 1:
        return
    if _is_negative(base) and not has_symbols(exponent):
        raise InputError(COMPLEX)
    # A denominator is made rational, which raises it to almost the order of the root.
    growth = max(abs(exponent.numerator), exponent.denominator - 1) if is_rational else 1
    if _digits(base) * growth > MAX_RADICAND_DIGITS:
        raise LimitError(f"a number under a root is limited to {MAX_RADICAND_DIGITS:,} digits")


def _estimate(value: Scalar) -> Scalar:
    """The value to a few digits, with symbols at an arbitrary point; 0 if it cancels."""
    if isinstance(value, Fraction):
        return value
    import sympy

    symbols = sorted(value.free_symbols, key=str)
    point = {s: sympy.Float(1 / math.log(k + 3), 400) for k, s in enumerate(symbols)}
    try:
        estimate = value.xreplace(point).evalf(15, maxn=300, strict=True)
    except sympy.PrecisionExhausted:
        return 0
    if not estimate.is_finite:
        return 0
    return estimate if estimate.is_real else abs(estimate)


def _is_zero(value: Scalar) -> bool:
    return bool(value.expand() == 0 if has_symbols(value) else _estimate(value) == 0)


def _is_negative(value: Scalar) -> bool:
    return bool(value.is_negative if has_symbols(value) else _estimate(value) < 0)


def _checked(value: Scalar) -> Scalar:
    if value.is_Rational:
        return bounded(Fraction(int(value.p), int(value.q)))
    _count_terms(value, MAX_HEIGHT)
    return value


def _count_terms(value: Scalar, height: int) -> int:
    """A bound on the terms of the expanded value; checks every part on the way."""
    if not value.args:
        _check_atom(value)
        return 1
    if height == 0:
        raise LimitError(_TOO_INVOLVED)
    counts = [_count_terms(part, height - 1) for part in value.args]
    count = math.prod(counts) if value.is_Mul else sum(counts)
    if value.is_Pow and value.exp.is_Rational:
        degree = -(-abs(value.exp.p) // value.exp.q)
        if max(degree, value.exp.q) > MAX_DEGREE:
            raise LimitError(_TOO_INVOLVED)
        if value.base.is_Rational:
            _check_root(_checked(value.base), _checked(value.exp))
        elif _digits(value.base) * degree > MAX_DIGITS:
            raise LimitError(TOO_LARGE)
        count = math.comb(counts[0] + degree - 1, degree)
    if count > MAX_TERMS:
        raise LimitError(_TOO_INVOLVED)
    return int(count)


def _check_atom(value: Scalar) -> None:
    if value.is_Rational:
        _checked(value)
    elif not value.is_finite:
        raise InputError("this value is infinite or undefined")
    elif not value.is_real:
        raise InputError(COMPLEX)
