"""symats verify."""

import json
from pathlib import Path
from typing import Annotated

from symats.cli.options import Matrices, OptionalCovariance, Reading, argument, option
from symats.cli.running import Answer, command, labelled_notes, one_form


@command
def verify(
    hypothesis: Annotated[str, argument("H")],
    reading: Reading,
    output: Matrices,
    reduced: Annotated[str | None, argument("[L]", "Your own reduction, if you have one.")] = None,
    certificate: Annotated[
        Path | None, option(None, "Write a certificate, for rational input.", metavar="FILE")
    ] = None,
    estimate: Annotated[
        str | None,
        option(None, "Also cross-check the statistics and the p-value at this x.", metavar="X"),
    ] = None,
    cov: OptionalCovariance = None,
) -> Answer:
    """Check a reduction against the theorems, in all three arithmetics.

    The exit status is 1 if a check fails.
    """
    from symats.checking.verification import verify
    from symats.files.saving import write_file
    from symats.writing.records.results import verification_record
    from symats.writing.reports import report_of

    one_form(json=output.json, significant=output.significant)
    given = reading.hypotheses([hypothesis, *filter(None, [reduced])], keep_exact=True)
    x, covariance = reading.estimate(estimate, cov)
    result = verify(*given, digits=reading.digits, x=x, cov=covariance)
    if certificate is not None:
        write_file(certificate, f"{json.dumps(result.certificate(), indent=1)}\n".encode())
    notes = labelled_notes(["H", "L"][: len(given)], given) + result.notes
    content = verification_record(result) if output.json else report_of(result, output.style)
    return Answer(content, notes, is_negative=not result.ok)
