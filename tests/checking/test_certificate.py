"""The checker accepts a certificate just when its statement is true, as judged by SymPy."""

import ast
import copy
import json
import subprocess
import sys
from pathlib import Path

import pytest
import sympy
from hypothesis import given, settings
from sympy import Matrix, Rational

import symats
from symats import Hypothesis, verify
from symats.checking import checker
from tests.oracles import planted

FORMAT_1 = Path(__file__).parents[1] / "data" / "certificate-1.json"


def is_true(certificate):
    h, y, w, u, c, theta = (Matrix(certificate[key]) for key in checker.FIELDS[2:])
    leads = [next((j for j, entry in enumerate(row) if entry), u.cols) for row in u.tolist()]
    return (
        all(weight > 0 for weight in w)
        and all(entry.is_Integer for entry in u)
        and leads == sorted(set(leads) - {u.cols})
        and u.T * sympy.diag(*w) * u == h.T * h
        and h * theta == y
        and u * theta == c
    )


def accepted(certificate):
    return all(checker.check(certificate).values())


def single_changes(certificate):
    for key in checker.FIELDS[2:]:
        is_matrix = key in ("H", "rows")
        for i, row in enumerate(certificate[key] if is_matrix else [certificate[key]]):
            for j, entry in enumerate(row):
                for value in {Rational(entry) + 1, -Rational(entry), Rational(entry) / 2}:
                    changed = copy.deepcopy(certificate)
                    (changed[key][i] if is_matrix else changed[key])[j] = str(value)
                    yield changed


@settings(max_examples=8)
@given(planted(3))
def test_every_single_change_is_judged_rightly(case):
    matrix, _, solution = case
    certificate = json.loads(
        json.dumps(verify(Hypothesis(matrix, matrix * solution)).certificate())
    )
    assert accepted(certificate)
    assert is_true(certificate)
    verdicts = [(accepted(changed), is_true(changed)) for changed in single_changes(certificate)]
    assert all(found == expected for found, expected in verdicts)
    assert (False, False) in verdicts


@pytest.mark.parametrize(
    ("weights", "rows", "failing"),
    [
        (["1", "3"], [["1", "0"], ["1", "0"]], "echelon"),
        (["4", "1"], [["1", "0"], ["0", "0"]], "echelon"),
        (["4", "0"], [["1", "0"], ["0", "1"]], "positive"),
        (["16"], [["1/2", "0"]], "integers"),
    ],
)
def test_claims_that_the_gram_matrix_alone_would_not_catch(weights, rows, failing):
    certificate = {
        "H": [["2", "0"]],
        "y": ["0"],
        "theta0": ["0", "0"],
        "weights": weights,
        "rows": rows,
        "right_side": ["0"] * len(rows),
    }
    (claim,) = (claim for claim, holds in checker.check(certificate).items() if not holds)
    assert failing in claim


def test_a_certificate_of_format_1_always_checks(run):
    assert run("check", FORMAT_1).status == 0
    assert is_true(json.loads(FORMAT_1.read_text()))


def test_the_checker_runs_by_itself_on_the_standard_library(tmp_path):
    source = Path(checker.__file__).read_text()
    tree = list(ast.walk(ast.parse(source)))
    modules = {node.module for node in tree if isinstance(node, ast.ImportFrom)}
    modules |= {alias.name for node in tree if isinstance(node, ast.Import) for alias in node.names}
    assert modules <= sys.stdlib_module_names
    (tmp_path / "checker.py").write_text(source)
    (tmp_path / "false.json").write_text(FORMAT_1.read_text().replace('"3/2"', '"5/2"'))
    for path, status in [(FORMAT_1, 0), ("false.json", 1), ("missing.json", 2)]:
        command = [sys.executable, "-I", "-S", "checker.py", path]
        assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == status


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_certificate_survives_an_editor(encoding, run, tmp_path):
    (tmp_path / "saved.json").write_text(FORMAT_1.read_text(), encoding=encoding, newline="\r\n")
    assert run("check", tmp_path / "saved.json").status == 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:50], "cannot be read as JSON"),
        (lambda text: "[" * 100_000, "cannot be read as JSON"),
        (lambda text: "[]", "not a JSON object"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "version 2"),
        (lambda text: text.replace('"version": 1', '"version": true'), "version True"),
        (lambda text: text.replace('"weights"', '"y"'), "given twice"),
        (lambda text: text.replace('"weights"', '"xweights"'), "'weights' is missing"),
        (lambda text: text.replace('"3/2"', '"3/0"'), "no fraction"),
        (lambda text: text.replace('"3/2"', "1.5"), "no fraction"),
        (lambda text: text.replace('"3/2"', '"1e999999999"'), "no fraction"),
        (lambda text: text.replace('"3/2"', '"3/2", "1"'), "needs 3 entries"),
    ],
)
def test_malformed_certificates(change, message, run, tmp_path):
    (tmp_path / "bad.json").write_text(change(FORMAT_1.read_text()))
    outcome = run("check", tmp_path / "bad.json")
    assert outcome.status == 2
    assert message in " ".join(outcome.err.split())


def test_rank_zero_and_very_long_integers():
    assert accepted(verify([[0, 0]]).certificate())
    assert accepted(verify([[10**3000 + 1, 7]]).certificate())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[0.5, 1]],), "needs rational input"),
        (([["sqrt(2)", 1]],), "without radicals"),
        (([[1, 1]], [[1, 1]]), "Leave out L"),
        ((Hypothesis([[0]], [1]),), "inconsistent"),
    ],
)
def test_what_gets_no_certificate(arguments, message):
    with pytest.raises(symats.SymatsError, match=message):
        verify(*arguments).certificate()


@pytest.mark.parametrize(("field", "failing"), [("y", "H theta0"), ("right_side", "L theta0")])
def test_a_wrong_right_side_fails_its_own_claim(field, failing):
    certificate = json.loads(FORMAT_1.read_text())
    certificate[field][0] = "99"
    (claim,) = (claim for claim, holds in checker.check(certificate).items() if not holds)
    assert claim.startswith(failing)
