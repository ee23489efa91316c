"""What the report of a test on samples says, for text, LaTeX and notebooks alike."""

from symats.analysis.sample_test.results import SampleTestResult
from symats.writing.reports.anova import Section, abridged, resampling_title, sizes_text
from symats.writing.table_numbers import probability_text, resampled_text, statistic_text
from symats.writing.text.decisions import LAWS

_LAWS = {**LAWS, "welch": "ATS_s against F(df, df2), with Satterthwaite's df2"}


def sample_section(result: SampleTestResult, significant: int | None = None) -> Section:
    digits = significant or 6
    name = {"wald": "WTS", "pearson": "W"}.get(result.method, "ATS_s")
    columns = {name: statistic_text(result.statistic, 0, digits)}
    for title, freedom in (("df", result.df), ("df2", result.df2)):
        if freedom is not None:
            columns[title] = statistic_text(freedom, 0, digits)
    columns["p-value"] = probability_text(result.pvalue, digits)
    if result.resampling:
        columns[resampling_title(result.resampling, result.n_resamples)] = resampled_text(
            result.resampling_pvalue, result.resampling_error, result.n_resamples
        )
    return Section(_description(result), list(columns), [list(columns.values())], labels=0)


def _description(result: SampleTestResult) -> list[str]:
    sizes = list(result.group_sizes.values())
    lines = [f"Test of the {result.estimand}: {_LAWS[result.method]}."]
    variables = result.variables and f" Variables: {abridged(result.variables)}."
    lines.append(f"N = {sum(sizes):,} subjects.{variables or ''}")
    return [*lines, sizes_text(list(result.group_sizes), sizes)] if len(sizes) > 1 else lines
