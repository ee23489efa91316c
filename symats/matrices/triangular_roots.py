"""The compact root of αI + βJ. That of the centering matrix is Helmert's matrix."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from symats.arithmetic import Array, Scalar
from symats.arithmetic.arrays import constant, filled
from symats.errors import InputError
from symats.matrices.closed_forms import ONE, ClosedForm, Compound
from symats.matrices.dense import order_of
from symats.matrices.factors import Factor, Kind
from symats.matrices.sizes import Size, exact, is_zero, tidy
from symats.theory import reduction

_SMALL = 32  # up to this size, one matrix product beats several passes over the data


def root_of(gram: Compound, form: str) -> "CompoundRoot":
    """For α > 0. Helmert's rows are kept as whole numbers."""
    if not is_zero(gram.mean):
        return CompoundRoot(gram.size, gram.alpha, gram.beta, form)
    return CompoundRoot(gram.size, exact(gram.size), -ONE, form, tidy(gram.alpha / gram.size))


def helmert(size: Size, form: str) -> "CompoundRoot":
    return root_of(Compound.centering(size), form)


@dataclass(frozen=True, eq=False)
class CompoundRoot(ClosedForm):
    """√weight times the root in `reduction.triangular_pivots`, or its mirror image."""

    alpha: Scalar
    beta: Scalar
    form: str = "echelon"
    weight: Scalar = ONE

    @property
    def kind(self) -> Kind:
        return "helmert" if self.is_contrast else "triangle"

    @property
    def height(self) -> Size:
        return self.rank

    @cached_property
    def _square(self) -> Compound:
        return Compound(self.size, self.alpha, self.beta)

    @cached_property
    def gram(self) -> Compound:
        return self._square.scaled(self.weight)

    @property
    def coefficients(self) -> tuple[Scalar, ...]:
        return () if self.is_contrast else (self.alpha, self.beta)

    def unweighted(self) -> tuple[Scalar, Factor]:
        if not self.is_contrast:
            return 1, self
        return self.gram.alpha, replace(self, weight=ONE / self.size)

    def substituted(
        self, size: Callable[[Size], Size], entry: Callable[[Scalar], Scalar]
    ) -> Factor:
        gram = Compound(size(self.size), entry(self.gram.alpha), entry(self.gram.beta))
        if self.coefficients and any(is_zero(value) for value, _ in gram.eigenvalues):
            raise InputError("The root does not hold at these values. Use subs before reduce.")
        return replace(root_of(gram, self.form), is_transposed=self.is_transposed)

    def _pivots(self, counts: Array) -> Array:
        ends = (constant(self.ring, value / self.size) for value, _ in self._square.eigenvalues)
        before, after = self.ring.array(counts), self.ring.array(self.size - counts)
        return self.ring.tidy(reduction.triangular_pivots(before, after, *ends))

    @cached_property
    def _all_pivots(self) -> Array:
        return self._pivots(np.arange(self.rank + 1))[:, None]

    def _weights_at(self, rows: Array) -> Array:
        rows = self.rank - 1 - rows if self.form == "lower" else rows
        alpha = filled(self.ring, len(rows), self.gram.alpha)
        pivots = self._pivots(rows), self._pivots(rows + 1)
        return self.ring.tidy(reduction.triangular_weights(alpha, *pivots))

    def _entries_at(self, rows: Array, columns: Array) -> Array:
        if self.form == "lower":
            rows, columns = self.rank - 1 - rows, self.size - 1 - columns
        beta, zero = constant(self.ring, self.beta), constant(self.ring, 0)
        later = np.where(rows < columns, beta, zero)
        return np.where(rows == columns, self._pivots(rows + 1), later)

    def apply(self, stack: Array) -> Array:
        if self.size <= _SMALL:
            return super().apply(stack)
        # Centring keeps the running sums small, and so their rounding. Each row sums to α + nβ.
        means = self._means(stack)
        images = self._through(stack - means, constant(self.ring, self.beta))
        return (
            images if self.is_contrast else images + means * constant(self.ring, self._square.mean)
        )

    def term_sizes(self, sizes: Array) -> Array:
        sizes = sizes if self.size <= _SMALL else sizes + self._means(sizes)
        return self._through(sizes, abs(constant(self.ring, self.beta)))

    def _through(self, stack: Array, beta: Scalar) -> Array:
        stack = stack[:, order_of(self.form)]
        result: Array = stack[:, : self.rank] * self._all_pivots[1:]
        result[:, : self.size - 1] += stack[:, :0:-1].cumsum(axis=1)[:, ::-1] * beta
        return result[:, order_of(self.form)]

    def apply_transposed(self, stack: Array) -> Array:
        stack = stack[:, order_of(self.form)]
        result = self._padded(stack * self._all_pivots[1:])
        result[:, 1:] += stack[:, : self.size - 1].cumsum(axis=1) * constant(self.ring, self.beta)
        return result[:, order_of(self.form)]

    def solve(self, stack: Array) -> Array:
        """Helmert's rows are orthogonal. Otherwise, the sum of the unknowns after row i is cᵢ
        times that of zⱼ/(cⱼ₋₁cⱼ) after it.
        """
        if self.is_contrast:
            shares = self.weights / constant(self.ring, self.gram.alpha)
            return self.apply_transposed(stack * shares[:, None])
        stack, pivots = stack[:, order_of(self.form)], self._all_pivots
        later = (stack / pivots[:-1] / pivots[1:])[:, :0:-1].cumsum(axis=1)[:, ::-1]
        solution: Array = stack / pivots[1:]
        solution[:, :-1] -= later * constant(self.ring, self.beta)
        return solution[:, order_of(self.form)]

    def _padded(self, stack: Array) -> Array:
        rest = filled(self.ring, (len(stack), self.size - self.rank, stack.shape[2]), 0)
        return np.concatenate([stack, rest], axis=1)
