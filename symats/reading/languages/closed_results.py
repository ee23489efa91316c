"""The sums and products in a text that stay structured."""

from operator import add, matmul, sub
from typing import Any

import numpy as np

from symats.core.structured import Structured, is_general, parts_of
from symats.matrices.parts import WRITTEN_OUT, Part, shape_of
from symats.matrices.patterns import Pattern

_OPERATIONS = {"+": add, "-": sub, "@": matmul}


def structured_result(operator: str, left: Any, right: Any) -> Any:
    """None if it is to be written out, which has a budget and the rules of each language."""
    if is_general(left) or is_general(right):
        sides = (each.tolist() if isinstance(each, np.ndarray) else each for each in (left, right))
        return _OPERATIONS[operator](*sides)
    if not _is_closed(operator, left, right):
        return None
    result = _OPERATIONS[operator](left, right)
    is_compound = any(isinstance(part, Pattern) and part.coefficients for part in parts_of(result))
    return None if is_compound and max(result.shape) <= WRITTEN_OUT else result


def _is_closed(operator: str, left: Any, right: Any) -> bool:
    """Both are products of αI + βJ, of the same sizes, and in a sum they differ in one at most."""
    if not isinstance(left, Structured) or not isinstance(right, Structured):
        return False
    first, second = _matrices(left), _matrices(right)
    if not first or not all(isinstance(part, Pattern) and part.compound for part in first + second):
        return False
    if list(map(shape_of, first)) != list(map(shape_of, second)):
        return False
    return operator == "@" or sum(a != b for a, b in zip(first, second, strict=True)) <= 1


def _matrices(matrix: Structured) -> list[Part]:
    return [part for part in parts_of(matrix) if shape_of(part) != (1, 1)]
