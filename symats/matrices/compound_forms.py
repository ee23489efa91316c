"""Closed forms from the algebra of I and J: αI + βJ, its root, and all pairwise differences."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from symats.arithmetic import Arithmetic, Array, Scalar
from symats.errors import LimitError
from symats.matrices.closed_forms import Centering, ClosedForm, Identity
from symats.matrices.compound import Compound
from symats.matrices.factors import Factor, constant, filled
from symats.matrices.sizes import has_symbols, is_zero


@dataclass(frozen=True, eq=False)
class CompoundFactor(ClosedForm):
    """A regular αI + βJ. The coefficients stay exact, so α + nβ loses no digits."""

    kernel: Arithmetic
    size: int
    alpha: Scalar
    beta: Scalar

    @property
    def rank(self) -> int:
        return self.size

    @property
    def compound(self) -> Compound:
        return Compound(self.size, self.alpha, self.beta)

    @property
    def gram(self) -> Compound:
        return self.compound @ self.compound

    def conditions(self, form: str | None = None) -> tuple[Any, ...]:
        return _regularity(self.compound)

    def _entries_at(self, rows: Array, columns: Array) -> Array:
        diagonal, other = (constant(self.kernel, n) for n in (self.alpha + self.beta, self.beta))
        entries: Array = np.where(rows == columns, diagonal, other)
        return entries

    def _mixed(self, stack: Array, within: Scalar, mean: Scalar) -> Array:
        average = self._totals(stack) / constant(self.kernel, self.size)
        mixed: Array = (stack - average) * constant(self.kernel, within)
        mixed += average * constant(self.kernel, mean)
        return mixed

    def term_sizes(self, sizes: Array) -> Array:
        """As `apply` adds them up, for entries that are not negative."""
        within, mean = abs(self.alpha), abs(self.compound.mean)
        return self._mixed(sizes, within, mean + 2 * within)

    def apply(self, stack: Array) -> Array:
        return self._mixed(stack, self.alpha, self.compound.mean)

    apply_transposed = apply

    def solve(self, stack: Array) -> Array:
        return self._mixed(stack, Fraction(1) / self.alpha, Fraction(1) / self.compound.mean)

    def root(self, form: str) -> Factor:
        return CompoundRoot(self.kernel, self.size, self.gram.alpha, self.gram.beta, form)

    def projector(self) -> Factor:
        return Identity(self.kernel, self.size)


@dataclass(frozen=True, eq=False)
class CompoundRoot(ClosedForm):
    """The compact root of a semidefinite αI + βJ with α > 0.

    With cᵢ = α + iβ, row i = 1, 2, … of the echelon form is (0, …, 0, cᵢ, β, …, β), and has weight
    α/(cᵢ₋₁cᵢ). If cₙ = 0 there is no row n. The lower form is the same upside down.
    """

    kernel: Arithmetic
    size: int
    alpha: Scalar
    beta: Scalar
    form: str

    @property
    def gram(self) -> Compound:
        return Compound(self.size, self.alpha, self.beta)

    @cached_property
    def rank(self) -> int:
        return self.size - is_zero(self.gram.mean)

    @property
    def shape(self) -> tuple[int, int]:
        return self.rank, self.size

    def conditions(self, form: str | None = None) -> tuple[Any, ...]:
        return _regularity(self.gram)

    @property
    def _order(self) -> slice:
        return slice(None, None, -1 if self.form == "lower" else 1)

    def _pivots(self, counts: Array) -> Array:
        """cᵢ as a mean of c₀ and cₙ, in which nothing cancels."""
        kernel, share = self.kernel, Fraction(1, self.size)
        first, last = (constant(kernel, end * share) for end in (self.alpha, self.gram.mean))
        return kernel.tidy(kernel.array(self.size - counts) * first + kernel.array(counts) * last)

    @cached_property
    def _all_pivots(self) -> Array:
        return self._pivots(np.arange(self.rank + 1))[:, None]

    def _weights_at(self, rows: Array) -> Array:
        rows = self.rank - 1 - rows if self.form == "lower" else rows
        alpha = np.full(len(rows), constant(self.kernel, self.alpha))
        return self.kernel.tidy(alpha / self._pivots(rows) / self._pivots(rows + 1))

    def _entries_at(self, rows: Array, columns: Array) -> Array:
        if self.form == "lower":
            rows, columns = self.rank - 1 - rows, self.size - 1 - columns
        beta, zero = constant(self.kernel, self.beta), constant(self.kernel, 0)
        return np.where(
            rows == columns, self._pivots(rows + 1), np.where(rows < columns, beta, zero)
        )

    def _sums_after(self, stack: Array) -> Array:
        sums = filled(self.kernel, stack.shape, 0)
        sums[:, :-1] = stack[:, :0:-1].cumsum(axis=1)[:, ::-1]
        return sums

    def _padded(self, stack: Array) -> Array:
        rest = filled(self.kernel, (len(stack), self.size - self.rank, stack.shape[2]), 0)
        return np.concatenate([stack, rest], axis=1)

    def apply(self, stack: Array) -> Array:
        return self._through(stack, constant(self.kernel, self.beta))

    def _through(self, stack: Array, beta: Scalar) -> Array:
        stack = stack[:, self._order]
        later = self._sums_after(stack)[:, : self.rank] * beta
        result: Array = stack[:, : self.rank] * self._all_pivots[1:] + later
        return result[:, self._order]

    def term_sizes(self, sizes: Array) -> Array:
        """|rows|·sizes."""
        return self._through(sizes, abs(constant(self.kernel, self.beta)))

    def apply_transposed(self, stack: Array) -> Array:
        stack = stack[:, self._order]
        earlier = self._sums_after(self._padded(stack)[:, ::-1])[:, ::-1]
        result = self._padded(stack * self._all_pivots[1:])
        result += earlier * constant(self.kernel, self.beta)
        return result[:, self._order]

    def solve(self, stack: Array) -> Array:
        """The sum of the unknowns after row i is cᵢ times that of zⱼ/(cⱼ₋₁cⱼ) after it."""
        stack, pivots = stack[:, self._order], self._all_pivots
        later = self._sums_after(stack / pivots[:-1] / pivots[1:])
        solution = stack / pivots[1:] - later * constant(self.kernel, self.beta)
        return self._padded(solution)[:, self._order]

    def root(self, form: str) -> Factor:
        return CompoundRoot(self.kernel, self.size, self.alpha, self.beta, form)

    def projector(self) -> Factor:
        return (Identity if self.rank == self.size else Centering)(self.kernel, self.size)


@dataclass(frozen=True, eq=False)
class Pairwise(ClosedForm):
    """The later minus the earlier, for (1, 2), (1, 3), …, (2, 3), …"""

    kernel: Arithmetic
    size: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.size * (self.size - 1) // 2, self.size

    @property
    def rank(self) -> int:
        return self.size - 1

    @property
    def gram(self) -> Compound:
        return Compound(self.size, Fraction(self.size), Fraction(-1))

    def _start(self, earlier: Any) -> Any:
        """The first row in which this column is the earlier one."""
        return earlier * (2 * self.size - earlier - 1) // 2

    def _entries_at(self, rows: Array, columns: Array) -> Array:
        start = self._start(columns)
        is_earlier = (start <= rows) & (rows < self._start(columns + 1))
        earlier = np.zeros_like(rows)
        for bit in reversed(range(self.size.bit_length())):
            tried = np.minimum(earlier + (1 << bit), self.size - 1)
            earlier = np.where(self._start(tried) <= rows, tried, earlier)
        later = rows - self._start(earlier) + earlier + 1
        return self.kernel.array((columns == later).astype(int) - is_earlier)

    def apply(self, stack: Array) -> Array:
        earlier, later = self._pairs()
        differences: Array = stack[:, later] - stack[:, earlier]
        return differences

    def term_sizes(self, sizes: Array) -> Array:
        """|rows|·sizes."""
        earlier, later = self._pairs()
        sums: Array = sizes[:, later] + sizes[:, earlier]
        return sums

    def _pairs(self) -> tuple[Array, ...]:
        if self.shape[0] > self.kernel.max_entries:
            raise LimitError(
                f"{self.shape[0]:,} pairwise differences are too many to write out. "
                "Reduce the hypothesis first, which keeps its statistics."
            )
        return np.triu_indices(self.size, 1)

    def apply_transposed(self, stack: Array) -> Array:
        result = filled(self.kernel, (len(stack), self.size, stack.shape[2]), 0)
        for earlier in range(self.size - 1):
            block = stack[:, self._start(earlier) : self._start(earlier + 1)]
            result[:, earlier + 1 :] += block
            result[:, earlier] -= block.sum(axis=1)
        return result

    def solve(self, stack: Array) -> Array:
        solution: Array = self.apply_transposed(stack) / constant(self.kernel, self.size)
        return solution

    def root(self, form: str) -> Factor:
        return CompoundRoot(self.kernel, self.size, self.gram.alpha, self.gram.beta, form)

    def projector(self) -> Factor:
        return Centering(self.kernel, self.size)


def _regularity(matrix: Compound) -> tuple[Any, ...]:
    values = [value for value, _ in matrix.eigenvalues if has_symbols(value)]
    if not values:
        return ()
    from symats.arithmetic.exact import expressions

    return tuple(expressions.conditions([value**2 for value in values]))
