"""A test on samples."""

from symats.analysis.sample_test.results import SampleTestResult
from symats.writing.plain.table_numbers import probability_text, resampled_text, statistic_text
from symats.writing.report import Facts, Lines, Report, Style, Text, notes, say
from symats.writing.reports.anova_result import abridged, resampling_title, sizes_text
from symats.writing.reports.decision import LAWS


def report(result: SampleTestResult, style: Style) -> Report:
    digits = style.significant or 6
    name = {"wald": "WTS", "pearson": "$W$"}.get(result.method, "ATS_s")
    values = {name: result.statistic, "$df$": result.df, "$df2$": result.df2}
    rows: list[tuple[Text, Text]] = [
        (say(title), statistic_text(value, 0, digits))
        for title, value in values.items()
        if value is not None
    ]
    rows.append((say("$p$-value"), probability_text(result.pvalue, digits)))
    if result.resampling:
        draws = result.n_resamples
        resampled = resampled_text(result.resampling_pvalue, result.resampling_error, draws)
        rows.append((resampling_title(result.resampling, draws), resampled))
    return [Lines(_description(result)), Facts(rows), notes(result.notes)]


def _description(result: SampleTestResult) -> list[str]:
    sizes = list(result.group_sizes.values())
    variance = ", with the jackknife's variance" * (result.variance == "jackknife")
    lines = [f"Test of the {result.estimand}{variance}: {LAWS[result.method]}."]
    variables = result.variables and f" Variables: {abridged(result.variables)}."
    lines.append(f"N = {sum(sizes):,} subjects.{variables or ''}")
    return [*lines, sizes_text(list(result.group_sizes), sizes)] if len(sizes) > 1 else lines
