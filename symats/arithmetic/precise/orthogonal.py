"""Gram–Schmidt on lists of mpmath numbers. An inner product is rounded once, and is fast."""

from dataclasses import dataclass
from typing import TypeAlias

from mpmath.ctx_mp import MPContext

from symats.arithmetic.arrays import objects
from symats.arithmetic.precise.aligned import Aligned, align, combination, dot, dots
from symats.arithmetic.protocol import Array, Scalar

Vector: TypeAlias = list[Scalar]


def product(context: MPContext, left: Array, right: Array) -> Array:
    columns = right.T.tolist()
    entries = (context.fdot(row, column) for row in left.tolist() for column in columns)
    return objects(entries, (len(left), len(columns)))


class Basis:
    """A growing list of orthonormal vectors."""

    def __init__(self, context: MPContext, size: int) -> None:
        self.context, self.size = context, size
        self.vectors: list[Vector] = []
        self.aligned: list[Aligned] = []

    def shares(self, vector: Aligned) -> Vector:
        return dots(self.context, self.aligned, vector)

    def new_part(self, vector: Vector, shares: Vector | None = None) -> tuple[Vector, Scalar]:
        """What the basis leaves of a vector, and its length. Its shares may be known."""
        context, aligned = self.context, align(vector)
        length = context.sqrt(dot(context, aligned, aligned))
        for _ in range(2 if self.vectors else 0):
            taken = [-share for share in shares or self.shares(aligned)]
            vector = combination(context, [context.one, *taken], [aligned, *self.aligned])
            shares = None
            aligned = align(vector)
            before, length = length, context.sqrt(dot(context, aligned, aligned))
            if length > before / 10**6:  # little cancelled, and the guard digits cover that
                break
        return vector, length

    def add(self, vector: Vector, length: Scalar) -> None:
        inverse = 1 / length
        self.vectors.append([entry * inverse for entry in vector])
        self.aligned.append(align(self.vectors[-1]))

    def as_rows(self) -> Array:
        entries = (entry for vector in self.vectors for entry in vector)
        return objects(entries, (len(self.vectors), self.size))


@dataclass(frozen=True)
class Compression:
    """H = basisᵀ·rows. The pivots of the elimination estimate the singular values."""

    basis: Array
    rows: Array
    largest: Scalar
    kept: Scalar  # the last pivot kept, relative to the largest
    dropped: Scalar  # the first one dropped, likewise


def compress(context: MPContext, matrix: Array, tolerance: Scalar) -> Compression:
    """Take the longest remaining column, until the longest is below the tolerance."""
    columns = matrix.T.tolist()
    # Downdating these squares halves their digits, which the working precision allows for.
    aligned = list(map(align, columns))
    remaining = [dot(context, column, column) for column in aligned]
    largest = context.sqrt(max(remaining, default=0))
    basis = Basis(context, len(matrix))
    rows: list[Vector] = []
    pivots: list[int] = []
    kept, dropped = context.one, context.zero
    while largest and len(rows) < min(matrix.shape):
        longest = max(range(len(columns)), key=remaining.__getitem__)
        vector, length = basis.new_part(columns[longest], [row[longest] for row in rows])
        if length <= tolerance * largest:
            dropped = length / largest
            break
        kept = length / largest
        basis.add(vector, length)
        pivots.append(longest)
        rows.append(dots(context, aligned, basis.aligned[-1]))
        remaining = [old - new * new for old, new in zip(remaining, rows[-1], strict=True)]
    entries = objects((entry for row in rows for entry in row), (len(rows), len(columns)))
    if pivots:
        kept = min(kept, _weakest(context, entries[:, pivots]) / largest)
    return Compression(basis.as_rows(), entries, largest, kept, dropped)


def _weakest(context: MPContext, upper: Array) -> Scalar:
    """The smallest singular value by a step of inverse iteration; pivots can overrate it badly."""
    start = objects((context.cos(index**2) for index in range(len(upper))), (len(upper), 1))
    middle = substitute_forward(context, upper.T, start)
    end = substitute_forward(context, upper[::-1, ::-1], middle[::-1])
    return context.sqrt((middle**2).sum() / (end**2).sum())


def to_echelon(context: MPContext, rows: Array, noise: Scalar, cap: Scalar) -> tuple[Array, Array]:
    """Return the rotation and the rotated rows.

    A column gets no pivot if its new part is within `noise` times its length, and below `cap`.
    """
    basis = Basis(context, len(rows))
    echelon = objects([context.zero] * rows.size, rows.shape)
    for index, column in enumerate(rows.T.tolist()):
        aligned = align(column)
        threshold = min(noise * context.sqrt(dot(context, aligned, aligned)), cap)
        shares, negligible = basis.shares(aligned), threshold / 10**10
        if len(basis.vectors) < len(rows):
            vector, length = basis.new_part(column, shares)
            if length > threshold:
                basis.add(vector, length)
                shares.append(dot(context, basis.aligned[-1], aligned))
        for row, entry in enumerate(shares):
            if abs(entry) > negligible:
                echelon[row, index] = entry
    return basis.as_rows(), echelon


def row_space(context: MPContext, rows: Array) -> Array:
    """Orthonormal rows whose first k span the same space as the first k of independent rows."""
    basis = Basis(context, rows.shape[1])
    for row in rows.tolist():
        basis.add(*basis.new_part(row))
    return basis.as_rows()


def cholesky(context: MPContext, matrix: Array, rank: int, cutoff: Scalar) -> tuple[Array, Array]:
    """Up to `rank` rows F with the largest pivots above the cutoff, and the rest, matrix − FᵀF."""
    rows: list[Array] = []
    rest = matrix
    while len(rows) < rank:
        pivot = int(rest.diagonal().argmax())
        if rest[pivot, pivot] <= cutoff:
            break
        rows.append(rest[pivot] / context.sqrt(rest[pivot, pivot]))
        rest = rest - rows[-1][:, None] * rows[-1]
    return objects((entry for row in rows for entry in row), (len(rows), len(rest))), rest


def substitute_forward(context: MPContext, lower: Array, right: Array) -> Array:
    solution = right.copy()
    for column in solution.T:
        for index, row in enumerate(lower.tolist()):
            known = context.fdot(row[:index], column[:index].tolist())
            column[index] = (column[index] - known) / row[index]
    return solution
