"""Named contrasts against R, and covariance structures against matrices that have them."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

import symats
from symats import Hypothesis, InputError, LimitError, contrasts, covariance_structure
from symats.core.families import CONTRAST_KINDS, contrast_labels
from tests.interpreters import run_r

R_PROGRAMS = {
    "helmert": "t(contr.helmert(N))",
    "polynomial": "t(contr.poly(N))",
    "successive": "diff(diag(N))",
    "control": "cbind(-1, diag(N - 1))",
    "pairwise": "t(apply(combn(N, 2), 2, function(p) diag(N)[p[2], ] - diag(N)[p[1], ]))",
}


def test_contrasts_are_those_of_r():
    cases = [(kind, n) for kind in CONTRAST_KINDS for n in (2, 3, 4, 7, 12)]
    outcomes = run_r([R_PROGRAMS[kind].replace("N", str(n)) for kind, n in cases])
    for (kind, n), outcome in zip(cases, outcomes, strict=True):
        h = Hypothesis(contrasts(kind, n))
        assert (h.arithmetic, h.rank) == ("exact", n - 1)
        assert h.shape == outcome.numbers["ans"].shape
        np.testing.assert_allclose(np.array(h.H, float), outcome.numbers["ans"], atol=1e-12)


def test_polynomials_are_exactly_orthonormal_where_r_has_lost_them():
    rows = Hypothesis(contrasts("polynomial", 30)).H
    last = sympy.Matrix([[(-1) ** (29 - k) * sympy.binomial(29, k) for k in range(30)]])
    assert rows[-1, :] == last / sympy.sqrt(sympy.binomial(58, 29))
    assert rows[::7, :] * rows[::7, :].T == sympy.eye(5)


def test_pairwise_is_n_times_the_centering_test():
    rows = Hypothesis(contrasts("pairwise", 5)).H
    assert rows.T * rows == 5 * sympy.eye(5) - sympy.ones(5)


@pytest.mark.parametrize(
    ("kind", "labels"),
    [
        ("pairwise", ("b - a", "c - a", "c - b")),
        ("control", ("b - a", "c - a")),
        ("successive", ("b - a", "c - b")),
        ("helmert", ("b - a", "2*(c - mean(a, b))")),
        ("polynomial", ("linear", "quadratic")),
    ],
)
def test_labels(kind, labels):
    assert contrast_labels(kind, "abc") == labels
    assert len(contrast_labels(kind, range(9))) == contrasts(kind, 9).shape[0]


@pytest.mark.parametrize(
    ("kind", "n", "error", "message"),
    [
        ("tukey", 3, InputError, "Choose pairwise, control"),
        (3, "control", InputError, "Unknown kind"),
        ("control", 1, InputError, "at least 2"),
        ("control", 2.5, InputError, "whole number"),
        ("control", True, InputError, "whole number"),
        ("helmert", sympy.Symbol("n", integer=True, positive=True), InputError, "fixed number"),
        ("polynomial", 101, LimitError, "100 levels"),
        ("successive", 10**9, LimitError, "centering matrix"),
    ],
)
def test_bad_contrasts(kind, n, error, message):
    with pytest.raises(error, match=message):
        contrasts(kind, n)


# Entries with the same key are equal, and those with the key None are zero.
PATTERNS = {
    "diagonal": lambda j, k: (j, k) if j == k else None,
    "spherical": lambda j, k: "variance" if j == k else None,
    "compound": lambda j, k: j == k,
    "toeplitz": lambda j, k: k - j,
    "banded": lambda j, k: (j, k) if k - j <= 1 else None,
}


@pytest.mark.parametrize("correlation", [False, True])
@pytest.mark.parametrize("p", [3, 5])
@pytest.mark.parametrize("kind", PATTERNS)
def test_a_structure_tests_the_distance_from_the_matrices_that_have_it(kind, p, correlation):
    keys = [PATTERNS[kind](j, k) for j in range(p) for k in range(j + correlation, p)]
    projector = sympy.eye(len(keys))
    for key in set(keys) - {None}:
        marks = sympy.Matrix([int(each == key) for each in keys])
        projector -= marks * marks.T / sum(marks)
    bandwidth = 1 if kind == "banded" else None
    h = covariance_structure(kind, p, bandwidth=bandwidth, correlation=correlation)
    assert projector == h.H.T * h.H
    assert not any(h.y)


@pytest.mark.parametrize("value", [6, Fraction(13, 2), 6.5, sympy.Symbol("gamma")])
def test_trace(value):
    h, marks = covariance_structure("trace", 3, value=value), sympy.Matrix([1, 0, 0, 1, 0, 1])
    assert h.arithmetic == "exact"
    assert (h.H, h.y) == (marks * marks.T, sympy.nsimplify(value) * marks)
    assert symats.verify(h)


@pytest.mark.parametrize(
    ("kind", "p", "options", "message"),
    [
        ("ar1", 3, {}, "Choose trace, diagonal"),
        ("trace", 3, {}, "needs value="),
        ("trace", 3, {"value": -1}, "cannot be negative"),
        ("trace", 3, {"value": [1, 2]}, "one number"),
        ("trace", 3, {"value": 3, "correlation": True}, "always p"),
        ("banded", 3, {}, "needs bandwidth="),
        ("banded", 3, {"bandwidth": 2}, "at most 1"),
        ("banded", 3, {"bandwidth": -1}, "not negative"),
        ("diagonal", 3, {"bandwidth": 1}, 'belongs to "banded"'),
        ("spherical", 3, {"value": 1}, 'belongs to "trace"'),
        ("diagonal", 1, {}, "nothing to test"),
        ("toeplitz", 2, {"correlation": True}, "nothing to test"),
        ("diagonal", 1, {"correlation": True}, "at least 2"),
        ("toeplitz", sympy.Symbol("p"), {}, "fixed whole number"),
        ("diagonal", 45, {}, "44 variables"),
    ],
)
def test_bad_structures(kind, p, options, message):
    with pytest.raises(symats.SymatsError, match=message):
        covariance_structure(kind, p, **options)
