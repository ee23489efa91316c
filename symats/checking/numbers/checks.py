"""What the theorems say about (H, y) and its reduction (L, ỹ), each checked from its definition."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from symats.arithmetic import Array, Scalar
from symats.arithmetic.arrays import constant, filled
from symats.checking.numbers.verdicts import SIX_DIGITS, Verdicts, cross_terms, decide
from symats.checking.pairing import Pair
from symats.core.evaluation.ats import squared_length, wide_ats
from symats.core.evaluation.traces import bounded_traces
from symats.core.inputs.contradiction import contradiction
from symats.core.inputs.system import System
from symats.core.rounding.definiteness import Covariance
from symats.errors import LimitError
from symats.matrices.dense import Dense
from symats.matrices.kronecker import Kronecker
from symats.theory import statistics

# The most entries of H, or of HᵀH, for which products are written out.
_WRITTEN_OUT = {"float": 10_000_000, "precise": 15_000, "exact": 15_000}
_PROBES = 3
_FEW_SYMBOLS = 4  # with more, the difference at a point is too long to read
_FEW_COLUMNS = 6  # with more, the point itself is
_ONE_DIGIT = 0.5  # a root from HᵀH passes while its weakest direction is off by less than this
STATISTICS = ("ATS", "ATS_s", "ATS_F")
_THEOREMS = {
    "minimal rows": "Lemma 1.1",
    "gram": "Lemma 1.1",
    "consistent": "Lemma 1.5",
    "norm": "Lemma 1.5",
    "cross terms": "Lemma 1.7",
    "solution set": "Theorem 1.2a",
    "ATS_s": "Theorem 1.2b",
    "ATS_F": "Theorem 1.2c",
    "ATS": "Theorem 1.3b",
    "small sizes": "Lemma 1.1",
}


@dataclass(frozen=True)
class Check:
    """`status` is "passed", "failed" or "skipped". An inexact residual is relative."""

    name: str
    statement: str
    status: str
    method: str
    residual: Scalar = None

    @property
    def passed(self) -> bool:
        return self.status == "passed"

    @property
    def theorem(self) -> str:
        """The result of the preprint that this belongs to."""
        return _THEOREMS.get(self.name, "")


def run_checks(
    pair: Pair, *, with_statistics: bool = True
) -> tuple[tuple[Check, ...], tuple[str, ...]]:
    """The checks, and why some are close calls."""
    verdicts = decide(pair, _ONE_DIGIT)
    # What follows from the verdicts inherits the blur of the weakest direction.
    follows = verdicts.same_ats
    slack = max(pair.right_tolerance, min(4 * verdicts.blur, _ONE_DIGIT) if follows else 0)
    measured: tuple[Check, ...] = (_cross(pair, verdicts, slack), _norm(pair, verdicts, slack))
    measured += tuple(_statistics(pair, slack) if with_statistics else ())
    doubts = verdicts.doubts
    if pair.tolerance:
        harmless = max(SIX_DIGITS, pair.right_tolerance)
        if any(each.passed and each.residual > harmless for each in measured):
            doubts += ("ỹ or the statistics agree to fewer than six digits",)
    first = _consistency(pair.first), _minimal_rows(pair), _gram(pair, verdicts)
    return (*first, *measured[:2], _solutions(pair, verdicts), *measured[2:]), doubts


def root_checks(pair: Pair) -> tuple[Check, Check]:
    """The two that make L a compact root of H."""
    return _minimal_rows(pair), _gram(pair, decide(pair))


def status_of(passed: Any) -> str:
    return "passed" if passed else "failed"


def _consistency(system: System) -> Check:
    method = "θ = 0 solves it" if system.right is None else "solved by least squares"
    holds = system.consistency.holds
    method = method if holds else contradiction(system)
    return Check("consistent", "Hθ = y has a solution", status_of(holds), method)


def _minimal_rows(pair: Pair) -> Check:
    rank, rows = pair.first.matrix.rank, pair.second.matrix.shape[0]
    method = f"rows of L: {rows}; rank of H: {rank}"
    gap = abs(rows - rank)
    return Check("minimal rows", "L has rank(H) rows", status_of(not gap), method, gap)


def _measured(pair: Pair, differences: Array, size: Scalar, slack: Scalar) -> tuple[bool, Any]:
    """Whether differences vanish, and the largest: relative to `size`, or exactly."""
    kernel, flat = pair.kernel, differences.ravel()
    if kernel.epsilon:
        residual = max(kernel.magnitudes(flat).max(initial=0) / size, 0) if size else 0
        return bool(residual <= slack), kernel.export_scalar(residual)
    from symats.arithmetic.exact.signs import largest

    wrong = kernel.tidy(flat[~kernel.vanishes(flat, 0)])
    if not all(value.is_number for value in wrong):
        return False, wrong[0]
    return not len(wrong), largest(wrong)


def _where(pair: Pair, differences: Array, residual: Scalar) -> int:
    """The position, row by row, of the difference that `_measured` gave as the residual."""
    kernel, flat = pair.kernel, differences.ravel()
    if kernel.epsilon:
        return int(kernel.magnitudes(flat).argmax())
    is_it = kernel.vanishes(flat - residual, 0) | kernel.vanishes(flat + residual, 0)
    return int(is_it.argmax())


def _largest_entry(pair: Pair, differences: Array, residual: Scalar) -> str:
    place = np.unravel_index(_where(pair, differences, residual), differences.shape)
    numbers = ", ".join(str(index + 1) for index in place)
    return f"differs in entry {numbers if len(place) == 1 else f'({numbers})'}"


def _is_small(pair: Pair) -> bool:
    height, width = max(each.matrix.shape for each in pair.systems)
    return bool(max(height, width) * width <= _WRITTEN_OUT[pair.kernel.name])


def _gram(pair: Pair, verdicts: Verdicts) -> Check:
    kernel, statement = pair.kernel, "LᵀL = HᵀH"
    agrees = verdicts.conditions.gram and verdicts.unit_scale
    if not _is_small(pair):
        return Check("gram", statement, status_of(agrees), "Kronecker factors compared one by one")
    if agrees and not kernel.epsilon:
        from symats.checking.numbers.integer_forms import have_one_gram, integer_forms

        if (forms := integer_forms(*pair.systems)) and have_one_gram(*forms):
            return Check("gram", statement, "passed", "entry by entry", constant(kernel, 0))
    unit = max(each.matrix.unit for each in pair.systems)
    grams = []
    for system in pair.systems:
        rows = system.matrix.rows / unit
        grams.append(kernel.multiply(rows.T * system.matrix.weights, rows))
    size = sum(map(kernel.norm, grams))
    passed, residual = _measured(pair, grams[0] - grams[1], size, pair.tolerance)
    if passed and not agrees:  # the residual is small, and so would mislead
        return Check("gram", statement, "failed", "differs in some direction, relative to its size")
    method = "entry by entry" + (", and in each direction" if kernel.epsilon else "")
    method = method if passed else _largest_entry(pair, grams[0] - grams[1], residual)
    return Check("gram", statement, status_of(passed), method, residual)


def _right_method(pair: Pair, method: str) -> str:
    return "both right sides are 0" if all(each.right is None for each in pair.systems) else method


def _cross(pair: Pair, verdicts: Verdicts, slack: Scalar) -> Check:
    statement = "Lᵀỹ = Hᵀy"
    differences, size = cross_terms(pair)
    passed, residual = _measured(pair, differences, size, slack)
    if passed and verdicts.unit_scale and not verdicts.conditions.cross:
        return Check("cross terms", statement, "failed", "differs in a small entry or direction")
    method = "entry by entry" if passed else _largest_entry(pair, differences, residual)
    method = _right_method(pair, method)
    return Check("cross terms", statement, status_of(passed), method, residual)


def _norm(pair: Pair, verdicts: Verdicts, slack: Scalar) -> Check:
    one, other = (squared_length(each, each.right) for each in pair.systems)
    passed, residual = _measured(pair, np.array([one - other], dtype=object), one + other, slack)
    if passed and verdicts.unit_scale and not verdicts.conditions.norm:
        return Check("norm", "‖ỹ‖ = ‖y‖", "failed", "differs in small entries")
    return Check(
        "norm",
        "‖ỹ‖ = ‖y‖",
        status_of(passed),
        _right_method(pair, "squared norms compared"),
        residual,
    )


def _solutions(pair: Pair, verdicts: Verdicts) -> Check:
    passed = verdicts.same_hypothesis and pair.consistent[0]
    method = "row spaces and solutions compared"
    return Check("solution set", "same solution set", status_of(passed), method)


def _statistics(pair: Pair, slack: Scalar) -> list[Check]:
    names = STATISTICS if all(each.matrix.rank for each in pair.systems) else STATISTICS[:1]
    skipped = dict.fromkeys(STATISTICS[len(names) :], "undefined, since a trace is zero")
    checks: dict[str, Check] = {}
    if not _is_small(pair):
        skipped |= dict.fromkeys(names, "too large; it follows from the lines above")
    elif pair.kernel.epsilon:
        checks = _probed(pair, names, slack)
    else:
        checks = _proved(pair, names)
    return [
        checks.get(name) or Check(name, f"same {name}", "skipped", skipped[name])
        for name in STATISTICS
    ]


def _probed(pair: Pair, names: tuple[str, ...], slack: Scalar) -> dict[str, Check]:
    kernel, width = pair.kernel, pair.first.matrix.shape[1]
    generator = np.random.default_rng(0)
    covariance = _probe_covariance(pair, generator)
    start = pair.first.solution() if kernel.epsilon else filled(kernel, width, 0)
    # Points as far from the solution as that is from 0, so that x − θ₀ does not cancel.
    steps = kernel.array(generator.integers(-99, 100, (_PROBES, width))) * max(
        1, kernel.norm(start)
    )
    points = steps + start
    values = _rational_values(pair, points, covariance) or [
        _values(each, points, covariance, len(names) > 1) for each in pair.systems
    ]
    checks = {}
    for name, one, other in zip(names, *values, strict=False):
        size = max(one) + max(other) if kernel.epsilon else 0
        passed, residual = _measured(pair, one - other, size, slack)
        method = f"at {_PROBES} random points x" + ("" if name == "ATS" else ", with one Σ")
        if not (passed or kernel.epsilon) and width <= _FEW_COLUMNS:
            point = ", ".join(map(str, points[_where(pair, one - other, residual)]))
            method = f"at x = ({point})" + ("" if name == "ATS" else " and a random Σ")
        checks[name] = Check(name, f"same {name}", status_of(passed), method, residual)
    return checks


def _probe_covariance(pair: Pair, generator: np.random.Generator) -> Kronecker:
    kernel, width = pair.kernel, pair.first.matrix.shape[1]
    factor = generator.integers(-2, 3, (width, 2))
    entries = kernel.array(factor @ factor.T + np.diag(generator.integers(1, 9, width)))
    return Kronecker((Dense.plain(kernel, entries),))


def _rational_values(pair: Pair, points: Array, covariance: Kronecker) -> list[list[Array]]:
    if pair.kernel.epsilon:
        return []
    from symats.checking.numbers.integer_forms import integer_forms

    return [form.statistics(points, covariance.rows) for form in integer_forms(*pair.systems)]


def _values(
    system: System, points: Array, covariance: Kronecker, standardized: bool
) -> list[Array]:
    def at_points(each: System) -> Array:
        return np.array([wide_ats(each, point) for point in points], dtype=object)

    if not standardized:
        return [at_points(system)]
    found = bounded_traces(system.balanced.matrix, Covariance(covariance, None, True), with_df=True)
    scaled = statistics.ats_s(at_points(system.balanced), found.values[0])
    return [at_points(system), scaled, statistics.ats_f(scaled, found.values[1])]


def _proved(pair: Pair, names: tuple[str, ...]) -> dict[str, Check]:
    """An identity needs no probe. Where there is none, a probe can give a counterexample."""
    from symats.arithmetic.exact.unknowns import unknowns_in
    from symats.checking.numbers import identities

    if not identities.fits(*pair.systems):
        return _probed(pair, names, 0)
    try:
        holds = identities.identities(*pair.systems)
    except LimitError:  # too many terms
        return _probed(pair, names, 0)
    is_telling = len(unknowns_in(*identities.entries_of(*pair.systems))) <= _FEW_SYMBOLS
    checks = _probed(pair, names, 0) if is_telling and not all(map(holds.get, names)) else {}
    for name in names:
        if name not in checks or checks[name].passed:
            method = "identity in symbolic x" + ("" if name == "ATS" else " and Σ")
            residual = constant(pair.kernel, 0) if holds[name] else None
            checks[name] = Check(name, f"same {name}", status_of(holds[name]), method, residual)
    return checks
