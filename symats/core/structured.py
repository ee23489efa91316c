"""Matrices that are described by their structure, not by their entries."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from symats.arithmetic import Array, kernel_named
from symats.arithmetic.time_limit import guarded
from symats.core.accepted import MatrixLike, SizeLike
from symats.core.display import as_notebook_latex
from symats.core.inputs.gathering import gather, one_number, unlabelled_matrix
from symats.core.inputs.substitution import Replacements, Substitution
from symats.core.proportion import ratio
from symats.core.rounding.typed import cancelling_error
from symats.errors import InputError, LimitError
from symats.matrices import algebra
from symats.matrices.closed_forms import Compound, Ones
from symats.matrices.dense import Dense
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.matrices.naming import describe, require_fixed
from symats.matrices.pairwise import Pairwise
from symats.matrices.sizes import Size, checked_size, has_symbols, is_zero
from symats.matrices.writing_out import kernel_for

MAX_FACTORS = 64


@dataclass(frozen=True, eq=False, repr=False)
class Structured:
    """A matrix made by `centering`, `identity`, `ones`, `kron`, `block` or `block_diag`.

    It has + − @ .T and ==, can be multiplied and divided by a number, and is accepted as H, as a
    covariance matrix and by `numpy.asarray`.
    """

    _kronecker: Kronecker

    # So that the operators of NumPy, SymPy and pandas leave the work to ours.
    __array_ufunc__ = None
    _op_priority = 100.0
    __pandas_priority__ = 5000

    @property
    def shape(self) -> tuple[Size, Size]:
        return self._kronecker.shape

    @property
    def T(self) -> "Structured":
        return Structured(self._kronecker.transposed())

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
        both = self._kronecker, _operand(other)._kronecker
        return Structured(algebra.add(*both, cancelling_error(*both)))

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
        both = self._kronecker, right._kronecker
        return Structured(algebra.multiply(*both, cancelling_error(*both)))

    def __rmatmul__(self, other: Any) -> "Structured":
        return _operand(other) @ self

    @guarded
    def __eq__(self, other: object) -> bool:
        """For all sizes and values of the symbols; floats within their rounding.

        Refuses symbolic sizes whose factors do not line up, unless small sizes show a difference.
        """
        try:
            both = self._kronecker, _operand(other)._kronecker
        except InputError:
            return False
        found = ratio(*both)
        return found is not None and is_zero(found - 1, cancelling_error(*both))

    def __hash__(self) -> int:
        return 0 if has_symbols(*self.shape) else hash(self.shape)

    @guarded
    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        """Floats, unless there are symbols or the dtype is object."""
        require_fixed(self._kronecker, "An array")
        is_exact = dtype is not None and np.dtype(dtype) == object
        if is_exact or has_symbols(*self._kronecker.scalars):
            kernel = kernel_for(self._kronecker)
        else:
            kernel = kernel_named("float")
        return np.array(self._kronecker.convert(kernel).entries(), dtype=dtype)

    @guarded
    def subs(self, values: Replacements) -> "Structured":
        """With values for symbols, which may be given by name."""
        return Structured(Substitution.of(values).matrix(self._kronecker))

    def __repr__(self) -> str:
        return describe(self._kronecker)

    def _repr_latex_(self) -> str | None:
        return as_notebook_latex(self)


def kronecker_of(matrix: Structured) -> Kronecker:
    return matrix._kronecker


def factors_of(matrix: Structured) -> tuple[Factor, ...]:
    return matrix._kronecker.factors


def entries_given(matrix: Structured) -> list[Array]:
    """Of the factors that are no closed forms."""
    return [each.rows for each in factors_of(matrix) if each.is_dense]


def structured(*factors: Factor) -> Structured:
    return Structured(Kronecker(factors))


def is_general(matrix: Any) -> bool:
    """Whether this is a structured matrix with a symbolic size."""
    return isinstance(matrix, Structured) and matrix._kronecker.is_general


def centering(n: SizeLike) -> Structured:
    """The centering matrix Pₙ = Iₙ − Jₙ/n. `Hypothesis(centering(3))` says θ₁ = θ₂ = θ₃.

    Here as in `identity` and `ones`, a size may be a SymPy symbol or an expression such as a − 1.
    """
    return structured(Compound.centering(checked_size(n)))


def identity(n: SizeLike) -> Structured:
    """The identity matrix Iₙ."""
    return structured(Compound.identity(checked_size(n)))


def ones(m: SizeLike, n: SizeLike | None = None) -> Structured:
    """The m×n matrix of ones; square if n is left out."""
    return structured(Ones.of(checked_size(m), checked_size(m if n is None else n)))


def pairwise(n: Size) -> Structured:
    """The n(n − 1)/2 differences of two of n levels, each the later minus the earlier."""
    return structured(Pairwise(checked_size(n)))


def kron(*factors: MatrixLike) -> Structured:
    """The Kronecker product of any matrices, as in `kron(centering(3), identity(200))`."""
    if not factors:
        raise InputError("kron needs at least one factor, as in kron(centering(3), identity(2)).")
    parts: list[Factor] = []
    for number, factor in enumerate(factors, 1):
        if isinstance(factor, Structured):
            parts.extend(factor._kronecker.factors)
        else:
            parts.append(Dense.of(unlabelled_matrix(factor, f"factor {number}")))
    if len(parts) > MAX_FACTORS:
        raise LimitError(f"A Kronecker product is limited to {MAX_FACTORS} factors.")
    return structured(*parts)


@guarded
def block(rows: Sequence[Sequence[MatrixLike]]) -> Structured:
    """A matrix of blocks, as in `block([[identity(q), -identity(q)]])`. Sizes may be symbols.

    The number 0 stands for a zero block of the size that fits.
    """
    is_grid = isinstance(rows, list | tuple) and all(isinstance(x, list | tuple) for x in rows)
    if not is_grid or not rows or not all(rows):
        raise InputError("block takes a list of rows of blocks, as in block([[A, B], [C, D]]).")
    grid = [list(map(_block, row)) for row in rows]
    if len(set(map(len, grid))) > 1:  # each row is divided in its own way
        grid = [[algebra.block([row])] for row in grid]
    return Structured(algebra.block(grid))


@guarded
def block_diag(*blocks: MatrixLike) -> Structured:
    """The direct sum, as in `block_diag(centering(b1), centering(b2))`. Sizes may be symbols."""
    if not blocks:
        raise InputError("block_diag needs at least one block, as in block_diag(A, B).")
    parts = [kron(each)._kronecker for each in blocks]
    places = range(len(parts))
    return Structured(
        algebra.block([[parts[i] if i == j else None for j in places] for i in places])
    )


def _block(given: MatrixLike) -> Kronecker | None:
    if isinstance(given, Structured) or gather(given, "a block").array.ndim:
        return kron(given)._kronecker
    value = one_number(given, "a block")
    return None if value == 0 else kron([[value]])._kronecker


def _operand(given: Any) -> Structured:
    if isinstance(given, Structured):
        return given
    if not gather(given, "the operand").array.ndim:
        raise InputError("The operand is a number, but must be a matrix. Multiply it by ones(n).")
    return structured(Dense.of(unlabelled_matrix(given, "the operand")))
