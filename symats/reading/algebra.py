"""Sums and products of matrices, within a budget of work."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from symats.core.structured import Structured, kron
from symats.errors import InputError, LimitError
from symats.reading.arrays import Array, dense, filled, is_matrix, vector
from symats.syntax import operations
from symats.syntax.operations import Scalar

# In units of one entry that is copied.
MAX_WORK = 5_000_000
_RATIONAL_COST = 15
_SYMBOLIC_COST = 150


class Algebra:
    """One budget serves a whole text, so that many small steps cannot add up to a hang."""

    def __init__(self) -> None:
        self._work = 0

    def spend(self, work: int) -> None:
        self._work += work
        if self._work > MAX_WORK:
            raise LimitError(
                "this formula takes too much work; compute the matrix elsewhere, "
                "and save it as CSV or .npy"
            )

    def dense(self, value: Any) -> Array:
        if is_matrix(value):
            self.spend(
                value.shape[0] * value.shape[1] * (2 if isinstance(value, Structured) else 1)
            )
        return dense(value)

    def add(self, terms: Sequence[Any]) -> Array:
        total = terms[0]
        for term in terms[1:]:
            total = self._entrywise(lambda a, b: operations.add([a, b]), total, term)
        return self.dense(total)

    def multiply(self, left: Any, right: Any, operator: str) -> Any:
        if operator == "⊗":
            return self.kronecker([left, right])
        if not is_matrix(left):
            left, right = right, left
        if not is_matrix(right):
            if isinstance(left, Structured):
                return left * right
        elif operator == "@":
            return self._product(self.dense(left), self.dense(right))
        elif operator != ".*":
            raise InputError(
                "a product of two matrices is ambiguous; write %*% or @ for the matrix product, "
                ".* for entry by entry, or kron(A, B)"
            )
        return self._entrywise(operations.multiply, left, right)

    def kronecker(self, factors: Sequence[Any]) -> Structured:
        if not factors:
            raise InputError("a Kronecker product needs at least one factor")
        return kron(
            *(f if isinstance(f, Structured) else self.dense(f).oriented().rows for f in factors)
        )

    def _entrywise(self, operation: Callable[[Scalar, Scalar], Scalar], *operands: Any) -> Any:
        if not any(map(is_matrix, operands)):
            return operation(*operands)
        shape = next(operand.shape for operand in operands if is_matrix(operand))
        left, right = (self.dense(o) if is_matrix(o) else filled(o, *shape) for o in operands)
        if left.shape != right.shape:
            raise InputError("the sizes {}×{} and {}×{} differ".format(*left.shape, *right.shape))
        if left.names and right.names and left.names != right.names:
            raise InputError("the two sides name their entries differently")
        # Equal entries are mostly one object, so each pair is computed once.
        lines = list(zip(left.rows, right.rows, strict=True))
        pairs = {(id(a), id(b)): (a, b) for line in lines for a, b in zip(*line, strict=True)}
        self.spend(sum(_cost(*pair) for pair in pairs.values()))
        results = {key: operation(*pair) for key, pair in pairs.items()}
        rows = [[results[id(a), id(b)] for a, b in zip(*line, strict=True)] for line in lines]
        model = left if is_matrix(operands[0]) else right
        return replace(model, rows=rows, names=left.names or right.names)

    def _product(self, left: Array, right: Array) -> Array:
        if left.flat == "column" and right.flat is None and len(right.rows) == 1 != left.width:
            left = left.flipped()
        is_vector = right.flat is not None and right.width == left.width
        columns = right.rows if is_vector else right.flipped().rows
        if not is_vector and left.width != len(right.rows):
            raise InputError(
                "a {}×{} and a {}×{} matrix cannot be multiplied".format(*left.shape, *right.shape)
            )
        self.spend(
            len(left.rows)
            * max(1, left.width)
            * len(columns)
            * _cost(*left.entries, *right.entries)
        )
        rows = [
            [operations.add(map(operations.multiply, row, column)) for column in columns]
            for row in left.rows
        ]
        if is_vector:
            return vector([row[0] for row in rows], "column")
        return Array(rows, len(columns), names=right.names)


def _cost(*scalars: Scalar) -> int:
    if not all(isinstance(scalar, Fraction) for scalar in scalars):
        return _SYMBOLIC_COST
    bits = max((s.numerator.bit_length() + s.denominator.bit_length() for s in scalars), default=0)
    return _RATIONAL_COST + bits // 50
