"""The claims check, none can lose a part unnoticed, and their names are those in Coq."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest
from scipy import integrate, stats
from sympy import Rational

from proofs import enclosure, power
from proofs.__main__ import CLAIMS
from proofs.checker.claims import Verdict, check
from proofs.checker.proof import Proof
from proofs.checker.report import report
from proofs.notation import H1, H2

ROOT = Path(__file__).parents[2]
each_derivation = pytest.mark.parametrize(
    "claim", [claim for claim in CLAIMS if claim.implications], ids=lambda claim: claim.title
)


@pytest.fixture(scope="module")
def results():
    return {claim.title: check(claim) for claim in CLAIMS}


@pytest.mark.parametrize("title", [claim.title for claim in CLAIMS])
def test_claim_checks_and_its_controls_fail(results, title):
    assert results[title].failure is None


@each_derivation
def test_a_run_without_the_steps_to_any_one_conclusion_fails(claim, monkeypatch):
    record = Proof._record
    for conclusion in {goal for each in claim.implications for goal in each.conclusions}:

        def forgetful(proof, goal, ground, lost=conclusion):
            return record(Proof() if goal == lost else proof, goal, ground)

        monkeypatch.setattr(Proof, "_record", forgetful)
        assert "not derived" in check(claim).failure


@each_derivation
def test_an_equivalence_in_words_is_asserted_in_both_directions(claim):
    pairs = [
        ({each.text for each in one.premises}, {each.text for each in one.conclusions})
        for one in claim.implications
    ]
    reversible = [
        conclusions
        for premises, conclusions in pairs
        if any(conclusions <= given and found <= premises for given, found in pairs)
    ]
    assert len(reversible) == 2 * EQUIVALENCES.get(claim.title, 0)
    assert claim.title in EQUIVALENCES or "if and only if" not in " ".join(claim.words.split())


EQUIVALENCES = {
    "QH, Qy is the same hypothesis": 1,
    "a root keeps the test, for y = 0": 2,
    "what equal ATS_s or ATS_F needs": 2,
    "conditions for the same hypothesis": 1,
    "conditions for equal ATS_s": 1,
    "conditions for equal ATS_F": 1,
    "conditions for a shifted ATS": 1,
    "conditions for equal ATS": 1,
    "the right side must be gamma h": 1,
}


def test_the_names_are_those_of_the_statements_in_coq():
    source = (ROOT / "proofs" / "formal" / "Statements.v").read_text(encoding="utf-8")
    stated = re.findall(r"^Definition (\w+)", source.partition("Section Statements.")[2], re.M)
    assert len(stated) >= 20
    assert {name for claim in CLAIMS for name in claim.coq} == set(stated)


def test_only_what_is_false_is_called_corrected():
    corrected = [claim.where for claim in CLAIMS if claim.verdict is Verdict.CORRECTED]
    assert corrected == ["after Lemma 1.7", "Setting C"]


def test_facts_come_from_the_checker_alone():
    for path in (ROOT / "proofs").glob("*.py"):
        assert not re.search(r"\b(?:Fact|replace)\(|\._[a-z]|_SEAL", path.read_text("utf-8"))


def test_manual_shows_the_table_that_is_printed(results):
    manual = (ROOT / "proofs" / "README.md").read_text(encoding="utf-8")
    table = report(list(results.values())).split("\n\n")[0]
    assert f"```text\n{table}\n```" in manual


@pytest.mark.parametrize("encoding", ["utf-8", "ascii", "cp1252", "cp437", "shift_jis"])
@pytest.mark.parametrize("verbose", [False, True])
def test_report_fits_any_console(results, verbose, encoding):
    text = report(list(results.values()), verbose=verbose, encoding=encoding)
    assert text.encode(encoding, "replace").decode(encoding) == text
    assert "\\" not in text
    assert max(map(len, text.splitlines())) <= 80
    assert ("the ratio of the divisors" in text) == verbose


def test_proofs_do_not_import_symats():
    imported = set()
    for path in (ROOT / "proofs").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module)
    packages = {name.split(".")[0] for name in imported}
    assert packages - sys.stdlib_module_names == {"proofs", "sympy", "mpmath"}


def inside(value, interval, slack=0.0):
    return interval.a - slack <= value <= interval.b + slack


@pytest.mark.parametrize(("theta", "noncentrality"), [((1, -2, 1), 6), ((3, 1, 2), 2)])
@pytest.mark.parametrize("terms", [1, 3, 8, enclosure.TERMS])
def test_enclosure_against_scipy_noncentral_chi_square(theta, noncentrality, terms):
    # H₁ᵀH₁ is three times the centering matrix.
    expected = stats.ncx2.sf(10 / 3, 2, noncentrality)
    assert inside(expected, enclosure.tail(H1, theta, Rational(10), terms), 1e-15)


@pytest.mark.parametrize("terms", [2, 6, enclosure.TERMS])
def test_enclosure_against_quadrature(terms):
    # H₂ᵀH₂ has the eigenvalue 1 along (1, 0, −1), and 3 along (1, −2, 1).
    def strip(first):
        return stats.norm.pdf(first, 2**0.5) * stats.ncx2.cdf((9 - first**2) / 3, 1, 6)

    expected = 1 - integrate.quad(strip, -3, 3, epsabs=1e-12, epsrel=1e-12)[0]
    assert inside(expected, enclosure.tail(H2, (2, -2, 0), Rational(9), terms), 1e-11)


def test_enclosures_are_narrow_enough_to_refuse_a_wrong_last_digit():
    for matrix in (H1, H2):
        for theta in ((1, -2, 1), (2, 0, -2)):
            assert enclosure.power(matrix, theta, power.LEVEL).delta < 1e-9
    assert not power.rounds_to("H₂", H2, (2, 0, -2), "0.385269").holds()


def test_module_runs_as_a_program():
    command = [sys.executable, "-m", "proofs", "--help"]
    assert b"--verbose" in subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
