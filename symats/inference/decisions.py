"""p-values and power, for an estimate x ~ N(θ, cov)."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, get_args

import numpy as np

from symats.arithmetic import Arithmetic, Scalar, inexact_kernel
from symats.arithmetic.arrays import constant, objects
from symats.arithmetic.quiet import quietly
from symats.core.accepted import HypothesisLike, MatrixLike, Number, TestMethod
from symats.core.display import Displayed
from symats.core.evaluation import wald
from symats.core.evaluation.accuracy import PROMISED, SMALL_TRACE, TARGET, Computed, Doubt, report
from symats.core.evaluation.ats import ats, unstandardized
from symats.core.evaluation.traces import traces_of
from symats.core.evaluation.wald import Wald
from symats.core.hypothesis import as_hypothesis
from symats.core.rounding.singularity import CLOSE
from symats.core.state import system_of
from symats.errors import ExactLimitError, InputError, LimitError
from symats.inference.distribution import WeightedChiSquare
from symats.inference.laws import law_of
from symats.inference.problem import Problem, pose
from symats.inference.spectrum import check_level
from symats.theory import statistics

METHODS = get_args(TestMethod)
# Beyond these, the WTS costs more than the other tests, and is computed only when it is the test.
_WTS_COLUMNS = {"float": 1000, "precise": 50, "exact": 50}
_TARGET = 1e-9  # a tail magnifies relative errors, and this leaves room for all but the farthest
_LEAST_LOG = -750.0  # below it a p-value is 0 in floats, and only its logarithm has digits


@dataclass(frozen=True, repr=False, eq=False)
class Decision(Displayed):
    """`statistic` is the ATS for "weighted", ATS_s for "box" and the WTS for "wald".

    `df` is rank M for "wald", and otherwise f = (tr M)²/tr M². `log_pvalue` is the natural
    logarithm, which stays finite where a float p-value is 0. For a batch of x, the statistics and
    p-values are arrays with one entry for each row.
    """

    method: str
    statistic: Scalar
    df: Scalar
    pvalue: Scalar
    log_pvalue: Scalar
    ats: Scalar
    ats_s: Scalar
    ats_f: Scalar
    wts: Scalar
    arithmetic: str
    digits: int | None
    notes: tuple[str, ...]
    _wts_doubts: tuple[Doubt, ...] = ()  # where the test itself does not use the WTS

    def __getattribute__(self, name: str) -> Any:
        """A doubt goes to the number that it concerns, and to no other."""
        if name == "wts":
            report(*self._wts_doubts)
        return super().__getattribute__(name)


def changed(decision: Decision, **members: Any) -> Decision:
    """As `dataclasses.replace`, without looking at the WTS."""
    return Decision(**(vars(decision) | members))


@quietly
def ats_test(
    h: HypothesisLike,
    x: MatrixLike,
    cov: MatrixLike,
    *,
    method: TestMethod = "weighted",
    digits: int | None = None,
    cov_tol: Number | None = None,
) -> Decision:
    """Test Hθ = y from an estimate x and the covariance matrix of that estimate.

    x holds d values, or one row of d for each test.
    "weighted" refers the ATS to its exact law, a weighted sum of χ²₁ variables; "box" refers
    ATS_s to F(f, ∞); "wald" refers the WTS to χ² with rank M degrees of freedom.
    Eigenvalues of the correlation matrix up to `cov_tol` count as zero.
    """
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"Unknown method {method!r}. Choose weighted, box or wald.")
    problem = pose(as_hypothesis(h), x, cov, digits, "x", cov_tol)
    points = problem.natural.points
    points.require_finite()
    if not len(points.array):
        raise InputError("x has no rows. Give one estimate, or one row for each.")
    decision, found, tested = _decide(problem, method, _TARGET)
    df = constant(problem.kernel, decision.df)
    magnification = max(
        1 if row.pvalue == 0 and row.log_pvalue < _LEAST_LOG else _magnification(row.log_pvalue, df)
        for row in rows_of(decision)
    )
    if tested.error * magnification > PROMISED:
        decision, found, tested = _decide(problem, method, TARGET / magnification)
    report(tested.doubt("The test", magnification))
    if found is None:
        return decision
    if method == "wald" and found.ambiguity * min(magnification, _wald_cap(found)) > PROMISED:
        found = replace(found, why_in_doubt=found.why_in_doubt or CLOSE)
    if method == "wald":
        report(found.rank_doubt())
        return decision
    doubts = filter(None, (found.rank_doubt(), found.doubt("The WTS")))
    return changed(decision, _wts_doubts=tuple(doubts))


def is_batch(decision: Decision) -> bool:
    return isinstance(decision.pvalue, np.ndarray)


def rows_of(decision: Decision) -> list[Decision]:
    """One decision for each x."""
    if not is_batch(decision):
        return [decision]
    columns = {name: each for name, each in vars(decision).items() if isinstance(each, np.ndarray)}
    return [
        changed(decision, **{name: each.item(row) for name, each in columns.items()})
        for row in range(len(decision.pvalue))
    ]


def _gathered(values: list[Scalar], single: bool) -> Any:
    if single:
        return values[0]
    are_floats = all(isinstance(each, float) for each in values)
    return np.array(values) if are_floats else objects(values, (len(values),))


def _decide(problem: Problem, method: str, target: float) -> tuple[Decision, Wald | None, Computed]:
    """The decision, its WTS, and what its p-value comes from."""
    arguments, kernel, system = (
        problem.natural,
        problem.natural.kernel,
        system_of(problem.hypothesis),
    )
    traces = traces_of(system, arguments, with_df=True, target=target)
    (trace, df), standardized = traces.values, ats(system, arguments, traces, target)
    ats_s, single = standardized.values, arguments.single
    ats_f = kernel.tidy(statistics.ats_f(ats_s, df))

    def export(values: Iterable[Scalar], kernel: Arithmetic = kernel) -> Scalar:
        return _gathered([kernel.export_scalar(each) for each in values], single)

    found, notes = _wald(problem, method, target)
    wts = found and export(found.values, found.kernel)
    if method == "weighted":
        null = law_of(problem.decided, problem.rounded, problem.digits, target)
        law, tested = null.spectrum.null_law(), standardized.plus(null.error, SMALL_TRACE)
    else:
        tested = replace(standardized, values=ats_f)
        if found is not None and method == "wald":
            is_lost = standardized.error > PROMISED  # the other statistics are reported too
            df, tested = _positive_rank(found), found.plus(is_lost and tested.error, tested.cause)
        law = WeightedChiSquare([1], df=constant(problem.kernel, df), digits=problem.digits)
    quantiles = [constant(problem.kernel, each) for each in tested.values]
    plain = export(unstandardized(kernel, each, trace) for each in ats_s)
    decision = Decision(
        method=method,
        statistic={"weighted": plain, "box": export(ats_s), "wald": wts}[method],
        df=df if method == "wald" else kernel.export_scalar(df),
        pvalue=_gathered([law.sf(each) for each in quantiles], single),
        log_pvalue=_gathered([law.logsf(each) for each in quantiles], single),
        ats=plain,
        ats_s=export(ats_s),
        ats_f=export(ats_f),
        wts=wts,
        arithmetic=kernel.name,
        digits=problem.digits,
        notes=notes,
    )
    return decision, found, tested


def _positive_rank(found: Wald) -> int:
    if not found.rank:
        report(found.rank_doubt())
        raise InputError(
            "HΣHᵀ is zero within the rounding of cov, so the Wald test has no degrees of freedom. "
            "Give cov exactly, or choose a smaller cov_tol."
        )
    return found.rank


def _magnification(log_tail: Scalar, df: Scalar) -> float:
    """About how many times a χ² tail magnifies a relative error in its quantile, at most."""
    depth = 1 - float(max(log_tail, -1e15))
    return depth + math.sqrt(float(df) * depth)


def _wald_cap(found: Wald) -> float:
    """For df ≥ 1, q·pdf/sf ≤ (q + 1)/2, which is the sharper bound for a small statistic."""
    largest = min(found.values.max(), 1e300) if found.ambiguity else 0
    return max(1.0, (float(largest) + 1) / 2)  # the statistic is reported too


@quietly
def power(
    h: HypothesisLike,
    theta: MatrixLike,
    cov: MatrixLike,
    *,
    alpha: Number = 0.05,
    digits: int | None = None,
    cov_tol: Number | None = None,
) -> Any:
    """The probability that the ATS exceeds its exact level-alpha critical value, for x ~ N(θ, cov).

    theta holds d values, or one row of d for each result. `cov_tol` is as in `ats_test`.
    """
    problem = pose(as_hypothesis(h), theta, cov, digits, "theta", cov_tol)
    points, level = problem.rounded.points, check_level(alpha, problem.kernel)
    points.require_finite()
    log_level = math.log(max(float(level), math.ulp(0)))
    magnification = _magnification(log_level, problem.decided.matrix.rank)
    law = law_of(problem.decided, problem.rounded, problem.digits, TARGET / magnification)
    critical, means = law.spectrum.critical_value(alpha), law.means(points.array)
    results = [law.spectrum.exceedance(each, critical) for each in means.values]
    report(means.plus(law.error, SMALL_TRACE).doubt("The power", magnification))
    if problem.rounded.single:
        return results[0]
    kernel = inexact_kernel(problem.digits)
    return kernel.export(kernel.array(objects(results, (len(results),))))


def _wald(problem: Problem, method: str, target: float) -> tuple[Wald | None, tuple[str, ...]]:
    """With the notes on it. A test that does not use the WTS does not fail for it."""
    natural, is_used = problem.natural, method == "wald"
    if not is_used and problem.hypothesis.shape[1] > _WTS_COLUMNS[natural.kernel.name]:
        return None, ()
    try:
        found = wald_of(problem, target if is_used else TARGET)
    except LimitError as error:
        if is_used:
            raise
        return None, (f"The WTS is left out. {error}",)
    return found, _notes(found.rank, problem.decided.matrix.rank)


def wald_of(problem: Problem, target: float) -> Wald:
    with suppress(ExactLimitError):
        if not problem.natural.kernel.epsilon:
            return wald.wts(system_of(problem.hypothesis), problem.natural, target)
    return wald.wts(problem.decided, problem.rounded, target)


def _notes(variance_rank: int, rank: int) -> tuple[str, ...]:
    if variance_rank == rank:
        return ()
    return (
        f"HΣHᵀ has rank {variance_rank}, below the rank {rank} of H. The WTS ignores the "
        "directions without variance, and then depends on how the hypothesis is written.",
    )
