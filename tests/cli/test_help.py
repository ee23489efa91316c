"""--help is plain, lists every choice, and its examples run."""

import shlex
import typing
from pathlib import Path

import pytest
import typer.main

import symats
from symats.cli import application
from symats.cli.help import EXAMPLES

COMMANDS = typer.main.get_command(application()).commands


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_help_has_an_example_and_no_type_beside_a_flag(run, name):
    text = run(*filter(None, [name]), "--help").out
    assert "--help" in text
    assert "bool" not in text.lower()
    assert not name or f"Example: symats {name}" in text


@pytest.mark.parametrize("name", COMMANDS)
def test_help_lists_the_choices(name):
    (function,) = (
        each.callback
        for each in application().registered_commands
        if each.callback.__name__ == name
    )
    texts = {parameter.name: parameter.help for parameter in COMMANDS[name].params}
    choices = [
        (option, member)
        for option, hint in typing.get_type_hints(function).items()
        for kind in (hint, *typing.get_args(hint))
        if typing.get_origin(kind) is typing.Literal
        for member in typing.get_args(kind)
    ]
    assert choices or name == "check"
    assert not [(option, word) for option, word in choices if word not in texts[option]]


def test_the_examples_run_in_an_empty_folder(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, arguments in EXAMPLES.items():
        outcome = run(name, *shlex.split(arguments))
        assert (outcome.status, outcome.err) == (int(name == "compare"), "")


def test_a_table_as_an_argument_is_the_same_as_its_file(run, tmp_path):
    rows, *options = shlex.split(EXAMPLES["anova"])
    (tmp_path / "data.csv").write_text(rows.replace("; ", "\n").replace(" ", ","))
    assert (
        run("anova", rows, *options).out == run("anova", str(tmp_path / "data.csv"), *options).out
    )


def test_the_version_is_that_of_the_citation(run):
    citation = (Path(__file__).parents[2] / "CITATION.cff").read_text(encoding="utf-8")
    assert f"\nversion: {symats.__version__}\n" in citation
    assert run("--version").out == f"symats {symats.__version__}\n"
