"""R's tokens. Comments end here, and so do the prompts of a copied console."""

import re
import unicodedata
from dataclasses import replace

from symats.errors import LimitError
from symats.syntax.spans import Span, quote
from symats.syntax.tokens import MAX_TOKENS, VULGAR, Token

_TOO_LONG = f"R code is limited to {MAX_TOKENS:,} numbers, names and signs; use CSV or .npy"

NAME = r"(?:[^\W\d_]|\.(?![0-9]))[\w.]*"
STRING = r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'"""
_TOKEN = re.compile(
    rf"""(?P<space>[^\S\n]+|\#[^\n]*)
    |(?P<newline>\n)
    |(?P<raised>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)
    |(?P<number>[0-9]*[{VULGAR}]|(?:0[xX][0-9a-fA-F]+|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)[Li]?)
    |(?P<name>{NAME})
    |(?P<backquoted>`(?:[^`\\]|\\.)+`)
    |(?P<string>{STRING}|“[^“”\n]*”|‘[^‘’\n]*’)
    |(?P<operator>%[^%\n]*%|<<-|->>|:::?|<-|->|\|>|[<>=!:]=|&&|\|\||\*\*|\[\[
        |[-−–×·⋅÷⁄√+*/^<>=!&|~?:$@,;()\[\]{{}}\\])""",
    re.VERBOSE | re.DOTALL,
)
# Manuscripts have these signs, and R itself gives them no meaning.
_SPELLINGS = {"**": "^"} | dict(zip("−–×·⋅÷⁄", "--***//", strict=True))
_FACTORS = ("√", "π", "pi", "sqrt")  # which may follow a number without a sign
_PROMPT = re.compile(r"[ \t]*(?:R?>|\+)(?=\s|$)|[ \t]*>")
_DPUT = re.compile(rf"\s*R?>\s*dput\({NAME}\)[ \t]*(?=\n\s*[^>\s])")


def tokenize(source: str) -> list[Token]:
    if 2 * source.count(",") > MAX_TOKENS:  # the usual way to pass the limit, and quick to see
        raise LimitError(_TOO_LONG)
    tokens: list[Token] = []
    code, position = _without_prompts(source), 0
    while position < len(code):
        match = _TOKEN.match(code, position)
        if match is None:
            raise Span(source, position, position + 1).error(_complaint(code[position]))
        if match.lastgroup != "space":
            text = _SPELLINGS.get(match[0], match[0])
            token = Token(source, position, match.end(), str(match.lastgroup), text)
            tokens += _spelled_out(token, tokens[-2:])
            if len(tokens) > MAX_TOKENS:
                raise LimitError(_TOO_LONG)
        position = match.end()
    return [*tokens, Token(source, position, position, "end", "")]


def _spelled_out(token: Token, before: list[Token]) -> list[Token]:
    """10⁻³ is 10^-3, and 2√2 is 2*√2. After a sign that binds as tightly, as in 1/2√2, the
    product is ambiguous, and stays a syntax error."""
    if token.kind == "raised":
        digits = unicodedata.normalize("NFKC", token.text.lstrip("⁻"))
        signs = [
            replace(token, kind="operator", text=s) for s in "^-"[: 1 + (token.text[0] == "⁻")]
        ]
        return [*signs, replace(token, kind="number", text=digits)]
    if token.text in _FACTORS and before and before[-1].kind == "number":
        is_free = len(before) == 1 or before[0].text in ("(", ",", "+", "-", "*", "=", "<-", "\n")
        if is_free and before[-1].end == token.start and before[-1].written.isascii():
            return [replace(token, kind="operator", text="*"), token]
    return [token]


def _complaint(character: str) -> str:
    if character in "\"'`":
        return "syntax error: this quotation mark is never closed"
    return f"syntax error: {quote(character)} has no meaning here in R"


def _without_prompts(source: str) -> str:
    """Spaces take the place of prompts, so that positions hold. No R code starts with >."""
    if command := _DPUT.match(source):
        return " " * command.end() + source[command.end() :]
    if not re.match(r"\s*R?> |\s*>", source):
        return source
    lines, position = [], 0
    for line in source.split("\n"):
        prompt = _PROMPT.match(line)
        if not prompt and re.match(r"\s*\[[0-9]*,?[0-9]*\]", line):
            raise Span(source, position, position + len(line)).error(
                "this line is R's output; keep either the commands or the print"
            )
        lines.append(" " * prompt.end() + line[prompt.end() :] if prompt else line)
        position += len(line) + 1
    return "\n".join(lines)
