"""How the formulas write a matrix and a vector.

A root of a rational matrix has radicals, but only one for each row. So H is held as diag(√w)·U,
with *weights* w and *rows* U, and a vector z that goes with its rows, such as y or Hx − y, is held
as z/√w. Every formula then needs w alone, and rational input stays rational.
"""

from typing import Any, Protocol, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Scalar: TypeAlias = Any  # a float, or a number of mpmath, SymPy or FLINT


class Products(Protocol):
    def multiply(self, left: Array, right: Array) -> Array: ...


class Matrix(Protocol):
    """diag(√weights)·rows. `apply` multiplies each row of its argument by U, or by Uᵀ."""

    @property
    def ring(self) -> Products: ...

    @property
    def weights(self) -> Array: ...

    @property
    def rows(self) -> Array: ...

    def apply(self, points: Array, /) -> Array: ...

    def apply_transposed(self, points: Array, /) -> Array: ...
