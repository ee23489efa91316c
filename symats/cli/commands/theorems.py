"""symats theorems."""

from typing import Annotated

from symats.cli.options import Matrices, Reading, argument, option
from symats.cli.running import Answer, command, labelled_notes, one_form


@command
def theorems(
    first: Annotated[str, argument("H")],
    reading: Reading,
    output: Matrices,
    second: Annotated[str | None, argument("[L]", "By default the compact root of H.")] = None,
    only: Annotated[
        list[str] | None,
        option(None, 'These results alone, such as 1.2b or "Lemma 1.1".', metavar="NAME"),
    ] = None,
    cov: Annotated[
        str | None, option(None, "The covariance matrix; any by default.", metavar="S")
    ] = None,
) -> Answer:
    """Work through the paper's theorems on your example.

    The exit status is 0 if the example agrees with every theorem that applies, and otherwise 1.
    """
    from symats.checking.theorems import theorems
    from symats.writing.records.results import theorems_record
    from symats.writing.reports import report_of

    one_form(json=output.json, significant=output.significant)
    given = reading.hypotheses([first, *filter(None, [second])])
    covariance = None if cov is None else reading.covariance(cov)
    result = theorems(*given, cov=covariance, only=only or None)
    notes = labelled_notes(["H", "L"][: len(given)], given)
    content = theorems_record(result) if output.json else report_of(result, output.style)
    return Answer(content, notes, is_negative=not result.ok)
