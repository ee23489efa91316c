"""A hypothesis with symbolic sizes as a formula, with the definitions of its roots."""

from collections.abc import Callable

import sympy

from symats.core.general import General
from symats.matrices.blocks import Blocks
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.matrices.naming import blocks_text, name_of
from symats.writing.plain.numbers import formula_text

_MARKS = "h(p) has 1 at the variances in vech V, the upper triangle of V by rows, and else 0."
_SORT = "Sort(p) takes vech V, the upper triangle by rows, to the variances and then the others."
_DEFINITIONS = {
    ("helmert", "echelon"): "Row i of the Helmert matrix root(P(n)) has i − 1 zeros, n − i, and "
    "then −1 throughout, all divided by √((n − i)(n − i + 1)), for i = 1, …, n − 1.",
    ("helmert", "lower"): "Row i of the Helmert matrix root(P(n), lower) has i times −1, then i, "
    "and then zeros, all divided by √(i(i + 1)), for i = 1, …, n − 1.",
    ("triangle", "echelon"): "Row i of root(g*I(n) + k*J(n)) has i − 1 zeros, g + ik, and then k "
    "throughout, all times √(g/((g + ik − k)(g + ik))).",
    ("triangle", "lower"): "Row i from below of root(g*I(n) + k*J(n), lower) has k up to the "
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
                name = name_of(factor, lambda x: formula_text(sympy.S.One * x))
                factors.append(name + "ᵀ" * factor.is_transposed)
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
