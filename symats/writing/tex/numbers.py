"""Numbers in LaTeX, and the factors that an author would pull out of a row or a matrix."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Any

from symats.arithmetic import Array
from symats.arithmetic.scalars import is_symbolic_object
from symats.writing.excerpt import Excerpt
from symats.writing.plain.numbers import entry_text
from symats.writing.tex.typeset_names import name_latex


def number_latex(value: Any, digits: int | None) -> str:
    if is_symbolic_object(value):
        return _exact_latex(value)
    return decimal_latex(entry_text(value, digits))


def decimal_latex(text: str) -> str:
    mantissa, _, exponent = text.partition("e")
    mantissa = mantissa.removesuffix(".0")
    if not exponent:
        return mantissa
    front = {"1": "", "-1": "-"}.get(mantissa, rf"{mantissa} \times ")
    return f"{front}10^{{{int(exponent)}}}"


@lru_cache(maxsize=1024, typed=True)  # every draft of a display asks again
def _exact_latex(value: Any) -> str:
    import sympy

    from symats.arithmetic.exact.radicals import split_radical

    parts = split_radical(value)
    if parts is None:
        names = {symbol: name_latex(symbol.name) for symbol in value.atoms(sympy.Symbol)}
        return str(sympy.latex(value, symbol_names=names))
    coefficient, radicand = parts
    top = str(Decimal(abs(coefficient.p)))  # Decimal prints integers of any length
    if radicand != 1:
        top = rf"{'' if top == '1' else top}\sqrt{{{Decimal(radicand)}}}"
    sign = "-" if coefficient.p < 0 else ""
    return sign + (top if coefficient.q == 1 else rf"\frac{{{top}}}{{{Decimal(coefficient.q)}}}")


@dataclass(frozen=True)
class Factored:
    """common · diag(factors) · rows. A factor of 1 is the empty string."""

    common: str
    factors: list[str]
    rows: list[list[Any]]


def factored(excerpt: Excerpt, fits: Callable[[str], bool], *, share: bool = True) -> Factored:
    """With `share`, rows that have the same radical have it in front of the matrix."""
    values = excerpt.values()
    plain = Factored("", [""] * len(values), values.tolist())
    if excerpt.kernel.epsilon:
        return plain
    whole = _pulled_out(values.ravel()) if share else None
    if whole and fits(whole[0]):
        return Factored(whole[0], plain.factors, whole[1].reshape(values.shape).tolist())
    if all(value.is_Rational for value in values.flat):
        return plain
    rows = [_pulled_out(row) or ("", row) for row in values]
    if not all(fits(factor) for factor, _ in rows):
        return plain
    return Factored("", [factor for factor, _ in rows], [row.tolist() for _, row in rows])


def _pulled_out(values: Array) -> tuple[str, Array] | None:
    """A factor and coprime integers, if the values share a radical or a plain denominator."""
    from sympy import Rational, S

    from symats.arithmetic.arrays import objects
    from symats.arithmetic.exact.radicals import shared_radical, with_radical

    shared = shared_radical(values)
    if shared is None:
        return None
    numbers, radicand = shared
    denominator = math.lcm(*(number.q for number in numbers))
    radical = S.One
    if radicand != 1:
        radical = next(value for value in values if value != 0).as_coeff_Mul()[1]
    elif denominator == 1 or denominator > max(number.q for number in numbers):
        return None
    content = Rational(math.gcd(*(number.p for number in numbers)), denominator)
    integers = objects((number / content for number in numbers), values.shape)
    return _exact_latex(with_radical(content, radical)), integers
