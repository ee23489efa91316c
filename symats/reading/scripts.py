"""A matrix literal, or the few lines of R, Python or MATLAB that define one."""

import re
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from symats.errors import InputError
from symats.reading.arrays import Array, dense, is_matrix, stack
from symats.reading.functions import named, size, texts, with_dimnames
from symats.reading.matrices import MatrixEvaluator
from symats.reading.model import Context, Reading
from symats.syntax.grammar import Parser
from symats.syntax.scalars import unqualified
from symats.syntax.strings import unquote
from symats.syntax.tokens import Token, tokenize
from symats.syntax.tree import Node

_SKIPPED = ("from", "import", "library", "require", "format", "clear", "clc", "pkg")
_SHOWING = ("print", "disp", "pprint")
_SETTERS = ("colnames", "rownames", "names", "dimnames")
_RIGHT_SIDES = ("y", "rhs", "y_tilde", "ytilde", "ỹ")
_ASSUMPTIONS = ("real", "positive")
_MATLAB_NAMES = re.compile(r"=\s*\{\s*(?:\.\.\.\s*)?'")


def read_script(text: str, context: Context) -> Reading:
    is_matlab = _MATLAB_NAMES.search(re.sub(r'"(?:[^"\\\n]|\\.)*"', '""', text)) is not None
    return run(tokenize(text, "matlab" if is_matlab else "code"), context, escapes=not is_matlab)


def run(tokens: list[Token], context: Context, *, escapes: bool = True) -> Reading:
    return _Script(tokens, context, escapes).read()


class _Script:
    def __init__(self, tokens: list[Token], context: Context, escapes: bool) -> None:
        self._values = MatrixEvaluator(context, escapes=escapes)
        self._parser = Parser(tokens, self._values.is_callable)
        self._right_sides = () if context.for_values else _RIGHT_SIDES
        self._digits: int | None = None
        self._bare: list[tuple[Node, Any]] = []

    def read(self) -> Reading:
        parser = self._parser
        while parser.next.kind != "end":
            if not self._at_end_of_statement():
                self._statement()
            if not self._at_end_of_statement():
                raise parser.unexpected("an operator or the end of the line")
            parser.take()
        return self._reading()

    def _at_end_of_statement(self) -> bool:
        return self._parser.next.kind in ("newline", "end") or self._parser.next.means(";")

    def _statement(self) -> None:
        parser = self._parser
        first, second = parser.next, parser.ahead(1)
        if first.kind != "name":
            self._expression()
        elif second.means("=", "<-", ","):
            self._assignment()
        elif first.text in _SKIPPED:
            self._rest_of_statement()
        elif first.text == "syms":
            words = [token.text for token in self._rest_of_statement()[1:]]
            self._values.symbols.update(word for word in words if word not in _ASSUMPTIONS)
        elif first.text in _SETTERS and parser.ahead(4).means("=", "<-"):
            self._set_names()
        else:
            self._expression()

    def _rest_of_statement(self) -> list[Token]:
        tokens, depth = [], 0
        while self._parser.next.kind != "end" and (depth > 0 or not self._at_end_of_statement()):
            tokens.append(token := self._parser.take())
            depth += token.means("(") - token.means(")")
        return tokens

    def _expression(self) -> None:
        tree = self._parser.sum()
        if tree.kind == "call" and tree.text in _SHOWING and len(tree.children) == 1:
            tree = tree.children[0]
        if tree.kind == "name" and tree.text in self._values.variables:
            return
        if self._bare and not all(map(_is_one_row, [tree, self._bare[0][0]])):
            raise tree.error("this is a second matrix; put all the rows into one")
        value = self._values.evaluate(tree)
        if isinstance(value, str | tuple):
            raise tree.error("expected numbers here, not text")
        self._bare.append((tree, value))

    def _assignment(self) -> None:
        parser, values = self._parser, self._values
        targets = [parser.take()]
        while parser.accept(",") and parser.next.kind == "name":
            targets.append(parser.take())
        if not parser.accept("=", "<-"):
            raise parser.unexpected("'='")
        parser.skip_newlines()
        tree, name = parser.sum(), targets[0].text
        if _declares_symbols(tree):
            self._declare(targets, tree)
        elif len(targets) > 1:
            raise targets[1].error("assign one variable at a time")
        elif name.endswith(".dps"):
            self._digits = values.at(tree, size, values.scalar(tree))
        elif name in self._right_sides and name in values.variables:
            raise targets[0].error("the right side is given twice")
        else:
            used = set(values.used)
            values.variables[name] = values.evaluate(tree)
            # y <- rep(0, nrow(H)) does not make H a mere building block.
            values.used = used if name in self._right_sides else values.used - {name}

    def _declare(self, targets: list[Token], tree: Node) -> None:
        text = unquote(tree.children[0].text)
        names = [text] if tree.text.endswith("Symbol") else text.replace(",", " ").split()
        if len(names) != len(targets):
            raise tree.error(f"there are {len(names)} symbols for {len(targets)} variables")
        import sympy

        for target, name in zip(targets, names, strict=True):
            self._values.variables[target.text] = sympy.Symbol(name, real=True)

    def _set_names(self) -> None:
        values = self._values
        setter, _, target, _, _ = (self._parser.take() for _ in range(5))
        tree = self._parser.sum()
        if target.text not in values.variables:
            raise target.error(f"{target.text} has not been defined")
        array = values.at(target, values.algebra.dense, values.variables[target.text])
        names = values.evaluate(tree)
        if setter.text == "dimnames":
            array = values.at(tree, with_dimnames, array, names)
        else:
            pair = (names, None) if setter.text == "rownames" else (None, names)
            array = values.at(tree, named, array, *pair)
        values.variables[target.text] = array

    def _reading(self) -> Reading:
        variables = self._values.variables
        matrix = self._matrix()
        if not is_matrix(matrix):
            matrix = self._values.algebra.dense(matrix)
        reading = Reading(matrix, self._right_side(matrix.shape[0]), digits=self._digits)
        if isinstance(matrix, Array):
            entries = matrix.rows or np.zeros(matrix.shape, dtype=int)
            reading = replace(reading, entries=entries, names=matrix.names, labels=matrix.labels)
        if isinstance(variables.get("names"), str | tuple):
            reading = replace(reading, names=texts(variables["names"], matrix.shape[1]))
        return reading

    def _matrix(self) -> Any:
        """The one matrix that is not a building block of another."""
        variables = {n: v for n, v in self._values.variables.items() if n not in self._right_sides}
        unused = {n: v for n, v in variables.items() if n not in self._values.used}
        found = {name: value for name, value in unused.items() if is_matrix(value)}
        if self._bare:
            parts = [value for _, value in self._bare]
            found["a bare matrix"] = stack(list(map(dense, parts))) if parts[1:] else parts[0]
        if not found:
            raise InputError("the text defines no matrix")
        strays = [name for name, value in unused.items() if isinstance(value, Fraction)]
        rivals = [name for name in ("H", "L") if is_matrix(variables.get(name))]
        names = list(
            dict.fromkeys([*found, *strays, *(() if found.keys() & {"H", "L"} else rivals)])
        )
        if len(names) > 1:
            raise InputError(
                f"the text defines {', '.join(names[:10])}, and it is not clear which is meant; "
                "keep one matrix, and call a right side y"
            )
        return found[names[0]]

    def _right_side(self, height: int) -> list[Any] | None:
        given = [
            self._values.variables[n] for n in self._right_sides if n in self._values.variables
        ]
        if not given:
            return None
        array = self._values.algebra.dense(given[0])
        if len(given) > 1 or min(array.shape) > 1:
            raise InputError("the right side must be one vector")
        is_zero = not is_matrix(given[0]) and given[0] == 0
        if is_zero:
            self._values.algebra.spend(height)
        return array.entries * height if is_zero else array.entries


def _is_one_row(tree: Node) -> bool:
    """Some programs print each row in brackets of its own."""
    return tree.kind == "rows" and len(tree.children) == 1 and tree.written.count("[") == 1


def _declares_symbols(tree: Node) -> bool:
    if tree.kind != "call" or not tree.children or tree.children[0].kind != "string":
        return False
    function = unqualified(tree.text)
    is_word = unquote(tree.children[0].text).isidentifier()
    return function in ("Symbol", "symbols") or (function == "sym" and is_word)
