"""The rows that a statistic is computed from, and their residuals from the input as given."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from symats.arithmetic import Arithmetic, Array, kernel_named
from symats.core.inputs.building import restart
from symats.core.inputs.system import System
from symats.core.rounding.rank import entry_error
from symats.errors import ExactLimitError, SymatsError, warn_about_rank
from symats.matrices.kronecker import Kronecker

if TYPE_CHECKING:
    from symats.arithmetic.rationals import Rationals


@dataclass(frozen=True, eq=False)
class Basis:
    """Lθ = ỹ with LᵀL = HᵀH, divided by its unit. L is H itself wherever that will do."""

    given: System  # whose residuals are those of L, or are rotated into them
    system: System
    exponent: int  # of the unit
    tall: System | None = None  # what L was computed from, with rounding

    @classmethod
    def same_rows(cls, given: System, kernel: Arithmetic) -> "Basis":
        system = given.to(kernel)
        return cls(given, system.balanced, unit_exponent(system.matrix.unit))

    @classmethod
    def independent(cls, decided: System, kernel: Arithmetic) -> "Basis":
        """`decided` is in the arithmetic that decides its rank."""
        if not decided.kernel.epsilon:
            return cls.same_rows(decided.root, kernel)
        is_tall = decided.matrix.rank < decided.matrix.shape[0]
        found = cls.same_rows(decided.root if is_tall else decided, kernel)
        return replace(found, given=decided.original or decided, tall=decided if is_tall else None)

    @property
    def is_computed(self) -> bool:
        """Whether the errors of L are relative to its norm, and not to each entry."""
        return self.tall is not None and any(each.is_dense for each in self.tall.matrix.factors)

    @cached_property
    def entry_error(self) -> Fraction:
        return entry_error(self.given.matrix)

    def residuals(self, points: Array) -> tuple[Array, Array] | None:
        """Lx − ỹ, and for each x a size that their errors are relative to. None past the limit."""
        from symats.arithmetic.rationals import recompute, rounded

        kernel, tall = self.system.kernel, self.tall and self.tall.matrix

        def formula(ring: "Rationals") -> Array:
            system = self.given.exactly(ring)
            residuals = system.residuals(ring.array(kernel.meaning(points)))
            return np.asarray(residuals * ring.square_roots(system.matrix.weights))

        exact = recompute(formula, work(self.given.matrix, len(points)), kernel.digits)
        if exact is None:
            return None
        residuals = rounded(tall.kernel if tall else kernel, exact, -self.exponent)
        sizes = np.abs(residuals).sum(axis=1)
        if sizes.dtype != object:
            sizes[(sizes == 0) & (exact != 0).any(axis=1)] = np.inf  # it has underflowed
        if tall:
            weighted = tall.coordinates("echelon", tall.kernel.unscale(tall.weights, residuals.T).T)
            residuals = tall.kernel.scale(tall.root("echelon").weights, weighted.T).T
        return kernel.array(residuals), kernel.array(sizes)


def work(matrix: Kronecker, count: int) -> float:
    """What it costs to apply a matrix to this many vectors in fractions."""
    from symats.arithmetic.rationals import PRODUCTS_PER_OPERATION

    size, dense = max(matrix.shape), [each for each in matrix.factors if each.is_dense]
    products = sum(min(size * min(each.shape), math.prod(matrix.shape)) for each in dense)
    reading = 6 * sum(each.rows.size for each in dense)
    return float(
        reading + count * (products / PRODUCTS_PER_OPERATION + 8 * size * len(matrix.factors))
    )


def decided(system: System, kernel: Arithmetic) -> System:
    """In the arithmetic that decides its rank, for a result in this kernel.

    That is its own, but nothing is eliminated exactly if floats are sure to find the same rank.
    """
    if system.kernel.epsilon or not kernel.epsilon:
        return system
    if kernel.name == "float" and (twin := system.remembered(_float_twin)):
        return twin
    try:
        _ = system.matrix.rank
    except ExactLimitError:
        system = restart(system, kernel)
        for message in system.warnings:
            warn_about_rank(message)
    return system


def _float_twin(system: System) -> System | None:
    """None unless floats find the rank that it has, and it has a solution."""
    from symats.arithmetic.rationals import exact_rank

    if all(each.form or not each.is_dense for each in system.matrix.factors):
        return None
    try:
        twin = system.to(kernel_named("float"))
    except SymatsError:  # symbols, or numbers that no float holds
        return None
    tables = [each.rows if each.is_dense else None for each in system.matrix.factors]
    if system.right is not None and twin.matrix.rank < twin.matrix.shape[0]:
        if not system.matrix.is_dense:
            return None
        tables = [np.column_stack([system.matrix.rows, system.right])]
    for table, factor in zip(tables, twin.matrix.factors, strict=True):
        is_sure = (
            table is None or factor.rank == min(table.shape) or exact_rank(table) == factor.rank
        )
        if factor.warnings or not is_sure:
            return None
    return replace(twin, solvable=True, original=system)


def unit_exponent(unit: float) -> int:
    """A unit is a power of two."""
    return math.frexp(unit)[1] - 1
