"""Independent rows for a hypothesis, and their residuals from the input as given."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from symats.arithmetic import Arithmetic, Array
from symats.arithmetic.scalars import to_fraction
from symats.core.evaluation.fractional import rounded
from symats.core.evaluation.given import Given, unit_exponent
from symats.core.evaluation.whitening import Rows
from symats.core.rounding.tolerance import Rounding
from symats.core.system import System
from symats.matrices.factors import Dense, Factor
from symats.matrices.kronecker import Kronecker


@dataclass(frozen=True, eq=False)
class Basis:
    """Lθ = ỹ with LᵀL = HᵀH, divided by its unit. L is H itself wherever that will do."""

    given: Given  # whose residuals are those of L, or are rotated into them
    system: System
    exponent: int  # of the unit
    reader: Arithmetic  # says what number a float in x stands for
    tall: Kronecker | None = None  # the H that L was computed from, with rounding

    @classmethod
    def of(cls, given: Given, kernel: Arithmetic, reader: Arithmetic) -> "Basis":
        """In a kernel that is finer than `reader`, it starts again from the input."""
        own = given.system
        if not own.kernel.epsilon:
            given = given.root
        system = (
            given.system if kernel is reader or not own.kernel.epsilon else _finer(given, kernel)
        )
        tall = (
            system.matrix if own.kernel.epsilon and own.matrix.rank < own.matrix.shape[0] else None
        )
        system = (system if tall is None else system.root).to(kernel)
        return cls(given, system.balanced, unit_exponent(system.matrix.unit), reader, tall)

    @property
    def is_computed(self) -> bool:
        """Whether the errors of L are relative to its norm, and not to each entry."""
        return self.tall is not None and any(isinstance(each, Dense) for each in self.tall.factors)

    @cached_property
    def rows(self) -> Rows:
        return Rows(self.system.matrix.entries(), self.is_computed, self.given.entry_error)

    def residuals(self, points: Array) -> tuple[Array, Array]:
        """Lx − ỹ, and for each x a size that their errors are relative to."""
        kernel, tall = self.system.kernel, self.tall
        fractions = self.given.residuals(points, self.reader, kernel.digits)
        residuals = rounded(kernel if tall is None else tall.kernel, fractions, -self.exponent)
        sizes = np.abs(residuals).sum(axis=1)
        if sizes.dtype != object:
            sizes[(sizes == 0) & (fractions != 0).any(axis=1)] = np.inf  # it has underflowed
        if tall is not None:
            weighted = tall.coordinates("echelon", tall.kernel.unscale(tall.weights, residuals.T).T)
            weights = tall.map(lambda factor: factor.root("echelon")).weights
            residuals = kernel.array(tall.kernel.scale(weights, weighted.T).T)
        return residuals, kernel.array(sizes)


def _finer(given: Given, kernel: Arithmetic) -> System:
    """H with more digits, and the tolerance that decided its rank. Residuals bring their own y."""

    def converted(exact: Factor, own: Factor) -> Factor:
        if not isinstance(exact, Dense):
            return exact.convert(kernel)
        rounding = Rounding(tol=to_fraction(own.tolerance))
        return Dense(kernel, kernel.array(exact.weights), kernel.array(exact.rows), rounding)

    exact = given.in_fractions(kernel.digits)[0].matrix
    return System(Kronecker(tuple(map(converted, exact.factors, given.system.matrix.factors))))
