"""What the core asks of an arithmetic.

All three hold their numbers in NumPy arrays (of objects, for SymPy and mpmath), so slicing and
entrywise operations are written once. A matrix travels in *weighted form*: a pair (weights, rows)
stands for diag(√weights)·rows, which keeps radicals out of exact computations.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

from symats.theory.notation import Array as Array
from symats.theory.notation import Scalar as Scalar


@dataclass(frozen=True)
class Tolerance:
    """Singular values up to `value` times the largest count as zero."""

    value: Scalar
    chosen_by_user: bool = False


@dataclass(frozen=True)
class WaldForm:
    """z ↦ zᵀM⁺z on rows of residuals, for M = LΣLᵀ."""

    rank: int
    evaluate: Callable[[Array], Array]


class Decomposition(Protocol):
    """A matrix A as Q·diag(√weights)·rows, with QᵀQ = I and rows in echelon form.

    Right sides are matrices, one per column, in weighted coordinates: divided by the √weights
    of the matrix that they belong to.
    """

    @property
    def weights(self) -> Array: ...

    @property
    def rows(self) -> Array:
        """One row per unit of rank, each with a positive leading entry."""

    @property
    def conditions(self) -> tuple[Any, ...]:
        """What the symbols must satisfy for this to hold."""

    @property
    def warnings(self) -> tuple[str, ...]:
        """Why the rank is in doubt, if it is."""

    def coordinates(self, right: Array) -> Array:
        """Qᵀ·right: the right sides that go with `rows`."""

    def solve(self, right: Array) -> Array:
        """A least-squares solution of Aθ = right."""

    def projector(self) -> Array:
        """A⁺A."""


class Ring(Protocol):
    """All that a formula asks of its numbers."""

    @property
    def name(self) -> str: ...

    @property
    def max_entries(self) -> int:
        """The size of the largest array that may be formed."""

    def array(self, values: Array) -> Array:
        """Convert finite real numbers of any kind. The result may share memory with `values`."""

    def multiply(self, left: Array, right: Array) -> Array:
        """As numpy.matmul, for a matrix times a matrix or a stack of matrices."""

    def tidy(self, values: Array) -> Array:
        """Bring computed values into their final form, or refuse them if they overflowed."""

    def magnitudes(self, values: Array) -> Array:
        """The sizes that rounding errors are relative to: |values|, or 0 if nothing is rounded."""


class Arithmetic(Ring, Protocol):
    """One kind of number, and the linear algebra on it. Kernels trust their input."""

    @property
    def digits(self) -> int | None: ...

    @property
    def epsilon(self) -> Scalar:
        """The relative error of one entry; 0 when there is none."""

    def meaning(self, values: Array) -> Array:
        """What floats stand for here: themselves in floats, and elsewhere their decimals."""

    def weigh(self, matrix: Array) -> tuple[Array, Array]:
        """Split a matrix into its weighted form."""

    def scale(self, weights: Array, rows: Array) -> Array:
        """diag(√weights)·rows."""

    def unscale(self, weights: Array, matrix: Array) -> Array:
        """diag(√weights)⁻¹·matrix."""

    def sum_squares(self, weights: Array, points: Array) -> Array:
        """Σⱼ weightsⱼ·pointsᵢⱼ² for each row i."""

    def decompose(self, weights: Array, rows: Array, tolerance: Tolerance | None) -> Decomposition:
        """Find rank and echelon root. Without a tolerance the rows are known to be independent."""

    def graded(self, weights: Array, rows: Array) -> tuple[Array, Array]:
        """Rotate independent rows so that a weak direction is not hidden by rounding in others."""

    def is_semidefinite(self, matrix: Array) -> bool:
        """False if a symmetric matrix certainly has a negative eigenvalue."""

    def norm(self, values: Array) -> Scalar:
        """The Euclidean norm of the magnitudes."""

    def unit(self, values: Array) -> Scalar:
        """A number to divide by, without rounding, so that products of values stay in range."""

    def rescale(self, values: Array, up: Scalar, down: Scalar) -> Array:
        """values·up/down for two units, refused if that leaves the range."""

    def widen(self, value: Scalar, up: Scalar, down: Scalar) -> Scalar:
        """value·(up/down)² for two units, in a wider type if that leaves the range."""

    def vanishes(self, values: Array, noise: Scalar) -> Array:
        """Which values are zero, or no larger than the noise."""

    def is_negative(self, values: Array, noise: Scalar) -> Array:
        """Which values are certainly below zero."""

    def export(self, values: Array) -> Any:
        """A matrix or a vector in the type that users of this arithmetic expect."""

    def export_scalar(self, value: Scalar) -> Any: ...

    def text(self, value: Scalar, digits: int | None = None) -> str:
        """A value as text that reads back: in full, or rounded if it is inexact."""


class SymbolicArithmetic(Arithmetic, Protocol):
    """Without rounding, the Wald form needs no decision about small eigenvalues."""

    def wald(self, weights: Array, rows: Array, covariance: Array) -> WaldForm:
        """For independent rows."""


class InexactArithmetic(Arithmetic, Protocol):
    """Eigenvalues and lengths have no exact form in general, so only these kernels offer them."""

    def orthonormal(self, rows: Array) -> tuple[Array, Array]:
        """Orthonormal rows Q, and the T with T·rows = Q. ZeroDivisionError if there is none."""

    def square_root(self, matrix: Array, rank: int, cutoff: Scalar) -> Array:
        """Up to `rank` rows F with FᵀF = a semidefinite matrix, but for parts up to `cutoff`."""

    def eigen(self, matrix: Array) -> tuple[Array, Array]:
        """The eigenvalues of a symmetric matrix, and its eigenvectors as columns."""
