"""Points at which two formulations differ by far more than rounding, confirmed exactly."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from symats.arithmetic import Arithmetic, Array, Scalar
from symats.arithmetic.arrays import constant
from symats.arithmetic.scalars import stored_fraction
from symats.checking.numbers import candidates
from symats.checking.numbers.candidates import Candidates, Systems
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
_FAR_MORE = 16
_CONFIRMATIONS = 4


@dataclass(frozen=True, repr=False, eq=False)
class Witness(Displayed):
    """Evidence for one "no". `values` holds the first formulation's value, then the second's.

    For the kind "hypothesis", x is a θ that satisfies one of them alone, and the values are
    ‖Hθ − y‖². For "ats" they are the ATS at x, and for "standardized" the ATS_s with Σ = cov.
    For symbolic sizes, `sizes` has the values at which all this holds.
    """

    kind: str
    x: Any
    values: tuple[Scalar, Scalar]
    cov: Any = None
    sizes: dict[Any, int] | None = None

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


def _point_value(system: System, point: Array, error: Scalar) -> PointValue:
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
    return PointValue(
        value,
        ((2 * residuals[off] / length + moves) * moves).sum(),
        length / (balanced.matrix.norm * kernel.norm(point) + kernel.norm(right)),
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


def hypothesis_witness(pair: Pair) -> Witness | None:
    def score(one: PointValue, other: PointValue) -> Scalar:
        """One side must hold within the tolerance; the other should fail by as much as it can."""
        if not pair.kernel.epsilon:
            return int(sum(pair.kernel.vanishes(np.array([one.value, other.value]), 0)) == 1)
        return max(_one_sided(pair, one, other), _one_sided(pair, other, one))

    return _search(pair, "hypothesis", candidates.solutions, score, (1, 1))


def _one_sided(pair: Pair, holds: PointValue, fails: PointValue) -> Scalar:
    if fails.noise * _FAR_MORE >= 1 or fails.value <= holds.value * _FAR_MORE:
        return 0
    allowed = pair.right_tolerance
    if holds.row_misfit <= allowed and fails.row_misfit > _FAR_MORE * holds.row_misfit:
        return fails.row_misfit
    is_clear = holds.misfit <= pair.tolerance and fails.misfit > _FAR_MORE * holds.misfit
    return fails.misfit if is_clear else 0


def statistic_witness(pair: Pair, kind: str) -> Witness | None:
    """Σ = I always suffices: if ATS/tr HᵀH agree for all x, the two ATS are proportional."""
    kernel = pair.kernel

    def score(one: PointValue, other: PointValue) -> Scalar:
        if not kernel.epsilon:
            return int(not kernel.vanishes(np.array([one.value - other.value]), 0)[0])
        gap, noise = abs(one.value - other.value), one.value * one.noise + other.value * other.noise
        return gap / (one.value + other.value) if gap > _FAR_MORE * noise else 0

    divisors = [
        kernel.widen(each.balanced.matrix.squared_norm, each.matrix.unit, 1)
        for each in pair.systems
    ]
    divisors = divisors if kind == "standardized" else [1, 1]
    return _search(pair, kind, candidates.points, score, divisors)


def _search(
    pair: Pair,
    kind: str,
    source: Candidates,
    score: Callable[[PointValue, PointValue], Scalar],
    divisors: Sequence[Scalar],
) -> Witness | None:
    kernel, parts = pair.kernel, candidates.parts_of_pair(pair)
    if kernel.name != "float" and max(a.matrix.shape[1] for a, _ in parts) > _MAX_COLUMNS:
        raise ExactLimitError(
            f"The formulations differ, but outside floats the search for a witness is limited to "
            f"{_MAX_COLUMNS:,} columns. Compare them in float arithmetic."
        )
    found: list[tuple[Scalar, list[Array], list[Scalar]]] = []
    for vectors in candidates.combinations(parts, source):
        placed = list(zip(parts, vectors, strict=True))
        readings = [
            _joined([_point_value(part[side], x, pair.entry_error) for part, x in placed], divisor)
            for side, divisor in enumerate(divisors)
        ]
        quality, values = score(*readings), [each.value for each in readings]
        if quality >= _CLEAR_GAP:
            confirmed = _confirmed(kernel, parts, vectors, values, divisors)
            if confirmed:
                return _witness(pair, kind, vectors, confirmed)
        elif quality > 2 * (found[-1][0] if found else 0):  # else the simpler point is as good
            found.append((quality, vectors, values))
    for _, vectors, values in found[::-1][:_CONFIRMATIONS]:
        confirmed = _confirmed(kernel, parts, vectors, values, divisors)
        if confirmed:
            return _witness(pair, kind, vectors, confirmed)
    if not kernel.epsilon:
        raise LimitError("The formulations differ, but no point that was tried shows it.")
    return None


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
    if any(_FAR_MORE * abs(one - other) > gap for one, other in zip(exact, found, strict=True)):
        return None
    return [
        constant(kernel, better) if kernel.digits or 1e-300 < better < 1e300 else value
        for better, value in zip(exact, values, strict=True)
    ]


def _witness(pair: Pair, kind: str, vectors: list[Array], values: list[Scalar]) -> Witness:
    kernel, width = pair.kernel, pair.first.matrix.shape[1]
    if len(vectors) == 1:
        x = kernel.export(vectors[0])
    else:
        x = kron(*(kernel.export(vector[:, None]) for vector in vectors if len(vector) > 1))
    cov: Any = None
    if kind == "standardized":
        cov = identity(width)
        if width <= _WRITTEN_IDENTITY:
            cov = kernel.export(kernel.array(np.eye(width, dtype=int)))
    one, other = (kernel.export_scalar(value) for value in _tidied(kernel, values))
    return Witness(kind, x, (one, other), cov)


def _tidied(kernel: Arithmetic, values: list[Scalar]) -> Any:
    return values if kernel.epsilon else kernel.tidy(np.array(values))
