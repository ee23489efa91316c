"""Check that sizes fit. SymPy does so only where they are numbers, and here they are symbols."""

from itertools import pairwise

import sympy
from sympy import Expr


def check_shapes(expression: Expr) -> None:
    for part in sympy.preorder_traversal(expression):
        if any(first != second for first, second in _sizes_that_must_agree(part)):
            raise sympy.ShapeError(f"The sizes in {part} do not fit.")


def _sizes_that_must_agree(part: Expr) -> list[tuple[Expr, Expr]]:
    match part:
        case sympy.MatAdd():
            return list(pairwise(term.shape for term in part.args))
        case sympy.MatMul():
            matrices = (factor for factor in part.args if factor.is_Matrix)
            return [(left.cols, right.rows) for left, right in pairwise(matrices)]
        case sympy.Trace() | sympy.MatPow():
            return [part.args[0].shape]
    return []
