"""The three ATS for arrays of doubles, in a few calls of NumPy.

Nothing is refused or redone here, and nothing warns. Where a cheap bound leaves a doubt there is
no answer, and the general path decides. Each bound is at least as strict as the one there.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from symats.arithmetic import Array, kernel_named
from symats.core.evaluation.accuracy import ROOT_GROWTH, TARGET, growth
from symats.core.evaluation.quick_checks import are_covariances, is_covariance
from symats.core.evaluation.residuals import right_length
from symats.core.quiet import quietly
from symats.core.system import System
from symats.errors import SymatsError

_MAX_ENTRIES = 1 << 18  # of H and of HᵀH, so that each takes at most 2 MB
BLOCK_ENTRIES = 1 << 17
# No product or quotient of three numbers between these leaves the range of floats.
LOW, HIGH = 1e-90, 1e90
DOUBLE = np.dtype(float)


@dataclass(frozen=True, eq=False)
class Quick:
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

    def standardized(self, x: object, cov: object, second: bool, check: bool) -> float | None:
        """ATS_s, or with `second` ATS_F."""
        if type(cov) is not np.ndarray or cov.dtype != DOUBLE:
            return None
        if cov.shape != self._gram.shape or (value := self.ats(x, check)) is None:
            return None
        trace = float(np.vdot(self._gram, cov))  # finite only if every entry of Σ is
        if not LOW < trace < HIGH:
            return None
        if check and not (trace > np.vdot(self.floors, cov.diagonal()) and is_covariance(cov)):
            return None
        if not second:
            return value / trace
        with np.errstate(all="ignore"):
            variance = self._compact.dot(cov).dot(self._compact.T)
        squares = float(np.vdot(variance, variance.T))
        return value * trace / squares if LOW**2 < squares < HIGH**2 else None

    def stacked(self, points: Array, stack: Array, second: bool, check: bool) -> Array:
        """The same for n×d and n×d×d doubles, with NaN for no answer. NumPy must be silenced."""
        is_copied = check or second or not stack.flags.c_contiguous
        step = max(1, BLOCK_ENTRIES // max(len(self.rows), is_copied * stack[0].size))
        blocks = (slice(start, start + step) for start in range(0, len(stack), step))
        return np.concatenate([self._block(points[at], stack[at], second, check) for at in blocks])

    def _block(self, points: Array, stack: Array, second: bool, check: bool) -> Array:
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
        if second:
            variances = self._compact @ stack @ self._compact.T
            traces = np.einsum("kij,kji->k", variances, variances) / traces
            is_sure &= (traces > LOW) & (traces < HIGH)
        return np.where(is_sure, values / traces, np.nan)


@quietly
def quick_form(system: System, *, is_rounded_root: bool) -> Quick | None:
    """None for a hypothesis that is large, has symbols, or needs scaling."""
    (height, width), kernel = system.matrix.shape, kernel_named("float")
    if not height or not 0 < max(height, width) * width <= _MAX_ENTRIES:
        return None
    try:
        system = system.to(kernel)
        matrix, right = system.matrix, None if system.right is None else system.right_side()
        norm, offset = float(matrix.norm), float(right_length(system))
        if system.balanced is not system or not (1e-20 < norm < 1e20 and offset < 1e40):
            return None
        rows = np.ascontiguousarray(matrix.entries())
    except SymatsError:
        return None
    # The length of Hx − y is off by growth·(‖H‖‖x‖ + ‖y‖), and (a + b)² ≤ 2a² + 2b².
    reach = 2 * (8 * growth(kernel, width) / TARGET) ** 2
    # An entry of HᵀH is rounded relative to the lengths c of two columns, however small it is. So
    # the terms of tr M add up to (Σ cᵢσᵢ)² ≤ d·Σ cᵢ²σᵢ², and ‖M‖ may be √rank times below tr M.
    rounding = (growth(kernel, height) + growth(kernel, width**2)) * width
    floors = matrix.column_squares * (4 * min(height, width) ** 0.5 * rounding / TARGET) + LOW
    if is_rounded_root:  # see `root_error`
        floors += (16 * ROOT_GROWTH * growth(kernel, width) * norm / TARGET) ** 2
    return Quick(rows, right, reach * norm**2, reach * offset**2 + LOW, floors)
