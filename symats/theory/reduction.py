"""The compact root: Lθ = ỹ with rank(H) rows and the statistics of Hθ = y.

Lemma 1.1   There is an L with rank(H) rows and LᵀL = HᵀH.
Lemma 1.7   If Hθ = y has a solution, there is a ỹ with Lᵀỹ = Hᵀy as well.
Lemma 1.5   That ỹ also has ‖ỹ‖ = ‖y‖, so the pair meets the conditions of Theorem 1.2.

The paper takes L from the eigenvalues of HᵀH. Elimination gives the one root that is in echelon
form, and needs no radicals but those of the weights.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Protocol, TypeVar

from symats.theory.notation import Array, Scalar

Root = TypeVar("Root", covariant=True)


class HasRoot(Protocol[Root]):
    def root(self, form: str) -> Root: ...


def kronecker_root(factors: Iterable[HasRoot[Root]], form: str) -> tuple[Root, ...]:
    """After Lemma 1.1: the root of A ⊗ B is the root of A ⊗ the root of B."""
    return tuple(factor.root(form) for factor in factors)


def reduced_right_side(
    apply_root: Callable[[Array], Array], solve: Callable[[Array], Array], y: Array
) -> Array:
    """Lemmas 1.7 and 1.5: ỹ = Lθ₀, for any θ₀ that solves Hθ = y, or does so by least squares."""
    return apply_root(solve(y))


def triangular_pivots(before: Array, after: Array, first: Scalar, last: Scalar) -> Array:
    """Lemma 1.1 for HᵀH = αI + βJ: row i of L is (0, …, 0, cᵢ, β, …, β), with cᵢ = α + iβ.

    If cₙ = 0 there is no row n. Here cᵢ is a mean of c₀ and cₙ, in which nothing cancels: `before`
    is i, `after` is n − i, and `first` and `last` are c₀/n and cₙ/n.
    """
    pivots: Array = after * first + before * last
    return pivots


def triangular_weights(alpha: Array, previous: Array, pivots: Array) -> Array:
    """Row i of that root has the weight α/(cᵢ₋₁cᵢ)."""
    weights: Array = alpha / previous / pivots
    return weights


class Domain(Protocol):
    def combine(
        self, a: Scalar, first: list[Scalar], b: Scalar, second: list[Scalar], c: Scalar
    ) -> list[Scalar]:
        """(a·first − b·second) / c, where the division is exact."""

    def is_zero(self, value: Scalar) -> bool: ...


@dataclass(frozen=True)
class Step:
    column: int
    row: list[Scalar]  # from the pivot column on
    previous: Scalar  # the pivot of the step before

    @property
    def pivot(self) -> Scalar:
        return self.row[0]


def echelon_root(
    domain: Domain, one: Scalar, diagonal: list[Scalar], row_from: Callable[[int], list[Scalar]]
) -> list[Step]:
    """Lemma 1.1 for any G = HᵀH, by Bareiss's elimination without fractions.

    With pivots p₀ = 1, p₁, p₂, … and pivot rows Bₖ, G = Σ BₖᵀBₖ/(pₖ₋₁pₖ). So L has the rows Bₖ
    and the weights 1/(pₖ₋₁pₖ). A zero on the diagonal of G means a zero row, so none is swapped.
    `row_from(j)` gives row j of G from its diagonal entry on.
    """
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
    domain: Domain, one: Scalar, steps: list[Step], column: int, row: list[Scalar]
) -> list[Scalar]:
    def rescaled(factor: Scalar) -> list[Scalar]:
        return row if factor is level else domain.combine(factor, row, one - one, row, level)

    # A step with a zero multiplier only rescales the row, and a run of those telescopes.
    level = one
    for step in steps:
        tail = step.row[column - step.column :]
        if tail[0]:
            row = domain.combine(step.pivot, rescaled(step.previous), tail[0], tail, step.previous)
            level = step.pivot
    return rescaled(steps[-1].pivot if steps else one)
