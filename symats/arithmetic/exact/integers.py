"""Rational matrices as Python integers over common denominators, where products are fast."""

import math
from typing import Any

import numpy as np
from sympy import Integer, Rational

from symats.arithmetic.arrays import entrywise, objects
from symats.arithmetic.protocol import Array

_MACHINE_BITS = 62
# SymPy 1.14 replaced the third argument of Rational by this method.
_coprime = getattr(Rational, "from_coprime_ints", lambda top, bottom: Rational(top, bottom, 1))


def is_rational(*arrays: Array) -> bool:
    return all(value.is_Rational for values in arrays for value in values.ravel().tolist())


def clear_denominators(matrix: Array) -> tuple[Array, list[int]]:
    """Integer rows, and the number that each must be divided by."""
    rows = matrix.tolist()
    denominators = [math.lcm(*(value.q for value in row)) for row in rows]
    entries = (
        value.p * (denominator // value.q)
        for row, denominator in zip(rows, denominators, strict=True)
        for value in row
    )
    return objects(entries, matrix.shape), denominators


def fraction(numerator: int, denominator: int) -> Any:
    """As Rational for a positive denominator, but without its costly checks and cache."""
    common = math.gcd(numerator, denominator)
    if common == denominator:
        return Integer(numerator // common)
    return _coprime(numerator // common, denominator // common)


def times(left: Any, right: Any) -> Any:
    return fraction(left.p * right.p, left.q * right.q)


def bits(integers: Array) -> int:
    return int(max(map(abs, integers.ravel().tolist()), default=0).bit_length())


def fits_machine_integers(left: Array, right: Array) -> bool:
    """Whether the product of two integer matrices is sure not to overflow."""
    return bits(left) + bits(right) + len(right).bit_length() <= _MACHINE_BITS


def integer_product(left: Array, right: Array) -> Array:
    if fits_machine_integers(left, right) and left.any():
        left, right = left.astype(np.int64), (right.astype(np.int64) if right.any() else right)
    product: Array = np.dot(left, right).astype(object)
    return product


def sum_of_products(left: Array, denominators: list[int], right: Array) -> tuple[Array, int]:
    """left·diag(denominators)⁻¹·right, as an integer matrix and one denominator."""
    common = math.lcm(*denominators)
    if common.bit_length() <= 256 + 3 * max(denominators, default=1).bit_length():
        factors = objects((common // each for each in denominators), (len(denominators),))
        return integer_product(left * factors, right), common
    # The rows of a root have large denominators that cancel from one partial sum to the next.
    total, common = np.zeros((len(left), right.shape[1]), dtype=object), 1
    for column, denominator, row in zip(left.T, denominators, right, strict=True):
        wider = math.lcm(common, denominator)
        total = total * (wider // common) + np.multiply.outer(column * (wider // denominator), row)
        content = math.gcd(wider, *total.ravel().tolist())
        total, common = total // content, wider // content
    return total, common


def rational_product(left: Array, right: Array) -> Array:
    columns, left_denominators = clear_denominators(left.T)
    rows, right_denominators = clear_denominators(right)
    denominators = [a * b for a, b in zip(left_denominators, right_denominators, strict=True)]
    total, common = sum_of_products(columns.T, denominators, rows)
    return entrywise(lambda numerator: fraction(numerator, common), total)
