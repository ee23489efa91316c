"""R's grammar, with the precedence that ?Syntax documents."""

import re

from symats.errors import LimitError, SymatsError
from symats.reading.languages.r.tokens import tokenize
from symats.syntax.spans import Span, quote
from symats.syntax.strings import unquote
from symats.syntax.tokens import Token
from symats.syntax.tree import Node

MAX_DEPTH = 60

_LEVELS = ["=", "<- <<-", "-> ->>", "| ||", "& &&", "!", "== != < > <= >=", "+ -", "* /", "% |>"]
_LEVELS += [":", "sign", "^"]
_BINDING = {sign: level for level, signs in enumerate(_LEVELS, 1) for sign in signs.split()}
_FROM_THE_RIGHT = ("=", "<-", "<<-", "^")
_STATEMENTS = ("for", "while", "repeat", "if", "else", "function", "break", "next", "in")
_CONSTANTS = ("TRUE", "FALSE", "NA", "NA_real_", "NA_integer_", "NaN", "Inf")
_TAKING_ROWS = ("rbind", "kronecker")
_UNSUPPORTED = ("~", "?", "@", ":=", ":::", "{", "\\")
_ESCAPE = re.compile(r"""\\(?:[ntrbf\\"']|x[0-7][0-9a-fA-F]|[uU]\{\w+\}|u\w{4}|U\w{8})""")


def _node(first: Span, last: Span, kind: str, text: str, *children: Node) -> Node:
    return Node(first.source, first.start, last.end, kind, text, children)


def parse(source: str) -> list[Node]:
    """The statements of a text.

    A node is a number, string, name, gap (as in x[, 1]), group, row, unary, binary, assign, call
    or index. An index has the indexed value as its first child.
    """
    return _Parser(tokenize(source)).statements()


class _Parser:
    def __init__(self, tokens: list[Token]) -> None:
        self._tokens, self._position = tokens, 0
        self._depth = 0
        self._open_brackets = 0  # between brackets, a line break ends nothing

    def statements(self) -> list[Node]:
        found = []
        while self._next().kind != "end":
            if self._next().kind != "newline":
                found.append(self._expression(_BINDING["="]))
            if not self._at_end_of_statement():
                raise self._unexpected("an operator or the end of the line")
            self._take()
        return found

    def _at_end_of_statement(self) -> bool:
        return self._next().kind in ("newline", "end") or self._next().means(";")

    def _next(self, *, skip_lines: bool = False) -> Token:
        while self._tokens[self._position].kind == "newline" and (
            skip_lines or self._open_brackets
        ):
            self._position += 1
        return self._tokens[self._position]

    def _take(self) -> Token:
        token = self._next()
        self._position += token.kind != "end"
        return token

    def _expect(self, sign: str) -> Token:
        if not self._next().means(sign):
            raise self._unexpected(f"'{sign}'")
        return self._take()

    def _unexpected(self, wanted: str) -> SymatsError:
        token = self._next()
        if token.means(*_UNSUPPORTED):
            return token.error(f"R's {quote(token.text)} is not supported")
        found = "the end" if token.kind in ("end", "newline") else quote(token.text)
        return token.error(f"syntax error: R expects {wanted} here, not {found}")

    def _descend(self) -> None:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise self._next().error(f"R code is limited to {MAX_DEPTH} levels", LimitError)

    def _expression(self, weakest: int) -> Node:
        depth = self._depth
        self._descend()
        left = self._operand()
        while (level := _binding(self._next())) >= weakest:
            sign = self._take()
            right = self._expression(level + (sign.text not in _FROM_THE_RIGHT))
            if level == _BINDING["=="] == _binding(self._next()):
                raise self._next().error("syntax error: R does not chain comparisons")
            left = _joined(left, sign, right)
            if left.kind != "binary":  # the evaluator walks a chain of operators in a loop
                self._descend()
        self._depth = depth
        return left

    def _operand(self) -> Node:
        if self._next(skip_lines=True).means("-", "+", "!"):
            sign = self._take()
            operand = self._expression(_BINDING["!" if sign.text == "!" else "sign"])
            return _node(sign, operand, "unary", sign.text, operand)
        if self._next().means("√"):
            sign = self._take()
            operand = self._expression(_BINDING["^"] + 1)
            return _node(sign, operand, "call", "sqrt", operand)
        value = self._atom()
        while self._next().means("(", "[", "[[", "$"):
            value = self._suffixed(value)
            self._descend()
        return value

    def _atom(self) -> Node:
        token = self._next()
        if token.means("("):
            self._take()
            self._open_brackets += 1
            inner = self._expression(_BINDING["="])
            last = self._expect(")")
            self._open_brackets -= 1
            return _node(token, last, "group", "", inner)
        if token.kind in ("operator", "end"):
            raise self._unexpected("a value")
        self._take()
        if token.kind == "name" and token.text in _STATEMENTS:
            raise token.error(
                f"R's {quote(token.text)} is not supported; run the code in R, and paste dput(H)"
            )
        if token.kind == "name" and self._next().means("::"):
            self._take()
            last = self._take()
            return _node(token, last, "name", f"{token.text}::{last.text}")
        kind = "name" if token.kind == "backquoted" else token.kind
        return _node(token, token, kind, _content(token))

    def _suffixed(self, value: Node) -> Node:
        sign = self._take()
        if sign.text == "$":
            if self._next().kind not in ("name", "backquoted", "string"):
                raise self._unexpected("a name")
            last = self._take()
            return _node(
                value, last, "index", "$", value, _node(last, last, "string", _content(last))
            )
        self._open_brackets += 1
        arguments = self._arguments(")" if sign.text == "(" else "]", value.text in _TAKING_ROWS)
        last = self._expect("]") if sign.text == "[[" else self._tokens[self._position - 1]
        self._open_brackets -= 1
        if sign.text != "(":
            return _node(value, last, "index", sign.text, value, *arguments)
        if value.kind not in ("name", "string"):
            raise value.error("syntax error: this is no function; R needs a * before a bracket")
        if len(arguments) == 1 and arguments[0].kind == "gap":
            arguments = []
        return _node(value, last, "call", value.text, *arguments)

    def _arguments(self, closing: str, takes_rows: bool = False) -> list[Node]:
        def argument() -> Node:
            return (
                self._row() if takes_rows and self._next().means("[") else self._argument(closing)
            )

        arguments = [argument()]
        while self._next().means(","):
            self._take()
            arguments.append(argument())
        self._expect(closing)
        return arguments

    def _row(self) -> Node:
        """Our [1, -1], which is no R. In [1 -1, 0], a sum could be two entries."""
        first, entries = self._take(), self._arguments("]")
        for entry in entries:
            if entry.key or (entry.kind == "binary" and entry.text in ("+", "-")):
                raise entry.error("syntax error: in R, a vector is written c(1, -1)")
        return _node(first, self._tokens[self._position - 1], "row", "", *entries)

    def _argument(self, closing: str) -> Node:
        first = self._next()
        if first.means(",", closing):
            return _node(first, first, "gap", "")
        value = self._expression(_BINDING["<-"])
        if value.kind in ("name", "string") and self._next().means("="):
            if value.written in _CONSTANTS:
                raise value.error("syntax error: put this name in quotation marks")
            self._take()
            key, value = value.text, self._expression(_BINDING["<-"])
            value.key = key
        return value


def _binding(token: Token) -> int:
    if token.kind != "operator" or token.text == "!":
        return 0
    return _BINDING.get("%" if token.text[0] == "%" else token.text, 0)


def _joined(left: Node, sign: Token, right: Node) -> Node:
    if sign.text in ("=", "<-", "<<-"):
        return _node(left, right, "assign", sign.text, left, right)
    if sign.text in ("->", "->>"):
        return _node(left, right, "assign", sign.text, right, left)
    if sign.text not in ("|>", "%>%"):
        return _node(left, right, "binary", sign.text, left, right)
    if right.kind != "call" and (sign.text, right.kind) != ("%>%", "name"):
        raise right.error(f"{sign.text} must be followed by a call, such as t()")
    return _node(left, right, "call", right.text, left, *right.children)


def _content(token: Token) -> str:
    if token.kind not in ("string", "backquoted"):
        return token.text
    if "\\" in _ESCAPE.sub("", token.text):
        raise token.error("this escape is not supported; write the character itself")
    return unquote(f'"{token.text[1:-1]}"')
