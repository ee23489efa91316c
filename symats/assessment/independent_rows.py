"""Independent rows of a hypothesis, with their residuals and variance at an estimate.

Every formulation of the hypothesis gives the test of Q times these rows, for a nonsingular Q.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import qr

from symats.arithmetic import DEFAULT_DIGITS, Arithmetic, Array, InexactArithmetic, inexact_kernel
from symats.core.hypothesis import Hypothesis
from symats.core.inputs.arguments import Arguments
from symats.core.state import system_of
from symats.errors import LimitError
from symats.matrices.dense import Dense
from symats.matrices.factors import Factor

_MAX_ENTRIES = {"float": 4_000_000, "precise": 40_000, "exact": 40_000}
_MAX_PRECISE_ENTRIES = 900
_SMALL = 1000  # rows of whole numbers up to this are left as they are


@dataclass(frozen=True, eq=False)
class Contrasts:
    rows: Array  # in the arithmetic of the hypothesis; whole numbers where it is rational
    right: Array
    kernel: InexactArithmetic  # of all that follows
    residuals: Array
    variance: Array
    deviations: Array  # what those of the residuals would be if nothing cancelled
    terms: Array  # the same for the residuals themselves

    @cached_property
    def scales(self) -> Array:
        return np.where(self.deviations > 0, self.deviations, self.deviations.max())

    @cached_property
    def eigen(self) -> tuple[Array, Array]:
        """Of the variance of residuals/scales, descending, with eigenvectors as rows."""
        values, vectors = self.kernel.eigen(self.variance / self.scales / self.scales[:, None])
        order = np.argsort(values)[::-1]
        return values[order], vectors.T[order]

    @cached_property
    def coordinates(self) -> Array:
        coordinates: Array = self.eigen[1] @ (self.residuals / self.scales)
        return coordinates


def contrasts_of(hypothesis: Hypothesis, arguments: Arguments) -> Contrasts:
    height, width = hypothesis.shape
    if height * width > (limit := _MAX_ENTRIES[hypothesis.arithmetic]):
        raise LimitError(
            f"that would write out {height:,}×{width:,} entries, past the limit of {limit:,} in "
            f"{hypothesis.arithmetic} arithmetic"
        )
    rows, right = _independent_rows(hypothesis)
    is_small = rows.size <= _MAX_PRECISE_ENTRIES and width**2 <= 4 * _MAX_PRECISE_ENTRIES
    found = _evaluated(rows, right, arguments, inexact_kernel(None))
    is_poor = found.eigen[0][-1] < 1e-9 or found.terms.max() > 1e6 * np.abs(found.residuals).max()
    if is_small and is_poor:
        digits = max(DEFAULT_DIGITS, arguments.kernel.digits or 0)
        return _evaluated(rows, right, arguments, inexact_kernel(digits))
    return found


def _independent_rows(hypothesis: Hypothesis) -> tuple[Array, Array]:
    system = system_of(hypothesis)
    kernel, matrix = system.kernel, system.matrix
    rows, right = matrix.rows, system.weighted_right()
    kept = np.flatnonzero(~kernel.vanishes(rows, 0).all(axis=1))
    if len(kept) > matrix.rank:
        # Pivoting passes over rows of mere rounding; the taper prefers early rows among equals.
        floats = inexact_kernel(None).array(rows[kept]) * np.linspace(1, 0.9, len(kept))[:, None]
        kept = kept[qr(floats.T, mode="r", pivoting=True)[1]]
        if kernel.name != "float" and _root(kernel, rows[kept[: matrix.rank]]).rank < matrix.rank:
            # Floats cannot tell a light row from the rounding of a heavy one that is redundant.
            kept = kept[(_root(kernel, rows[kept].T).rows != 0).argmax(axis=1)]
        kept = np.sort(kept[: matrix.rank])
    rows, right = rows[kept], right[kept]
    if kernel.name == "float":  # powers of two bring the rows to one size without rounding
        exponents = 1 - np.frexp(np.abs(rows).max(axis=1))[1]
        exponents[((rows == rows.round()) & (np.abs(rows) <= _SMALL)).all(axis=1)] = 0
        return np.ldexp(rows, exponents[:, None]), np.ldexp(right, exponents)
    if kernel.epsilon or not all(value.is_Rational for value in rows.flat):
        return rows, right
    factors = np.array([_to_whole_numbers(row) for row in rows])
    return rows * factors[:, None], right * factors


def _root(kernel: Arithmetic, rows: Array) -> Factor:
    return Dense.plain(kernel, rows).root("echelon")


def _to_whole_numbers(row: Array) -> object:
    from sympy import Rational

    return Rational(math.lcm(*(each.q for each in row)), math.gcd(*(each.p for each in row)))


def _evaluated(
    rows: Array, right: Array, arguments: Arguments, kernel: InexactArithmetic
) -> Contrasts:
    matrix, side, point = map(kernel.array, (rows, right, arguments.point()))
    covariance = arguments.variance.convert(kernel)
    variance = kernel.multiply(covariance.apply(matrix), matrix.T)
    spreads = np.abs(covariance.diagonal) ** 0.5
    return Contrasts(
        rows,
        right,
        kernel,
        matrix @ point - side,
        kernel.tidy((variance + variance.T) / 2),
        np.abs(matrix) @ spreads,
        np.abs(matrix) @ np.abs(point) + np.abs(side),
    )
