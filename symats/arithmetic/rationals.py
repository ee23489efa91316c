"""The one fallback: a formula on the input as given, in FLINT.

Numbers are fractions for as long as they can be. An irrational entry, a square root or an inverse
makes them Arb's balls, which carry their own error, and one loop raises the precision until
every result is sharp.
"""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np
from flint import arb, arb_mat, ctx, fmpq, fmpq_mat, nmod, nmod_mat

from symats.arithmetic.arrays import entrywise, objects, stacked
from symats.arithmetic.protocol import Arithmetic, Array, Scalar
from symats.arithmetic.scalars import is_symbolic_object, to_fraction
from symats.arithmetic.time_limit import in_turn

MAX_WORK = 10_000_000  # operations on single fractions: a few seconds
PRODUCTS_PER_OPERATION = 50  # within a product of matrices, where FLINT does not return to Python
_FIRST_BITS = 192
_ZERO_BITS = 2048  # what still cannot be told from zero here is zero
_MOST_BITS = 1 << 18
_PRIME = 2**62 - 57


class Rationals:
    """A `Ring` that rounds nothing without saying by how much. `recompute` sets its precision."""

    name = "exact"
    max_entries = 10_000_000

    def __init__(self) -> None:
        self.needed_bits = 0  # to see the least term of the irrational entries read so far

    def array(self, values: Array) -> Array:
        fractions = as_fractions(values)
        return fractions if _are_fractions(fractions) else entrywise(self._ball, fractions)

    def _ball(self, value: Scalar) -> Scalar:
        if not is_symbolic_object(value):
            return value
        from symats.arithmetic.exact.approximation import ball_around, height

        self.needed_bits = max(self.needed_bits, _ZERO_BITS, 8 * height(value))
        return ball_around(value, ctx.prec)

    def multiply(self, left: Array, right: Array) -> Array:
        return stacked(_product, left, right)

    def tidy(self, values: Array) -> Array:
        return values

    def magnitudes(self, values: Array) -> Array:
        return np.asarray(np.abs(values))

    def square_roots(self, values: Array) -> Array:
        return entrywise(lambda value: value if value == 1 else arb(value).sqrt(), values)

    def solve(self, matrix: Array, right: Array) -> Array:
        """Where the precision is too low, the solution is NaN."""
        first, second = _matrix(arb_mat, matrix), _matrix(arb_mat, right)
        return objects(
            first.solve(second, nonstop=True, algorithm="precond").entries(), right.shape
        )

    def independent_columns(self, matrix: Array) -> list[int]:
        """For fractions modulo a prime, which misses a column about once in 10¹⁸ times."""
        if not _are_fractions(matrix) or any(each.q % _PRIME == 0 for each in matrix.flat):
            return _surely_independent(matrix)
        residues = [nmod(each.p, _PRIME) / each.q for each in matrix.ravel().tolist()]
        echelon, rank = nmod_mat(*matrix.shape, residues, _PRIME).rref()
        columns = iter(range(matrix.shape[1]))
        return [next(at for at in columns if echelon[row, at] != 0) for row in range(rank)]


def affords(work: float) -> bool:
    return work <= MAX_WORK


def recompute(
    formula: Callable[[Rationals], Array], work: float, digits: int | None = None
) -> Array | None:
    """Its values as fractions, with the digits of a float or with these. None past the limit."""
    wanted = 64 + math.ceil((digits or 0) * math.log2(10))
    bits = _FIRST_BITS + wanted
    growth = 1.0
    while affords(work * growth) and bits <= _MOST_BITS:
        ring = Rationals()
        with in_turn(), ctx.workprec(bits):
            values = formula(ring)
            if bits >= ring.needed_bits and _are_sharp(values, wanted, bits >= _ZERO_BITS + wanted):
                return entrywise(_centre, values)
        bits = max(4 * bits, ring.needed_bits + wanted)
        growth = max(1.0, bits / 512) ** 1.5
    return None


def exact_rank(entries: Array) -> int | None:
    """None past the limit on work."""
    if not entries.size:
        return 0

    def rank(ring: Rationals) -> Array:
        return objects([fmpq(len(ring.independent_columns(ring.array(entries))))], (1,))

    found = recompute(rank, entries.size * (4 + min(entries.shape) / (4 * PRODUCTS_PER_OPERATION)))
    return None if found is None else int(found[0])


def as_fractions(values: Array) -> Array:
    """A float is the binary number that it holds. An irrational number stays as it is."""
    if values.dtype.kind in "biu":
        return entrywise(fmpq, values + 0 if values.dtype == bool else values)
    return values if _are_fractions(values) else entrywise(_fraction, values)


def rounded(kernel: Arithmetic, values: Array, exponent: int = 0) -> Array:
    """Fractions times 2^exponent. In floats, what is out of range becomes 0 or infinite."""
    values = values * fmpq(2) ** exponent if exponent else values
    if kernel.digits:
        return kernel.array(values)
    return np.array(list(map(_nearest_float, values.ravel().tolist()))).reshape(values.shape)


def _nearest_float(value: fmpq) -> float:
    try:
        return int(value.p) / int(value.q)
    except OverflowError:
        return math.inf


def _fraction(value: Scalar) -> Scalar:
    if isinstance(value, int | float | np.floating | Fraction):
        return fmpq(*value.as_integer_ratio())
    if is_symbolic_object(value):
        return fmpq(value.p, value.q) if value.is_Rational else value
    return value if isinstance(value, fmpq | arb) else fmpq(*to_fraction(value).as_integer_ratio())


def _are_fractions(values: Array) -> bool:
    return values.dtype == object and set(map(type, values.ravel().tolist())) <= {fmpq}


def _matrix(kind: type, values: Array) -> Scalar:
    return kind(*values.shape, values.ravel().tolist())


def _product(left: Array, right: Array) -> Array:
    has_balls = any(arb in set(map(type, each.ravel().tolist())) for each in (left, right))
    kind = arb_mat if has_balls else fmpq_mat
    product = _matrix(kind, left) * _matrix(kind, right)
    return objects(product.entries(), (len(left), right.shape[1]))


def _surely_independent(matrix: Array) -> list[int]:
    """By elimination on the largest entry that is surely not zero."""
    columns = []
    for column in range(matrix.shape[1]):
        sizes = [arb(each).abs_lower() for each in matrix[:, column]]
        if sizes and (largest := max(sizes)) > 0:
            row = sizes.index(largest)
            pivot, rest = matrix[row], np.delete(matrix, row, axis=0)
            matrix = rest - np.multiply.outer(rest[:, column] / pivot[column], pivot)
            columns.append(column)
    return columns


def _are_sharp(values: Array, wanted: int, may_be_zero: bool) -> bool:
    balls = (each for each in values.ravel().tolist() if isinstance(each, arb))
    tiny = arb(2) ** (-ctx.prec // 2)
    return all(
        each.is_zero()
        or each.rel_accuracy_bits() >= wanted
        or (may_be_zero and each.contains(0) and each.rad() < tiny)
        for each in balls
    )


def _centre(value: Scalar) -> fmpq:
    if not isinstance(value, arb):
        return fmpq(value)
    return fmpq(0) if value.contains(0) else value.mid().fmpq()
