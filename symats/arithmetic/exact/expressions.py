"""Irrational and symbolic entries: a tidy form, a zero test that never guesses, and conditions."""

import math
from collections.abc import Iterator
from contextlib import suppress

import sympy
from sympy import Expr, Rational, S
from sympy.core.relational import Relational

from symats.arithmetic.exact.cosines import cosine_field
from symats.arithmetic.exact.polynomials import Quotient, RationalFunctions
from symats.arithmetic.exact.radicals import exact_text, require_short_radicands, split_radical
from symats.arithmetic.exact.signs import proved_sign
from symats.arithmetic.exact.unknowns import (
    as_real,
    is_opaque,
    masked,
    outermost,
    with_real_symbols,
)
from symats.arithmetic.time_limit import timed
from symats.errors import LimitError

MAX_DEGREE = 8
# To factor, SymPy looks for a prime beyond the coefficients, in steps that no clock can interrupt.
_MAX_FACTORED_BITS = 2000


def tidy(value: Expr) -> Expr:
    """Polynomials come back expanded and quotients factored, so that equal values look alike."""
    if not hasattr(value, "is_Rational"):
        return S(int(value))  # NumPy's empty sums are the int 0
    return value if value.is_Symbol or split_radical(value) else _tidy(value)


@timed
def _tidy(value: Expr) -> Expr:
    if (field := RationalFunctions([value])).is_free:
        return field.element(value).expression()
    if len(field.variables) + value.is_Add > 1 and (cosines := cosine_field([value])):
        return cosines.expression(cosines.element(value))
    value = _expand(value)
    if not _is_quotient(value):
        return value
    numerator, denominator = sympy.together(value).as_numer_denom()
    return _quotient(_expand(numerator), _expand(denominator))


def _is_quotient(value: Expr) -> bool:
    return any(power.exp.is_negative and not power.base.is_Rational for power in _powers(value))


def written(quotient: Quotient) -> Expr:
    """In its tidy form."""
    return quotient.expression() if quotient.field.is_free else tidy(quotient.expression())


def _quotient(numerator: Expr, denominator: Expr) -> Expr:
    pair = [numerator, denominator]
    if all(map(is_radical_number, pair)):
        return sympy.expand(numerator * _inverse(denominator))
    if _numeric_roots(pair) and has_low_degree(pair):
        (top, bottom), back = masked(pair)
        return _factor(sympy.cancel(top / bottom, extension=True).xreplace(back))
    return _factor(numerator / denominator)


def _factor(value: Expr) -> Expr:
    field = RationalFunctions([value])
    if field.is_free and not (quotient := field.element(value)).bottom.is_constant():
        return quotient.expression()
    if any(max(abs(x.p), x.q).bit_length() > _MAX_FACTORED_BITS for x in value.atoms(Rational)):
        return value
    (plain,), back = masked([value])
    return sympy.factor(plain).xreplace(back)


def _inverse(number: Expr) -> Expr:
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


def _powers(value: Expr) -> set[Expr]:
    return set(value.atoms(sympy.Pow))


def is_radical_number(value: Expr) -> bool:
    """Whether a value is built from rationals by arithmetic and roots alone."""
    if value.is_Pow:
        return bool(value.exp.is_Rational) and is_radical_number(value.base)
    if value.is_Add or value.is_Mul:
        return all(map(is_radical_number, value.args))
    return bool(value.is_Rational or value is sympy.I)


def _numeric_roots(values: list[Expr]) -> set[Expr]:
    powers = {power for value in values for power in _powers(value)}
    return {power for power in powers if not power.exp.is_Integer and is_radical_number(power)}


def has_low_degree(values: list[Expr]) -> bool:
    """Whether the roots of numbers in the values generate a field that SymPy handles quickly."""
    roots = _numeric_roots(values)
    if any(root.base.is_Integer and root.base > 10**9 for root in roots):
        return False
    squares = {root for root in roots if root.exp is S.Half and root.base.is_Integer}
    primes = {prime for root in squares for prime in sympy.primefactors(root.base)}
    others = {(root.base, root.exp.q) for root in roots - squares}
    degree = 2 ** min(len(squares), len(primes)) * math.prod(order for _, order in others)
    return bool(degree <= MAX_DEGREE)


def _expand(value: Expr) -> Expr:
    """Multiply out, and apply sin² = 1 − cos² and |s|² = s²."""
    require_short_radicands([value])
    value = sympy.expand(value, power_exp=False, log=False)
    if value.has(sympy.Abs):
        value = sympy.expand(with_real_symbols(value), power_exp=False, log=False)
    squares = {
        power: power.base ** (power.exp % 2)
        * (1 - sympy.cos(power.base.args[0]) ** 2) ** (power.exp // 2)
        for power in _powers(value)
        if isinstance(power.base, sympy.sin) and power.exp.is_Integer and power.exp > 1
    }
    return sympy.expand(value.xreplace(squares), power_exp=False, log=False) if squares else value


def is_zero(value: Expr) -> bool:
    """Whether a value is zero whatever its symbols are. Either answer is proved."""
    parts = split_radical(value)
    return bool(parts[0].p == 0) if parts else _is_zero(value)


@timed
def _is_zero(value: Expr) -> bool:
    if proved_sign(value, thorough=False):
        return False
    field = RationalFunctions([value])
    if deciding := field if field.is_free else cosine_field([value]):
        return not deciding.element(value)
    numerator = _expand(sympy.together(as_real(value)).as_numer_denom()[0])
    if numerator.is_Rational:
        return bool(numerator == 0)
    if not any(outermost(value, is_opaque)) and proved_sign(numerator):
        return False
    if not numerator.free_symbols and numerator.is_algebraic:
        return bool(sympy.minimal_polynomial(numerator).is_Symbol)
    if any(sympy.simplify(form) == 0 for form in _forms(numerator)) or _is_zero_by_parity(
        numerator
    ):
        return True
    raise LimitError(
        f"Exact arithmetic cannot decide whether {exact_text(value)[:200]} is zero. "
        "Simplify the entries, or use digits."
    )


def _is_zero_by_parity(value: Expr) -> bool:
    for symbol in value.free_symbols:
        if symbol.is_integer and symbol.is_even is None:
            cases = (sympy.Dummy(**symbol.assumptions0, even=even) for even in (True, False))
            with suppress(LimitError):  # the caller's error names the user's own symbols
                return all(is_zero(value.xreplace({symbol: case})) for case in cases)
            break
    return False


def _forms(value: Expr) -> Iterator[Expr]:
    if value.has(sympy.Min, sympy.Max):
        yield _expand(value.rewrite(sympy.Abs))
    yield value
    if value.has(sympy.Abs, sympy.sign, sympy.Heaviside):
        yield sympy.piecewise_fold(value.rewrite(sympy.Piecewise))


@timed
def square_root(weight: Expr) -> Expr:
    return sympy.sqrt(weight if is_radical_number(weight) else _factor(weight))


@timed
def conditions(pivots: list[Expr]) -> tuple[Relational, ...]:
    """For each pivot, that its new factors are nonzero, unless real symbols cannot spoil that."""
    seen: set[Expr] = set()
    found = []
    for pivot in pivots:
        numerator = _factor(pivot).as_numer_denom()[0]
        bases = {part.as_base_exp()[0] for part in sympy.Mul.make_args(numerator)}
        new = [base for base in bases - seen if _may_vanish(base)]
        seen |= bases
        if new:
            found.append(sympy.Ne(sympy.expand(sympy.Mul(*new)), 0, evaluate=False))
    return tuple(found)


def _may_vanish(value: Expr) -> bool:
    value = as_real(value)
    if not value.free_symbols or value.is_zero is False:
        return False
    (plain,), back = masked([value])
    if len(plain.free_symbols) > 1 or not all(part.is_Symbol for part in back.values()):
        return True
    polynomial = plain.as_poly(*plain.free_symbols)
    if polynomial is not None and (polynomial.domain.is_ZZ or polynomial.domain.is_QQ):
        return bool(polynomial.count_roots())
    return True
