"""Sentences, with their numbers, vectors and formulas, inside which a line may break."""

import re
from collections.abc import Sequence

from symats.arithmetic.scalars import is_symbolic_object
from symats.writing.excerpt import vector_excerpts
from symats.writing.plain.numbers import decimals
from symats.writing.report import (
    Combination,
    Formula,
    Heading,
    Number,
    Relation,
    Sentence,
    Text,
    Vector,
)
from symats.writing.tex.line_breaks import pieces, relation_pieces
from symats.writing.tex.measures import width
from symats.writing.tex.numbers import number_latex
from symats.writing.tex.page import page
from symats.writing.tex.prose import Tex, as_math, as_tex
from symats.writing.tex.typeset_names import name_latex

_PIECE = 160.0
_BREAK = r" \allowbreak "


def inline(text: Text) -> Tex:
    match text:
        case str():
            return as_tex(text)
        case Combination(terms):
            return _combination(terms)
        case Heading():
            return Tex(rf"\textbf{{{as_tex(str(text))}}}")
        case Sentence(parts) if not isinstance(text, Formula):
            return Tex(re.sub(r"(?<!\\)\$\$", " ", "".join(map(inline, parts))))
    return Tex(f"${_math(text)}$")


def _math(text: Text) -> str:
    match text:
        case Number(value, digits):
            return _BREAK.join(pieces(value, page().share(_PIECE), digits))
        case Relation(value):
            return _BREAK.join(relation_pieces(value, page().share(_PIECE)))
        case Vector():
            return _vector(text)
        case Sentence(parts):
            return _formula(parts)
    return as_math(str(text))


def _formula(parts: Sequence[Text]) -> str:
    """After an equals sign, a long exact number is rounded, with ≈."""
    formula = ""
    for part in parts:
        if isinstance(part, Number) and formula.endswith("= "):
            value, digits = part.value, part.digits
            is_constant = is_symbolic_object(value) and not value.free_symbols
            if is_constant and width(number_latex(value, digits)) > page().share(_PIECE) / 2:
                formula = rf"{formula[:-2]}\approx {number_latex(decimals(value, digits), digits)}"
                continue
            formula += _BREAK.lstrip()
        formula += _math(part)
    return formula


def _vector(vector: Vector) -> str:
    factors = (
        [_math(Number(entry, vector.digits)) for entry in shown]
        + [rf"\dots \text{{ {more} more}}"] * bool(more)
        for shown, more in vector_excerpts(vector.value)
    )
    return r" \otimes ".join(f"({f',{_BREAK}'.join(entries)})" for entries in factors)


def _combination(terms: Sequence[tuple[float, str]]) -> Tex:
    """A name that is text may break like any text."""
    parts: list[str] = []
    for value, name in terms:
        size, symbol = number_latex(abs(value), 3), name_latex(name)
        front = ("-" if value < 0 else "+") + ("" if size == "1" else rf"{size}\,")
        front = f"{{}}{front}{{}}" if parts else front.removeprefix("+")
        if width(symbol) <= page().share(_PIECE) / 2:
            parts.append(f"${front} {symbol}$")
        else:
            parts.append(f"${front}$" * bool(front) + as_tex(name))
    return Tex(r"\allowbreak{}".join(parts))
