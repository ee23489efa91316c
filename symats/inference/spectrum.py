"""The law of the ATS for normal x, from the eigenvalues of LΣLᵀ: an r×r problem."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from symats.arithmetic import Array, InexactArithmetic, Scalar
from symats.core.covariance import traces
from symats.core.product import Product
from symats.core.system import System
from symats.errors import InputError, LimitError
from symats.inference.distribution import WeightedChiSquare

MAX_PRECISE_RANK = 150
_NEGATIVE_SHARE = 1e-6  # more than rounding in the source of a covariance matrix


@dataclass(frozen=True)
class Spectrum:
    """M/tr M, where M = LΣLᵀ. Dividing by the trace takes the scales of H and Σ out."""

    kernel: InexactArithmetic
    root: System
    shares: Array  # the eigenvalues, which sum to 1; those within rounding of 0 are 0
    directions: Array
    deviation: Scalar  # √tr M

    def null_law(self) -> WeightedChiSquare:
        """Of ATS_s under the hypothesis."""
        return WeightedChiSquare(self.shares[self.shares > 0], digits=self.kernel.digits)

    def exceedance(self, theta: Array, critical: Scalar) -> Any:
        """P(ATS_s > critical) for x ~ N(θ, Σ). A direction without variance adds a constant."""
        kernel, varies = self.kernel, self.shares > 0
        mean = kernel.scale(self.root.matrix.weights, self.root.residuals(theta[None]).T)
        squares = kernel.tidy(kernel.multiply(self.directions.T, mean / self.deviation)[:, 0] ** 2)
        shares = self.shares[varies]
        law = WeightedChiSquare(shares, nc=squares[varies] / shares, digits=kernel.digits)
        return law.sf(-(squares[~varies].sum() - critical))


def spectrum(kernel: InexactArithmetic, root: System, covariance: Product) -> Spectrum:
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
    if shares.min() < -_NEGATIVE_SHARE:
        raise InputError(
            "cov is not positive semidefinite: it gives some combination of the rows of H a "
            "negative variance. Check that it is the covariance matrix of x."
        )
    noise = np.abs(shares) <= width * kernel.epsilon * shares.max()
    shares = np.where(noise | (shares < 0), shares * 0, shares)
    return Spectrum(kernel, root, shares, directions, trace**0.5 * covariance.unit**0.5)
