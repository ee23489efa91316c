"""Python's fractions, to redo a step without rounding. Floats must not have to load SymPy."""

import math
from fractions import Fraction
from functools import partial
from typing import cast

import numpy as np

from symats.arithmetic import DEFAULT_DIGITS, Arithmetic, Array, Scalar, kernel_named
from symats.arithmetic.arrays import entrywise, objects, stacked
from symats.arithmetic.scalars import as_shown, is_symbolic_object, to_fraction
from symats.core.rounding.tolerance import Rounding
from symats.core.structured import Structured, parts_of
from symats.matrices.factors import Dense, Factor, constant
from symats.matrices.kronecker import Kronecker
from symats.matrices.patterns import Pattern

MAX_WORK = 40_000_000  # products of integers: a few seconds
_FRACTION_WORK = 60  # what making, adding and rounding one fraction costs, in the same unit


class Rationals:
    """As much of an arithmetic as it takes to apply a `Kronecker`.

    It reads a float as the kernel does that it stands in for: in floats as the binary number
    that it is, elsewhere as the decimal that it shows.
    """

    name = "exact"
    max_entries = 10_000_000

    def __init__(self, reader: Arithmetic, digits: int | None) -> None:
        self._is_binary = reader.name == "float"
        self.digits = max(digits or 0, reader.digits or 0, DEFAULT_DIGITS)
        self.error = Fraction(0)  # of the entries read so far: an irrational one is rounded

    def array(self, values: Array) -> Array:
        if values.dtype.kind in "biu":
            return (values + 0 if values.dtype == bool else values).astype(object)
        if not self._is_binary:
            values = as_shown(values)
        elif values.dtype != object and (np.abs(values) < 2.0**15).all():
            whole = values.astype(np.int64)
            if (whole == values).all():  # counts and contrasts are far quicker as integers
                return whole.astype(object)
        return entrywise(self._fraction, values)

    def _fraction(self, value: Scalar) -> Fraction:
        if self._is_binary and isinstance(value, float | np.floating):
            return Fraction(*value.as_integer_ratio())
        if is_symbolic_object(value) and not value.is_Rational:
            self.error = Fraction(1, 10 ** (2 * self.digits + 10))
            value = constant(kernel_named("precise", self.digits), value)
        return to_fraction(value)

    def multiply(self, left: Array, right: Array) -> Array:
        return stacked(_product, left, right)

    def tidy(self, values: Array) -> Array:
        return values

    def written(self, matrix: Structured) -> Kronecker:
        """A matrix as the user gave it."""
        return Kronecker(
            tuple(
                part.factor(cast(Arithmetic, self))
                if isinstance(part, Pattern)
                else self.dense(np.ones(len(part.array), dtype=int), part.array)
                for part in parts_of(matrix)
            )
        )

    def converted(self, matrix: Kronecker) -> Kronecker:
        """A matrix of any kernel, with its weights kept apart."""
        return matrix.map(
            lambda factor: (
                self.dense(factor.weights, factor.rows)
                if isinstance(factor, Dense)
                else factor.convert(cast(Arithmetic, self))
            )
        )

    def dense(self, weights: Array, rows: Array) -> Factor:
        return Dense(cast(Arithmetic, self), self.array(weights), self.array(rows), Rounding())


def work(matrix: Kronecker, count: int) -> int:
    """What it costs to apply a matrix to this many vectors in fractions."""
    size, dense = max(matrix.shape), [each for each in matrix.factors if isinstance(each, Dense)]
    entries = math.prod(matrix.shape)
    products = sum(min(size * min(each.shape), entries) for each in dense)
    reading = sum(each.rows.size for each in dense) * _FRACTION_WORK // 2
    return reading + count * (products + size * len(matrix.factors) * _FRACTION_WORK)


def square_roots(values: Array, digits: int) -> Array:
    return entrywise(partial(_square_root, bits=8 * digits + 80), values)


def _square_root(value: Fraction, bits: int) -> Fraction:
    root = math.isqrt(value.numerator * value.denominator << 2 * bits)
    return Fraction(root, value.denominator << bits)


def binary_exponent(value: Fraction) -> int:
    return value.numerator.bit_length() - value.denominator.bit_length()


def rounded(kernel: Arithmetic, values: Array, exponent: int = 0) -> Array:
    """Fractions times 2^exponent. In floats, what is out of range becomes 0 or infinite."""
    if kernel.name != "float":
        return kernel.array(values * Fraction(2) ** exponent if exponent else values)
    up, down = max(exponent, 0), max(-exponent, 0)

    def nearest(value: Fraction) -> float:
        try:
            return (value.numerator << up) / (value.denominator << down)
        except OverflowError:
            return math.inf

    return np.array([nearest(value) for value in values.ravel().tolist()]).reshape(values.shape)


def _product(left: Array, right: Array) -> Array:
    (first, one), (second, other) = _cleared(left), _cleared(right)
    integers: Array = first @ second
    scale = one * other
    return integers if scale == 1 else entrywise(lambda value: Fraction(value, scale), integers)


def _cleared(values: Array) -> tuple[Array, int]:
    flat = values.ravel().tolist()
    common = math.lcm(*{value.denominator for value in flat})
    integers = (value.numerator * (common // value.denominator) for value in flat)
    return objects(integers, values.shape), common
