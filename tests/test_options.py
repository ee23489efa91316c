"""A message names an option as its reader can type it."""

import ast
import inspect
import re
import shlex
from pathlib import Path

import pytest
import typer.main

import symats
from symats.cli import application
from symats.options import for_reader, on_command_line

PACKAGE = Path(symats.__file__).parent


def messages():
    """The strings of the library, without its docstrings."""
    for path in PACKAGE.rglob("*.py"):
        if path.relative_to(PACKAGE).parts[0] not in ("cli", "options.py"):
            nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
            docstrings = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
            constants = (
                n for n in nodes if isinstance(n, ast.Constant) and id(n) not in docstrings
            )
            yield from (node.value for node in constants if isinstance(node.value, str))


def test_every_flag_in_a_message_exists_and_has_a_keyword_in_python():
    commands = typer.main.get_command(application()).commands.values()
    flags = {f for c in commands for each in c.params for f in (*each.opts, *each.secondary_opts)}
    functions = [symats.read, symats.anova, symats.sample_test, symats.ats_test]
    keywords = {name for each in functions for name in inspect.signature(each).parameters}
    mentions = [text for text in messages() if re.search(r"(?<![^\s(])--[a-z]{2}", text)]
    assert len(mentions) > 50
    for text in mentions:
        assert set(re.findall(r"--[a-z][a-z-]+", text)) <= flags, text
        in_python = for_reader(f"so {text}")
        assert "--" not in in_python, text
        added = set(re.findall(r"(\w+)=", in_python)) - set(re.findall(r"(\w+)=", text))
        assert added <= keywords, text


def test_the_cure_works_as_it_is_spelled_in_python():
    with pytest.raises(symats.InputError, match='declare it with symbols="t"'):
        symats.parse("[1 t]")
    assert str(symats.parse("[1 t]", symbols="t").H[1]) == "t"


def test_the_cure_works_as_it_is_spelled_on_the_command_line(run):
    cure = run("reduce", "[1 t]").err.split("declare it with ")[1].splitlines()[0]
    assert cure == "--symbol t"
    assert run("reduce", "[1 t]", *shlex.split(cure)).status == 0


@pytest.mark.parametrize(
    ("written", "python", "command"),
    [
        ("say --no-header", "say header=False", "say --no-header"),
        ("use --separator=';'.", 'use separator=";".', "use --separator ';'."),
        ("--decimal must be", "decimal must be", "--decimal must be"),
        ("set cov_tol (--cov-tol).", "set cov_tol.", "set --cov-tol."),
        ("pass strict=False (--no-strict)", "pass strict=False", "pass --no-strict"),
        ("set the option tol.", "set the option tol.", "set --tol."),
        ('use method="box"', 'use method="box"', "use --method box"),
        ("as in .subs({'a': 3})", "as in .subs({'a': 3})", "by writing numbers in their place"),
        ("no name 'a --tol b'", *["no name 'a --tol b'"] * 2),
        ("a --b\n    a --header\n    ^", *["a --b\n    a --header\n    ^"] * 2),
    ],
)
def test_spellings(written, python, command):
    assert for_reader(written) == for_reader(python) == python
    with on_command_line():
        assert for_reader(written) == for_reader(command) == command
