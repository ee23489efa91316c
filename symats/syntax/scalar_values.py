"""The value of a tree that stands for one number."""

from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from typing import Any

from symats.errors import LimitError
from symats.syntax import operations
from symats.syntax.grammar import Parser
from symats.syntax.number_literals import PLAIN_NUMBER, read_literal
from symats.syntax.operations import Scalar
from symats.syntax.spans import Span, quote
from symats.syntax.strings import unquote
from symats.syntax.tokens import tokenize
from symats.syntax.tree import Node, Walker

MAX_FACTORS = 100

_ELEMENTARY = {name: name for name in ("sqrt", "abs", "exp", "log", "sin", "cos", "tan")}
_ELEMENTARY |= {"ln": "log", "Abs": "abs"}
_CONVERSIONS = ("S", "Integer", "Float", "mpf", "sym", "float64", "int64")
_QUOTIENTS = ("Rational", "Fraction")
FUNCTIONS = frozenset([*_ELEMENTARY, *_CONVERSIONS, *_QUOTIENTS])
ELEMENTARY_FUNCTIONS = frozenset(_ELEMENTARY)
NOT_FINITE = frozenset(["nan", "na", "na_real_", "inf", "infinity", "oo", "zoo", "none", "null"])
_MODULES = frozenset(
    ["np", "numpy", "sp", "sy", "sym", "sympy", "mp", "mpmath", "math", "fractions", "base", "pd"]
)


def parse_scalar(text: str, symbols: Collection[str] = ()) -> Scalar:
    """The exact value of text such as "-1/2" or "sqrt(2)": a Fraction, or a SymPy expression."""
    return Evaluator(symbols).read(text)


def unqualified(name: str) -> str:
    """The name without its module: np.sqrt is sqrt."""
    module, _, rest = name.replace("::", ".").partition(".")
    return rest if rest and module in _MODULES else name


def exact_value(literal: str) -> Fraction:
    return read_literal(literal).value


class Evaluator(Walker):
    """Evaluates single numbers.

    Subclasses add matrices or linear forms, and leave scalars to this class. Every number
    literal passes through `literal`, so that a reader can watch or round them.
    """

    def __init__(
        self, symbols: Collection[str] = (), literal: Callable[[str], Fraction] = exact_value
    ) -> None:
        self.symbols = set(symbols)
        self.literal = literal

    def read(self, text: str) -> Any:
        """The value of a text that holds one expression."""
        if PLAIN_NUMBER.fullmatch(text):
            return Span(text, 0, len(text)).run(self.literal, text)
        if "%" in text or "#" in text:
            start = max(text.find("%"), text.find("#"))
            raise Span(text, start, start + 1).error(
                "syntax error: this sign is no part of a number"
            )
        return self.evaluate(Parser(tokenize(text), self.is_callable).whole())

    def is_callable(self, name: str) -> bool:
        return name not in self.symbols and unqualified(name) not in ("pi", "π")

    def is_scalar(self, value: Any) -> bool:
        return isinstance(value, Fraction) or hasattr(value, "free_symbols")

    def scalar(self, tree: Node) -> Scalar:
        value = self.evaluate(tree)
        if not self.is_scalar(value):
            raise tree.error("expected a single number here")
        return value

    def add(self, terms: Sequence[Any]) -> Any:
        return operations.add(terms)

    def multiply(self, left: Any, right: Any, operator: str) -> Any:
        return operations.multiply(left, right)

    def on_number(self, tree: Node) -> Any:
        return self.literal(tree.text)

    def on_name(self, tree: Node) -> Any:
        name = unqualified(tree.text)
        if tree.text in self.symbols or name in ("pi", "π"):
            import sympy

            return sympy.Symbol(tree.text, real=True) if tree.text in self.symbols else sympy.pi
        if name.lower() in NOT_FINITE:
            raise tree.error(
                f"{name} is missing or infinite, but every entry must be a finite number"
            )
        advice = f"if it is a symbol, declare it with --symbol={name!r}"
        if name in ("i", "j", "I", "im"):
            raise tree.error(f"complex values are not allowed; {advice}")
        raise tree.error(f"unknown name {quote(name)}; {advice}")

    def on_negative(self, tree: Node) -> Any:
        value = self.evaluate(tree.children[0])
        if self.is_scalar(value):
            return -value
        return self.multiply(Fraction(-1), value, "*")

    def on_sum(self, tree: Node) -> Any:
        return self.add([self.evaluate(term) for term in tree.children])

    def on_product(self, tree: Node) -> Any:
        value, previous = self.evaluate(tree.children[0]), "*"
        irrational = 0
        for factor in tree.children[1:]:
            span, operand = tree.through(factor), factor.children[0]
            if factor.text == "/":
                other = span.run(operations.reciprocal, self.scalar(operand))
            else:
                other = self.evaluate(operand)
            irrational += not isinstance(other, Fraction)
            if irrational > MAX_FACTORS:
                message = f"a product is limited to {MAX_FACTORS} factors that are not rational"
                raise span.error(message, LimitError)
            if previous == "/" and not factor.text and self.is_scalar(other):
                raise span.error(
                    "this is ambiguous: is the last factor above or below the fraction bar? "
                    "Add brackets or a *"
                )
            value, previous = span.run(self.multiply, value, other, factor.text), factor.text
        return value

    def on_power(self, tree: Node) -> Any:
        return operations.power(*map(self.scalar, tree.children))

    def on_call(self, tree: Node) -> Any:
        name = unqualified(tree.text)
        if name not in FUNCTIONS:
            raise tree.error(f"syntax error: unknown function {quote(name)}")
        if not 1 <= len(tree.children) <= (2 if name in _QUOTIENTS else 1):
            raise tree.error(f"wrong number of arguments for {name}")
        if name in _ELEMENTARY:
            return operations.apply(_ELEMENTARY[name], self.scalar(tree.children[0]))
        value, *divisors = map(self._converted, tree.children)
        for divisor in divisors:
            inverse = operations.reciprocal(divisor)
            value = operations.multiply(value, inverse)
        return value

    def _converted(self, argument: Node) -> Scalar:
        """The argument of mpf or Rational, which may be a number in quotation marks."""
        if argument.kind != "string":
            return self.scalar(argument)
        text = unquote(argument.text).strip()
        if '"' in text or "'" in text:
            raise argument.error("expected a single number here")
        return Evaluator(self.symbols, self.literal).read(text)
