"""symats assess, test and power."""

from enum import Enum
from typing import TYPE_CHECKING, Annotated, Any, cast

from symats.cli.checks import labelled_notes
from symats.cli.options import Output, Plot, Reading, Typeset, argument, option
from symats.cli.running import Answer, command, one_form
from symats.cli.sample_command import DataFile, answer_on_data
from symats.errors import InputError

if TYPE_CHECKING:
    from symats.core.inputs.accepted import TestMethod

_COVARIANCE = option(None, "The covariance matrix of the estimate.", metavar="S")
Covariance = Annotated[str, _COVARIANCE]
OptionalCovariance = Annotated[str | None, _COVARIANCE]
Estimate = Annotated[str | None, option(None, "The estimate of the parameters.", metavar="X")]
CovarianceTolerance = Annotated[
    str | None,
    option(None, "Eigenvalues of the correlation matrix up to this are zero.", metavar="TOL"),
]
Level = Annotated[str, option(None, "The level; 0.05 by default.", metavar="LEVEL")]
_METHODS = "weighted (the default), box or wald. With --data also welch or pearson; box by default."
_LONGEST_LABEL = 40


class Method(str, Enum):
    weighted = "weighted"
    box = "box"
    wald = "wald"
    welch = "welch"
    pearson = "pearson"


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
    from symats.arithmetic import inexact_kernel
    from symats.assessment import assess
    from symats.inference.spectrum import check_level
    from symats.writing import latex
    from symats.writing.plots import figures as plots
    from symats.writing.plots.assessments import plot_assessment
    from symats.writing.records.assessments import assessment_record
    from symats.writing.text import hypotheses, layout

    one_form(json=output.json, latex=output.wants_latex)
    if plot is not None:
        plots.check_plot_path(plot)
    (given,) = reading.hypotheses([hypothesis], keep_exact=True)
    x: Any = None if estimate is None else reading.vector(estimate, "--estimate")
    covariance: Any = None if cov is None else reading.covariance(cov)
    result = assess(given, x, covariance, alpha=alpha, digits=reading.digits, cov_tol=cov_tol)
    if plot is not None:
        plot_assessment(plot, result, float(check_level(alpha, inexact_kernel(None))))
    if output.json:
        return Answer(assessment_record(result), given.notes)
    if output.wants_latex:
        return Answer(latex(result, standalone=output.standalone), is_code=True)
    return Answer(layout.report(hypotheses.reading_text(given), str(result)))


@command
def test(
    hypothesis: Annotated[str, argument("H")],
    data: DataFile,
    reading: Reading,
    output: Typeset,
    estimate: Estimate = None,
    cov: OptionalCovariance = None,
    method: Annotated[Method | None, option(None, _METHODS, metavar="NAME")] = None,
    cov_tol: CovarianceTolerance = None,
) -> Answer:
    """Compute the statistics and the p-value for an estimate, or from a data file."""
    name = method.value if method else None
    if data.is_used:
        unfit = {"estimate": estimate, "cov": cov, "cov_tol": cov_tol}
        return answer_on_data(hypothesis, data, reading, output, name, **unfit)
    if estimate is None or cov is None:
        raise InputError("Give --estimate and --cov, or a data file as --data.")
    if method in (Method.welch, Method.pearson):
        raise InputError(f"--method {name} needs the samples. Give a data file as --data.")
    from symats.inference.decisions import ats_test
    from symats.writing import latex
    from symats.writing.records import results as records
    from symats.writing.text import assessments, hypotheses, layout

    one_form(json=output.json, latex=output.wants_latex)
    (given,) = reading.hypotheses([hypothesis], keep_exact=True)
    values = reading.vector(estimate, "--estimate"), reading.covariance(cov)
    result = ats_test(
        given,
        *values,
        method=cast("TestMethod", name or "weighted"),
        digits=reading.digits,
        cov_tol=cov_tol,
    )
    notes = given.notes + assessments.order_hint(given, result.method)
    if output.json:
        return Answer(records.decision_record(result), notes + result.notes)
    if output.wants_latex:
        return Answer(latex(result, standalone=output.standalone), notes, is_code=True)
    return Answer(layout.report(hypotheses.reading_text(given), str(result), layout.notes(notes)))


@command
def power(
    formulations: Annotated[list[str], argument("H...")],
    theta: Annotated[str, option(None, "The true parameters.", metavar="T")],
    cov: Covariance,
    reading: Reading,
    output: Output,
    alpha: Level = "0.05",
    plot: Plot = None,
    cov_tol: CovarianceTolerance = None,
) -> Answer:
    """Compute the power of one or more formulations, each at its exact critical value."""
    from symats.arithmetic import inexact_kernel
    from symats.checking.pairing import same_order
    from symats.core.inputs.names import listing
    from symats.inference.curves import STEPS, power_curve
    from symats.inference.decisions import power
    from symats.inference.spectrum import check_level
    from symats.writing.plots import figures as plots
    from symats.writing.records import results as records
    from symats.writing.text import decisions, layout

    if plot is not None:
        plots.check_plot_path(plot)
    level = float(check_level(alpha, inexact_kernel(None)))
    given = reading.hypotheses(formulations, keep_exact=True)
    values = reading.vector(theta, "--theta"), reading.covariance(cov)
    labels = [_label(text, number) for number, text in enumerate(formulations, 1)]
    notes = labelled_notes(labels, given)
    if not values[0].columns and any(each.names for each in given):
        given = same_order(given)
        notes += (f"--theta is read in the order {listing(given[0].names or (), 12)}.",)
    powers = [
        power(each, *values, alpha=alpha, digits=reading.digits, cov_tol=cov_tol) for each in given
    ]
    if plot is not None:
        curves = [power_curve(each, *values, level, cov_tol) for each in given]
        plots.plot_power(plot, STEPS, list(zip(labels, curves, strict=True)), level)
    digits = reading.digits or given[0].digits
    if output.json:
        record = {"formulations": labels, "power": [records.quantity(p, digits) for p in powers]}
        return Answer({"alpha": level, **record}, notes)
    table = decisions.power_text(labels, powers, alpha.strip(), digits)
    return Answer(layout.report(table, layout.notes(notes)))


def _label(text: str, number: int) -> str:
    label = " ".join(text.split())
    return label if len(label) <= _LONGEST_LABEL else f"{number}: {label[:20]}…{label[-15:]}"
