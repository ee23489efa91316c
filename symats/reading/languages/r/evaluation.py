"""The value of an R expression, and the effect of an assignment."""

import string
from dataclasses import replace
from functools import partial, reduce

from symats.core.structured import centering
from symats.errors import InputError
from symats.reading.languages.arithmetic import Arithmetic
from symats.reading.languages.definitions import Definitions
from symats.reading.languages.r import contrasts, indexing, mathematics, matrices  # noqa: F401
from symats.reading.languages.r.calls import (
    Argument,
    call,
    fits_doubles,
    is_function,
    operate,
    unknown_function,
)
from symats.reading.languages.r.values import FALSE, NA, NULL, TRUE, Value, count, flag, vector
from symats.reading.model import Context
from symats.syntax.spans import quote
from symats.syntax.tree import Node, Walker

_RESERVED = {"TRUE": TRUE, "FALSE": FALSE, "NULL": NULL, "NA": NA}
_RESERVED |= dict.fromkeys(["NA_real_", "NA_integer_"], replace(NA, kind="numbers"))
_PREDEFINED = {"T": TRUE, "F": FALSE}
_PREDEFINED |= {"letters": vector(string.ascii_lowercase, "text")}
_PREDEFINED |= {"LETTERS": vector(string.ascii_uppercase, "text")}
_NOT_FINITE = ("Inf", "NaN")
_MEASURING = ("dim", "nrow", "ncol", "NROW", "NCOL", "length", "seq_along")
_TAKING_FUNCTIONS = ("do.call", "Reduce", "outer", "kronecker", "sweep")


class Evaluator(Walker):
    """With `has_own_notation`, the text calls P, J or kron, which R lacks, so I is ours too."""

    def __init__(
        self, context: Context, work: Arithmetic, variables: Definitions, *, has_own_notation: bool
    ) -> None:
        self._context, self._work, self._variables = context, work, variables
        self._has_own_notation = has_own_notation
        self._numbers: dict[str, Value] = {}

    def evaluate(self, tree: Node) -> Value:
        self._work.spend(5)
        value: Value = super().evaluate(tree)
        return value

    def assign(self, tree: Node) -> tuple[str, Value]:
        """Carry out an assignment, and give its variable and its value: that of the right side."""
        target, source = tree.children
        root = target
        while root.kind in ("index", "call") and root.children:
            root = root.children[0]
        if root.kind not in ("name", "string") or root.text in (*_RESERVED, *_NOT_FINITE):
            raise target.error("syntax error: R cannot assign to this")

        value = NULL

        def changed() -> Value:
            nonlocal value
            inner = source
            while inner.kind == "group":
                inner = inner.children[0]
            if inner.kind == "assign":
                name, value = self.assign(inner)
                self._variables.use(name)
            else:
                value = self.evaluate(source)
            return self._replaced(target, value)

        tree.run(self._variables.assign, root.text, changed, update=root is not target)
        return root.text, value

    def _replaced(self, target: Node, value: Value) -> Value:
        """The whole variable, after a part of it such as colnames(H)[1] became this value."""
        while target.kind in ("index", "call"):
            inner, *rest = target.children
            if target.kind == "call" and not is_function(f"{target.text}<-"):
                raise target.error(unknown_function(f"{target.text}<-"))
            whole = self.evaluate(inner)
            if target.kind == "index":
                indices = self._indices(rest)
                value = target.run(indexing.assign, self._work, whole, target.text, indices, value)
            else:
                arguments = [Argument(whole), *map(self._argument, rest), Argument(value, "value")]
                value = target.run(call, self._work, f"{target.text}<-", arguments)
            target = inner
        return value

    def on_assign(self, _: Node) -> Value:
        raise InputError("an assignment inside an expression is not supported")

    def on_gap(self, _: Node) -> Value:
        raise InputError("an argument is empty")

    def on_row(self, tree: Node) -> Value:
        entries = [self.evaluate(child) for child in tree.children]
        if self._context.language or any(entry.length != 1 for entry in entries):
            raise InputError("syntax error: in R, a vector is written c(1, -1)")
        return operate(self._work, "cbind", *entries)

    def on_string(self, tree: Node) -> Value:
        return vector([tree.text], "text")

    def on_number(self, tree: Node) -> Value:
        if tree.text not in self._numbers:
            if tree.text.endswith("i"):
                raise InputError("complex values are not allowed")
            if tree.text[1:2] in ("x", "X"):
                raise InputError("hexadecimal numbers are not supported")
            value = vector([self._context.decimals.value(tree.text.removesuffix("L"))])
            is_rounded = not fits_doubles(self._work, value)
            self._numbers[tree.text] = replace(value, is_rounded=is_rounded)
        return self._numbers[tree.text]

    def on_name(self, tree: Node) -> Value:
        name = tree.text
        if name in self._variables:
            value: Value = self._variables.use(name)
            return value
        if name in self._context.symbols or name in ("pi", "base::pi", "π"):
            import sympy

            entry = sympy.Symbol(name, real=True) if name in self._context.symbols else sympy.pi
            return replace(vector([entry]), is_rounded=True)
        if constant := _RESERVED.get(name) or _PREDEFINED.get(name):
            return constant
        if name in _NOT_FINITE:
            raise InputError(
                f"{name} is missing or infinite, but every entry must be a finite number"
            )
        raise InputError(
            f"unknown name {quote(name)}; if it is a symbol, declare it with --symbol={name[:40]!r}"
        )

    def on_unary(self, tree: Node) -> Value:
        operand = tree.children[0]
        if operand.kind != "number" or tree.text != "-":
            return operate(self._work, tree.text, self.evaluate(operand))
        key = f"-{operand.text}"  # a long literal matrix is mostly these
        if key not in self._numbers:
            number = self.evaluate(operand)
            self._numbers[key] = replace(number, data=-number.data)
        return self._numbers[key]

    def on_binary(self, tree: Node) -> Value:
        chain = []
        while tree.kind == "binary":
            chain.append(tree)
            tree = tree.children[0]
        value = self.evaluate(tree)
        for link in reversed(chain):
            value = link.run(operate, self._work, link.text, value, self.evaluate(link.children[1]))
        return value

    def on_index(self, tree: Node) -> Value:
        indexed, *rest = tree.children
        drop = True
        if rest[-1].key == "drop" and len(rest) > 1:
            drop = flag(self._work, self.evaluate(rest.pop()), "drop")
        value = self.evaluate(indexed)
        return indexing.select(self._work, value, tree.text, self._indices(rest), drop=drop)

    def _indices(self, trees: list[Node]) -> indexing.Indices:
        for tree in trees:
            if tree.key:
                raise tree.error(f"the argument {quote(tree.key)} of an index is not supported")
        return [None if tree.kind == "gap" else self.evaluate(tree) for tree in trees]

    def on_call(self, tree: Node) -> Value:
        if tree.text in _MEASURING:
            value: Value = self._variables.measure(partial(self._called, tree))
            return value
        return self._called(tree)

    def _called(self, tree: Node) -> Value:
        name = tree.text
        if name in ("P", "I", "J") and self._has_own_notation:
            return self._standard_matrix(tree)
        if name == "kron" and self._has_own_notation and tree.children:
            factors = (self.evaluate(child) for child in tree.children)
            return reduce(partial(operate, self._work, "%x%"), factors)
        if not is_function(name):
            raise InputError(unknown_function(name))
        takes_function = name.split("::")[-1] in _TAKING_FUNCTIONS
        children = tree.children
        # R refuses a last comma, but text that is only written in R's manner may have one.
        if self._context.language is None and children and children[-1].kind == "gap":
            children = children[:-1]
        arguments = [self._argument(child, may_be_function=takes_function) for child in children]
        value = call(self._work, name, arguments)
        if name == "I" and value.length == 1 and self._context.language is None:
            raise InputError(
                "this is ambiguous: in R, I(n) is the number n, and in our notation the identity "
                "matrix; write diag(n) for the matrix, or give --language='r'"
            )
        return value

    def _standard_matrix(self, tree: Node) -> Value:
        sizes = [count(self._work, self.evaluate(child)) for child in tree.children]
        if not 1 <= len(sizes) <= 1 + (tree.text == "J") or any(c.key for c in tree.children):
            raise InputError(f"{tree.text} takes a size")
        if tree.text == "P":
            return Value(centering(sizes[0]), is_rounded=True)
        work = self._work
        return Value(work.ones(sizes[0], sizes[-1]) if tree.text == "J" else work.identity(*sizes))

    def _argument(self, tree: Node, *, may_be_function: bool = False) -> Argument:
        name = tree.text if tree.kind == "name" and tree.text not in _RESERVED else ""
        is_free = name not in self._variables and name not in self._context.symbols
        if may_be_function and is_free and is_function(name):
            return Argument(vector([name], "text"), tree.key)
        return Argument(self.evaluate(tree), tree.key, name)
