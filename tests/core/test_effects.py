"""Sums of effects that are too large to write out, against the means of a two-way table."""

import tracemalloc

import numpy as np
import pytest
from scipy import stats

import symats
from symats import Hypothesis, centering, identity, kron, ones


def main_effects(a, b, weight=1):
    return kron(centering(a), ones(b) / b) + weight * kron(ones(a) / a, centering(b))


def sums_of_squares(table):
    (a, b), centred = table.shape, table - table.mean()
    return b * (centred.mean(axis=1) ** 2).sum(), a * (centred.mean(axis=0) ** 2).sum()


def test_two_effects_on_90000_cells_take_memory_in_proportion():
    table = np.random.default_rng(0).normal(size=(300, 300))
    symats.ats_test(main_effects(2, 2), np.arange(4.0), identity(4))  # loads the modules
    tracemalloc.start()
    root = symats.parse("P(300) ⊗ J(300)/300 + J(300)/300 ⊗ P(300)").reduce()
    result = symats.ats_test(root, table.ravel(), identity(90_000))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert root.shape == (598, 90_000)
    assert result.pvalue == pytest.approx(stats.chi2.sf(sum(sums_of_squares(table)), 598))
    assert peak < 50 * table.nbytes  # the root written out would take 598 times


@pytest.mark.parametrize("form", [None, "lower"])
def test_statistics_agree_with_the_matrix_written_out(form):
    a, b, chance = 35, 30, np.random.default_rng(1)
    mean_a, mean_b = np.full((a, a), 1 / a), np.full((b, b), 1 / b)
    H = np.kron(np.eye(a) - mean_a, mean_b) + 2 * np.kron(mean_a, np.eye(b) - mean_b)
    x, theta = chance.normal(size=a * b), chance.normal(size=a * b)
    basis = np.linalg.qr(H @ chance.normal(size=(a * b, a + b - 2)))[0]  # of the range of H
    dense = np.diag(chance.uniform(1, 2, a * b))
    for y in (None, H @ theta)[not form :]:
        h, residual = Hypothesis(main_effects(a, b, 2), y), H @ x - (0 if y is None else y)
        h = h.reduce(form) if form else h
        for cov in (
            kron(identity(a), identity(b) + ones(b)) * 3,
            identity(a * b) + ones(a * b),
            dense,
        ):
            M = basis.T @ H @ np.asarray(cov) @ (H.T @ basis)
            assert h.ats_s(x, cov) == pytest.approx(residual @ residual / M.trace())
            assert h.ats_f(x, cov) == pytest.approx(residual @ residual * M.trace() / (M * M).sum())
            wald = residual @ basis @ np.linalg.solve(M, basis.T @ residual)
            assert h.wts(x, cov) == pytest.approx(wald)
    assert np.allclose(np.asarray(main_effects(a, b, 2)), H)
    assert h.projection().ats(x) == pytest.approx(sum(sums_of_squares((x - theta).reshape(a, b))))


def test_sums_go_on_and_cancel():
    total = main_effects(40, 40) + kron(centering(40), centering(40))
    assert Hypothesis(total).rank == 1599
    assert Hypothesis(total - total).rank == 0
    root = symats.parse("P(a) ⊗ J(b)/b + J(a)/a ⊗ P(b)").reduce()
    assert root.subs({"a": 300, "b": 300}).shape == (598, 90_000)
    with pytest.raises(symats.LimitError, match="sizes as symbols"):
        symats.assess(main_effects(40, 40, 2))
