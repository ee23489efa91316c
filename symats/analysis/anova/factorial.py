"""The analysis of a factorial design, with any between- and within-subject factors."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np

from symats.analysis.anova.cautions import row_cautions
from symats.analysis.anova.effects import tabulate
from symats.analysis.anova.fit import Fit
from symats.analysis.anova.own_hypotheses import Hypotheses, own_terms
from symats.analysis.anova.results import AnovaResult, checked_level
from symats.analysis.anova.terms import effect_terms
from symats.analysis.data.layouts import read_layout, unnamed_factor
from symats.analysis.estimates.cell_intervals import cells_of
from symats.analysis.methods.resampling import Progress, plan_resampling
from symats.arithmetic.quiet import quietly
from symats.core.accepted import DataLike, Ranks, Resampling
from symats.errors import InputError
from symats.files.columns import DataTable
from symats.options import for_reader


@quietly
def anova(
    data: DataLike | DataTable,
    *,
    response: str | Sequence[str],
    subject: str | None = None,
    between: str | Sequence[str] = (),
    within: str | Sequence[str] | Mapping[str, Sequence[object]] = (),
    ranks: Ranks = False,
    resampling: Resampling | None = None,
    n_resamples: int = 9999,
    rng: int | np.random.Generator | None = None,
    drop_incomplete: bool = False,
    progress: Progress | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    hypotheses: "Hypotheses | None" = None,
    multivariate: bool = False,
    missing: Literal["available"] | None = None,
    level: float = 0.95,
    nested: Mapping[str, str] | None = None,
) -> AnovaResult:
    """Test every main effect and interaction, without assuming equal covariances or sphericity.

    `data` is a path, a pandas or polars frame, or a dict of columns. It has one row for each
    measurement, or one for each subject if `response` lists several columns. `resampling` is
    "parametric" or "wild" for ATS_s, or "permutation" for the WTS; `progress(done, total)` is
    called after each batch of draws.

    `hypotheses` adds rows, as in {"label": H, "trend": ("week", "successive")}. `multivariate`
    takes the responses as different outcomes, `missing="available"` uses every observed value,
    and `level` is that of the cells' intervals. `ranks` is True for mid-ranks, or "pseudo" for
    pseudo-ranks. `nested` maps a fixed between-subject factor to the one that it lies within.

    >>> data = {"before": [1, 2, 3], "during": [2, 4, 3], "after": [4, 3, 8]}
    >>> round(anova(data, response=["before", "during", "after"])["time"].ats_s, 9)
    3.0
    """
    plan = plan_resampling(resampling, n_resamples, rng, progress)
    ranks = _checked_ranks(ranks)
    _check_flags(drop_incomplete=drop_incomplete, multivariate=multivariate)
    _check_methods(ranks, multivariate, missing, resampling)
    level = checked_level(level)
    layout = read_layout(
        data,
        response,
        subject,
        between,
        within,
        nested=nested,
        ranks=bool(ranks),
        drop_incomplete=drop_incomplete,
        multivariate=bool(multivariate),
        keep_missing=missing is not None,
        separator=separator,
        decimal=decimal,
        sheet=sheet,
        encoding=encoding,
    )
    roles, design = layout.roles, layout.design
    fit = Fit.of(design, layout.samples, ranks=ranks)
    _check_resampling(resampling, fit)
    own, readings = own_terms(hypotheses, design, ranks=bool(ranks))
    table = tabulate([*effect_terms(design), *own], fit, plan)
    notes = [
        *layout.notes,
        *readings,
        *table.untestable.values(),
        *unnamed_factor(roles),
        *table.doubts.notes(resampling),
        *row_cautions([effect.same_as for effect in table.effects]),
    ]
    return AnovaResult(
        response=roles.responses if len(roles.responses) > 1 else roles.responses[0],
        between=roles.between,
        within=roles.within,
        ranks=fit.ranks,
        resampling=resampling,
        n_resamples=plan.draws if plan else None,
        multivariate=bool(multivariate),
        missing=missing,
        level=level,
        levels={factor.name: factor.levels for factor in design.factors},
        group_sizes=dict(zip(design.groups(), fit.sizes, strict=True)),
        n_missing=fit.n_missing,
        dropped=layout.dropped,
        cells=cells_of(design, fit.samples, ranks=fit.ranks, level=level),
        notes=tuple(map(for_reader, notes)),
        _effects=tuple(table.effects),
        _untestable=table.untestable,
        _fit=fit,
    )


def _checked_ranks(ranks: object) -> Ranks:
    if ranks not in (True, False, "pseudo"):
        raise InputError(f'ranks must be True or False, or "pseudo"; got {ranks!r:.40}.')
    return "pseudo" if ranks == "pseudo" else bool(ranks)


def _check_flags(**flags: object) -> None:
    for option, value in flags.items():
        if value not in (True, False):
            raise InputError(f"{option} must be True or False; got {value!r}.")


def _check_methods(ranks: Ranks, multivariate: bool, missing: object, resampling: object) -> None:
    if missing is not None and not (isinstance(missing, str) and missing == "available"):
        raise InputError(
            f'Unknown missing {missing!r}. Choose "available" to use every observed value, or '
            "drop subjects with --drop-incomplete."
        )
    if multivariate and ranks:
        raise InputError(
            "Ranks are not offered for several outcomes. Rank one outcome at a time, or analyse "
            "the means."
        )
    if multivariate and resampling == "permutation":
        raise InputError(
            "Permuting would mix the values of different outcomes. "
            'Use resampling="parametric" or "wild".'
        )


def _check_resampling(resampling: str | None, fit: Fit) -> None:
    if not fit.n_missing or resampling is None:
        return
    if fit.design.outcomes:
        raise InputError(
            "Several outcomes with missing values have no resampling. Leave it out, or replace "
            "--missing='available' by --drop-incomplete."
        )
    if resampling != "wild":
        raise InputError(
            f"With missing values, {resampling} resampling is not valid: it needs complete "
            'subjects or a semidefinite covariance. Use resampling="wild".'
        )
