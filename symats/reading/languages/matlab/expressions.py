"""The value of a MATLAB expression."""

import inspect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from symats.errors import InputError
from symats.reading.languages import rounding
from symats.reading.languages.arithmetic import ONE, ZERO, Arithmetic
from symats.reading.languages.definitions import Definitions
from symats.reading.languages.matlab import indexing, values
from symats.reading.languages.matlab.functions import FUNCTIONS, REARRANGING
from symats.reading.model import Context
from symats.syntax.scalar_values import Evaluator
from symats.syntax.spans import quote
from symats.syntax.tokens import MAX_NESTING
from symats.syntax.tree import Node, Walker

_STEPS: dict[str, Callable[[Fraction], int]] = {
    "floor": math.floor,
    "ceil": math.ceil,
    "fix": math.trunc,
    "round": rounding.half_away,
    "sign": rounding.sign,
}
_CALL_COST = 50  # for each character of an anonymous function


@dataclass(frozen=True)
class Function:
    """An anonymous function, with the variables as they were when it was made."""

    parameters: list[str]
    body: Node
    captured: dict[str, Any]


class Expressions(Walker):
    """`roundings` counts the numbers met that a double cannot hold. An expression is exact in
    MATLAB too if that count is the same before and after it."""

    deepest = 3 * MAX_NESTING

    def __init__(self, context: Context, arithmetic: Arithmetic, definitions: Definitions) -> None:
        self.scalars = Evaluator(context.symbols, context.decimals.value)
        self.roundings = 0
        self.rounded_variables: set[str] = set()
        self._arithmetic = arithmetic
        self._definitions = definitions
        self._scopes: list[dict[str, Any]] = []
        self._ends: list[int] = []

    def indices(self, value: Any, arguments: Sequence[Node]) -> list[Any]:
        shape, indices = values.shape_of(value), []
        for axis, argument in enumerate(arguments):
            self._ends.append(math.prod(shape) if len(arguments) == 1 else shape[min(axis, 1)])
            indices.append(indexing.ALL if argument.kind == "colon" else self.evaluate(argument))
            self._ends.pop()
        return indices

    def _watched(self, value: Any) -> Any:
        self.roundings += rounding.is_rounded(value)
        return value

    def _is_variable(self, name: str) -> bool:
        return name in (self._scopes[-1] if self._scopes else self._definitions)

    def _variable(self, name: str) -> Any:
        self.roundings += name in self.rounded_variables
        return self._scopes[-1][name] if self._scopes else self._definitions.use(name)

    def on_number(self, tree: Node) -> Any:
        written = tree.text.lower().replace("d", "e")
        return self._watched(self.scalars.literal(written))

    def on_string(self, tree: Node) -> str:
        mark = tree.text[0]
        if mark == '"' and "\\" in tree.text:
            raise tree.error("MATLAB and Octave differ on \\ in double quotes; use single ones")
        return tree.text[1:-1].replace(2 * mark, mark)

    def on_name(self, tree: Node) -> Any:
        if self._is_variable(tree.text):
            return self._variable(tree.text)
        if tree.text == "end" and self._ends:
            return Fraction(self._ends[-1])
        if tree.text in ("true", "false"):
            return np.array([[tree.text == "true"]])
        return self._watched(self.scalars.on_name(tree))

    def on_colon(self, tree: Node) -> Any:
        raise tree.error("syntax error: a colon on its own can only be an index")

    def on_sign(self, tree: Node) -> Any:
        before, value = self.roundings, self.evaluate(tree.children[0])
        if tree.text == "~":
            return values.compare(self._arithmetic, "==", value, ZERO, self.roundings > before)
        if isinstance(value, Fraction):
            return -value if tree.text == "-" else value
        return values.operate(self._arithmetic, "*", Fraction(f"{tree.text}1"), value)

    def on_chain(self, tree: Node) -> Any:
        before, value = self.roundings, self.evaluate(tree.children[0])
        for step in tree.children[1:]:
            if not step.children:
                value = step.run(values.transposed, self._arithmetic, value)
                continue
            operands = (step.text, value, self.evaluate(step.children[0]))
            if step.text in values.COMPARISONS:
                value = step.run(
                    values.compare, self._arithmetic, *operands, self.roundings > before
                )
            else:
                value = self._watched(step.run(values.operate, self._arithmetic, *operands))
        return value

    def on_range(self, tree: Node) -> Any:
        bounds = []
        for child in tree.children:
            before, value = self.roundings, self.evaluate(child)
            bounds.append(bound := child.run(values.operand, value))
            if not isinstance(bound, Fraction) or values.is_logical(value):
                raise child.error("a range needs single rational numbers")
            if bound.denominator == 1:
                child.run(_settled, math.floor, bound, self.roundings > before)
        start, step, stop = bounds[0], bounds[1] if bounds[2:] else ONE, bounds[-1]
        if step and (steps := (stop - start) / step).denominator > 1:
            # MATLAB takes in an end that is missed by a rounding error.
            _settled(math.floor, steps, True)
        return self._arithmetic.range(start, stop, step)[None, :]

    def on_rows(self, tree: Node) -> Any:
        rows = [[self.evaluate(entry) for entry in row.children] for row in tree.children]
        entries = [entry for row in rows for entry in row]
        if tree.text == "{" or any(isinstance(entry, str) for entry in entries):
            is_list = tree.text == "{" or all(
                entry.text.startswith('"') for row in tree.children for entry in row.children
            )
            is_line = len(rows) in (1, len(entries))
            if not (is_list and is_line and all(isinstance(entry, str) for entry in entries)):
                raise tree.error("expected numbers in [ ], or one list of names as in {'a', 'b'}")
            return tuple(entries)
        lines = zip(tree.children, rows, strict=True)
        parts = [row.run(values.joined, self._arithmetic, line, 1) for row, line in lines]
        return values.joined(self._arithmetic, parts, 0)

    def on_function(self, tree: Node) -> Function:
        *heads, body = tree.children
        parameters, pending, captured = [head.text for head in heads], [body], {}
        while pending:
            part = pending.pop()
            pending += part.children
            if part.kind == "name" and part.text not in parameters and self._is_variable(part.text):
                captured[part.text] = self._variable(part.text)
        return Function(parameters, body, captured)

    def on_call(self, tree: Node) -> Any:
        head, *arguments = tree.children
        is_known = self._is_variable(head.text) or head.text in self.scalars.symbols
        if head.kind == "name" and not is_known:
            call = partial(self._built_in, tree, head.text, arguments)
            is_size = head.text in ("size", "numel", "length", "rows", "columns")
            return self._watched(self._definitions.measure(call) if is_size else call())
        value = self.evaluate(head)
        if isinstance(value, Function):
            return self._anonymous(tree, value, arguments)
        head.run(values.operand, value)
        return indexing.select(self._arithmetic, value, self.indices(value, arguments))

    def _anonymous(self, tree: Node, function: Function, arguments: list[Node]) -> Any:
        if len(arguments) != len(function.parameters):
            raise tree.error(f"this function takes {len(function.parameters)} arguments")
        self._arithmetic.spend(_CALL_COST * len(function.body.written))
        before = self.roundings
        given = dict(zip(function.parameters, map(self.evaluate, arguments), strict=True))
        if self.roundings > before:
            self.rounded_variables.update(given)
        self._scopes.append(function.captured | given)
        value = self.evaluate(function.body)
        self._scopes.pop()
        return value

    def _built_in(self, tree: Node, name: str, arguments: list[Node]) -> Any:
        if name not in FUNCTIONS and name not in (*_STEPS, "sym", "mod"):
            raise tree.children[0].error(f"unknown function {quote(name)}")
        before, given = self.roundings, [self.evaluate(argument) for argument in arguments]
        if name in ("mod", "norm", "blkdiag") and any(map(values.is_logical, given)):
            raise tree.error(f"{name} takes no logical values; use double() first")
        function = FUNCTIONS.get(name) or self._special(name, self.roundings > before)
        try:
            inspect.signature(function).bind(self._arithmetic, *given)
        except TypeError:
            raise tree.error(f"{name} with {len(given)} arguments is not supported") from None
        result = function(self._arithmetic, *given)
        stays_logical = name in REARRANGING and all(map(values.is_logical, given[:1]))
        return result.astype(bool) if stays_logical and name != "toeplitz" else result

    def _special(self, name: str, rounded: bool) -> Callable[..., Any]:
        def step(arithmetic: Arithmetic, value: Any) -> Any:
            rule = _STEPS.get(name, math.floor)
            entries = values.matrix(arithmetic, value)
            return values.operand(arithmetic.map(lambda e: _settled(rule, e, rounded), entries))

        def modulo(arithmetic: Arithmetic, value: Any, divisor: Any) -> Any:
            times = step(arithmetic, values.operate(arithmetic, "./", value, divisor))
            multiple = values.operate(arithmetic, ".*", times, divisor)
            return values.operate(arithmetic, "-", value, multiple)

        return {"sym": self._symbolic, "mod": modulo}.get(name, step)

    def _symbolic(self, _: Arithmetic, value: Any, assumption: Any = "real") -> Any:
        if not isinstance(assumption, str) or assumption not in ("real", "positive"):
            raise InputError("sym takes the assumptions 'real' and 'positive'")
        if not isinstance(value, str):
            return values.operand(value)
        declared = [value] if value.isidentifier() and value != "pi" else []
        return Evaluator([*self.scalars.symbols, *declared], self.scalars.literal).read(value)


def _settled(step: Callable[[Fraction], int], value: Any, rounded: bool) -> Fraction:
    return rounding.stepped(step, value, rounded=rounded)
