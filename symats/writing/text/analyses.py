"""Analyses of data as text."""

from collections.abc import Sequence

from symats.analysis.anova.contrast_results import ContrastResult
from symats.analysis.anova.results import AnovaResult, Effect
from symats.analysis.sample_test.results import SampleTestResult
from symats.core.display import as_text
from symats.writing.reports import anova as tables
from symats.writing.reports.sample_test import sample_section
from symats.writing.text import layout


@as_text.register
def anova_report(
    result: AnovaResult, *, cells: bool = False, contrasts: Sequence[ContrastResult] = ()
) -> str:
    sections = tables.anova_sections(result, cells=cells, contrasts=contrasts)
    return _report(sections, tables.all_notes(result, contrasts))


@as_text.register
def effect_text(effect: Effect) -> str:
    return _report([tables.effect_section(effect)], ())


@as_text.register
def contrasts_text(result: ContrastResult) -> str:
    return _report([tables.contrast_section(result)], result.notes)


@as_text.register
def sample_test_text(result: SampleTestResult) -> str:
    section = sample_section(result)
    rows = list(zip(section.header, section.rows[0], strict=True))
    table = layout.table(None, rows, "ll")
    return layout.report(_lines(section.above), table, layout.notes(result.notes))


def _report(sections: Sequence[tables.Section], notes: Sequence[str]) -> str:
    parts = []
    for section in sections:
        table = layout.number_table(section.header, section.rows, section.labels)
        parts += [_lines(section.above), table, _lines(section.below)]
    return layout.report(*parts, layout.notes(notes))


def _lines(lines: Sequence[str]) -> str:
    return "\n".join(layout.paragraph(line, hanging="  ") for line in lines)
