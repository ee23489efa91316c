"""The proofs check, and their checker rejects what is false."""

import ast
import io
import math
import operator
import subprocess
import sys
from collections import Counter
from functools import reduce
from pathlib import Path

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from sympy import BlockMatrix, Identity, KroneckerProduct, MatrixSymbol, Trace, ZeroMatrix

from proofs import power
from proofs.__main__ import CLAIMS, main
from proofs.checker.algebra import Symmetric, is_zero
from proofs.checker.claims import Claim, Verdict, check
from proofs.checker.facts import StepFailedError
from proofs.checker.proof import Proof
from proofs.checker.report import report
from proofs.checker.strength import Strength, strength_of
from proofs.notation import H1

ROOT = Path(__file__).parent.parent
n, k = sympy.symbols("n k", integer=True, positive=True)
t = sympy.Symbol("t", real=True)
A, B, S, U = (
    MatrixSymbol("A", n, n),
    MatrixSymbol("B", n, n),
    Symmetric("S", n, n),
    MatrixSymbol("U", n, k),
)
u, v = MatrixSymbol("u", n, 1), MatrixSymbol("v", n, 1)
zero = ZeroMatrix(n, 1)


@pytest.fixture(scope="module")
def results():
    return {claim.title: check(claim) for claim in CLAIMS}


@pytest.mark.parametrize("title", [claim.title for claim in CLAIMS])
def test_proof_checks_and_its_controls_fail(results, title):
    assert results[title].failure is None


def test_no_claim_is_lost_or_weakened(results):
    verdicts = Counter(result.verdict.value for result in results.values())
    assert verdicts == {"holds": 21, "corrected": 9, "sharpened": 1}
    weaker = {
        title: str(result.strength)
        for title, result in results.items()
        if result.strength is not Strength.ALL_DIMENSIONS
    }
    assert weaker == {
        "same hypothesis, other statistics": "exact instance",
        "every rotation L_gamma is a root": "symbolic entries",
        "power can be compared": "numerical",
    }


def test_manual_shows_the_table_that_is_printed(results):
    manual = (ROOT / "docs" / "theory.md").read_text(encoding="utf-8")
    table = report(list(results.values())).split("\n\n")[0]
    assert f"```text\n{table}\n```" in manual


@pytest.mark.parametrize("encoding", ["utf-8", "ascii", "cp1252", "cp437", "shift_jis"])
@pytest.mark.parametrize("verbose", [False, True])
def test_report_fits_any_console(results, verbose, encoding):
    text = report(list(results.values()), verbose=verbose, encoding=encoding)
    assert text.encode(encoding, "replace").decode(encoding) == text
    assert "\\" not in text
    assert max(map(len, text.splitlines())) <= 80
    assert ("Induction on the number of columns" in text) == verbose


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


@pytest.mark.parametrize(("theta", "noncentrality"), [((1, -2, 1), 6), ((3, 1, 2), 2)])
def test_tail_against_scipy_noncentral_chi_square(theta, noncentrality):
    # H₁ᵀH₁ is three times the centering matrix.
    expected = stats.ncx2.sf(10 / 3, 2, noncentrality)
    assert math.isclose(power.tail(H1, theta, power.mp.mpf(10)), expected, rel_tol=1e-12)


generator = np.random.default_rng(0)
square, other = generator.normal(size=(2, 6, 6))
basis = np.linalg.qr(generator.normal(size=(6, 3))).Q
FACTORS = [(A, square), (A.T, square.T), (S, other + other.T), (U * U.T, basis @ basis.T)]


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.lists(st.integers(0, 3), min_size=2, max_size=5), st.data())
def test_algebra_against_numpy(word, data):
    words = word, data.draw(st.permutations(word))
    first, second = (reduce(operator.mul, (FACTORS[i][0] for i in w)) for w in words)
    left, right = (reduce(operator.matmul, (FACTORS[i][1] for i in w)) for w in words)
    orthonormal = [(U.T * U, Identity(k))]
    assert is_zero(first - second, orthonormal) == np.allclose(left, right)
    assert is_zero(first.T - second, orthonormal) == np.allclose(left.T, right)
    assert is_zero(Trace(first) - Trace(second), orthonormal) == np.isclose(
        left.trace(), right.trace()
    )


@pytest.mark.parametrize(
    ("expression", "true", "false"),
    [
        (u.T * A * v, v.T * A.T * u, v.T * A * u),
        (Trace(U * U.T), k, n),
        (Trace(A) * B, B * Trace(A.T), B * Trace(B)),
        (BlockMatrix([[A, B]]) * BlockMatrix([[u], [v]]), A * u + B * v, A * v + B * u),
        (
            BlockMatrix([[A, B]]).T * S,
            BlockMatrix([[A.T * S], [B.T * S]]),
            BlockMatrix([[B.T * S], [A.T * S]]),
        ),
        (Trace(BlockMatrix([[A, S], [S, B]])), Trace(A + B), Trace(A + B + 2 * S)),
        (
            KroneckerProduct(A * U * U.T * U, B),
            KroneckerProduct(A * U, B),
            KroneckerProduct(B, A * U),
        ),
    ],
)
def test_algebra_tells_an_identity_from_a_near_miss(expression, true, false):
    orthonormal = [(U.T * U, Identity(k))]
    assert is_zero(expression - true, orthonormal)
    assert not is_zero(expression - false, orthonormal)


def test_algebra_refuses_what_it_has_no_rule_for():
    with pytest.raises(TypeError, match="Inverse"):
        is_zero(A.inv() - B)
    with pytest.raises(ValueError, match="non-zero product"):
        is_zero(A - B, [(t * A, t * B)])


@pytest.mark.parametrize(
    ("expression", "equations"),
    [
        (sympy.MatAdd(A, U), []),
        (U * A, []),
        (Trace(A * U), []),
        (A - B, [(A, U)]),
    ],
)
def test_algebra_refuses_symbolic_sizes_that_do_not_fit(expression, equations):
    with pytest.raises(sympy.ShapeError):
        is_zero(expression, equations)


UNSOUND = {
    "a false equation": lambda p: p.show("", A * B, B * A),
    "a start that gives something else": lambda p: p.show(
        "", A, B, start=p.assume("", A * A, B * B)
    ),
    "a constrained symbol as arbitrary": lambda p: p.assume("", A * u, zero).at(u, v),
    "any matrix for a symmetric one": lambda p: p.show("", S.T, S).at(S, A),
    "division by a possible zero": lambda p: p.assume("", t * A, t * B) / t,
    "a possible zero in a denominator": lambda p: p.show("", A / t, A / t),
    "a constrained probe": lambda p: p.show_by_probing(
        "", v, zero, probes=(u,), start=p.assume("", u.T * v, u.T * zero)
    ),
    "one probe twice": lambda p: p.show_by_probing(
        "", A, A.T, probes=(u, u), start=p.show("", u.T * A * u, u.T * A.T * u)
    ),
    "a norm that need not vanish": lambda p: p.show_by_norm("", A * u, zero),
    "unequal numbers as equal": lambda p: p.equal("", sympy.sqrt(2), sympy.Rational(99, 70)),
    "equal numbers as different": lambda p: p.differ("", sympy.sin(t) ** 2 + sympy.cos(t) ** 2, 1),
    "a possible zero as different": lambda p: p.differ("", t, 0),
    "a possible zero as positive": lambda p: p.positive("", t**2),
    "a wrong figure": lambda p: p.close("", sympy.Float(0.5), 0.500001, tolerance=5e-7),
}


@pytest.mark.parametrize("name", UNSOUND)
def test_unsound_step_is_rejected(name):
    with pytest.raises(StepFailedError):
        UNSOUND[name](Proof())


@pytest.mark.parametrize(
    ("expressions", "strength"),
    [
        ([A * u], Strength.ALL_DIMENSIONS),
        ([BlockMatrix([[A, u]])], Strength.ALL_DIMENSIONS),
        ([A, MatrixSymbol("C", 2, n)], Strength.SYMBOLIC_ENTRIES),
        ([MatrixSymbol("c", 1, 1)], Strength.SYMBOLIC_ENTRIES),
        ([sympy.Matrix([[n, t]])], Strength.SYMBOLIC_ENTRIES),
        ([sympy.Matrix([[1, sympy.sqrt(2)]])], Strength.EXACT_INSTANCE),
        ([0.5 * A], Strength.NUMERICAL),
    ],
)
def test_strength_is_read_from_the_expressions(expressions, strength):
    assert strength_of(*expressions) is strength


def sound(proof):
    """Hθ = y."""
    proof.show("general", A * A, B * B, proof.assume("A = B", A, B))


def with_instance(proof):
    sound(proof)
    proof.equal("instance", sympy.eye(2) ** 2, sympy.eye(2))


def with_aside(proof):
    with proof.aside():
        proof.equal("instance", sympy.eye(2) ** 2, sympy.eye(2))
    sound(proof)


def test_strength_is_that_of_the_weakest_necessary_step():
    first, second = (check(Claim("", "", Verdict.HOLDS, f)) for f in (with_instance, with_aside))
    assert (first.strength, second.strength) == (Strength.EXACT_INSTANCE, Strength.ALL_DIMENSIONS)


@pytest.mark.parametrize(
    ("argument", "verdict", "reason"),
    [
        (lambda p: p.show("wrong step", A, B), Verdict.HOLDS, "wrong step"),
        (lambda p: p.assume("A = B", A, B), Verdict.HOLDS, "no checked step"),
        (lambda p: p.show("", S, S.T), Verdict.HOLDS, "no negative control"),
        (lambda p: p.show("", S, S.T, p.assume("idle", A, B)), Verdict.HOLDS, "control passed"),
        (lambda p: p.show("", S, p.term(S, S.T, "the same")), Verdict.HOLDS, "control passed"),
        (lambda p: p.show("", S, p.term(S, U, "another shape")), Verdict.HOLDS, "ShapeError"),
        (sound, Verdict.CORRECTED, "counterexample"),
    ],
)
def test_faulty_proof_fails_the_run(argument, verdict, reason, capsys):
    claims = [Claim("here", "faulty", verdict, argument), Claim("", "", Verdict.HOLDS, sound)]
    assert main(["-v"], claims) == 1
    output = capsys.readouterr().out
    assert reason in output
    assert "1 of 2 results check" in output


def test_run_succeeds_on_an_ascii_console(monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), encoding="ascii", write_through=True)
    monkeypatch.setattr(sys, "stdout", console)
    assert main(["-v"], [Claim("here", "sound", Verdict.HOLDS, sound)]) == 0
    assert b"H*theta = y." in console.buffer.getvalue()


def test_module_runs_as_a_program():
    command = [sys.executable, "-m", "proofs", "--help"]
    assert b"--verbose" in subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
