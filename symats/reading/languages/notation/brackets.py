"""What stands between brackets: entries, lists of entries as rows, or blocks side by side."""

from collections.abc import Callable
from typing import Any

import numpy as np

from symats.core.structured import block, is_general
from symats.reading.entry_rows import unequal
from symats.reading.languages.arithmetic import Arithmetic, is_scalar
from symats.reading.languages.notation.constructors import as_block, as_matrix
from symats.syntax.scanner import outline, without_comments
from symats.syntax.tree import Node

_SHORTEST_WRAPPED_LINE = 50


class Brackets:
    def __init__(
        self, arithmetic: Arithmetic, evaluate: Callable[[Node], Any], doubts: list[str]
    ) -> None:
        self._arithmetic = arithmetic
        self._evaluate = evaluate
        self._doubts = doubts
        self._only_commas = True

    def rows(self, tree: Node) -> Any:
        grid = [self._values(row) for row in tree.children]
        if any(is_general(value) for row in grid for value in row):
            return tree.run(block, [[as_block(self._arithmetic, x) for x in row] for row in grid])
        rows = list(map(self._row, tree.children, grid))
        if len(rows) < 2:
            if rows:
                _check_line_breaks(tree.children[0])
                self._check_repetition(tree.children[0], rows[0])
            return rows[0] if rows else np.empty(0, dtype=object)
        if all(isinstance(row, tuple) for row in rows):
            return tuple(name for row in rows for name in row)
        for row in tree.children:
            if row.children[1:] and all(map(is_one_row, row.children)):
                raise row.error("this is ambiguous: one long row, or several?")
        self._only_commas = False
        return self._joined(tree, rows, 0)

    def row(self, tree: Node) -> Any:
        return self._row(tree, self._values(tree))

    def _values(self, tree: Node) -> list[Any]:
        for inner in filter(_is_block, tree.children):
            raise inner.error(
                "this is ambiguous: one row, or one on each line? End each row with ;"
            )
        values = [self._evaluate(child) for child in tree.children]
        self._only_commas &= tree.text != " "
        return values

    def _row(self, tree: Node, values: list[Any]) -> Any:
        if any(map(is_general, values)):
            return tree.run(block, [[as_block(self._arithmetic, x) for x in values]])
        if all(map(is_scalar, values)):
            return np.array(values, dtype=object)
        if all(isinstance(value, tuple) for value in values):
            return tuple(name for value in values for name in value)
        if any(len(getattr(value, "shape", ())) == 2 for value in values):
            return self._joined(tree, values, 1)
        if len(values) > 1:
            self._check_lists(tree, values)
        return self._joined(tree, values, 0)

    def _check_repetition(self, row: Node, value: Any) -> None:
        """The outer brackets of [[1, -1]*3] would be idle, unless the list is Python's."""
        first, *others = row.children
        is_computed = (
            not others and first.kind in ("sum", "product") and "[" in outline(first.written)
        )
        if is_computed and self._only_commas and isinstance(value, np.ndarray):
            raise row.error("this is ambiguous: arithmetic, or lists that are repeated and joined?")

    def _check_lists(self, tree: Node, values: list[Any]) -> None:
        """A list of lists has them as its rows, where MATLAB would join them into one."""
        kinds = {child.kind for child in tree.children}
        is_silenced = without_comments(tree.source).rstrip().endswith(";")
        if kinds <= {"rows", "tuple"} and (self._only_commas or not is_silenced):
            is_spaced = any(row.text == " " for part in tree.children for row in part.children)
            if kinds == {"rows"} and is_spaced and "\n" not in tree.written:
                self._doubts.append(
                    "the lists inside a list were read as rows, but MATLAB would join them into "
                    "one; put ; between rows, or give --language"
                )
            return
        is_like_python = self._only_commas and not is_silenced
        if any(map(is_scalar, values)) or "negative" in kinds or not is_like_python:
            raise tree.error("this is ambiguous: one long row, or several? Put ; between rows")
        self._doubts.append(
            "the lists inside a list were read as rows, but MATLAB would join them into one, and "
            "Python repeats a list that is multiplied; put ; between rows, or give --language"
        )

    def _joined(self, tree: Node, values: list[Any], axis: int) -> Any:
        parts = [tree.run(as_matrix, self._arithmetic, value) for value in values]
        words = ("column", "row") if axis else ("row", "column")
        count, expected = 0, parts[0].shape[1 - axis]
        for part, child in zip(parts, tree.children, strict=True):
            if part.shape[1 - axis] != expected:
                raise child.error(unequal(count + 1, part.shape[1 - axis], expected, *words))
            count += part.shape[axis]
        tree.run(self._arithmetic.reserve, count, expected)
        return np.concatenate(parts, axis)


def _check_line_breaks(row: Node) -> None:
    """After a comma, a line break continues a Python list but ends a MATLAB row."""
    if row.text != "," or any(entry.kind in ("rows", "tuple") for entry in row.children):
        return
    written = without_comments(row.written)
    lines = [line for line in written.split("\n") if line.strip()]
    lengths = {line.strip().rstrip(",").count(",") for line in lines}
    if len(lines) > 1 and len(lengths) == 1 and lengths != {0} and "..." not in written:
        raise row.error("this is ambiguous: one row, or one on each line? End each row with ;")


def is_one_row(tree: Node) -> bool:
    return tree.kind == "rows" and len(tree.children) == 1 and outline(tree.written).count("[") == 1


def _is_block(inner: Node) -> bool:
    """Whether an inner list has equal lines that are too short to be NumPy's wrapping."""
    if inner.kind != "rows" or {",", ";"} & set(bare := outline(inner.written)):
        return False
    lines = [line for line in bare.strip("[]").split("\n") if line.strip()]
    lengths = {len(line.split()) for line in lines}
    return len(lines) > 1 and len(lengths) == 1 and len(lines[0]) < _SHORTEST_WRAPPED_LINE
