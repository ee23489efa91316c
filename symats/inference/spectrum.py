"""The law of the ATS for normal x, from the eigenvalues of LΣLᵀ: an r×r problem."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from symats.arithmetic import Array, InexactArithmetic, Scalar
from symats.arithmetic.doubt import COVARIANCE_SLACK, negative_variance
from symats.core.covariance import traces
from symats.core.factors import constant
from symats.core.product import Product
from symats.core.system import System
from symats.core.values import gather
from symats.errors import InputError, LimitError
from symats.inference.distribution import WeightedChiSquare

MAX_PRECISE_RANK = 150


@dataclass(frozen=True)
class Spectrum:
    """M/tr M, where M = LΣLᵀ. Dividing by the trace takes the scales of H and Σ out."""

    kernel: InexactArithmetic
    root: System
    shares: Array  # the eigenvalues, which sum to 1; those within rounding of 0 are 0
    directions: Array
    deviation: Scalar  # √tr M
    digits: int | None  # of probabilities

    def null_law(self) -> WeightedChiSquare:
        """Of ATS_s under the hypothesis."""
        return WeightedChiSquare(self.shares[self.shares > 0], digits=self.digits)

    def critical_value(self, alpha: Any) -> Scalar:
        return constant(self.kernel, self.null_law().isf(check_level(alpha, self.kernel)))

    def exceedance(self, theta: Array, critical: Scalar) -> Any:
        """P(ATS_s > critical) for x ~ N(θ, Σ). A direction without variance adds a constant."""
        kernel, varies = self.kernel, self.shares > 0
        mean = kernel.scale(self.root.matrix.weights, self.root.residuals(theta[None]).T)
        squares = kernel.tidy(kernel.multiply(self.directions.T, mean / self.deviation)[:, 0] ** 2)
        shares = self.shares[varies]
        law = WeightedChiSquare(shares, nc=squares[varies] / shares, digits=self.digits)
        return law.sf(-(squares[~varies].sum() - critical))


def check_level(alpha: Any, kernel: InexactArithmetic) -> Scalar:
    level = kernel.array(gather([alpha], "alpha").array)[0]
    if not 0 < level < 1:
        raise InputError(f"alpha must lie between 0 and 1, such as 0.05 for 5%; got {alpha}.")
    return level


def spectrum(
    kernel: InexactArithmetic, root: System, covariance: Product, digits: int | None = None
) -> Spectrum:
    root, (rank, width) = root.balanced, root.matrix.shape
    if kernel.digits and rank > MAX_PRECISE_RANK:
        raise LimitError(
            f"With digits, eigenvalues are limited to rank {MAX_PRECISE_RANK}, and this hypothesis "
            f"has rank {rank}. Leave out digits."
        )
    matrix, balanced = root.matrix, covariance.balanced()
    trace = traces(matrix, balanced, second=False).first
    crossed = kernel.scale(matrix.weights, matrix.apply(balanced.entries()).T)
    variance = kernel.scale(matrix.weights, matrix.apply(crossed).T) / trace
    shares, directions = kernel.eigen((variance + variance.T) / 2)
    if shares.min() < -COVARIANCE_SLACK:
        raise negative_variance()
    noise = np.abs(shares) <= width * kernel.epsilon * shares.max()
    shares = np.where(noise | (shares < 0), shares * 0, shares)
    return Spectrum(kernel, root, shares, directions, trace**0.5 * covariance.unit**0.5, digits)
