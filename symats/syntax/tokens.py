"""The tokeniser. Its dialects differ only in what makes a name, a string and a comment."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import islice
from typing import Literal

from symats.errors import LimitError
from symats.syntax.spans import Span

Dialect = Literal["formula", "terms", "lavaan", "latex"]

MAX_CHARACTERS = 8_000_000
MAX_TOKENS = 1_000_000
MAX_NESTING = 50
TOO_DEEP = f"nesting is limited to {MAX_NESTING} levels"

VULGAR = "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
MINUS_SIGNS = "−–—‐‑‒﹣－"
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWER = str.maketrans(_RAISED + "⁻⁺", "0123456789-+")
_LETTER = rf"[^\W\d{VULGAR}{_RAISED}]"
_NAME = rf"{_LETTER}(?:{_LETTER}|[\d\u0300-\u036f]|\.(?![*/^']|\.\.))*"
_NUMBER = (
    rf"[0-9]*[{VULGAR}]|(?:[0-9]+(?:\.(?!\.\.)[0-9]*)?|\.[0-9]+)(?:[eE][-+{MINUS_SIGNS}]?[0-9]+)?"
)
_STRING = r""""(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|“[^”\n]*”|‘[^’\n]*’"""
_OPERATOR = r"%[x*]%|<-|<=|>=|!=|==|\*\*|\.\.\.|\.[*/^']|\S"
_SYNONYMS = {
    **dict.fromkeys(MINUS_SIGNS, "-"),
    **dict.fromkeys("×·⋅∗∙", "*"),
    **dict.fromkeys(["÷", "⁄", "∕", "./"], "/"),
    **dict.fromkeys("…⋯⋮⋱", "..."),
    "**": "^",
    ".^": "^",
    "==": "=",
    "%x%": "⊗",
    "%*%": "@",
    ".'": "'",
}


def _pattern(**kinds: str) -> re.Pattern[str]:
    shared = {"newline": r"\n", "raised": f"[⁻⁺]?[{_RAISED}]+", "operator": _OPERATOR}
    return re.compile("|".join(f"(?P<{kind}>{rule})" for kind, rule in (kinds | shared).items()))


def _block_comment(levels: int) -> str:
    """The lines from %{ to %}, or Octave's #{ to #}, which may hold further blocks."""
    inner = rf"|{_block_comment(levels - 1)}\n" if levels > 1 else ""
    mark = r"[ \t]*[%#]"
    return rf"{mark}\{{[ \t]*\n(?:(?!{mark}[{{}}][ \t]*\n).*\n{inner})*{mark}\}}[ \t]*(?![^\n])"


def _terms_pattern(name: str) -> re.Pattern[str]:
    return _pattern(
        space=rf"{_BLANK}|#.*|(?<!\S)%.*",
        # Stata puts a level or an equation before a name: 2.group, 1b.group, [first]age.
        name=rf"\(Intercept\)|(?:[0-9]+(?:bn?|o)?\.(?![eE][-+]?[0-9])|\[\w+\]|\.)?{name}",
        number=_NUMBER,
        quoted=_QUOTED,
    )


_BLANK = r"[^\S\n]+|[\u200b\u2060\ufeff]"
# R's operators, such as %o%, must not pass for MATLAB's comments, nor must an unclosed %{.
_COMMENT = r"#.*|(?<![^\n])[ \t]*%(?![x*]%|\{[ \t]*\n).*|%(?![\w*/]*%|\{[ \t]*\n).*"
BLOCK_COMMENT = rf"(?<![^\n]){_block_comment(4)}"
_QUOTED = r"`[^`\n]+`"
_PATTERNS = {
    "formula": _pattern(
        # Three dots or a backslash continue a line.
        space=rf"{BLOCK_COMMENT}|{_COMMENT}|{_BLANK}|(?:\.\.\.|\\)[ \t]*\n",
        number=rf"(?:{_NUMBER})(?:L\b)?",
        name=rf"{_NAME}(?:::{_NAME})?",
        quoted=_QUOTED,
        # A quotation mark that touches a value is a transpose.
        string=rf"(?<![\w)\]}}'.])(?:{_STRING})",
    ),
    "terms": _terms_pattern(_NAME),
    "lavaan": _terms_pattern(rf"{_NAME}(?: ?(?:=~|~~|~\*~|~) ?[\w.]+)?"),
    "latex": _pattern(
        space=r"\s+|[~\ufeff]|%.*|\\[,;:! ]",
        number=_NUMBER.replace(r"(?:\.(?!\.\.)", r"(?:(?:\.(?!\.\.)|\{,\})"),
        name=rf"(?:(?!_){_LETTER})+[0-9]*",
        command=r"\\(?:[A-Za-z]+\*?|.)",
    ),
}
_PIECES = re.compile(r"[\w.]+|\S|\n")
# R joins factors with a colon and Stata with #; fixest writes a level after two colons.
_TERM_PART = re.compile(rf"(?:::-?|[:#])?(?:{_LETTER}|[\d.])+")
_BRACKET = re.compile(r"[()\[\]{}\n]")
_FORMULA_CALLS = ("I", "Q", "C")


@dataclass(slots=True)
class Token(Span):
    """A word of the source; `spaced` says whether white space comes before it."""

    kind: str
    text: str
    spaced: bool = False

    def means(self, *operators: str) -> bool:
        return self.kind == "operator" and self.text in operators

    def replaced(self, kind: str, text: str) -> "Token":
        """Another token at the same place, so that errors still point at the source."""
        return Token(self.source, self.start, self.end, kind, text, self.spaced)


def tokenize(
    source: str, dialect: Dialect = "formula", *, known: Collection[str] = ()
) -> list[Token]:
    """The tokens of source, the last of kind "end".

    In the dialect "terms" a name runs on through brackets and colons, as in C(x)[T.a]:z,
    unless it is a call of one of the `known` functions and symbols. The dialect "lavaan" also
    has y~x, f=~x and x~~z as names.
    """
    _check_length(source)
    pattern = _PATTERNS[dialect]
    tokens: list[Token] = []
    position, spaced = 0, False
    while match := pattern.match(source, position):
        kind, start, position = str(match.lastgroup), position, match.end()
        if kind == "space":
            spaced = True
            continue
        if dialect in ("terms", "lavaan") and kind == "name":
            position = _end_of_term(source, start, position, known)
        token = Token(source, start, position, kind, source[start:position], spaced)
        if kind == "operator":
            token.text = _SYNONYMS.get(token.text, token.text)
        elif kind == "raised":
            tokens.append(token.replaced("operator", "^"))
            token = token.replaced("number", token.text.translate(_LOWER))
        tokens.append(token)
        spaced = kind == "newline"
    return [*tokens, Token(source, len(source), len(source), "end", "", True)]


def _check_length(source: str) -> None:
    if len(source) > MAX_CHARACTERS or (
        len(source) > MAX_TOKENS and any(islice(_PIECES.finditer(source), MAX_TOKENS, None))
    ):
        raise LimitError(
            f"formulas and code are limited to {MAX_CHARACTERS:,} characters and {MAX_TOKENS:,} "
            "numbers, names and signs; save a matrix this large as CSV or .npy"
        )


def _end_of_term(source: str, start: int, end: int, known: Collection[str]) -> int:
    head = source[start:end]
    if head in known and source.startswith("(", end):
        closed = _end_of_brackets(source, end)
        if not source.startswith((":", "["), closed):
            return end
    while True:
        if source.startswith(("(", "[", "{"), end):
            closed = _end_of_brackets(source, end)
            # a(b + c) is a product, whereas I(x + z) and np.log(x + 1) are single terms.
            is_sum = source[end] == "(" and re.fullmatch(
                r"[^,'\"]*[-+−][^,'\"]*", source[end:closed][:200]
            )
            if is_sum and head not in _FORMULA_CALLS and "." not in head:
                return end
            end = closed
        elif part := _TERM_PART.match(source, end):
            head, end = part.group().lstrip(":"), part.end()
        else:
            return end


def _end_of_brackets(source: str, start: int) -> int:
    depth = 0
    for bracket in _BRACKET.finditer(source, start):
        if bracket.group() == "\n":
            break
        depth += 1 if bracket.group() in "([{" else -1
        if depth == 0:
            return bracket.end()
        if depth > MAX_NESTING:
            raise Span(source, start, bracket.end()).error(TOO_DEEP, LimitError)
    raise Span(source, start, start + 1).error("this bracket is never closed")
