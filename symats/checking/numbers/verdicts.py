"""Decide the paper's conditions for a pair, and say which decisions are close calls."""

import math
from dataclasses import dataclass, replace

import numpy as np

from symats.arithmetic import Array, Scalar
from symats.arithmetic.arrays import constant, filled
from symats.checking.numbers.relation import Leeway, RootRelation, relate
from symats.checking.pairing import Pair
from symats.core.evaluation.ats import squared_length
from symats.core.inputs.system import CUT, System
from symats.core.rounding.rank import has_long_integers
from symats.core.rounding.solvability import Finding, Side, solvable
from symats.core.rounding.typed import looks_typed
from symats.errors import AccuracyWarning, warn
from symats.theory import equivalence
from symats.theory.equivalence import Conditions

SIX_DIGITS = 1e-6
_UNSEEN = 1e-7  # a relative change that leaves six digits of every statistic alone
_FEW_DIGITS = 1e-3


@dataclass(frozen=True)
class Verdicts:
    same_hypothesis: bool
    unit_scale: bool
    conditions: Conditions
    doubts: tuple[str, ...]
    blur: Scalar  # how far rounding may have moved the weakest direction, relative to itself

    @property
    def same_standardized(self) -> bool:
        return equivalence.same_standardized(self.conditions)

    @property
    def same_ats(self) -> bool:
        return equivalence.same_ats(self.conditions, self.unit_scale)


def warn_about_close_calls(doubts: tuple[str, ...]) -> None:
    if doubts:
        warn(
            f"The verdict is a close call: {'; '.join(dict.fromkeys(doubts))}. "
            "To settle it, give exact entries, or more digits.",
            AccuracyWarning,
        )


def decide(pair: Pair, forgiven: float = 0) -> Verdicts:
    """A direction may be off by up to `forgiven` of itself, if forming HᵀH explains that."""
    kernel, (first, second) = pair.kernel, pair.systems
    one, relation = constant(kernel, 1), None
    if first.matrix.rank and second.matrix.rank:
        leeway = Leeway(pair.tolerance, pair.rounding_tolerance, forgiven)
        relation = relate(first.root.balanced.matrix, second.root.balanced.matrix, leeway)
        solutions = (
            Finding(False) if relation is None else _same_solutions(pair, relation, forgiven)
        )
        scale = None if relation is None or relation.scale is None else _scale(pair, relation)
    else:
        solutions = Finding(first.matrix.rank == second.matrix.rank)
        scale = one if solutions.holds else None
    unit_scale = scale is not None and _equal(pair, scale, one, pair.tolerance * 2)
    a = one if scale is None or unit_scale else scale
    cross = _same_cross_terms(pair) if scale is None else solutions.holds
    norm = _same_shifts(pair, a) if cross and scale is not None else _same_norms(pair, a)
    doubts = [solutions.doubt, norm.doubt, *(each.consistency.doubt for each in pair.systems)]
    if solutions.holds and kernel.epsilon:
        doubts += [pair.coarseness, _lone_column(pair), _long_integers(pair)]
        doubts += [_lost_digits(pair, relation)] if relation else []
    return Verdicts(
        solutions.holds if all(pair.consistent) else not any(pair.consistent),
        unit_scale,
        Conditions(scale is not None, cross, norm.holds, kernel.export_scalar(a)),
        (*pair.doubts, *filter(None, doubts)),
        max(relation.loss, relation.condition * pair.rounding_tolerance) if relation else 0,
    )


def _lost_digits(pair: Pair, relation: RootRelation) -> str | None:
    """Rounding blurs a weak direction, unless it is weak only by the scale of rows or columns."""
    explained = pair.tolerance * relation.condition / min(map(_grading, pair.systems))
    harmless = max(_UNSEEN, 8 * pair.tolerance, min(explained, _FEW_DIGITS))
    if not relation.is_forgiven and relation.loss <= harmless:
        return "the two differ by almost the tolerance" if relation.is_close else None
    subject = "a weak direction" + " or a small column" * (not relation.is_forgiven)
    return _loss_text(pair, subject, relation.loss, relation.is_forgiven)


def _loss_text(pair: Pair, subject: str, loss: Scalar, is_forgiven: bool) -> str:
    kept = max(0, math.floor(-pair.logarithm(loss)))
    lost = max(0, round(-pair.logarithm(pair.entry_error)) - kept)
    cause = ", as in a root that is computed from HᵀH" * is_forgiven
    return f"{subject} agrees to {kept} digits and has lost {lost}{cause}"


def _grading(system: System) -> Scalar:
    """The spread of the sizes of the rows, times that of the columns."""
    spread = 1
    for factor in system.matrix.factors:
        if factor.is_dense:
            entries = np.abs(factor.rows)
            for sizes in (entries.max(axis=0), entries.max(axis=1)):
                spread *= sizes.max() / sizes[sizes > 0].min()
    return spread


def _long_integers(pair: Pair) -> str | None:
    factors = (factor for system in pair.systems for factor in system.matrix.factors)
    is_cut = any(system.is_right_cut for system in pair.systems)
    is_long = any(has_long_integers(factor, pair.tolerance) for factor in factors)
    return CUT if is_cut or is_long else None


def _lone_column(pair: Pair) -> str | None:
    """Noise where the other side has zeros is common, but a typed entry is meant."""
    one, other = (each.matrix.factors for each in pair.systems)
    for factors in (*zip(one, other, strict=False), *zip(other, one, strict=False)):
        widths = {each.shape[1] for each in factors}
        if len(widths) == 1 and all(each.is_dense for each in factors):
            entries = factors[0].rows[:, (factors[1].rows == 0).all(axis=0)].ravel()
            entries = entries[entries != 0]
            if len(one) == len(other) and len(entries) and looks_typed(pair.kernel, entries).all():
                return "a column is zero on one side, and tiny on the other"
    return None


def _scale(pair: Pair, relation: RootRelation) -> Scalar:
    scale = pair.kernel.tidy(np.array([relation.scale]))[0]
    return pair.kernel.widen(scale, *(each.root.matrix.unit for each in pair.systems))


def _same_solutions(pair: Pair, relation: RootRelation, forgiven: float) -> Finding:
    """First direction by direction, relative to the norms, and then entry by entry."""
    if pair.first.right is None and pair.second.right is None:
        return Finding(True)
    kernel = pair.kernel
    solutions = np.array([each.solution() for each in pair.systems])
    unit = kernel.unit(solutions)
    one, other = kernel.rescale(solutions, 1, unit)
    if not kernel.epsilon:
        return Finding(relation.annihilates(one - other, 0))
    # y has a rounding of its own, which can move the solution by more than that of H does.
    size = max(kernel.norm(one), kernel.norm(other))
    size += max(map(_right_size, pair.systems)) / unit * (pair.right_tolerance / pair.tolerance)
    is_near = relation.annihilates(one - other, size)
    if not is_near and not relation.annihilates(one - other, size, forgiving=True):
        return Finding(False)
    sides = [_fitted(each) for each in pair.systems]
    found = solvable(sides, pair.tolerance)
    # The normal equations magnify the rounding of y by the condition number.
    magnified = min(pair.rounding_tolerance * relation.condition / 8, _FEW_DIGITS)
    is_visible = magnified > pair.right_tolerance
    may_retry = magnified > pair.tolerance and (forgiven or not is_visible)
    if may_retry and found != Finding(True) and not all(side.typed.all() for side in sides):
        second = solvable(sides, magnified)
        if second.holds and not (found.holds and is_visible):
            found, is_near = second, is_near and not is_visible
    if found.holds and not is_near:
        return Finding(True, _loss_text(pair, "the solution", _gap(pair, one, other), True))
    return found


def _gap(pair: Pair, one: Array, other: Array) -> Scalar:
    return pair.kernel.norm(one - other) / max(map(pair.kernel.norm, (one, other)))


def _fitted(system: System) -> Side:
    """The equations that the least-squares solutions satisfy."""
    if system.consistency.holds:
        return system.side
    misfit = system.misfit()
    floor = system.kernel.norm(misfit * system.matrix.weights**0.5)
    return replace(system.side, right=system.weighted_right() - misfit, floor=floor)


def _right_size(system: System) -> Scalar:
    """‖y‖/‖H‖."""
    if system.right is None:
        return 0
    return system.kernel.norm(system.right_side()) / system.matrix.norm


def _equal(pair: Pair, one: Scalar, other: Scalar, tolerance: Scalar) -> bool:
    noise = tolerance * (abs(one) + abs(other)) if tolerance else 0
    return bool(pair.kernel.vanishes(np.array([one - other], dtype=object), noise)[0])


def _same_norms(pair: Pair, a: Scalar) -> Finding:
    one, other = (squared_length(each, each.right) for each in pair.systems)
    holds = _equal(pair, one, a * other, pair.right_tolerance)
    return Finding(holds and not (pair.tolerance and _small_entries_differ(pair, a)))


def _small_entries_differ(pair: Pair, a: Scalar) -> bool:
    """Entries that both right sides share cancel, so that large ones hide no others."""
    if pair.first.right is None or pair.second.right is None:
        return False
    kernel, tolerance = pair.kernel, pair.right_tolerance
    given = [np.sort(np.abs(each.right_side()))[::-1] for each in pair.systems]
    one, other = given[0], given[1] * constant(kernel, a**0.5)
    count = min(len(one), len(other))
    is_shared = np.abs(one[:count] - other[:count]) <= 4 * kernel.epsilon * one[:count]
    shared = int(np.append(is_shared, False).argmin())
    if not shared:
        return False
    rests = [kernel.norm(each[shared:]) if len(each) > shared else 0 for each in (one, other)]
    is_typed = all(looks_typed(kernel, each[shared:]).all() for each in given)
    return bool(abs(rests[0] - rests[1]) > tolerance * (sum(rests) if is_typed else one[0]))


def _same_shifts(pair: Pair, a: Scalar) -> Finding:
    """Given the other two conditions, the norms agree just when the shifts do."""
    if any(pair.consistent):
        return Finding(all(pair.consistent))
    one, other = (squared_length(each, each.misfit()) for each in pair.systems)
    if not pair.tolerance:
        return Finding(_equal(pair, one, a * other, 0))
    relative = max(pair.tolerance, pair.entry_error)
    noise = relative * max(each.shift_condition for each in pair.systems)
    holds = _equal(pair, one, a * other, min(noise, 0.25))
    is_blurred = noise > (max(SIX_DIGITS, 1000 * relative) if holds else 0.25)
    return Finding(holds, "the shifts are small differences of large terms" if is_blurred else None)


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
            difference += equivalence.cross_term(matrix, right) * (sign * share)
            length = kernel.norm(
                kernel.magnitudes(right) * kernel.magnitudes(matrix.weights) ** 0.5
            )
            size += matrix.norm * length * share
    return kernel.tidy(difference), size


def _same_cross_terms(pair: Pair) -> bool:
    difference, size = cross_terms(pair)
    return bool(pair.kernel.vanishes(difference, pair.right_tolerance * size).all())
