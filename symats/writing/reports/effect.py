"""One row of an analysis, and the table of several."""

from collections.abc import Sequence

from symats.analysis.anova.cautions import TOLERATED
from symats.analysis.anova.results import Effect
from symats.writing.plain.table_numbers import probability_column, statistic_text
from symats.writing.report import Lines, Report, Style, Table, titles

_USELESS = 0.15  # a true level, for a nominal 5%


def report(result: Effect, style: Style) -> Report:
    below = wts_doubts([result])
    below += [f"It states the same hypothesis as {result.same_as}."] if result.same_as else []
    for label, pvalue, error in (
        ("Resampled p", result.resampling_pvalue, result.resampling_error),
        ("Resampled p (WTS)", result.wts_resampling_pvalue, result.wts_resampling_error),
    ):
        if pvalue is not None:
            below.append(f"{label}: {pvalue:.3g} ± {error:.2g}")
    return [tests([result], [result.name], style), Lines(below)]


def wts_doubts(effects: Sequence[Effect]) -> list[str]:
    """What the marks in the table of `tests` mean."""
    lines, worst = [], max(effect._wts_size for effect in effects)
    if worst > TOLERATED:
        left_out = f". Where its true level is over {_USELESS:.0%}, its p-value is left out"
        left_out *= worst > _USELESS
        lines.append(f"† The WTS rejects too often in groups this small{left_out}.")
    if not all(effect.wts_valid for effect in effects):
        lines.append(
            "The WTS is not valid where the estimated covariance is not positive definite."
        )
    return lines


def tests(effects: Sequence[Effect], names: Sequence[str], style: Style) -> Table:
    """With several outcomes the ATS depends on their units, so the MATS takes its place."""

    def number(value: float, decimals: int) -> str:
        return statistic_text(value, decimals, style.significant)

    def first_test(effect: Effect) -> list[str]:
        if effect.mats is not None:
            return [number(effect.mats, 3)]
        freedom = number(effect.df1, 3), number(effect.df2, 2)
        return [number(effect.ats_s, 3), *freedom]

    first = ["ATS_s", "$df1$", "$df2$", "$p$"] if effects[0].mats is None else ["MATS", "$p$"]
    pvalues = [each.pvalue if each.mats is None else each.mats_pvalue for each in effects]
    of_wts = probability_column([each.wts_pvalue for each in effects], style)
    rows = [
        [
            name,
            *first_test(effect),
            pvalue,
            number(effect.wts, 2),
            str(effect.wts_df),
            "-" if effect._wts_size > _USELESS else wts_pvalue,
        ]
        for name, effect, pvalue, wts_pvalue in zip(
            names, effects, probability_column(pvalues, style), of_wts, strict=True
        )
    ]
    header = titles("effect", *first, "WTS", "df", "$p$ (WTS)")
    if any(marks := ["†" * (effect._wts_size > TOLERATED) for effect in effects]):
        header, rows = [*header, ""], [[*row, mark] for row, mark in zip(rows, marks, strict=True)]
    return Table(header, rows)
