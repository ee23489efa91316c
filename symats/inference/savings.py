"""Measure what the reduction saves in a program that computes one statistic per call."""

import timeit
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from symats.arithmetic import Array, kernel_named
from symats.core.display import Displayed
from symats.core.hypothesis import Hypothesis
from symats.core.inputs.system import System
from symats.core.state import restarted, root_in, system_of
from symats.errors import InputError, LimitError

MAX_SIZE = 2000
_SECONDS = 0.002  # per repeat; on a busy machine only a short one runs undisturbed


@dataclass(frozen=True, repr=False)
class Savings(Displayed):
    """Seconds per evaluation for each statistic: with H, then with L."""

    seconds: dict[str, tuple[float, float]]


def _ats(matrix: Array, right: Array, x: Array, covariance: Array) -> float:
    residual = matrix @ x - right
    return float(residual @ residual)


def _ats_s(matrix: Array, right: Array, x: Array, covariance: Array) -> float:
    return float(_ats(matrix, right, x, covariance) / np.trace(matrix @ covariance @ matrix.T))


def _ats_f(matrix: Array, right: Array, x: Array, covariance: Array) -> float:
    variance = matrix @ covariance @ matrix.T
    return float(_ats(matrix, right, x, covariance) * np.trace(variance) / np.sum(variance**2))


def _wts(matrix: Array, right: Array, x: Array, covariance: Array) -> float:
    residual = matrix @ x - right
    inverse = np.linalg.pinv(matrix @ covariance @ matrix.T, hermitian=True)
    return float(residual @ inverse @ residual)


DEFINITIONS = {"ATS": _ats, "ATS_s": _ats_s, "ATS_F": _ats_f, "WTS": _wts}


def measure_savings(hypothesis: Hypothesis) -> Savings:
    """Time each definition in plain NumPy on this machine, at a random x with Σ = I + 11ᵀ."""
    if max(system_of(hypothesis).matrix.shape) > MAX_SIZE:
        raise LimitError(f"Savings are measured for up to {MAX_SIZE:,} rows and columns.")
    kernel, width = kernel_named("float"), hypothesis.shape[1]
    systems = system_of(restarted(hypothesis, kernel)), root_in(hypothesis, kernel)
    if not systems[1].matrix.shape[0]:
        raise InputError("H is zero, so there is no statistic to save time on.")
    data = np.random.default_rng(0).standard_normal((width,)), np.eye(width) + 1
    original, reduced = (_arrays(system) for system in systems)
    return Savings(
        {
            name: (_time(partial(form, *original, *data)), _time(partial(form, *reduced, *data)))
            for name, form in DEFINITIONS.items()
        }
    )


def _arrays(system: System) -> tuple[Array, Array]:
    return system.balanced.matrix.entries(), system.balanced.right_side()


def _time(work: Callable[[], float]) -> float:
    first = timeit.timeit(work, number=1)
    if first > 100 * _SECONDS:
        return first
    calls = max(1, int(_SECONDS / first))
    return min(timeit.repeat(work, number=calls, repeat=25 if calls > 1 else 5)) / calls
