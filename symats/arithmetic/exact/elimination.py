"""Fraction-free elimination (Bareiss) of a positive semidefinite matrix G.

With pivots p₀ = 1, p₁, p₂, … and pivot rows Bₖ, G = Σ BₖᵀBₖ / (pₖ₋₁pₖ). In such a matrix a zero
on the diagonal means a zero row, so there are no swaps, and dependent rows are never formed.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol


class Domain(Protocol):
    def combine(self, a: Any, first: list[Any], b: Any, second: list[Any], c: Any) -> list[Any]:
        """(a·first − b·second) / c, where the division is exact."""

    def is_zero(self, value: Any) -> bool: ...


@dataclass(frozen=True)
class Step:
    column: int
    row: list[Any]  # from the pivot column on
    previous: Any  # the pivot of the step before

    @property
    def pivot(self) -> Any:
        return self.row[0]


def eliminate(
    domain: Domain, one: Any, diagonal: list[Any], row_from: Callable[[int], list[Any]]
) -> list[Step]:
    """`row_from(j)` gives row j of G from its diagonal entry on."""
    steps: list[Step] = []
    diagonal, previous = list(diagonal), one
    for column in range(len(diagonal)):
        if domain.is_zero(diagonal[column]):
            continue
        row = _reduced_row(domain, one, steps, column, row_from(column))
        steps.append(Step(column, row, previous))
        squares = [entry * entry for entry in row]
        diagonal[column:] = domain.combine(row[0], diagonal[column:], one, squares, previous)
        previous = row[0]
    return steps


def _reduced_row(
    domain: Domain, one: Any, steps: list[Step], column: int, row: list[Any]
) -> list[Any]:
    def rescaled(factor: Any) -> list[Any]:
        return row if factor is level else domain.combine(factor, row, one - one, row, level)

    # A step with a zero multiplier only rescales the row, and a run of those telescopes.
    level = one
    for step in steps:
        tail = step.row[column - step.column :]
        if tail[0]:
            row = domain.combine(step.pivot, rescaled(step.previous), tail[0], tail, step.previous)
            level = step.pivot
    return rescaled(steps[-1].pivot if steps else one)
