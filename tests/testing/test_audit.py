"""The edge cases against the definitions, and the grades of right and wrong code."""

import json
import shutil
import subprocess
from decimal import Decimal
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy
from scipy.sparse import csr_array

import symats
from symats import Hypothesis, InputError, audit, edge_cases
from tests.hunting import Case, echelon, fraction, fractions
from tests.interpreters import run_octave, run_r

CASES = {case.name: case for case in edge_cases()}
ARRAYS = ("H", "y", "x", "cov")
DOUBLES = np.concatenate([getattr(c, name).ravel("F") for c in CASES.values() for name in ARRAYS])


def oracle(case):
    return Case((), *(fractions(getattr(case, name)) for name in ARRAYS), False, set())


def failures(result):
    return {row.case.name: row for row in result.rows if not row.ok}


def test_the_answers_are_those_of_the_definitions():
    assert len(CASES) == len(edge_cases()) >= 40
    assert sum(name.startswith("control") for name in CASES) >= 10
    for case in CASES.values():
        right, root = oracle(case), case.exact["root"]
        values = {name: right.statistics[name] for name in ("ats", "ats_s", "ats_f")}
        for name, value in (values | {"wts": right.wald[0]}).items():
            assert fraction(case.exact[name]) == value, (case, name)
        assert case.rank == root.rows == len(echelon(right.H)[1])
        assert (fractions((root.T * root).tolist()) == right.H.T @ right.H).all()
        assert ("either" in case.why) == (case._truncated is not None)


def tail(right):
    """Talbot's inversion of the Laplace transform of the tail, shifted by its decay."""
    variance = mpmath.matrix((right.variance / right.variance.trace()).tolist())
    shares = [each for each in mpmath.eigsy(variance, eigvals_only=True) if each > 1e-70]
    point, decay = mpmath.mpmathify(right.statistics["ats_s"]), 1 / (2 * max(shares))

    def transform(s):
        return (1 - 1 / mpmath.fprod(mpmath.sqrt(1 + 2 * w * (s - decay)) for w in shares)) / (
            s - decay
        )

    return mpmath.invertlaplace(transform, point) * mpmath.exp(-decay * point) if point else 1


@pytest.mark.parametrize("name", list(CASES)[::6])
def test_the_pvalues_have_fifty_digits(name):
    with mpmath.workdps(80):
        assert abs(mpmath.mpf(CASES[name].exact["pvalue"]) / tail(oracle(CASES[name])) - 1) < 1e-49


@pytest.mark.parametrize("name", ["root", "ats", "ats_s", "ats_f", "wts", "pvalue"])
def test_our_floats_are_right_or_warn(name):
    def ours(H, y=None, x=None, cov=None):
        if name == "root":
            return symats.compact_root(H)
        return getattr(symats.ats_test(Hypothesis(H, y), x, cov), name)

    for case, row in failures(audit(ours, name)).items():
        assert "RankWarning" in (row.error or ""), case
        assert not case.startswith("control")


def test_a_root_is_judged_by_its_rows_and_its_weakest_direction():
    def by_eigenvalues(H):
        values, vectors = np.linalg.eigh(H.T @ H)
        kept = values > 1e-14 * values[-1]
        return (vectors[:, kept] * values[kept] ** 0.5).T

    failed = failures(audit(by_eigenvalues, "root"))
    assert failed["laeuchli"].error == "The root is 1×3, not 3×3."
    assert failed["near-rows-1e6"].error is None  # its entries are right to ten digits
    assert not any(name.startswith(("control", "paper")) for name in failed)
    roots = iter(np.array(case.exact["root"].evalf(30), dtype=float) for case in CASES.values())
    assert audit(lambda H: -next(roots)[::-1], "root").ok


def decimals(rows):
    return [list(map(Decimal, row)) for row in rows]


@pytest.mark.parametrize("kind", [np.array, sympy.Matrix, mpmath.matrix, csr_array, list, decimals])
def test_a_root_can_be_a_matrix_of_any_library(kind):
    def by_singular_values(H):
        _, values, directions = np.linalg.svd(H, full_matrices=False)
        return kind((values[:, None] * directions)[: np.linalg.matrix_rank(H)].tolist())

    assert audit(by_singular_values, "root").ok


def test_a_root_without_rows_keeps_its_columns():
    assert failures(audit(lambda H: H[:0], "root"))["laeuchli"].error == "The root is 0×3, not 3×3."


def test_digits_are_counted_and_failures_are_rows():
    answers = iter(float(case.exact["ats"]) * (1 + 3e-6) for case in CASES.values())
    result = audit(lambda *_: next(answers), "ats")
    assert {row.digits for row in failures(result).values()} == {5}
    assert result.to_frame().loc["huge", "digits"] == 5
    assert CASES["huge"].why in " ".join(repr(result).split())
    for answer, words in (np.nan, "NaN"), (None, "real"), ("1", "real"), ([1, 2], "2 numbers"):
        assert all(words in row.error for row in audit(lambda *_, x=answer: x, "wts").rows)
    assert all("ZeroDivisionError" in row.error for row in audit(lambda H: 1 // 0, "root").rows)
    with pytest.raises(InputError, match="Choose from"):
        audit(abs, "mats")


def test_either_rank_counts_only_where_it_is_a_matter_of_tolerance():
    def wts(H, y, x, cov):
        return (H @ x - y) @ np.linalg.pinv(H @ cov @ H.T, 1e-12) @ (H @ x - y)

    failed = failures(audit(wts, "wts"))
    assert "near-rows-1e8" in failed
    assert not [name for name in failed if "either" in CASES[name].why or "control" in name]


@pytest.mark.parametrize("language", ["json", "python", "r", "matlab"])
def test_exports_keep_every_bit(run, language):
    code = run("audit", "--cases", "--format", language).out
    if language == "r":
        (done,) = run_r([code + "all <- unlist(lapply(cases, function(case) case[-1]))"])
        found = done.numbers["all"]
    elif language == "matlab":
        loop = "v = []; for c = cases v = [v; c.H(:); c.y; c.x; c.cov(:)]; end"
        found = run_octave([code + loop])[0].numbers["v"]
    else:
        names = json.loads(code) if language == "json" else {}
        exec(code * (language == "python"), names)
        found = np.concatenate([np.ravel(c[name], "F") for c in names["cases"] for name in ARRAYS])
    assert np.array_equal(found.ravel(), DOUBLES)


def test_a_table_of_answers(run, tmp_path):
    def grade(lines, *options):
        (tmp_path / "answers.csv").write_text("\n".join(lines))
        return run("audit", tmp_path / "answers.csv", *options)

    lines = ["case,ats", *(f"{name},{float(case.exact['ats'])}" for name, case in CASES.items())]
    assert grade(lines).status == 0
    assert grade([each.replace(",", ";").replace(".", ",") for each in lines]).status == 0
    outcome = grade([lines[0], "control-one-mean,Inf", *lines[2:-1]], "--json")
    (record,) = json.loads(outcome.out)["audits"]
    assert (outcome.status, record["computes"], record["ok"]) == (1, "ats", False)
    assert [
        (row["case"], row["digits"], row["error"]) for row in record["rows"] if not row["ok"]
    ] == [
        ("control-one-mean", 0, "The answer is missing, NaN or infinite."),
        ("unequal-weights", 0, "The table has no row for this case."),
    ]
    assert "ATS_s has" in grade(["case,ATS s", *lines[1:]]).out
    assert "4 entries fill no rows of 3" in grade(["case,root", "huge,1 2 3 4"], "--json").out
    assert "Is it huge?" in grade([*lines, "hugee,1"]).err
    assert "already" in grade([*lines, "huge,1"]).err
    assert grade(["case,value", *lines[1:]]).status == run("audit").status == 2


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_the_round_trip_through_r(run, tmp_path):
    run("audit", "--cases", "--format", "r", "-o", tmp_path / "cases.R")
    script = Path(__file__).parents[2] / "examples" / "audit.R"
    subprocess.run(["Rscript", "--vanilla", script], cwd=tmp_path, check=True)
    audits = json.loads(run("audit", tmp_path / "answers.csv", "--json").out)["audits"]
    assert [each["computes"] for each in audits] == ["root", "wts"]
    for each in audits:
        failed = [row["case"] for row in each["rows"] if not row["ok"]]
        assert {"laeuchli", "gram-overflow"} & set(failed)
        assert not any(name.startswith(("control", "paper")) for name in failed)
