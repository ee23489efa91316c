"""Stability, range and honesty of the float kernel, against planted singular values."""

import numpy as np
import pandas as pd
import pytest
import scipy.linalg

import symats
from symats import Hypothesis, RankWarning, compact_root
from symats.arithmetic import Tolerance, kernel_named
from symats.arithmetic.floating import compression


def with_singular_values(height, width, values, seed=0):
    rng = np.random.default_rng(seed)
    left, right = (
        np.linalg.qr(rng.standard_normal((size, len(values))))[0] for size in (height, width)
    )
    return (left * values) @ right.T, right


def assert_root(root, matrix, rank):
    assert root.shape == (rank, matrix.shape[1])
    gram = matrix.T @ matrix
    assert np.abs(root.T @ root - gram).max() <= 1e-13 * np.linalg.norm(gram)
    leads = (root != 0).argmax(axis=1)
    assert (np.diff(leads) > 0).all()
    assert (root[range(rank), leads] > 0).all()


@pytest.mark.parametrize(
    ("height", "width", "rank"),
    [(8, 6, 5), (6, 30, 6), (150, 140, 4), (120, 100, 60), (90, 90, 90)],
)
def test_weakest_direction_keeps_three_digits_at_condition_1e10(height, width, rank):
    matrix, directions = with_singular_values(height, width, np.logspace(0, -10, rank))
    y = matrix @ directions[:, -1]
    reduced = Hypothesis(matrix, y).reduce()
    assert_root(reduced.H, matrix, rank)
    assert np.linalg.norm(reduced.H @ directions[:, -1]) == pytest.approx(1e-10, rel=1e-3, abs=0)
    assert np.linalg.norm(reduced.y) == pytest.approx(np.linalg.norm(y), rel=1e-3, abs=0)


@pytest.mark.parametrize(
    ("matrix", "rank", "route"),
    [
        (with_singular_values(200, 180, np.ones(3))[0], 3, "by_sketch"),
        (with_singular_values(200, 180, np.ones(20))[0], 20, "by_sketch"),
        (with_singular_values(120, 100, np.ones(60))[0], 60, "by_triangle"),
        (np.kron(np.eye(3) - 1 / 3, np.eye(40)), 80, "by_triangle"),
        (np.kron(np.eye(40), np.eye(3) - 1 / 3), 80, None),
        (np.repeat(with_singular_values(120, 60, np.ones(60))[0], 2, axis=1), 60, None),
    ],
)
def test_every_route_gives_the_root_and_its_right_side(matrix, rank, route):
    tolerance = Tolerance(200 * np.finfo(float).eps)
    taken = next(
        (
            name
            for name in ("by_sketch", "by_triangle")
            if getattr(compression, name)(matrix, tolerance)
        ),
        None,
    )
    assert taken == route
    theta = np.arange(matrix.shape[1]) % 7.0
    reduced = Hypothesis(matrix, matrix @ theta).reduce()
    assert_root(reduced.H, matrix, rank)
    np.testing.assert_allclose(reduced.y, reduced.H @ theta, atol=1e-11)
    assert np.array_equal(compact_root(matrix), reduced.H)


def test_a_direction_that_the_sketch_cannot_see_is_not_lost():
    probes = np.hstack([compression._probes(200, width) for width in (8, 32)])
    hidden = scipy.linalg.null_space(probes.T)[:, 0]
    matrix = with_singular_values(200, 200, np.ones(2))[0] + 1e-6 * np.outer(np.ones(200), hidden)
    assert_root(compact_root(matrix), matrix, 3)


@pytest.mark.parametrize("rank", [3, 70])
def test_shortcuts_leave_close_calls_to_the_svd(rank):
    matrix, _ = with_singular_values(140, 140, [*np.ones(rank), 1e-12])
    with pytest.warns(RankWarning, match="last one kept is 1.0e-12"):
        assert Hypothesis(matrix).rank == rank + 1


@pytest.mark.parametrize("scale", [1e200, 1e-200])
def test_extreme_scales(scale):
    hypothesis = Hypothesis(scale * np.array([[1, -1], [2, -2]]), [scale, 2 * scale])
    reduced = hypothesis.reduce()
    np.testing.assert_allclose(reduced.H / scale, [[5**0.5, -(5**0.5)]], rtol=1e-14)
    np.testing.assert_allclose(reduced.y / scale, [5**0.5], rtol=1e-14)
    np.testing.assert_allclose(hypothesis.projection().y, [0.5, -0.5], rtol=1e-14)
    for each in (hypothesis, reduced):
        for statistic in (each.ats_s, each.ats_f, each.wts):
            assert statistic([4, 1], np.eye(2)) == pytest.approx(2, rel=1e-14)
            assert statistic([4, 1], np.eye(2) * scale) == pytest.approx(
                2 / scale, rel=1e-14, abs=0
            )
    with pytest.raises(symats.LimitError, match="range of floats"):
        hypothesis.ats([4, 1])


@pytest.mark.parametrize("scale", [1e200, 1e-200])
def test_consistency_does_not_depend_on_scale(scale):
    matrix = scale * np.array([[1.0, -1], [2, -2]])
    assert Hypothesis(matrix, [1 / scale, 2 / scale]).consistent
    assert not Hypothesis(matrix, [1 / scale, 2.000001 / scale]).consistent
    with pytest.raises(symats.InconsistentHypothesisError, match=r"row 1 - 0.5\*row 2"):
        Hypothesis(matrix, [scale, scale]).reduce()


def test_a_right_side_computed_from_large_means_is_consistent():
    matrix = np.eye(5) - 1 / 5
    y = matrix @ (1000 + np.array([0.1, 0.7, -0.8, 0.3, 1.1]))
    assert Hypothesis(matrix, y).consistent
    assert not Hypothesis(matrix, y + 1e-10).consistent


def test_small_but_clear_differences_need_no_warning():
    assert Hypothesis([[1, 1], [1, 1 + 1e-8]]).rank == 2
    assert Hypothesis(np.eye(3, dtype=np.float32) - np.float32(1 / 3)).rank == 2
    assert Hypothesis(np.eye(2), [1, 1e-20]).reduce().y.tolist() == [1, 1e-20]


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[1, -1, 0], [0, 1e-20, -1e-20]], "would be 2 if the rows were scaled alike"),
        ([[1e200, 0], [0, 1e-200]], "would be 2 if the rows were scaled alike"),
        ([[1, 1e-20], [1, -1e-20]], "would be 2 if the columns were scaled alike"),
        (scipy.linalg.hilbert(12), r"close call.*kept is 1.5e-14.*dropped is .*e-17.*To settle it"),
    ],
)
def test_doubtful_rank_warns_every_time(matrix, message):
    hypothesis = Hypothesis(matrix)
    for ask in (lambda: hypothesis.rank, hypothesis.reduce, hypothesis.projection):
        with pytest.warns(RankWarning, match=message) as caught:
            ask()
        assert caught[0].filename == __file__


def test_tol_settles_the_rank():
    matrix = [[1, 1], [1, 1 + 1e-8]]
    assert Hypothesis(matrix, tol=1e-6).rank == 1
    assert Hypothesis(matrix, [1, 1 + 1e-8], tol=1e-6).reduce().shape == (1, 2)


def test_wts_does_not_depend_on_units():
    deviations = np.array([1e-6, 1, 1e6])
    assert Hypothesis(np.eye(3)).wts(deviations, np.diag(deviations**2)) == pytest.approx(3)
    matrix, _ = with_singular_values(3, 3, [1, 1e-5, 1e-10])
    assert Hypothesis(matrix).wts([1, 2, 2], np.eye(3)) == pytest.approx(9, rel=1e-4)


def test_wts_keeps_a_weak_direction_that_a_regular_covariance_leaves_in_no_doubt():
    covariance = np.array([[1, 1 - 1e-5], [1 - 1e-5, 1]])
    assert Hypothesis([[1e-11, 1], [0, 1]]).wts([1, 0], covariance) == pytest.approx(
        1 / (2e-5 - 1e-10), rel=1e-3
    )


@pytest.mark.parametrize("digits", [None, 10, 30])
def test_rounding_in_a_singular_covariance_is_no_variance(digits):
    sample = np.random.default_rng(0).normal(size=(3, 5))
    x, covariance, centred = sample.mean(axis=0), np.cov(sample.T), np.eye(5) - 1 / 5
    expected = x @ np.linalg.pinv(centred @ covariance @ centred, 1e-10) @ x
    for given in (covariance, covariance.astype("f4")):
        result = symats.ats_test(symats.centering(5), x, given, method="wald", digits=digits)
        assert (float(result.statistic), result.df) == (pytest.approx(expected, rel=1e-5), 2)


@pytest.mark.parametrize(
    "covariance",
    [[[1, 1 - 1e-9], [1 - 1e-9, 1]], [[1, 1 - 1e-13], [1 - 1e-13, 1]], np.diag([1, 3e-34])],
)
def test_a_nearly_singular_covariance_warns(covariance):
    with pytest.warns(RankWarning, match="close to singular"):
        Hypothesis(np.eye(2)).wts([1, 2], covariance)


def test_single_precision_is_recognised_however_it_comes():
    single = np.float32([[0.1, 0.3], [0.3, 0.9]])
    frame = pd.DataFrame(single).assign(zero=0)
    assert [Hypothesis(each).rank for each in ([list(row) for row in single], frame)] == [1, 1]
    assert Hypothesis([[1, 0], [0, 1], [1, 1]], np.float32([0.1, 0.2, 0.3])).consistent


def test_a_value_just_dropped_is_a_close_call_too():
    with pytest.warns(RankWarning, match="dropped is 5.0e-07"):
        assert Hypothesis(np.diag([1, 5e-7]), tol=1e-6).rank == 1


def test_a_direction_at_the_edge_of_rounding_still_gets_its_pivot():
    with pytest.warns(RankWarning):
        assert compact_root([[1, 1], [1, 1 + 1e-13]])[1, 1] == pytest.approx(
            1e-13 / 2**0.5, rel=0.05, abs=0
        )


def test_ats_s_of_an_x_whose_square_overflows():
    assert Hypothesis([[1, -1]]).ats_s([1e160, 0.0], 1e300 * np.eye(2)) == pytest.approx(5e19)


def test_a_decomposition_weighs_its_right_side():
    found = kernel_named("float").decompose(np.array([9.0, 16]), np.ones((2, 1)), Tolerance(0))
    assert found.solve(np.array([[1.0], [0]]))[0, 0] == pytest.approx(9 / 25)
