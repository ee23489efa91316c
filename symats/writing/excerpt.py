"""The part of a matrix or a vector that is shown: all of it, or its first and last lines."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from symats.arithmetic import Arithmetic, Array, kernel_named
from symats.arithmetic.arrays import constant, filled
from symats.core.inputs.gathering import gather
from symats.core.inputs.system import System
from symats.core.structured import Structured, entries_given
from symats.errors import SymatsError
from symats.matrices.kronecker import Kronecker

if TYPE_CHECKING:
    from symats.core.general import General

Item = TypeVar("Item")

# An exact number longer than this is no use to a reader, and no longer fits a line.
_LONGEST_EXACT = 76
_SHOWN_ENTRIES = 24
_REGULAR = ("identity", "centering", "compound", "ones", "helmert", "triangle")


@dataclass(frozen=True)
class Places:
    """Which of `total` rows or columns are shown. Any gap comes before the last one."""

    places: list[int]
    total: int

    @classmethod
    def choose(cls, total: int, most: int | None) -> "Places":
        if most is None or total <= most:
            return cls(list(range(total)), total)
        return cls([*range(max(1, most // 2 - 1)), total - 1], total)

    @property
    def is_elided(self) -> bool:
        return len(self.places) < self.total

    def with_gap(self, items: list[Item], gap: Item) -> list[Item]:
        return [*items[:-1], gap, items[-1]] if self.is_elided else items


@dataclass(frozen=True)
class Excerpt:
    """Entries in weighted form. If exact ones were too long, they are rounded.

    Dots would mislead if they suggested other entries than those that are left out.
    """

    kernel: Arithmetic
    rows: Places
    columns: Places
    weights: Array
    entries: Array
    is_rounded: bool = False
    dots_mislead: bool = False

    @property
    def is_elided(self) -> bool:
        return self.rows.is_elided or self.columns.is_elided

    def values(self) -> Array:
        return self.kernel.scale(self.weights, self.entries)


def matrix_excerpt(matrix: Kronecker, most: tuple[int, int] | None) -> Excerpt:
    """`most` limits the rows and the columns; None asks for all, in full."""
    if most is None:
        matrix.check_size(*matrix.shape)
    rows, columns = map(Places.choose, matrix.shape, most or (None, None))
    excerpt = Excerpt(matrix.kernel, rows, columns, *matrix.window(rows.places, columns.places))
    factor, *others = matrix.matrices or matrix.factors
    if others or factor.kind not in _REGULAR:
        is_known = factor.is_dense and not others
        excerpt = _judged(excerpt, *(factor.weights, factor.rows) if is_known else ())
    return excerpt if most is None else shortened(excerpt)


def right_excerpt(system: System, rows: Places, *, full: bool) -> Excerpt:
    kernel, count = system.kernel, len(rows.places)
    weights, entries = filled(kernel, count, 1), filled(kernel, (count, 1), 0)
    if system.right is not None:
        weights, entries = system.matrix.weights[rows.places], system.right[rows.places, None]
    excerpt = Excerpt(kernel, rows, Places([0], 1), weights, entries)
    if system.right is not None:
        excerpt = _judged(excerpt, system.matrix.weights, system.right[:, None])
    return excerpt if full else shortened(excerpt)


def gram_excerpt(system: System, most: int | None, scale: Any = 1) -> Excerpt:
    kernel, matrix = system.kernel, system.matrix
    lines = Places.choose(matrix.shape[1], most)
    matrix.check_size(len(lines.places), max(matrix.shape))
    units = kernel.array(np.equal.outer(lines.places, np.arange(lines.total)).astype(int))
    product = matrix.apply_transposed(matrix.apply(units) * matrix.weights)[:, lines.places]
    excerpt = Excerpt(
        kernel, lines, lines, *kernel.weigh(kernel.tidy(product * constant(kernel, scale)))
    )
    return shortened(_judged(excerpt)) if most else excerpt


def scaled_gram(general: "General", scale: Any, of_right: bool) -> Structured | None:
    formula = general.cross_term if of_right else general.gram
    gram = Structured(formula) if formula else None
    return gram if gram is None or scale == 1 else gram * scale


def _judged(excerpt: Excerpt, weights: Array | None = None, whole: Array | None = None) -> Excerpt:
    """Without the whole matrix, only an excerpt that has no pattern is safe."""
    if not excerpt.is_elided:
        return excerpt
    rows, columns = excerpt.rows, excerpt.columns
    is_patternless = _has_no_pattern(excerpt.values(), rows, columns)
    if weights is None or whole is None:
        return replace(excerpt, dots_mislead=not is_patternless)
    is_sparse = whole.shape[1] > 1 and whole.size / 2 < (whole == 0).sum() < whole.size
    is_honest = not is_sparse and continues(whole, rows, columns)
    # A weight that is left out can break the pattern as well.
    is_honest = is_honest and (is_patternless or continues(weights[:, None], rows, Places([0], 1)))
    return replace(excerpt, dots_mislead=not is_honest)


def continues(whole: Array, rows: Places, columns: Places) -> bool:
    """Whether what is left out goes on as the rest suggests: by lines, by diagonals, or anyhow."""
    if _has_no_pattern(whole[np.ix_(rows.places, columns.places)], rows, columns):
        shown = (whole[rows.places], columns), (whole.T[columns.places], rows)
        return all(
            _go_on(lines[_are_even(lines[:, : len(at.places) - 1])], at).all()
            for lines, at in shown
            if len(at.places) > 3
        )
    across, down = _go_on(whole, columns), _go_on(whole.T, rows)
    if across.all() and down.all():
        return True
    steps = whole[1:, 1:] - whole[:-1, :-1]
    has_room = min(len(rows.places), len(columns.places)) > 3 and rows.total == columns.total
    return bool(has_room and across[0] and down[0] and (steps[1:, 1:] == steps[:-1, :-1]).all())


def names_continue(names: Sequence[str], lines: Places) -> bool:
    """Names that differ only in a number suggest that all do, and that it rises evenly."""
    stems = [re.sub(r"[0-9]+", "0", name) for name in names]
    if len({stems[place] for place in lines.places[:-1]}) > 1:
        return True
    numbers = [[int(each[-15:]) for each in re.findall(r"[0-9]+", name)] for name in names]
    if len(set(stems[:-1])) > 1:
        return not numbers[0]
    return len(numbers[0]) != 1 or bool(_are_even(np.array(numbers[:-1]).T).all())


def _has_no_pattern(shown: Array, rows: Places, columns: Places) -> bool:
    """No entry is frequent, and most lines that lead into a gap suggest no rule."""
    if max(Counter(shown.flat).values(), default=0) > max(1, shown.size // 3):
        return False
    lines = [*shown] * columns.is_elided + [*shown.T] * rows.is_elided
    return 2 * sum(_suggests_a_rule(list(line)) for line in lines) < len(lines)


def _suggests_a_rule(line: list[Any]) -> bool:
    """It starts over, is made of symbols, or rises or falls in size like squares or powers."""
    start = line[:-1]
    if any(start[period:] == start[:-period] for period in range(1, len(start))):
        return True
    if any(getattr(value, "free_symbols", None) for value in line):
        return True
    sizes = list(map(abs, line))
    return sorted(sizes) in (sizes, sizes[::-1]) or sorted(line) in (line, line[::-1])


def _are_even(lines: Array) -> Array:
    steps = np.diff(lines)
    return np.asarray((steps == steps[:, :1]).all(axis=1))


def _go_on(lines: Array, at: Places) -> Array:
    """Each line repeats its last two entries before the gap, or the step of the last three."""
    count = len(at.places) - 1
    if not at.is_elided:
        return np.ones(len(lines), dtype=bool)
    repeats = (lines[:, max(0, count - 2) : -1] == lines[:, count - 1 : count]).all(axis=1)
    return np.asarray(repeats | (count > 2 and _are_even(lines[:, count - 3 :])))


def vector_excerpts(vector: Any) -> list[tuple[Array, int]]:
    """For each Kronecker factor its first entries, and how many more it has."""
    factors = [vector]
    if isinstance(vector, Structured):
        factors = entries_given(vector)
    arrays = (gather(factor, "x").array.ravel() for factor in factors)
    return [(each[:_SHOWN_ENTRIES], len(each[_SHOWN_ENTRIES:])) for each in arrays]


def shortened(excerpt: Excerpt, longest: int = _LONGEST_EXACT) -> Excerpt:
    if excerpt.kernel.epsilon:
        return excerpt
    values = excerpt.values()
    if any(value.free_symbols for value in values.flat):  # they have no decimal form
        return excerpt
    if all(len(excerpt.kernel.text(value)) <= longest for value in values.flat):
        return excerpt
    kernel = kernel_named("precise")
    try:
        weights, entries = kernel.weigh(kernel.array(values))
    except SymatsError:
        return excerpt
    return replace(excerpt, kernel=kernel, weights=weights, entries=entries, is_rounded=True)
