"""symats compare, verify and check."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from symats.cli.options import Matrices, Output, Reading, Typeset, argument, option
from symats.cli.running import Answer, command, one_form
from symats.errors import InputError

if TYPE_CHECKING:
    from symats.core.hypothesis import Hypothesis


def labelled_notes(labels: list[str], hypotheses: list["Hypothesis"]) -> tuple[str, ...]:
    pairs = zip(labels, hypotheses, strict=True)
    return tuple(f"{label}: {note}" for label, each in pairs for note in each.notes)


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
    from symats.arithmetic import inexact_kernel
    from symats.checking.comparison import compare
    from symats.checking.pairing import same_order
    from symats.core.state import format_of, general_of
    from symats.inference.disagreement import disagreement
    from symats.inference.spectrum import check_level
    from symats.writing import latex
    from symats.writing.records import results as records
    from symats.writing.text import layout
    from symats.writing.text.checks import origin_text

    one_form(json=output.json, latex=output.wants_latex)
    if cov is not None and alpha is None:
        raise InputError("--cov is for the search that --alpha asks for. Give --alpha too.")
    level = None if alpha is None else float(check_level(alpha, inexact_kernel(None)))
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
    if output.wants_latex:
        text = latex(result, standalone=output.standalone)
        notes += (" ".join(str(found).split()),) if found else ()
        return Answer(text, notes, is_code=True, is_negative=not result.same_standardized)
    read = "First: {}. Second: {}.".format(*map(origin_text, both))
    parts = layout.paragraph(read), str(result), str(found or ""), layout.notes(notes)
    return Answer(layout.report(*parts), is_negative=not result.same_standardized)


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
    cov: Annotated[
        str | None, option(None, "The covariance matrix of the estimate.", metavar="S")
    ] = None,
) -> Answer:
    """Check a reduction against the theorems, in all three arithmetics.

    The exit status is 1 if a check fails.
    """
    from symats.checking.verification import verify
    from symats.files.saving import write_file
    from symats.writing import latex
    from symats.writing.records import results as records
    from symats.writing.text.checks import verification_text

    one_form(json=output.json, latex=output.wants_latex)
    one_form(json=output.json, significant=output.significant)
    given = reading.hypotheses([hypothesis, *filter(None, [reduced])], keep_exact=True)
    x = None if estimate is None else reading.vector(estimate, "--estimate")
    covariance = None if cov is None else reading.covariance(cov)
    result = verify(*given, digits=reading.digits, x=x, cov=covariance)
    if certificate is not None:
        write_file(certificate, f"{json.dumps(result.certificate(), indent=1)}\n".encode())
    notes, failed = labelled_notes(["H", "L"][: len(given)], given) + result.notes, not result.ok
    if output.json:
        return Answer(records.verification_record(result), notes, is_negative=failed)
    significant, full = output.significant, output.full
    if output.wants_latex:
        text = latex(result, significant=significant, full=full, standalone=output.standalone)
        return Answer(text, notes, is_code=True, is_negative=failed)
    return Answer(verification_text(result, significant, full), is_negative=failed)


@command
def check(
    certificate: Annotated[str, argument("FILE", "Written by symats verify --certificate.")],
    output: Output,
) -> Answer:
    """Check a certificate, with a checker that shares no code with the rest.

    The exit status is 1 if a claim is false.
    """
    from symats.checking import checker

    try:
        claims = checker.check(checker.load(certificate))
    except checker.MalformedError as error:
        raise InputError(
            f"{certificate} is no valid certificate: {error}. "
            "Write one with symats verify H --certificate FILE."
        ) from None
    valid = all(claims.values())
    content = {"ok": valid, "claims": claims} if output.json else checker.report(claims)
    return Answer(content, is_negative=not valid)
