"""p-values and power, for an estimate x ~ N(θ, cov)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from symats.arithmetic import Scalar, inexact_kernel
from symats.arithmetic.arrays import objects
from symats.core import statistics
from symats.core.arguments import Arguments
from symats.core.display import Displayed
from symats.core.factors import constant
from symats.core.hypothesis import as_hypothesis, quietly, root_in, system_of
from symats.errors import ExactLimitError, InputError
from symats.inference.distribution import WeightedChiSquare
from symats.inference.problem import Problem, pose

METHODS = ("weighted", "box", "wald")
# Beyond these, the WTS costs more than the other tests, and is computed only when it is the test.
_WTS_COLUMNS = {"float": 1000, "precise": 50, "exact": 50}


@dataclass(frozen=True, repr=False, eq=False)
class Decision(Displayed):
    """`statistic` is the ATS for "weighted", ATS_s for "box" and the WTS for "wald".

    `df` is rank M for "wald", and otherwise f = (tr M)²/tr M². `log_pvalue` is the natural
    logarithm, which stays finite where a float p-value is 0.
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
    h: Any, x: Any, cov: Any, *, method: str = "weighted", digits: int | None = None
) -> Decision:
    """Test Hθ = y from an estimate x and the covariance matrix of that estimate.

    "weighted" refers the ATS to its exact law, a weighted sum of χ²₁ variables; "box" refers
    ATS_s to F(f, ∞); "wald" refers the WTS to χ² with rank M degrees of freedom.
    """
    if method not in METHODS:
        raise InputError(f"Unknown method {method!r}. Choose weighted, box or wald.")
    problem = pose(as_hypothesis(h), x, cov, digits, "x")
    arguments, kernel = problem.natural, problem.natural.kernel
    system = system_of(problem.hypothesis).to(kernel)
    ats = statistics.wide_ats(system, arguments.point())
    (ats_s,), freedom = statistics.standardized(system, arguments, second=True)
    ats_f = kernel.tidy(np.array([ats_s * freedom]))[0]
    is_cheap = system.matrix.shape[1] <= _WTS_COLUMNS[kernel.name]
    wts, rank = _wald(problem) if is_cheap or method == "wald" else (None, None)
    if method == "weighted":
        law, quantile = problem.spectrum.null_law(), ats_s
    else:
        df, quantile = (rank, wts) if method == "wald" else (freedom, ats_f)
        law = WeightedChiSquare([1], df=constant(problem.kernel, df), digits=problem.digits)
    quantile, export = constant(problem.kernel, quantile), kernel.export_scalar
    return Decision(
        method=method,
        statistic={"weighted": export(ats), "box": export(ats_s), "wald": wts}[method],
        df=rank if method == "wald" else export(freedom),
        pvalue=law.sf(quantile),
        log_pvalue=law.logsf(quantile),
        ats=export(ats),
        ats_s=export(ats_s),
        ats_f=export(ats_f),
        wts=wts,
        arithmetic=kernel.name,
        digits=problem.digits,
        notes=() if rank is None else _notes(rank, problem.root.matrix.shape[0]),
    )


@quietly
def power(h: Any, theta: Any, cov: Any, *, alpha: Any = 0.05, digits: int | None = None) -> Any:
    """The probability that the ATS exceeds its exact level-alpha critical value, for x ~ N(θ, cov).

    theta holds d values, or one row of d for each result.
    """
    problem = pose(as_hypothesis(h), theta, cov, digits, "theta")
    kernel, points = problem.kernel, problem.rounded.points
    points.require_finite()
    critical = problem.spectrum.critical_value(alpha)
    results = [problem.spectrum.exceedance(each, critical) for each in kernel.array(points.array)]
    if problem.rounded.single:
        return results[0]
    kernel = inexact_kernel(problem.digits)
    return kernel.export(kernel.array(objects(results, (len(results),))))


def _wald(problem: Problem) -> tuple[Scalar, int]:
    def compute(arguments: Arguments) -> tuple[Scalar, int]:
        values, rank = statistics.wts(root_in(problem.hypothesis, arguments.kernel), arguments)
        return arguments.kernel.export_scalar(values[0]), rank

    try:
        return compute(problem.natural)
    except ExactLimitError:
        return compute(problem.rounded)


def _notes(variance_rank: int, rank: int) -> tuple[str, ...]:
    if variance_rank == rank:
        return ()
    return (
        f"HΣHᵀ has rank {variance_rank}, below the rank {rank} of H. The WTS ignores the "
        "directions without variance, and then depends on how the hypothesis is written.",
    )
