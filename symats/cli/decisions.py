"""symats test, power and anova."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from enum import Enum
from pathlib import Path
from typing import Annotated

from symats.cli.checks import labelled_notes
from symats.cli.options import Files, Output, Reading, Typeset, argument, option
from symats.cli.running import Answer, command, one_form

Covariance = Annotated[str, option(None, "The covariance matrix of the estimate.", metavar="S")]
Plot = Annotated[Path | None, option("Output", "Also draw a .png, .pdf or .svg.", metavar="FILE")]
_LONGEST_LABEL = 40


class Method(str, Enum):
    weighted = "weighted"
    box = "box"
    wald = "wald"


class Resampling(str, Enum):
    parametric = "parametric"
    wild = "wild"
    permutation = "permutation"


@command
def test(
    hypothesis: Annotated[str, argument("H")],
    estimate: Annotated[str, option(None, "The estimate of the parameters.", metavar="X")],
    cov: Covariance,
    reading: Reading,
    output: Output,
    method: Annotated[
        Method, option(None, "weighted (the default), box or wald.", metavar="NAME")
    ] = Method.weighted,
) -> Answer:
    """Compute the statistics and the p-value for an estimate."""
    from symats.inference.decisions import ats_test
    from symats.writing import records
    from symats.writing.text import hypotheses, layout

    (given,) = reading.hypotheses([hypothesis], keep_exact=True)
    values = reading.vector(estimate, "--estimate"), reading.values(cov, "--cov")
    result = ats_test(given, *values, method=method.value, digits=reading.digits)
    if output.json:
        return Answer(records.decision_record(result), given.notes + result.notes)
    return Answer(
        layout.report(hypotheses.reading_text(given), str(result), layout.notes(given.notes))
    )


@command
def power(
    formulations: Annotated[list[str], argument("H...")],
    theta: Annotated[str, option(None, "The true parameters.", metavar="T")],
    cov: Covariance,
    reading: Reading,
    output: Output,
    alpha: Annotated[str, option(None, "The level; 0.05 by default.", metavar="LEVEL")] = "0.05",
    plot: Plot = None,
) -> Answer:
    """Compute the power of one or more formulations, each at its exact critical value."""
    from symats.arithmetic import inexact_kernel
    from symats.checking.pairing import same_order
    from symats.core.names import listing
    from symats.inference.curves import STEPS, power_curve
    from symats.inference.decisions import power
    from symats.inference.spectrum import check_level
    from symats.writing import plots, records
    from symats.writing.text import decisions, layout

    if plot is not None:
        plots.check_plot_path(plot)
    level = float(check_level(alpha, inexact_kernel(None)))
    given = reading.hypotheses(formulations, keep_exact=True)
    values = reading.vector(theta, "--theta"), reading.values(cov, "--cov")
    labels = [_label(text, number) for number, text in enumerate(formulations, 1)]
    notes = labelled_notes(labels, given)
    if not values[0].columns and any(each.names for each in given):
        given = same_order(given)
        notes += (f"--theta is read in the order {listing(given[0].names or (), 12)}.",)
    powers = [power(each, *values, alpha=alpha, digits=reading.digits) for each in given]
    if plot is not None:
        curves = [power_curve(each, *values, level) for each in given]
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


@command
def anova(
    data: Annotated[str, argument("DATA", "A table with a header row, or - for standard input.")],
    response: Annotated[
        list[str], option(None, "The measured column; several for wide data.", metavar="COLUMNS")
    ],
    files: Files,
    output: Typeset,
    subject: Annotated[
        str | None, option(None, "Identifies the subjects.", metavar="COLUMN")
    ] = None,
    between: Annotated[
        list[str] | None, option(None, "Between-subject factors.", metavar="COLUMNS")
    ] = None,
    within: Annotated[
        list[str] | None, option(None, "Within-subject factors.", metavar="COLUMNS")
    ] = None,
    ranks: Annotated[bool, option(None, "Analyse mid-ranks.", "--ranks")] = False,
    drop_incomplete: Annotated[
        bool, option(None, "Leave out subjects with missing values.", "--drop-incomplete")
    ] = False,
    resampling: Annotated[
        Resampling | None, option("Resampling", "parametric, wild or permutation.", metavar="NAME")
    ] = None,
    n_resamples: Annotated[int, option("Resampling", "9999 by default.", metavar="N")] = 9999,
    rng: Annotated[
        int | None,
        option("Resampling", "A seed, for results that repeat.", "--rng", "--seed", metavar="N"),
    ] = None,
    plot: Plot = None,
) -> Answer:
    """Test all effects of a factorial design, from a data file.

    COLUMNS are separated by commas, or given by repeating the option. A name that holds a comma
    goes in backquotes.
    """
    from symats.inference.designs import anova
    from symats.writing import latex, plots, records

    one_form(json=output.json, latex=output.wants_latex)
    if plot is not None:
        plots.check_plot_path(plot)
    responses = _columns(response)
    with _progress_bar() as progress:
        result = anova(
            data,
            response=responses[0] if len(responses) == 1 else responses,
            subject=subject,
            between=_columns(between),
            within=_columns(within),
            ranks=ranks,
            drop_incomplete=drop_incomplete,
            resampling=resampling and resampling.value,
            n_resamples=n_resamples,
            rng=rng,
            progress=progress,
            **asdict(files),
        )
    if plot is not None:
        plots.plot_profiles(plot, result)
    if output.json:
        return Answer(records.anova_record(result), result.notes)
    if output.wants_latex:
        return Answer(latex(result, standalone=output.standalone), result.notes, is_code=True)
    return Answer(str(result))


def _columns(given: list[str] | None) -> list[str]:
    from symats.reading.columns import split_names

    return [name for text in given or () for name in split_names(text)]


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None]]:
    """The bar appears at the first batch that leaves work to do, and only on a terminal."""
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty())
    task = bar.add_task("Resampling")

    def advance(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)
        if done < total:
            bar.start()

    try:
        yield advance
    finally:
        if bar.live.is_started:
            bar.stop()
