"""Linear equations in named parameters, such as a = (b + c)/2."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

from symats.core.inputs.names import typeset_key
from symats.errors import InputError, LimitError
from symats.reading.equations.dots import without_dots
from symats.reading.equations.doubts import (
    assigned_entries,
    equation_numbers,
    glued_numbers,
    misspelt_names,
    named_contrasts,
    own_matrices,
    remarks,
    settings,
    split_names,
)
from symats.reading.model import EQUATIONS, MAX_EXACT_CELLS, Context, Reading
from symats.syntax import operations
from symats.syntax.grammar import Parser
from symats.syntax.operations import Scalar
from symats.syntax.scalar_values import ELEMENTARY_FUNCTIONS, Evaluator, unqualified
from symats.syntax.spans import quote
from symats.syntax.strings import unquote
from symats.syntax.tokens import Token
from symats.syntax.tree import Node

KNOWN_FUNCTIONS = {"Rational", "Fraction"} | {
    module + name for name in ELEMENTARY_FUNCTIONS for module in ("", "np.", "numpy.", "math.")
}
_INDEXED = re.compile(r"([^\W\d][\w.]*?)_?[\[({]?([0-9]{1,9})[\])}]?")
_NO_NAMES = ("NA", "NaN", "nan", "Inf", "inf", "np.nan", "np.inf")
_NOT_LINEAR = "this term is not linear in the parameters"
_CHAIN = "A chain a = b = c gives the rows a − b and b − c; other rows would give another ATS."


@dataclass(frozen=True)
class _Form:
    """Coefficients by parameter; the constant has the key None."""

    terms: dict[str | None, Scalar]


def equation_rows(tokens: list[Token], context: Context) -> Reading:
    """Move the parameters of each equation to the left, and its constants to the right."""
    evaluator = _LinearEvaluator(context)
    tokens = without_dots(list(map(_conjunction, tokens)))
    chains = _chains(Parser(tokens, evaluator.is_callable), context)
    sides = [[(side, evaluator.evaluate(side)) for side in chain] for chain in chains]
    is_implicit = all(len(chain) == 1 for chain in chains)
    for (side, value), *others in sides:
        if not others and (not is_implicit or None in _form(value).terms):
            raise side.error("this is not an equation: '=' is missing")
    zero = Fraction(0)
    forms = [
        evaluator.difference(left, right)
        for chain in sides
        for left, right in pairwise([*chain, (chain[0][0], zero)] if is_implicit else chain)
    ]
    names = list(context.names or evaluator.parameters)
    if not (context.names or context.for_values):
        names = _by_index(names)
    if not names:
        raise InputError("the equations have no parameters; write one called pi as `pi`")
    context.check_size(len(forms) * len(names))
    rows = [[form.terms.get(name, zero) for name in names] for form in forms]
    notes = [_CHAIN] * any(len(chain) > 2 for chain in chains) + sorted(evaluator.notes)
    notes += ["No term has an equals sign, so each was set to 0."] * is_implicit
    terms = [[_form(value).terms for _, value in chain] for chain in sides]
    y = [-form.terms.get(None, zero) for form in forms]
    checks = [named_contrasts(terms), glued_numbers(tokens), misspelt_names(tokens)]
    checks += [
        remarks(tokens),
        assigned_entries(names),
        split_names(tokens),
        own_matrices(names, is_implicit),
    ]
    checks += [] if context.for_values else [settings(terms)]
    doubts = () if context.names else tuple(doubt for check in checks for doubt in check)
    doubts += tuple(equation_numbers(tokens))
    return Reading(rows, y, names, notes=tuple(notes), format=EQUATIONS, doubts=doubts)


def _by_index(names: list[str]) -> list[str]:
    """mu1 before mu2, as in an estimate without names; other names keep their order."""
    stems, indices = set(), {}
    for name in names:
        parts = _INDEXED.fullmatch(unicodedata.normalize("NFKC", name))
        if not parts:
            return names
        stems.add(typeset_key(parts[1]))
        indices[name] = int(parts[2])
    return sorted(names, key=indices.__getitem__) if len(stems) == 1 else names


def _conjunction(token: Token) -> Token:
    is_and = (token.kind == "name" and token.text == "and") or token.means("&", "∧")
    return token.replaced("operator", ";") if is_and else token


def _chains(parser: Parser, context: Context) -> list[list[Node]]:
    chains = []
    while parser.next.kind != "end":
        if parser.next.kind == "newline" or parser.next.means(",", ";"):
            _check_comma(parser, context)
            parser.take()
            continue
        sides = [parser.sum()]
        while _continues(parser):
            sides.append(parser.sum())
        if not (parser.next.kind in ("newline", "end") or parser.next.means(",", ";")):
            raise parser.unexpected("an operator or '='")
        for side in sides[1:-1]:
            _check_inner_side(side)
        chains.append(sides)
    return chains


def _check_inner_side(side: Node) -> None:
    """Refuse a = 1 b = 2, which may be two equations that lack their separator."""
    if side.kind == "factor" and not side.text and side.source[side.start - 1].isspace():
        raise side.error(
            "this is ambiguous: a factor in a chain, or a new equation? Put * or a comma before it"
        )
    if side.kind in ("sum", "negative", "product"):
        for part in side.children:
            _check_inner_side(part)


def _continues(parser: Parser) -> bool:
    """Take an equals sign, which may also begin the next line."""
    if parser.next.kind == "newline" and parser.ahead(1).means("="):
        parser.take()
    if not parser.accept("="):
        return False
    parser.skip_newlines()
    return True


def _check_comma(parser: Parser, context: Context) -> None:
    before, comma, after = parser.ahead(-1), parser.next, parser.ahead(1)
    is_between = before.kind == after.kind == "number" and not (comma.spaced or after.spaced)
    if comma.means(",") and is_between and context.decimal is None:
        raise before.through(after).error(
            "this is ambiguous: a decimal comma, or the end of an equation? "
            "Write a point or a space, or name the decimal mark with --decimal"
        )


class _LinearEvaluator(Evaluator):
    def __init__(self, context: Context) -> None:
        super().__init__(context.symbols, context.decimals.value)
        self._declared = set(context.names)
        self._products = 0
        self.parameters: dict[str, None] = {}
        self.notes: set[str] = set()

    def is_callable(self, name: str) -> bool:
        return name in KNOWN_FUNCTIONS and name not in self.symbols

    def difference(self, left: tuple[Node, Any], right: tuple[Node, Any]) -> _Form:
        terms = [_form(left[1]), self.multiply(Fraction(-1), right[1], "*")]
        return _form(left[0].through(right[0]).run(self.add, terms))

    def add(self, terms: Sequence[Any]) -> Any:
        if not any(isinstance(term, _Form) for term in terms):
            return super().add(terms)
        gathered: dict[str | None, list[Scalar]] = {}
        for term in terms:
            for name, coefficient in _form(term).terms.items():
                gathered.setdefault(name, []).append(coefficient)
        return _Form({name: operations.add(parts) for name, parts in gathered.items()})

    def multiply(self, left: Any, right: Any, operator: str) -> Any:
        if isinstance(right, _Form):
            left, right = right, left
        if isinstance(right, _Form):
            raise InputError(
                f"{_NOT_LINEAR}; declare a known constant with --symbol, "
                "and put a name with spaces or signs in `backquotes`"
            )
        if isinstance(left, _Form):
            self._products += len(left.terms)
            if self._products > MAX_EXACT_CELLS:
                raise LimitError(f"equations are limited to {MAX_EXACT_CELLS:,} multiplications")
            return _Form({name: operations.multiply(c, right) for name, c in left.terms.items()})
        return super().multiply(left, right, operator)

    def scalar(self, tree: Node) -> Scalar:
        value = self.evaluate(tree)
        if isinstance(value, _Form):
            raise tree.error(f"{_NOT_LINEAR}; if it is a name, put all of it in `backquotes`")
        return value

    def on_name(self, tree: Node) -> Any:
        name = tree.text
        if name in self._declared and name not in self.symbols:
            return self._parameter(tree, name)
        if unqualified(name) in ("pi", "π") and name not in self.symbols:
            self.notes.add(f"{name} is the number 3.14…; write `{name}` for a parameter.")
        elif name not in self.symbols and name not in _NO_NAMES:
            return self._parameter(tree, name)
        return super().on_name(tree)

    def on_quoted(self, tree: Node) -> _Form:
        return self._parameter(tree, unquote(tree.text))

    def on_call(self, tree: Node) -> Any:
        # Model formulas in Python call a transformed variable np.log(x).
        is_term = "." in tree.text and [child.kind for child in tree.children] == ["name"]
        is_term = is_term and tree.children[0].text not in {"pi", "np.pi", *self.symbols}
        if is_term or tree.written in self._declared:
            return self._parameter(tree, tree.written)
        return super().on_call(tree)

    def _parameter(self, tree: Node, name: str) -> _Form:
        if self._declared and name not in self._declared:
            raise tree.error(f"{quote(name)} is not listed in --names")
        self.parameters[name] = None
        return _Form({name: Fraction(1)})


def _form(value: Any) -> _Form:
    return value if isinstance(value, _Form) else _Form({None: value})
