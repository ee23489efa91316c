"""The four statistics of the introduction. A batch has one x in each row.

ATS = ‖Hx − y‖²        ATS_s = ATS / tr M        ATS_F = ATS · tr M / tr M²
WTS = (Hx − y)ᵀM⁺(Hx − y)        where M = HΣHᵀ is the covariance matrix of Hx
"""

from collections.abc import Callable, Iterable, Sequence
from math import prod

import numpy as np

from symats.theory.notation import Array, Matrix, Products, Scalar


def residuals(H: Matrix, y: Array | None, points: Array) -> Array:
    """Hx − y. None stands for y = 0."""
    images = H.apply(points)
    return images if y is None else images - y


def ats(ring: Products, weights: Array | None, residuals: Array) -> Array:
    """‖Hx − y‖². None stands for weights of 1."""
    if weights is None and residuals.dtype != object:
        return np.asarray(np.einsum("ij,ij->i", residuals, residuals))
    squares = residuals * residuals
    return (
        squares.sum(axis=1) if weights is None else ring.multiply(squares, weights[:, None])[:, 0]
    )


def ats_s(ats: Scalar, trace: Scalar) -> Scalar:
    return ats / trace


def ats_f(ats_s: Scalar, degrees_of_freedom: Scalar) -> Scalar:
    return ats_s * degrees_of_freedom


def variance(H: Matrix, cov: Array) -> Array:
    """UΣUᵀ, which is M without the weights: M = diag(√w)·UΣUᵀ·diag(√w)."""
    return H.apply(H.apply(cov).T)


def similar_variance(H: Matrix, cov: Array) -> Array:
    """A matrix with the nonzero eigenvalues of M, and so with its traces.

    For a tall H that is ΣHᵀH. It shows why only HᵀH matters (proof of Theorem 1.1).
    """
    if len(H.weights) > len(cov):
        return H.apply_transposed(H.apply(cov) * H.weights)
    return np.asarray(variance(H, cov) * H.weights)


def degrees_of_freedom(ring: Products, similar: Array, trace: Scalar) -> Scalar:
    """f = (tr M)²/tr M², from a matrix that is similar to M."""
    return trace**2 / ring.multiply(similar.reshape(1, -1), similar.T.reshape(-1, 1))[0, 0]


def traces_of_spectrum(eigenvalues: Sequence[tuple[Scalar, int]]) -> tuple[Scalar, Scalar]:
    """tr M and f, from the nonzero eigenvalues of M with their multiplicities."""
    trace = sum(value * count for value, count in eigenvalues)
    return trace, 1 / sum((value / trace) ** 2 * count for value, count in eigenvalues)


def traces_of_kronecker(parts: Iterable[Iterable[Scalar]]) -> list[Scalar]:
    """tr M and f of M₁ ⊗ M₂ ⊗ … are the products of those of the factors."""
    return [prod(each) for each in zip(*parts, strict=True)]


def wts(
    ring: Products,
    weights: Array,
    residuals: Array,
    variance: Array,
    independent: Sequence[int],
    solve: Callable[[Array, Array], Array],
) -> Array:
    """With a basis B of the range of M, such as its independent columns, M⁺ = B(BᵀMB)⁻¹Bᵀ."""
    along = residuals.T
    if len(independent) < len(variance):
        basis = variance[list(independent)] * weights
        along = ring.multiply(basis, along)
        variance = ring.multiply(ring.multiply(basis, variance), basis.T)
    return np.asarray((along * solve(variance, along)).sum(axis=0))
