"""A formulation of the same hypothesis that decides the other way.

One of the independent rows is replaced by a heavy combination of them all. As its weight grows,
the test tends to that of this row alone.
"""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from symats.arithmetic import Arithmetic, Array, Scalar, kernel_named
from symats.assessment.independent_rows import Contrasts
from symats.assessment.pvalue_range import Range
from symats.checking.comparison import compare
from symats.core.hypothesis import Hypothesis
from symats.core.state import system_of
from symats.errors import LimitError, SymatsError
from symats.inference.decisions import Decision
from symats.inference.distribution import WeightedChiSquare

_WHOLE_NUMBERS = (1, 2, 3, 4, 5, 7, *(k * 10**n for n in range(1, 40) for k in (1, 2, 5)))
_CHECKS = 3
_MAX_EXACT_ENTRIES = 400
_MARGIN = 1e-6  # p-values are promised to six digits, so a nearer one decides nothing


@dataclass(frozen=True)
class Opposite:
    hypothesis: Hypothesis
    decision: Decision


@dataclass(frozen=True)
class Goal:
    """To get from one side of alpha towards an end of the range on the other."""

    alpha: float
    end: float

    @property
    def rejects(self) -> bool:
        return self.end < self.alpha

    def is_met(self, pvalue: Scalar, share: float = 0.0) -> bool:
        """Whether p is past alpha by this share of the way to the end."""
        past = (self.alpha - pvalue) if self.rejects else (pvalue - self.alpha)
        room = min(self.alpha, 1 - self.alpha)
        return bool(past > max(share * abs(self.end - self.alpha), _MARGIN * room))


def goal_for(pvalue: Scalar, reach: Range, alpha: Scalar) -> Goal | None:
    """None if every formulation decides alike."""
    level = float(alpha)
    if reach.is_point:
        return None
    if pvalue < alpha:
        return Goal(level, min(3 * level, (1 + level) / 2))
    return Goal(level, float(reach.low)) if reach.low < alpha else None


def find_opposite(
    given: Hypothesis, found: Contrasts, reach: Range, goal: Goal, test: Callable[..., Decision]
) -> Opposite:
    """Each candidate is compared and tested as a user would, and must pass without a warning."""
    candidates = islice(_candidates(found, reach, goal), _CHECKS)
    tried = ((kernel, *each) for each in candidates for kernel in _kernels(given, found))
    for kernel, place, combination in tried:
        with warnings.catch_warnings():
            warnings.simplefilter("error", UserWarning)
            try:
                other = _formulation(kernel, given, found, place, combination)
                decision = test(other)
                if goal.is_met(decision.pvalue) and _is_same(given, other):
                    return Opposite(other, decision)
            except (SymatsError, UserWarning):
                continue
    raise LimitError("none that was tried could be confirmed at this precision")


def _kernels(given: Hypothesis, found: Contrasts) -> Iterator[Arithmetic]:
    """Exact arithmetic comes second, for a row so heavy that it makes a rounded rank doubtful."""
    yield system_of(given).kernel
    if given.arithmetic != "exact" and found.rows.size <= _MAX_EXACT_ENTRIES:
        yield kernel_named("exact")


def _is_same(given: Hypothesis, other: Hypothesis) -> bool:
    """Exact combinations of the equations state the same hypothesis if they keep the rank."""
    if other.arithmetic == "exact":
        return bool(other.rank == given.rank)
    return bool(compare(given, other).same_hypothesis)


def _candidates(found: Contrasts, reach: Range, goal: Goal) -> Iterator[tuple[int, Array]]:
    """The row to replace and the whole-number combination for it, the smallest first."""
    for combination in _combinations(found, reach, goal):
        if not goal.is_met(_limit(found, combination), 0.2):
            continue
        place = int(np.abs(combination).argmax())
        for weight in _WHOLE_NUMBERS:
            if goal.is_met(_pvalue(found, place, combination * weight), 0.1):
                yield place, combination * weight
                break


def _combinations(found: Contrasts, reach: Range, goal: Goal) -> Iterator[Array]:
    residuals, variances = found.residuals, found.variance.diagonal()
    varies = np.flatnonzero(variances > 0)
    if len(varies):
        scores = residuals[varies] ** 2 / variances[varies]
        best = varies[scores.argmax() if goal.rejects else scores.argmin()]
        yield (np.arange(len(residuals)) == best).astype(int).astype(object)
    ideal = _most_significant(found, reach) if goal.rejects else _satisfied(found)
    ideal = ideal / ideal[np.abs(ideal).argmax()]
    for size in _WHOLE_NUMBERS:
        yield np.array([round(each * size) for each in ideal], dtype=object)


def _most_significant(found: Contrasts, reach: Range) -> Array:
    """M⁺z, or the part of z that has no variance."""
    (values, vectors), rank = found.eigen, reach.variance_rank
    if reach.is_outside:
        combination: Array = found.coordinates[rank:] @ vectors[rank:]
    else:
        combination = (found.coordinates[:rank] / values[:rank]) @ vectors[:rank]
    return np.asarray(combination / found.scales)


def _satisfied(found: Contrasts) -> Array:
    """A combination of two rows that x satisfies, and that has variance."""
    residuals, variance = found.residuals, found.variance
    pivot = np.abs(residuals / found.scales).argmax()
    ratios = residuals / residuals[pivot]
    left = variance.diagonal() - 2 * ratios * variance[pivot] + ratios**2 * variance[pivot, pivot]
    other = (left / found.scales**2).argmax()
    combination = residuals * 0
    combination[other] += 1
    combination[pivot] -= ratios[other]
    return combination


def _limit(found: Contrasts, combination: Array) -> float:
    """The p-value of one combination alone."""
    row = found.kernel.array(combination)
    square, variance = (row @ found.residuals) ** 2, row @ found.variance @ row
    if not variance > square * 1e-12:
        return float(not square)
    return float(WeightedChiSquare([1]).sf(float(square / variance)))


def _pvalue(found: Contrasts, place: int, combination: Array) -> float:
    row = found.kernel.array(combination)
    residuals, variance = found.residuals.copy(), found.variance.copy()
    residuals[place] = row @ residuals
    variance[place] = row @ variance
    variance[:, place] = variance @ row
    trace, square = variance.trace(), residuals @ residuals
    if not trace > square * 1e-12:
        return 0.0
    shares = np.linalg.eigvalsh((variance / trace).astype(float))
    return float(WeightedChiSquare(shares[shares > 1e-14]).sf(float(square / trace)))


def _formulation(
    kernel: Arithmetic, given: Hypothesis, found: Contrasts, place: int, combination: Array
) -> Hypothesis:
    equations = kernel.array(np.column_stack([found.rows, found.right]))
    equations[place] = kernel.multiply(kernel.array(combination)[None], equations)[0]
    matrix, right = (kernel.export(kernel.tidy(each)) for each in np.hsplit(equations, [-1]))
    return Hypothesis(matrix, right, names=given.names, digits=kernel.digits)
