"""Any number of digits, on mpmath."""

from symats.arithmetic.precise.kernel import PreciseArithmetic

__all__ = ["PreciseArithmetic"]
