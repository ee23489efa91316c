"""Equations that a proof has established, and what may be done to both sides of them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import sympy
from sympy import Expr


class StepFailedError(Exception):
    """A step does not check. This is the only way for a negative control to succeed."""


@dataclass(frozen=True)
class Fact:
    """left = right. It holds for every value of a symbol that is not in `constrained`."""

    left: Expr
    right: Expr
    constrained: frozenset[Expr]

    # Makes SymPy hand `matrix * fact` to this class.
    _op_priority = 100

    @property
    def reversed(self) -> Fact:
        return replace(self, left=self.right, right=self.left)

    @property
    def T(self) -> Fact:
        return self._both_sides(sympy.transpose)

    @property
    def trace(self) -> Fact:
        return self._both_sides(sympy.Trace)

    def at(self, symbol: Expr, value: Expr) -> Fact:
        """The special case in which an arbitrary symbol has the given value."""
        arbitrary = type(symbol) is sympy.MatrixSymbol and symbol not in self.constrained
        if not arbitrary or symbol.shape != value.shape:
            raise StepFailedError(f"{value} cannot be put in the place of {symbol}")
        return self._both_sides(lambda side: side.xreplace({symbol: value}))

    def __add__(self, other: Fact) -> Fact:
        return self - other * -sympy.S.One

    def __sub__(self, other: Fact) -> Fact:
        constrained = self.constrained | other.constrained
        return Fact(minus(self.left, other.left), minus(self.right, other.right), constrained)

    def __mul__(self, factor: Expr) -> Fact:
        check_divisors(factor)
        return self._both_sides(lambda side: sympy.MatMul(side, factor))

    def __rmul__(self, factor: Expr) -> Fact:
        check_divisors(factor)
        return self._both_sides(lambda side: sympy.MatMul(factor, side))

    def __truediv__(self, divisor: Expr | int) -> Fact:
        return self * (sympy.S.One / divisor)

    def _both_sides(self, operation: Callable[[Expr], Expr]) -> Fact:
        return replace(self, left=operation(self.left), right=operation(self.right))


def minus(left: Expr, right: Expr) -> Expr:
    """left − right. SymPy's operator would also simplify matrices, which is slow and not needed."""
    return sympy.MatAdd(left, sympy.MatMul(-1, right)) if left.is_Matrix else left - right


def divisors(expression: Expr) -> set[Expr]:
    return {power.base for power in expression.atoms(sympy.Pow) if not power.exp.is_nonnegative}


def check_divisors(expression: Expr) -> None:
    """Refuse to divide by what may be zero. Traces pass: a proof lists them as a premise."""
    for divisor in divisors(expression):
        if not (divisor.is_nonzero or isinstance(divisor, sympy.Trace)):
            raise StepFailedError(f"the divisor {divisor} may be zero")
