"""MATLAB's grammar: its precedence, and white space that separates entries in brackets."""

from collections.abc import Callable, Iterator

from symats.errors import LimitError, SymatsError
from symats.reading.languages.matlab.lexer import tokenize
from symats.syntax.spans import quote
from symats.syntax.tokens import MAX_NESTING, TOO_DEEP, Token
from symats.syntax.tree import Node, node

_COMPARISONS = ("==", "~=", "<", "<=", ">", ">=")
_PRODUCTS = ("*", "/", "\\", ".*", "./", ".\\")
_SIGNS = ("+", "-", "~")
_ASSIGNMENTS = ("=", "+=", "-=", "*=", "/=", "^=")
_KEYWORDS = frozenset(
    {"for", "parfor", "while", "if", "else", "elseif", "switch", "case", "otherwise", "function"}
    | {"try", "catch", "return", "break", "continue", "global", "persistent", "do", "until"}
)


def statements(text: str) -> list[Node]:
    return list(_Parser(tokenize(text)).statements())


class _Parser:
    """A run of operators of one rank is one "chain", so that a long sum is no deep tree."""

    def __init__(self, tokens: list[Token]) -> None:
        self._tokens = tokens
        self._position = 0
        self._depth = 0

    @property
    def _next(self) -> Token:
        return self._tokens[self._position]

    def _take(self) -> Token:
        self._position += 1
        return self._tokens[self._position - 1]

    def _expect(self, operator: str) -> Token:
        if not self._next.means(operator):
            raise self._unexpected(f"'{operator}'")
        return self._take()

    def _unexpected(self, expected: str) -> SymatsError:
        token = self._next
        found = {"end": "the end", "newline": "the end of the line"}.get(token.kind)
        return token.error(f"syntax error: expected {expected}, not {found or quote(token.text)}")

    def _at_separator(self) -> bool:
        return self._next.kind in ("newline", "end") or self._next.means(";", ",")

    def statements(self) -> Iterator[Node]:
        while self._next.kind != "end":
            if self._at_separator():
                self._take()
                continue
            yield self._statement()
            if not self._at_separator():
                raise self._unexpected("an operator or the end of the line")

    def _statement(self) -> Node:
        if self._next.kind == "command":
            return node(self._next, "command", self._take().text)
        target = self._expression()
        if not self._next.means(*_ASSIGNMENTS):
            return target
        operator, value = self._take(), self._expression()
        return node(target.through(value), "assignment", operator.text, [target, value])

    def _expression(self) -> Node:
        if self._next.kind == "number" and self._tokens[self._position + 1].means(",", ";", "]"):
            return self._primary()  # spares most entries of a large matrix the descent
        return self._chain(self._range, _COMPARISONS)

    def _range(self) -> Node:
        parts = [self._sum()]
        while self._next.means(":") and len(parts) < 3:
            self._take()
            parts.append(self._sum())
        return node(parts[0].through(parts[-1]), "range", "", parts) if parts[1:] else parts[0]

    def _sum(self) -> Node:
        return self._chain(self._product, ("+", "-"))

    def _product(self) -> Node:
        return self._chain(self._unary, _PRODUCTS)

    def _chain(self, operand: Callable[[], Node], operators: tuple[str, ...]) -> Node:
        parts = [operand()]
        while self._next.means(*operators) and not self._begins_entry():
            operator, right = self._take(), operand()
            parts.append(node(operator.through(right), "step", operator.text, [right]))
        return node(parts[0].through(parts[-1]), "chain", "", parts) if parts[1:] else parts[0]

    def _begins_entry(self) -> bool:
        """[a -b] has two entries, and [a - b] has one."""
        token = self._next
        return token.spaced and token.means(*_SIGNS) and not self._tokens[self._position + 1].spaced

    def _unary(self, *, is_exponent: bool = False) -> Node:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise self._next.error(TOO_DEEP, LimitError)
        if self._next.means(*_SIGNS):
            sign, operand = self._take(), self._unary(is_exponent=is_exponent)
            tree = node(sign.through(operand), "sign", sign.text, [operand])
        else:
            tree = self._primary() if is_exponent else self._power()
        self._depth -= 1
        return tree

    def _power(self) -> Node:
        """Powers and transposes share one rank, and group from the left."""
        parts = [self._primary()]
        while self._next.means("^", ".^", "'", ".'"):
            operator = self._take()
            if len(parts) > MAX_NESTING:
                raise operator.error(TOO_DEEP, LimitError)
            if operator.means("'", ".'"):
                parts.append(node(operator, "step", "'"))
                continue
            if parts[1:] and parts[-1].children and parts[-1].children[0].kind == "sign":
                raise operator.error("MATLAB and Octave group a^-b^c differently; add brackets")
            exponent = self._unary(is_exponent=True)
            parts.append(node(operator.through(exponent), "step", operator.text, [exponent]))
        return node(parts[0].through(parts[-1]), "chain", "", parts) if parts[1:] else parts[0]

    def _primary(self) -> Node:
        token = self._next
        if token.kind == "name" and token.text in _KEYWORDS:
            raise token.error(f"the statement {quote(token.text)} is not supported")
        if token.kind in ("number", "string"):
            return node(self._take(), token.kind, token.text)
        if token.kind == "name":
            return self._indexed(node(self._take(), "name", token.text))
        if token.means("("):
            self._take()
            inner = self._expression()
            return self._indexed(node(token.through(self._expect(")")), "group", "", [inner]))
        if token.means("[", "{"):
            return self._indexed(self._rows())
        if token.means("@"):
            return self._function()
        raise self._unexpected("a value")

    def _indexed(self, tree: Node) -> Node:
        for _ in range(MAX_NESTING):
            if not self._next.means("(") or self._next.spaced:
                return tree
            arguments = self._arguments()
            tree = node(tree.through(self._expect(")")), "call", "", [tree, *arguments])
        raise tree.error(TOO_DEEP, LimitError)

    def _arguments(self) -> list[Node]:
        self._expect("(")
        arguments: list[Node] = []
        while not self._next.means(")"):
            if arguments:
                self._expect(",")
            is_colon = self._next.means(":")
            arguments.append(node(self._take(), "colon") if is_colon else self._expression())
        return arguments

    def _function(self) -> Node:
        first, parameters = self._take(), self._arguments()
        self._expect(")")
        if any(parameter.kind != "name" for parameter in parameters):
            raise first.error("syntax error: the parameters of a function must be names")
        body = self._expression()
        return node(first.through(body), "function", "", [*parameters, body])

    def _rows(self) -> Node:
        opening = self._take()
        closing = "]" if opening.text == "[" else "}"
        rows: list[list[Node]] = [[]]
        while not self._next.means(closing):
            token = self._next
            if token.kind == "newline" or token.means(";"):
                self._take()
                rows += [[]] if rows[-1] else []
                continue
            if token.means(","):
                raise token.error(f"row {len(rows)}, column {len(rows[-1]) + 1} is empty")
            if token.kind == "end":
                raise self._unexpected(f"'{closing}'")
            rows[-1].append(self._expression())
            if self._next.means(","):
                self._take()
            elif not (self._next.spaced or self._at_separator() or self._next.means(closing)):
                raise self._unexpected(f"an operator, a comma or '{closing}'")
        children = [node(row[0].through(row[-1]), "row", "", row) for row in rows if row]
        return node(opening.through(self._take()), "rows", opening.text, children)
