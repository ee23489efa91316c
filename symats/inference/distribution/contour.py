"""One tail of the law, by inverting its moment generating function.

    P(X > x) = 1/(2πi) ∫ exp(K(s) − sx) ds / s     upwards through any c in (0, 1),

and through c < 0 the same integral is −P(X ≤ x). When c is the saddle point of the integrand,
its value there carries the magnitude of the tail, and what is left to integrate is a bump of
height 1. That is why the error is relative.

The path is a hyperbola that leans to the right by π/8. Any lean makes exp(−sx) decay, and any
lean below π/4 makes a nearly normal term (large df or nc) decay. Midway between the two, the
integrand is analytic and bounded in a strip of half-width π/8 around the path's parameter, so
the trapezoidal rule with step h has an error of order exp(−2π · (π/8) / h).
"""

import math
from typing import NamedTuple

import numpy as np

from symats.inference.distribution.inputs import Array
from symats.inference.distribution.kernels import Kernel, Number
from symats.inference.distribution.newton import find_root

_LEAN = math.pi / 8
# The rule aims this many epsilons high, as rounding would spoil anything finer.
_AIM = 500
# Roundings that each term of an exponent goes through, in units of epsilon.
_ROUNDINGS = 3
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
    return weight @ size, (weight * weight) @ (size + kernel.shift)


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
    mean, variance = rate @ size, (rate * rate) @ (size + shift)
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
    return logarithms @ kernel.shape + reach @ saddle.shift


def _integrate(kernel: Kernel, saddle: _Saddle, decay: Number) -> tuple[Number, Number, Number]:
    """The area of the bump over 2πi, its relative error, and the mean of z under it."""
    radius = min(2, 3 / kernel.sqrt(saddle.curvature))
    if kernel.epsilon * decay * radius > 1e-3:
        raise FloatingPointError("rounding hides the saddle point")
    aim = _AIM * kernel.epsilon
    depth = -float(kernel.log(aim))
    step = 2 * math.pi * _LEAN / depth
    points, terms = _sample(kernel, saddle, decay, radius, kernel.number(step), aim)

    total = terms.sum().imag
    if not total > 0:
        raise FloatingPointError("the integral cancelled")
    # Halving the step gains a factor of √aim in theory; only part of that is counted on.
    halving = abs(total - 2 * terms[::2].sum().imag) * kernel.exp(-0.35 * depth)
    sizes = abs(terms)
    rounding = _ROUNDINGS * kernel.epsilon * (sizes @ (abs(points) * (2 * decay + 2) + 1))
    error = (halving + rounding + sizes[-1] / step) / total
    if error > 0.1:
        raise FloatingPointError("the integral cancelled")
    return total * step / kernel.pi, error, (terms @ points).imag / total


def _sample(
    kernel: Kernel, saddle: _Saddle, decay: Number, radius: Number, step: Number, aim: Number
) -> tuple[Array, Array]:
    """Points on the upper half of the path and the rule's terms, until these have died out."""
    sideways, upwards = radius * math.sin(_LEAN), radius * math.cos(_LEAN) * 1j
    pole = saddle.unit / saddle.centre
    all_points, all_terms = [], []
    start, stop, total = 0, int(2.8 / step), 0
    for _ in range(_MAX_BLOCKS):
        growth = kernel.exp(np.arange(start, stop) * step)
        sinh = (growth - 1 / growth) / 2
        cosh = growth - sinh
        points = (cosh - 1) * sideways + sinh * upwards
        exponent = kernel.cumulant(points, saddle.rate, saddle.shift) - points * decay
        terms = kernel.exp(exponent) * (sinh * sideways + cosh * upwards) / (points * pole + 1)
        if start == 0:
            terms[0] /= 2
        all_points.append(points)
        all_terms.append(terms)
        total += terms.sum().imag
        if abs(terms[-1]) <= aim * step * abs(total):
            return np.concatenate(all_points), np.concatenate(all_terms)
        start, stop = stop, stop + int(1.2 / step)
    raise FloatingPointError("the integrand did not decay")
