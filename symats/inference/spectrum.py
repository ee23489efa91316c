"""The law of the ATS for normal x, from the eigenvalues of LΣLᵀ: an r×r problem."""

from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from symats.arithmetic import Array, InexactArithmetic, Scalar
from symats.arithmetic.arrays import constant
from symats.arithmetic.doubt import COVARIANCE_SLACK
from symats.core.evaluation.eigenspaces import Axes, closed_eigenspaces
from symats.core.evaluation.traces import bounded_traces, require_positive
from symats.core.inputs.gathering import one_number
from symats.core.inputs.system import System
from symats.core.rounding.definiteness import Covariance
from symats.errors import InputError, LimitError, warn_about_rank
from symats.inference.distribution import WeightedChiSquare
from symats.matrices.eigenvalues import matching_blocks
from symats.matrices.kronecker import Kronecker

MAX_RANK = {"float": 5000, "precise": 150}  # of one Kronecker factor without a closed form


@dataclass(frozen=True)
class Spectrum:
    """M/tr M, where M = LΣLᵀ. Dividing by the trace takes the scales of H and Σ out."""

    kernel: InexactArithmetic
    root: System
    shares: Array  # the eigenvalues, which sum to 1; those within rounding of 0 are 0
    directions: Axes  # the eigenvectors
    deviation: Scalar  # √tr M
    digits: int | None  # of probabilities
    error: float = 0.0  # of the directions

    @cached_property
    def _distinct(self) -> tuple[Array, Array, Array]:
        """The positive shares, the place of each among them, and their multiplicities."""
        return np.unique(self.shares[self.shares > 0], return_inverse=True, return_counts=True)

    def null_law(self) -> WeightedChiSquare:
        """Of ATS_s under the hypothesis."""
        shares, _, counts = self._distinct
        return WeightedChiSquare(shares, df=counts, digits=self.digits)

    def critical_value(self, alpha: object) -> Scalar:
        return constant(self.kernel, self.null_law().isf(check_level(alpha, self.kernel)))

    def exceedance(self, mean: Array, critical: Scalar) -> Scalar:
        """P(ATS_s > critical) for (Lθ − ỹ)/√tr M = mean. What has no variance adds a constant."""
        kernel, varies = self.kernel, self.shares > 0
        squares = kernel.tidy(self.directions.apply(mean[None])[0] ** 2)
        shares, places, counts = self._distinct
        sums = np.add.reduceat(squares[varies][places.argsort()], counts.cumsum() - counts)
        law = WeightedChiSquare(shares, df=counts, nc=sums / shares, digits=self.digits)
        return law.sf(-(squares[~varies].sum() - critical))


def check_level(alpha: object, kernel: InexactArithmetic) -> Scalar:
    level = constant(kernel, one_number(alpha, "alpha"))
    if not 0 < level < 1:
        raise InputError(f"alpha must lie between 0 and 1, such as 0.05 for 5%; got {alpha}.")
    return level


def spectrum(
    kernel: InexactArithmetic,
    root: System,
    covariance: Kronecker,
    digits: int | None = None,
    trace: Scalar = None,
) -> Spectrum:
    """`trace` is that of the balanced matrices, if it is known."""
    root, balanced = root.balanced, covariance.balanced()
    if trace is None:
        found = bounded_traces(root.matrix, Covariance(balanced, None, False), with_df=False)
        require_positive(found)
        trace = found.values[0]
    parts = [_eigenvalues(kernel, *pair) for pair in matching_blocks(root.matrix, balanced)]
    shares = reduce(np.kron, (values for values, _, _ in parts))
    directions, error = Axes.joined([part[1] for part in parts]), sum(part[2] for part in parts)
    deviation = trace**0.5 * covariance.unit**0.5
    return Spectrum(kernel, root, shares, directions, deviation, digits, error)


def _eigenvalues(
    kernel: InexactArithmetic, matrix: Kronecker, block: Kronecker
) -> tuple[Array, Axes, float]:
    if closed := closed_eigenspaces(matrix, block):
        values = np.maximum(closed.values, closed.values * 0)
        return values / values.sum(), closed.axes, closed.error
    rank, width = matrix.shape
    if rank > MAX_RANK[kernel.name]:
        raise LimitError(
            f"In {kernel.name} arithmetic, eigenvalues are limited to rank "
            f"{MAX_RANK[kernel.name]:,}, and this needs {rank:,}. "
            "Use the box method, or leave out digits."
        )
    variance = kernel.scale(matrix.weights, matrix.apply(block.apply(matrix.entries())).T)
    shares, directions = kernel.eigen((variance + variance.T) / (2 * variance.trace()))
    if shares.min() < -COVARIANCE_SLACK:
        warn_about_rank(
            "cov is semidefinite only within its rounding, so the law of the ATS leaves out a "
            f"negative variance, {float(-shares.min()):.1e} of the total. To settle it, give cov "
            "exactly, or set cov_tol (--cov-tol)."
        )
    is_noise = shares <= width * kernel.epsilon * shares.max()
    return np.where(is_noise, np.abs(shares) * 0, shares), Axes.of(kernel, directions.T), 0.0
