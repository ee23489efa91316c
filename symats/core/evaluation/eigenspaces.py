"""The eigenvectors of M = LΣLᵀ where L and Σ are closed forms, without writing either out.

LᵀL is αI + βJ in each factor, so only the image of the vector of ones stands out, and one
reflection for each factor makes M diagonal.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial, reduce

import numpy as np

from symats.arithmetic import Arithmetic, Array, Scalar
from symats.arithmetic.arrays import constant, filled
from symats.core.evaluation.accuracy import growth
from symats.matrices.closed_forms import ClosedForm, Compound
from symats.matrices.eigenvalues import compound_of, effect_variances
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker


@dataclass(frozen=True)
class Axes:
    """A Kronecker product of linear maps. Each acts on the middle axis of a stack."""

    steps: tuple[tuple[int, Callable[[Array], Array]], ...]  # with the length that each takes

    @classmethod
    def of(cls, kernel: Arithmetic, matrix: Array) -> "Axes":
        return cls.rowwise(matrix.shape[1], lambda points: kernel.multiply(points, matrix.T))

    @classmethod
    def rowwise(cls, size: int, apply: Callable[[Array], Array]) -> "Axes":
        """From one map that acts on each row."""

        def step(stack: Array) -> Array:
            before, _, after = stack.shape
            images = apply(stack.swapaxes(1, 2).reshape(-1, size))
            return images.reshape(before, after, images.shape[1]).swapaxes(1, 2)

        return cls(((size, step),))

    @classmethod
    def joined(cls, parts: Sequence["Axes"]) -> "Axes":
        return cls(tuple(step for part in parts for step in part.steps))

    def apply(self, points: Array) -> Array:
        """To each row."""
        count, done, after = len(points), 1, points.shape[1]
        for size, step in self.steps:
            after //= size
            points = step(points.reshape(count * done, size, after))
            done *= points.shape[1]
        return points.reshape(count, done)


@dataclass(frozen=True)
class Eigenspaces:
    axes: Axes  # orthogonal
    values: Array  # the eigenvalue on each axis, divided by deviation²
    deviation: Scalar
    error: float  # of the axes


def closed_eigenspaces(root: Kronecker, block: Kronecker) -> Eigenspaces | None:
    """For one pair of `matching_blocks` with independent rows; None without a closed form."""
    kernel, covariance = root.kernel, compound_of(block)
    closed = [each for each in root.matrices if isinstance(each, ClosedForm)]
    numbers = [each for each in root.factors if each.is_number]
    if (in_strata := effect_variances(root, block)) and root.matrices[0].form:
        # The rows of that root are eigenvectors already.
        variances, counts = zip(*in_strata, strict=True)
        top = max(map(abs, variances)) or 1
        values = np.repeat([constant(kernel, each / top) for each in variances], counts)
        deviation = constant(kernel, top) ** 0.5 * _deviation(numbers, block)
        return Eigenspaces(Axes.rowwise(root.shape[0], lambda x: x), values, deviation, 0.0)
    if covariance is None or len(closed) + len(numbers) < len(root.factors) or not root.shape[0]:
        return None
    steps, diagonals, error = [], [filled(kernel, 1, 1)], 0.0
    for factor in closed:
        gram, rank = factor.gram, factor.shape[0]
        within, mean, _ = _relative(kernel, gram)
        diagonal = np.full(rank, within)
        diagonal[0] = mean or within
        normal = _normal(factor) if within and mean else None
        if normal is not None:
            error += float(growth(kernel, rank) / mean**0.5)
        steps.append((rank, partial(_reflected, normal)))
        diagonals.append(diagonal)
    within, mean, largest = _relative(kernel, covariance)
    grams = reduce(np.kron, diagonals)
    values = grams * within
    if all(each.gram.mean != 0 for each in closed):
        values[0] = grams[0] * mean
    norms = math.prod(each.norm for each in closed)
    deviation = norms * abs(largest) ** 0.5 * _deviation(numbers, block)
    return Eigenspaces(Axes(tuple(steps)), values, deviation, error)


def _deviation(numbers: list[Factor], block: Kronecker) -> Scalar:
    """The part of it that is due to the factors of L and of Σ that are numbers."""
    sizes = [abs(each.rows[0, 0]) * each.weights[0] ** 0.5 for each in numbers]
    return math.prod([*sizes, *(abs(x.rows[0, 0]) ** 0.5 for x in block.factors if x.is_number)])


def _relative(kernel: Arithmetic, matrix: Compound) -> tuple[Scalar, Scalar, Scalar]:
    """The eigenvalues on contrasts and on the ones as parts of the larger in size, and that."""
    within, mean = (constant(kernel, each) for each in (matrix.alpha, matrix.mean))
    largest = max(within, mean, key=abs) or constant(kernel, 1)
    return within / largest, mean / largest, largest


def _normal(factor: ClosedForm) -> Array:
    """Of the mirror that takes the image of the ones to the first axis."""
    kernel = factor.kernel
    image = factor.apply(filled(kernel, (1, factor.size, 1), 1))[0, :, 0] * factor.weights**0.5
    image = image / kernel.norm(image)
    image[0] += 1 if image[0] > 0 else -1
    normal: Array = image / kernel.norm(image)
    return normal[:, None]


def _reflected(normal: Array | None, stack: Array) -> Array:
    if normal is None:
        return stack
    reflected: Array = stack - 2 * normal * (stack * normal).sum(axis=1, keepdims=True)
    return reflected
