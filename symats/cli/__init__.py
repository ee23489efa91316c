"""The command line: arguments in, one library call, output.

Commands import the library when they run, so that `--help` loads no numeric package.
"""

import re
import sys
from typing import Annotated

import typer

import symats
from symats.cli.commands import anova, assess, check, compare, power, reduce, test, verify
from symats.cli.help import Command, Group, example

app = typer.Typer(
    cls=Group,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode="markdown",
    context_settings={"help_option_names": ["-h", "--help"]},
)
for module in (reduce, compare, verify, check, assess, test, power, anova):
    name = module.__name__.rpartition(".")[2]
    app.command(cls=Command, epilog=example(name))(getattr(module, name))

_OPTION = re.compile(r"-|--.*|-[A-Za-z]|-o[^=]*", re.DOTALL)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"symats {symats.__version__}")
        raise typer.Exit


@app.callback()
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


def main() -> None:
    # A leading space keeps "-a + b = 0" from being taken for an option.
    arguments = [
        f" {each}" if each.startswith("-") and not _OPTION.fullmatch(each) else each
        for each in sys.argv[1:]
    ]
    app(arguments, prog_name="symats")
