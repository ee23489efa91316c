"""Bring two hypotheses to one arithmetic and one order of parameters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from symats.arithmetic import Arithmetic, Array, Scalar, least_exact
from symats.arithmetic.arrays import constant
from symats.arithmetic.scalars import to_fraction
from symats.core.hypothesis import Hypothesis, from_system
from symats.core.inputs.names import find, is_shuffled, listing, numbering
from symats.core.inputs.system import System
from symats.core.rounding.rank import source_digits
from symats.core.rounding.solvability import WIDEST
from symats.core.state import ranked_system, restarted, system_of
from symats.errors import ExactLimitError, InputError, warn_about_rank
from symats.matrices.dense import Dense
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.matrices.values import Names

# Each side has been rounded, perhaps rotated, and then reduced.
_TOLERANCE_MARGIN = 8
# Coarse entries are off by a few roundings each, whatever the size of the matrix. Single precision
# computes its numbers, and half precision only stores them.
_SINGLE_ROUNDINGS = 24
_HALF_ROUNDINGS = 4
_COARSE = 1e-4
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class Pair:
    first: System
    second: System
    names: Names | None
    notes: tuple[str, ...]
    doubts: tuple[str, ...] = ()

    @property
    def kernel(self) -> Arithmetic:
        return self.first.kernel

    @property
    def systems(self) -> tuple[System, System]:
        return self.first, self.second

    @property
    def consistent(self) -> tuple[bool, bool]:
        return self.first.consistency.holds, self.second.consistency.holds

    @property
    def _factors(self) -> tuple[Factor, ...]:
        return *self.first.matrix.factors, *self.second.matrix.factors

    @cached_property
    def rounding_tolerance(self) -> Scalar:
        """The relative change of H that rounding explains."""
        return max(map(_rounding_tolerance, self._factors))

    @cached_property
    def tolerance(self) -> Scalar:
        """The relative change of H and y that counts as no change; 0 in exact arithmetic.

        A tol that the user chose is taken at its word, unless rounding alone exceeds it.
        """
        if not self.kernel.epsilon:
            return 0
        wanted = max(self.rounding_tolerance, constant(self.kernel, self._chosen))
        return min(wanted, constant(self.kernel, WIDEST))

    @property
    def _chosen(self) -> Fraction:
        return max(factor.rounding.tol or Fraction(0) for factor in self._factors)

    @property
    def right_tolerance(self) -> Scalar:
        return max(self.tolerance, *(each.right_tolerance for each in self.systems))

    @cached_property
    def entry_error(self) -> Scalar:
        """Of the coarsest entries."""
        errors = [factor.rounding.entry_error for factor in self._factors]
        error = max(*errors, *(each.right_error for each in self.systems))
        return max(self.kernel.epsilon, constant(self.kernel, error))

    @property
    def coarseness(self) -> str | None:
        """Why a "yes" says little, if it does."""
        if self._chosen > WIDEST:
            return f"tol is too wide to tell anything, so {float(WIDEST)} was used"
        if self.entry_error > _COARSE:
            return f"some entries have only about {round(-self.logarithm(self.entry_error))} digits"
        return None

    def logarithm(self, value: Scalar) -> float:
        """To base 10, also outside the range of floats."""
        fraction = to_fraction(max(value, self.kernel.epsilon))
        return math.log10(fraction.numerator) - math.log10(fraction.denominator)


def _rounding_tolerance(factor: Factor) -> Scalar:
    kernel, rounding = factor.kernel, replace(factor.rounding, tol=None)
    widest = _TOLERANCE_MARGIN * rounding.tolerance(kernel, factor.shape).value
    if widest < _NEGLIGIBLE or not rounding.entry_error:
        return widest
    error = constant(kernel, rounding.entry_error)
    roundings = _HALF_ROUNDINGS if error > _COARSE else _SINGLE_ROUNDINGS
    own = _TOLERANCE_MARGIN * max(rounding.size, *factor.shape) * kernel.epsilon
    return min(widest, max(own, _NEGLIGIBLE, error * max(roundings, min(factor.shape) ** 0.5)))


def pair_up(first: Hypothesis, second: Hypothesis) -> Pair:
    kernel = least_exact(system_of(first).kernel, system_of(second).kernel)
    names, notes = _joint_names(first, second)
    one, other = (_in_common(each, kernel, names) for each in (first, second))
    return _without_blind_spots(Pair(one, other, names, notes + _rounding_notes(one, other)))


def _without_blind_spots(pair: Pair) -> Pair:
    """A wide rank tolerance can drop directions that are no rounding. They are compared too."""

    def sharpened(factor: Factor) -> Factor:
        if not isinstance(factor, Dense) or not _drops_more(factor, pair.tolerance):
            return factor
        return replace(factor, rounding=replace(factor.rounding, tol=to_fraction(pair.tolerance)))

    matrices = [each.matrix.map(sharpened) for each in pair.systems]
    if all(new.rank == old.matrix.rank for new, old in zip(matrices, pair.systems, strict=True)):
        return pair
    first, second = (
        replace(system, matrix=matrix)
        for system, matrix in zip(pair.systems, matrices, strict=True)
    )
    doubt = "the rank tolerance drops directions that are no rounding, so they were kept here"
    return replace(pair, first=first, second=second, doubts=(doubt,))


def _drops_more(factor: Dense, tolerance: Scalar) -> bool:
    if factor.tolerance <= tolerance or factor.rank == min(factor.shape) or not factor.norm:
        return False
    kept = factor.root("echelon").norm / factor.norm
    return bool(1 - kept**2 > max(tolerance**2, min(64 * factor.kernel.epsilon, _NEGLIGIBLE)))


def _rounding_notes(*systems: System) -> tuple[str, ...]:
    factors = (factor for system in systems for factor in system.matrix.factors)
    digits = [count for count in map(source_digits, factors) if count is not None]
    if not digits:
        return ()
    return (
        f"Some entries look rounded to about {min(digits)} digits, but are compared more finely. "
        "Use no more digits than they have, or choose tol.",
    )


def same_order(hypotheses: Sequence[Hypothesis]) -> list[Hypothesis]:
    """Give all the same parameters in the same order, so that one unnamed θ serves for all."""
    widest = hypotheses[0]
    for hypothesis in hypotheses[1:]:
        widest = _with_names(widest, _joint_names(widest, hypothesis)[0])
    return [_with_names(hypothesis, widest.names) for hypothesis in hypotheses]


def _with_names(hypothesis: Hypothesis, names: Names | None) -> Hypothesis:
    system = system_of(hypothesis)
    if names is not None and hypothesis.names not in (None, names):
        system = _rearranged(system, find(hypothesis.names or (), names), len(names))
    return from_system(system, names)


def _joint_names(first: Hypothesis, second: Hypothesis) -> tuple[Names | None, tuple[str, ...]]:
    if first.names is None or second.names is None:
        if first.shape[1] != second.shape[1]:
            raise InputError(
                f"The first hypothesis has {first.shape[1]} parameters and the second "
                f"{second.shape[1]}. Give both the same columns, or name the parameters of both."
            )
        names = first.names or second.names
        if names and is_shuffled(names):
            return numbering(len(names)), ("Columns are matched by their numbers, from 0.",)
        return names, ("Only one side has names, so columns are matched by position.",) * bool(
            names
        )
    places = find(second.names, first.names)
    new = tuple(name for name, place in zip(second.names, places, strict=True) if place is None)
    if len(new) == len(second.names):
        raise InputError(
            f"The hypotheses share no parameter: {listing(first.names)} against "
            f"{listing(second.names)}. Use the same names in both."
        )
    shared = set(places)
    lone = [name for place, name in enumerate(first.names) if place not in shared] + list(new)
    notes = (f"Named on one side only, and so free on the other: {listing(lone)}.",)
    return first.names + new, notes * bool(lone)


def _in_common(hypothesis: Hypothesis, kernel: Arithmetic, names: Names | None) -> System:
    converted = _with_names(restarted(hypothesis, kernel), names)
    is_own = kernel is system_of(hypothesis).kernel
    if not is_own and (change := _rank_change(hypothesis, system_of(converted))):
        warn_about_rank(change)  # it says more than the converted system's own doubts
        return system_of(converted)
    return ranked_system(converted)


def _rearranged(system: System, places: list[int | None], width: int) -> System:
    if places == list(range(width)):
        return system
    matrix, first = system.matrix, system.matrix.factors[0]
    matrix.check_size(matrix.shape[0], width)

    def moved(entries: Array, zero: Scalar) -> Array:
        rows = np.full((len(entries), width), zero, dtype=entries.dtype)
        rows[:, [place for place in places if place is not None]] = entries
        return rows

    dense = Dense(system.kernel, matrix.weights, moved(matrix.rows, constant(system.kernel, 0)))
    if matrix.is_dense:
        given = first.given and replace(
            first.given, array=moved(first.given.array, 0), columns=None
        )
        dense = replace(dense, rounding=first.rounding, given=given)
    return replace(system, matrix=Kronecker((dense,)), original=None)


def _rank_change(hypothesis: Hypothesis, converted: System) -> str | None:
    try:
        rank = hypothesis.rank
    except ExactLimitError:
        return None
    if rank == converted.matrix.rank:
        return None
    return (
        f"One hypothesis has rank {rank} in {hypothesis.arithmetic} arithmetic, but rank "
        f"{converted.matrix.rank} in the {converted.kernel.name} arithmetic of the other, "
        "where they are compared. Give both in the same arithmetic to settle it."
    )
