"""Numbers, vectors and conditions within a sentence, where a line may break inside them."""

from collections.abc import Sequence
from typing import Any

from symats.arithmetic import kernel_named
from symats.arithmetic.scalars import is_symbolic_object
from symats.core.inputs.values import Values, gather
from symats.core.structured import Structured, parts_of
from symats.matrices.factors import constant
from symats.writing.number_text import DEFAULT_SIGNIFICANT
from symats.writing.tex.line_breaks import pieces, relation_pieces
from symats.writing.tex.measures import width
from symats.writing.tex.numbers import number_latex
from symats.writing.tex.prose import Tex, as_tex
from symats.writing.tex.typeset_names import name_latex

_PIECE = 160.0
_SHOWN_ENTRIES = 24


def _math(found: Sequence[str]) -> Tex:
    return Tex("$" + r" \allowbreak ".join(found) + "$")


def inline_number(value: Any, digits: int | None = DEFAULT_SIGNIFICANT) -> Tex:
    return _math(pieces(value, _PIECE, digits))


def inline_value(name: str, value: Any, digits: int | None = DEFAULT_SIGNIFICANT) -> Tex:
    """name = value. A long exact number is rounded, with ≈."""
    is_constant = is_symbolic_object(value) and not value.free_symbols
    if is_constant and width(number_latex(value, digits)) > _PIECE / 2:
        return _math([rf"{name} \approx {number_latex(decimals(value, digits), digits)}"])
    return _math([f"{name} =", *pieces(value, _PIECE, digits)])


def decimals(value: Any, digits: int | None) -> Any:
    return constant(kernel_named("precise", max(digits or 0, 17)), value)


def inline_vector(vector: Any, digits: int | None = DEFAULT_SIGNIFICANT) -> Tex:
    if isinstance(vector, Structured):
        parts = (part.array for part in parts_of(vector) if isinstance(part, Values))
        return Tex(r" $\otimes$ ".join(inline_vector(part, digits) for part in parts))
    entries = gather(vector, "x").array.ravel()
    shown = [pieces(entry, _PIECE, digits) for entry in entries[:_SHOWN_ENTRIES]]
    if len(entries) > len(shown):
        shown.append([rf"\dots \text{{ {len(entries) - len(shown)} more}}"])
    return Tex("$(" + r", \allowbreak ".join(_math(each)[1:-1] for each in shown) + ")$")


def inline_relations(relations: Sequence[Any]) -> Tex:
    return Tex(" and ".join(_math(relation_pieces(each, _PIECE)) for each in relations))


def inline_sum(terms: Sequence[tuple[float, str]], digits: int = 3) -> Tex:
    """A sum of coefficients times names. A name that is text may break like any text."""
    parts: list[str] = []
    for value, name in terms:
        size, symbol = number_latex(abs(value), digits), name_latex(name)
        front = ("-" if value < 0 else "+") + ("" if size == "1" else rf"{size}\,")
        front = f"{{}}{front}{{}}" if parts else front.removeprefix("+")
        if width(symbol) <= _PIECE / 2:
            parts.append(f"${front} {symbol}$")
        else:
            parts.append(f"${front}$" * bool(front) + as_tex(name))
    return Tex(r"\allowbreak{}".join(parts))
