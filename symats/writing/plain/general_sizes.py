"""A hypothesis with symbolic sizes as a formula, with the definitions of its roots."""

from collections.abc import Callable

import sympy

from symats.core.general import General
from symats.matrices.factors import Factor
from symats.matrices.patterns import Pattern
from symats.writing.plain.numbers import formula_text

_DEFINITIONS = {
    ("H", "echelon"): "Row i of Helmert(n) has i − 1 zeros, n − i, and then −1 throughout, "
    "all divided by √((n − i)(n − i + 1)), for i = 1, …, n − 1.",
    ("H", "lower"): "Row i of Helmert(n) has i times −1, then i, and then zeros, "
    "all divided by √(i(i + 1)), for i = 1, …, n − 1.",
    ("R", "echelon"): "Triangle(n, g, k) is the root of g·I + k·J. Row i has i − 1 zeros, g + ik, "
    "and then k throughout, all times √(g/((g + ik − k)(g + ik))).",
    ("R", "lower"): "Triangle(n, g, k) is the root of g·I + k·J. Row i from below has k up to the "
    "diagonal, g + ik on it, and then zeros, all times √(g/((g + ik − k)(g + ik))).",
}


def general_lines(
    general: General, right_name: str, fixed_text: Callable[[Factor], str]
) -> list[str]:
    scalar, factors, definitions = general.scalar, [], []
    for factor in general.factors:
        if not isinstance(factor, Pattern):
            factors.append(fixed_text(factor))
        elif factor.letter == "H" and factor.size == 2:
            scalar /= sympy.sqrt(2)
            factors.append("[-1, 1]" if factor.form == "lower" else "[1, -1]")
        else:
            factors.append(_pattern_text(factor))
            definitions.append(_DEFINITIONS.get((factor.letter, factor.form or ""), ""))
    front = "" if scalar == 1 else f"{formula_text(scalar, grouped=True)} * "
    lines = [front + " ⊗ ".join(factors), f"{right_name} = 0"]
    return [*lines, *dict.fromkeys(filter(None, definitions))]


def _pattern_text(pattern: Pattern) -> str:
    height, size = map(formula_text, pattern.shape)
    coefficients = [sympy.S.One * each for each in pattern.coefficients]
    if pattern.letter == "C":
        alpha, beta = coefficients
        total = alpha * sympy.Symbol(f"I({size})", commutative=False)
        return f"({formula_text(total + beta * sympy.Symbol(f'J({size})', commutative=False))})"
    if pattern.letter == "R":
        return f"Triangle({', '.join([size, *map(formula_text, coefficients)])})"
    if pattern.letter == "J" and height != size:
        return f"J({height}, {size})"
    return {"H": "Helmert({})", "D": 'contrasts("pairwise", {})'}.get(
        pattern.letter, pattern.letter + "({})"
    ).format(size)
