"""The command line: output, exit status and messages."""

import io
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

H1 = "[1 -1 0; 0 1 -1; 1 0 -1]"
H2 = "[1 -1 0; 0 1 -1]"
ROOT = [["sqrt(2)", "-sqrt(2)/2", "-sqrt(2)/2"], ["0", "sqrt(6)/2", "-sqrt(6)/2"]]
TRIAL = Path(__file__).parents[1] / "data" / "trial.csv"
DESIGN = [
    "anova",
    TRIAL,
    "--response",
    "score",
    "--subject",
    "id",
    "--between",
    "dose",
    "--within",
    "week",
]


def words(text):
    return " ".join(text.split())


def test_reduce_from_text_file_and_standard_input(run, tmp_path, monkeypatch):
    (tmp_path / "h.csv").write_text("1,-1,0\n0,1,-1\n1,0,-1\n")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(H1.encode())))
    for source in (H1, tmp_path / "h.csv", "-"):
        record = json.loads(run("reduce", source, "--y", "-1,2,1", "--json").out)
        expected = {
            "arithmetic": "exact",
            "rank": 2,
            "names": None,
            "L": ROOT,
            "y": ["0", "sqrt(6)"],
            "warnings": [],
        }
        assert {key: record[key] for key in expected} == expected


def test_json_has_full_precision(run):
    def entry(*options):
        return json.loads(run("reduce", "[1; 1]", "--json", *options).out)["L"][0][0]

    assert float(entry("--arithmetic", "float")) == pytest.approx(2**0.5, rel=3e-16)
    assert entry("--digits", "31") == "1.41421356237309504880168872421"


def test_the_rows_of_a_chain_are_shown(run):
    assert "a b c | y 1 -1 0 | 0 0 1 -1 | 0" in words(run("reduce", "a = b = c").out)
    assert "a b | y -1 1 | 0" in words(run("reduce", "-a + b = 0").out)


def test_warnings_go_to_standard_error_and_into_json(run):
    outcome = run("reduce", "[1 -1 0; 0 1e-20 -1e-20]", "--arithmetic", "float", "--json")
    (warning,) = json.loads(outcome.out)["warnings"]
    assert outcome.status == 0
    assert words(outcome.err) == f"Warning: {warning}"


def test_too_large_for_exact_goes_on_in_floats(run, tmp_path):
    np.savetxt(tmp_path / "h.txt", np.random.default_rng(0).integers(-99, 99, (320, 320)), fmt="%d")
    outcome = run("reduce", tmp_path / "h.txt")
    assert (outcome.status, "float arithmetic" in outcome.out) == (0, True)
    assert "Going on in floats" in words(outcome.err)
    assert run("reduce", tmp_path / "h.txt", "--arithmetic", "exact").status == 2


@pytest.mark.parametrize(
    ("arguments", "status", "text"),
    [
        (["compare", H1, "P(3)"], 0, "with scale a = 3"),
        (["compare", H1, H2], 1, "the ATS_s is 1/3 for the first and 1/4 for the second"),
        (["compare", H1, H2, "--alpha", "0.05"], 1, "first test rejects"),
        (["compare", "a = b = c", "c = a = b", "--alpha", "0.05"], 1, "does not reject"),
        (["compare", H2, H2, "--y", "1,0", "--y", "0"], 1, "satisfies the first"),
        (["verify", H1], 0, "Verified: 9 passed"),
        (["verify", H1, H2], 1, "NOT verified"),
        (["verify", H1, "--digits", "70"], 0, "70 digits 2 70"),
        (["reduce", H1, "--projection"], 0, "2/3 -1/3 -1/3"),
        (["reduce", H1, "--form", "lower"], 0, "-sqrt(6)/2 sqrt(6)/2 0"),
        (["reduce", H1, "--y", "1,1,1", "--no-strict"], 0, "the shift 1/3"),
        (["reduce", "P(2) ⊗ J(5)"], 0, "root(P(2)) ⊗ sqrt(5)*J(1, 5)"),
        (["reduce", H1, "--savings"], 0, "with H with L saved"),
        (
            ["test", "I(4)", "--estimate", "60,20,0,0", "--cov", "diag(c(2,2,1,1))"],
            0,
            "1.01519e-434",
        ),
        (["power", H1, H2, "--theta", "1,-2,1", "--cov", "I(3)"], 0, "0.677906"),
        (
            ["power", "a = b = c", "b = c, a = b", "--theta", "1,-2,1", "--cov", "I(3)"],
            0,
            "0.677906 b = c, a = b 0.677906",
        ),
        (DESIGN, 0, "week 6.401 2.116 ∞ 0.00133"),
    ],
)
def test_verdicts(arguments, status, text, run):
    outcome = run(*arguments)
    assert (outcome.status, outcome.err) == (status, "")
    assert text in words(outcome.out)
    assert max(map(len, outcome.out.splitlines())) <= 80
    as_json = run(*arguments, "--json")
    assert (as_json.status, json.loads(as_json.out)["warnings"]) == (status, [])


def test_a_tiny_p_value_is_not_0_in_json(run):
    outcome = run("test", "I(4)", "--estimate", "60,20,0,0", "--cov", "diag(c(2,2,1,1))", "--json")
    mantissa, exponent = json.loads(outcome.out)["pvalue"].split("e")
    assert (float(mantissa), exponent) == (pytest.approx(1.0151917795, rel=1e-7), "-434")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["reduce", "contrasts.csv"], "no such file"),
        (["reduce", H1, "--y", "1,1,1"], "row 1 + row 2 - row 3 gives 0 = 1"),
        (["reduce", H1, "--json", "--latex"], "--json and --latex"),
        (["reduce", H1, "--projection", "--form", "lower"], "--projection and --form"),
        (["reduce", H1, "--tol", "1e-3"], "no meaning in exact"),
        (["reduce", H1, "-o", "/no/such/folder/x"], "Cannot write"),
        (["compare", H1, H2, "--y", "1,2,3"], "once for each"),
        (["compare", H1, H2, "--cov", "I(3)"], "Give --alpha"),
        (["test", H1, "--estimate", "1,2", "--cov", "I(3)"], "2 entries"),
        (["test", H1, "--estimate", "I(3)", "--cov", "I(3)"], "one row or column"),
        (["power", H1, "--theta", "1,2,3", "--cov", "I(3)", "--plot", "x.doc"], ".png"),
        ([*DESIGN[:3], "scores", *DESIGN[4:]], "scores"),
    ],
)
def test_bad_input(arguments, message, run):
    outcome = run(*arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in words(outcome.err)


HYPOTHESES = {
    "dense": [H1],
    "structured": ["kron(P(3), J(1))"],
    "symbolic": ["[1 t 0; t 1 0]", "--symbol", "t"],
    "rank 0": ["[0 0 0]"],
    "inconsistent": ["a = b, b = c, a = c + 1"],
}
OPTIONS = [
    *(
        ["reduce", *more]
        for more in (
            [],
            ["--json"],
            ["--projection"],
            ["--form", "lower", "--full"],
            ["--standalone"],
        )
    ),
    *(["reduce", "--no-strict", "--format", name] for name in ("r", "python", "matlab", "csv")),
    ["reduce", "--no-strict", "--style", "equations", "--significant", "3"],
    ["reduce", "--tol", "1e-9", "--rationalize", "--names", "a,b,c"],
    ["compare", H2, "--alpha", "0.05"],
    ["compare", H2, "--json"],
    *(["verify", *more] for more in ([], ["--json"], ["--latex"], ["--certificate", "c.json"])),
    *(
        ["test", "--estimate", "1,2,4", "--cov", "I(3)", "--method", name]
        for name in ("weighted", "box", "wald")
    ),
    ["test", "--estimate", "1,2,4", "--cov", "I(3)", "--json", "--digits", "8"],
    ["power", "--theta", "1,2,4", "--cov", "I(3)", "--json"],
]


@pytest.mark.parametrize("kind", HYPOTHESES)
def test_every_option_works_or_is_refused_by_name(kind, arithmetic, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    digits = ["--digits", "12"] * (arithmetic == "precise")
    for command, *options in OPTIONS:
        outcome = run(command, *HYPOTHESES[kind], *digits, *options, "--arithmetic", arithmetic)
        if outcome.status == 2:
            causes = ["ymbol", "inconsistent", "zero trace", "tol has no meaning", "needs rational"]
            assert any(cause in words(outcome.err) for cause in causes), (command, options, outcome)
        else:
            assert outcome.out.strip()


def test_output_files_are_whole_or_untouched(run, tmp_path, monkeypatch):
    path = tmp_path / "root.tex"
    assert run("reduce", H1, "--latex", "-o", path).out == ""
    before = path.read_text()
    assert before == run("reduce", H1, "--latex").out

    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    assert run("reduce", H2, "--latex", "-o", path).status == 2
    assert (path.read_text(), list(tmp_path.iterdir())) == (before, [path])


def test_plots(run, tmp_path):
    curves = ["power", H1, H2, "--theta", "1,-2,1", "--cov", "I(3)"]
    for arguments, name in zip(
        [curves, DESIGN, DESIGN[:6] + DESIGN[8:]], ["a.png", "b.svg", "c.pdf"], strict=True
    ):
        assert run(*arguments, "--plot", tmp_path / name).status == 0
    starts = [(tmp_path / name).read_bytes()[:4] for name in ("a.png", "b.svg", "c.pdf")]
    assert starts == [b"\x89PNG", b"<?xm", b"%PDF"]


def test_a_seed_repeats_the_resampling(run):
    arguments = [*DESIGN, "--resampling", "wild", "--n-resamples", "99", "--json", "--rng"]
    first, again, other = (run(*arguments, seed).out for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("arguments", [["verify", "μ = 2*größe"], ["--help"]])
@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_a_console_that_is_not_utf_8(arguments, encoding):
    environment = {**os.environ, "PYTHONIOENCODING": encoding}
    result = subprocess.run(
        [sys.executable, "-m", "symats", *arguments], env=environment, capture_output=True
    )
    assert (result.returncode, result.stderr) == (0, b"")
    assert b"L'L = H'H" in result.stdout or arguments == ["--help"]


def test_an_input_is_never_overwritten(run, tmp_path):
    path = tmp_path / "h.csv"
    path.write_text("1,-1\n")
    assert (
        run("reduce", path, "-o", path).status
        == run("verify", path, "--certificate", path).status
        == 2
    )
    assert path.read_text() == "1,-1\n"
    assert "holds the text report" in words(run("reduce", path, "-o", tmp_path / "out.tex").err)


def test_an_export_is_verified_against_its_source(run, tmp_path):
    run("reduce", H1, "--y", "1,2,3", "--format", "R", "-o", tmp_path / "root.r")
    assert run("verify", H1, tmp_path / "root.r", "--y", "1,2,3", "--y", "none").status == 0


def test_a_closed_pipe_is_no_negative_verdict():
    command = [sys.executable, "-m", "symats", "reduce", H1]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_the_time_limit_can_be_set(run):
    slow = "reduce", "[(1+a+sin(s)+exp(t))^12, 1; 1, s]", "--symbol", "a,s,t"
    stopped = run(*slow, "--time-limit", "0.1")
    assert (stopped.status, "0.1 seconds" in stopped.err, "--time-limit" in stopped.err) == (
        2,
        True,
        True,
    )
    assert run("reduce", "[1 t]", "--symbol", "t", "--time-limit", "inf").status == 0
    assert "positive" in run("reduce", "[1 2]", "--time-limit", "0").err
