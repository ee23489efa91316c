"""The value of a Python expression. Each kind of node is evaluated here, or refused."""

import ast
import inspect
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, partial
from typing import Any

from symats.errors import InputError, LimitError, SymatsError
from symats.reading.languages.definitions import Definitions
from symats.reading.languages.python import indexing, library, members, operators
from symats.reading.languages.python.numpy_creation import matrix_rows
from symats.reading.languages.python.numpy_shapes import concatenated
from symats.reading.languages.python.source import Source
from symats.reading.languages.python.values import Array, Member, integer, items
from symats.reading.languages.rounding import is_rounded
from symats.reading.model import Context
from symats.syntax.number_literals import bounded
from symats.syntax.scalar_values import Evaluator
from symats.syntax.spans import Span, quote
from symats.syntax.tokens import MAX_NESTING, TOO_DEEP
from symats.syntax.tree import Walker, node

_OPERATORS = {
    "Add": "+",
    "Sub": "-",
    "Mult": "*",
    "Div": "/",
    "MatMult": "@",
    "Pow": "**",
    "FloorDiv": "//",
    "Mod": "%",
}
_REFUSED = {
    "BitOr": "|",
    "BitAnd": "&",
    "LShift": "<<",
    "RShift": ">>",
    "Invert": "~",
    "Not": "not",
}
# The signs of the difference for which each comparison holds.
_COMPARISONS = {"Eq": [0], "NotEq": [-1, 1], "Lt": [-1], "LtE": [-1, 0], "Gt": [1], "GtE": [0, 1]}
_TEXT_MATRICES = ("numpy.matrix", "numpy.mat", "numpy.asmatrix")
_SIZES = ("shape", "size", "rows", "cols", "len")
_signature = cache(inspect.signature)


def operator_of(tree: ast.AST) -> str:
    name = type(tree).__name__
    if name == "BitXor":
        raise InputError("^ is no power in Python; write **")
    if name not in _OPERATORS:
        raise InputError(f"the operator {_REFUSED.get(name, name)} is not supported")
    return _OPERATORS[name]


class Expressions(Walker):
    deepest = 2 * MAX_NESTING

    def __init__(
        self,
        source: Source,
        context: Context,
        calculator: operators.Calculator,
        definitions: Definitions,
        names: library.Names,
    ) -> None:
        self.used: set[int] = set()
        self._source = source
        self._scalars = Evaluator(context.symbols, context.decimals.value)
        self._calculator = calculator
        self._definitions = definitions
        self._names = names
        self._local: dict[str, Any] = {}
        self._ever_rounded = False

    def at(self, tree: ast.expr | ast.stmt, operation: Callable[..., Any], *operands: Any) -> Any:
        """As `Span.run`, but the span is found only if there is an error."""
        try:
            return operation(*operands)
        except SymatsError as error:
            raise self._source.span(tree).blamed(error) from None

    def evaluate(self, tree: ast.expr) -> Any:
        self._calculator.spend(20 if self._local else 1)
        outer, self._calculator.rounded = self._calculator.rounded, False
        value = super().evaluate(tree)
        self._ever_rounded |= self._calculator.rounded
        self._calculator.rounded |= outer
        return value

    def kind_of(self, tree: ast.expr) -> str:
        return type(tree).__name__.lower()

    def span_of(self, tree: ast.expr) -> Span:
        return self._source.span(tree)

    def watched(self, value: Any) -> Any:
        if not self._calculator.rounded:
            self._calculator.rounded = is_rounded(
                value.content if isinstance(value, Array) else value
            )
        self._ever_rounded |= self._calculator.rounded
        return value

    def refuse(self, tree: ast.expr) -> Any:
        raise InputError(f"this kind of expression ({type(tree).__name__}) is not supported")

    def on_constant(self, tree: ast.Constant) -> Any:
        value = tree.value
        if isinstance(value, float):
            return self.watched(self._scalars.literal(self._source.number(tree)))
        if isinstance(value, complex | bytes):
            raise InputError("complex values and bytes are not allowed")
        if isinstance(value, int) and value.bit_length() > 64:
            bounded(Fraction(value))
        return value

    def on_name(self, tree: ast.Name) -> Any:
        if tree.id in self._local or tree.id in self._definitions:
            is_local = tree.id in self._local
            value = self._local[tree.id] if is_local else self._definitions.use(tree.id)
            self.used.add(id(value))
            # Through a view or a list, any earlier rounding may have reached this variable.
            self._calculator.rounded = self._ever_rounded and not isinstance(value, int)
            return value
        if tree.id not in self._scalars.symbols and (path := self._names.path(tree.id)):
            return self._member(path)
        is_symbol = tree.id in self._scalars.symbols
        span = Span(tree.id, 0, 0) if is_symbol else self._source.span(tree)
        return self._scalars.on_name(node(span, "name", tree.id))

    def _member(self, path: str) -> Any:
        path = path.replace("mpmath.mp.", "mpmath.").replace("sympy.linalg", "scipy.linalg")
        if path in library.CONSTANTS:
            return self.watched(Evaluator().read(library.CONSTANTS[path]))
        if path.endswith((".nan", ".inf", ".NaN", ".oo")):
            raise InputError("this is missing or infinite, but every entry must be a finite number")
        return None if path == "numpy.newaxis" else Member(path)

    def on_attribute(self, tree: ast.Attribute) -> Any:
        owner = partial(self.evaluate, tree.value)
        value = self._definitions.measure(owner) if tree.attr in _SIZES else owner()
        if isinstance(value, Member):
            return self._member(f"{value.path}.{tree.attr}")
        return members.attribute(self._calculator, value, tree.attr)

    def _sequence(self, trees: list[ast.expr]) -> list[Any]:
        values = []
        for tree in trees:
            if isinstance(tree, ast.Starred):
                values += self.at(tree, items, self._calculator, self.evaluate(tree.value))
            else:
                values.append(self.evaluate(tree))
        return values

    def on_list(self, tree: ast.List) -> list[Any]:
        return self._sequence(tree.elts)

    def on_tuple(self, tree: ast.Tuple) -> tuple[Any, ...]:
        return tuple(self._sequence(tree.elts))

    def on_dict(self, tree: ast.Dict) -> dict[str, Any]:
        keys: list[Any] = [key and self.evaluate(key) for key in tree.keys]
        if not all(isinstance(key, str) for key in keys) or len(set(keys)) < len(keys):
            raise InputError("a dictionary needs different names as its keys")
        return dict(zip(keys, self._sequence(tree.values), strict=True))

    def on_slice(self, tree: ast.Slice) -> slice:
        return slice(
            *(part and self.evaluate(part) for part in (tree.lower, tree.upper, tree.step))
        )

    def on_unaryop(self, tree: ast.UnaryOp) -> Any:
        if not isinstance(tree.op, ast.USub | ast.UAdd):
            operator_of(tree.op)
        value = operators.negative(self._calculator, self.evaluate(tree.operand))
        return (
            value if isinstance(tree.op, ast.USub) else operators.negative(self._calculator, value)
        )

    def on_binop(self, tree: ast.BinOp) -> Any:
        steps = [tree]
        while isinstance(steps[-1].left, ast.BinOp):  # a long sum needs no deep recursion
            steps.append(steps[-1].left)
        value = self.evaluate(steps[-1].left)
        for step in reversed(steps):
            operands = (self.at(step, operator_of, step.op), value, self.evaluate(step.right))
            value = self.watched(self.at(step, operators.operate, self._calculator, *operands))
        return value

    def on_compare(self, tree: ast.Compare) -> bool:
        name = type(tree.ops[0]).__name__
        sides = [self.evaluate(side) for side in (tree.left, *tree.comparators)]
        if not self._local or len(sides) > 2 or name not in _COMPARISONS:
            raise InputError("a comparison is supported only for two integers in a comprehension")
        if not all(isinstance(side, int) for side in sides):
            raise InputError("only Python's integers can be compared here")
        return (sides[0] > sides[1]) - (sides[0] < sides[1]) in _COMPARISONS[name]

    def _holds(self, tree: ast.expr) -> bool:
        value = self.evaluate(tree)
        return value if isinstance(value, bool) else bool(integer(value))

    def on_ifexp(self, tree: ast.IfExp) -> Any:
        return self.evaluate(tree.body if self._holds(tree.test) else tree.orelse)

    def on_listcomp(self, tree: ast.ListComp) -> list[Any]:
        if len(tree.generators) > MAX_NESTING:
            raise LimitError(TOO_DEEP)
        outer, self._local = self._local, dict(self._local)
        values = [self.evaluate(tree.elt) for _ in self._rounds(tree.generators)]
        self._local = outer
        return values

    def _rounds(self, loops: list[ast.comprehension]) -> Iterator[None]:
        if not loops:
            yield
            return
        loop = loops[0]
        is_tuple = isinstance(loop.target, ast.Tuple)
        targets = loop.target.elts if isinstance(loop.target, ast.Tuple) else [loop.target]
        names = [target.id for target in targets if isinstance(target, ast.Name)]
        if len(names) < len(targets) or loop.is_async:
            raise InputError("a comprehension takes plain variables after each 'for'")
        for item in items(self._calculator, self.evaluate(loop.iter)):
            values = items(self._calculator, item) if is_tuple else [item]
            if len(values) != len(names):
                raise InputError(f"there are {len(values)} values for {len(names)} variables")
            self._local.update(zip(names, values, strict=True))
            if all(map(self._holds, loop.ifs)):
                yield from self._rounds(loops[1:])

    def on_subscript(self, tree: ast.Subscript) -> Any:
        value, index = self.evaluate(tree.value), self.evaluate(tree.slice)
        if isinstance(value, Member) and value.path in ("numpy.r_", "numpy.c_"):
            return concatenated(self._calculator, value.path[-2:], index)
        return indexing.select(self._calculator, value, index)

    def on_call(self, tree: ast.Call) -> Any:
        name, function, arguments = self._callee(tree.func)
        if name in (*library.CONVERSIONS, *_TEXT_MATRICES, "mpmath.matrix"):
            arguments += [self._unquoted(name, value) for value in self._sequence(tree.args)]
        elif name.rpartition(".")[2] in _SIZES:
            arguments += self._definitions.measure(partial(self._sequence, tree.args))
        else:
            arguments += self._sequence(tree.args)
        options = {str(keyword.arg): self.evaluate(keyword.value) for keyword in tree.keywords}
        if len(options) < len(tree.keywords):
            raise InputError("syntax error: an argument is repeated")
        self._calculator.spend(10)
        self._calculator.has_immutable |= "Immutable" in name or name == "sympy.kronecker_product"
        try:
            _signature(function).bind(self._calculator, *arguments, **options)
        except TypeError as error:
            raise InputError(f"{name} is not supported with these arguments: {error}") from None
        return self.watched(function(self._calculator, *arguments, **options))

    def _callee(self, tree: ast.expr) -> tuple[str, Callable[..., Any], list[Any]]:
        if isinstance(tree, ast.Attribute):
            owner = self.evaluate(tree.value)
            if not isinstance(owner, Member):
                return tree.attr, members.method(owner, tree.attr), [owner]
            value = self._member(f"{owner.path}.{tree.attr}")
        elif isinstance(tree, ast.Name) and tree.id not in self._definitions:
            value = Member(self._names.path(tree.id) or tree.id)
        else:
            value = self.evaluate(tree)
        if not isinstance(value, Member):
            raise InputError("this is no function; Python indexes with [ ] and multiplies with *")
        if value.path not in library.FUNCTIONS:
            raise InputError(f"unknown function {quote(value.path)}")
        return value.path, library.FUNCTIONS[value.path], []

    def _unquoted(self, function: str, value: Any, depth: int = 0) -> Any:
        if function == "mpmath.matrix" and isinstance(value, list) and depth < 2:
            self._calculator.spend(len(value))
            return [self._unquoted(function, part, depth + 1) for part in value]
        if not isinstance(value, str):
            return value
        self._calculator.spend(len(value))
        if function in _TEXT_MATRICES:
            return matrix_rows(value, self._scalars.literal)
        return self._scalars.read(value.strip())
