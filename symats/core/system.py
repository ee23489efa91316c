"""Hθ = y in one arithmetic: its solutions, its compact root and its projection form."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from symats.arithmetic import Arithmetic, Array, Scalar
from symats.core.factors import Dense, constant, filled
from symats.core.product import Product

# A y computed as Hθ, from means that are large next to their differences, has lost some digits.
_CANCELLATION = 8192


@dataclass(frozen=True)
class Fit:
    """A least-squares solution and what it leaves of y, both in a scale where nothing overflows."""

    solution: Array
    misfit: Array
    consistent: bool
    unit: Scalar  # of y


@dataclass(frozen=True, eq=False)
class System:
    matrix: Product
    right: Array | None = None  # y divided by √weights, or None for y = 0
    assumed: tuple[Any, ...] = ()  # conditions under which this was derived from another system
    solvable: bool = False  # known to be so by construction
    right_error: Fraction | int = 0  # of y's entries, where it exceeds that of the arithmetic

    @property
    def kernel(self) -> Arithmetic:
        return self.matrix.kernel

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(message for factor in self.matrix.factors for message in factor.warnings)

    def conditions(self, form: str | None = None) -> tuple[Any, ...]:
        own = [each for factor in self.matrix.factors for each in factor.conditions(form)]
        return tuple(dict.fromkeys([*self.assumed, *own]))

    def weighted_right(self) -> Array:
        if self.right is not None:
            return self.right
        self.matrix.check_size(self.matrix.shape[0], 1)
        return filled(self.kernel, self.matrix.shape[0], 0)

    def right_side(self) -> Array:
        """y itself."""
        if self.right is None:
            return self.weighted_right()
        return self.kernel.scale(self.matrix.weights, self.right[:, None])[:, 0]

    def residuals(self, points: Array) -> Array:
        """Hx − y in weighted coordinates, for each row x."""
        images = self.matrix.apply(points)
        return images if self.right is None else images - self.right

    @property
    def right_tolerance(self) -> Scalar:
        """The relative change of y that counts as rounding."""
        rounded = 12 * constant(self.kernel, self.right_error) if self.right_error else 0
        return max(self.matrix.tolerance, _CANCELLATION * self.kernel.epsilon, rounded)

    @property
    def consistent(self) -> bool:
        if self.right is None or self.solvable or self.matrix.rank == self.matrix.shape[0]:
            return True
        return self._fit.consistent

    def solution(self) -> Array:
        """A least-squares solution θ₀."""
        if self.right is None:
            self.matrix.check_size(self.matrix.shape[1], 1)
            return filled(self.kernel, self.matrix.shape[1], 0)
        return self.kernel.rescale(self._fit.solution, self._fit.unit, self.matrix.unit)

    def misfit(self) -> Array:
        """y − Hθ₀ in weighted coordinates."""
        return self.kernel.rescale(self._fit.misfit, self._fit.unit, 1)

    def shift(self) -> Scalar:
        if self.consistent:
            return 0
        return self.kernel.tidy(self.kernel.sum_squares(self.matrix.weights, self.misfit()[None]))[
            0
        ]

    @cached_property
    def _fit(self) -> Fit:
        kernel, matrix = self.kernel, self.matrix
        unit = kernel.unit(self.weighted_right())
        right = kernel.rescale(self.weighted_right(), 1, unit)
        solution = kernel.tidy(matrix.solve(kernel.rescale(right, matrix.unit, 1)[None])[0])
        misfit = kernel.tidy(
            right - kernel.rescale(matrix.apply(solution[None])[0], 1, matrix.unit)
        )
        # Consistent if a change of H and y within the tolerance makes it so.
        roots = kernel.magnitudes(matrix.weights) ** 0.5
        noise = matrix.tolerance * matrix.norm / matrix.unit * kernel.norm(solution)
        noise += self.right_tolerance * kernel.norm(kernel.magnitudes(right) * roots)
        consistent = kernel.vanishes(misfit, noise / roots if noise else 0).all()
        return Fit(solution, misfit, bool(consistent), unit)

    def reduced(self, form: str) -> "System":
        root = self.matrix.map(lambda factor: factor.root(form))
        right = None
        if self.right is not None and root.shape[0]:
            right = self.kernel.tidy(self.matrix.coordinates(form, self.right[None])[0])
        return System(root, right, self.conditions(form), True, self.right_error)

    @cached_property
    def root(self) -> "System":
        return self.reduced("echelon")

    def projected(self) -> "System":
        projector = self.matrix.map(lambda factor: factor.projector())
        right = None
        if self.right is not None:
            right = self.kernel.tidy(projector.apply(self.solution()[None])[0])
        return System(projector, right, self.conditions(), True, self.right_error)

    @cached_property
    def balanced(self) -> "System":
        """The same divided by the unit of H, which changes no standardised statistic."""
        if all(factor.unit == 1 for factor in self.matrix.factors):
            return self
        right = None if self.right is None else self.kernel.rescale(self.right, 1, self.matrix.unit)
        return replace(self, matrix=self.matrix.balanced(), right=right)

    def undecided(self) -> "System":
        """The same, without what was known about its rank."""
        matrix = self.matrix.map(
            lambda factor: replace(factor, form=None) if isinstance(factor, Dense) else factor
        )
        return replace(self, matrix=matrix, solvable=False)

    @cached_property
    def _conversions(self) -> dict[Arithmetic, "System"]:
        return {}

    def to(self, kernel: Arithmetic) -> "System":
        """The same in another arithmetic; kept, since statistics ask for it on every call."""
        if kernel is self.kernel:
            return self
        if kernel not in self._conversions:
            matrix = self.matrix.map(lambda factor: factor.convert(kernel))
            right = None if self.right is None else kernel.array(self.right_side())
            self._conversions[kernel] = with_right_side(matrix, right, self.solvable)
        return self._conversions[kernel]


def with_right_side(matrix: Product, right_side: Array | None, solvable: bool = False) -> System:
    kernel = matrix.kernel
    if right_side is None or kernel.vanishes(right_side, 0).all():
        return System(matrix)
    right = kernel.unscale(matrix.weights, right_side[:, None])[:, 0]
    return System(matrix, right, solvable=solvable)
