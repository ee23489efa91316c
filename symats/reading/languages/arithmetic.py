"""Exact arithmetic on NumPy arrays of objects, within limits of size and work.

An operand is a scalar, an array of scalars or a `Structured`. Shapes follow NumPy, so a language
applies its own rules of recycling and orientation first.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np

from symats.core.structured import (
    Structured,
    factors_of,
    identity,
    is_general,
    kron,
    kronecker_of,
    ones,
)
from symats.errors import InputError, LimitError
from symats.matrices.factors import Factor
from symats.matrices.naming import require_fixed
from symats.matrices.writing_out import formed
from symats.reading.languages.closed_results import structured_result
from symats.syntax import operations
from symats.syntax.operations import Scalar

MAX_ENTRIES = 1_000_000
# In units of one entry that is copied.
MAX_WORK = 5_000_000
_RATIONAL_COST = 15
_SYMBOLIC_COST = 150

ZERO, ONE = Fraction(0), Fraction(1)
_OPERATIONS: dict[str, Callable[[Scalar, Scalar], Scalar]] = {
    "+": lambda a, b: operations.add([a, b]),
    "-": lambda a, b: operations.add([a, -b]),
    "*": operations.multiply,
    "/": lambda a, b: operations.multiply(a, operations.reciprocal(b)),
    "^": operations.power,
}


def is_scalar(value: Any) -> bool:
    return isinstance(value, Fraction) or hasattr(value, "free_symbols")


def whole(value: Any, role: str = "an index") -> int:
    """A scalar, or an array of one entry, as an integer."""
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if not isinstance(value, Fraction | int) or value.denominator != 1 or abs(int(value)) >= 10**18:
        raise InputError(f"{role} must be a whole number")
    return int(value)


def size(value: Any) -> int:
    if (count := whole(value, "a size")) < 0:
        raise InputError("a size must be a whole number that is not negative")
    return count


def check_shape(*shape: int) -> None:
    if max([math.prod(shape), *shape]) > MAX_ENTRIES:
        raise LimitError(f"a matrix in a formula is limited to {MAX_ENTRIES:,} entries")


def exact(array: Any) -> Any:
    """A new array in which the integers that NumPy fills in, as in `diag`, are fractions."""
    source = np.asarray(array, dtype=object)
    distinct = {id(entry): entry for entry in source.flat}
    converted = {key: _exact(entry) for key, entry in distinct.items()}
    return _shaped([converted[id(entry)] for entry in source.flat], source.shape)


class Arithmetic:
    """One budget serves a whole text, so that many small steps cannot add up to a hang.

    Our notation `keeps_structure` in sums and products. The other languages need the entries, to
    tell what their interpreters would round or cut off.
    """

    def __init__(self, *, keeps_structure: bool = False) -> None:
        self._work = 0
        self._keeps_structure = keeps_structure

    def spend(self, work: int) -> None:
        self._work += work
        if self._work > MAX_WORK:
            raise LimitError(
                "this formula takes too much work; compute the matrix elsewhere, "
                "and save it as CSV or .npy"
            )

    def reserve(self, *shape: int) -> None:
        """Pay for an array of this shape, before NumPy is asked to make it."""
        check_shape(*shape)
        self.spend(max(1, math.prod(shape)))

    def filled(self, shape: Sequence[int], value: Scalar) -> Any:
        self.reserve(*shape)
        return np.full(shape, value, dtype=object)

    def identity(self, count: int) -> Any:
        return identity(count) if count else self.filled((0, 0), ZERO)

    def ones(self, height: int, width: int) -> Any:
        return ones(height, width) if height and width else self.filled((height, width), ONE)

    def dense(self, value: Any) -> Any:
        """An operand as an array; that of a scalar has no axes. An array is not copied."""
        if isinstance(value, np.ndarray):
            return value
        if is_scalar(value):
            return _shaped([value], ())
        if not isinstance(value, Structured):
            raise InputError("expected numbers here, not text")
        require_fixed(kronecker_of(value), "This step")
        self.reserve(*value.shape)
        return reduce(self._dense_kronecker, map(self._dense_factor, factors_of(value)))

    def entrywise(self, operator: str, left: Any, right: Any) -> Any:
        """One of + - * / ^, broadcast. Two scalars give a scalar; scaling keeps a structure."""
        if is_scalar(left) and is_scalar(right):
            self.spend(_cost(left, right) // _RATIONAL_COST)
            return _OPERATIONS[operator](left, right)
        if operator == "*" and isinstance(right, Structured) and is_scalar(left):
            return right * left
        if operator in "*/" and isinstance(left, Structured) and is_scalar(right):
            return left * (right if operator == "*" else operations.reciprocal(right))
        if operator in "+-" and (found := self._closed(operator, left, right)) is not None:
            return found
        return self.map(_OPERATIONS[operator], left, right)

    def negative(self, value: Any) -> Any:
        return self.entrywise("*", -ONE, value)

    def apply(self, function: str, value: Any) -> Any:
        """One of sqrt, abs, exp, log, sin, cos and tan, on each entry."""

        def operation(entry: Scalar) -> Scalar:
            self.spend(_SYMBOLIC_COST * (function != "abs"))
            return operations.apply(function, entry)

        return operation(value) if is_scalar(value) else self.map(operation, value)

    def map(self, operation: Callable[..., Scalar], *operands: Any) -> Any:
        """Any operation on scalars, applied to the broadcast operands."""
        arrays = [self.dense(operand) for operand in operands]
        try:
            shape = np.broadcast_shapes(*(array.shape for array in arrays))
        except ValueError:
            raise InputError(f"the sizes {' and '.join(map(_label, arrays))} differ") from None
        self.reserve(*shape)
        # Equal entries are mostly one object, so each combination is computed once.
        columns = [np.broadcast_to(array, shape).ravel().tolist() for array in arrays]
        keys = list(zip(*(map(id, column) for column in columns), strict=True))
        distinct = dict(zip(keys, zip(*columns, strict=True), strict=True))
        self.spend(sum(_cost(*entries) for entries in distinct.values()))
        results = {key: operation(*entries) for key, entries in distinct.items()}
        return _shaped([results[key] for key in keys], shape)

    def product(self, left: Any, right: Any) -> Any:
        """The matrix product as `numpy.matmul` shapes it; two vectors give a scalar."""
        if (found := self._closed("@", left, right)) is not None:
            return found
        left, right = self.dense(left), self.dense(right)
        if not {left.ndim, right.ndim} <= {1, 2} or left.shape[-1] != right.shape[0]:
            raise InputError(f"a {_label(left)} and a {_label(right)} matrix cannot be multiplied")
        shape = left.shape[:-1] + right.shape[1:]
        self.reserve(*shape)
        self.spend(math.prod(shape) * max(1, right.shape[0]) * _cost(*left.flat, *right.flat))
        columns = np.atleast_2d(right.T).tolist()
        entries = [
            operations.add(map(operations.multiply, row, column))
            for row in np.atleast_2d(left).tolist()
            for column in columns
        ]
        return _shaped(entries, shape) if shape else entries[0]

    def total(self, value: Any, axis: int | None = None) -> Any:
        """The sum of all entries as a scalar, or the sums along an axis."""
        array = self.dense(value)
        self.spend(array.size * _cost(*array.flat))
        if axis is None or array.ndim < 2:
            return operations.add(array.flat)
        lines = array if axis % 2 else array.T
        return _shaped([operations.add(line) for line in lines], (len(lines),))

    def kronecker(self, *factors: Any) -> Any:
        """As `numpy.kron`. It is a `Structured` if it has two axes and is not empty."""
        if not factors:
            raise InputError("a Kronecker product needs at least one factor")
        parts = [f if isinstance(f, Structured) else self.dense(f) for f in factors]
        if max(len(part.shape) for part in parts) != 2 or any(0 in part.shape for part in parts):
            return reduce(self._dense_kronecker, map(self.dense, parts))
        self.spend(sum(part.size for part in parts if isinstance(part, np.ndarray)))
        return kron(*(p if isinstance(p, Structured) else np.atleast_2d(p).tolist() for p in parts))

    def range(self, start: Scalar, stop: Scalar, step: Scalar = ONE, *, closed: bool = True) -> Any:
        """start, start + step, … as far as stop, which only a closed range may reach."""
        if not all(isinstance(bound, Fraction) for bound in (start, stop, step)):
            raise InputError("a range needs rational numbers")
        if step == 0:
            raise InputError("the step of a range cannot be zero")
        steps = (stop - start) / step
        count = max(0, math.floor(steps) + 1 if closed else math.ceil(steps))
        check_shape(count)
        self.spend(count * _cost(start, step))
        return _shaped([start + index * step for index in range(count)], (count,))

    def _closed(self, operator: str, left: Any, right: Any) -> Any:
        is_wanted = self._keeps_structure or is_general(left) or is_general(right)
        return structured_result(operator, left, right) if is_wanted else None

    def _dense_factor(self, part: Factor) -> Any:
        if part.is_dense:
            seen: dict[Any, Any] = {}
            entries = [seen.setdefault(entry, entry) for entry in part.rows.ravel().tolist()]
            return exact(_shaped(entries, part.rows.shape))
        if part.kind == "ones":
            return self.filled(part.shape, ONE)
        if part.compound is None:
            return exact(formed(part).rows)
        alpha, beta = part.compound.alpha, part.compound.beta
        array = self.filled(part.shape, _exact(beta))
        np.fill_diagonal(array, _exact(alpha + beta))
        return array

    def _dense_kronecker(self, left: Any, right: Any) -> Any:
        if max(left.ndim, right.ndim) > 2:
            raise InputError("a Kronecker product takes vectors and matrices")
        a, b = np.atleast_2d(left, right)
        blocks = self.map(operations.multiply, a[:, None, :, None], b[None, :, None, :])
        shape = (a.shape[0] * b.shape[0], a.shape[1] * b.shape[1])
        return blocks.reshape(shape[2 - max(left.ndim, right.ndim) :])


def _exact(entry: Any) -> Scalar:
    if isinstance(entry, int | np.integer | np.bool_):
        return Fraction(int(entry))
    return Fraction(int(entry.p), int(entry.q)) if getattr(entry, "is_Rational", False) else entry


def _shaped(entries: list[Scalar], shape: Sequence[int]) -> Any:
    return np.fromiter(entries, dtype=object, count=len(entries)).reshape(shape)


def _label(array: Any) -> str:
    return "×".join(map(str, (1, 1, *array.shape)[-max(2, array.ndim) :]))


def _cost(*scalars: Scalar) -> int:
    if not all(isinstance(scalar, Fraction) for scalar in scalars):
        return _SYMBOLIC_COST
    bits = max((s.numerator.bit_length() + s.denominator.bit_length() for s in scalars), default=0)
    return _RATIONAL_COST + bits // 50
