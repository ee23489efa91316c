"""What the public methods return, each with an estimate of its relative error."""

from fractions import Fraction
from typing import NamedTuple

from symats.inference.distribution.contour import Tail, moments, outer_tail
from symats.inference.distribution.kernels import Kernel, Number
from symats.inference.distribution.newton import find_root


class Estimate(NamedTuple):
    """A value that is right up to a factor of exp(±error)."""

    value: Number
    error: Number


def sf(kernel: Kernel, q: Fraction | float) -> Estimate:
    return _probability(kernel, _tail_at(kernel, q), upper=True)


def cdf(kernel: Kernel, q: Fraction | float) -> Estimate:
    return _probability(kernel, _tail_at(kernel, q), upper=False)


def logsf(kernel: Kernel, q: Fraction | float) -> Estimate:
    tail = _tail_at(kernel, q)
    if tail.upper:
        return Estimate(tail.log, tail.error / -tail.log)
    lower = kernel.exp(tail.log)
    return Estimate(kernel.log1p(-lower), tail.error / (1 - lower))


def _tail_at(kernel: Kernel, q: Fraction | float) -> Tail:
    return _checked_tail(kernel, kernel.number(q) / kernel.scale)


def _checked_tail(kernel: Kernel, x: Number) -> Tail:
    tail = outer_tail(kernel, x)
    if not tail.log + 10 * tail.error < 0:
        raise FloatingPointError("the other tail is lost in the error of this one")
    return tail


def _probability(kernel: Kernel, tail: Tail, *, upper: bool) -> Estimate:
    if tail.upper == upper:
        return Estimate(kernel.exp(tail.log), tail.error)
    rest = -kernel.expm1(tail.log)
    return Estimate(rest, min(tail.error, 1) * kernel.exp(tail.log + tail.error) / rest)


class _Quantile(NamedTuple):
    residual: Number
    slope: Number
    tolerance: Number
    x: Number


def isf(kernel: Kernel, p: Fraction | float) -> Estimate:
    """Solve log(−log sf) = log(−log p), which is nearly linear in log q in both tails."""
    log_p = kernel.log(kernel.number(p)) if p < 0.5 else kernel.log1p(kernel.number(p - 1))
    target = kernel.log(-log_p)

    def probe(x: Number) -> _Quantile:
        level, sensitivity, tail = _log_hazard(kernel, x)
        noise = tail.error * abs(sensitivity) + 4 * kernel.epsilon * (abs(target) + 1)
        return _Quantile(level - target, tail.slope * sensitivity, noise, x)

    root = find_root(kernel, probe, moments(kernel)[0])
    return Estimate(root.x * kernel.scale, 2 * root.tolerance / abs(root.slope))


def _log_hazard(kernel: Kernel, x: Number) -> tuple[Number, Number, Tail]:
    """log(−log sf), its derivative with respect to the logarithm of the tail, and that tail."""
    tail = _checked_tail(kernel, x)
    if tail.upper:
        return kernel.log(-tail.log), 1 / tail.log, tail
    lower = kernel.exp(tail.log)
    if lower < kernel.epsilon:
        return tail.log, 1, tail
    hazard = -kernel.log1p(-lower)
    return kernel.log(hazard), lower / (1 - lower) / hazard, tail
