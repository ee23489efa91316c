"""A Kronecker product in words, for messages."""

from collections.abc import Callable

from symats.errors import InputError
from symats.matrices.blocks import Blocks
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.matrices.sizes import has_symbols, symbols_in


def describe(matrix: Kronecker) -> str:
    return " ⊗ ".join(_name(each) + "ᵀ" * each.is_transposed for each in matrix.factors)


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
    rows = [
        ", ".join(" + ".join(map(term_text, cell)).replace("+ -", "- ") or "0" for cell in row)
        for row in matrix.cells
    ]
    body = f"({rows[0]})" if matrix.is_sum else f"[{'; '.join(rows)}]"
    left, right = matrix.vech
    ordered = f"Sort({left})ᵀ @ " * bool(left) + body + f" @ Sort({right})" * bool(right)
    return f"({ordered})" if left or right else body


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
    if factor.coefficients:
        is_float = factor.arithmetic == "float"
        texts = (
            str(float(x) if is_float and not has_symbols(x) else x) for x in factor.coefficients
        )
        terms = [
            f"{letter}({size})" if text == "1" else f"({text})*{letter}({size})"
            for letter, text in zip("IJ", texts, strict=True)
        ]
        return f"{'root of ' * (factor.kind == 'triangle')}({' + '.join(terms)})"
    if factor.kind == "ones" and height != size:
        return f"J({height}, {size})"
    names = {"identity": "I", "centering": "P", "ones": "J", "helmert": "root of P"}
    name = f"{names.get(factor.kind, factor.kind)}({size})"
    return f"(-{name})" if factor.kind == "successive" and factor.form == "echelon" else name
