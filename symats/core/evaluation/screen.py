"""The three ATS for arrays of doubles, in a few calls of NumPy.

Nothing is refused or redone here, and nothing warns. The bounds are those of `residuals` and
`traces`, worked out once for the hypothesis. Where they leave a doubt there is no answer.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from symats.arithmetic import Array, kernel_named
from symats.arithmetic.quiet import quietly
from symats.core.evaluation.accuracy import TARGET
from symats.core.evaluation.covariance_screen import are_covariances, is_covariance
from symats.core.evaluation.residuals import residual_error, right_length
from symats.core.evaluation.traces import root_error, trace_errors
from symats.core.inputs.system import System
from symats.errors import SymatsError

_MAX_ENTRIES = 1 << 18  # of H and of HᵀH, so that each takes at most 2 MB
BLOCK_ENTRIES = 1 << 17
# No product or quotient of three numbers between these leaves the range of floats.
LOW, HIGH = 1e-90, 1e90
DOUBLE = np.dtype(float)


@dataclass(frozen=True, eq=False)
class Screen:
    """H and y written out in floats."""

    rows: Array
    right: Array | None
    slope: float  # the ATS is right if it exceeds slope·‖x‖² + least
    least: float
    floors: Array  # tr M and tr M² are right if tr M exceeds floors·diag Σ

    @cached_property
    def _gram(self) -> Array:
        """HᵀH, whose inner product with Σ is tr M."""
        gram: Array = self.rows.T @ self.rows
        return gram

    @cached_property
    def _compact(self) -> Array:
        """At most d rows with the same HᵀH, each column within its own rounding."""
        is_tall = len(self.rows) > self.rows.shape[1]
        return np.asarray(np.linalg.qr(self.rows, mode="r")) if is_tall else self.rows

    def ats(self, x: object, check: bool) -> float | None:
        if type(x) is not np.ndarray or x.dtype != DOUBLE or x.shape != self.floors.shape:
            return None
        # Unlike dot, vdot never warns, and this spares the time that silencing NumPy takes.
        least = LOW
        if check and not (least := self.slope * float(np.vdot(x, x)) + self.least) < HIGH:
            return None
        residual = self.rows.dot(x)
        if self.right is not None:
            residual -= self.right
        value = float(np.vdot(residual, residual))
        return value if least < value < HIGH else None

    def standardized(self, x: object, cov: object, with_df: bool, check: bool) -> float | None:
        """ATS_s, or with `with_df` ATS_F."""
        if type(cov) is not np.ndarray or cov.dtype != DOUBLE:
            return None
        if cov.shape != self._gram.shape or (value := self.ats(x, check)) is None:
            return None
        trace = float(np.vdot(self._gram, cov))  # finite only if every entry of Σ is
        if not LOW < trace < HIGH:
            return None
        if check and not (trace > np.vdot(self.floors, cov.diagonal()) and is_covariance(cov)):
            return None
        if not with_df:
            return value / trace
        with np.errstate(all="ignore"):
            variance = self._compact.dot(cov).dot(self._compact.T)
        squares = float(np.vdot(variance, variance.T))
        return value * trace / squares if LOW**2 < squares < HIGH**2 else None

    def stacked(self, points: Array, stack: Array, with_df: bool, check: bool) -> Array:
        """The same for n×d and n×d×d doubles, with NaN for no answer. NumPy must be silenced."""
        is_copied = check or with_df or not stack.flags.c_contiguous
        step = max(1, BLOCK_ENTRIES // max(len(self.rows), is_copied * stack[0].size))
        blocks = (slice(start, start + step) for start in range(0, len(stack), step))
        return np.concatenate([self._block(points[at], stack[at], with_df, check) for at in blocks])

    def _block(self, points: Array, stack: Array, with_df: bool, check: bool) -> Array:
        residuals = points @ self.rows.T
        if self.right is not None:
            residuals -= self.right
        values = np.einsum("ij,ij->i", residuals, residuals)
        traces = stack.reshape(len(stack), -1) @ self._gram.ravel()
        is_sure = (np.minimum(values, traces) > LOW) & (np.maximum(values, traces) < HIGH)
        if check:
            is_sure &= values > self.slope * np.einsum("ij,ij->i", points, points) + self.least
            is_sure &= traces > stack.diagonal(axis1=1, axis2=2) @ self.floors
            is_sure &= are_covariances(stack)
        if with_df:
            variances = self._compact @ stack @ self._compact.T
            traces = np.einsum("kij,kji->k", variances, variances) / traces
            is_sure &= (traces > LOW) & (traces < HIGH)
        return np.where(is_sure, values / traces, np.nan)


@quietly
def screen_for(system: System) -> Screen | None:
    """None for a hypothesis that is large, has symbols, or needs scaling."""
    (height, width), kernel = system.matrix.shape, kernel_named("float")
    if not height or not 0 < max(height, width) * width <= _MAX_ENTRIES:
        return None
    try:
        floats = system.to(kernel)
        matrix, right = floats.matrix, None if floats.right is None else floats.right_side()
        is_moderate = 1e-20 < matrix.norm < 1e20 and right_length(floats) < 1e40
        if floats.balanced is not floats or not is_moderate:
            return None
        rows = np.ascontiguousarray(matrix.entries())
    except SymatsError:
        return None
    # As in `ats`, a quarter of the target is for Hx − y; and (a + b)² ≤ 2a² + 2b².
    slope, least = (2 * float(8 * each / TARGET) ** 2 for each in residual_error(floats))
    # In tr M², the error counts against ‖M‖, which may be √rank times below tr M.
    floors = trace_errors(matrix) * (4 * min(height, width) ** 0.5 / TARGET) + LOW
    if system.original is not None:
        floors += (16 * root_error(matrix) / TARGET) ** 2
    return Screen(rows, right, slope, least + LOW, floors)
