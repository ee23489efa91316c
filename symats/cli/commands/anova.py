"""symats anova."""

import os
from dataclasses import asdict
from itertools import takewhile
from typing import TYPE_CHECKING, Annotated, Literal

from symats.cli.data_options import Columns, Resampling, column_names, data_table, within_factors
from symats.cli.options import Files, Plot, Statement, Typeset, argument, option
from symats.cli.running import Answer, command
from symats.errors import InputError
from symats.progress import progress_bar

if TYPE_CHECKING:
    from symats.analysis.anova.contrast_results import ContrastResult
    from symats.analysis.anova.results import AnovaResult
    from symats.analysis.hypotheses.stated import Argument


_DATA = "A file with a header row, - for standard input, or the rows, separated by `; `."


@command
def anova(
    data: Annotated[str, argument("DATA", _DATA)],
    response: Annotated[
        list[str], option(None, "The measured column; several for wide data.", metavar="COLUMNS")
    ],
    files: Files,
    columns: Columns,
    statement: Statement,
    draws: Resampling,
    output: Typeset,
    ranks: Annotated[bool, option(None, "Analyse mid-ranks.", "--ranks")] = False,
    pseudo_ranks: Annotated[
        bool, option(None, "Analyse pseudo-ranks, for unequal cells.", "--pseudo-ranks")
    ] = False,
    nested: Annotated[
        list[str] | None, option("Data", "A fixed factor within another.", metavar="INNER=OUTER")
    ] = None,
    missing: Annotated[
        Literal["available"] | None,
        option(None, "available: use every observed value.", metavar="HOW"),
    ] = None,
    multivariate: Annotated[
        bool, option(None, "The responses are different outcomes.", "--multivariate")
    ] = False,
    cells: Annotated[bool, option(None, "Add each cell's mean and interval.", "--cells")] = False,
    level: Annotated[
        float, option(None, "The confidence level; 0.95 by default.", metavar="NUMBER")
    ] = 0.95,
    hypothesis: Annotated[
        list[str] | None,
        option("Hypothesis", 'Also test this, such as "week: successive".', metavar="H"),
    ] = None,
    contrasts: Annotated[
        list[str] | None,
        option(
            "Hypothesis", 'Adjusted comparisons: dose, "dose: control", or dose:week.', metavar="H"
        ),
    ] = None,
    by: Annotated[
        str | None, option("Hypothesis", "Repeat the contrasts at each level.", metavar="FACTOR")
    ] = None,
    plot: Plot = None,
) -> Answer:
    """Test all effects of a factorial design, from a data file.

    COLUMNS are separated by commas, or given by repeating the option. A name that holds a comma
    goes in an option of its own, or in backquotes.

    H is equations, a matrix or a file, on all cells or after "FACTOR:" on its levels. There it may
    also be pairwise, control, successive, helmert or polynomial.
    """
    from symats.analysis.anova.factorial import anova
    from symats.analysis.hypotheses.stated import Argument
    from symats.writing.plots.profiles import plot_profiles
    from symats.writing.records.analyses import anova_record
    from symats.writing.reports.anova_result import all_notes, report

    if by is not None and not contrasts:
        raise InputError("--by belongs to --contrasts. Name the factor to compare there.")
    table = data_table(data, **asdict(files))
    responses = column_names(response, table.columns)
    texts, reading = hypothesis or [], statement.keywords()
    stated = zip(texts, statement.right_sides(len(texts)), strict=True)
    with progress_bar("Resampling") as progress:
        result = anova(
            table,
            response=responses[0] if len(responses) == 1 else responses,
            subject=columns.subject,
            between=column_names(columns.between, table.columns),
            within=within_factors(columns.within, table.columns),
            nested=_nesting(nested or []),
            ranks="pseudo" if pseudo_ranks else ranks,
            drop_incomplete=columns.drop_incomplete,
            resampling=draws.resampling,
            n_resamples=draws.n_resamples,
            rng=draws.rng,
            progress=progress,
            hypotheses=[Argument(text, {**reading, "y": right}) for text, right in stated],
            multivariate=multivariate,
            missing=missing,
            level=level,
        )
    compared = [_contrasts(result, Argument(text, reading), by) for text in contrasts or ()]
    if plot is not None:
        plot_profiles(plot, result, compared)
    notes = tuple(all_notes(result, compared))
    if output.json:
        return Answer(anova_record(result, compared), notes)
    return Answer(report(result, output.style, cells=cells, contrasts=compared), notes)


def _nesting(texts: list[str]) -> dict[str, str]:
    pairs = [text.partition("=") for text in texts]
    nested = {inner.strip(): outer.strip() for inner, _, outer in pairs}
    if len(nested) < len(texts) or not all([*nested, *nested.values()]):
        raise InputError("Give each inner factor once, with its outer one: --nested site=season.")
    return nested


def _contrasts(result: "AnovaResult", given: "Argument", by: str | None) -> "ContrastResult":
    from symats.analysis.anova.own_hypotheses import about, factor_and_statement

    names, text = list(result.levels), given.text.strip()
    several = takewhile(names.__contains__, text.split(":"))
    factors = [*names, ":".join(several) or names[0]]
    with about(f"--contrasts {given.text!r:.60}"):
        if text in factors or (text.isidentifier() and not os.path.exists(text)):
            return result.contrasts(text, level=result.level, by=by)
        return result.contrasts(*factor_and_statement(given, factors), level=result.level, by=by)
