"""What every command does around its library call: errors, warnings, output and exit status."""

import errno
import json
import os
import sys
import warnings
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass, replace
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import typer

from symats.cli.options import Output, Reading, Typeset, with_groups
from symats.errors import ExactLimitError, InputError, SymatsError
from symats.files.saving import Ledger, new_ledger, write_file
from symats.options import on_command_line

if TYPE_CHECKING:
    from symats.core.hypothesis import Hypothesis
    from symats.writing.report import Report

_CODE_SUFFIXES = (".csv", ".json", ".m", ".py", ".r", ".tex")


@dataclass(frozen=True)
class Answer:
    """`content` is JSON data, a report, or finished text. Code goes out unchanged."""

    content: "dict[str, Any] | Report | str"
    notes: tuple[str, ...] = ()  # for JSON, LaTeX and code, which cannot show them
    is_code: bool = False
    is_negative: bool = False


def command(function: Callable[..., Answer]) -> Callable[..., None]:
    @wraps(function)
    def run(**arguments: Any) -> None:
        try:
            with on_command_line(), _time_limit(arguments.get("reading")), new_ledger() as ledger:
                _check_output(arguments["output"], arguments.get("plot"))
                answer, messages = _answer(function, arguments, ledger)
                _deliver(answer, messages, arguments["output"], ledger)
        except SymatsError as error:
            tell("Error", str(error))
            raise typer.Exit(2) from None
        except MemoryError:
            tell(
                "Error",
                "There is not enough memory. Write H as a Kronecker product, or use a smaller one.",
            )
            raise typer.Exit(2) from None
        raise typer.Exit(int(answer.is_negative))

    return with_groups(run)


def _time_limit(reading: Reading | None) -> AbstractContextManager[None]:
    from symats.arithmetic.time_limit import time_limit

    seconds = getattr(reading, "time_limit", None)
    return nullcontext() if seconds is None else time_limit(seconds)


def _check_output(output: Output, plot: Path | None) -> None:
    """Before the work begins."""
    one_form(json=output.json, latex=isinstance(output, Typeset) and output.wants_latex)
    if plot is not None:
        from symats.writing.plots.figures import check_plot_path

        check_plot_path(plot)


def _set(answer: Answer, output: Output) -> Answer:
    """With its report as text or as LaTeX."""
    if isinstance(answer.content, dict | str):
        return answer
    if isinstance(output, Typeset) and output.wants_latex:
        from symats.writing.tex.documents import as_latex

        code = as_latex(answer.content, output.page, standalone=output.standalone)
        return replace(answer, content=code, is_code=True)
    from symats.writing.text.setting import as_text

    return replace(answer, content=as_text(answer.content))


def _answer(
    function: Callable[..., Answer], arguments: dict[str, Any], ledger: Ledger
) -> tuple[Answer, list[str]]:
    messages, output = [], arguments["output"]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        for kind in (DeprecationWarning, PendingDeprecationWarning, FutureWarning):
            warnings.simplefilter("ignore", kind)  # what one library tells another
        try:
            try:
                answer = _set(function(**arguments), output)
            except ExactLimitError as error:
                reading = arguments.get("reading")
                if reading is None or reading.arithmetic is not None:
                    raise
                reason = str(error).split(". ")[0].split("; ")[0]
                messages.append(
                    f"{reason}. Going on in floats; --arithmetic exact would stop here."
                )
                ledger.results.clear()
                in_floats = replace(reading, arithmetic="float")
                answer = _set(function(**{**arguments, "reading": in_floats}), output)
        finally:
            messages += dict.fromkeys(str(warning.message) for warning in caught)
            for message in messages:
                tell("Warning", message)
    return answer, messages


def _deliver(answer: Answer, messages: list[str], output: Output, ledger: Ledger) -> None:
    if isinstance(answer.content, dict):
        record = {**answer.content, "notes": answer.notes, "warnings": messages}
        text = json.dumps(record, indent=2, allow_nan=False)
    else:
        text = str(answer.content)
        for note in answer.notes if answer.is_code else ():
            tell("Note", note)
    if output.output is None:
        ledger.write(sys.stdout)
        _print(text, answer.is_code)
        return
    write_file(output.output, f"{text}\n".encode(errors="backslashreplace"))
    ledger.write(None)
    if not (answer.is_code or output.json) and output.output.suffix.lower() in _CODE_SUFFIXES:
        tell(
            "Warning",
            f"{output.output} holds the text report. See --json, --latex or --format.",
        )


def _print(text: str, is_code: bool) -> None:
    if sys.stdout is None:
        raise InputError("Standard output is closed. Name a file with -o.")
    try:
        if is_code and not text.isascii() and hasattr(sys.stdout, "buffer"):
            # Code is meant for a file, where a name must not be respelled.
            sys.stdout.buffer.write(f"{text}\n".encode(errors="backslashreplace"))
        else:
            print(text)
        sys.stdout.flush()
    except OSError as error:
        silence(sys.stdout)
        # A closed pipe, which on Windows is EINVAL, means that the reader has seen enough.
        if error.errno != errno.EPIPE and (os.name, error.errno) != ("nt", errno.EINVAL):
            raise InputError(f"Cannot write to standard output: {error.strerror}.") from None


def silence(stream: TextIO) -> None:
    """What a broken stream still holds would fail again at the exit, and change the status."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def tell(kind: str, message: str) -> None:
    """Write to standard error. Lines after the first show the input, and keep their layout."""
    from rich.console import Console
    from rich.text import Text

    from symats.writing.text import layout

    first, *rest = message.split("\n")
    lines = [layout.paragraph(f"{kind}: {first}", hanging="  "), *map(layout.printable, rest)]
    text = Text("\n".join(lines))
    text.stylize({"Error": "bold red", "Warning": "bold yellow"}.get(kind, "bold"), 0, len(kind))
    try:
        Console(stderr=True, soft_wrap=True).print(text)
    except (OSError, SystemExit):  # at a closed pipe, rich would exit with status 1
        silence(sys.stderr)


def one_form(**chosen: Any) -> None:
    """Refuse options that ask for different forms of output."""
    names = [f"--{name}" for name, is_given in chosen.items() if is_given]
    if len(names) > 1:
        raise InputError(f"{names[0]} and {names[1]} ask for different output. Choose one.")


def labelled_notes(labels: list[str], hypotheses: list["Hypothesis"]) -> tuple[str, ...]:
    pairs = zip(labels, hypotheses, strict=True)
    return tuple(f"{label}: {note}" for label, each in pairs for note in each.notes)
