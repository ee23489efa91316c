"""All differences of two levels."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from symats.arithmetic import Array, Scalar
from symats.arithmetic.arrays import constant, filled
from symats.errors import LimitError
from symats.matrices.closed_forms import ClosedForm, Compound
from symats.matrices.factors import Factor, Kind
from symats.matrices.sizes import Size, exact


@dataclass(frozen=True, eq=False)
class Pairwise(ClosedForm):
    """The later minus the earlier, for (1, 2), (1, 3), …, (2, 3), …"""

    @property
    def kind(self) -> Kind:
        return "pairwise"

    @property
    def height(self) -> Size:
        return exact(self.size) * (self.size - 1) / 2

    @cached_property
    def gram(self) -> Compound:
        return Compound(self.size, self.size, -1)

    def _start(self, earlier: Scalar) -> Scalar:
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
        return self.ring.array((columns == later).astype(int) - is_earlier)

    def apply(self, stack: Array) -> Array:
        earlier, later = self._pairs()
        differences: Array = stack[:, later] - stack[:, earlier]
        return differences

    def term_sizes(self, sizes: Array) -> Array:
        earlier, later = self._pairs()
        sums: Array = sizes[:, later] + sizes[:, earlier]
        return sums

    def _pairs(self) -> tuple[Array, ...]:
        if self.shape[0] > self.ring.max_entries:
            raise LimitError(
                f"{self.shape[0]:,} pairwise differences are too many to write out. "
                "Reduce the hypothesis first, which keeps its statistics."
            )
        return np.triu_indices(self.size, 1)

    def apply_transposed(self, stack: Array) -> Array:
        result = filled(self.ring, (len(stack), self.size, stack.shape[2]), 0)
        for earlier in range(self.size - 1):
            block = stack[:, self._start(earlier) : self._start(earlier + 1)]
            result[:, earlier + 1 :] += block
            result[:, earlier] -= block.sum(axis=1)
        return result

    def solve(self, stack: Array) -> Array:
        solution: Array = self.apply_transposed(stack) / constant(self.ring, self.size)
        return solution

    def substituted(
        self, size: Callable[[Size], Size], entry: Callable[[Scalar], Scalar]
    ) -> Factor:
        return replace(self, size=size(self.size))
