"""Double precision, on NumPy and LAPACK."""

from symats.arithmetic.floating.kernel import FloatArithmetic

__all__ = ["FloatArithmetic"]
