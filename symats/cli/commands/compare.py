"""symats compare."""

from typing import Annotated

from symats.cli.options import Reading, Typeset, argument, level_of, option
from symats.cli.running import Answer, command, labelled_notes
from symats.errors import InputError


@command
def compare(
    first: Annotated[str, argument("A")],
    second: Annotated[str, argument("B")],
    reading: Reading,
    output: Typeset,
    alpha: Annotated[
        str | None,
        option(
            None,
            "Also find an x at which the tests decide differently at this level.",
            metavar="LEVEL",
        ),
    ] = None,
    cov: Annotated[
        str | None, option(None, "The covariance matrix for --alpha; I by default.", metavar="S")
    ] = None,
) -> Answer:
    """Say whether two formulations are the same hypothesis and the same test.

    The exit status is 0 if the two tests always decide alike, and otherwise 1.
    """
    from symats.checking.comparison import compare
    from symats.checking.pairing import same_order
    from symats.core.state import format_of, general_of
    from symats.inference.disagreement import disagreement
    from symats.writing import report
    from symats.writing.records import results as records
    from symats.writing.reports import report_of
    from symats.writing.reports.hypothesis import origin

    if cov is not None and alpha is None:
        raise InputError("--cov is for the search that --alpha asks for. Give --alpha too.")
    level = None if alpha is None else level_of(alpha)
    both = reading.hypotheses([first, second])
    result, found = compare(*both), None
    notes = labelled_notes(["first", "second"], both)
    if level and not result.same_standardized and any(map(general_of, both)):
        notes += ("--alpha needs fixed sizes. Put in values for them.",)
    elif (
        level and result.same_hypothesis and all(result.consistent) and not result.same_standardized
    ):
        one, other = same_order(both)
        found = disagreement(one, other, level, cov and reading.covariance(cov))
    elif level and not result.same_standardized:
        notes += ("--alpha applies to two formulations of one consistent hypothesis.",)
    if output.json:
        record = records.comparison_record(result)
        record["formats"] = [format_of(each) for each in both]
        record["disagreement"] = found and records.disagreement_record(found)
        return Answer(record, notes + result.notes, is_negative=not result.same_standardized)
    said = [*report_of(result, output.style), *(report_of(found, output.style) if found else [])]
    if not output.wants_latex:
        said = [
            report.say("First: {}. Second: {}.", *map(origin, both)),
            *said,
            report.notes(notes),
        ]
    return Answer(said, notes, is_negative=not result.same_standardized)
