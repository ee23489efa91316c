"""LaTeX's tokens, rewritten as those of the plain grammar: \\frac{a}{b} becomes ((a)/(b))."""

import re
from collections.abc import Collection

from symats.core.inputs.names import GREEK
from symats.errors import LimitError
from symats.reading.latex.typography import (
    ACCENTS,
    CONNECTIVES,
    DROPPED,
    DROPPED_WITH_ARGUMENTS,
    FONTS,
    FUNCTIONS,
    MATRICES,
    OPERATORS,
    TEXTS,
    label_at,
    plain_text,
)
from symats.syntax.tokens import MAX_NESTING, TOO_DEEP, Token

_SPACE_BEFORE = re.compile(r"(?:\\q?quad|\\[;, ]|~)\s*\Z")
_BEFORE_LAST_COLUMN = re.compile(r"[ |]*(?:[lcr] *){2,}\| *[lcr][ |]*")


class Rewriter:
    """`declared` are the user's names and symbols, which decide between gamma and γ.

    Further kinds of token are a "label" such as H₀, a "gap", and an "unknown" command. The
    "newline" at which a formula opens has the text $.
    """

    def __init__(self, tokens: list[Token], declared: Collection[str]) -> None:
        self._pending = tokens[::-1]
        self._declared = declared
        self._depth = 0
        self._end = 0  # of the last token taken
        self._dollars = 0  # with which the current formula opened
        self.has_bold = False
        self.is_augmented = False
        self.subscripts: dict[str, str] = {}  # of the names that may be standard matrices

    def rewrite(self) -> list[Token]:
        tokens: list[Token] = []
        while self._next.kind != "end":
            tokens += self._gap()
            tokens += self._delimiter() if self._next.means("$") else self._item()
        return [*tokens, self._next]

    def _gap(self) -> list[Token]:
        token = self._next
        space = token.source[self._end : token.start]
        if (
            "\n" in space
            or len(re.findall(r"\\[; ]|~", space)) > 1
            or token.text in ("&", r"\quad", r"\hspace")
        ):
            return [Token(token.source, self._end, token.start, "gap", "wide")]
        kind = "thin" if space.strip() == r"\," else "medium"
        return [token.replaced("gap", kind)] if space.replace(r"\!", "").strip() else []

    def _delimiter(self) -> list[Token]:
        token, count = self._take(), 1
        if self._dollars != 1 and self._next.means("$") and not self._next.spaced:
            token, count = self._take(), 2
        self._dollars = 0 if self._dollars else count
        return [token.replaced("newline", "$" if self._dollars else "\n")]

    @property
    def _next(self) -> Token:
        return self._pending[-1]

    def _take(self) -> Token:
        if self._next.kind == "end":
            raise self._next.error("the LaTeX ends too early; is a brace or an \\end missing?")
        self._end = self._next.end
        return self._pending.pop()

    def _item(self) -> list[Token]:
        if label := label_at(self._next.source, self._next.start):
            token = self._next.replaced("label", label[0])
            while self._next.start < label[1]:
                _ = self._delimiter() if self._next.means("$") else self._take()
            return [token]
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise self._next.error(TOO_DEEP, LimitError)
        token = self._take()
        tokens = self._command(token) if token.kind == "command" else self._plain(token)
        if len(tokens) == 1 and self._next.means("_"):
            tokens = self._subscripted(tokens[0])
        self._depth -= 1
        return tokens

    def _plain(self, token: Token) -> list[Token]:
        if token.means("{"):
            return self._until("}")
        if token.means("^"):
            exponent = self._argument()
            if [part.text.strip("`") for part in exponent] in (["T"], ["t"], ["'"]):
                return [token.replaced("operator", "'")]
            return [token, *_bracketed(token, exponent)]
        if token.kind == "name" and token.text == "e" and self._next.means("^"):
            return [token.replaced("name", "exp"), *_bracketed(self._take(), self._argument())]
        if token.kind == "number":
            self._check_mixed_number(token)
            return [token.replaced("number", token.text.replace("{,}", "."))]
        if token.means(":") and self._next.means("="):
            return []
        is_word = token.spaced and not self._dollars and token.text not in self._declared
        if is_word and token.text in CONNECTIVES and not self._next.means("_", "=", "+", "-"):
            return [token.replaced(*CONNECTIVES[token.text])]
        return [] if token.means("$", "&") else [token]

    def _check_mixed_number(self, whole: Token) -> None:
        mixed = re.compile(r"\s*\\[dt]?frac\s*(?:\d\d|\{\d+\}\s*\{\d+\})").match(
            whole.source, whole.end
        )
        if mixed:
            raise whole.error("this is ambiguous: a mixed number, or a product? Write one fraction")

    def _until(self, closing: str) -> list[Token]:
        tokens: list[Token] = []
        while not self._next.means(closing):
            tokens += self._item()
        self._take()
        return tokens

    def _argument(self) -> list[Token]:
        """A group or one token; as in TeX, \\frac12 takes one digit at a time."""
        token = self._next
        if token.kind == "number" and len(token.text) > 1 and token.text.isdigit():
            self._pending[-1] = token.replaced("number", token.text[1:])
            return [token.replaced("number", token.text[0])]
        if token.means("{"):
            self._depth += 1
            self._take()
            tokens = self._until("}")
            self._depth -= 1
            return tokens
        if token.kind in ("name", "number"):
            return [self._take()]
        return self._item()

    def _raw_argument(self) -> str:
        """The source text of a group."""
        first = last = self._take()
        depth = int(first.means("{"))
        while depth:
            last = self._take()
            depth += last.means("{") - last.means("}")
        return first.source[first.end : last.start] if last is not first else first.written

    def _subscripted(self, base: Token) -> list[Token]:
        self._take()
        # Without braces, TeX lowers only the first letter.
        is_whole = self._next.kind != "name" or len(self._next.text) == 1
        markup = self._raw_argument()
        index = re.sub(r"\\times\s*", "x", markup)
        index = plain_text(re.sub(r"\\(?:text|math)[a-z]*\s*|\s", "", index))
        if base.kind == "number" and base.text in ("0", "1") and is_whole:
            # The column of ones, or of zeros.
            self.subscripts[f"{base.text}_{index}"] = markup
            return [base.replaced("name", f"{base.text}_{index}")]
        if base.kind == "quoted":
            return [base.replaced("quoted", f"{base.text[:-1]}_{index}`")]
        if base.kind == "unknown":
            return [base]
        if base.kind != "name":
            raise base.error("only a name can have a subscript")
        name = self._name(base, base.text, index)
        if base.text in ("P", "I", "J") and is_whole:
            self.subscripts[name.text] = markup
        return [name]

    def _name(self, token: Token, stem: str, index: str = "") -> Token:
        stems = [stem, GREEK.get(stem, stem)]
        spellings = [f"{s}{link}{index}" for link in ("_" if index else "", "") for s in stems]
        return token.replaced(
            "name", next((s for s in spellings if s in self._declared), spellings[0])
        )

    def _command(self, token: Token) -> list[Token]:
        name = token.text[1:].rstrip("*") or "*"
        if name in OPERATORS:
            return [token.replaced("operator", OPERATORS[name])]
        if name in GREEK or name in FUNCTIONS:
            return [
                token.replaced("name", name) if self._next.means("_") else self._name(token, name)
            ]
        if name in ("frac", "dfrac", "tfrac", "cfrac", "nicefrac", "sfrac"):
            above, below = (_bracketed(token, self._argument()) for _ in range(2))
            return _bracketed(token, [*above, token.replaced("operator", "/"), *below])
        if name == "sqrt":
            return self._root(token)
        if name in TEXTS or name in FONTS:
            return self._styled(token, name)
        if name in ACCENTS or name in ("underbrace", "overbrace"):
            return self._decorated(token, name)
        if name == "begin":
            return self._environment(token)
        return self._layout(token, name)

    def _root(self, token: Token) -> list[Token]:
        order = [token.replaced("number", "2")]
        if self._next.means("["):
            self._take()
            order = self._until("]")
        exponent = [token.replaced("number", "1"), token.replaced("operator", "/")]
        exponent = _bracketed(token, exponent + _bracketed(token, order))
        radicand = _bracketed(token, self._argument())
        return _bracketed(token, [*radicand, token.replaced("operator", "^"), *exponent])

    def _styled(self, token: Token, name: str) -> list[Token]:
        if name in FONTS:
            content = self._argument()
            self.has_bold |= name in ("mathbf", "boldsymbol", "bm") and any(
                part.kind == "name" for part in content
            )
            return content
        text = plain_text(self._raw_argument())
        is_apart = _SPACE_BEFORE.search(token.source, max(0, token.start - 20), token.start)
        word = text.strip(" ,.").lower()
        if (word in CONNECTIVES or not word) and (is_apart or text != text.strip(" .") or not text):
            return [token.replaced(*CONNECTIVES[word or "and"])] if text.strip() else []
        return [token.replaced("quoted", f"`{text}`")]

    def _decorated(self, token: Token, name: str) -> list[Token]:
        """An accent makes another name, and the label of a brace is left out."""
        content = self._argument()
        if name in ACCENTS:
            is_name = [each.kind for each in content] == ["name"]
            word = f"{content[0].text}_{ACCENTS[name]}" if is_name else token.text
            return [token.replaced("name" if is_name else "unknown", word)]
        if self._next.means("_", "^"):
            self._take()
            self._argument()
        return _bracketed(token, content)

    def _layout(self, token: Token, name: str) -> list[Token]:
        if name == "\\":
            self._skip_option()
            return [token.replaced("newline", "\n")]
        if name in ("left", "right") and self._next.means("."):
            self._take()
        elif name in DROPPED_WITH_ARGUMENTS:
            for _ in range(DROPPED_WITH_ARGUMENTS[name]):
                self._raw_argument()
        elif name not in DROPPED:
            return [token.replaced("unknown", token.text)]
        if name == "item":
            self._skip_option()
        if name in ("[", "(", "item"):
            return [token.replaced("newline", "$")]
        return [token.replaced("newline", "\n")] if name in ("]", ")", "end", "qquad") else []

    def _skip_option(self) -> None:
        if self._next.means("[") and not self._next.spaced:
            while not self._take().means("]"):
                pass

    def _environment(self, begin: Token) -> list[Token]:
        name = self._raw_argument().strip().rstrip("*")
        self._skip_option()
        if name in ("array", "alignat", "alignedat", "tabular"):
            is_augmented = _BEFORE_LAST_COLUMN.fullmatch(self._raw_argument())
            self.is_augmented |= bool(is_augmented) and name == "array"
        if name not in MATRICES:
            return [begin.replaced("newline", "$")]
        rows: list[list[list[Token]]] = [[[]]]
        while self._next.text != r"\end":
            if self._next.text in (r"\\", r"\cr"):
                self._take()
                self._skip_option()
                rows.append([[]])
            elif self._next.means("&"):
                self._take()
                rows[-1].append([])
            else:
                rows[-1][-1] += self._item()
        self._take()
        self._raw_argument()
        return self._matrix(begin, [row for row in rows if row != [[]]])

    def _matrix(self, begin: Token, rows: list[list[list[Token]]]) -> list[Token]:
        if any(token.means("=") for row in rows for cell in row for token in cell):
            # An array that only aligns equations.
            gap, end = begin.replaced("gap", "wide"), [begin.replaced("newline", "\n")]
            return [token for row in rows for cell in [*row, end] for token in (gap, *cell)]
        lines = [_row(begin, number, row) for number, row in enumerate(rows, 1)]
        return _bracketed(begin, _bracketed(begin, _separated(lines, ";"), "[]"))


def _row(begin: Token, number: int, cells: list[list[Token]]) -> list[Token]:
    """A row's tokens. In "2( & 1 & -1 & )" the first cell holds a factor of the others."""
    factor = None
    if (
        len(cells) > 2
        and cells[0]
        and cells[0][-1].means("(")
        and [t.text for t in cells[-1]] == [")"]
    ):
        factor, cells = cells[0][:-1], cells[1:-1]
    for column, cell in enumerate(cells, 1):
        if not cell:
            raise begin.error(f"row {number}, column {column} of this matrix is empty")
    entries = _separated([_bracketed(cell[0], cell) if cell[1:] else cell for cell in cells], ",")
    if not factor:
        return entries
    row = _bracketed(factor[0], _bracketed(factor[0], entries, "[]"))
    return _bracketed(factor[0], factor + row)


def _separated(parts: list[list[Token]], separator: str) -> list[Token]:
    return [token for part in parts for token in [*part, part[-1].replaced("operator", separator)]][
        :-1
    ]


def _bracketed(place: Token, tokens: list[Token], brackets: str = "()") -> list[Token]:
    opening = place.replaced("operator", brackets[0])
    closing = (tokens[-1] if tokens else place).replaced("operator", brackets[1])
    opening.spaced = closing.spaced = False
    return [opening, *tokens, closing]
