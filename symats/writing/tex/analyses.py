"""Analyses of data in LaTeX."""

from collections.abc import Sequence
from dataclasses import dataclass

from symats.analysis.anova.contrast_results import ContrastResult
from symats.analysis.anova.results import AnovaResult, Effect
from symats.analysis.sample_test.results import SampleTestResult
from symats.core.display import Displayed
from symats.writing.reports import anova as tables
from symats.writing.reports.sample_test import sample_section
from symats.writing.tex import blocks
from symats.writing.tex.blocks import Block, Paragraph
from symats.writing.tex.documents import latex
from symats.writing.tex.fitted_tables import Table
from symats.writing.tex.prose import Tex
from symats.writing.tex.registry import Style, typesets

_OWN_WORDS = ("effect", "contrast")
_TITLES = {
    "ATS_s": r"$\mathrm{ATS}_s$",
    "df1": r"$\mathrm{df}_1$",
    "df2": r"$\mathrm{df}_2$",
    "p (ATS_s)": r"$p$ ($\mathrm{ATS}_s$)",
    "adjusted p": "Adjusted $p$",
    "p-value": "$p$",
    **{letter: f"${letter}$" for letter in "nptW"},
}


@dataclass(frozen=True, repr=False)
class _Report(Displayed):
    result: AnovaResult
    cells: bool = False
    contrasts: Sequence[ContrastResult] = ()


def anova_latex(
    result: AnovaResult,
    *,
    cells: bool = False,
    contrasts: Sequence[ContrastResult] = (),
    standalone: bool = False,
) -> str:
    return latex(_Report(result, cells, contrasts), standalone=standalone)


@typesets
def _whole_report(result: _Report, style: Style) -> list[Block]:
    anova, contrasts = result.result, result.contrasts
    sections = tables.anova_sections(
        anova, style.significant, cells=result.cells, contrasts=contrasts
    )
    return _blocks(sections, tables.all_notes(anova, contrasts))


@typesets
def _anova(result: AnovaResult, style: Style) -> list[Block]:
    return _whole_report(_Report(result), style)


@typesets
def _effect(result: Effect, style: Style) -> list[Block]:
    return _blocks([tables.effect_section(result, style.significant)], ())


@typesets
def _contrasts(result: ContrastResult, style: Style) -> list[Block]:
    return _blocks([tables.contrast_section(result, style.significant)], result.notes)


@typesets
def _sample_test(result: SampleTestResult, style: Style) -> list[Block]:
    return _blocks([sample_section(result, style.significant or 4)], result.notes)


def _blocks(sections: Sequence[tables.Section], notes: Sequence[str]) -> list[Block]:
    found: list[Block] = []
    for section in sections:
        names, numbers = section.header[: section.labels], section.header[section.labels :]
        names = [name.capitalize() if name in _OWN_WORDS else name for name in names]
        rows = section.rows
        if "adjusted p" in numbers:
            rows = [[name.replace(" - ", " − "), *cells] for name, *cells in rows]
        *above, title = section.above if len(section.above) == 1 else [*section.above, ""]
        table = Table([*names, *map(_title, numbers)], rows, section.labels, title)
        found += [*map(Paragraph, above), table, *map(Paragraph, section.below)]
    return [*found, *blocks.notes(notes)]


def _title(title: str) -> Tex:
    """The title of a column of numbers, which is never the user's text."""
    if title.startswith("p (") and title not in _TITLES:
        return Tex(f"$p${title[1:]}")
    return Tex(_TITLES.get(title, title if title == "df" else title[0].upper() + title[1:]))
