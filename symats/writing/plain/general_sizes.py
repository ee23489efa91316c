"""A hypothesis with symbolic sizes as a formula, with the definitions of its roots."""

from collections.abc import Callable

import sympy

from symats.core.general import General
from symats.matrices.blocks import Blocks
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.matrices.naming import blocks_text, describe
from symats.writing.plain.numbers import formula_text

_NAMES = {"identity": "I", "centering": "P", "ones": "J", "helmert": "Helmert"}
_MARKS = "h(p) has 1 at the variances in vech V, the upper triangle of V by rows, and else 0."
_SORT = "Sort(p) takes vech V, the upper triangle by rows, to the variances and then the others."
_DEFINITIONS = {
    ("helmert", "echelon"): "Row i of Helmert(n) has i − 1 zeros, n − i, and then −1 throughout, "
    "all divided by √((n − i)(n − i + 1)), for i = 1, …, n − 1.",
    ("helmert", "lower"): "Row i of Helmert(n) has i times −1, then i, and then zeros, "
    "all divided by √(i(i + 1)), for i = 1, …, n − 1.",
    (
        "triangle",
        "echelon",
    ): "Triangle(n, g, k) is the root of g·I + k·J. Row i has i − 1 zeros, g + ik, "
    "and then k throughout, all times √(g/((g + ik − k)(g + ik))).",
    (
        "triangle",
        "lower",
    ): "Triangle(n, g, k) is the root of g·I + k·J. Row i from below has k up to the "
    "diagonal, g + ik on it, and then zeros, all times √(g/((g + ik − k)(g + ik))).",
}


def general_lines(
    general: General, right_name: str, fixed_text: Callable[[Factor], str]
) -> list[str]:
    def text_of(product: Kronecker) -> str:
        scalar, factors = General(product).scalar, []
        for factor in product.matrices:
            if factor.is_dense:
                factors.append(fixed_text(factor))
            elif isinstance(factor, Blocks):
                factors.append(blocks_text(factor, text_of))
                definitions.append(_MARKS if factor.is_marks else _SORT * any(factor.vech))
            elif factor.kind == "helmert" and factor.shape[1] == 2:
                scalar /= sympy.sqrt(2)
                factors.append("[-1, 1]" if factor.form == "lower" else "[1, -1]")
            else:
                factors.append(_pattern_text(factor))
                definitions.append(_DEFINITIONS.get((factor.kind, factor.form or ""), ""))
        if not factors:
            return formula_text(scalar)
        front = {1: "", -1: "-"}.get(scalar, f"{formula_text(scalar, grouped=True)} * ")
        return front + " ⊗ ".join(factors)

    definitions: list[str] = []
    lines = [
        text_of(general.product),
        f"{right_name} = {text_of(general.right) if general.right else 0}",
    ]
    return [*lines, *dict.fromkeys(filter(None, definitions))]


def _pattern_text(pattern: Factor) -> str:
    height, size = map(formula_text, pattern.shape)
    coefficients = [sympy.S.One * each for each in pattern.coefficients]
    if pattern.kind == "compound":
        alpha, beta = coefficients
        total = alpha * sympy.Symbol(f"I({size})", commutative=False)
        return f"({formula_text(total + beta * sympy.Symbol(f'J({size})', commutative=False))})"
    if pattern.kind == "triangle":
        return f"Triangle({', '.join([size, *map(formula_text, coefficients)])})"
    if pattern.kind == "ones" and height != size:
        return f"J({height}, {size})"
    if pattern.kind == "pairwise":
        return f'contrasts("pairwise", {size})'
    if pattern.kind == "successive":
        return describe(Kronecker((pattern,)))
    return f"{_NAMES[pattern.kind]}({size})"
