"""Vectors and matrices as values of expressions, and how they are put together."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from symats.core.hypothesis import from_source
from symats.core.structured import Structured
from symats.errors import InputError, LimitError
from symats.syntax.operations import Scalar

MAX_ENTRIES = 1_000_000

# A flat array is stored as one row. Where its direction matters, it follows its language:
# R's c(1, 2) is a column, [1 2] is a row, and NumPy's array([1, 2]) has no transpose.
Flat = Literal["column", "row", "fixed"]


@dataclass(frozen=True)
class Array:
    rows: list[list[Scalar]]
    width: int
    flat: Flat | None = None
    names: Sequence[str] | None = None
    labels: Sequence[str] | None = None

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), self.width

    @property
    def entries(self) -> list[Scalar]:
        return [entry for row in self.rows for entry in row]

    def flipped(self) -> "Array":
        rows = [[row[column] for row in self.rows] for column in range(self.width)]
        return Array(rows, len(self.rows), None, self.labels, self.names)

    def oriented(self) -> "Array":
        return self.flipped() if self.flat == "column" else self


def vector(entries: list[Scalar], flat: Flat, names: Sequence[str] | None = None) -> Array:
    return Array([entries], len(entries), flat, names)


def is_matrix(value: Any) -> bool:
    return isinstance(value, Array | Structured)


def check_shape(height: int, width: int) -> None:
    if max(height * width, height, width) > MAX_ENTRIES:
        raise LimitError(f"a matrix in a formula is limited to {MAX_ENTRIES:,} entries")


def dense(value: Any) -> Array:
    """A scalar, an array or a structured matrix as an array."""
    if isinstance(value, Array):
        return value
    if value is None or isinstance(value, str | tuple):
        raise InputError("expected numbers here, not text")
    if not isinstance(value, Structured):
        return vector([value], "row")
    check_shape(*value.shape)
    rows = from_source(value).H.tolist()
    exact = {e: Fraction(int(e.p), int(e.q)) if e.is_Rational else e for e in set().union(*rows)}
    return Array([[exact[entry] for entry in row] for row in rows], value.shape[1])


def stack(parts: Sequence[Array], *, lines: str = "row", across: str = "column") -> Array:
    """The arrays on top of each other."""
    if not parts:
        raise InputError("the matrix is empty")
    width = parts[0].width
    rows: list[list[Scalar]] = []
    check_shape(sum(len(part.rows) for part in parts), width)
    for part in parts:
        if part.width != width:
            raise InputError(unequal(len(rows) + 1, part.width, width, lines, across))
        rows += part.rows
    names = {tuple(part.names) for part in parts if part.names}
    if len(names) > 1:
        raise InputError(f"the {lines}s name their entries differently; use one order throughout")
    labels = [label for part in parts for label in part.labels or ()]
    return Array(
        rows, width, None, next(iter(names), None), labels if len(labels) == len(rows) else None
    )


def join(parts: Sequence[Array]) -> Array:
    """The arrays side by side."""
    return stack([part.flipped() for part in parts], lines="column", across="row").flipped()


def unequal(
    number: int, length: int, expected: int, lines: str = "row", across: str = "column"
) -> str:
    problem = "is missing" if length < expected else "is one too many"
    return (
        f"{lines} {number} has {length} entries, but {lines} 1 has {expected}: "
        f"{across} {min(length, expected) + 1} {problem}"
    )


def reshape(entries: list[Scalar], height: int, width: int, *, by_row: bool) -> Array:
    check_shape(height, width)
    if len(entries) != height * width:
        raise InputError(f"{len(entries)} entries do not fill a {height}×{width} matrix")
    if by_row:
        return Array([entries[row * width : (row + 1) * width] for row in range(height)], width)
    return Array([entries[row::height] for row in range(height)], width)


def filled(value: Scalar, height: int, width: int) -> Array:
    check_shape(height, width)
    return Array([[value] * width] * height, width)
