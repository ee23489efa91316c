"""symats power."""

from typing import Annotated

from symats.cli.options import (
    Covariance,
    CovarianceTolerance,
    Level,
    Plot,
    Reading,
    Typeset,
    argument,
    level_of,
    option,
)
from symats.cli.running import Answer, command, labelled_notes

_LONGEST_LABEL = 40


@command
def power(
    formulations: Annotated[list[str], argument("H...")],
    theta: Annotated[str, option(None, "The true parameters.", metavar="T")],
    cov: Covariance,
    reading: Reading,
    output: Typeset,
    alpha: Level = "0.05",
    plot: Plot = None,
    cov_tol: CovarianceTolerance = None,
) -> Answer:
    """Compute the power of one or more formulations, each at its exact critical value."""
    from symats.checking.pairing import same_order
    from symats.core.inputs.names import listing
    from symats.inference.curves import STEPS, power_curve
    from symats.inference.decisions import power
    from symats.writing import report
    from symats.writing.plots.figures import plot_power
    from symats.writing.records.results import quantity
    from symats.writing.reports import decision

    level = level_of(alpha)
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
        plot_power(plot, STEPS, list(zip(labels, curves, strict=True)), level)
    digits = reading.digits or given[0].digits
    if output.json:
        record = {"formulations": labels, "power": [quantity(p, digits) for p in powers]}
        return Answer({"alpha": level, **record}, notes)
    table = decision.powers(labels, powers, alpha.strip(), digits, output.style)
    return Answer([table, report.notes(notes)])


def _label(text: str, number: int) -> str:
    label = " ".join(text.split())
    return label if len(label) <= _LONGEST_LABEL else f"{number}: {label[:20]}…{label[-15:]}"
