"""No command loses a file, and a failed write is no verdict."""

import json
import os
import subprocess
import sys
import warnings

import pytest

from symats.writing.plots import profiles

DATA = "group,v\na,1\na,2\na,4\nb,4\nb,3\nb,7\n"
ANOVA = ("anova", "d.csv", "--response", "v", "--between", "group")
needs_full_device = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no /dev/full")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "k.csv").write_text("1,-1\n")
    (tmp_path / "d.csv").write_text(DATA)
    os.link(tmp_path / "k.csv", tmp_path / "link.csv")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def program(*arguments, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    return subprocess.run([sys.executable, "-m", "symats", *arguments], **streams)


@pytest.mark.parametrize(
    "arguments",
    [
        (*ANOVA, "--hypothesis", "group:k.csv", "-o", "k.csv"),
        (*ANOVA, "--contrasts", "group: k.csv", "-o", "link.csv"),
        ("reduce", "link.csv", "-o", "k.csv"),
        ("verify", "k.csv", "--certificate", "new.json", "-o", "./k.csv"),
        ("verify", "P(3)", "--certificate", "c.json", "--json", "-o", "./c.json"),
        (*ANOVA, "--plot", "p.svg", "-o", "p.svg"),
        ("reduce", "P(3)", "-o", "a" * 300),
        ("reduce", "P(q)", "--savings"),
    ],
)
def test_refused_and_nothing_written(run, folder, arguments):
    before = {path: path.read_bytes() for path in folder.glob("[!.]*")}
    outcome = run(*arguments)
    assert (outcome.status, outcome.err[:6]) == (2, "Error:")
    assert {path: path.read_bytes() for path in folder.glob("[!.]*")} == before


def test_standard_input_and_a_certificate_are_inputs_too(run, folder, monkeypatch):
    with open("k.csv") as stream:
        monkeypatch.setattr(sys, "stdin", stream)
        assert "would replace the input" in run("reduce", "-", "-o", "k.csv").err
    assert run("verify", "k.csv", "--certificate", "c.json").status == 0
    assert "would replace the input" in run("check", "c.json", "-o", "c.json").err


def test_a_file_that_is_only_named_like_an_argument_may_be_written(run, folder):
    (folder / "group").touch()
    assert run(*ANOVA, "-o", "group").status == 0


def test_redirected_output_counts_as_a_result(tmp_path):
    with open(path := tmp_path / "c.json", "w") as stream:
        ended = program("verify", "P(3)", "--certificate", path, stdout=stream)
    assert ended.returncode == 2 and b"Two results" in ended.stderr


@needs_full_device
@pytest.mark.parametrize("arguments", [("verify", "P(3)"), ("--help",)])
def test_a_full_disk(arguments):
    with open("/dev/full", "w") as full:
        ended = program(*arguments, stdout=full)
    assert (ended.returncode, ended.stderr[:6]) == (2, b"Error:")


@needs_full_device
def test_an_error_that_cannot_be_told_keeps_its_status():
    with open("/dev/full", "w") as full:
        assert program("reduce", "[1", stderr=full).returncode == 2


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_help_in_any_encoding(encoding):
    ended = program("reduce", "--help", env={**os.environ, "PYTHONIOENCODING": encoding})
    assert ended.returncode == 0 and b"Sigma" in ended.stdout


def test_deprecations_in_a_library_are_not_our_warnings(run, folder, monkeypatch):
    class OfPyparsing(UserWarning, DeprecationWarning):
        pass

    monkeypatch.setattr(profiles, "plot_profiles", lambda *_: warnings.warn("old", OfPyparsing, 1))
    outcome = run(*ANOVA, "--plot", "p.svg", "--json")
    assert (outcome.err, json.loads(outcome.out)["warnings"]) == ("", [])
