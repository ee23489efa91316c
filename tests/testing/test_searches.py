"""`falsify` and `invariance`, on claims and statistics whose answers are known."""

import os
import subprocess
import sys
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy
from sympy import Matrix

import symats
from symats import InputError, falsify, invariance
from tests.hunting import Case, fractions


def exact(H, y, x, cov):
    arrays = (fractions(each) for each in (H.tolist(), list(y), list(x), cov.tolist()))
    return Case((), *arrays, False, set())


def statistic(name):
    return lambda *problem: exact(*problem).statistics[name]


def wts(*problem):
    return exact(*problem).wald[0]


def mats(H, y, x, cov):
    return wts(H, y, x, sympy.diag(*cov.diagonal()))


def largest_t(*problem):
    case = exact(*problem)
    return sympy.sqrt(max(case.residual**2 / case.variance.diagonal()))


def float_ats_s(*problem):
    H, y, x, cov = (np.array(each, dtype=float) for each in problem)
    return (H @ x - y).T @ (H @ x - y) / np.trace(H @ cov @ H.T)


@pytest.mark.parametrize(
    ("function", "singular", "changed_by"),
    [
        (statistic("ats"), False, {"scale", "formulation", "unit"}),
        (statistic("ats_s"), True, {"formulation"}),
        (statistic("ats_f"), False, {"formulation"}),
        (float_ats_s, False, {"formulation"}),
        (wts, False, set()),
        (mats, False, set()),
        (wts, True, {"formulation"}),
        (largest_t, False, {"root", "formulation"}),
        (lambda H, *_: H.rows, False, {"root", "formulation"}),
    ],
)
def test_the_known_table(function, singular, changed_by):
    found = invariance(function, cases=40, singular=singular)
    assert {change for change in found if found[change].counterexample} == changed_by
    assert ("Floats" in repr(found)) == (function is float_ats_s)
    for change in changed_by:
        one = found[change].counterexample
        assert one.H.cols <= 2
        assert one.values[0] != one.values[1]
        for problem, value in zip((one, one.other), one.values, strict=True):
            assert function(problem.H, problem.y, problem.x, problem.cov) == value
        if change != "unit":
            rows = [each.H.row_join(each.y) for each in (one, one.other)]
            assert rows[0].rank() == rows[1].rank() == Matrix.vstack(*rows).rank()
            assert change != "root" or rows[0].T * rows[0] == rows[1].T * rows[1]


def float_ats(*problem):
    H, y, x, _ = (np.array(each, dtype=float) for each in problem)
    return ((H @ x - y) ** 2).sum()


@pytest.mark.parametrize(
    ("function", "changed_by"),
    [
        (lambda *p: 1e-20 * float_ats_s(*p), {"formulation"}),
        (lambda *p: mpmath.mpf("1e-400") * int(p[2][0]), {"unit"}),
        (lambda *p: sympy.Float("1e400") * (10 + p[2][0]), {"unit"}),
        (lambda *p: mpmath.log(float_ats_s(*p).item()), {"formulation"}),
        (lambda *p: 1e9 * (float_ats(*p) - float(statistic("ats")(*p))), set()),
        (lambda H, y, x, cov: x[0] > 1, {"unit"}),
    ],
    ids=["tiny", "below doubles", "above doubles", "logarithm", "only rounding", "decision"],
)
def test_a_verdict_does_not_depend_on_the_size_or_type_of_the_values(function, changed_by):
    found = invariance(function, cases=40)
    assert {change for change in found if found[change].counterexample} == changed_by


def test_a_rounding_error_that_often_repeats_is_no_difference():
    def zero(H, y, x, cov):
        size = float(H.norm(1) * cov[0, 0])
        return np.log(size / 49 * 49 / size) * size

    assert not any(each.counterexample for each in invariance(zero, cases=60).values())


@pytest.mark.parametrize("rng", range(3))
def test_the_usual_hypotheses_are_among_the_problems(rng):
    seen = []
    falsify(lambda *problem: not seen.append(problem), rng=rng)
    wide = [(H, y, x) for H, y, x, _ in seen if H.to_DM().rank() > 1]
    assert any(not any(H * sympy.ones(H.cols, 1)) and not any(y) for H, y, _ in wide)
    assert any(H == H.T * H and not H.is_diagonal() for H, *_ in seen)
    assert any(any(y) and H * x == y for H, y, x in wide)
    assert any(max(x) > 10 for *_, x in wide)


@pytest.mark.parametrize("singular", [False, True])
def test_the_problems_are_as_stated_and_vary(singular):
    seen = []
    found = falsify(lambda *problem: not seen.append(problem), singular=singular)
    assert (found.tried, found.counterexample, len(set(map(str, seen)))) == (200, None, 200)
    assert "200" in repr(found)
    assert "not a proof" in repr(found)
    ranks = [H.to_DM().rank() for H, *_ in seen]
    assert ranks == [H.row_join(y).to_DM().rank() for H, y, *_ in seen]
    assert set(ranks) >= {1, 2, 3, 4}
    assert 0 not in ranks
    assert {np.sign(H.rows - H.cols) for H, *_ in seen} == {-1, 0, 1}
    least = min(np.linalg.eigvalsh(np.array(cov, dtype=float))[0] for *_, cov in seen)
    assert abs(least) < 1e-12 if singular else least > 0.01


@pytest.mark.parametrize("rng", range(3))
def test_a_counterexample_is_small_repeats_and_can_be_pasted(rng):
    def claim(H, y, x, cov):
        return H.rank() == H.rows or x[0].is_integer

    found = falsify(claim, rng=rng)
    assert found == falsify(claim, rng=rng)
    assert found.counterexample.H.shape == (2, 1)
    pasted = {}
    exec(str(found.counterexample), pasted)
    assert not claim(*(pasted[name] for name in ("H", "y", "x", "cov")))


def test_an_exception_comes_back_with_its_problem():
    with pytest.raises(InputError, match=r"(?s)raised NonSquare.*H = Matrix") as caught:
        falsify(lambda H, *_: H.det() is not None)
    assert isinstance(caught.value.__cause__, sympy.NonSquareMatrixError)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: falsify(lambda *_: None), "True or False"),
        (lambda: falsify("H = H"), "must be a function"),
        (lambda: falsify(all, cases=0), "positive whole"),
        (lambda: falsify(all, rng=-1), "rng must"),
        (lambda: invariance(lambda *_: np.random.default_rng().random()), "fixed seed"),
        (lambda: invariance(lambda *_: "1"), "real number"),
        (lambda: invariance(lambda *_: np.nan, cases=1), "NaN"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_results_typeset(compile_latex):
    results = (
        falsify(lambda H, y, x, cov: x[0].is_integer),
        invariance(float_ats_s, cases=20),
        symats.audit(lambda H: H, "root"),
    )
    for result in results:
        assert "Overfull" not in compile_latex(symats.latex(result, standalone=True))


def test_no_file_is_left(tmp_path):
    program = "import symats; assert symats.falsify(lambda H, *_: H.cols < 3).counterexample"
    environment = os.environ | {"PYTHONPATH": str(Path(symats.__file__).parents[1])}
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, env=environment, check=True)
    assert not list(tmp_path.iterdir())
