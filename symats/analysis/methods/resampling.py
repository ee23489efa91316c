"""The resampling options, and the loop that turns a scheme into a p-value."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, get_args

import numpy as np

from symats.arithmetic import Array
from symats.core.accepted import Resampling
from symats.core.inputs.gathering import positive_whole, random_generator
from symats.errors import InputError, LimitError

SCHEMES = get_args(Resampling)
MAX_RESAMPLES = 10_000_000

_BATCH_ENTRIES = 1 << 18

Progress = Callable[[int, int], object]


class Scheme(NamedTuple):
    """`reaches(generator, count)` tells which of `count` draws are as extreme as the data."""

    reaches: Callable[[np.random.Generator, int], Array]
    entries: int  # in the largest array of one draw


class MonteCarlo(NamedTuple):
    pvalue: float | None = None
    error: float | None = None


@dataclass(frozen=True)
class Plan:
    scheme: str
    draws: int
    seed: tuple[int, ...]
    progress: Progress | None

    def run(self, scheme: Scheme, *, step: int = 0, steps: int = 1) -> MonteCarlo:
        """Every test of one analysis starts from the same seed, so none depends on the others."""
        generator = np.random.default_rng(self.seed)
        batch, count = max(1, _BATCH_ENTRIES // scheme.entries), 0
        for start in range(0, self.draws, batch):
            size = min(batch, self.draws - start)
            count += int(scheme.reaches(generator, size).sum())
            if self.progress is not None:
                self.progress(step * self.draws + start + size, steps * self.draws)
        pvalue = (1 + count) / (1 + self.draws)
        return MonteCarlo(pvalue, math.sqrt(pvalue * (1 - pvalue) / self.draws))


def plan_resampling(scheme: Any, draws: Any, rng: Any, progress: Any) -> Plan | None:
    if positive_whole(draws, "n_resamples") > MAX_RESAMPLES:
        raise LimitError(f"n_resamples is limited to {MAX_RESAMPLES:,}. Ask for fewer draws.")
    generator = random_generator(rng)
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of (done, total); got {progress!r:.60}.")
    if scheme is None:
        return None
    check_choice("resampling", scheme, SCHEMES)
    seed = generator.integers(2**63, size=2)
    return Plan(scheme, int(draws), tuple(seed.tolist()), progress)


def check_choice(option: str, given: object, choices: Sequence[str]) -> None:
    if not isinstance(given, str) or given not in choices:
        raise InputError(
            f"Unknown {option} {given!r}. Choose {', '.join(choices[:-1])} or {choices[-1]}."
        )
