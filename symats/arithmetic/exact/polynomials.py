"""Expressions as quotients of FLINT's polynomials, which are far quicker than SymPy's.

Whatever is not built by +, × and whole powers is a variable of its own, such as s, √2 or sin t.
An identity among the variables holds for their values too, but not the other way round.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

import sympy
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx
from sympy import Expr

from symats.arithmetic.exact.unknowns import is_unknown
from symats.errors import ExactLimitError, LimitError

Element = TypeVar("Element")

# For one computation. No clock can interrupt a step of FLINT, and hopeless work need not wait.
_MAX_TERM_PAIRS = 30_000_000
_MAX_WRITTEN_TERMS = 20_000
_MAX_FACTORED_TERMS, _MAX_FACTORED_DEGREE = 1000, 200


def too_large(values: Iterable[Expr]) -> LimitError:
    if any(value.free_symbols for value in values):
        return LimitError(
            "This matrix is too large to handle with symbols in it. Put in values for some of them."
        )
    return ExactLimitError(
        "This matrix has too many irrational entries for exact arithmetic. Use digits, or floats."
    )


def atoms_of(value: Expr) -> Iterator[Expr]:
    """The parts that arithmetic does not build from others."""
    if value.is_Add or value.is_Mul:
        for argument in value.args:
            yield from atoms_of(argument)
    elif value.is_Pow and value.exp.is_Integer:
        yield from atoms_of(value.base)
    elif not value.is_Rational:
        yield value


def evaluator(leaf: Callable[[Expr], Element]) -> Callable[[Expr], Element]:
    """Into any field, given the elements for rationals and atoms."""

    @cache
    def element(value: Expr) -> Any:
        if value.is_Add or value.is_Mul:
            first, *others = map(element, value.args)
            return sum(others, first) if value.is_Add else math.prod(others, start=first)
        if value.is_Pow and value.exp.is_Integer:
            return element(value.base) ** int(value.exp)
        return leaf(value)

    return element


class RationalFunctions:
    """The field that some values lie in."""

    def __init__(self, values: Iterable[Expr]) -> None:
        atoms = {_base_and_power(atom)[0] for value in set(values) for atom in atoms_of(value)}
        symbols = {each for each in atoms if each.is_Symbol}
        # In SymPy's order, so that each factor gets the sign that SymPy would give it.
        ordered = sympy.Poly(sympy.Add(*symbols)).gens if symbols else ()
        self.variables = (*ordered, *sorted(atoms - set(ordered), key=sympy.default_sort_key))
        # Then only the zero polynomial is zero.
        self.is_free = all(is_unknown(each) or each is sympy.pi for each in atoms)
        self.context = fmpq_mpoly_ctx.get(("v", max(1, len(atoms))), "lex")
        self._generators = dict(zip(self.variables, self.context.gens(), strict=False))
        self.unit = self.context.constant(1)
        self.element = evaluator(self._leaf)
        self._term_pairs = self._written_terms = 0

    def _leaf(self, value: Expr) -> "Quotient":
        if value.is_Rational:
            return Quotient(self, self.context.constant(fmpq(value.p, value.q)), self.unit)
        base, power = _base_and_power(value)
        return Quotient(self, self._generators[base], self.unit) ** power

    def times(self, left: fmpq_mpoly, right: fmpq_mpoly) -> fmpq_mpoly:
        self._spend(len(left) * len(right))
        return left * right

    def gcd(self, left: fmpq_mpoly, right: fmpq_mpoly) -> fmpq_mpoly:
        self._spend(len(left) * len(right))
        return left.gcd(right)

    def _spend(self, term_pairs: int) -> None:
        self._term_pairs += term_pairs
        if self._term_pairs > _MAX_TERM_PAIRS:
            raise too_large(self.variables)

    def expanded(self, polynomial: fmpq_mpoly) -> Expr:
        self._written_terms += len(polynomial)
        if self._written_terms > _MAX_WRITTEN_TERMS:
            raise too_large(self.variables)
        return sympy.Add(*(self._term(*each) for each in polynomial.terms()))

    def _term(self, powers: tuple[int, ...], number: fmpq) -> Expr:
        pairs = zip(self.variables, powers, strict=False)
        factors = (variable ** int(power) for variable, power in pairs if power)
        return sympy.Mul(sympy.Rational(int(number.p), int(number.q)), *factors)

    def factors(self, polynomial: fmpq_mpoly) -> list[Expr]:
        if (
            len(polynomial) > _MAX_FACTORED_TERMS
            or polynomial.total_degree() > _MAX_FACTORED_DEGREE
        ):
            return [self.expanded(polynomial)]
        number, factors = polynomial.factor()
        return [self._term((), number), *(self.expanded(each) ** int(n) for each, n in factors)]


def _base_and_power(atom: Expr) -> tuple[Expr, int]:
    """s^(3/2) is the third power of √s."""
    if atom.is_Pow and atom.exp.is_Rational and not atom.base.is_Rational:
        return sympy.Pow(atom.base, sympy.Rational(1, atom.exp.q), evaluate=False), atom.exp.p
    return atom, 1


@dataclass(frozen=True, eq=False, slots=True)
class Quotient:
    """In lowest terms."""

    field: RationalFunctions
    top: fmpq_mpoly
    bottom: fmpq_mpoly

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __add__(self, other: "Quotient") -> "Quotient":
        if self.bottom.is_one() and other.bottom.is_one():
            return Quotient(self.field, self.top + other.top, self.bottom)
        times, shared = self.field.times, self.field.gcd(self.bottom, other.bottom)
        own, rest = self.bottom / shared, other.bottom / shared
        top = times(self.top, rest) + times(other.top, own)
        if top.is_zero():
            return Quotient(self.field, top, self.field.unit)
        common = self.field.gcd(top, shared)  # nothing else can cancel
        return Quotient(self.field, top / common, times(own, other.bottom / common))

    def __sub__(self, other: "Quotient") -> "Quotient":
        return self + Quotient(self.field, -other.top, other.bottom)

    def __mul__(self, other: "Quotient") -> "Quotient":
        times, gcd = self.field.times, self.field.gcd
        if self.bottom.is_one() and other.bottom.is_one():
            return Quotient(self.field, times(self.top, other.top), self.bottom)
        left, right = gcd(self.top, other.bottom), gcd(other.top, self.bottom)
        top = times(self.top / left, other.top / right)
        return Quotient(self.field, top, times(self.bottom / right, other.bottom / left))

    def __truediv__(self, other: "Quotient") -> "Quotient":
        return self * other**-1

    def __pow__(self, power: int) -> "Quotient":
        if power < 0:
            if not self:
                raise ZeroDivisionError
            return Quotient(self.field, self.bottom, self.top) ** -power
        if power <= 1:
            return self if power else Quotient(self.field, self.field.unit, self.field.unit)
        half = self ** (power // 2)
        return half * half * self ** (power % 2)

    def expression(self) -> Expr:
        """A polynomial expanded, and any other quotient factored."""
        field = self.field
        if self.bottom.is_constant():
            return field.expanded(self.top / self.bottom)
        if not field.is_free:
            return field.expanded(self.top) / field.expanded(self.bottom)
        return sympy.Mul(*field.factors(self.top), *(1 / x for x in field.factors(self.bottom)))
