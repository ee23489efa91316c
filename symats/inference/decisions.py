"""p-values and power, for an estimate x ~ N(θ, cov)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from symats.arithmetic import Array, InexactArithmetic, Scalar, inexact_kernel
from symats.arithmetic.arrays import objects
from symats.core import statistics
from symats.core.arguments import Arguments
from symats.core.display import Displayed
from symats.core.factors import constant
from symats.core.hypothesis import (
    Hypothesis,
    arguments_for,
    as_hypothesis,
    quietly,
    require_solvable,
    root_in,
    system_of,
)
from symats.core.values import gather
from symats.errors import ExactLimitError, InputError
from symats.inference.distribution import WeightedChiSquare
from symats.inference.spectrum import Spectrum, spectrum

METHODS = ("weighted", "box", "wald")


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
    hypothesis = as_hypothesis(h)
    arguments, inexact = _arguments(hypothesis, x, cov, digits, "x")
    kernel, system = arguments.kernel, system_of(hypothesis).to(arguments.kernel)
    ats = statistics.wide_ats(system, arguments.point())
    (ats_s,), freedom = statistics.standardized(system, arguments, second=True)
    rounded = arguments_for(hypothesis, x, cov, use=inexact)
    wts, rank = _wald(hypothesis, arguments, rounded)
    ats_f = kernel.tidy(np.array([ats_s * freedom]))[0]
    if method == "weighted":
        law, quantile = _spectrum(hypothesis, rounded, inexact).null_law(), ats_s
    else:
        df, quantile = (rank, wts) if method == "wald" else (freedom, ats_f)
        law = WeightedChiSquare([1], df=constant(inexact, df), digits=inexact.digits)
    quantile = constant(inexact, quantile)
    export = kernel.export_scalar
    return Decision(
        method=method,
        statistic=export({"weighted": ats, "box": ats_s, "wald": wts}[method]),
        df=rank if method == "wald" else export(freedom),
        pvalue=law.sf(quantile),
        log_pvalue=law.logsf(quantile),
        ats=export(ats),
        ats_s=export(ats_s),
        ats_f=export(ats_f),
        wts=export(wts),
        arithmetic=kernel.name,
        digits=inexact.digits,
        notes=_notes(rank, root_in(hypothesis, inexact).matrix.shape[0]),
    )


@quietly
def power(h: Any, theta: Any, cov: Any, *, alpha: Any = 0.05, digits: int | None = None) -> Any:
    """The probability that the ATS exceeds its exact level-alpha critical value, for x ~ N(θ, cov).

    theta holds d values, or one row of d for each result.
    """
    hypothesis = as_hypothesis(h)
    _, inexact = _arguments(hypothesis, theta, cov, digits, "theta")
    arguments = arguments_for(hypothesis, theta, cov, role="theta", use=inexact)
    arguments.points.require_finite()
    results = list(
        map(power_at(hypothesis, arguments, inexact, alpha), inexact.array(arguments.points.array))
    )
    if arguments.single:
        return results[0]
    return inexact.export(inexact.array(objects(results, (len(results),))))


def power_at(
    hypothesis: Hypothesis, arguments: Arguments, kernel: InexactArithmetic, alpha: Any
) -> Callable[[Array], Any]:
    """The power as a function of θ, with the critical value found once."""
    found = _spectrum(hypothesis, arguments, kernel)
    critical = constant(kernel, found.null_law().isf(check_level(alpha, kernel)))
    return lambda theta: found.exceedance(theta, critical)


def check_level(alpha: Any, kernel: InexactArithmetic) -> Scalar:
    level = kernel.array(gather([alpha], "alpha").array)[0]
    if not 0 < level < 1:
        raise InputError(f"alpha must lie between 0 and 1, such as 0.05 for 5%; got {alpha}.")
    return level


def _arguments(
    hypothesis: Hypothesis, x: Any, cov: Any, digits: int | None, role: str
) -> tuple[Arguments, InexactArithmetic]:
    """With digits, floats count as the decimals that they show, so that no digit is made up."""
    arguments = arguments_for(hypothesis, x, cov, role=role)
    inexact = inexact_kernel(arguments.kernel.digits if digits is None else digits)
    if digits is not None and arguments.kernel.epsilon:
        arguments = arguments_for(hypothesis, x, cov, role=role, use=inexact)
    require_solvable(hypothesis, inexact)
    return arguments, inexact


def _spectrum(hypothesis: Hypothesis, arguments: Arguments, kernel: InexactArithmetic) -> Spectrum:
    return spectrum(kernel, root_in(hypothesis, kernel), statistics.required_covariance(arguments))


def _wald(hypothesis: Hypothesis, arguments: Arguments, rounded: Arguments) -> tuple[Scalar, int]:
    try:
        values, rank = statistics.wts(root_in(hypothesis, arguments.kernel), arguments)
    except ExactLimitError:
        values, rank = statistics.wts(root_in(hypothesis, rounded.kernel), rounded)
    return values[0], rank


def _notes(variance_rank: int, rank: int) -> tuple[str, ...]:
    if variance_rank == rank:
        return ()
    return (
        f"HΣHᵀ has rank {variance_rank}, below the rank {rank} of H. The WTS ignores the "
        "directions without variance, and then depends on how the hypothesis is written.",
    )
