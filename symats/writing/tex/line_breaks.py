"""Long expressions and conditions, as pieces between which a line may break."""

from decimal import ROUND_DOWN, Context, Decimal
from typing import Any

from symats.arithmetic.scalars import is_symbolic_object
from symats.writing.tex.measures import width
from symats.writing.tex.numbers import decimal_latex, number_latex
from symats.writing.tex.page import Page, page
from symats.writing.tex.typeset_names import shortened_name

_RELATIONS = {"==": "=", "!=": r"\neq", ">=": r"\geq", "<=": r"\leq", ">": ">", "<": "<"}
_MOST_PIECES = 60
_LEADING_DIGITS = 7


def pieces(value: Any, room: float, digits: int | None = None) -> list[str]:
    """Whatever cannot be broken to fit `room`, or fills many lines, is elided with dots."""
    found = _pieces(value, room, digits)
    most = int(_MOST_PIECES * page().height / Page.height)
    if len(found) <= most:
        return found
    kept = found[: most // 3]
    unclosed = sum(piece.count(r"\bigl(") - piece.count(r"\bigr)") for piece in kept)
    return [*kept, r"\dots" + r"\bigr)" * unclosed]


def _pieces(value: Any, room: float, digits: int | None = None) -> list[str]:
    text = number_latex(value, digits)
    if width(text) <= room:
        return [text]
    if not is_symbolic_object(value) or value.is_Integer or value.is_Float:
        return [_leading_digits(value)]
    if value.is_Symbol:
        return [shortened_name(value.name, room)]
    if value.is_Add:
        first, *others = value.as_ordered_terms()
        return _pieces(first, room) + [piece for term in others for piece in _signed(term, room)]
    above, below = value.as_numer_denom()
    if below != 1:
        top, bottom = _factor(above, room), _factor(below, room, is_divisor=True)
        return [*top, f"/ {bottom[0]}", *bottom[1:]]
    if value.is_Mul:
        return _product(value, room)
    if value.is_Pow:
        *start, end = bracketed(_pieces(value.base, room))
        return [*start, f"{end}^{{{' '.join(_pieces(value.exp, room))}}}"]
    first, *others = bracketed([piece for each in value.args for piece in _pieces(each, room)])
    return [rf"\operatorname{{{value.func.__name__.lower()}}}{first}", *others]


def _leading_digits(value: Any) -> str:
    exact = Decimal(value.p if getattr(value, "is_Integer", False) else str(value))
    mantissa, _, exponent = f"{Context(_LEADING_DIGITS, ROUND_DOWN).plus(exact):e}".partition("e")
    return decimal_latex(rf"{mantissa}\ldots" + f"e{exponent}" * bool(int(exponent)))


def _signed(term: Any, room: float) -> list[str]:
    is_negative = term.could_extract_minus_sign()
    first, *others = _pieces(-term if is_negative else term, room)
    return [f"{'-' if is_negative else '+'} {first}", *others]


def _product(value: Any, room: float) -> list[str]:
    found: list[str] = []
    for factor in value.as_ordered_factors():
        first, *others = _factor(factor, room)
        found += [rf"\cdot {first}" if found else first, *others]
    return found


def _factor(value: Any, room: float, *, is_divisor: bool = False) -> list[str]:
    found = _pieces(value, room)
    return bracketed(found) if value.is_Add or (is_divisor and value.is_Mul) else found


def bracketed(found: list[str]) -> list[str]:
    opened = [rf"\bigl({found[0]}", *found[1:]]
    return [*opened[:-1], rf"{opened[-1]}\bigr)"]


def relation_pieces(relation: Any, room: float) -> list[str]:
    first, *others = pieces(relation.rhs, room)
    return [*pieces(relation.lhs, room), f"{_RELATIONS[relation.rel_op]} {first}", *others]
