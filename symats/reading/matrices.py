"""The value of a tree that may stand for a matrix, a vector or a list of names."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from symats.errors import InputError
from symats.reading import arrays
from symats.reading.algebra import Algebra
from symats.reading.arrays import Array, is_matrix
from symats.reading.functions import MATRIX_FUNCTIONS, Call
from symats.reading.model import Context
from symats.syntax.scalars import Evaluator, unqualified
from symats.syntax.strings import unquote
from symats.syntax.tree import Node, node

_STANDARD = re.compile(r"([PIJ])_\{?([0-9]{1,18})(?:[x,]([0-9]{1,18}))?\}?")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_R_CONSTANTS = {"TRUE": True, "T": True, "FALSE": False, "F": False, "NULL": None}
# NumPy wraps its print at 75 characters.
_WRAPPED_LINE = 50


class MatrixEvaluator(Evaluator):
    def __init__(self, context: Context, *, escapes: bool = True) -> None:
        super().__init__(context.symbols, context.decimals.value)
        self.variables: dict[str, Any] = {}
        self.used: set[str] = set()
        self.algebra = Algebra()
        self._escapes = escapes
        self._open_calls = 0

    def is_callable(self, name: str) -> bool:
        is_number = self.is_scalar(self.variables.get(name)) and name not in MATRIX_FUNCTIONS
        return super().is_callable(name) and not is_number

    def add(self, terms: Sequence[Any]) -> Any:
        _check_numbers(terms)
        return self.algebra.add(terms) if any(map(is_matrix, terms)) else super().add(terms)

    def multiply(self, left: Any, right: Any, operator: str) -> Any:
        _check_numbers([left, right])
        if is_matrix(left) or is_matrix(right):
            return self.algebra.multiply(left, right, operator)
        return super().multiply(left, right, operator)

    def on_product(self, tree: Node) -> Any:
        """In A ⊗ ½B the factor belongs to B. Beside %*%, R's order from left to right holds."""
        operators = {factor.text for factor in tree.children[1:]}
        if "⊗" not in operators or operators & {"@", ".*"}:
            return super().on_product(tree)
        groups = [[tree.children[0]]]
        for factor in tree.children[1:]:
            if factor.text == "⊗":
                groups.append([factor.children[0]])
            else:
                groups[-1].append(factor)
        factors = [self.evaluate(node(g[0].through(g[-1]), "product", "", g)) for g in groups]
        return self.at(tree, self.algebra.kronecker, factors)

    def on_string(self, tree: Node) -> str:
        return unquote(tree.text, escapes=self._escapes)

    def on_name(self, tree: Node) -> Any:
        name = tree.text.removesuffix(".T")
        if name in self.variables:
            self.used.add(name)
            value = self.variables[name]
            return value if name == tree.text else self._call(tree, "t", [("", value)])
        spelled = re.sub("(?<=^[PIJ])(?=[₀-₉])", "_", name).translate(_SUBSCRIPTS)
        if (standard := _STANDARD.fullmatch(spelled)) and name not in self.symbols:
            sizes = [("", Fraction(int(size))) for size in standard.groups()[1:] if size]
            return self._call(tree, standard[1], sizes)
        return super().on_name(tree)

    def on_call(self, tree: Node) -> Any:
        name = unqualified(tree.text)
        if name in ("P", "I", "J") and name in self.variables:
            raise tree.error(f"{name} is a variable here, and indexing is not supported")
        if name == "sym" and len(tree.children) == 1 and tree.children[0].kind == "rows":
            return self.evaluate(tree.children[0])
        if name not in MATRIX_FUNCTIONS:
            return super().on_call(tree)
        self._open_calls += 1
        arguments = [self._argument(child, name) for child in tree.children if not _is_dtype(child)]
        self._open_calls -= 1
        value = self._call(tree, name, arguments)
        is_cast = any(_is_dtype(child) and "int" in child.written for child in tree.children)
        if is_cast and any(entry % 1 != 0 for entry in self.algebra.dense(value).entries):
            raise tree.error("an integer dtype would cut off the fractions; remove it")
        return value

    def _argument(self, tree: Node, function: str) -> tuple[str, Any]:
        key, tree = (unquote(tree.text), tree.children[0]) if tree.kind == "keyword" else ("", tree)
        is_free = tree.text not in self.variables and tree.text not in self.symbols
        if tree.kind == "name" and tree.text in _R_CONSTANTS and is_free:
            if function.lower() == "matrix":
                constant = _R_CONSTANTS[tree.text]
                return key, None if constant is None else Fraction(constant)
            if function == "list":
                return key, None
        return key, self.evaluate(tree)

    def _call(self, tree: Node, name: str, arguments: list[tuple[str, Any]]) -> Any:
        is_method = bool(tree.children) and tree.children[0].start == tree.start
        is_numpy = tree.text.startswith(("np.", "numpy."))
        call = Call(name, arguments, self.algebra, is_numpy, is_method)
        value = self.at(tree, MATRIX_FUNCTIONS[name], call)
        if isinstance(value, Array):
            self.at(tree, self.algebra.spend, len(value.rows) * max(1, value.width))
        return value

    def on_tuple(self, tree: Node) -> Any:
        if any(child.kind == "keyword" for child in tree.children):
            raise tree.error("expected numbers between these brackets")
        return self._row(tree)

    def on_rows(self, tree: Node) -> Any:
        rows = [self._row(row) for row in tree.children]
        if not rows:
            return arrays.vector([], "row")
        if all(isinstance(row, tuple) for row in rows):
            return tuple(name for row in rows for name in row)
        if len(rows) == 1:
            self._check_line_breaks(tree.children[0])
            return rows[0]
        parts = [self.at(tree, self.algebra.dense, row) for row in rows]
        if _is_wrapped_vector(tree, parts):
            return arrays.vector([entry for part in parts for entry in part.entries], "row")
        for part, row in zip(parts, tree.children, strict=True):
            if part.width != parts[0].width:
                return self.at(row, arrays.stack, parts)
        return self.at(tree, arrays.stack, parts)

    def _row(self, tree: Node) -> Any:
        values = [self.evaluate(child) for child in tree.children]
        if values and all(isinstance(value, str) for value in values):
            return tuple(values)
        self.at(tree, _check_numbers, values)
        if not any(map(is_matrix, values)):
            return arrays.vector(values, "row")
        parts = [self.at(tree, self.algebra.dense, value) for value in values]
        if not all(part.flat for part in parts):
            return self.at(tree, arrays.join, parts)
        # A list of lists is Python's matrix, but MATLAB would join them into one row.
        is_literal = all(child.kind == "rows" for child in tree.children)
        if not all(map(is_matrix, values)) or (tree.text == " " and not is_literal):
            raise tree.error(
                "this is ambiguous: one long row, or several? Put ; between rows, or use c(…)"
            )
        return self.at(tree, arrays.stack, parts)

    def _check_line_breaks(self, row: Node) -> None:
        """After a comma, a line break continues a Python list but ends a MATLAB row."""
        if self._open_calls or row.text != "," or any(e.kind == "rows" for e in row.children):
            return
        lines = row.written.split("\n")
        lengths = {line.strip().rstrip(",").count(",") for line in lines}
        if len(lines) > 1 and len(lengths) == 1 and lengths != {0} and "..." not in row.written:
            raise row.error("this is ambiguous: one row, or one on each line? End each row with ;")


def _check_numbers(values: Sequence[Any]) -> None:
    if any(isinstance(value, str | tuple) for value in values):
        raise InputError("expected numbers here, not text")


def _is_dtype(argument: Node) -> bool:
    if argument.kind == "keyword":
        return argument.text == "dtype"
    return argument.kind == "name" and unqualified(argument.text) in ("float", "int", "float64")


def _is_wrapped_vector(tree: Node, parts: list[Array]) -> bool:
    """NumPy prints a long vector as full lines and a shorter last one."""
    *full, last = parts
    return (
        all(row.text != "," for row in tree.children)
        and ";" not in tree.written
        and all(part.flat and part.width == full[0].width > last.width for part in full)
        and _WRAPPED_LINE <= len(tree.children[0].written) < 75
    )
