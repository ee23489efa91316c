"""symats check."""

from pathlib import Path
from typing import Annotated

from symats.cli.options import Output, argument
from symats.cli.running import Answer, command
from symats.errors import InputError
from symats.files.saving import record_input


@command
def check(
    certificate: Annotated[str, argument("FILE", "Written by symats verify --certificate.")],
    output: Output,
) -> Answer:
    """Check a certificate, with a checker that shares no code with the rest.

    The exit status is 1 if a claim is false.
    """
    from symats.checking import checker

    record_input(Path(certificate))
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
