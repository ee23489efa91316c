"""An analysis of a factorial design."""

from collections.abc import Sequence

from symats.analysis.anova.contrast_results import ContrastResult
from symats.analysis.anova.results import AnovaResult, Effect
from symats.writing.plain.table_numbers import (
    last_place,
    percent_text,
    resampled_text,
    rounded,
)
from symats.writing.report import Lines, Report, Style, Table, Text, notes, say, titles
from symats.writing.reports.contrast_result import intervals
from symats.writing.reports.effect import tests, wts_doubts

_MOST_LISTED = 12
_MOST_GROUPS = 48


def report(
    result: AnovaResult,
    style: Style,
    *,
    cells: bool = False,
    contrasts: Sequence[ContrastResult] = (),
) -> Report:
    effects = list(result.values())
    names, marks = _marked(effects)
    return [
        Lines(_design(result)),
        tests(effects, names, style),
        Lines([*wts_doubts(effects), *marks]),
        _resampled(result, effects, names) if result.resampling else "",
        _cells(result, style.significant) if cells else "",
        *(intervals(each, style) for each in contrasts),
        notes(all_notes(result, contrasts)),
    ]


def all_notes(result: AnovaResult, contrasts: Sequence[ContrastResult]) -> list[str]:
    return list(
        dict.fromkeys([*result.notes, *(note for each in contrasts for note in each.notes)])
    )


def abridged(names: Sequence[str]) -> str:
    if len(names) <= _MOST_LISTED:
        return ", ".join(names)
    return f"{names[0]}, {names[1]}, …, {names[-1]} [{len(names):,} in all]"


def sizes_text(labels: Sequence[str], sizes: Sequence[int]) -> str:
    if len(sizes) > _MOST_GROUPS:
        return f"{len(sizes):,} groups, with n from {min(sizes):,} to {max(sizes):,}."
    listed = (f"{label} ({size:,})" for label, size in zip(labels, sizes, strict=True))
    return f"Group sizes: {', '.join(listed)}."


def resampling_title(resampling: str | None, draws: int | None) -> Text:
    return say("$p$ ({})", f"{resampling}, {draws:,} draws")


def _design(result: AnovaResult) -> list[str]:
    response = result.response
    if not isinstance(response, str):
        response = "the outcomes " * result.multivariate + abridged(response)
    scores = {False: "Means", True: "Ranks", "pseudo": "Pseudo-ranks"}[result.ranks]
    first = f"{scores} of {response}; "
    first += f"N = {result.n_subjects:,} subjects"
    if result.dropped:
        first += f" after dropping {len(result.dropped):,}"
    if result.n_missing:
        first += f", with {result.n_missing:,} of their values missing"
    lines = [f"{first}."]
    inside = {inner: f" within {outer}" for inner, outer in result.nested.items()}
    for kind, names in (("Between", result.between), ("Within", result.within)):
        factors = [
            f"{name}{inside.get(name, '')} ({abridged(result.levels[name])})" for name in names
        ]
        lines += [f"{kind} subjects: {', '.join(factors)}."] if names else []
    if result.between:
        labels = ["/".join(levels) for levels in result.group_sizes]
        lines.append(sizes_text(labels, list(result.group_sizes.values())))
    return lines


def _marked(effects: Sequence[Effect]) -> tuple[list[str], list[str]]:
    """The names, with a mark on rows that state the same hypothesis, and what the marks mean."""
    firsts = dict.fromkeys(effect.same_as for effect in effects if effect.same_as)
    marks = {name: f"[{number}]" for number, name in enumerate(firsts, 1)}
    names = [f"{e.name} {marks.get(e.same_as or e.name, '')}".rstrip() for e in effects]
    return names, [f"Rows marked {mark} state the same hypothesis." for mark in marks.values()]


def _resampled(result: AnovaResult, effects: Sequence[Effect], names: Sequence[str]) -> Table:
    draws, permutes = result.n_resamples, result.resampling == "permutation"
    first = "WTS" if permutes else "MATS" if result.multivariate else "ATS_s"
    columns = {
        first: [resampled_text(e.resampling_pvalue, e.resampling_error, draws) for e in effects]
    }
    if result.multivariate and not permutes:
        columns["WTS"] = [
            resampled_text(e.wts_resampling_pvalue, e.wts_resampling_error, draws) for e in effects
        ]
    title = f"Resampled {resampling_title(result.resampling, draws)}, ± its standard error:"
    header = titles("effect", *(f"$p$ ({statistic})" for statistic in columns))
    return Table(header, list(zip(names, *columns.values(), strict=True)), title=title)


def _cells(result: AnovaResult, significant: int | None) -> Table:
    """Each outcome has its own unit, and so its own decimals."""
    factors = [*result.between, *result.within, *["outcome"] * result.multivariate]
    count = len(result.response) if result.multivariate else 1
    places = []
    for start in range(count):
        cells = result.cells[start::count]
        margins = sorted(filter(None, (cell.upper - cell.mean for cell in cells)))
        typical = margins[len(margins) // 2 :] or [cell.mean for cell in cells]
        place = last_place(typical, significant or 2)
        places.append(min(place, -3) if result.ranks else place)
    rows = []
    for at, cell in enumerate(result.cells):
        place = min(places[at % count], last_place([cell.upper - cell.lower or cell.mean], 1))
        numbers = (rounded(each, place) for each in (cell.mean, cell.lower, cell.upper))
        rows.append([*cell.levels, str(cell.n), *numbers])
    estimate = "relative effect" if result.ranks else "mean"
    title = f"Cells, with pointwise {percent_text(result.level)} intervals:"
    header = [*factors, *titles("$n$", estimate, "lower", "upper")]
    return Table(header, rows, labels=len(factors), title=title)
