"""MATLAB's tokens. Whether a quotation mark opens a string depends on the brackets around it."""

import re

from symats.errors import LimitError
from symats.syntax.spans import Span
from symats.syntax.tokens import (
    MAX_CHARACTERS,
    MAX_NESTING,
    MAX_TOKENS,
    MINUS_SIGNS,
    TOO_DEEP,
    Token,
)

_TOKEN = re.compile(
    r"(?P<space>[^\S\n]+)|(?P<comment>[%#].*)|(?P<continuation>\.\.\..*\n?)|(?P<newline>\n)"
    r"|(?P<number>(?:[0-9]+(?:\.(?![*/\\^']|\.\.)[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?)"
    r"|(?P<name>[^\W\d]\w*)"
    r"|(?P<operator>\.?\*\*|\.[*/\\^']|[-+*/^=~!<>]=|&&|\|\||\+\+|--|\S)"
)
_STRINGS = {"'": re.compile(r"'(?:[^'\n]|'')*'"), '"': re.compile(r'"(?:[^"\n]|"")*"')}
_COMMAND = re.compile(
    r"(?:clear|clearvars|clc|close|format|syms|pkg)"
    r"(?:[ \t]+-?[A-Za-z]\w*)*(?=[ \t]*(?:[;,%#\n]|\Z))"
)
_BLOCK_MARK = re.compile(r"^[^\S\n]*[%#]([{}])[^\S\n]*$", re.MULTILINE)
_SYNONYMS = {"!=": "~=", "!": "~", "**": "^", ".**": ".^", **dict.fromkeys(MINUS_SIGNS, "-")}


def tokenize(text: str) -> list[Token]:
    """A token is `spaced` only where white space can separate entries."""
    if len(text) > MAX_CHARACTERS:
        raise LimitError(f"code is limited to {MAX_CHARACTERS:,} characters")
    return _Lexer(text).run()


def _ends_value(token: Token) -> bool:
    return token.kind in ("number", "name", "string") or token.means(")", "]", "}", "'", ".'")


class _Lexer:
    def __init__(self, text: str) -> None:
        self._text = text
        self._tokens = [Token(text, 0, 0, "newline", "\n")]
        self._brackets: list[str] = []
        self._spaced = False

    def run(self) -> list[Token]:
        position, text = 0, self._text
        while position < len(text):
            position = self._step(position)
            if len(self._tokens) > MAX_TOKENS:
                raise LimitError(f"code is limited to {MAX_TOKENS:,} numbers, names and signs")
        return [*self._tokens, Token(text, len(text), len(text), "end", "")]

    def _step(self, start: int) -> int:
        text, previous = self._text, self._tokens[-1]
        begins = not self._brackets and (previous.kind == "newline" or previous.means(";", ","))
        command = _COMMAND.match(text, start) if begins else None
        match = command or _TOKEN.match(text, start)
        assert match is not None
        kind, end = "command" if command else str(match.lastgroup), match.end()
        if kind in ("space", "comment", "continuation"):
            self._spaced = True
            return self._after_comment(start, end) if kind == "comment" else end
        apart = self._spaced and self._brackets[-1:] in (["["], ["{"])
        if text[start] == '"' or (text[start] == "'" and (apart or not _ends_value(previous))):
            string = _STRINGS[text[start]].match(text, start)
            if string is None:
                raise Span(text, start, end).error("syntax error: this quotation is not closed")
            kind, end = "string", string.end()
        written = text[start:end]
        self._add(Token(text, start, end, kind, _SYNONYMS.get(written, written), apart))
        return end

    def _add(self, token: Token) -> None:
        self._tokens.append(token)
        self._spaced = False
        if token.means("(", "[", "{"):
            self._brackets.append(token.text)
            if len(self._brackets) > MAX_NESTING:
                raise token.error(TOO_DEEP, LimitError)
        elif token.means(")", "]", "}") and self._brackets:
            self._brackets.pop()

    def _after_comment(self, start: int, end: int) -> int:
        text, previous = self._text, self._tokens[-1]
        span, line = Span(text, start, end), text.rfind("\n", 0, start) + 1
        if text[line:start].strip():
            if text[start + 1 : end].strip() == "{":
                raise span.error("a block comment must begin on a line of its own")
            return end
        if previous.kind != "newline" and not previous.means(";", "[", "{"):
            raise span.error("MATLAB and Octave differ on a comment line after '...'; remove it")
        if text[start + 1 : end].strip() != "{":
            return end
        depth = 0
        for mark in _BLOCK_MARK.finditer(text, line):
            depth += 1 if mark[1] == "{" else -1
            if not depth:
                return mark.end()
        raise span.error("this block comment is not closed by %}")
