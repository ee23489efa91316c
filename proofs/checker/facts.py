"""Equations that a proof has established, and what may be done to both sides of them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import InitVar, dataclass

import sympy
from sympy import Expr

from proofs.checker.statements import Equation

_SEAL = object()  # of the facts that a step has made


class StepFailedError(Exception):
    """A step does not check. This is the only way for a negative control to succeed."""


@dataclass(frozen=True)
class Fact:
    """left = right between real matrices, if the premises hold and no divisor is zero."""

    left: Expr
    right: Expr
    premises: frozenset[Equation] = frozenset()
    divisors: frozenset[Expr] = frozenset()
    seal: InitVar[object] = None

    # Makes SymPy hand `matrix * fact` to this class.
    _op_priority = 100

    def __post_init__(self, seal: object) -> None:
        if seal is not _SEAL:
            raise StepFailedError(f"{self.left} = {self.right} was not made by a step of a proof")
        sides = sympy.Tuple(self.left, self.right)
        _require_real(sides)
        _require_exact_and_not_empty(sides)
        object.__setattr__(self, "divisors", self.divisors | doubtful_divisors(sides))

    @staticmethod
    def _assumed(premise: Equation, right: Expr) -> Fact:
        return Fact(premise.left, right, frozenset([premise]), seal=_SEAL)

    @staticmethod
    def _resting_on(left: Expr, right: Expr, *facts: Fact) -> Fact:
        """For `Proof` alone, which checks the step."""
        premises = frozenset().union(*(fact.premises for fact in facts))
        divisors = frozenset().union(*(fact.divisors for fact in facts))
        return Fact(left, right, premises, divisors, _SEAL)

    @property
    def constrained(self) -> set[Expr]:
        """The fact holds for every value of any other symbol."""
        symbols = sympy.Tuple(*self.divisors).free_symbols
        for premise in self.premises:
            symbols |= sympy.Tuple(premise.left, premise.right).free_symbols - {premise.for_all}
        return symbols

    @property
    def reversed(self) -> Fact:
        return self._resting_on(self.right, self.left, self)

    @property
    def trace(self) -> Fact:
        return self._both_sides(sympy.Trace)

    def at(self, symbol: Expr, value: Expr) -> Fact:
        """The special case in which an arbitrary symbol has the given value."""
        arbitrary = type(symbol) is sympy.MatrixSymbol and symbol not in self.constrained
        if not arbitrary or symbol.shape != value.shape:
            raise StepFailedError(f"{value} cannot be put in the place of {symbol}")
        return self._both_sides(lambda side: side.xreplace({symbol: value}), value)

    def __add__(self, other: Fact) -> Fact:
        return self - other * -sympy.S.One

    def __sub__(self, other: Fact) -> Fact:
        return self._resting_on(
            minus(self.left, other.left), minus(self.right, other.right), self, other
        )

    def __mul__(self, factor: Expr) -> Fact:
        return self._both_sides(lambda side: sympy.MatMul(side, factor), factor)

    def __rmul__(self, factor: Expr) -> Fact:
        return self._both_sides(lambda side: sympy.MatMul(factor, side), factor)

    def __truediv__(self, divisor: Expr | int) -> Fact:
        return self * (sympy.S.One / divisor)

    def _both_sides(self, operation: Callable[[Expr], Expr], *brought: Expr) -> Fact:
        """SymPy may cancel a divisor at once, so it is taken from what the operation brings in."""
        divisors = self.divisors | doubtful_divisors(sympy.Tuple(*brought))
        return Fact(operation(self.left), operation(self.right), self.premises, divisors, _SEAL)


def minus(left: Expr, right: Expr) -> Expr:
    """left − right. SymPy's operator would also simplify matrices, which is slow and not needed."""
    return sympy.MatAdd(left, sympy.MatMul(-1, right)) if left.is_Matrix else left - right


def doubtful_divisors(expression: Expr) -> set[Expr]:
    powers = expression.atoms(sympy.Pow)
    return {p.base for p in powers if not p.exp.is_nonnegative and not p.base.is_nonzero}


def _require_real(expression: Expr) -> None:
    """A sum of squares that vanishes says nothing about complex numbers."""
    names = {matrix.args[0] for matrix in expression.atoms(sympy.MatrixSymbol)}
    doubtful = [a for a in expression.atoms() - names if isinstance(a, Expr) and not a.is_real]
    doubtful += [
        power
        for power in expression.atoms(sympy.Pow)
        if not (power.exp.is_integer or power.base.is_nonnegative)
    ]
    if doubtful:
        raise StepFailedError(f"{doubtful[0]} need not be real")


def _require_exact_and_not_empty(expression: Expr) -> None:
    """Rounding hides a difference, and so does a factor without rows or columns."""
    for number in expression.atoms(sympy.Float):
        raise StepFailedError(f"{number} is a rounded number")
    for matrix in expression.atoms(sympy.MatrixSymbol, sympy.Identity, sympy.ZeroMatrix):
        if not all(size.is_integer and size.is_positive for size in matrix.shape):
            raise StepFailedError(f"a size of {matrix} need not be a positive integer")
