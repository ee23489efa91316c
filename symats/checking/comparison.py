"""Whether two formulations are the same hypothesis, and the same test."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from symats.arithmetic import Array, Scalar
from symats.checking.pairing import Pair, pair_up
from symats.checking.relation import Relation, relate
from symats.checking.witnesses import Witness, hypothesis_witness, statistic_witness
from symats.core.contradiction import contradiction
from symats.core.display import Displayed
from symats.core.factors import constant, filled
from symats.core.hypothesis import as_hypothesis, quietly
from symats.core.statistics import squared_length
from symats.core.system import System
from symats.core.values import Names


@dataclass(frozen=True)
class Conditions:
    """The paper's conditions on (H, y) and (L, ỹ), with a = 1 where no a fits the first."""

    gram: bool  # a·LᵀL = HᵀH
    cross: bool  # a·Lᵀỹ = Hᵀy
    norm: bool  # a·‖ỹ‖² = ‖y‖²
    a: Any


@dataclass(frozen=True, repr=False, eq=False)
class Comparison(Displayed):
    """`scale` is the a in a·LᵀL = HᵀH if the standardised statistics agree, and otherwise None."""

    same_hypothesis: bool
    same_ats: bool
    same_standardized: bool
    scale: Any
    witnesses: tuple[Witness, ...]
    conditions: Conditions
    consistent: tuple[bool, bool]
    ranks: tuple[int, int]
    arithmetic: str
    digits: int | None
    tolerance: Any
    names: Names | None
    notes: tuple[str, ...]

    @property
    def witness(self) -> Witness | None:
        """The evidence for the gravest "no": hypothesis, then ATS_s, then ATS."""
        return self.witnesses[0] if self.witnesses else None

    def __bool__(self) -> bool:
        """Whether the two tests always decide alike."""
        return self.same_standardized


@dataclass(frozen=True)
class Verdicts:
    same_hypothesis: bool
    unit_scale: bool
    conditions: Conditions

    @property
    def same_standardized(self) -> bool:
        return self.conditions.gram and self.conditions.cross and self.conditions.norm


@quietly
def compare(a: Any, b: Any) -> Comparison:
    """Compare two hypotheses (or matrices) in the less exact of their arithmetics.

    Named parameters are aligned by name. Each "no" comes with a witness.
    """
    pair = pair_up(as_hypothesis(a), as_hypothesis(b))
    kernel, verdicts = pair.kernel, decide(pair)
    same_ats = verdicts.same_standardized and verdicts.unit_scale
    witnesses = [] if verdicts.same_hypothesis else [hypothesis_witness(pair)]
    if not verdicts.same_standardized and all(each.matrix.rank for each in pair.systems):
        witnesses.append(statistic_witness(pair, "standardized"))
    if not same_ats:
        witnesses.append(statistic_witness(pair, "ats"))
    return Comparison(
        same_hypothesis=verdicts.same_hypothesis,
        same_ats=same_ats,
        same_standardized=verdicts.same_standardized,
        scale=verdicts.conditions.a if verdicts.same_standardized else None,
        witnesses=tuple(witnesses),
        conditions=verdicts.conditions,
        consistent=(pair.first.consistent, pair.second.consistent),
        ranks=(pair.first.matrix.rank, pair.second.matrix.rank),
        arithmetic=kernel.name,
        digits=kernel.digits,
        tolerance=kernel.export_scalar(pair.tolerance),
        names=pair.names,
        notes=pair.notes + _notes(pair),
    )


def decide(pair: Pair) -> Verdicts:
    kernel, (first, second) = pair.kernel, pair.systems
    one = constant(kernel, 1)
    if first.matrix.rank and second.matrix.rank:
        relation = relate(first.root.balanced.matrix, second.root.balanced.matrix, pair.tolerance)
        same_solutions = relation is not None and _same_solutions(pair, relation)
        scale = None if relation is None or relation.scale is None else _scale(pair, relation)
    else:
        same_solutions = first.matrix.rank == second.matrix.rank
        scale = one if same_solutions else None
    unit_scale = scale is not None and _equal(pair, scale, one, pair.tolerance * 2)
    a = one if scale is None or unit_scale else scale
    if scale is None:
        cross, norm = _same_cross_terms(pair), _same_norms(pair, a)
    else:
        cross = same_solutions
        norm = _same_shifts(pair, a) if cross else _same_norms(pair, a)
    both = first.consistent and second.consistent
    return Verdicts(
        same_solutions if both else first.consistent == second.consistent,
        unit_scale,
        Conditions(scale is not None, cross, norm, kernel.export_scalar(a)),
    )


def _scale(pair: Pair, relation: Relation) -> Scalar:
    scale = pair.kernel.tidy(np.array([relation.scale]))[0]
    return pair.kernel.widen(scale, *(each.root.matrix.unit for each in pair.systems))


def _same_solutions(pair: Pair, relation: Relation) -> bool:
    if pair.first.right is None and pair.second.right is None:
        return True
    kernel = pair.kernel
    solutions = np.array([each.solution() for each in pair.systems])
    unit = kernel.unit(solutions)
    one, other = kernel.rescale(solutions, 1, unit)
    # y has a rounding of its own, which can move the solution by more than that of H does.
    size = max(kernel.norm(one), kernel.norm(other))
    if pair.tolerance:
        sizes = (
            _right_size(each) * max(1, each.right_tolerance / pair.tolerance)
            for each in pair.systems
        )
        size += max(sizes) / unit
    return relation.annihilates(one - other, size)


def _right_size(system: System) -> Scalar:
    """‖y‖/‖H‖."""
    if system.right is None or not system.kernel.epsilon:
        return 0
    return system.kernel.norm(system.right_side()) / system.matrix.norm


def _equal(pair: Pair, one: Scalar, other: Scalar, tolerance: Scalar) -> bool:
    noise = tolerance * (abs(one) + abs(other)) if tolerance else 0
    return bool(pair.kernel.vanishes(np.array([one - other], dtype=object), noise)[0])


def _same_norms(pair: Pair, a: Scalar) -> bool:
    one, other = (squared_length(each, each.right) for each in pair.systems)
    return _equal(pair, one, a * other, pair.tolerance)


def _same_shifts(pair: Pair, a: Scalar) -> bool:
    """Given the other two conditions, the norms agree just when the shifts do."""
    first, second = pair.systems
    if first.consistent or second.consistent:
        return first.consistent and second.consistent
    one, other = (squared_length(each, each.misfit()) for each in pair.systems)
    if not pair.tolerance:
        return _equal(pair, one, a * other, 0)
    magnification = (squared_length(first, first.right) / one) ** 0.5
    return _equal(pair, one, a * other, pair.tolerance * magnification)


def cross_terms(pair: Pair) -> tuple[Array, Scalar]:
    """Hᵀy − Lᵀỹ and the size of its terms, both divided by one number to keep them in range."""
    kernel = pair.kernel
    used = [each for each in pair.systems if each.right is not None]
    if not used:
        return filled(kernel, 1, 0), 0
    matrix_unit = max(each.matrix.unit for each in used)
    right_unit = max(kernel.unit(each.weighted_right()) for each in used)
    difference, size = filled(kernel, pair.first.matrix.shape[1], 0), 0
    for each, sign in zip(pair.systems, (1, -1), strict=True):
        if each.right is not None:
            right, matrix = each.right / right_unit, each.balanced.matrix
            share = constant(kernel, each.matrix.unit / matrix_unit)
            difference += matrix.apply_transposed((right * matrix.weights)[None])[0] * (
                sign * share
            )
            length = kernel.norm(
                kernel.magnitudes(right) * kernel.magnitudes(matrix.weights) ** 0.5
            )
            size += matrix.norm * length * share
    return kernel.tidy(difference), size


def _same_cross_terms(pair: Pair) -> bool:
    difference, size = cross_terms(pair)
    return bool(pair.kernel.vanishes(difference, pair.tolerance * size).all())


def _notes(pair: Pair) -> tuple[str, ...]:
    notes = []
    for system, which in zip(pair.systems, ("first", "second"), strict=True):
        if not system.consistent:
            notes.append(f"The {which} hypothesis is inconsistent: {contradiction(system)}.")
        if not system.matrix.rank:
            notes.append(f"The {which} matrix is zero, so it has no standardised statistic.")
    conditions = dict.fromkeys([*pair.first.conditions(), *pair.second.conditions()])
    if conditions:
        stated = " and ".join(f"{pair.kernel.text(each.lhs)} ≠ 0" for each in conditions)
        notes.append(f"The verdicts hold for general values of the symbols, with {stated}.")
    return tuple(notes)
