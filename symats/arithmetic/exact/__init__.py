"""Rational, algebraic and symbolic numbers, on SymPy."""

from symats.arithmetic.exact.kernel import ExactArithmetic

__all__ = ["ExactArithmetic"]
