"""Tests that keep the structure of H and Σ, and tests of a batch."""

import json

import numpy as np
import pytest
from scipy import stats

import symats
from symats import Hypothesis, WeightedChiSquare, ats_test, identity, kron, ones, power
from symats import centering as P
from symats.core.structured import pairwise
from symats.writing.records.results import decision_record


def symmetry(n):
    return 2 * identity(n) + 3 * ones(n)


PAIRS = [
    (kron(P(6), P(9)), symmetry(54)),
    (kron(symmetry(6), 3 * identity(9)), 5 * symmetry(54)),
    (kron(ones(2, 6), identity(9)), symmetry(54)),
    (kron(identity(6), pairwise(9)), kron(P(6), symmetry(9))),
    (kron(symmetry(6), identity(9)), ones(54)),
    (kron([[1, 2, 0], [0, 1, 1], [1, 3, 1]], P(18)), kron(np.diag([1, 2, 3]), symmetry(18))),
    (
        kron([[1, 2, 0], [0, 1, 1], [1, 3, 1]], P(18)),
        kron([[2, 1, 0], [1, 3, 1], [0, 1, 1]], P(18)),
    ),
    (kron([[1, 2, 0], [0, 1, 1]], P(18)), kron(ones(3), symmetry(18))),
    (kron(identity(3), symmetry(18)), kron([[1, 1, 0], [1, 1, 0], [0, 0, 2]], P(18))),
]


@pytest.mark.parametrize("kind", [float, int])
@pytest.mark.parametrize(("matrix", "cov"), PAIRS)
def test_structure_agrees_with_the_definitions(matrix, cov, kind):
    dense, rng = np.asarray(matrix), np.random.default_rng(0)
    x, theta = rng.integers(-2, 3, (2, 54))
    y = np.asarray(matrix @ theta, dtype=object).ravel()
    hypothesis, z = Hypothesis(matrix, list(y)), dense @ (x - theta)
    values, vectors = np.linalg.eigh(dense @ np.asarray(cov) @ dense.T)
    kept, squares = values > 1e-11 * values.max(), (z @ vectors) ** 2
    centres, law = squares[kept] / values[kept], WeightedChiSquare(values[kept])
    x = x.astype(kind).tolist()
    wald = ats_test(hypothesis, x, cov, method="wald")
    assert (float(wald.wts), wald.df) == (pytest.approx(centres.sum()), kept.sum())
    assert ats_test(hypothesis, x, cov).log_pvalue == pytest.approx(law.logsf(z @ z))
    shifted = WeightedChiSquare(values[kept], nc=centres)
    expected = shifted.sf(law.isf(0.05) - squares[~kept].sum())
    assert power(hypothesis, x, cov) == pytest.approx(expected)


@pytest.mark.parametrize("sizes", [(6000,), (300, 300)])
def test_large_centerings_have_a_plain_chi_square_law(sizes):
    x = centred = np.random.default_rng(1).standard_normal(sizes) * 2**0.5
    for axis in range(len(sizes)):
        centred = centred - centred.mean(axis=axis, keepdims=True)
    matrix, df, wts = kron(*map(P, sizes)), np.prod(np.array(sizes) - 1), (centred**2).sum() / 2
    for cov in (2 * identity(x.size), symmetry(x.size)):
        for method in ("weighted", "box", "wald"):
            found = ats_test(matrix, x.ravel(), cov, method=method)
            assert found.pvalue == pytest.approx(stats.chi2.sf(wts, df))
        expected = stats.ncx2.sf(stats.chi2.isf(0.05, df), df, wts / 100)
        assert power(matrix, x.ravel() / 10, cov) == pytest.approx(expected)


def test_an_offset_costs_the_structured_wts_no_digits():
    x = np.arange(60.0) % 7
    assert Hypothesis(P(60)).wts(x + 2.0**50, symmetry(60)) == pytest.approx(30 * x.var())


@pytest.mark.parametrize("method", ["weighted", "box", "wald"])
@pytest.mark.parametrize("rows", [[[1, 2, 4], [0, 5, 1]], np.arange(75.0).reshape(25, 3) ** 2 % 7])
def test_a_batch_is_its_rows(method, rows):
    found = ats_test(P(3), rows, symmetry(3), method=method)
    expected = stats.chi2.sf(np.var(rows, axis=1) * 3 / 2, 2)
    assert found.pvalue == pytest.approx(expected)
    assert len(json.loads(json.dumps(decision_record(found)))["tests"]) == len(found.wts)
    assert f"{expected[-1]:.6g}"[:5] in repr(found)
    assert "p-value" in symats.latex(found)


@pytest.mark.parametrize("size", [2, 20])
@pytest.mark.parametrize("scale", [1e-200, 1e-160, 1e-150, 1e150, 1e200])
def test_a_product_of_variances_keeps_its_digits_or_is_refused(size, scale):
    block, x = np.array([[2.0, 1, 0], [1, 3, 1], [0, 1, 2]]), np.sin(np.arange(3.0 * size))
    expected = x @ np.linalg.solve(np.kron(block, np.eye(size)), x)
    hypothesis = Hypothesis(kron(identity(3), identity(size)))
    cov = kron(block * scale, scale * identity(size))
    if 1e-151 < scale < 1e151:
        assert hypothesis.wts(x * scale, cov) == pytest.approx(expected)
    else:
        with pytest.raises(symats.LimitError, match="range of floats"):
            hypothesis.wts(x * scale, cov)
    if size == 20:  # these factors are never multiplied
        cov = kron(block * scale, scale * np.eye(size))
        assert hypothesis.wts(x * scale, cov) == pytest.approx(expected)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_a_product_of_deviations_out_of_range_is_not_a_wts_of_zero(scale):
    cov = kron(*[scale * np.eye(3)] * 4)
    for matrix in (kron(*[identity(3)] * 4), identity(81)):
        with pytest.raises(symats.LimitError, match="range of floats"):
            Hypothesis(matrix).wts(np.arange(81.0), cov)
    with pytest.raises(symats.LimitError, match="range of floats"):
        Hypothesis(identity(81)).wts(np.arange(81.0), kron(*[[[scale]]] * 4, identity(81)))


def test_several_singular_factors_do_not_warn():
    steps = np.triu(np.ones((3, 3)))
    matrix, cov = kron(*[steps] * 4), kron(P(3), P(3), P(3), P(3))
    dense, x = np.asarray(matrix), np.sin(np.arange(81.0) ** 2)
    wts = dense @ x @ np.linalg.pinv(dense @ np.asarray(cov) @ dense.T, 1e-11) @ dense @ x
    found = ats_test(matrix, x, cov, method="wald")
    assert found.pvalue == pytest.approx(stats.chi2.sf(wts, 16), rel=1e-6, abs=0)
