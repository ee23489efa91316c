"""Hθ = y in one arithmetic: its solutions, its compact root and its projection form."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np

from symats.arithmetic import Arithmetic, Array, Scalar
from symats.arithmetic.arrays import constant, filled
from symats.core.rounding.rank import is_cut, rank_doubts
from symats.core.rounding.rowwise import closest_point, outside_range, term_sizes
from symats.core.rounding.solvability import (
    WIDEST,
    Finding,
    Side,
    cancellation,
    equations_of,
    right_rounding,
    solvable,
)
from symats.errors import AccuracyWarning, warn
from symats.matrices.kronecker import Kronecker
from symats.matrices.sizes import Relation
from symats.matrices.values import Values
from symats.theory import choice, statistics

if TYPE_CHECKING:
    from symats.arithmetic.rationals import Rationals

Derived = TypeVar("Derived")

_GRADED = 1024  # terms this far below the norm of y lose digits in a rotation
CUT = "some integers have more digits than floats can compare"


@dataclass(frozen=True)
class Fit:
    """A least-squares solution and what it leaves of y, both in a scale where nothing overflows."""

    solution: Array
    misfit: Array
    consistent: bool  # relative to the norms of H and y
    is_strained: bool  # and only by the rank tolerance, which exceeds the rounding of the entries
    unit: Scalar  # of y


@dataclass(frozen=True, eq=False)
class System:
    matrix: Kronecker
    right: Array | None = None  # y divided by √weights, or None for y = 0
    assumed: tuple[
        Relation, ...
    ] = ()  # conditions under which this was derived from another system
    solvable: bool = False  # known to be so by construction
    right_error: Fraction | int = 0  # of y's entries, where it exceeds that of the arithmetic
    given_right: Values | None = None  # y as it was given; the factors keep H as it was given
    tol: Fraction | None = None  # the user's, for a restart in another arithmetic
    original: "System | None" = (
        None  # what this was rounded from, and its statistics are redone from
    )

    @property
    def kernel(self) -> Arithmetic:
        return self.matrix.kernel

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        factors = self.matrix.factors
        return tuple(text for each in factors for text in rank_doubts(each))

    def conditions(self, form: str | None = None) -> tuple[Relation, ...]:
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
        return statistics.residuals(self.matrix, self.right, points)

    @property
    def right_as_given(self) -> Values | None:
        if self.given_right or self.right is None:
            return self.given_right
        return Values("y", self.right_side(), self.kernel.name)

    @property
    def is_right_cut(self) -> bool:
        """Whether y was given with integers that no float holds."""
        given = self.given_right
        return given is not None and self.kernel.name == "float" and is_cut(given.array)

    def exactly(self, ring: "Rationals") -> "System":
        """The numbers that the input stood for."""
        matrix = self.matrix.exactly(ring)
        if self.right is None:
            return System(matrix)
        if self.given_right is None or not self.kernel.epsilon:
            return System(matrix, ring.array(self.right))
        right = ring.array(self.kernel.meaning(self.given_right.array))
        return System(matrix, right / ring.square_roots(matrix.weights))

    @property
    def right_tolerance(self) -> Scalar:
        """The relative change of y that counts as rounding."""
        rounded = right_rounding(self.kernel, self.right_error)
        return max(cancellation(self.kernel), rounded)

    @property
    def side(self) -> Side:
        return Side(self.matrix, self.weighted_right(), self.right_error, self.solvable)

    @property
    def consistent(self) -> bool:
        """It warns each time that this is a close call."""
        holds, doubt = self.consistency.holds, self.consistency.doubt
        if doubt:
            warn(
                f"That the hypothesis is {'' if holds else 'in'}consistent is a close call: "
                f"{doubt}. To settle it, give exact entries, with 0 where 0 is meant.",
                AccuracyWarning,
            )
        return holds

    @cached_property
    def consistency(self) -> Finding:
        if self.right is None or self.solvable or self.matrix.rank == self.matrix.shape[0]:
            return Finding(True)
        if not self._fit.consistent or not self.kernel.epsilon:
            return Finding(self._fit.consistent)
        if self._fit.is_strained:
            return Finding(False, "y is off by more than rounding, but less than the tolerance")
        with np.errstate(all="ignore"):
            found = solvable([self.side], self._row_tolerance)
        return Finding(True, CUT) if self.is_right_cut and found == Finding(True) else found

    @property
    def _row_tolerance(self) -> Scalar:
        """The rank tolerance grows with the size of H, but the rounding of an entry does not."""
        kernel = self.kernel
        total = sum(
            factor.tolerance
            if factor.rounding.tol
            else max(
                max(factor.rounding.size, *factor.shape) * kernel.epsilon,
                right_rounding(kernel, factor.rounding.entry_error),
            )
            for factor in self.matrix.factors
        )
        return min(total, constant(kernel, WIDEST)) if kernel.epsilon else 0

    def solution(self) -> Array:
        """A least-squares solution θ₀."""
        if self.right is None:
            self.matrix.check_size(self.matrix.shape[1], 1)
            return filled(self.kernel, self.matrix.shape[1], 0)
        return self.kernel.rescale(self._fit.solution, self._fit.unit, self.matrix.unit)

    def rowwise_solution(self) -> Array:
        """The same, but right in each row next to the terms there, at a higher cost."""
        if self.right is None or not self.kernel.epsilon or not self.matrix.rank:
            return self.solution()
        return self.kernel.rescale(self._rowwise_solution(), self._fit.unit, self.matrix.unit)

    def misfit(self) -> Array:
        """y − Hθ₀ in weighted coordinates."""
        return self.kernel.rescale(self._misfit[0], self._fit.unit, 1)

    @property
    def shift_condition(self) -> Scalar:
        """By how much the shift magnifies a relative change in the terms of the rows."""
        return self._misfit[1]

    def shift(self) -> Scalar:
        kernel = self.kernel
        if self.consistency.holds:
            return 0
        if self.shift_condition * kernel.epsilon > 1e-6:
            warn(
                "The shift may have fewer than six correct digits, since it is a small difference "
                "of large terms. Give exact entries, or use more digits.",
                AccuracyWarning,
            )
        return kernel.tidy(kernel.sum_squares(self.matrix.weights, self.misfit()[None]))[0]

    @cached_property
    def _misfit(self) -> tuple[Array, Scalar]:
        """Without what large entries of y leak into it; and the condition number of the shift."""
        kernel, matrix, fit = self.kernel, self.matrix.balanced(), self._fit
        if not kernel.epsilon:
            return fit.misfit, 0
        right = kernel.rescale(self.weighted_right(), 1, fit.unit)
        found = closest_point(equations_of([self.side], self._row_tolerance)[0])
        starts = (
            (fit.misfit, term_sizes(matrix, fit.solution) + np.abs(right)),
            (found.residual, found.terms),
        )
        return min((outside_range(matrix, *start) for start in starts), key=lambda each: each[1])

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
        terms = matrix.norm / matrix.unit * kernel.norm(solution)
        length = kernel.norm(kernel.magnitudes(right) * roots)

        def fits(tolerance: Scalar) -> bool:
            noise = tolerance * terms + max(tolerance, self.right_tolerance) * length
            return bool(kernel.vanishes(misfit, noise / roots if noise else 0).all())

        consistent = fits(matrix.tolerance)
        is_wide = consistent and self._row_tolerance < matrix.tolerance
        return Fit(solution, misfit, consistent, is_wide and not fits(self._row_tolerance), unit)

    def reduced(self, form: str) -> "System":
        root = self.matrix.root(form)
        right = None
        if self.right is not None and root.shape[0]:
            right = self.kernel.tidy(self.matrix.coordinates(form, self.right[None])[0])
            right = self._with_small_entries(root, right)
        return System(root, right, self.conditions(form), True, self.right_error)

    def _with_small_entries(self, matrix: Kronecker, right: Array) -> Array:
        """Rotating y leaves noise in its small entries. Those are taken from matrix·θ instead."""
        kernel = self.kernel
        if not kernel.epsilon or not right.any():
            return right
        unit, balanced = kernel.unit(self.weighted_right()), matrix.balanced()
        ratio = matrix.unit / self.matrix.unit
        roots = matrix.weights**0.5
        sizes = np.abs(right / unit) * roots
        if not 0 < ratio < np.inf or sizes.min() * _GRADED >= sizes.max():
            return right
        with np.errstate(all="ignore"):
            point = self._rowwise_solution()
            terms = term_sizes(balanced, point) * ratio
            images = balanced.apply(point[None])[0] * ratio
        images[np.abs(images) <= 4 * kernel.epsilon * terms] = constant(kernel, 0)
        is_off = np.abs(images - right / unit) > 4 * kernel.epsilon * terms
        return np.where(is_off & (terms * roots * _GRADED < sizes.max()), images * unit, right)

    def _rowwise_solution(self) -> Array:
        """A least-squares solution, in the scale of the fit."""
        side = self.side
        if not self._fit.consistent or not self.consistency.holds or self.consistency.doubt:
            side = replace(side, right=side.right - self.misfit())
        point = closest_point(equations_of([side], self._row_tolerance)[0]).point
        point *= self.kernel.unit(side.right) / self.kernel.unit(self.weighted_right())
        return point

    @cached_property
    def root(self) -> "System":
        return self.reduced("echelon")

    def projected(self) -> "System":
        projector = self.matrix.map(lambda factor: factor.projector())
        right = None
        if self.right is not None:
            if self.kernel.name == "float" and self.right[self.right / self._fit.unit == 0].any():
                warn(
                    "y spans so much that floats lose its least entries. Use digits.",
                    AccuracyWarning,
                )
            right = self.kernel.tidy(
                choice.projected_right_side(projector.apply, self.rowwise_solution())
            )
        return System(projector, right, self.conditions(), True, self.right_error)

    @cached_property
    def balanced(self) -> "System":
        """The same divided by the unit of H, which changes no standardised statistic."""
        if self.matrix.balanced() is self.matrix:
            return self
        right = None if self.right is None else self.kernel.rescale(self.right, 1, self.matrix.unit)
        return replace(self, matrix=self.matrix.balanced(), right=right, given_right=None)

    def undecided(self) -> "System":
        """The same, without what was known about its rank."""
        matrix = self.matrix.map(lambda factor: factor.undecided())
        return replace(self, matrix=matrix, solvable=False)

    @cached_property
    def _memory(self) -> dict[object, Any]:
        return {}

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_memory"}

    def remembered(self, derive: Callable[..., Derived], *arguments: object) -> Derived:
        """derive(self, *arguments), kept because statistics ask for it on every call."""
        if (key := (derive, *arguments)) not in self._memory:
            self._memory[key] = derive(self, *arguments)
        return cast(Derived, self._memory[key])

    def to(self, kernel: Arithmetic) -> "System":
        """The same in another arithmetic."""
        return self if kernel is self.kernel else self.remembered(System._converted, kernel)

    def _converted(self, kernel: Arithmetic) -> "System":
        right = None if self.right is None else kernel.array(self.right_side())
        converted = with_right_side(self.matrix.convert(kernel), right, self.solvable)
        return replace(converted, given_right=self.given_right)


def with_right_side(matrix: Kronecker, right_side: Array | None, solvable: bool = False) -> System:
    kernel = matrix.kernel
    if right_side is None or kernel.vanishes(right_side, 0).all():
        return System(matrix)
    right = kernel.unscale(matrix.weights, right_side[:, None])[:, 0]
    return System(matrix, right, solvable=solvable)
