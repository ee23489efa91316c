"""Irrational and symbolic entries: a tidy form, a zero test that never guesses, and conditions."""

import math
from collections.abc import Iterator
from typing import Any

import sympy
from sympy import Rational, S

from symats.errors import LimitError

MAX_DEGREE = 8
# Unremarkable values: an expression that is nonzero at one of them is not identically zero.
_SAMPLES = (Rational(37, 101), Rational(-211, 89), Rational(1013, 97), S(17), S(-23), S(14))


def tidy(value: Any) -> Any:
    """Polynomials come back expanded and quotients factored, so that equal values look alike."""
    if not hasattr(value, "is_Rational"):
        return S(int(value))  # NumPy's empty sums are the int 0
    if value.is_Rational or value.is_Symbol:
        return value
    value = _expand(value)
    if not any(power.exp.is_negative and not power.base.is_Rational for power in _powers(value)):
        return value
    numerator, denominator = sympy.together(value).as_numer_denom()
    return _quotient(_expand(numerator), _expand(denominator))


def _quotient(numerator: Any, denominator: Any) -> Any:
    pair = [numerator, denominator]
    if all(map(is_radical_number, pair)):
        return sympy.expand(numerator * _inverse(denominator))
    if _numeric_roots(pair) and has_low_degree(pair):
        return sympy.factor(sympy.cancel(numerator / denominator, extension=True))
    return sympy.factor(numerator / denominator)


def _inverse(number: Any) -> Any:
    """From the first linear relation among the powers of an algebraic number.

    SymPy's radsimp and minimal_polynomial take minutes on sums of dependent radicals.
    """
    powers = [S.One]
    for _ in range(2 * MAX_DEGREE):
        powers.append(sympy.expand(powers[-1] * number))
        terms = [power.as_coefficients_dict() for power in powers]
        monomials = {monomial for each in terms for monomial in each}
        if len(monomials) > 2 * MAX_DEGREE:  # rationalised, it would be longer than it is now
            break
        table = [[each.get(monomial, S.Zero) for each in terms] for monomial in monomials]
        for relation in sympy.Matrix(table).to_DM().to_field().nullspace().to_Matrix().tolist():
            first = next(place for place, entry in enumerate(relation) if entry)
            rest = zip(relation[first + 1 :], powers, strict=False)
            return -sum(entry * power for entry, power in rest) / relation[first]
    return 1 / number


def _powers(value: Any) -> set[Any]:
    return set(value.atoms(sympy.Pow))


def is_radical_number(value: Any) -> bool:
    """Whether a value is built from rationals by arithmetic and roots alone."""
    plain = not value.atoms(sympy.Symbol, sympy.Function, sympy.NumberSymbol)
    return plain and all(power.exp.is_Rational for power in _powers(value))


def _numeric_roots(values: list[Any]) -> set[Any]:
    powers = {power for value in values for power in _powers(value)}
    return {power for power in powers if not power.exp.is_Integer and is_radical_number(power)}


def has_low_degree(values: list[Any]) -> bool:
    """Whether the roots of numbers in the values generate a field that SymPy handles quickly."""
    roots = _numeric_roots(values)
    if any(root.base.is_Integer and root.base > 10**9 for root in roots):
        return False
    squares = {root for root in roots if root.exp is S.Half and root.base.is_Integer}
    primes = {prime for root in squares for prime in sympy.primefactors(root.base)}
    others = {(root.base, root.exp.q) for root in roots - squares}
    degree = 2 ** min(len(squares), len(primes)) * math.prod(order for _, order in others)
    return bool(degree <= MAX_DEGREE)


def _expand(value: Any) -> Any:
    """Multiply out, and apply sin² = 1 − cos²."""
    value = sympy.expand(value, power_exp=False, log=False)
    squares = {
        power: power.base ** (power.exp % 2)
        * (1 - sympy.cos(power.base.args[0]) ** 2) ** (power.exp // 2)
        for power in _powers(value)
        if isinstance(power.base, sympy.sin) and power.exp.is_Integer and power.exp > 1
    }
    return sympy.expand(value.xreplace(squares), power_exp=False, log=False) if squares else value


def is_zero(value: Any) -> bool:
    """Whether a value is zero whatever its symbols are. Either answer is proved."""
    if value.is_Rational:
        return bool(value.p == 0)
    symbols = value.free_symbols
    is_plain = not value.atoms(sympy.Function, sympy.NumberSymbol)
    if symbols and is_plain and all(power.exp.is_Integer for power in _powers(value)):
        return not sympy.QQ.frac_field(*symbols).from_sympy(value)
    numerator = _expand(sympy.together(value).as_numer_denom()[0])
    if numerator.is_Rational:
        return bool(numerator.p == 0)
    if any(_is_nonzero_at(numerator, point) for point in _sample_points(numerator)):
        return False
    if not numerator.free_symbols and numerator.is_algebraic:
        return bool(sympy.minimal_polynomial(numerator).is_Symbol)
    if sympy.simplify(numerator) == 0:
        return True
    raise LimitError(
        f"Exact arithmetic cannot decide whether {str(value)[:200]} is zero. "
        "Simplify the entries, or use digits."
    )


def _sample_points(value: Any) -> Iterator[dict[Any, Any]]:
    symbols = sorted(value.free_symbols, key=str)
    for turn in range(3 if symbols else 1):
        point = {}
        for place, symbol in enumerate(symbols):
            allowed = [
                sample * (2 * place + 1)
                for sample in _SAMPLES
                if sympy.check_assumptions(sample, against=symbol) is not False
            ]
            point[symbol] = allowed[(turn * (place + 1)) % len(allowed)] if allowed else symbol
        yield point


def _is_nonzero_at(value: Any, point: dict[Any, Any]) -> bool:
    try:
        number = value.xreplace(point).evalf(15, strict=True, maxn=500)
    except sympy.PrecisionExhausted:
        return False
    return bool(number.is_number and number.is_finite and number.is_zero is False)


def square_root(weight: Any) -> Any:
    return sympy.sqrt(weight if is_radical_number(weight) else sympy.factor(weight))


def conditions(pivots: list[Any]) -> tuple[Any, ...]:
    """For each pivot, that its new factors are nonzero, unless real symbols cannot spoil that."""
    seen: set[Any] = set()
    found = []
    for pivot in pivots:
        numerator = sympy.factor(pivot).as_numer_denom()[0]
        bases = {part.as_base_exp()[0] for part in sympy.Mul.make_args(numerator)}
        new = [base for base in bases - seen if _may_vanish(base)]
        seen |= bases
        if new:
            found.append(sympy.Ne(sympy.expand(sympy.Mul(*new)), 0, evaluate=False))
    return tuple(found)


def _may_vanish(value: Any) -> bool:
    unknown = {
        symbol: sympy.Dummy(real=True) for symbol in value.free_symbols if not symbol.is_real
    }
    value = value.xreplace(unknown)
    if not value.free_symbols or value.is_zero is False:
        return False
    polynomial = value.as_poly(*value.free_symbols)
    if polynomial is not None and polynomial.is_univariate and polynomial.domain.is_Numerical:
        return bool(polynomial.count_roots())
    return True
