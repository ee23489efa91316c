"""Newton's method for a positive root of unknown magnitude, in either arithmetic."""

from collections.abc import Callable
from typing import Protocol, TypeVar

from symats.inference.distribution.kernels import Kernel, Number

_MAX_STEPS = 200


class Probe(Protocol):
    """An increasing function at one point."""

    @property
    def residual(self) -> Number: ...

    @property
    def slope(self) -> Number:
        """The derivative with respect to the logarithm of the argument."""

    @property
    def tolerance(self) -> Number:
        """The residual that is as good as 0."""


ProbeType = TypeVar("ProbeType", bound=Probe)


def find_root(kernel: Kernel, probe: Callable[[Number], ProbeType], start: Number) -> ProbeType:
    """The probe at the root. SciPy's solvers take floats only, and mpmath's keep no bracket."""
    point, low, high = start, None, None
    reach, last_step = 4, None
    for _ in range(_MAX_STEPS):
        found = probe(point)
        if abs(found.residual) <= found.tolerance:
            return found
        if found.residual < 0:
            low, direction = point, 1
        else:
            high, direction = point, -1
        step = abs(found.residual) / found.slope if found.slope > 0 else reach
        if low is None or high is None:
            if step >= reach:
                step, reach = reach, 2 * reach
        else:
            width = kernel.log(high / low)
            if step >= width or (last_step is not None and 2 * step > last_step):
                step = width / 2
            last_step = step
        point = point * kernel.exp(direction * step)
    raise FloatingPointError("Newton's method did not converge")
