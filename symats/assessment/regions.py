"""Where H and its projection form accept, for a hypothesis of rank 2."""

from dataclasses import dataclass

import numpy as np

from symats.arithmetic import Array, inexact_kernel
from symats.arithmetic.quiet import quietly
from symats.assessment.assessing import Assessment, details_of
from symats.core.state import root_in
from symats.inference.distribution import WeightedChiSquare


@dataclass(frozen=True)
class Regions:
    """In the plane of departures, each test accepts inside an ellipse around the hypothesis."""

    axes: Array  # two orthonormal rows: the favoured and the neglected departure
    own: Array  # the semi-axes for H
    projection: Array
    estimate: Array | None  # without one, Σ = I
    alpha: float


@quietly
def regions_of(result: Assessment, alpha: float) -> Regions:
    kernel, (weights, choice) = inexact_kernel(None), details_of(result)
    root = root_in(result.hypothesis, kernel)
    if result.uniform:
        axes = np.array([row / kernel.norm(row) for row in root.matrix.rows])
    else:
        axes = kernel.array(np.array([weights.direction(0), weights.direction(-1)]))
    variance, estimate = np.eye(2), None
    if choice is not None:
        arguments = choice.problem.natural.in_kernel(kernel)
        variance = arguments.variance.apply(axes) @ axes.T
        estimate = axes @ (arguments.point() - root.solution())
    own, projection = (
        _semi_axes(shares, variance, alpha)
        for shares in (weights.shares().astype(float), np.ones(2))
    )
    return Regions(axes, own, projection, estimate, alpha)


def _semi_axes(shares: Array, variance: Array, alpha: float) -> Array:
    values = np.linalg.eigvalsh(variance * np.sqrt(np.outer(shares, shares)))
    return np.sqrt(float(WeightedChiSquare(values[values > 0]).isf(alpha)) / shares)
