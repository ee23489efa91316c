"""The expression grammar, shared by cells, matrix formulas, equations and LaTeX.

    sum     = product {("+" | "-") product}
    product = signed {["*" | "/" | "@" | "⊗"] signed}
    signed  = {"+" | "-"} power
    power   = atom {"'" | ".T"} ["^" signed]
    atom    = number | string | name [arguments] | "√" atom | "(" sum ")" | "[" rows "]"

Sums and products are flat, so only brackets and powers make the tree deep.
"""

from collections.abc import Callable, Collection

from symats.errors import LimitError, SymatsError
from symats.syntax.spans import quote
from symats.syntax.tokens import MAX_NESTING, TOO_DEEP, Token
from symats.syntax.tree import Node, finished_row, node

TRUNCATED = (
    "the dots mean that the print was truncated, so entries are missing; "
    "print the matrix in full, or save it as CSV"
)
_CLOSING = {"(": ")", "[": "]", "{": "}"}


class Parser:
    """Recursive descent over tokens. `callable` tells f(x) from the product f·(x).

    The functions in `with_keywords` also take arguments of the form name = sum.
    """

    def __init__(
        self,
        tokens: list[Token],
        callable: Callable[[str], bool],
        with_keywords: Collection[str] = (),
    ) -> None:
        self._with_keywords = with_keywords
        self._tokens = tokens
        self._callable = callable
        self._open: list[str] = []
        self._depth = 0
        self.position = 0

    @property
    def next(self) -> Token:
        if self._open and self._open[-1] == "(":
            self.skip_newlines()
        return self._tokens[self.position]

    def ahead(self, steps: int) -> Token:
        return self._tokens[min(self.position + steps, len(self._tokens) - 1)]

    def take(self) -> Token:
        token = self.next
        self.position += token.kind != "end"
        return token

    def accept(self, *operators: str) -> Token | None:
        return self.take() if self.next.means(*operators) else None

    def skip_newlines(self) -> None:
        while self._tokens[self.position].kind == "newline":
            self.position += 1

    def unexpected(self, wanted: str) -> SymatsError:
        token = self.next
        if token.means("..."):
            return token.error(TRUNCATED)
        if token.means("<", ">", "<=", ">=", "!=", "<-", "≤", "≥", "≠"):
            return token.error("a linear hypothesis consists of equations, not inequalities")
        found = {"end": "the end of the text", "newline": "the end of the line"}.get(token.kind)
        return token.error(
            f"syntax error: expected {wanted}, found {found or quote(token.written)}"
        )

    def whole(self) -> Node:
        """One expression, and nothing after it."""
        self.skip_newlines()
        tree = self.sum()
        self.skip_newlines()
        if self.next.kind != "end":
            raise self.unexpected("an operator")
        return tree

    def sum(self) -> Node:
        """The direct sum binds least."""
        blocks = [self._terms()]
        while self.next.means("⊕"):
            self.take()
            self.skip_newlines()
            blocks.append(self._terms())
        if len(blocks) == 1:
            return blocks[0]
        return node(blocks[0].through(blocks[-1]), "call", "block_diag", blocks)

    def _terms(self) -> Node:
        terms = [self._product()]
        while self.next.means("+", "-") and not self._starts_entry():
            sign = self.take()
            self.skip_newlines()
            term = self._product()
            terms.append(
                node(sign.through(term), "negative", "", [term]) if sign.text == "-" else term
            )
        return terms[0] if len(terms) == 1 else node(terms[0].through(terms[-1]), "sum", "", terms)

    def _starts_entry(self) -> bool:
        """Whether the next token begins a new entry of a row, as in [1 -1] and [1 (2)]."""
        if not (self._open and self._open[-1] != "(" and self.next.spaced):
            return False
        return not (self.next.means("+", "-") and self.ahead(1).spaced)

    def _product(self) -> Node:
        first = self._signed()
        factors: list[Node] = []
        while (operator := self._product_operator()) is not None:
            factor = self._signed()
            factors.append(node(factor, "factor", operator, [factor]))
        if not factors:
            return first
        return node(first.through(factors[-1]), "product", "", [first, *factors])

    def _product_operator(self) -> str | None:
        token = self.next
        if token.means("*", ".*", "/", "@", "⊗"):
            self.take()
            self.skip_newlines()
            return token.text
        if self._starts_entry():
            return None
        if token.kind == "number" and self.ahead(-1).kind == "number" and token.spaced:
            raise (
                self.ahead(-1)
                .through(token)
                .error(
                    "two numbers with only a space between them are ambiguous; "
                    "put a separator or an operator there, and write 1 1/2 as 3/2"
                )
            )
        return "" if token.kind in ("name", "quoted") or token.means("(", "√") else None

    def _signed(self) -> Node:
        first, negative = self.next, False
        while sign := self.accept("+", "-"):
            negative ^= sign.text == "-"
        operand = self._power()
        return node(first.through(operand), "negative", "", [operand]) if negative else operand

    def _descend(self) -> None:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise self.next.error(TOO_DEEP, LimitError)

    def _power(self) -> Node:
        depth = self._depth
        self._descend()
        base = self._atom()
        while self.next.means("'", ".") and not self.next.spaced:
            self._descend()
            base = self._transposed(base)
        if self.accept("^"):
            exponent = self._signed()
            base = node(base.through(exponent), "power", "", [base, exponent])
        self._depth = depth
        return base

    def _transposed(self, subject: Node) -> Node:
        """A' and A.T are the call t(A)."""
        if self.take().text == ".":
            if self.next.text != "T":
                raise self.unexpected("T")
            self.take()
        return node(subject.through(self.ahead(-1)), "call", "t", [subject])

    def _atom(self) -> Node:
        token = self.next
        if token.kind in ("number", "string", "quoted"):
            return node(self.take(), token.kind, token.text)
        if token.kind == "name":
            self.take()
            if self.next.means("(") and not self._starts_entry() and self._callable(token.text):
                arguments = self._arguments(token.text in self._with_keywords)
                return node(token.through(self.ahead(-1)), "call", token.text, arguments)
            return node(token, "name", token.text)
        if self.accept("√"):
            self._descend()
            radicand = self._atom()
            return node(token.through(radicand), "call", "sqrt", [radicand])
        if token.means("("):
            items = self._arguments()
            kind = "group" if len(items) == 1 and not self.ahead(-2).means(",") else "tuple"
            return node(token.through(self.ahead(-1)), kind, "", items)
        if token.means("[", "{"):
            return self._rows()
        raise self.unexpected("a number or a name")

    def _enter(self) -> Token:
        opening = self.take()
        self._open.append(opening.text)
        return opening

    def _closes(self, opening: Token) -> bool:
        if self.next.kind == "end":
            raise opening.error("this bracket is never closed")
        if not self.accept(_CLOSING[opening.text]):
            return False
        self._open.pop()
        return True

    def _arguments(self, has_keywords: bool = False) -> list[Node]:
        opening = self._enter()
        items: list[Node] = []
        while not self._closes(opening):
            if items and not self.accept(","):
                raise self.unexpected("',' or ')'")
            if not (items and self.next.means(")")):
                items.append(self._keyword() if has_keywords else self.sum())
        return items

    def _keyword(self) -> Node:
        if self.next.kind != "name" or not self.ahead(1).means("="):
            return self.sum()
        name, _, value = self.take(), self.take(), self.sum()
        return node(name.through(value), "keyword", name.text, [value])

    def _rows(self) -> Node:
        # Inside another list a line break is only a wrap, as in NumPy's print of long rows.
        nested = bool(self._open) and self._open[-1] == "["
        opening = self._enter()
        rows: list[Node] = []
        entries: list[Node] = []
        separators: set[str] = set()
        after_comma = False
        while not self._closes(opening):
            token = self.next
            if token.means(";") or (token.kind == "newline" and not (nested or after_comma)):
                rows += finished_row(entries, separators)
                entries, separators, after_comma = [], set(), False
                self.take()
            elif token.kind == "newline":
                self.take()
            elif token.means(","):
                if after_comma or not entries:
                    raise token.error(f"row {len(rows) + 1}, column {len(entries) + 1} is empty")
                after_comma = bool(self.take())
            else:
                if entries:
                    separators.add(self._separator(after_comma))
                entries.append(self.sum())
                after_comma = False
        rows += finished_row(entries, separators)
        return node(opening.through(self.ahead(-1)), "rows", opening.text, rows)

    def _separator(self, after_comma: bool) -> str:
        if not (after_comma or self.next.spaced):
            raise self.unexpected("a separator")
        return "," if after_comma else " "
