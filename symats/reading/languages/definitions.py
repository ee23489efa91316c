"""Which of the values that a script defines is H, which is y, and which are the names."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from symats.core.structured import Structured, is_general
from symats.errors import InputError
from symats.reading.languages.arithmetic import MAX_ENTRIES, Arithmetic, exact, is_scalar
from symats.reading.languages.candidates import BARE, Candidates, is_number
from symats.reading.model import Context, Reading

_SIZE = "a size"


@dataclass(frozen=True)
class Numbers:
    """A scalar, a vector, a matrix or a `Structured`, with the names of its columns and rows.

    A vector is one row, and its names are `names`.
    """

    entries: Any
    names: Sequence[str] | None = None
    labels: Sequence[str] | None = None
    in_columns: bool = False


Export = Callable[[Any], Numbers | tuple[str, ...] | None]


class Definitions:
    """The variables of a script, and what each was built from.

    `export` turns a value of the language into `Numbers`, into a tuple if it is text, and into
    None if it is anything else that may be left over, such as a module.
    """

    def __init__(self, context: Context, arithmetic: Arithmetic, export: Export) -> None:
        self.variables: dict[str, Any] = {}
        self.digits: int | None = None
        self.notes: list[str] = []
        self.doubts: list[str] = []
        self._context = context
        self._arithmetic = arithmetic
        self._export = export
        sides = () if context.for_values else context.right_sides
        self._right_sides = [name for name in sides if name != context.variable]
        self._users: dict[str, set[str]] = {}
        self._user = BARE
        self._bare: list[Any] = []
        self._shown: str | None = None

    def __contains__(self, name: str) -> bool:
        return name in self.variables

    def use(self, name: str) -> Any:
        """The value of a variable, which thereby becomes a building block."""
        self._users.setdefault(name, set()).add(self._user)
        return self.variables[name]

    def measure(self, evaluate: Callable[[], Any]) -> Any:
        """A value of which only the size is asked, so that nothing is built from it."""
        return self._on_behalf_of(_SIZE, evaluate)

    def _on_behalf_of(self, user: str, evaluate: Callable[[], Any]) -> Any:
        outer, self._user = self._user, user
        try:
            return evaluate()
        finally:
            self._user = outer

    def assign(self, name: str, evaluate: Callable[[], Any], *, update: bool = False) -> None:
        """name = evaluate(). An `update` changes a part of the variable, as in y[2] <- 1."""
        is_right_side = name in self._right_sides
        if is_right_side and name in self.variables and not update:
            raise InputError("the right side is given twice")
        self.variables[name] = self._on_behalf_of(name, evaluate)
        if not is_right_side and name != "names":
            self._users.pop(name, None)
            self._shown = None

    def show_variable(self, name: str) -> None:
        """A statement that only prints a variable."""
        if name not in self._right_sides:
            self._shown = name

    def show(self, value: Any) -> None:
        """A statement that is a bare expression."""
        if self._bare:
            raise InputError("this is a second matrix; put all the rows into one")
        if not isinstance(self._export(value), Numbers):
            raise InputError("expected numbers here, not text")
        self._bare.append(value)

    def reading(self) -> Reading:
        values = {name: self._export(value) for name, value in self.variables.items()}
        sides = {name: values.pop(name) for name in self._right_sides if name in values}
        if self._bare:
            values[BARE] = self._export(self._bare[0])
        script = self._script(values, has_right_side=bool(sides))
        chosen, side = script.choose(self._context.variable)
        matrix = values[chosen]
        assert isinstance(matrix, Numbers)
        entries = matrix.entries
        if not isinstance(entries, Structured):
            entries = np.atleast_2d(self._array(matrix))
        (height, width), names = entries.shape, matrix.names
        if isinstance(listed := values.get("names"), tuple) and "names" not in script.blocks:
            names = listed
        if names is not None and len(names) != width:
            raise InputError(f"there are {len(names)} names where {width} are needed")
        if not isinstance(entries, Structured):
            entries = entries.tolist() or np.zeros(entries.shape, dtype=int)
        parts = [n for n in sides if n in script.blocks and self._is_part(n, sides[n], entries)]
        rights = [values[side]] if side else [sides[n] for n in sides if n not in parts]
        y = self._right_side(rights, height)
        if is_general(entries) and not is_general(y) and not any(y or ()):
            y = None
        return Reading(
            entries,
            y,
            names,
            matrix.labels,
            (*self.notes, *script.notes),
            digits=self.digits,
            doubts=(*self.doubts, *script.doubts),
            in_columns=matrix.in_columns,
            has_variables=bool(self.variables),
        )

    def _script(self, values: dict[str, Any], *, has_right_side: bool) -> Candidates:
        numbers = {n: v.entries for n, v in values.items() if isinstance(v, Numbers)}
        # Nothing is built by a size, a single number, a text or the right side.
        idle = {n for n, v in values.items() if isinstance(v, tuple)}
        idle |= {n for n in numbers if is_number(n, numbers[n])} - {self._context.variable}
        idle |= {_SIZE, "names", *self._right_sides}
        blocks = {name for name, users in self._users.items() if users - idle}
        return Candidates(
            numbers,
            blocks,
            measured=self._users.keys() - blocks,
            shown=self._shown,
            has_right_side=has_right_side or self._context.has_right_side,
            for_values=self._context.for_values,
            arithmetic=self._arithmetic,
        )

    def _is_part(self, name: str, value: Any, rows: Any) -> bool:
        """In rbind(x, y), y is a row."""
        if not isinstance(value, Numbers):
            return False
        array = self._array(value)
        is_row = isinstance(rows, list) and list(array.flat) in rows
        height = len(rows) if isinstance(rows, list) else rows.shape[0]
        if array.size == height and any(array.flat) and not is_row:
            raise InputError(
                f"{name} is ambiguous: a part of the matrix, or also the right side? "
                "Give the part another name"
            )
        self.notes.append(f"{name} is a part of the matrix, and not the right side.")
        return True

    def _right_side(self, sides: list[Any], height: int) -> Any:
        if not sides:
            return None
        if not isinstance(sides[0], Numbers):
            raise InputError("the right side must be numbers, not text")
        if len(sides) == 1 and is_general(sides[0].entries):
            return sides[0].entries
        array = self._array(sides[0])
        if len(sides) > 1 or min(np.atleast_2d(array).shape) > 1:
            raise InputError("the right side must be one vector")
        if array.ndim == 0 and array.item() == 0:
            return [array.item()] * height if _is_listable(height) else None
        return list(array.flat)

    def _array(self, numbers: Numbers) -> Any:
        array = self._arithmetic.dense(numbers.entries)
        if array.ndim > 2:
            raise InputError(f"this array has {array.ndim} axes, but a matrix has two")
        array = exact(array)
        if any(entry is None for entry in array.flat):
            raise InputError("NA is missing, but every entry must be a finite number")
        if not all(map(is_scalar, array.flat)):
            raise InputError("expected a number in each entry")
        return array


def _is_listable(height: Any) -> bool:
    return isinstance(height, int) and height <= MAX_ENTRIES
