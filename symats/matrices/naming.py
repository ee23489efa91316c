"""A Kronecker product as text, in the notation that `parse` reads."""

import re
from collections.abc import Callable
from typing import Any

from symats.errors import InputError
from symats.matrices.blocks import Blocks
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.matrices.sizes import Size, has_symbols, symbols_in

_LETTERS = {"identity": "I", "centering": "P", "ones": "J"}


def describe(matrix: Kronecker) -> str:
    text = " ⊗ ".join(_name(each) + "ᵀ" * each.is_transposed for each in matrix.factors)
    return re.sub(r"^\[(\d+)\] ⊗ ", r"\1 * ", text)  # R begins the print of a vector with [1]


def require_fixed(matrix: Kronecker, subject: str) -> None:
    if matrix.is_general:
        sizes = symbols_in(size for each in matrix.factors for size in (*each.shape, *each.sizes))
        names = dict.fromkeys(map(str, sizes))
        example = ", ".join(f"{name!r}: {3 + place}" for place, name in enumerate(names))
        raise InputError(
            f"{subject} needs fixed sizes, but those of {describe(matrix)} are symbolic. "
            f"Put in values first, as in .subs({{{example}}})."
        )


def blocks_text(matrix: Blocks, term_text: Callable[[Kronecker], str]) -> str:
    if matrix.is_marks:
        return f"h({matrix.vech[0]})" if matrix.vech[0] else f"h({matrix.vech[1]})ᵀ"

    def cell_text(i: int, j: int) -> str:
        sizes = ", ".join(map(str, sizes_of_zero(matrix, i, j)))
        text = " + ".join(map(term_text, matrix.cells[i][j])).replace("+ -", "- ")
        return text or (f"zeros({sizes})" if sizes else "0")

    rows = [", ".join(cell_text(i, j) for j in range(len(x))) for i, x in enumerate(matrix.cells)]
    body = f"({rows[0]})" if matrix.is_sum else f"[{'; '.join(rows)}]"
    left, right = matrix.vech
    ordered = f"Sort({left})ᵀ @ " * bool(left) + body + f" @ Sort({right})" * bool(right)
    return f"({ordered})" if left or right else body


def sizes_of_zero(matrix: Blocks, row: int, column: int) -> tuple[Size, ...]:
    """They are written only if no neighbour shows them."""
    is_shown = any(matrix.cells[row]) and any(each[column] for each in matrix.cells)
    return () if is_shown else (matrix.heights[row], matrix.widths[column])


def _name(factor: Factor) -> str:
    if isinstance(factor, Blocks):
        return blocks_text(factor, describe)
    if factor.kind == "effects":
        return f"{'root of ' * bool(factor.form)}[sum of effects on {factor.shape[1]:,} cells]"
    height, size = factor.shape[:: -1 if factor.is_transposed else 1]
    if factor.is_dense and height * size > 16:
        return f"[{height}×{size} matrix]"
    if factor.is_dense:
        return "[" + "; ".join(", ".join(map(str, row)) for row in factor.rows.tolist()) + "]"
    is_float = factor.arithmetic == "float"
    return name_of(factor, lambda x: str(float(x) if is_float and not has_symbols(x) else x))


def name_of(factor: Factor, number_text: Callable[[Any], str]) -> str:
    """Of a closed form before it is transposed, as `parse` reads it. Ones have no weight here."""
    height, size = factor.shape[:: -1 if factor.is_transposed else 1]
    if factor.kind in ("helmert", "triangle"):
        inner = name_of(factor.gram, number_text)
        inner = inner[1:-1] if factor.gram.coefficients else inner
        return f"root({inner}{', lower' * (factor.form == 'lower')})"
    if factor.coefficients:
        alpha, beta = (_in_front(number_text(each)) for each in factor.coefficients)
        return f"({alpha}I({size}) + {beta}J({size}))".replace("+ -", "- ")
    if factor.kind == "ones" and height != size:
        return f"J({height}, {size})"
    name = f"{_LETTERS.get(factor.kind, factor.kind)}({size})"
    return f"(-{name})" if factor.kind == "successive" and factor.form == "echelon" else name


def _in_front(text: str) -> str:
    if text in ("1", "-1"):
        return text[:-1]
    return f"{text}*" if re.fullmatch(r"-?[\w.]+", text) else f"({text})*"
