"""Which of a script's matrices is H: the one from which no other is built.

Asking for a size builds nothing, and single numbers do not count. A vector that is left over may
be the right side. Whatever else is in doubt gives a warning or a refusal.
"""

import math
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from symats.core.inputs.names import listing
from symats.errors import InputError
from symats.reading.languages.arithmetic import Arithmetic, is_scalar
from symats.syntax.spans import quote

BARE = "a bare matrix"

_USUAL_NAMES = ("H", "L")
# What textbooks and the manuals of glht, coefTest and f_test call the right side.
_OTHER_RIGHT_SIDES = ("b", "c", "d", "h", "m", "q", "r", "b0", "d0", "m0", "mu0", "theta0", "delta")
_STATISTICS = re.compile(r"(?i)[sv]|sigma\w*|v?cov\w*|var\w*|est\w*")
_LARGEST_INSPECTED = 10_000
_CURE = "name the hypothesis with --variable, and call a right side y"


def is_number(name: str, entries: Any) -> bool:
    return name not in ("H", BARE) and _shape(entries) == (1, 1)


def _shape(entries: Any) -> tuple[Any, ...]:
    return (1, 1, *getattr(entries, "shape", ()))[-2:]


@dataclass
class Candidates:
    """From the `blocks` something was built, and the `measured` gave only a number or y."""

    entries: dict[str, Any]
    blocks: set[str]
    measured: set[str]
    shown: str | None
    has_right_side: bool
    for_values: bool
    arithmetic: Arithmetic
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def choose(self, wanted: str | None) -> tuple[str, str | None]:
        """The names of H, and of a right side that is not called y."""
        matrices = [n for n, v in self.entries.items() if not is_number(n, v)]
        if not matrices:
            matrices = [n for n, v in self.entries.items() if getattr(v, "shape", ())]
        left = [n for n in matrices if n not in self.blocks or n == self.shown]
        left = [n for n in left if not self._is_size(n)] or left
        if wanted and self.entries.keys() - {BARE}:
            if wanted not in self.entries:
                known = listing(matrices) or "none"
                raise InputError(f"--variable: {quote(wanted)} is no matrix; the text has {known}")
            name = wanted
        else:
            name = self._evident(left, matrices)
        side = self._right_side(name, left)
        if len(matrices) > 1:
            self.notes.append(f"The text defines {listing(matrices)}; {name} is the hypothesis.")
        idle = [n for n in self.entries if n not in {*matrices, *self.blocks, *self.measured}]
        if numbers := [n for n in idle if n not in (name, side)]:
            self.notes.append(f"Skipped {listing(numbers)}: single numbers beside the matrix.")
        return name, side

    def _evident(self, left: list[str], matrices: list[str]) -> str:
        if not left:
            raise InputError("the text defines no matrix")
        if len(left) == 2:
            fitting = [
                a for a, b in (left, left[::-1]) if self._fits(b, a) and b not in self.measured
            ]
            if fitting and self._may_stand_alone(fitting[0], left):
                left = fitting
        last = [name for name in left if name not in self.measured] or left
        is_usual = any(name in _USUAL_NAMES for name in left)
        rivals = [] if is_usual else [name for name in _USUAL_NAMES if name in matrices]
        if len(last + rivals) > 1:
            raise InputError(
                f"the text defines {listing(list(dict.fromkeys(left + rivals)), 10)}, and it is "
                f"not clear which is meant; {_CURE}"
            )
        name = last[0]
        if name in _USUAL_NAMES:
            return name
        sources = [n for n in matrices if n != name and self._is_spoiled(n, name, left)]
        if not sources:
            return name
        source = sources[-1]
        is_side = name.lower() in _OTHER_RIGHT_SIDES and self._fits(name, source)
        is_blank = self._is_blank(name) and not self._is_blank(source)
        if name != BARE and len(sources) == 1 and (is_side or is_blank or source in _USUAL_NAMES):
            left.remove(name)  # only under such a name may it still be the right side
            name, source = source, name
        self.doubts.append(f"{name} was taken as the hypothesis, and not {source}; {_CURE}")
        return name

    def _may_stand_alone(self, name: str, pair: list[str]) -> bool:
        """Beside a square matrix, a vector of another name may as well be an estimate."""
        height, width = _shape(self.entries[name])
        return height != width or any(n.lower() in _OTHER_RIGHT_SIDES for n in pair if n != name)

    def _is_spoiled(self, source: str, name: str, left: list[str]) -> bool:
        """Whether a matrix has lost its entries or its columns, as in K %*% beta and rowSums(K)."""
        old, new = _shape(self.entries[source]), _shape(self.entries[name])
        if self._is_contrast(name) and not self._is_contrast(source):
            return False
        if source not in self.blocks:
            return source in left
        if self.for_values or not all(isinstance(size, int) for size in old + new) or min(old) < 2:
            return False
        is_smaller = (new[1] < old[1] and new != old[::-1]) or (1 in new and name != BARE)
        is_blank = self._is_blank(name) and not self._is_blank(source)
        # K Σ Kᵀ is as large as a square K.
        parts = self.blocks - {source} if new == old and not self._is_contrast(name) else ()
        return is_smaller or is_blank or any(map(_STATISTICS.fullmatch, [name, *parts]))

    def _right_side(self, name: str, left: list[str]) -> str | None:
        numbers = [n for n in self.entries if n.lower() in _OTHER_RIGHT_SIDES]
        spare = [n for n in numbers if n not in self.blocks and not self._is_size(n)]
        found = [n for n in dict.fromkeys(left + spare) if n != name and self._fits(n, name)]
        found = [n for n in found if n not in self.measured]
        if len(found) > 1:
            self.doubts.append(f"none of {listing(found)} was taken as the right side; call it y")
        if len(found) != 1 or set(self._inspected(found[0]).flat) == {0}:
            return None
        if self.has_right_side or self.for_values:
            self.doubts.append(f"{found[0]} was left out; {_CURE}")
            return None
        self.doubts.append(f"{found[0]} was taken as the right side of {name}; if it is, call it y")
        return found[0]

    def _fits(self, side: str, name: str) -> bool:
        """Whether it has one entry for each row."""
        (height, width), shape = _shape(self.entries[name]), _shape(self.entries[side])
        is_column = height != 1 and width == 1
        return (
            side not in (*_USUAL_NAMES, BARE)
            and not is_column
            and shape in ((1, height), (height, 1))
        )

    def _is_size(self, name: str) -> bool:
        """As in d <- dim(K)."""
        if not self.measured or _shape(self.entries[name]) != (1, 2) or name in _USUAL_NAMES:
            return False
        sizes = [_shape(self.entries[other]) for other in self.measured & self.entries.keys()]
        return tuple(self._inspected(name).flat) in sizes

    def _is_blank(self, name: str) -> bool:
        """Whether it is the identity, or all its entries are the same."""
        array = self._inspected(name)
        is_identity = np.array_equal(array, np.eye(len(array)))
        return array.size > 0 and (is_identity or all(x == array.flat[0] for x in array.flat))

    def _is_contrast(self, name: str) -> bool:
        array = self._inspected(name)
        are_numbers = all(map(is_scalar, array.flat))
        return are_numbers and any(array.flat) and not any(sum(row) for row in array)

    def _inspected(self, name: str) -> Any:
        """The entries, or none if they are many."""
        count = math.prod(_shape(self.entries[name]))
        if not isinstance(count, int) or count > _LARGEST_INSPECTED:
            return np.zeros((0, 0))
        return np.atleast_2d(self.arithmetic.dense(self.entries[name]))
