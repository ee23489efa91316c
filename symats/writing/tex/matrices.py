"""A hypothesis as a matrix equation, or as one equation per row."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from symats.core.closed_forms import Centering, Identity, Ones
from symats.core.factors import Factor
from symats.core.product import Product
from symats.core.system import System
from symats.core.values import Names
from symats.writing.excerpt import Excerpt, Lines, matrix_excerpt, right_excerpt
from symats.writing.numbers import DEFAULT_SIGNIFICANT
from symats.writing.tex.names import names_latex
from symats.writing.tex.numbers import factored, number_latex

_MOST = (16, 12)
_PMATRIX_COLUMNS = 10  # amsmath's limit
_SEARCHED_COLUMNS = 2000  # up to here, an equation lists its nonzero terms wherever they are
_MOST_TERMS = 12


@dataclass(frozen=True)
class Style:
    digits: int | None = DEFAULT_SIGNIFICANT
    full: bool = False

    @property
    def most(self) -> tuple[int, int] | None:
        return None if self.full else _MOST


def matrix_equation(system: System, names: Names | None, style: Style) -> str:
    matrix = system.matrix
    if not matrix.shape[0]:
        zeros = Ones(matrix.kernel, 1, matrix.shape[1], Fraction(0))
        row = excerpt_latex(matrix_excerpt(Product((zeros,)), style.most), style)
        return f"{row}\n{_parameters(names, style)} = 0"
    right = r"\boldsymbol{0}" if matrix.shape[0] > 1 else "0"
    if system.right is not None:
        right = right_latex(system, style)
    return f"{product_latex(matrix, style, bracketed=True)}\n{_parameters(names, style)}\n= {right}"


def right_latex(system: System, style: Style) -> str:
    rows = Lines.choose(system.matrix.shape[0], style.most and style.most[0])
    values = right_excerpt(system, rows, full=style.full).values()[:, 0]
    entries = [number_latex(value, style.digits) for value in values]
    return entries[0] if len(entries) == 1 else _column(rows.with_gap(entries, r"\vdots"))


def _parameters(names: Names | None, style: Style) -> str:
    if names is None:
        return r"\boldsymbol{\theta}"
    lines = Lines.choose(len(names), style.most and style.most[1])
    return _column(lines.with_gap(names_latex(names, lines.places), r"\vdots"))


def _column(entries: list[str]) -> str:
    separator = r" \\[4pt] " if any(r"\frac" in entry for entry in entries) else r" \\ "
    return rf"\begin{{pmatrix}} {separator.join(entries)} \end{{pmatrix}}"


def product_latex(matrix: Product, style: Style, *, bracketed: bool = False) -> str:
    """Numbers among the factors go in front of the next matrix."""
    parts: list[str] = []
    numbers: list[Factor] = []
    for factor in matrix.factors:
        if factor.shape == (1, 1) and factor is not matrix.factors[-1]:
            numbers.append(factor)
            continue
        if isinstance(factor, Ones):
            numbers.append(Ones(factor.kernel, 1, 1, factor.weight))
        parts.append(_in_front(numbers, style) + _factor(factor, style))
        numbers = []
    text = r" \otimes ".join(parts)
    return rf"\left({text}\right)" if bracketed and len(parts) > 1 else text


def _in_front(numbers: list[Factor], style: Style) -> str:
    value = matrix_excerpt(Product(tuple(numbers)), style.most).values()[0, 0] if numbers else 1
    text = number_latex(value, style.digits)
    if getattr(value, "is_Add", False) or text.startswith("-") or "10^" in text:
        text = rf"\left({text}\right)"
    return "" if value == 1 else rf"{text} \, "


def _factor(factor: Factor, style: Style) -> str:
    """Of a matrix of ones, without its weight."""
    height, width = factor.shape
    if isinstance(factor, Identity | Centering):
        return rf"\mathbf{{{'I' if isinstance(factor, Identity) else 'P'}}}_{{{width}}}"
    if isinstance(factor, Ones):
        size = width if height == width else rf"{height} \times {width}"
        return rf"\mathbf{{J}}_{{{size}}}"
    return excerpt_latex(matrix_excerpt(Product((factor,)), style.most), style)


def excerpt_latex(excerpt: Excerpt, style: Style) -> str:
    parts = factored(excerpt)
    rows = [
        excerpt.columns.with_gap([number_latex(value, style.digits) for value in row], r"\cdots")
        for row in parts.rows
    ]
    dots = excerpt.columns.with_gap([r"\vdots"] * len(excerpt.columns.places), r"\ddots")
    if any(parts.factors):
        rows = [
            [rf"{factor}\,(", *row, ")"] for factor, row in zip(parts.factors, rows, strict=True)
        ]
        layout, dots = f"r@{{\\,}}{'r' * len(dots)}@{{\\,}}l", ["", *dots, ""]
    else:
        layout = ""
    return f"{parts.common} {_grid(excerpt.rows.with_gap(rows, dots), layout)}".lstrip()


def _grid(rows: list[list[str]], layout: str) -> str:
    is_tall = any(r"\frac" in cell for row in rows for cell in row)
    body = (" \\\\[4pt]\n" if is_tall else " \\\\\n").join("  " + " & ".join(row) for row in rows)
    if not layout and len(rows[0]) <= _PMATRIX_COLUMNS:
        return f"\\begin{{pmatrix}}\n{body}\n\\end{{pmatrix}}"
    layout = layout or "r" * len(rows[0])
    return f"\\left(\\begin{{array}}{{@{{}}{layout}@{{}}}}\n{body}\n\\end{{array}}\\right)"


def equations(system: System, names: Names | None, style: Style) -> str:
    height, width = system.matrix.shape
    if not height:
        return "0 = 0"
    most = style.most and (style.most[0], width if width <= _SEARCHED_COLUMNS else style.most[1])
    excerpt = matrix_excerpt(system.matrix, most)
    places = excerpt.columns.places
    symbols = names_latex(names, places) if names else [rf"\theta_{{{at + 1}}}" for at in places]
    parts = factored(excerpt, share=False)
    rights = right_excerpt(system, excerpt.rows, full=style.full).values()[:, 0]
    lines = []
    for factor, row, right in zip(parts.factors, parts.rows, rights, strict=True):
        left = _sum(row, symbols, excerpt.columns.is_elided, style)
        left = rf"{factor}\left({left}\right)" if factor else left
        lines.append(f"  {left} &= {number_latex(right, style.digits)}")
    body = " \\\\\n".join(excerpt.rows.with_gap(lines, r"  &\;\;\vdots"))
    return f"\\begin{{aligned}}\n{body}\n\\end{{aligned}}"


def _sum(coefficients: list[Any], symbols: list[str], has_gap: bool, style: Style) -> str:
    terms = [
        _term(value, symbol, style) if value != 0 else ""
        for value, symbol in zip(coefficients, symbols, strict=True)
    ]
    if has_gap:
        terms.insert(-1, r"+ \dots")
    terms = [term for term in terms if term]
    if not style.full and len(terms) > _MOST_TERMS:
        terms = [*terms[: _MOST_TERMS // 2 - 1], r"+ \dots", terms[-1]]
    return " ".join(terms).removeprefix("+ ") or "0"


def _term(value: Any, symbol: str, style: Style) -> str:
    text = number_latex(value, style.digits)
    if getattr(value, "is_Add", False):
        return rf"+ \left({text}\right) {symbol}"
    sign, size = ("-", text[1:].lstrip()) if text.startswith("-") else ("+", text)
    return f"{sign} {symbol}" if size == "1" else rf"{sign} {size}\,{symbol}"
