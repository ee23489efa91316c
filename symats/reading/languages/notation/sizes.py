"""Names in the place of a size, which are positive integers without being declared."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from symats.errors import InputError
from symats.reading.languages.arithmetic import is_scalar, size
from symats.syntax.scalar_values import FUNCTIONS, NOT_FINITE
from symats.syntax.tokens import Token

# With the number of arguments that come before the sizes.
_TAKES_SIZES = {
    **dict.fromkeys(["P", "I", "J", "eye", "identity", "ones", "zeros", "hilbert"], 0),
    **dict.fromkeys(["pairwise", "control", "successive", "helmert", "polynomial"], 0),
    **dict.fromkeys(["h", "Sort"], 0),
    "contrasts": 1,
    "covariance_structure": 1,
}
_INDEX = r"([0-9]{1,18}|[^\W\d_][0-9]*)"
_SUBSCRIPTED = re.compile(rf"([PIJ])_{_INDEX}(?:x{_INDEX})?")
_LOWERED = re.compile("(?<=^[PIJ])(?=[₀-₉ₐ-ₜᵢ-ᵥⱼ])")


def subscripted(name: str) -> tuple[str, list[str]] | None:
    """The letter and the sizes of P_3, P₃, P_a or J_1xq."""
    match = _SUBSCRIPTED.fullmatch(unicodedata.normalize("NFKC", _LOWERED.sub("_", name)))
    return (match[1], [index for index in match.groups()[1:] if index]) if match else None


def assigned_names(tokens: Sequence[Token]) -> set[str]:
    return {token.text for token, following in pairwise(tokens) if following.means("=", "<-")}


def size_names(tokens: Sequence[Token], symbols: Sequence[str]) -> set[str]:
    """They are found before anything is evaluated, since a scalar may use them first."""
    variables = assigned_names(tokens)
    names: set[str] = set()
    for place, token in enumerate(tokens):
        if token.kind != "name" or token.text in variables or token.text in symbols:
            continue
        if token.text in _TAKES_SIZES and tokens[place + 1].means("("):
            names.update(_names_in_arguments(tokens, place + 1, _TAKES_SIZES[token.text]))
        elif standard := subscripted(token.text.removesuffix(".T")):
            names.update(index for index in standard[1] if not index.isdecimal())
    names = {name for name in names - variables if _may_be_size(name)}
    for name in sorted(names):
        if len(name) > 1 and names.issuperset(name):
            raise InputError(
                f"{name} is ambiguous: a size of its own, or a product? "
                f"Write {'*'.join(name)}, or choose another name"
            )
    return names


def size_symbol(name: str) -> Any:
    import sympy

    return sympy.Symbol(name, integer=True, positive=True)


def any_size(value: Any) -> Any:
    """A whole number, or an expression in symbols, which the matrix checks for itself."""
    return value if is_symbolic(value) else size(value)


def fixed_size(value: Any, name: str) -> int:
    if is_symbolic(value):
        raise InputError(f"{name} needs a number as its size; P, I, J and pairwise take a symbol")
    return size(value)


def is_symbolic(value: Any) -> bool:
    return is_scalar(value) and bool(getattr(value, "free_symbols", None))


def _names_in_arguments(tokens: Sequence[Token], opening: int, skipped: int) -> Iterator[str]:
    depth = commas = 0
    for place in range(opening, len(tokens) - 1):
        token = tokens[place]
        depth += token.means("(") - token.means(")")
        commas += depth == 1 and token.means(",")
        # A matrix is no size, and stopping here keeps the search linear.
        is_called = tokens[place + 1].means("(")
        if not depth or token.means("[") or (is_called and token.text in _TAKES_SIZES):
            return
        if token.kind == "name" and commas in (skipped, 1) and not (is_called and token.text[1:]):
            yield token.text


def _may_be_size(name: str) -> bool:
    is_taken = name in (*FUNCTIONS - {"S"}, "pi", "π") or name.lower() in NOT_FINITE
    return name.isidentifier() and not is_taken and not subscripted(name)
