"""Which SymPy expressions can be entries, and in what form."""

import sympy
from sympy import Expr
from sympy.core.function import Application
from sympy.functions.combinatorial.factorials import CombinatorialFunction

from symats.arithmetic.exact import points
from symats.arithmetic.exact.radicals import require_short_radicands
from symats.arithmetic.exact.unknowns import (
    as_real,
    is_rational_function,
    is_unknown,
    outermost,
    unknowns_in,
    with_real_symbols,
)
from symats.arithmetic.protocol import Array
from symats.arithmetic.time_limit import timed
from symats.errors import InputError, LimitError

MAX_EXPONENT = 10_000  # a power of integers is one step, which no clock can interrupt
_MAX_BITS = 1_000_000


def foreign_part(value: Expr) -> Expr | None:
    """A part that stands for no one real number, whatever is built around it."""
    if is_unknown(value):
        return value if value.is_real is False or not value.is_commutative else None
    if isinstance(value, sympy.AccumBounds | sympy.Order | sympy.Lambda):
        return value
    for argument in value.args:
        is_operand = value.is_Add or value.is_Mul or value.is_Pow
        if is_operand and not isinstance(argument, sympy.Expr):
            return argument
        if (part := foreign_part(argument)) is not None:
            return part
    return None


def evaluated(value: Expr, decimals: dict[Expr, Expr]) -> Expr:
    """Without unevaluated parts, and without symbols whose assumptions leave them one value."""
    fixed = {
        each: sympy.Integer(0 if each.is_zero else 2)
        for each in unknowns_in(value)
        if each.is_zero or (each.is_prime and each.is_even)
    }
    require_short_radicands([value])
    return with_real_symbols(_rebuilt(value, fixed | decimals))


def _rebuilt(value: Expr, numbers: dict[Expr, Expr]) -> Expr:
    """From the inside out, so that each power is checked before it is computed."""
    if value.is_Atom or is_unknown(value):
        return numbers.get(value, value)
    if not (value.is_Add or value.is_Mul or value.is_Pow or isinstance(value, Application)):
        value = value.xreplace(numbers)
        return value.doit() if isinstance(value, sympy.Expr) else value
    arguments = [_rebuilt(argument, numbers) for argument in value.args]
    if _is_huge(value, arguments):
        raise LimitError(
            f"Exponents and factorials in an entry are limited to {MAX_EXPONENT:,}, and powers to "
            "about 300,000 digits. Put a symbol in its place."
        )
    return value.func(*arguments)


def _is_huge(value: Expr, arguments: list[Expr]) -> bool:
    if isinstance(value, sympy.gamma | CombinatorialFunction):
        return any(each.is_Rational and abs(each) > MAX_EXPONENT for each in arguments)
    if not value.is_Pow:
        return False
    base, exponent = arguments
    terms = sympy.Add.make_args(exponent.expand())  # SymPy splits 2^(s + n) and computes 2^n
    count = max(abs(term.as_coeff_Mul(rational=True)[0]) for term in terms)
    sizes = [max(abs(each.p), each.q).bit_length() for each in base.atoms(sympy.Rational)]
    return bool(count > MAX_EXPONENT or (count > 1 and count * max(sizes, default=0) > _MAX_BITS))


def is_real(value: Expr) -> bool | None:
    """For some values of its symbols, which are real. None if it has no value that can be found."""
    if is_rational_function(value) and not any(outermost(value, _is_quotient)):
        return True
    value = as_real(value)
    point, is_judged = points.real_point([value])
    if point is None and not is_judged and not unknowns_in(value):
        point, is_judged = points.real_point([value], 4000)
    if point is not None:
        return True
    # The value can be real though a part of it is not, as in |√(−1 − a²)|.
    known: bool | None = value.is_real
    return False if known is None and is_judged else known


def _is_quotient(value: Expr) -> bool:
    return bool(value.is_Pow and value.exp.is_negative)


@timed
def require_real_together(matrix: Array) -> None:
    """√(a − 1) and √(−a) are each real somewhere, but never both."""
    doubtful = [
        value
        for value in dict.fromkeys(matrix.flat)
        if value.free_symbols and not is_rational_function(value) and not as_real(value).is_real
    ]
    if len(doubtful) > 1 and points.real_point(doubtful) == (None, True):
        raise InputError(
            "Entries must be real, but no values of the symbols were found that make all of them "
            "real at once. Check the signs under roots and logarithms, or put in values."
        )
