"""Rational matrices as Python integers over common denominators, where products are fast."""

import math
from operator import attrgetter

import flint
import numpy as np
from sympy import Expr, Integer, Rational, S

from symats.arithmetic.arrays import entrywise, objects
from symats.arithmetic.protocol import Array

_MACHINE_BITS = 62
_FEW_SUMS = 16
_TERMS_AT_ONCE = 4
_IS_RATIONAL = attrgetter("is_Rational")
# SymPy 1.14 replaced the third argument of Rational by this method.
_coprime = getattr(Rational, "from_coprime_ints", lambda top, bottom: Rational(top, bottom, 1))


def is_rational(*arrays: Array) -> bool:
    return all(all(map(_IS_RATIONAL, values.ravel().tolist())) for values in arrays)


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


def integer(value: int) -> Expr:
    """As Integer, but without its checks and its cache, which long numbers would only flush."""
    if -256 < value < 256:
        return Integer(value)
    number = Expr.__new__(Integer)
    number.p = value
    return number


def fraction(numerator: int, denominator: int) -> Expr:
    """As Rational for a positive denominator, but without its costly checks and cache."""
    common = math.gcd(numerator, denominator)
    if common == denominator:
        return integer(numerator // common)
    return _coprime(numerator // common, denominator // common)


def multiples(factor: Expr, values: list[Expr]) -> list[Expr]:
    """A rational times each of some rationals."""
    top, bottom = factor.p, factor.q
    if not top or any(value.q != 1 for value in values):
        return [fraction(top * value.p, bottom * value.q) for value in values]
    # One long gcd serves the whole row: what cancels against any entry divides it.
    modulus, residue = flint.fmpz(bottom), flint.fmpz(1)
    for value in values:
        residue = residue * (value.p or 1) % modulus
    shared, results = math.gcd(int(residue), bottom), []
    for value in values:
        common = math.gcd(value.p, shared)
        numerator, denominator = top * (value.p // common), bottom // common
        results.append(_coprime(numerator, denominator) if numerator else S.Zero)
    return results


def bits(integers: Array) -> int:
    return int(max(map(abs, integers.ravel().tolist()), default=0).bit_length())


def fits_machine_integers(left: Array, right: Array) -> bool:
    """Whether the product of two integer matrices is sure not to overflow."""
    return bits(left) + bits(right) + len(right).bit_length() <= _MACHINE_BITS


def integer_product(left: Array, right: Array) -> Array:
    if fits_machine_integers(left, right) and left.any():
        left, right = left.astype(np.int64), (right.astype(np.int64) if right.any() else right)
    elif min(*left.shape, right.shape[1]) > 2:
        found = flint.fmpz_mat(left.tolist()) * flint.fmpz_mat(right.tolist())
        return objects(map(int, found.entries()), (len(left), right.shape[1]))
    product: Array = np.dot(left, right).astype(object)
    return product


def sum_of_products(left: Array, denominators: list[int], right: Array) -> tuple[Array, int]:
    """left·diag(denominators)⁻¹·right, as an integer matrix and one denominator."""
    common = math.lcm(*denominators)
    is_empty = not (len(left) and right.shape[1])
    if is_empty or common.bit_length() <= 256 + 3 * max(denominators, default=1).bit_length():
        factors = objects((common // each for each in denominators), (len(denominators),))
        return integer_product(left * factors, right), common
    # The rows of a root have large denominators that cancel from one partial sum to the next.
    return _sum_with_cancellation(left, denominators, right)


def _sum_with_cancellation(left: Array, denominators: list[int], right: Array) -> tuple[Array, int]:
    """From the last term, since the last rows of a root are mostly zeros."""
    shape = len(left), right.shape[1]
    total, common = flint.fmpz_mat(*shape), 1
    for start in reversed(range(0, len(right), _TERMS_AT_ONCE)):
        terms = slice(start, start + _TERMS_AT_ONCE)
        wider = math.lcm(common, *denominators[terms])
        factors = objects((wider // each for each in denominators[terms]), (-1,))
        columns = flint.fmpz_mat((left[:, terms] * factors).tolist())
        total = total * (wider // common) + columns * flint.fmpz_mat(right[terms].tolist())
        diagonal = (int(total[k, k]) for k in range(min(shape)))
        total, content = _divided(total, math.gcd(wider, *diagonal))
        common = wider // content
    return objects(map(int, total.entries()), shape), common


def _divided(matrix: flint.fmpz_mat, guess: int) -> tuple[flint.fmpz_mat, int]:
    """The matrix over its largest common factor with `guess`, and that factor."""
    try:
        return matrix / guess, guess
    except flint.utils.flint_exceptions.DomainError:
        content = math.gcd(guess, *map(int, matrix.entries()))
        return matrix / content, content


def _inner_product(left: list[Expr], right: list[Expr]) -> Expr:
    """Summed in pairs, so that few of the sums have long denominators."""
    terms = [flint.fmpq(a.p * b.p, a.q * b.q) for a, b in zip(left, right, strict=True)]
    while len(terms) > 1:
        terms = [sum(terms[start : start + 2]) for start in range(0, len(terms), 2)]
    return _coprime(int(terms[0].numerator), int(terms[0].denominator))


def rational_product(left: Array, right: Array) -> Array:
    shape = len(left), right.shape[1]
    if math.prod(shape) <= _FEW_SUMS and len({value.q for value in left.flat}) > _FEW_SUMS:
        lines = right.T.tolist()
        return objects((_inner_product(a, b) for a in left.tolist() for b in lines), shape)
    columns, left_denominators = clear_denominators(left.T)
    rows, right_denominators = clear_denominators(right)
    denominators = [a * b for a, b in zip(left_denominators, right_denominators, strict=True)]
    total, common = sum_of_products(columns.T, denominators, rows)
    return entrywise(lambda numerator: fraction(numerator, common), total)
