"""Compress H to B = QᵀH with rank(H) rows, by orthogonal transformations alone.

HᵀH is never formed, since that would square the condition number. Two shortcuts come before the
SVD. Each proves on H itself that the rank is no close call, or else declines.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from symats.arithmetic.doubt import margins
from symats.arithmetic.protocol import Array, Tolerance

_SMALL = 48  # up to this many rows or columns, the SVD is as fast as any shortcut
_FIRST_SKETCH = 32
_BLOCK_ENTRIES = 1 << 17


@dataclass(frozen=True)
class Compression:
    rows: Array
    rotate: Callable[[Array], Array]  # right ↦ Qᵀ·right
    largest: float  # the largest singular value
    kept: float  # the smallest one kept, relative to the largest; a shortcut gives a lower bound
    dropped: float  # the largest one dropped, likewise; a shortcut gives an upper bound


def compress(matrix: Array, tolerance: Tolerance) -> Compression:
    """The matrix has entries of moderate size."""
    if min(matrix.shape) > _SMALL:
        shortcut = by_sketch(matrix, tolerance) or by_triangle(matrix, tolerance)
        if shortcut:
            return shortcut
    return by_singular_values(matrix, tolerance)


def by_singular_values(matrix: Array, tolerance: Tolerance) -> Compression:
    vectors, values = _left_singular(matrix)
    if not values.any():
        return Compression(matrix[:0], lambda right: right[:0], 0.0, 1.0, 0.0)
    relative = np.append(values / values[0], 0.0)
    rank = int((relative[:-1] > tolerance.value).sum())
    basis = vectors[:, :rank].T
    # QᵀH rather than ΣVᵀ: zero and repeated columns of H stay exactly that.
    return Compression(
        basis @ matrix, basis.__matmul__, values[0], relative[rank - 1], relative[rank]
    )


def _triangle(matrix: Array) -> Array:
    """R of a QR factorisation, without the copies that mode="r" makes."""
    triangle: Array = np.linalg.qr(matrix, mode="raw")[0].T[: min(matrix.shape)]
    for index, row in enumerate(triangle):
        row[:index] = 0.0
    return triangle


def _left_singular(matrix: Array) -> tuple[Array, Array]:
    if matrix.shape[1] > 2 * len(matrix):
        matrix = _triangle(matrix.T).T
    try:
        vectors, values, _ = np.linalg.svd(matrix, full_matrices=False)
    except np.linalg.LinAlgError:  # divide and conquer can fail to converge; QR iteration is safer
        from scipy.linalg import svd

        vectors, values, _ = svd(matrix, full_matrices=False, lapack_driver="gesvd")
    return vectors, values


def by_sketch(matrix: Array, tolerance: Tolerance) -> Compression | None:
    """For low rank: take the range of H from its product with a few fixed random columns."""
    low, high = margins(tolerance)
    basis = _sketched_range(matrix, tolerance)
    if basis is None:
        return None
    projected = basis.T @ matrix
    inner = by_singular_values(projected, tolerance)
    if not inner.largest:
        return None
    missed = inner.dropped + _distance(matrix, basis, projected) / inner.largest
    if missed > low or inner.kept < high:
        return None
    return Compression(
        inner.rows, lambda right: inner.rotate(basis.T @ right), inner.largest, inner.kept, missed
    )


def _sketched_range(matrix: Array, tolerance: Tolerance) -> Array | None:
    width = _FIRST_SKETCH // 4
    while 4 * width <= min(matrix.shape) and (width <= _FIRST_SKETCH or 8 * width <= len(matrix)):
        sample = (_probes(matrix.shape[1], width).T @ matrix.T).T  # faster for a thin factor
        diagonal = np.abs(_triangle(sample).diagonal())
        # Spare columns keep the sample well conditioned on the range of H.
        if diagonal[-4:].max() <= tolerance.value * diagonal.max():
            basis: Array = np.linalg.qr(sample)[0]
            return basis
        width *= 4
    return None


@lru_cache(maxsize=4)
def _probes(height: int, width: int) -> Array:
    """The seed is fixed, so that results are the same on every call."""
    return np.random.default_rng(0).standard_normal((height, width))


def _distance(matrix: Array, basis: Array, projected: Array) -> float:
    """‖matrix − basis·projected‖ in the Frobenius norm, in blocks that stay in the cache."""
    step = max(1, _BLOCK_ENTRIES // matrix.shape[1])
    total = 0.0
    for start in range(0, len(matrix), step):
        block = basis[start : start + step] @ projected
        block -= matrix[start : start + step]
        total += float(np.einsum("ij,ij->", block, block))
    return float(np.sqrt(total))


def by_triangle(matrix: Array, tolerance: Tolerance) -> Compression | None:
    """When the leading columns span the range, plain QR ends in negligible rows."""
    low, high = margins(tolerance)
    triangle = _triangle(matrix)
    tails = np.sqrt(np.cumsum(np.einsum("ij,ij->i", triangle, triangle)[::-1])[::-1])
    total = tails[0]
    floor = max(1e-6, high) * total
    rank = int((tails > 1e-3 * floor).sum())
    head, tail = triangle[:rank], triangle[rank:]
    gram = head @ head.T
    if not rank or not _exceeds(gram, floor**2):
        return None
    largest = _lower_bound(gram)
    missed = tails[rank:].max(initial=0.0)
    basis, mixing = np.zeros((len(tail), 0)), np.zeros((0, rank))
    if missed > low * largest:
        # The few weakest combinations of the leading columns inflate the tail, but within the
        # span of the head: tail ≈ basis·mixing·head.
        corner = tail[:, rank:]
        basis = np.linalg.qr(corner @ _probes(corner.shape[1], _FIRST_SKETCH))[0]
        mixing = np.linalg.solve(gram.T, head[:, rank:] @ (corner.T @ basis)).T
        missed = _distance(tail, basis, mixing @ head)
        if missed > low * largest or np.linalg.norm(mixing) > 1e-8:
            return None

    def rotate(right: Array) -> Array:
        rotated = np.linalg.qr(matrix)[0].T @ right
        result: Array = rotated[:rank] + mixing.T @ (basis.T @ rotated[rank:])
        return result

    return Compression(head, rotate, total, floor / total, missed / largest)


def _exceeds(gram: Array, floor: float) -> bool:
    """Whether all eigenvalues are above a floor that is far above the rounding errors."""
    shifted = gram.copy()
    shifted[np.diag_indices_from(gram)] -= floor
    try:
        np.linalg.cholesky(shifted.T)  # symmetric, and in the order that LAPACK reads
    except np.linalg.LinAlgError:
        return False
    return True


def _lower_bound(gram: Array) -> float:
    """On the largest singular value, by a few steps of the power method."""
    vector = gram[gram.diagonal().argmax()]
    for _ in range(3):
        vector = gram @ (vector / np.linalg.norm(vector))
    return float(np.sqrt(np.linalg.norm(vector)))
