"""Points at which two formulations differ by far more than rounding, confirmed exactly."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from symats.arithmetic import Arithmetic, Array, Scalar
from symats.arithmetic.arrays import constant
from symats.arithmetic.scalars import stored_fraction
from symats.checking.numbers import candidates
from symats.checking.numbers.candidates import Systems
from symats.checking.numbers.confirmation import exact_ats
from symats.checking.pairing import Pair
from symats.core.display import Displayed
from symats.core.evaluation.ats import wide_ats
from symats.core.inputs.system import System
from symats.core.rounding.rowwise import term_sizes
from symats.core.structured import identity, kron
from symats.errors import ExactLimitError, LimitError

_WRITTEN_IDENTITY = 200
_MAX_COLUMNS = 100_000
_CLEAR_GAP = 1e-3  # a relative difference that shows in the first digits
FAR_MORE = 16
_CONFIRMATIONS = 4


@dataclass(frozen=True, repr=False, eq=False)
class Witness(Displayed):
    """Evidence for one "no". `values` holds the first formulation's value, then the second's.

    For the kind "hypothesis", x is a θ that satisfies one of them alone, and the values are
    ‖Hθ − y‖². For "ats" they are the ATS at x, and for "standardized" the ATS_s with Σ = cov.
    `theorems` also has the kinds "ats_f" and "wts".
    For symbolic sizes, `sizes` has the values at which all this holds.
    """

    kind: str
    x: Any
    values: tuple[Scalar, Scalar]
    cov: Any = None
    sizes: dict[Any, int] | None = None
    _is_identity: bool = field(default=True)  # of cov

    @property
    def theta(self) -> Any:
        return self.x if self.kind == "hypothesis" else None


@dataclass(frozen=True)
class PointValue:
    """One formulation at one point. All but the value are relative, and 0 if it is exact."""

    value: Scalar
    noise: Scalar = 0  # what rounding the entries can do to the value
    misfit: Scalar = 0  # ‖Hx − y‖ next to the norms of H, x and y
    row_misfit: Scalar = 0  # the worst row next to its own terms


def _point_value(system: System, point: Array, error: Scalar, leeway: Scalar) -> PointValue:
    kernel, value = system.kernel, wide_ats(system, point)
    if not kernel.epsilon or not value:
        return PointValue(value)
    balanced, roots = system.balanced, system.matrix.weights**0.5
    residuals = np.abs(balanced.residuals(point[None])[0]) * roots
    right = np.abs(balanced.weighted_right()) * roots
    off = residuals > 0
    terms = (term_sizes(balanced.matrix, point) * roots + right)[off]
    length = kernel.norm(residuals)
    moves = terms / length * error
    misfit = length / (balanced.matrix.norm * kernel.norm(point) + kernel.norm(right))
    drift = leeway and leeway / misfit
    return PointValue(
        value,
        ((2 * residuals[off] / length + moves) * moves).sum() + (2 + drift) * drift,
        misfit,
        (residuals[off] / np.maximum(terms, residuals[off])).max(),
    )


def _joined(readings: list[PointValue], divisor: Scalar) -> PointValue:
    """Of a Kronecker product of points."""
    return PointValue(
        math.prod(each.value for each in readings) / divisor,
        sum(each.noise for each in readings),
        math.prod(each.misfit for each in readings),
        math.prod(each.row_misfit for each in readings),
    )


def witness_of(pair: Pair, kind: str) -> Witness | None:
    """For a difference that the conditions show.

    Σ = I always suffices: if ATS/tr HᵀH agree for all x, the two ATS are proportional.
    """
    kernel = pair.kernel
    traces = tuple(
        kernel.widen(each.balanced.matrix.squared_norm, each.matrix.unit, 1)
        for each in pair.systems
    )
    witness, _ = Search(pair, kind, traces if kind == "standardized" else (1, 1)).run()
    if witness is None and not kernel.epsilon:
        raise LimitError("The formulations differ, but no point that was tried shows it.")
    return witness


@dataclass(frozen=True)
class Search:
    """For a θ that solves one alone, or an x where the two ATS/divisor − offset differ."""

    pair: Pair
    kind: str
    divisors: Sequence[Scalar] = (1, 1)
    offsets: Sequence[Scalar] = (0, 0)
    leeway: Scalar = 0  # a change of H and y, relative to their norms, that is no difference
    divisor_error: Scalar = 0

    def run(self) -> tuple[Witness | None, int]:
        """The witness, and how many points were tried."""
        pair, kind, divisors = self.pair, self.kind, self.divisors
        kernel, parts = pair.kernel, candidates.parts_of_pair(pair)
        if kernel.name != "float" and max(a.matrix.shape[1] for a, _ in parts) > _MAX_COLUMNS:
            raise ExactLimitError(
                "The formulations differ, but outside floats the search for a witness is limited "
                f"to {_MAX_COLUMNS:,} columns. Compare them in float arithmetic."
            )
        found: list[tuple[Scalar, list[Array], list[Scalar]]] = []
        source, tried = candidates.solutions if kind == "hypothesis" else candidates.points, 0
        for tried, vectors in enumerate(candidates.combinations(parts, source), 1):
            readings = [self._reading(parts, vectors, side) for side in range(2)]
            quality, values = self._score(*readings), [each.value for each in readings]
            if quality >= _CLEAR_GAP:
                if confirmed := _confirmed(kernel, parts, vectors, values, divisors):
                    return witness_at(pair, kind, vectors, confirmed), tried
            elif quality > 2 * (found[-1][0] if found else 0):  # else the simpler point is as good
                found.append((quality, vectors, values))
        for _, vectors, values in found[::-1][:_CONFIRMATIONS]:
            if confirmed := _confirmed(kernel, parts, vectors, values, divisors):
                return witness_at(pair, kind, vectors, confirmed), tried
        return None, tried

    def _reading(self, parts: list[Systems], vectors: list[Array], side: int) -> PointValue:
        placed, error = zip(parts, vectors, strict=True), self.pair.entry_error
        readings = [_point_value(part[side], x, error, self.leeway) for part, x in placed]
        return _joined(readings, self.divisors[side])

    def _score(self, one: PointValue, other: PointValue) -> Scalar:
        pair, kernel = self.pair, self.pair.kernel
        if self.kind == "hypothesis":  # one must hold; the other should fail by as much as it can
            if not kernel.epsilon:
                return int(sum(kernel.vanishes(np.array([one.value, other.value]), 0)) == 1)
            return max(_one_sided(pair, one, other), _one_sided(pair, other, one))
        gap = one.value - other.value - (self.offsets[0] - self.offsets[1])
        if not kernel.epsilon:
            return int(not kernel.vanishes(np.array([gap]), 0)[0])
        size = one.value + other.value + sum(self.offsets)
        noise = one.value * one.noise + other.value * other.noise
        noise += sum(self.offsets) * self.leeway + size * self.divisor_error
        return abs(gap) / size if abs(gap) > FAR_MORE * noise else 0


def _one_sided(pair: Pair, holds: PointValue, fails: PointValue) -> Scalar:
    if fails.noise * FAR_MORE >= 1 or fails.value <= holds.value * FAR_MORE:
        return 0
    allowed = pair.right_tolerance
    if holds.row_misfit <= allowed and fails.row_misfit > FAR_MORE * holds.row_misfit:
        return fails.row_misfit
    is_clear = holds.misfit <= pair.tolerance and fails.misfit > FAR_MORE * holds.misfit
    return fails.misfit if is_clear else 0


def _confirmed(
    kernel: Arithmetic,
    parts: list[Systems],
    vectors: list[Array],
    values: list[Scalar],
    divisors: Sequence[Scalar],
) -> list[Scalar] | None:
    """The values computed again in fractions, if they show the same gap."""
    if not kernel.epsilon:
        return values
    exact = [
        math.prod(exact_ats(part[side], x) for part, x in zip(parts, vectors, strict=True))
        / stored_fraction(divisor)
        for side, divisor in enumerate(divisors)
    ]
    found = [stored_fraction(value) for value in values]
    gap = abs(found[0] - found[1])
    if any(FAR_MORE * abs(one - other) > gap for one, other in zip(exact, found, strict=True)):
        return None
    return [
        constant(kernel, better) if kernel.digits or 1e-300 < better < 1e300 else value
        for better, value in zip(exact, values, strict=True)
    ]


def witness_at(pair: Pair, kind: str, vectors: list[Array], values: list[Scalar]) -> Witness:
    kernel, width = pair.kernel, pair.first.matrix.shape[1]
    if len(vectors) == 1:
        x = kernel.export(vectors[0])
    else:
        x = kron(*(kernel.export(vector[:, None]) for vector in vectors if len(vector) > 1))
    cov: Any = None
    if kind not in ("hypothesis", "ats"):
        cov = identity(width)
        if width <= _WRITTEN_IDENTITY:
            cov = kernel.export(kernel.array(np.eye(width, dtype=int)))
    one, other = (kernel.export_scalar(value) for value in _tidied(kernel, values))
    return Witness(kind, x, (one, other), cov)


def _tidied(kernel: Arithmetic, values: list[Scalar]) -> Any:
    return values if kernel.epsilon else kernel.tidy(np.array(values))
