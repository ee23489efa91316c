"""symats audit."""

from typing import Annotated, Literal

from symats.cli.options import Files, Typeset, argument, option
from symats.cli.running import Answer, command, one_form
from symats.errors import InputError


@command
def audit(
    output: Typeset,
    files: Files,
    answers: Annotated[
        str | None,
        argument("FILE", "Columns: case, and root, ats, ats_s, ats_f, wts or pvalue."),
    ] = None,
    cases: Annotated[bool, option(None, "Write the edge cases.", "--cases")] = False,
    format: Annotated[
        Literal["json", "r", "python", "matlab"] | None,
        option("Output", "Of the cases: json, r, python or matlab.", case_sensitive=False),
    ] = None,
) -> Answer:
    """Write hard cases for your own code, and grade its answers. Your code is never run.

    The exit status is 1 if an answer has fewer than six correct digits, or is missing.
    """
    if cases == (answers is not None) or (format and not cases):
        raise InputError(
            "Give either --cases, perhaps with --format, to write the edge cases, "
            "or the file with your answers to them."
        )
    if answers is not None:
        return _graded(answers, files, output)
    from symats.testing.catalogue import edge_cases
    from symats.writing.exports.edge_cases import cases_code
    from symats.writing.records.audits import cases_record

    one_form(cases=True, latex=output.wants_latex)
    if not format or format == "json":
        return Answer(cases_record(edge_cases()))
    one_form(json=output.json, format=True)
    return Answer(cases_code(edge_cases(), format), is_code=True)


def _graded(path: str, files: Files, output: Typeset) -> Answer:
    from symats.files.columns import read_columns
    from symats.testing.answer_tables import audits
    from symats.writing.records.audits import audits_record
    from symats.writing.report import notes
    from symats.writing.reports import report_of

    found, remarks = audits(read_columns(path, **vars(files)))
    is_negative = not all(each.ok for each in found)
    if output.json:
        return Answer(audits_record(found), remarks, is_negative=is_negative)
    blocks = [block for each in found for block in report_of(each, output.style)]
    return Answer([*blocks, notes(remarks)], is_negative=is_negative)
