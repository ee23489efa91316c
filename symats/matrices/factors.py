"""The factors of a Kronecker product. A matrix without structure is a product of one."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, TypeAlias, cast

import numpy as np

from symats.arithmetic import Arithmetic, Array, Ring, Scalar, Tolerance
from symats.arithmetic.arrays import constant
from symats.matrices.sizes import Relation, Size, has_symbols
from symats.matrices.values import Values
from symats.theory.reduction import reduced_right_side

if TYPE_CHECKING:
    from symats.matrices.closed_forms import Compound

Kind: TypeAlias = Literal[
    "matrix", "identity", "centering", "compound", "ones", "pairwise", "helmert", "triangle",
    "successive", "blocks", "effects",
]  # fmt: skip

_SMALLEST_SIZE = 12  # leaves room for the rounding in the factorisation of a tiny matrix


@dataclass(frozen=True)
class Rounding:
    """How far the entries of a factor can be trusted, and the rank tolerance that follows."""

    tol: Fraction | None = None  # the user's own choice
    entry_error: Fraction = Fraction(0)  # where it exceeds that of the arithmetic
    size: int = _SMALLEST_SIZE  # of the matrix that this one was computed from

    def tolerance(self, kernel: Arithmetic, shape: tuple[int, int]) -> Tolerance:
        value = self.entry_error if self.tol is None else self.tol
        converted = constant(kernel, value) if value else 0
        if self.tol is not None:
            return Tolerance(converted, chosen_by_user=True)
        return Tolerance(max(self.size, *shape) * max(converted, kernel.epsilon))

    def inherited(self, shape: tuple[int, int]) -> "Rounding":
        return replace(self, size=max(self.size, *shape))


class Factor(ABC):
    """The matrix diag(√weights)·rows. The sizes of a closed form may be symbols.

    Operations take a stack of shape (before, size, after) and act along its middle axis. They
    use `rows`, so right sides are in weighted coordinates: divided by √weights.
    """

    ring: Ring
    rounding: Rounding = Rounding()
    given: Values | None = None  # the entries that it was made from
    form: str | None = None  # set if the rows are known to be a compact root in this form
    is_transposed: bool = False

    # What it is

    @property
    @abstractmethod
    def kind(self) -> Kind: ...

    @property
    @abstractmethod
    def shape(self) -> tuple[Size, Size]: ...

    @property
    @abstractmethod
    def rank(self) -> Size: ...

    @property
    @abstractmethod
    def gram(self) -> "Factor":
        """HᵀH."""

    @property
    def compound(self) -> "Compound | None":
        """The matrix itself as αI + βJ, if it is a closed form of that kind."""
        return None

    @property
    def coefficients(self) -> tuple[Scalar, ...]:
        """The α and β that were chosen for it."""
        return ()

    @property
    def scalars(self) -> Sequence[Scalar]:
        """All that may hold a symbol."""
        return (*self.shape, *self.coefficients)

    @property
    def sizes(self) -> tuple[Size, ...]:
        """Those of a closed form that must be at least 1 for it to exist."""
        return ()

    @property
    def leaves(self) -> tuple["Factor", ...]:
        """Itself, or the factors of its sums and blocks."""
        return (self,)

    @property
    def arithmetic(self) -> str:
        """The one that its numbers call for."""
        return "exact"

    @property
    def is_dense(self) -> bool:
        return self.kind == "matrix"

    @property
    def is_number(self) -> bool:
        return self.shape == (1, 1)

    @property
    def is_general(self) -> bool:
        return has_symbols(*self.shape)

    @property
    @abstractmethod
    def number(self) -> Scalar:
        """The one entry of a 1×1 factor, exactly."""

    def conditions(self, form: str | None = None) -> tuple[Relation, ...]:
        """What the symbols must satisfy for the rank, and for the root in this form, to hold."""
        return ()

    # What can be made of it

    @abstractmethod
    def root(self, form: str) -> "Factor": ...

    @abstractmethod
    def projector(self) -> "Factor": ...

    @abstractmethod
    def transposed(self) -> "Factor": ...

    @abstractmethod
    def convert(self, ring: Ring) -> "Factor":
        """With other numbers, and with what is known of its rank."""

    @abstractmethod
    def as_given(self) -> "Factor":
        """Without an arithmetic, from the input where there was one."""

    def exactly(self, ring: Ring) -> "Factor":
        """The numbers that the input stood for, in a ring that rounds nothing."""
        return self.convert(ring)

    def balanced(self) -> "Factor":
        """This factor divided by its unit."""
        return self

    def undecided(self) -> "Factor":
        """Without what was known about its rank."""
        return self

    def unweighted(self) -> tuple[Scalar, "Factor"]:
        """The square of the number that an author would put in front, and what is left."""
        return 1, self

    # Its numbers, for fixed sizes

    @property
    def kernel(self) -> Arithmetic:
        """For what a ring cannot do: ranks, roots and norms."""
        return cast(Arithmetic, self.ring)

    @property
    @abstractmethod
    def weights(self) -> Array: ...

    @property
    @abstractmethod
    def rows(self) -> Array: ...

    @property
    @abstractmethod
    def diagonal(self) -> Array:
        """Of a covariance matrix, which has no weights."""

    @property
    @abstractmethod
    def squared_norm(self) -> Scalar:
        """tr HᵀH."""

    def window(self, rows: Array, columns: Array) -> tuple[Array, Array]:
        """The weights and entries at some rows and columns."""
        return self.weights[rows], self.rows[np.ix_(rows, columns)]

    def apply(self, stack: Array) -> Array:
        return self._multiply(self.rows, stack)

    def apply_transposed(self, stack: Array) -> Array:
        return self._multiply(self.rows.T, stack)

    def _multiply(self, matrix: Array, stack: Array) -> Array:
        if stack.shape[2] == 1:
            return self.ring.multiply(stack[:, :, 0], matrix.T)[:, :, None]
        return self.ring.multiply(matrix, stack)

    @abstractmethod
    def solve(self, stack: Array) -> Array:
        """Least-squares solutions."""

    def coordinates(self, form: str, stack: Array) -> Array:
        """The right sides that go with the root."""
        return reduced_right_side(self.root(form).apply, self.solve, stack)

    # What its rounding errors are measured against

    @property
    @abstractmethod
    def norm(self) -> Scalar:
        """A bound on the largest singular value."""

    @property
    @abstractmethod
    def column_squares(self) -> Array:
        """The squared lengths of the columns."""

    @property
    def used_columns(self) -> Array:
        """Which columns may have an entry other than zero."""
        return np.ones(self.shape[1], dtype=bool)

    def term_sizes(self, sizes: Array) -> Array:
        """|rows|·sizes, as `apply` adds them up."""
        return self._multiply(np.abs(self.rows), sizes)

    @property
    def tolerance(self) -> Scalar:
        return self.rounding.tolerance(self.kernel, self.shape).value

    @property
    def unit(self) -> Scalar:
        return 1

    @property
    def warnings(self) -> tuple[str, ...]:
        """Why its rank is a close call."""
        return ()
