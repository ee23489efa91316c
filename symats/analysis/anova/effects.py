"""The tests of each term: the ATS, the WTS, for several outcomes the MATS, and resampling."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from symats.analysis.anova.cautions import Doubts, wts_size
from symats.analysis.anova.fit import Fit
from symats.analysis.anova.results import Effect
from symats.analysis.anova.terms import Term
from symats.analysis.data.design import Design, describe, size_of
from symats.analysis.methods.incomplete import IncompleteProjection
from symats.analysis.methods.mats import Mats, mats_of
from symats.analysis.methods.projection import Projection
from symats.analysis.methods.resampling import MonteCarlo, Plan, Scheme
from symats.analysis.methods.root import Root, probes
from symats.analysis.methods.schemes import ats_scheme, permutation_scheme, wts_scheme
from symats.analysis.methods.tails import log_chi_square_tail, log_f_tail, satterthwaite
from symats.errors import InputError


@dataclass
class Table:
    doubts: Doubts
    effects: list[Effect] = field(default_factory=list)
    untestable: dict[str, str] = field(default_factory=dict)  # the reason, by name


def tabulate(terms: Sequence[Term], fit: Fit, plan: Plan | None) -> Table:
    table, runs = Table(Doubts(fit)), 2 if fit.design.outcomes else 1
    for number, term in enumerate(terms):
        projection = fit.project(term.root())
        needs_mats = bool(fit.design.outcomes) and projection.has_variance
        mats = mats_of(projection, term.name) if needs_mats else None
        if not projection.has_variance or (needs_mats and mats is None):
            table.untestable[term.name] = _why_untestable(term, fit, projection)
            continue
        projection.report(f"The test of {term.name}")
        schemes = _schemes(plan.scheme, term, projection, mats) if plan else []
        drawn = [
            plan.run(scheme, step=step, steps=runs * len(terms))
            for step, scheme in enumerate(schemes, runs * number)
            if plan
        ]
        effect = _effect(term, projection, mats, *drawn)
        table.effects.append(replace(effect, same_as=_same_as(effect, table.effects)))
        table.doubts.add(term.name, projection, mats, effect.df2, effect._wts_size)
    if not table.effects:
        raise InputError(
            f"{next(iter(table.untestable.values()))} No effect has any variance; check that the "
            "response is not constant within the groups."
        )
    if plan and plan.progress:  # also if the last effect had no draws
        plan.progress(runs * len(terms) * plan.draws, runs * len(terms) * plan.draws)
    return table


def _why_untestable(term: Term, fit: Fit, projection: Projection) -> str:
    if projection.has_variance:
        varies = np.concatenate([group.varies for group in projection.groups])
        cell = describe(fit.design.between + fit.design.measures, int(varies.argmin()))
        reason = f"the MATS needs variance in more cells, and there is none at {cell}"
    elif fit.n_missing:
        reason = "its estimated variance is not positive, from constant values or too many gaps"
    else:
        reason = (
            "its contrasts are the same for all subjects of a group, up to rounding, so the trace "
            "of its covariance is zero"
        )
    return f"The effect {term.name} cannot be tested: {reason}."


def _schemes(name: str, term: Term, projection: Projection, mats: Mats | None) -> list[Scheme]:
    """For `resampling_pvalue`, and with the MATS for `wts_resampling_pvalue` too."""
    if mats is not None:
        return [
            mats.scheme(name),
            *([wts_scheme(name, projection)] if projection.wts_valid else []),
        ]
    if isinstance(projection, IncompleteProjection):
        return [projection.wild_scheme()]
    if name != "permutation":
        return [ats_scheme(name, projection)]
    if not projection.root.compares:
        raise InputError(
            f"Hypothesis {term.name!r}: permuting needs y = 0, and rows of H that sum to zero. "
            'Use resampling="parametric" or "wild".'
        )
    return [permutation_scheme(projection, whole_subjects=False)] if projection.wts_valid else []


def _effect(term: Term, projection: Projection, mats: Mats | None, *drawn: MonteCarlo) -> Effect:
    df2 = math.inf
    if _sees_only_subject_means(projection.root, term.design):
        df2 = satterthwaite(projection.shares, [group.size for group in projection.groups])
    log_pvalue = log_f_tail(projection.ats_s, projection.df1, df2)
    wts, wts_df, valid = projection.wts, projection.wts_df, projection.wts_valid
    wts_log_pvalue = log_chi_square_tail(wts, wts_df) if valid else None
    mats_log_pvalue = mats.log_pvalue if mats else None
    first, second, *_ = *drawn, MonteCarlo(), MonteCarlo()
    return Effect(
        name=term.name,
        ats_s=projection.ats_s,
        df1=projection.df1,
        df2=df2,
        pvalue=math.exp(log_pvalue),
        log_pvalue=log_pvalue,
        wts=wts,
        wts_df=wts_df,
        wts_pvalue=None if wts_log_pvalue is None else math.exp(wts_log_pvalue),
        wts_log_pvalue=wts_log_pvalue,
        wts_valid=valid,
        resampling_pvalue=first.pvalue,
        resampling_error=first.error,
        _term=term,
        mats=mats.statistic if mats else None,
        mats_pvalue=None if mats_log_pvalue is None else math.exp(mats_log_pvalue),
        mats_log_pvalue=mats_log_pvalue,
        wts_resampling_pvalue=second.pvalue,
        wts_resampling_error=second.error,
        _wts_size=wts_size(projection) if valid else 0.0,
    )


def _sees_only_subject_means(root: Root, design: Design) -> bool:
    """Whether H ignores every departure of the within-subject levels from their mean."""
    points = probes(root.width)
    points = points.reshape(len(points), size_of(design.between), size_of(design.within), -1)
    return root.annihilates((points - points.mean(axis=2, keepdims=True)).reshape(len(points), -1))


def _same_as(effect: Effect, above: Sequence[Effect]) -> str | None:
    if effect._term.own is None:  # the effects of a design all differ
        return None
    for other in above:
        # A valid WTS is the same for all formulations, which spares most comparisons.
        is_near = math.isclose(effect.wts, other.wts, rel_tol=1e-3, abs_tol=1e-6)
        may_be = is_near or not (effect.wts_valid and other.wts_valid)
        if may_be and other.same_as is None and effect._term.states_the_same(other._term):
            return other.name
    return None
