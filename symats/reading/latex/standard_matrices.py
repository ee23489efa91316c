"""P, I, J, 1 and 0 with a subscript, as the calls of our notation: J_{1 \\times q} is J(1, q)."""

import re
from collections.abc import Collection, Mapping

from symats.core.inputs.names import GREEK
from symats.reading.languages.notation.sizes import assigned_names, size_names
from symats.reading.latex.macros import Rewriter
from symats.reading.latex.typography import FUNCTIONS
from symats.syntax.tokens import Token, tokenize

_BY = re.compile(r"\\times(?![A-Za-z])|(?<=\d) *x *(?=\d)")
_WORDS = {*GREEK, *FUNCTIONS}


def with_calls(
    tokens: list[Token], subscripts: Mapping[str, str], declared: Collection[str]
) -> list[Token]:
    """`subscripts` has the LaTeX of the subscript for each name that may be such a matrix."""
    known = {*declared, *assigned_names(tokens)}
    result: list[Token] = []
    for place, token in enumerate(tokens):
        if token.kind != "name" or token.text not in subscripts or token.text in known:
            result.append(token)
        elif token.text[0] == "0" and _is_right_side(tokens, place):
            result.append(token.replaced("number", "0"))
        else:
            result += _call(token, subscripts[token.text], known)
    sizes = size_names(result, tuple(declared))
    return [
        part
        for token in result
        for part in (_letters(token, known) if sizes.issuperset(token.text) else [token])
    ]


def _is_right_side(tokens: list[Token], place: int) -> bool:
    return place > 0 and tokens[place - 1].means("=") and tokens[place + 1].means(";")


def _call(name: Token, subscript: str, known: Collection[str]) -> list[Token]:
    *index, _ = Rewriter(tokenize(_BY.sub(",", subscript), "latex"), known).rewrite()
    sizes = [part for token in index for part in _letters(token, known)]
    words = [
        ("name", token.text.strip("`")) if token.kind == "quoted" else (token.kind, token.text)
        for token in sizes
    ]
    letter = name.text[0]
    if letter in "01":  # a column, unless both sizes are given
        letter = "J" if letter == "1" else "zeros"
        words += [] if ("operator", ",") in words else [("operator", ","), ("number", "1")]
    call = [
        name.replaced(*word)
        for word in [("name", letter), ("operator", "("), *words, ("operator", ")")]
    ]
    for token in call[1:]:
        token.spaced = False
    return call


def _letters(token: Token, known: Collection[str]) -> list[Token]:
    """In mathematics, ab is a product."""
    word = token.text
    if token.kind != "name" or not word.isalpha() or word in _WORDS or word in known:
        return [token]
    letters = [token.replaced("name", letter) for letter in word]
    if len(letters) == 1:
        return letters
    return [token.replaced("operator", "("), *letters, token.replaced("operator", ")")]
