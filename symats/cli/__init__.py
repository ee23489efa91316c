"""The command line: arguments in, one library call, output.

Commands import the library when they run, so that `--help` loads no numeric package.
"""

import importlib
import re
import sys
from collections.abc import Iterable
from typing import Annotated

import typer

import symats
from symats.cli.help import EXAMPLES, Command, Group, example

_OPTION = re.compile(r"-|--.*|-[A-Za-z]|-o[^=]*", re.DOTALL)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"symats {symats.__version__}")
        raise typer.Exit


def _overview(
    _: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Verify, reduce and typeset linear hypotheses for the ANOVA-type statistic.

    A hypothesis is a file, - for standard input, or the text itself, such as "a = b = c".
    The exit status is 0, 1 for a negative verdict, and 2 for bad input.
    """


def application(names: Iterable[str] = EXAMPLES) -> typer.Typer:
    app = typer.Typer(
        cls=Group,
        callback=_overview,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode="markdown",
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for name in names:
        command = getattr(importlib.import_module(f"symats.cli.commands.{name}"), name)
        app.command(cls=Command, epilog=example(name))(command)
    return app


def main() -> None:
    # A leading space keeps "-a + b = 0" from being taken for an option.
    arguments = [
        f" {each}" if each.startswith("-") and not _OPTION.fullmatch(each) else each
        for each in sys.argv[1:]
    ]
    # Typer takes its time over each option, so it gets only the command that is asked for.
    asked = [name for name in arguments[:1] if name in EXAMPLES]
    application(asked or EXAMPLES)(arguments, prog_name="symats")
