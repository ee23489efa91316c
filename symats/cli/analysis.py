"""symats anova."""

import os
from dataclasses import asdict
from enum import Enum
from typing import TYPE_CHECKING, Annotated, cast

from symats.cli.data_options import Resampling, column_names, progress_bar, within_factors
from symats.cli.options import Files, LanguageName, Plot, Typeset, argument, option
from symats.cli.running import Answer, command, one_form
from symats.errors import InputError

if TYPE_CHECKING:
    from symats.analysis.anova.contrast_results import ContrastResult
    from symats.analysis.anova.results import AnovaResult
    from symats.analysis.hypotheses.stated import Argument
    from symats.core.inputs.accepted import Resampling as Scheme


class Missing(str, Enum):
    available = "available"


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
    missing: Annotated[
        Missing | None, option(None, "available uses every observed value.", metavar="HOW")
    ] = None,
    multivariate: Annotated[
        bool, option(None, "The responses are different outcomes.", "--multivariate")
    ] = False,
    cells: Annotated[bool, option(None, "Add the table of the cells.", "--cells")] = False,
    level: Annotated[
        float, option(None, "Of all intervals; 0.95 by default.", metavar="NUMBER")
    ] = 0.95,
    hypothesis: Annotated[
        list[str] | None,
        option("Hypotheses", 'A further row, such as "week: successive".', metavar="H"),
    ] = None,
    contrasts: Annotated[
        list[str] | None,
        option("Hypotheses", 'Adjusted comparisons: dose, or "dose: control".', metavar="H"),
    ] = None,
    y: Annotated[
        list[str] | None,
        option(
            "Hypotheses", "The right side; once for each --hypothesis.", "--y", metavar="VALUES"
        ),
    ] = None,
    rhs: Annotated[
        str | None, option("Hypotheses", "The column of the right side, or none.", metavar="NAME")
    ] = None,
    rationalize: Annotated[
        bool, option("Hypotheses", "Read rounded decimals as fractions.", "--rationalize")
    ] = False,
    language: Annotated[
        LanguageName | None,
        option("Hypotheses", "r, python, matlab or latex.", metavar="NAME", case_sensitive=False),
    ] = None,
    transpose: Annotated[
        bool | None,
        option("Hypotheses", "Whether the contrasts are columns.", "--transpose/--no-transpose"),
    ] = None,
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
    goes in an option of its own, or in backquotes.

    H is equations, a matrix or a file, on all cells or after "FACTOR:" on its levels. There it may
    also be pairwise, control, successive, helmert or polynomial.
    """
    from symats.analysis.anova.factorial import anova
    from symats.analysis.hypotheses.stated import Argument
    from symats.files import read_columns
    from symats.writing.plots import figures as plots
    from symats.writing.plots import profiles as analysis_plots

    one_form(json=output.json, latex=output.wants_latex)
    if plot is not None:
        plots.check_plot_path(plot)
    table = read_columns(data, **asdict(files))
    responses = column_names(response, table.columns)
    reading = {"rhs": rhs, "rationalize": rationalize, "transpose": transpose}
    reading["language"] = language and language.value
    with progress_bar() as progress:
        result = anova(
            table,
            response=responses[0] if len(responses) == 1 else responses,
            subject=subject,
            between=column_names(between, table.columns),
            within=within_factors(within, table.columns),
            ranks=ranks,
            drop_incomplete=drop_incomplete,
            resampling=cast("Scheme | None", resampling and resampling.value),
            n_resamples=n_resamples,
            rng=rng,
            progress=progress,
            hypotheses=[
                Argument(text, {**reading, "y": right})
                for text, right in _with_right_sides(hypothesis or [], y)
            ],
            multivariate=multivariate,
            missing="available" if missing else None,
            level=level,
        )
    compared = [_contrasts(result, Argument(text, reading)) for text in contrasts or ()]
    if plot is not None:
        analysis_plots.plot_profiles(plot, result, compared)
    return _answer(result, compared, output, cells=cells)


def _with_right_sides(texts: list[str], rights: list[str] | None) -> list[tuple[str, str | None]]:
    if rights and len(rights) != len(texts):
        raise InputError(
            f"--y is given {len(rights)} time(s) for {len(texts)} hypotheses. "
            "Give it once for each --hypothesis, in order, with none for one that needs none."
        )
    pairs = zip(texts, rights or ["none"] * len(texts), strict=True)
    return [(text, None if right == "none" else right) for text, right in pairs]


def _contrasts(result: "AnovaResult", given: "Argument") -> "ContrastResult":
    from symats.analysis.anova.own_hypotheses import about, factor_and_statement

    factors = list(result.levels)
    with about(f"--contrasts {given.text!r:.60}"):
        is_word = given.text.strip().isidentifier() and not os.path.exists(given.text)
        if given.text.strip() in factors or is_word:
            return result.contrasts(given.text.strip(), level=result.level)
        return result.contrasts(*factor_and_statement(given, factors), level=result.level)


def _answer(
    result: "AnovaResult", contrasts: list["ContrastResult"], output: Typeset, *, cells: bool
) -> Answer:
    from symats.writing.records.analyses import anova_record
    from symats.writing.reports.anova import all_notes
    from symats.writing.tex.analyses import anova_latex
    from symats.writing.text.analyses import anova_report

    notes = tuple(all_notes(result, contrasts))
    if output.json:
        return Answer(anova_record(result, contrasts), notes)
    if output.wants_latex:
        code = anova_latex(result, cells=cells, contrasts=contrasts, standalone=output.standalone)
        return Answer(code, notes, is_code=True)
    return Answer(anova_report(result, cells=cells, contrasts=contrasts))
