"""The WTS for doubles, where H and Σ are far from every doubt about a rank.

With a regular Σ the WTS depends on the solutions of H alone, so orthonormal rows Q serve for H.
"""

from dataclasses import dataclass

import numpy as np

from symats.arithmetic import Array, kernel_named
from symats.arithmetic.quiet import quietly
from symats.core.evaluation.accuracy import ROOT_GROWTH, TARGET, growth
from symats.core.evaluation.covariance_screen import are_symmetric
from symats.core.evaluation.screen import BLOCK_ENTRIES, DOUBLE, HIGH, LOW, Screen
from symats.core.inputs.system import System
from symats.core.rounding.typed import are_typed
from symats.errors import SymatsError

_MOST_CONDITION = 100  # of H
_LEAST_SHARE = 1e-5  # of tr Σ, for its least eigenvalue: ten times what a RankWarning starts at


@dataclass(frozen=True, eq=False)
class WaldScreen:
    """Qθ = right."""

    rows: Array
    right: Array
    slope: float  # the WTS is right if WTS·tr Σ exceeds slope·‖x‖² + least
    least: float

    def single(self, x: object, cov: object, check: bool) -> float | None:
        shape = self.rows.shape[1:]
        if type(x) is not np.ndarray or type(cov) is not np.ndarray:
            return None
        if not (x.dtype == cov.dtype == DOUBLE and x.shape == shape and cov.shape == shape * 2):
            return None
        with np.errstate(all="ignore"):
            value = float(self._block(x[None], cov[None], check)[0])
        return value if value > 0 else None

    def stacked(self, points: Array, stack: Array, check: bool) -> Array:
        """For n×d and n×d×d doubles, with NaN for no answer. NumPy must be silenced."""
        step = max(1, BLOCK_ENTRIES // stack[0].size)
        blocks = (slice(start, start + step) for start in range(0, len(stack), step))
        return np.concatenate([self._block(points[at], stack[at], check) for at in blocks])

    def _block(self, points: Array, stack: Array, check: bool) -> Array:
        traces, residuals = stack.trace(axis1=1, axis2=2), points @ self.rows.T - self.right
        variances = self.rows @ stack @ self.rows.T
        # Even unchecked, a singular M needs its pseudoinverse, which the general path finds.
        tested = stack if check else variances
        shifts = np.multiply.outer(traces * _LEAST_SHARE, np.eye(tested.shape[1]))
        try:
            pivots = np.linalg.cholesky(tested - shifts)[:, -1, -1]
            solutions = np.linalg.solve(variances, residuals[:, :, None])[:, :, 0]
        except np.linalg.LinAlgError:
            if len(stack) == 1:
                return np.full(1, np.nan)
            halves = slice(len(stack) // 2), slice(len(stack) // 2, None)
            return np.concatenate([self._block(points[at], stack[at], check) for at in halves])
        values = (residuals * solutions).sum(axis=1)
        is_sure = (np.minimum(values, traces) > LOW) & (np.maximum(values, traces) < HIGH)
        is_sure &= pivots > 0  # a NaN anywhere reaches the last one
        if check:
            is_sure &= values * traces > self.slope * (points * points).sum(axis=1) + self.least
            # The WTS of a Σ that is not quite symmetric depends on how that is mended.
            is_sure &= are_symmetric(stack, 1e-14) & ~are_typed(stack[:, 0, 0])
        return np.where(is_sure, values, np.nan)


@quietly
def wald_screen(system: System, screen: Screen | None) -> WaldScreen | None:
    """None unless the rank of H is beyond doubt, and its condition good."""
    try:
        if screen is None or system.warnings or not (rank := system.matrix.rank):
            return None
    except SymatsError:
        return None
    left, values, rows = np.linalg.svd(screen.rows, full_matrices=False)
    rounding = growth(kernel_named("float"), max(screen.rows.shape))
    weakest, dropped = values[rank - 1], values[rank:].max(initial=0.0)
    if weakest * _MOST_CONDITION < values[0] or dropped > rounding * values[0]:
        return None
    y = np.zeros(len(left)) if screen.right is None else screen.right
    # Q is off by `turn`, and so Qx − right by turn·(‖x‖ + ‖y‖/weakest). Relative to itself, QΣQᵀ is
    # off by 2·turn/√share + rounding/share, which is at most 1e-8, or 1.3e-7 for the tallest H.
    turn = ROOT_GROWTH * rounding * values[0] / weakest
    reach = 2 * (4 * turn / TARGET) ** 2 / _LEAST_SHARE
    least = reach * (y @ y) / weakest**2 + LOW
    return WaldScreen(rows[:rank].copy(), y @ left[:, :rank] / values[:rank], reach, least)
