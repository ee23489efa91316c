"""The value of a tree: a scalar, an array, a `Structured`, or a tuple of names."""

import re
from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import partial, reduce
from typing import Any

import numpy as np

from symats.core.structured import Structured, factors_of, is_general, ones
from symats.errors import InputError
from symats.reading.languages.arithmetic import Arithmetic, is_scalar
from symats.reading.languages.definitions import Definitions, Numbers
from symats.reading.languages.notation.brackets import Brackets
from symats.reading.languages.notation.constructors import (
    BORROWED,
    CONSTRUCTORS,
    WITH_KIND,
    as_matrix,
)
from symats.reading.languages.notation.named_families import WithRightSide, in_triangle_order
from symats.reading.languages.notation.sizes import is_symbolic, size_symbol, subscripted
from symats.reading.model import Context
from symats.syntax.scalar_values import Evaluator
from symats.syntax.strings import unquote
from symats.syntax.tree import Node, node

_FUNCTIONS = CONSTRUCTORS | BORROWED


class MatrixEvaluator(Evaluator):
    def __init__(self, context: Context, sizes: Collection[str]) -> None:
        super().__init__(context.symbols, context.decimals.value)
        self._sizes = sizes
        self.parameter: str | None = None
        self._for_values = context.for_values
        self._arithmetic = Arithmetic(keeps_structure=True)
        self.definitions = Definitions(context, self._arithmetic, _export)
        self._brackets = Brackets(self._arithmetic, self.evaluate, self.definitions.doubts)

    def is_callable(self, name: str) -> bool:
        is_number = name in self._sizes or is_scalar(self.definitions.variables.get(name))
        return super().is_callable(name) and (name in _FUNCTIONS or not is_number)

    def statement(self, tree: Node, *, is_last: bool) -> Any:
        """The value of a whole statement. The last may bring its right side along."""
        if not (is_last and tree.kind == "call" and tree.text in WITH_KIND):
            return self.evaluate(tree)
        value = self._family(tree)
        if tree.text == "covariance_structure":
            is_strict = re.search(r"(?i)correlation\W+true", tree.written)
            self.parameter = "vech⁻(R)" if is_strict else "vech(V)"
        if not isinstance(value, WithRightSide):
            return value
        tree.run(self.definitions.assign, "y", lambda: value.right)
        return value.rows

    def add(self, terms: Sequence[Any]) -> Any:
        if all(map(is_scalar, terms)):
            return super().add(terms)
        return reduce(partial(self._entrywise, "+"), terms)

    def multiply(self, left: Any, right: Any, operator: str) -> Any:
        if is_scalar(left) and is_scalar(right):
            return super().multiply(left, right, operator)
        if operator == "⊗":
            return self._call("kron", [left, right])
        if operator == ".*" or is_scalar(left) or is_scalar(right):
            return self._entrywise("*", left, right)
        if operator != "@" and (operator or not _is_outer_product(left, right)):
            raise InputError(
                "a product of two matrices is ambiguous; write @ for the matrix product, "
                ".* for entry by entry, or kron(A, B)"
            )
        if getattr(left, "shape", ())[1:] == (1,) and getattr(right, "ndim", 0) == 1:
            right = as_matrix(self._arithmetic, right)  # after a column, a list is a row
        if _is_outer_product(left, right) and factors_of(left)[-1].kind == "blocks":
            return self._call("kron", [left, right])  # hhᵀ keeps its factors
        return in_triangle_order(left, right) or self._arithmetic.product(left, right)

    def _entrywise(self, operator: str, left: Any, right: Any) -> Any:
        shapes = [(1, *side.shape)[-2:] for side in (left, right) if hasattr(side, "shape")]
        if operator == "+" and (is_general(left) or is_general(right)):
            # A number is added to each entry.
            left, right = (x * ones(*shapes[0]) if is_scalar(x) else x for x in (left, right))
        if len(shapes) > 1 and any(map(_differ, *shapes)):
            raise InputError("the sizes {}×{} and {}×{} differ".format(*shapes[0], *shapes[1]))
        return self._arithmetic.entrywise(operator, left, right)

    def on_product(self, tree: Node) -> Any:
        """In A ⊗ ½B the factor belongs to B. Beside @, the order from left to right holds."""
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
        return self._call("kron", factors)

    def on_string(self, tree: Node) -> tuple[str]:
        return (unquote(tree.text),)

    def on_name(self, tree: Node) -> Any:
        name = tree.text.removesuffix(".T")
        if name in self.definitions:
            value = self.definitions.use(name)
            return value if name == tree.text else self._call("t", [value])
        if tree.text in self._sizes:
            return size_symbol(name)
        if (standard := subscripted(name)) and name not in self.symbols:
            letter, indices = standard
            sizes = [
                Fraction(int(each)) if each.isdecimal() else self.on_name(node(tree, "name", each))
                for each in indices
            ]
            value = self._call(letter, sizes)
            return value if name == tree.text else self._call("t", [value])
        return super().on_name(tree)

    def on_call(self, tree: Node) -> Any:
        if tree.text in self.definitions and tree.written.startswith(f"{tree.text}("):
            raise tree.error(f"{tree.text} is a variable here; for indexing, give --language")
        if tree.text not in _FUNCTIONS:
            return super().on_call(tree)
        if tree.text in WITH_KIND:
            if isinstance(value := self._family(tree), WithRightSide):
                raise tree.error("this hypothesis has a right side, so it must stand alone")
            return value
        read = self._word if tree.text == "root" else self.evaluate
        arguments = list(map(read, tree.children))
        is_product = tree.text in self._sizes and tree.written.startswith(f"{tree.text}(")
        if is_product and all(map(is_scalar, arguments)):
            raise tree.error(f"{tree.text} is both a size and a function; put * before the bracket")
        return self._call(tree.text, arguments)

    def _family(self, tree: Node) -> Any:
        if tree.text == "covariance_structure" and self._for_values:
            raise tree.error(
                "this is a hypothesis about a covariance matrix, and not such a matrix; "
                "compound symmetry is written like I(4) + J(4)/2"
            )
        arguments: list[Any] = []
        options: dict[str, Any] = {}
        for child in tree.children:
            if child.kind != "keyword":
                arguments.append(self.evaluate(child) if arguments else self._word(child))
            elif child.text in options:
                raise child.error(f"{child.text} is given twice")
            else:
                read = self._word if child.text == "correlation" else self.evaluate
                options[child.text] = read(child.children[0])
        return tree.run(self._call, tree.text, arguments, options)

    def _word(self, tree: Node) -> Any:
        """A word needs no quotation marks."""
        is_word = tree.kind == "name" and tree.text not in self.definitions
        return (tree.text,) if is_word else self.evaluate(tree)

    def _call(self, name: str, arguments: list[Any], options: dict[str, Any] | None = None) -> Any:
        constructor = _FUNCTIONS[name]
        if constructor.counts and len(arguments) not in constructor.counts:
            raise InputError(f"wrong number of arguments for {name}")
        value = constructor.make(self._arithmetic, *arguments, **(options or {}))
        if isinstance(value, np.ndarray):
            self._arithmetic.reserve(*as_matrix(self._arithmetic, value).shape)
        return value

    def on_tuple(self, tree: Node) -> Any:
        return self._brackets.row(tree)

    def on_rows(self, tree: Node) -> Any:
        return self._brackets.rows(tree)


def _is_outer_product(left: Any, right: Any) -> bool:
    """1ₙ1ₙᵀ needs no sign."""
    are_structured = isinstance(left, Structured) and isinstance(right, Structured)
    return are_structured and left.shape[1] == 1 == right.shape[0]


def _differ(first: Any, second: Any) -> bool:
    difference = first - second
    return bool((difference.expand() if is_symbolic(difference) else difference) != 0)


def _export(value: Any) -> Numbers | tuple[str, ...]:
    return value if isinstance(value, tuple) else Numbers(value)
