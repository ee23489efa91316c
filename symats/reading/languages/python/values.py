"""Python's values. A float is a `Fraction`; an `int`, a list and a tuple are themselves."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from symats.core.structured import Structured, entries_given
from symats.errors import InputError
from symats.reading.entry_rows import unequal
from symats.reading.languages.arithmetic import Arithmetic, exact, is_scalar, size, whole

Kind = Literal["array", "np.matrix", "SymPy matrix", "mpmath matrix", "pandas table"]
SEQUENCES = (list, tuple, range)
MAX_AXES = 4


@dataclass(frozen=True)
class Member:
    """A module, or something in one, by its full name."""

    path: str


@dataclass(eq=False)
class Memory:
    """What an array and its views share.

    Whether `reshape` gives a view depends on NumPy's layout. So it gives a copy with the same
    `writes`, and writing to either makes the other unusable.
    """

    writes: list[int] = field(default_factory=list)
    seen: int = 0

    def check(self) -> None:
        if self.seen != len(self.writes):
            raise InputError("this array may share memory with one that was changed; use .copy()")

    def twin(self) -> "Memory":
        return Memory(self.writes, self.seen)

    def write(self) -> None:
        self.check()
        self.writes.append(self.seen)
        self.seen += 1


@dataclass(eq=False)
class Array:
    """Exact entries or a `Structured`. An integer dtype holds the numbers below 2^(bits − 1).

    `bits` is odd if the dtype has no sign, and 0 for floats. NumPy's scalars have no axes.
    """

    content: Any
    bits: int = 0
    kind: Kind = "array"
    memory: Memory = field(default_factory=Memory)
    names: Sequence[str] | None = None
    labels: Sequence[str] | None = None

    def __post_init__(self) -> None:
        if is_scalar(self.content):
            self.content = np.full((), self.content, dtype=object)
        if len(self.shape) > (MAX_AXES if self.kind == "array" else 2):
            raise InputError(f"this {self.kind} has too many axes")
        if self.kind == "np.matrix" and len(self.shape) < 2:
            self.content = np.atleast_2d(self.content)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.content.shape)

    @property
    def operand(self) -> Any:
        """The array as `Arithmetic` takes it, with its structure."""
        self.memory.check()
        return self.content if self.shape else self.content.item()

    def entries(self, arithmetic: Arithmetic) -> Any:
        """The array itself, which views share and assignments change."""
        self.memory.check()
        self.content = arithmetic.dense(self.content)
        return self.content

    def view(self, entries: Any) -> "Array":
        """The result of moving entries, which NumPy may or may not have copied."""
        is_shared = isinstance(entries, np.ndarray) and np.may_share_memory(entries, self.content)
        if is_shared and self.kind in ("array", "np.matrix"):
            return Array(entries, self.bits, self.kind, self.memory)
        return Array(entries.copy() if is_shared else entries, self.bits, self.kind)


def is_number(value: Any) -> bool:
    return isinstance(value, int) or is_scalar(value)


def plain(value: Any) -> Any:
    """One of NumPy's scalars as one of Python's; anything else as it is."""
    if isinstance(value, Array) and not value.shape:
        return int(value.operand) if value.bits else value.operand
    return value


def scalar(value: Any) -> Any:
    if not is_number(value := plain(value)):
        raise InputError("expected a single number here")
    return Fraction(value) if isinstance(value, int) else value


def integer(value: Any) -> int:
    if isinstance(value := plain(value), bool) or not isinstance(value, int):
        raise InputError("expected an integer here, such as 3 and not 3.0")
    return whole(value, "this")


def sizes(value: Any) -> list[int]:
    counts = value if isinstance(value, SEQUENCES) else [value]
    if len(counts) > MAX_AXES:
        raise InputError("this array has too many axes")
    return [size(integer(count)) for count in counts]


def flag(value: Any) -> bool:
    if not isinstance(value, int):
        raise InputError("expected True or False here")
    return bool(value)


def common_bits(arrays: Iterable[Array]) -> int:
    """Floats win. Of integers the narrowest counts, so that no overflow is missed."""
    return min((array.bits for array in arrays), default=0)


def checked(array: Array) -> Array:
    """Refuse what an integer dtype would change."""
    if not array.bits:
        return array
    factors = [array.content]
    if isinstance(array.content, Structured):
        factors = list(map(exact, entries_given(array.content)))
    largest = 1
    for factor in factors:
        entries = {id(entry): entry for entry in factor.flat}.values()
        if not all(isinstance(entry, Fraction) and entry.denominator == 1 for entry in entries):
            raise InputError("an integer dtype would cut off the fractions; use dtype=float")
        if array.bits % 2 and any(entry < 0 for entry in entries):
            raise InputError("an unsigned dtype holds no negative numbers; use dtype=float")
        largest *= max((abs(entry.numerator) for entry in entries), default=0)
    if largest >= 2 ** (array.bits - 1):
        raise InputError("this overflows its integer dtype; use dtype=float")
    return array


def as_array(arithmetic: Arithmetic, value: Any, *kinds: Kind, booleans: bool = False) -> Array:
    """As `numpy.asarray`. Of the other kinds of matrices, only these pass."""
    if isinstance(value, Array):
        if value.kind not in ("array", *kinds):
            raise InputError(f"a {value.kind} is not supported here; convert it with np.array")
        return value
    entries: list[Any] = []
    types: set[int | None] = set()
    shape = _gather(arithmetic, value, entries, types, MAX_AXES)
    if types == {None} and not booleans:
        raise InputError("an array of True and False is not supported; use 1 and 0")
    arithmetic.reserve(*shape)
    bits = min((64 if bits is None else bits for bits in types), default=0)
    return Array(np.fromiter(entries, dtype=object, count=len(entries)).reshape(shape), bits)


def _gather(
    arithmetic: Arithmetic, value: Any, entries: list[Any], types: set[int | None], axes: int
) -> tuple[int, ...]:
    """Collect the entries of nested lists and their bits (None for a boolean); give the shape."""
    if is_number(value):
        entries.append(scalar(value))
        types.add(None if isinstance(value, bool) else 64 * isinstance(value, int))
        return ()
    if isinstance(value, Array) and value.kind in ("array", "np.matrix"):
        arithmetic.reserve(*value.shape)
        entries.extend(value.entries(arithmetic).flat)
        types.add(value.bits)
        return value.shape
    if not isinstance(value, SEQUENCES):
        raise InputError("expected numbers here, not text or other objects")
    if not axes:
        raise InputError("these lists are nested too deeply for a matrix")
    arithmetic.spend(3 * len(value))
    shapes = [_gather(arithmetic, part, entries, types, axes - 1) for part in value]
    for number, shape in enumerate(shapes, 1):
        if shape != shapes[0] and len(shape) == len(shapes[0]) == 1:
            raise InputError(unequal(number, shape[0], shapes[0][0]))
        if shape != shapes[0]:
            raise InputError(f"item {number} of this list has another shape than item 1")
    return (len(shapes), *(shapes[0] if shapes else ()))


def items(arithmetic: Arithmetic, value: Any) -> list[Any]:
    """What a loop over the value would give."""
    if isinstance(value, Array) and value.kind == "array" and value.shape:
        arithmetic.spend(20 * value.shape[0])
        return [value.view(line) for line in value.entries(arithmetic)]
    if not isinstance(value, (*SEQUENCES, str)):
        raise InputError("expected a list here")
    arithmetic.spend(len(value))
    return list(value)
