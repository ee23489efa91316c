"""symats assess."""

from typing import Annotated

from symats.cli.options import (
    CovarianceTolerance,
    Estimate,
    Level,
    OptionalCovariance,
    Plot,
    Reading,
    Typeset,
    argument,
    level_of,
)
from symats.cli.running import Answer, command


@command
def assess(
    hypothesis: Annotated[str, argument("H")],
    reading: Reading,
    output: Typeset,
    estimate: Estimate = None,
    cov: OptionalCovariance = None,
    alpha: Level = "0.05",
    plot: Plot = None,
    cov_tol: CovarianceTolerance = None,
) -> Answer:
    """Show how H weighs the departures from its hypothesis, and what that does to a test."""
    from symats.assessment import assess
    from symats.writing.plots.assessments import plot_assessment
    from symats.writing.records.assessments import assessment_record
    from symats.writing.reports import report_of
    from symats.writing.reports.hypothesis import as_read

    (given,) = reading.hypotheses([hypothesis], keep_exact=True)
    values = reading.estimate(estimate, cov)
    result = assess(given, *values, alpha=alpha, digits=reading.digits, cov_tol=cov_tol)
    if plot is not None:
        plot_assessment(plot, result, level_of(alpha))
    if output.json:
        return Answer(assessment_record(result), given.notes)
    return Answer(
        [*([] if output.wants_latex else as_read(given)), *report_of(result, output.style)]
    )
