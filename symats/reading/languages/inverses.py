"""Inverses and powers of exact matrices, within the budget of work."""

from fractions import Fraction
from typing import Any

import numpy as np

from symats.errors import InputError
from symats.reading.languages.arithmetic import Arithmetic, exact


def inverted(arithmetic: Arithmetic, array: Any) -> Any:
    _check_square(array)
    matrix = _rational(arithmetic, array)
    if matrix.rank() < len(array):
        raise InputError("this matrix is singular, so it has no inverse")
    return _array(matrix.inv())


def pseudoinverse(arithmetic: Arithmetic, array: Any, tolerance: float = 5e-10) -> Any:
    """For A = CR with factors of full rank, A⁺ = Rᵀ(CᵀARᵀ)⁻¹Cᵀ.

    An interpreter takes singular values below the `tolerance`, relative to the largest, for zero.
    """
    if not array.size:
        raise InputError("an empty matrix has no pseudoinverse here")
    matrix = _rational(arithmetic, array)
    echelon, pivots = matrix.rref()
    if not pivots:
        return exact(array.T)
    singular = np.linalg.svd((array / abs(array).max()).astype(float), compute_uv=False)
    if singular[len(pivots) - 1] < 2 * tolerance * singular[0]:
        raise InputError("this matrix is nearly singular, so its pseudoinverse depends on rounding")
    left = matrix.extract(range(len(array)), pivots).transpose()
    right = echelon[: len(pivots), :].transpose()
    core = _rational(arithmetic, _array(left * matrix * right))
    return _array(right * core.inv() * left)


def matrix_power(arithmetic: Arithmetic, array: Any, exponent: int) -> Any:
    _check_square(array)
    base = inverted(arithmetic, array) if exponent < 0 else array
    result = _identity(arithmetic, array)
    for digit in f"{abs(exponent):b}":
        result = arithmetic.product(result, result)
        result = arithmetic.product(result, base) if digit == "1" else result
    return result


def _identity(arithmetic: Arithmetic, like: Any) -> Any:
    return arithmetic.dense(arithmetic.identity(len(like)))


def _check_square(array: Any) -> None:
    if array.ndim != 2 or array.shape[0] != array.shape[1]:
        raise InputError("only a square matrix has an inverse and powers")


def _rational(arithmetic: Arithmetic, array: Any) -> Any:
    """A matrix for SymPy to invert. The digits of a minor grow with its order."""
    from sympy import QQ
    from sympy.polys.matrices import DomainMatrix

    entries = exact(array)
    if entries.ndim != 2 or not all(isinstance(entry, Fraction) for entry in entries.flat):
        raise InputError("only a matrix of rational numbers can be inverted here")
    order = min(entries.shape)
    bits = max((entry.numerator.bit_length() for entry in entries.flat), default=0)
    bits += sum(size.bit_length() for size in {entry.denominator for entry in entries.flat})
    arithmetic.spend(entries.size * order * (15 + (order * bits // 100) ** 2))
    rows = [[QQ(entry.numerator, entry.denominator) for entry in row] for row in entries]
    return DomainMatrix(rows, entries.shape, QQ)


def _array(matrix: Any) -> Any:
    return exact(np.array(matrix.to_Matrix().tolist(), dtype=object).reshape(matrix.shape))
