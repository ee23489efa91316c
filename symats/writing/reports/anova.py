"""What the report of an analysis says, for text, LaTeX and notebooks alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from symats.analysis.anova.contrast_results import ContrastResult
from symats.analysis.anova.results import AnovaResult, Effect
from symats.writing.table_numbers import (
    last_place,
    percent_text,
    probability_text,
    resampled_text,
    rounded,
    statistic_text,
    trusted_place,
)

_MOST_LISTED = 12
_MOST_GROUPS = 48


@dataclass(frozen=True)
class Section:
    """Lines of text, a table whose first `labels` columns name its rows, and lines below it."""

    above: Sequence[str]
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    labels: int = 1
    below: Sequence[str] = ()


def anova_sections(
    result: AnovaResult,
    significant: int | None = None,
    *,
    cells: bool = False,
    contrasts: Sequence[ContrastResult] = (),
) -> list[Section]:
    effects = list(result.values())
    names, marks = _marked(effects)
    sections = [Section(_design(result), *_tests(effects, names, significant), below=marks)]
    if result.resampling:
        sections.append(_resampled(result, effects, names))
    if cells:
        sections.append(_cells(result, significant))
    return sections + [contrast_section(each, significant) for each in contrasts]


def effect_section(effect: Effect, significant: int | None = None) -> Section:
    below = [f"It states the same hypothesis as {effect.same_as}."] if effect.same_as else []
    for label, pvalue, error in (
        ("Resampled p", effect.resampling_pvalue, effect.resampling_error),
        ("Resampled p (WTS)", effect.wts_resampling_pvalue, effect.wts_resampling_error),
    ):
        if pvalue is not None:
            below.append(f"{label}: {pvalue:.3g} ± {error:.2g}")
    return Section([], *_tests([effect], [effect.name], significant), below=below)


def contrast_section(result: ContrastResult, significant: int | None = None) -> Section:
    places = _shared([last_place([row.se], significant or 2) for row in result], min)
    errors = [result.quantile_error * row.se for row in result]
    ends = _shared(list(map(trusted_place, places, errors)), max)
    header = ["contrast", "estimate", "SE", "t", "adjusted p", "lower", "upper"]
    rows = [
        [
            row.name,
            rounded(row.estimate, end),
            rounded(row.se, place),
            statistic_text(row.statistic, 2, significant),
            probability_text(row.pvalue, significant, row.pvalue_error),
            rounded(row.lower, end),
            rounded(row.upper, end),
        ]
        for row, place, end in zip(result, places, ends, strict=True)
    ]
    if any(row.null for row in result):
        header.insert(1, "null")
        for cells, row in zip(rows, result, strict=True):
            cells.insert(1, f"{row.null:.12g}")
    title = (
        f"Contrasts of {'relative effects' if result.ranks else 'means'} on "
        f"{result.factor or 'all cells'}, with simultaneous {percent_text(result.level)} "
        f"intervals (df = {statistic_text(result.df, 2)}):"
    )
    return Section([title], header, rows)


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


def resampling_title(resampling: str | None, draws: int | None) -> str:
    return f"p ({resampling}, {draws:,} draws)"


def _shared(places: list[int], choose: Callable[[list[int]], int]) -> list[int]:
    """Rows of a like size get the same decimals."""
    return [choose(places)] * len(places) if max(places) - min(places) <= 1 else places


def _design(result: AnovaResult) -> list[str]:
    response = result.response
    if not isinstance(response, str):
        response = "the outcomes " * result.multivariate + abridged(response)
    first = f"{'Ranks' if result.ranks else 'Means'} of {response}; "
    first += f"N = {result.n_subjects:,} subjects"
    if result.dropped:
        first += f" after dropping {len(result.dropped):,}"
    if result.n_missing:
        first += f", with {result.n_missing:,} of their values missing"
    lines = [f"{first}."]
    for kind, names in (("Between", result.between), ("Within", result.within)):
        factors = [f"{name} ({abridged(result.levels[name])})" for name in names]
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


def _tests(
    effects: Sequence[Effect], names: Sequence[str], significant: int | None
) -> tuple[list[str], list[list[str]]]:
    """With several outcomes the ATS depends on their units, so the MATS takes its place."""

    def number(value: float, decimals: int) -> str:
        return statistic_text(value, decimals, significant)

    def first_test(effect: Effect) -> list[str]:
        if effect.mats is not None:
            return [number(effect.mats, 3), probability_text(effect.mats_pvalue, significant)]
        freedom = number(effect.df1, 3), number(effect.df2, 2)
        return [number(effect.ats_s, 3), *freedom, probability_text(effect.pvalue, significant)]

    first = ["ATS_s", "df1", "df2", "p"] if effects[0].mats is None else ["MATS", "p"]
    rows = [
        [
            name,
            *first_test(effect),
            number(effect.wts, 2),
            str(effect.wts_df),
            probability_text(effect.wts_pvalue, significant),
        ]
        for name, effect in zip(names, effects, strict=True)
    ]
    return ["effect", *first, "WTS", "df", "p (WTS)"], rows


def _resampled(result: AnovaResult, effects: Sequence[Effect], names: Sequence[str]) -> Section:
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
    header = ["effect", *(f"p ({statistic})" for statistic in columns)]
    return Section([title], header, list(zip(names, *columns.values(), strict=True)))


def _cells(result: AnovaResult, significant: int | None) -> Section:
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
    return Section([title], [*factors, "n", estimate, "lower", "upper"], rows, len(factors))
