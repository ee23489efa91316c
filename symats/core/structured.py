"""Matrices that are described by their structure, not by their entries."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from symats.arithmetic import Array, kernel_named
from symats.arithmetic.time_limit import guarded
from symats.core.display import as_notebook_latex
from symats.core.inputs.accepted import MatrixLike, SizeLike
from symats.core.inputs.values import Values, gather, one_number
from symats.errors import InputError, LimitError
from symats.matrices import algebra
from symats.matrices.alignment import rounding_of
from symats.matrices.parts import (
    Part,
    Parts,
    any_general,
    arithmetic_of,
    entries_of,
    kernel_for,
    scalars_of,
    shape_of,
    transposed,
)
from symats.matrices.patterns import Pattern, all_ones, pattern
from symats.matrices.proportion import ratio
from symats.matrices.sizes import Size, checked_size, has_symbols, is_zero
from symats.matrices.substitution import Replacements, Substitution

__all__ = ["Pattern", "Structured"]

MAX_FACTORS = 64


@dataclass(frozen=True, eq=False, repr=False)
class Structured:
    """A Kronecker product, made by `centering`, `identity`, `ones` or `kron`.

    It has + − @ .T and ==, can be multiplied and divided by a number, and is accepted as H, as a
    covariance matrix and by `numpy.asarray`.
    """

    _parts: Parts

    # So that the operators of NumPy and SymPy leave the work to ours.
    __array_ufunc__ = None
    _op_priority = 100.0

    @property
    def shape(self) -> tuple[Size, Size]:
        return shape_of(*self._parts)

    @property
    def T(self) -> "Structured":
        return Structured(transposed(self._parts))

    def __mul__(self, number: Any) -> "Structured":
        if isinstance(number, Structured):
            raise InputError("* takes a number. For the product of two matrices, use @ or kron.")
        return kron([[number]], self)

    __rmul__ = __mul__

    def __truediv__(self, number: Any) -> "Structured":
        divisor = one_number(number, "the divisor")
        if divisor == 0:
            raise InputError("A matrix cannot be divided by zero.")
        return self * (Fraction(1, divisor) if isinstance(divisor, int) else 1 / divisor)

    def __neg__(self) -> "Structured":
        return self * -1

    @guarded
    def __add__(self, other: Any) -> "Structured":
        if isinstance(other, int) and other == 0:  # the start of a sum()
            return self
        return Structured(algebra.add(self._parts, _operand(other)._parts))

    __radd__ = __add__

    def __sub__(self, other: Any) -> "Structured":
        return self + -_operand(other)

    def __rsub__(self, other: Any) -> "Structured":
        return -self + _operand(other)

    @guarded
    def __matmul__(self, other: Any) -> "Structured":
        """A vector on the right is a column."""
        right = _operand(other)
        if not isinstance(other, Structured) and gather(other, "the operand").array.ndim == 1:
            right = right.T
        return Structured(algebra.multiply(self._parts, right._parts))

    def __rmatmul__(self, other: Any) -> "Structured":
        return _operand(other) @ self

    @guarded
    def __eq__(self, other: object) -> bool:
        """For all sizes and values of the symbols; floats within their rounding.

        Refuses symbolic sizes whose factors do not line up, unless small sizes show a difference.
        """
        try:
            parts = _operand(other)._parts
        except InputError:
            return False
        found = ratio(self._parts, parts)
        return found is not None and is_zero(found - 1, rounding_of(self._parts + parts))

    def __hash__(self) -> int:
        return 0 if has_symbols(*self.shape) else hash(self.shape)

    @guarded
    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        """Floats, unless there are symbols or the dtype is object."""
        require_fixed(self, "An array")
        is_exact = dtype is not None and np.dtype(dtype) == object
        if is_exact or any(has_symbols(*scalars_of(part)) for part in self._parts):
            kernel = kernel_for(self._parts)
        else:
            kernel = kernel_named("float")
        return np.array(entries_of(kernel, self._parts), dtype=dtype)

    @guarded
    def subs(self, values: Replacements) -> "Structured":
        """With values for symbols, which may be given by name."""
        return Structured(sum(Substitution.of(values).parts(self._parts), ()))

    def __repr__(self) -> str:
        return " ⊗ ".join(map(_label, self._parts))

    def _repr_latex_(self) -> str | None:
        return as_notebook_latex(self)


def parts_of(matrix: Structured) -> Parts:
    return matrix._parts


def natural_arithmetic(matrix: Structured) -> str:
    return arithmetic_of(matrix._parts)


def is_general(matrix: Any) -> bool:
    """Whether this is a structured matrix with a symbolic size."""
    return isinstance(matrix, Structured) and any_general(matrix._parts)


def require_fixed(matrix: Structured, subject: str) -> None:
    if is_general(matrix):
        sizes = [size for part in matrix._parts for size in shape_of(part) if has_symbols(size)]
        names = sorted({str(symbol) for size in sizes for symbol in size.free_symbols})
        example = ", ".join(f"{name!r}: {3 + place}" for place, name in enumerate(names))
        raise InputError(
            f"{subject} needs fixed sizes, but those of {matrix} are symbolic. "
            f"Put in values first, as in .subs({{{example}}})."
        )


def centering(n: SizeLike) -> Structured:
    """The centering matrix Pₙ = Iₙ − Jₙ/n. `Hypothesis(centering(3))` says θ₁ = θ₂ = θ₃.

    Here as in `identity` and `ones`, a size may be a SymPy symbol or an expression such as a − 1.
    """
    return Structured((pattern("P", checked_size(n)),))


def identity(n: SizeLike) -> Structured:
    """The identity matrix Iₙ."""
    return Structured((pattern("I", checked_size(n)),))


def ones(m: SizeLike, n: SizeLike | None = None) -> Structured:
    """The m×n matrix of ones; square if n is left out."""
    return Structured((all_ones(checked_size(m), checked_size(m if n is None else n)),))


def pairwise(n: Size) -> Structured:
    """The n(n − 1)/2 differences of two of n levels, each the later minus the earlier."""
    return Structured((pattern("D", checked_size(n)),))


def kron(*factors: MatrixLike) -> Structured:
    """The Kronecker product of any matrices, as in `kron(centering(3), identity(200))`."""
    if not factors:
        raise InputError("kron needs at least one factor, as in kron(centering(3), identity(2)).")
    parts: list[Part] = []
    for number, factor in enumerate(factors, 1):
        if isinstance(factor, Structured):
            parts.extend(factor._parts)
        else:
            parts.append(matrix_values(factor, f"factor {number}"))
    if len(parts) > MAX_FACTORS:
        raise LimitError(f"A Kronecker product is limited to {MAX_FACTORS} factors.")
    return Structured(tuple(parts))


def matrix_values(given: Any, role: str) -> Values:
    """A matrix of our own, which later changes to the user's array cannot reach."""
    values = gather(given, role)
    array = (
        values.array.reshape(1, -1) if values.array.ndim < 2 and values.array.size else values.array
    )
    if array.ndim < 2 or not array.shape[1]:
        raise InputError(f"{role} is empty. Give it at least one column.")
    return replace(values, array=array.copy())


def _operand(given: Any) -> Structured:
    if isinstance(given, Structured):
        return given
    if not gather(given, "the operand").array.ndim:
        raise InputError("The operand is a number, but must be a matrix. Multiply it by ones(n).")
    return Structured((matrix_values(given, "the operand"),))


def _label(part: Part) -> str:
    height, width = shape_of(part)
    if isinstance(part, Pattern):
        return _pattern_label(part) + "ᵀ" * part.transposed
    if height * width > 16:
        return f"[{height}×{width} matrix]"
    return "[" + "; ".join(", ".join(map(str, row)) for row in part.array.tolist()) + "]"


def _pattern_label(part: Pattern) -> str:
    size = part.size
    if part.coefficients:
        alpha, beta = (
            str(float(each) if part.arithmetic == "float" and not has_symbols(each) else each)
            for each in part.coefficients
        )
        terms = [
            f"{letter}({size})" if text == "1" else f"({text})*{letter}({size})"
            for letter, text in (("I", alpha), ("J", beta))
        ]
        return f"{'root of ' * (part.letter == 'R')}({' + '.join(terms)})"
    if part.letter == "J" and part.shape[0] != size:
        return f"J({part.shape[0]}, {size})"
    name = {"H": "root of P", "D": "pairwise"}.get(part.letter, part.letter)
    return f"{name}({size})"
