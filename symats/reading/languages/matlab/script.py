"""The statements of a MATLAB script."""

from typing import Any

import numpy as np

from symats.errors import InputError
from symats.reading.languages.arithmetic import ZERO, Arithmetic
from symats.reading.languages.definitions import Definitions, Numbers
from symats.reading.languages.matlab import indexing, values
from symats.reading.languages.matlab.expressions import Expressions, Function
from symats.reading.languages.matlab.parser import statements
from symats.reading.model import Context, Reading
from symats.syntax.tree import Node

_ASSUMPTIONS = ("real", "positive")
_EVERYTHING = ("all", "-all", "variables")


def read(text: str, context: Context) -> Reading:
    return _Script(context).run(statements(text))


def _export(value: Any) -> Numbers | tuple[str, ...] | None:
    if isinstance(value, str | tuple):
        return (value,) if isinstance(value, str) else value
    if isinstance(value, Function):
        return None
    return Numbers(values.operand(value) if values.is_logical(value) else value)


class _Script:
    def __init__(self, context: Context) -> None:
        self._arithmetic = Arithmetic()
        self._definitions = Definitions(context, self._arithmetic, _export)
        self._expressions = Expressions(context, self._arithmetic, self._definitions)

    def run(self, trees: list[Node]) -> Reading:
        for tree in trees:
            if tree.kind == "command":
                self._command(tree)
            elif tree.kind == "assignment":
                self._assignment(tree)
            else:
                self._expression(tree)
        return self._definitions.reading()

    def _command(self, tree: Node) -> None:
        """Commands other than these change only the display or the search path."""
        command, *words = tree.text.split()
        variables = self._definitions.variables
        if command == "syms":
            declared = [word for word in words if word not in _ASSUMPTIONS]
            self._expressions.scalars.symbols.update(declared)
            cleared = declared
        elif command.startswith("clear"):
            named = [word for word in words if word not in _EVERYTHING]
            if any(word.startswith("-") for word in named):
                raise tree.error(f"the options of {command} are not supported")
            cleared = named or list(variables)
        else:
            return
        for name in cleared:
            variables.pop(name, None)

    def _expression(self, tree: Node) -> None:
        parts = tree.children
        if tree.kind == "call" and parts[0].text in ("disp", "display") and len(parts) == 2:
            tree = parts[1]
            if tree.kind == "string":
                return
        if tree.kind == "name" and tree.text in self._definitions:
            self._definitions.show_variable(tree.text)
        elif self._is_size(tree):
            self._definitions.notes.append(f"Skipped {tree.written}, which only shows a size.")
        else:
            tree.run(self._definitions.show, self._expressions.evaluate(tree))

    def _is_size(self, tree: Node) -> bool:
        """Whether this is the size of a variable, which is shown as a check and is no matrix."""
        if tree.kind != "call" or [part.kind for part in tree.children] != ["name", "name"]:
            return False
        function, argument = (part.text for part in tree.children)
        return (
            function == "size" and "size" not in self._definitions and argument in self._definitions
        )

    def _assignment(self, tree: Node) -> None:
        target, expressions = tree.children[0], self._expressions
        head = target.children[0] if target.kind == "call" else target
        if head.kind != "name" or head.text == "end":
            raise target.error("assign to one variable at a time, or to its entries")
        before, is_update = expressions.roundings, head is not target or tree.text != "="
        self._definitions.assign(head.text, lambda: self._assigned(tree), update=is_update)
        if expressions.roundings > before:
            expressions.rounded_variables.add(head.text)

    def _assigned(self, tree: Node) -> Any:
        (target, source), arithmetic = tree.children, self._arithmetic
        new = self._expressions.evaluate(source)
        if tree.text != "=":
            old = self._expressions.evaluate(target)
            new = tree.run(values.operate, arithmetic, tree.text[0], old, new)
            self._expressions.roundings += tree.text[0] in "/^"
        if target.kind == "name":
            return new
        head, *arguments = target.children
        value = self._definitions.variables.get(head.text, np.full((0, 0), ZERO))
        if isinstance(value, str | tuple | Function):
            raise InputError(f"{head.text} is no matrix, so its entries cannot be assigned")
        indices = self._expressions.indices(value, arguments)
        if source.kind == "rows" and not source.children and tree.text == "=":
            return tree.run(indexing.delete, arithmetic, value, indices)
        return tree.run(indexing.assign, arithmetic, value, indices, new)
