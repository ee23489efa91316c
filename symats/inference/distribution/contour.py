"""One tail of the law, by inverting its moment generating function.

    P(X > x) = 1/(2πi) ∫ exp(K(s) − sx) ds / s     upwards through any c in (0, 1),

and through c < 0 the same integral is −P(X ≤ x). When c is the saddle point of the integrand,
its value there carries the magnitude of the tail, and what is left to integrate is a bump of
height 1. That is why the error is relative.

The path is the hyperbola sin(π/8 + it), which leans to the right by π/8. Any lean makes exp(−sx)
decay, and any lean below π/4 makes a nearly normal term (large df or nc) decay. Midway between
the two, the integrand is analytic and bounded in the strip |Im t| < π/8, so the trapezoidal rule
with step h has an error of order exp(−2π · (π/8) / h).
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from symats.inference.distribution.inputs import Array
from symats.inference.distribution.kernels import Function, Kernel, Number
from symats.inference.distribution.newton import find_root

_LEAN = math.pi / 8
# The rule aims this many epsilons high, as rounding would spoil anything finer.
_AIM = 500
# Roundings that each term of an exponent goes through, in units of epsilon.
_ROUNDINGS = 3
# The shape that is added to the largest weight's, for placing the path only.
_REPULSION = 0.1
_MAX_BLOCKS = 2000


class Tail(NamedTuple):
    """P(X > x) if ``upper``, else P(X ≤ x)."""

    upper: bool
    log: Number
    error: Number  # absolute in `log`, and so relative in the probability
    slope: Number  # d log / d log x


class _Saddle(NamedTuple):
    """The integrand near s = centre, as a function of z = (s − centre) / unit."""

    residual: Number
    slope: Number
    tolerance: Number
    centre: Number
    unit: Number  # the distance to the nearest singularity
    curvature: Number
    distance: Array  # 1 − weight · centre
    rate: Array
    shift: Array


def moments(kernel: Kernel) -> tuple[Number, Number]:
    """The mean and the variance of X."""
    weight, size = kernel.weight, kernel.shape + kernel.shift
    return weight.dot(size), (weight * weight).dot(size + kernel.shift)


def outer_tail(kernel: Kernel, x: Number) -> Tail:
    """The tail beyond x as seen from the mean. FloatingPointError asks for more digits."""
    mean, variance = moments(kernel)
    upper = bool(x >= mean)
    normal_guess = abs(x - mean) / variance + 1 / kernel.sqrt(variance)
    start = normal_guess if upper else max(normal_guess, 1 / x)
    saddle = find_root(kernel, lambda ratio: _probe(kernel, x, upper, ratio), start)
    centre = saddle.centre

    cumulant = _cumulant_at(kernel, saddle)
    area, area_error, mean_point = _integrate(kernel, saddle, x * saddle.unit)
    logarithm = cumulant - centre * x + kernel.log(area * saddle.unit / abs(centre))
    rounding = _ROUNDINGS * kernel.epsilon * (abs(cumulant) + abs(centre * x) + abs(logarithm))
    return Tail(upper, logarithm, area_error + rounding, -x * (centre + saddle.unit * mean_point))


def _probe(kernel: Kernel, x: Number, upper: bool, ratio: Number) -> _Saddle:
    """How far K′(c) = x + 1/c is from holding; ``ratio`` is c / (1 − c) above, −c below."""
    # Far out, c is within rounding of 1, so 1 − c is kept as a number of its own.
    centre, room = (ratio / (1 + ratio), 1 / (1 + ratio)) if upper else (-ratio, 1 + ratio)
    unit = min(abs(centre), room)
    distance = kernel.weight * room + kernel.gap
    rate = kernel.weight * unit / distance
    shift = kernel.shift / distance
    size = kernel.shape + shift
    mean, variance = rate.dot(size), (rate * rate).dot(size + shift)
    if upper:
        # With a tiny df the true saddle point hugs s = 1, which makes the path needlessly long.
        nearness = unit / room
        mean, variance = mean + _REPULSION * nearness, variance + _REPULSION * nearness**2
    pole = unit / abs(centre)
    curvature = variance + pole * pole
    if upper:
        balance = x * unit + pole
        residual = kernel.log(mean / balance)
        slope = (variance / mean + pole * pole / balance) * max(centre, room)
    else:
        balance = mean + pole
        residual = kernel.log(x * unit / balance)
        slope = curvature / balance
    # Any centre gives the same integral; it only has to lie well within the bump.
    tolerance = min(kernel.sqrt(curvature) / balance, 1) / 4 + 16 * kernel.epsilon
    return _Saddle(residual, slope, tolerance, centre, unit, curvature, distance, rate, shift)


def _cumulant_at(kernel: Kernel, saddle: _Saddle) -> Number:
    """K(centre), a sum of terms of one sign that are each relatively accurate."""
    reach = kernel.weight * saddle.centre
    if saddle.centre > 0:
        logarithms = kernel.log1p(reach / saddle.distance)
    else:
        logarithms = -kernel.log1p(-reach)
    return logarithms.dot(kernel.shape) + reach.dot(saddle.shift)


def _integrate(kernel: Kernel, saddle: _Saddle, decay: Number) -> tuple[Number, Number, Number]:
    """The area of the bump over 2πi, its relative error, and the mean of z under it."""
    radius = min(2, 3 / kernel.sqrt(saddle.curvature))
    if kernel.epsilon * decay * radius > 1e-3:
        raise FloatingPointError("rounding hides the saddle point")
    aim = _AIM * kernel.epsilon
    step = 2 * math.pi * _LEAN / -float(kernel.log(aim))
    points, terms, total = _sample(kernel, saddle, decay, radius, step, aim)
    if not total > 0:
        raise FloatingPointError("the integral cancelled")
    sizes = abs(terms)
    # The rule at twice the step misses by `change`. In theory halving the step squares that
    # error, relative to the size of the terms; only part of this gain is counted on.
    change = abs(total - 2 * terms[::2].sum().real)
    halving = change * max(change / sizes.sum(), kernel.sqrt(aim)) ** 0.7
    rounding = _ROUNDINGS * kernel.epsilon * sizes.dot(abs(points) * (2 * decay + 2) + 1)
    error = (halving + rounding + sizes[-1] / step) / total
    if error > 0.1:
        raise FloatingPointError("the integral cancelled")
    return total * radius * step / kernel.pi, error, terms.dot(points).real / total


def _sample(
    kernel: Kernel, saddle: _Saddle, decay: Number, radius: Number, step: float, aim: Number
) -> tuple[Array, Array, Number]:
    """Points on the upper half of the path, the rule's terms until they die out, and their sum."""
    pole = saddle.unit / saddle.centre
    blocks = []
    start, stop, total = 0, int(2.8 / step), 0
    for _ in range(_MAX_BLOCKS):
        path, direction = _hyperbola(kernel.sin, kernel.cos, kernel.number(step), start, stop)
        points = path * radius
        exponent = kernel.cumulant(points, saddle.rate, saddle.shift) - points * decay
        terms = kernel.exp(exponent) * direction / (points * pole + 1)
        blocks.append((points, terms))
        total += terms.sum().real
        if abs(terms[-1]) <= aim * step * abs(total):
            if start:
                points, terms = np.concatenate(blocks, axis=1)
            return points, terms, total
        start, stop = stop, stop + int(1.2 / step)
    raise FloatingPointError("the integrand did not decay")


@lru_cache(maxsize=16)
def _hyperbola(
    sin: Function, cos: Function, step: Number, start: int, stop: int
) -> tuple[Array, Array]:
    """Nodes of the path with its vertex at 0, and the rule's weights dz / (i dt)."""
    angles = np.arange(start, stop) * (1j * step) + _LEAN
    direction = cos(angles)
    if start == 0:
        direction[0] /= 2
    return sin(angles) - sin(_LEAN), direction
