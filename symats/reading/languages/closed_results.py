"""The sums and products in a text that stay structured."""

from operator import add, matmul, sub
from typing import Any

import numpy as np

from symats.core.structured import Structured, factors_of, is_general, kronecker_of
from symats.matrices.algebra import is_sum_of_effects
from symats.matrices.writing_out import WRITTEN_OUT

_OPERATIONS = {"+": add, "-": sub, "@": matmul}


def structured_result(operator: str, left: Any, right: Any) -> Any:
    """None if it is to be written out, which has a budget and the rules of each language."""
    if is_general(left) or is_general(right):
        sides = (each.tolist() if isinstance(each, np.ndarray) else each for each in (left, right))
        return _OPERATIONS[operator](*sides)
    if not _is_closed(operator, left, right):
        return None
    result = _OPERATIONS[operator](left, right)
    is_compound = any(part.coefficients for part in factors_of(result))
    return None if is_compound and max(result.shape) <= WRITTEN_OUT else result


def _is_closed(operator: str, left: Any, right: Any) -> bool:
    """Both are products of αI + βJ, of the same sizes, and in a sum they differ in one at most."""
    if not isinstance(left, Structured) or not isinstance(right, Structured):
        return False
    if operator != "@" and is_sum_of_effects(kronecker_of(left), kronecker_of(right)):
        return True
    first, second = kronecker_of(left).matrices, kronecker_of(right).matrices
    if not first or not all(part.compound for part in first + second):
        return False
    if [each.shape for each in first] != [each.shape for each in second]:
        return False
    pairs = zip(first, second, strict=True)
    different = sum((a.kind, a.coefficients) != (b.kind, b.coefficients) for a, b in pairs)
    return operator == "@" or different <= 1
