"""p-values and power, for an estimate x ~ N(θ, cov)."""

import math
from dataclasses import dataclass, replace
from typing import Any, get_args

import numpy as np

from symats.arithmetic import Scalar, inexact_kernel
from symats.arithmetic.arrays import objects
from symats.core.display import Displayed
from symats.core.evaluation import statistics, wald
from symats.core.evaluation.accuracy import PROMISED, TARGET, Bound
from symats.core.evaluation.wald import Wald
from symats.core.hypothesis import as_hypothesis
from symats.core.inputs.accepted import HypothesisLike, MatrixLike, Number, TestMethod
from symats.core.quiet import quietly
from symats.core.rounding.singularity import CLOSE
from symats.core.state import given_of, ranked_given, system_of
from symats.errors import ExactLimitError, InputError
from symats.inference.distribution import WeightedChiSquare
from symats.inference.laws import law_of
from symats.inference.problem import Problem, pose
from symats.inference.spectrum import check_level
from symats.matrices.factors import constant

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
    statistic: Any
    df: Any
    pvalue: Any
    log_pvalue: Any
    ats: Any
    ats_s: Any
    ats_f: Any
    wts: Any
    arithmetic: str
    digits: int | None
    notes: tuple[str, ...]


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
    decision, found, bound = _decide(problem, method, _TARGET)
    df = constant(problem.kernel, decision.df)
    magnification = max(
        1 if row.pvalue == 0 and row.log_pvalue < _LEAST_LOG else _magnification(row.log_pvalue, df)
        for row in rows_of(decision)
    )
    if bound.error * magnification > PROMISED:
        decision, found, bound = _decide(problem, method, TARGET / magnification)
    bound.report("The test", magnification)
    if found is not None:
        if method == "wald" and found.play * min(magnification, _wald_cap(found)) > PROMISED:
            found = replace(found, doubt=found.doubt or CLOSE)
        found.report_rank()
        found.computed.bound.report("The WTS")
    return decision


def is_batch(decision: Decision) -> bool:
    return isinstance(decision.pvalue, np.ndarray)


def rows_of(decision: Decision) -> list[Decision]:
    """One decision for each x."""
    if not is_batch(decision):
        return [decision]
    columns = {name: each for name, each in vars(decision).items() if isinstance(each, np.ndarray)}
    return [
        replace(decision, **{name: each.item(row) for name, each in columns.items()})
        for row in range(len(decision.pvalue))
    ]


def _gathered(values: list[Any], single: bool) -> Any:
    if single:
        return values[0]
    are_floats = all(isinstance(each, float) for each in values)
    return np.array(values) if are_floats else objects(values, (len(values),))


def _decide(
    problem: Problem, method: str, target: float
) -> tuple[Decision, wald.Wald | None, Bound]:
    """The decision, its WTS, and a bound on the errors in what its p-value comes from."""
    arguments, kernel = problem.natural, problem.natural.kernel
    system, given = system_of(problem.hypothesis), given_of(problem.hypothesis)
    trace = statistics.trace_of(system, given, arguments, second=True, target=target)
    computed = statistics.ats(system, given, arguments, trace, target)
    ats_s, bound, single = computed.values, computed.bound, arguments.single
    ats = [statistics.unstandardized(kernel, each, trace) for each in ats_s]
    ats_f = kernel.tidy(ats_s * trace.freedom)

    def export(values: Any) -> Any:
        return _gathered([kernel.export_scalar(each) for each in values], single)

    found, wts = None, None
    notes: tuple[str, ...] = ()
    if method == "wald" or system.matrix.shape[1] <= _WTS_COLUMNS[kernel.name]:
        found = _wald(problem, target if method == "wald" else TARGET)
        wts, notes = (
            _gathered([found.kernel.export_scalar(each) for each in found.computed.values], single),
            _notes(found.rank, problem.given.system.matrix.rank),
        )
    if method == "weighted":
        null = law_of(problem.given, problem.rounded, problem.digits, target)
        law, quantile, df, bound = (
            null.spectrum.null_law(),
            ats_s,
            trace.freedom,
            bound + null.bound,
        )
    else:
        df, quantile = trace.freedom, ats_f
        if found is not None and method == "wald":
            df, quantile = _positive_rank(found), found.computed.values
            bound = found.computed.bound + (bound if bound.error > PROMISED else Bound())
        law = WeightedChiSquare([1], df=constant(problem.kernel, df), digits=problem.digits)
    quantiles = [constant(problem.kernel, each) for each in quantile]
    decision = Decision(
        method=method,
        statistic={"weighted": export(ats), "box": export(ats_s), "wald": wts}[method],
        df=df if method == "wald" else kernel.export_scalar(df),
        pvalue=_gathered([law.sf(each) for each in quantiles], single),
        log_pvalue=_gathered([law.logsf(each) for each in quantiles], single),
        ats=export(ats),
        ats_s=export(ats_s),
        ats_f=export(ats_f),
        wts=wts,
        arithmetic=kernel.name,
        digits=problem.digits,
        notes=notes,
    )
    return decision, found, bound


def _positive_rank(found: wald.Wald) -> int:
    if not found.rank:
        found.report_rank()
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
    largest = min(found.computed.values.max(), 1e300) if found.play else 0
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
    magnification = _magnification(log_level, problem.given.system.matrix.rank)
    law = law_of(problem.given, problem.rounded, problem.digits, TARGET / magnification)
    critical, means = law.spectrum.critical_value(alpha), law.means(points.array)
    results = [law.spectrum.exceedance(each, critical) for each in means.values]
    (law.bound + means.bound).report("The power", magnification)
    if problem.rounded.single:
        return results[0]
    kernel = inexact_kernel(problem.digits)
    return kernel.export(kernel.array(objects(results, (len(results),))))


def _wald(problem: Problem, target: float) -> wald.Wald:
    try:
        given = ranked_given(problem.hypothesis, problem.natural.kernel)
        return wald.wts(given, problem.natural, target)
    except ExactLimitError:
        return wald.wts(problem.given, problem.rounded, target)


def _notes(variance_rank: int, rank: int) -> tuple[str, ...]:
    if variance_rank == rank:
        return ()
    return (
        f"HΣHᵀ has rank {variance_rank}, below the rank {rank} of H. The WTS ignores the "
        "directions without variance, and then depends on how the hypothesis is written.",
    )
