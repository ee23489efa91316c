"""Tests of the user's own hypothesis on the means, covariances or correlations of samples."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, get_args

import numpy as np

from symats.analysis.anova.own_hypotheses import about
from symats.analysis.data.given_samples import Samples, read_samples
from symats.analysis.data.named_samples import entry_names
from symats.analysis.estimates.correlations import estimate_correlations
from symats.analysis.estimates.moments import (
    Estimate,
    check_entries,
    estimate_covariances,
    estimate_means,
)
from symats.analysis.hypotheses.stated import aligned_with
from symats.analysis.methods.pearson import Pearson, pearson_test
from symats.analysis.methods.pearson_groups import LEAST_SUBJECTS, pearson_groups_test
from symats.analysis.methods.projection import Projection, project
from symats.analysis.methods.resampling import (
    MonteCarlo,
    Plan,
    Progress,
    Scheme,
    check_choice,
    plan_resampling,
)
from symats.analysis.methods.root import Root, probes
from symats.analysis.methods.schemes import ats_scheme, permutation_scheme, wts_scheme
from symats.analysis.methods.tails import log_chi_square_tail, log_f_tail, satterthwaite
from symats.analysis.sample_test.cautions import sample_cautions
from symats.analysis.sample_test.results import SampleTestResult
from symats.arithmetic.quiet import quietly
from symats.core.accepted import (
    EstimandName,
    HypothesisLike,
    MatrixLike,
    Resampling,
    SampleMethod,
    Variance,
)
from symats.core.hypothesis import Hypothesis, as_hypothesis
from symats.core.inputs.names import listing
from symats.core.state import require_consistent, system_of
from symats.errors import InputError
from symats.inference.distribution import WeightedChiSquare
from symats.options import for_reader


class Estimand(NamedTuple):
    estimate: Callable[[Samples], Estimate]
    entries: Callable[[int], int]  # of one sample's part of θ, for so many variables
    least: int  # subjects in a sample


ESTIMANDS = {
    "mean": Estimand(lambda given: estimate_means(given.matrices), lambda p: p, 2),
    "covariance": Estimand(
        lambda given: estimate_covariances(given.matrices), lambda p: math.comb(p + 1, 2), 3
    ),
    "correlation": Estimand(estimate_correlations, lambda p: math.comb(p, 2), 3),
}
METHODS = get_args(SampleMethod)


@quietly
def sample_test(
    h: HypothesisLike,
    *samples: MatrixLike,
    estimand: EstimandName = "mean",
    method: SampleMethod = "box",
    resampling: Resampling | None = None,
    n_resamples: int = 9999,
    rng: int | np.random.Generator | None = None,
    progress: Progress | None = None,
    variance: Variance = "delta",
) -> SampleTestResult:
    """Test Hθ = y on independent n×p samples, where θ lists one sample's estimand after another.

    The estimand is the "mean" vector, the "covariance" matrix as its upper triangle by rows, or
    the "correlation" matrix as that without the diagonal. ATS_s is referred to F(df1, ∞) by "box",
    to F(df1, df2) by "welch" and to its limit law by "weighted"; "wald" uses the WTS; "pearson" is
    for the means of many variables, also more than subjects. For correlations in small samples,
    `variance="jackknife"` keeps the level better than the delta method.

    >>> round(sample_test([[1, -1]], [1.0, 2.0, 3.0], [4.0, 6.0, 8.0]).statistic, 9)
    9.6
    """
    check_choice("estimand", estimand, tuple(ESTIMANDS))
    check_choice("method", method, METHODS)
    check_choice("variance", variance, get_args(Variance))
    plan = plan_resampling(resampling, n_resamples, rng, progress)
    hypothesis, is_one_mean = as_hypothesis(h), estimand == "mean" and len(samples) == 1
    tested = system_of(hypothesis).matrix if is_one_mean else None
    given = read_samples(samples, hypothesis.names if is_one_mean else None, tested)
    if hypothesis.names and estimand != "mean" and len(samples) == 1:
        hypothesis = _on_entries(hypothesis, given, estimand)
    return decide(hypothesis, given, estimand, method, plan, variance)


def _on_entries(hypothesis: Hypothesis, sample: Samples, estimand: str) -> Hypothesis:
    """Names such as var_a and cor_a_b pick their entries. Other names are taken in order."""
    check_entries(len(sample.matrices[0]), ESTIMANDS[estimand].entries(len(sample.variables)))
    entries = entry_names(sample.variables, estimand)
    if set(entries).isdisjoint(hypothesis.names or ()):
        return hypothesis
    with about(f"θ lists {listing(entries, 20)}"):
        return aligned_with(hypothesis, [entries])


@quietly
def decide(
    hypothesis: Hypothesis,
    samples: Samples,
    estimand: str,
    method: str,
    plan: Plan | None,
    variance: str,
) -> SampleTestResult:
    resampling = plan.scheme if plan else None
    _check_options(len(samples.matrices), estimand, method, resampling)
    jackknife = variance == "jackknife"
    if jackknife and estimand != "correlation":
        raise InputError(
            "The jackknife is for correlations: for means it changes nothing, and for covariances "
            "it does not keep the level. Leave out --variance='jackknife'."
        )
    _check_sizes(samples, estimand, method, jackknife)
    _check_width(hypothesis, samples, estimand)
    estimator = (
        partial(estimate_correlations, jackknife=True)
        if jackknife
        else ESTIMANDS[estimand].estimate
    )
    root, estimate = _root(hypothesis), estimator(samples)
    projection = project(root, estimate)
    _check_variance(projection, needs_wts=method == "wald" or resampling == "permutation")
    projection.report("The test")
    high_dimensional = pearson_test if len(samples.matrices) == 1 else pearson_groups_test
    pearson = high_dimensional(projection, estimate) if method == "pearson" else None
    sizes = list(map(len, samples.matrices))
    df2 = satterthwaite(projection.shares, sizes) if method == "welch" else None
    statistic, df, log_pvalue = _asymptotic(method, projection, pearson, df2)
    drawn = plan.run(_scheme(plan.scheme, method, projection, pearson)) if plan else MonteCarlo()
    notes = sample_cautions(projection, estimand, method, resampling, jackknife)
    return SampleTestResult(
        statistic=statistic,
        pvalue=math.exp(log_pvalue),
        log_pvalue=log_pvalue,
        method=method,
        estimand=estimand,
        df=df,
        ats_s=projection.ats_s,
        wts=projection.wts,
        wts_valid=projection.wts_valid,
        resampling=resampling,
        n_resamples=plan.draws if plan else None,
        resampling_pvalue=drawn.pvalue,
        resampling_error=drawn.error,
        traces=pearson.traces if pearson else None,
        notes=tuple(map(for_reader, [*hypothesis.notes, *samples.notes, *notes])),
        df2=df2,
        group_sizes=dict(zip(samples.labels, sizes, strict=True)),
        variables=samples.variables,
        variance=variance,
    )


def _check_options(count: int, estimand: str, method: str, resampling: str | None) -> None:
    if estimand == "correlation" and resampling == "permutation":
        raise InputError(
            "Correlations cannot be permuted, since each subject's part depends on its whole "
            'sample. Use resampling="parametric" or "wild".'
        )
    if method != "pearson":
        return
    if estimand != "mean":
        raise InputError(f'method="pearson" is for means. Use "box" or "welch" for {estimand}s.')
    if resampling and count > 1:
        raise InputError(
            'For several samples, method="pearson" has no resampling: centring them would bias '
            "the draws. Leave resampling out."
        )
    if resampling not in (None, "wild"):
        raise InputError(
            f'method="pearson" has no {resampling} resampling, which rests on an estimate of the '
            'whole covariance matrix. Use resampling="wild".'
        )


def _check_sizes(samples: Samples, estimand: str, method: str, jackknife: bool) -> None:
    least = ESTIMANDS[estimand].least + jackknife
    if method == "pearson":
        least = 3 if len(samples.matrices) == 1 else LEAST_SUBJECTS
    for label, matrix in zip(samples.labels, samples.matrices, strict=True):
        if len(matrix) < least:
            raise InputError(
                f"The shape of {label} is {len(matrix)}×{matrix.shape[1]}, but this test needs at "
                f"least {least} subjects in each sample. Give one row for each subject."
            )


def _check_width(hypothesis: Hypothesis, samples: Samples, estimand: str) -> None:
    count, variables = len(samples.matrices), samples.matrices[0].shape[1]
    each = ESTIMANDS[estimand].entries(variables)
    if not each:
        raise InputError("A correlation needs two variables, but the samples have one column.")
    if system_of(hypothesis).matrix.shape[1] != each * count:
        raise InputError(
            f"H has {hypothesis.shape[1]} columns, but θ has {each * count} entries: "
            f"{count} × {each}, the number of samples times the {estimand}s of {variables} "
            "variables. Pass each sample as an argument of its own, with one row for each subject."
        )


def _root(hypothesis: Hypothesis) -> Root:
    root = Root.of(hypothesis)
    require_consistent(system_of(hypothesis))
    if not root.system.matrix.shape[0]:
        raise InputError("H is zero, so the trace of HΣHᵀ is zero. Give it a row that is not.")
    return root


def _check_variance(projection: Projection, *, needs_wts: bool) -> None:
    if not projection.has_variance:
        raise InputError(
            "The trace of the estimated HΣHᵀ is zero: up to rounding, what H measures is the same "
            "for all subjects of a sample. Check that the data are not constant."
        )
    if needs_wts and not projection.wts_valid:
        raise InputError(
            f"The WTS is not valid here: H has rank {len(projection.residual)}, but the estimated "
            f"HΣHᵀ has only rank {projection.wts_df}, from too few subjects or from variables that "
            'depend on each other. Use method="box", with parametric or wild resampling if any.'
        )


def _asymptotic(
    method: str, projection: Projection, pearson: Pearson | None, df2: float | None
) -> tuple[float, float | None, float]:
    """The statistic, its degrees of freedom, and the logarithm of its p-value."""
    if pearson is not None:
        return pearson.statistic, pearson.df, pearson.log_pvalue
    if method == "wald":
        wts, rank = projection.wts, projection.wts_df
        return wts, rank, log_chi_square_tail(wts, rank)
    ats_s = projection.ats_s
    if method == "weighted":
        return ats_s, None, float(WeightedChiSquare(projection.eigenvalues).logsf(ats_s))
    return ats_s, projection.df1, log_f_tail(ats_s, projection.df1, df2 or math.inf)


def _scheme(name: str, method: str, projection: Projection, pearson: Pearson | None) -> Scheme:
    if pearson and pearson.wild_scheme:
        return pearson.wild_scheme()
    if name != "permutation":
        return (wts_scheme if method == "wald" else ats_scheme)(name, projection)
    root, count = projection.root, len(projection.groups)
    # H(1 ⊗ I) = 0 shows in the images of a few vectors that are the same in every group.
    compares_groups = root.annihilates(np.tile(probes(root.width // count), count))
    if root.system.right_side().any() or not (compares_groups or root.is_contrast):
        raise InputError(
            "Permuting needs a hypothesis that holds when all samples, or all entries of θ, are "
            'alike: y = 0, and rows of H that sum to zero. Use resampling="parametric" or "wild".'
        )
    return permutation_scheme(projection, whole_subjects=compares_groups)
