"""Whatever carries labels is aligned by them, or warns."""

import copy
import warnings
from collections import namedtuple
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

import symats
from symats import Hypothesis, identity, kron

H = np.array([[1.0, -1, 0], [0, 2, -2], [1, 1, 3]])
Y = np.array([0.5, -1, 2])
X = np.array([1, 2.5, 5])
COV = np.array([[2, 0.3, 0.1], [0.3, 1, -0.2], [0.1, -0.2, 4]])
DATA = np.random.default_rng(0).normal(size=(2, 8, 3)) * [1, 2, 3] + [0, 5, 9]


class DataArray:
    """What is used of xarray's."""

    def __init__(self, series):
        self.dims, self.indexes, self.shape = ("p",), {"p": series.index}, series.shape
        self.to_numpy = series.to_numpy


def calls(names):
    """Each takes an order, in which it hands over one of its inputs with its labels."""
    h = pd.DataFrame(H, index=names, columns=names)
    x, y, cov = pd.Series(X, names), pd.Series(Y, names), pd.DataFrame(COV, names, names)
    first, second = (pd.DataFrame(each, columns=names) for each in DATA)
    named, plain, both = Hypothesis(h), Hypothesis(H), kron([[1, -1]], H)
    long = pd.DataFrame({"v": DATA[0, :3].ravel(), "g": list("aaaabbbbb")})

    def rows(order):
        return [*order, *range(3, 9)][::-1] if list(order) != [0, 1, 2] else range(9)

    return {
        "x": lambda o: named.ats(x.iloc[o]),
        "x of a root": lambda o: named.reduce().ats(x.iloc[o]),
        "x as a dict": lambda o: named.ats(x.iloc[o].to_dict()),
        "x as a DataArray": lambda o: named.ats(DataArray(x.iloc[o])),
        "x as a column": lambda o: named.ats(x.iloc[o].to_frame("x")),
        "a batch": lambda o: named.ats(first.iloc[:, o])[0],
        "a batch of series": lambda o: named.ats([x, x.iloc[o]])[1],
        "columns of H": lambda o: Hypothesis(h.iloc[:, o]).ats_s(x, cov),
        "rows of H": lambda o: Hypothesis(h.iloc[o], y).ats(x),
        "H as a dict": lambda o: Hypothesis(dict(h.iloc[:, o].items())).ats(x),
        "y": lambda o: Hypothesis(h, y.iloc[o]).ats(x),
        "cov": lambda o: named.wts(x, cov.iloc[o, o]),
        "rows of cov": lambda o: named.ats_s(x, cov.iloc[o]),
        "columns of cov": lambda o: named.ats_f(x, cov.iloc[:, o]),
        "cov beside x": lambda o: plain.ats_s(x, cov.iloc[o, o]),
        "cov in a sum": lambda o: named.ats_s(x, identity(3) + cov.iloc[o, o]),
        "cov before a sum": lambda o: named.ats_s(x, cov.iloc[o, o] + identity(3)),
        "H in a product": lambda o: Hypothesis(identity(3) @ h.iloc[:, o]).ats(x),
        "H in kron": lambda o: Hypothesis(kron([[1]], h.iloc[:, o])).ats(x),
        "a stack": lambda o: plain.ats_s([X, X], [cov, cov.iloc[o, o]])[1],
        "a test": lambda o: symats.ats_test(named, x.iloc[o], cov).pvalue,
        "an assessment": lambda o: symats.assess(named, x.iloc[o], cov).pvalue,
        "a comparison": lambda o: symats.compare(h.iloc[:2], h.iloc[:2, o]).same_hypothesis,
        "a sample": lambda o: symats.sample_test(named, first.iloc[:, o]).statistic,
        "two samples": lambda o: symats.sample_test(both, first, second.iloc[:, o]).statistic,
        "subjects": lambda o: (
            symats.sample_test(
                plain, {"p": first.iloc[:3, 0], "q": first.iloc[:3, 1], "r": first.iloc[o, 2]}
            ).statistic
        ),
        "data columns": lambda o: (
            symats.anova({"g": long.g, "v": long.v.iloc[rows(o)]}, response="v", between="g")[
                "g"
            ].pvalue
        ),
    }


@pytest.mark.parametrize("names", [["a", "b", "c"], [0, 1, 2], [1, 2, 3]])
@pytest.mark.parametrize("which", calls([0, 1, 2]))
def test_permuted_labels_give_the_same_result_or_a_warning(names, which):
    call, results = calls(names)[which], []
    for order in permutations(range(3)):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", symats.InputWarning)
            results.append(float(call(list(order))))
        assert caught or results[-1] == pytest.approx(results[0], rel=1e-9), order


def test_numbers_out_of_order_are_labels():
    chain = pd.DataFrame([[1, -1, 0], [0, 1, -1]], columns=[0, 1, 2])
    assert Hypothesis(chain).ats(pd.Series({2: 5, 0: 1, 1: 2.5})) == pytest.approx(8.5)
    frame, both = pd.DataFrame(DATA[0]), kron([[1, -1]], identity(3))
    found = symats.sample_test(both, frame, frame[[2, 0, 1]] + 0.1)
    assert found.pvalue == pytest.approx(symats.sample_test(both, DATA[0], DATA[0] + 0.1).pvalue)
    with pytest.warns(symats.InputWarning, match="by position"):
        symats.parse("a = b = c").ats(pd.Series({2: 5, 0: 1, 1: 2.5}))


def test_a_named_tuple():
    point, h = namedtuple("point", "c a b")(5, 1, 2.5), symats.parse("a = b = c")
    assert h.ats(point) == pytest.approx(8.5)
    assert h.ats([point, point]) == pytest.approx([8.5, 8.5])


def test_a_frame_before_a_structured_matrix():
    np.testing.assert_allclose(pd.DataFrame(COV) + identity(3), COV + np.eye(3))


def test_a_precise_witness_can_be_copied():
    witness = symats.compare(symats.parse("a = b = c", digits=30), symats.centering(3)).witness
    assert str(copy.copy(witness)) == str(witness)


@pytest.mark.parametrize("columns", [list("abc"), None])
def test_labels_from_one_warn_beside_others(columns):
    h, numbers = Hypothesis(pd.DataFrame(H, columns=columns)), [1, 2, 3]
    for call in (
        lambda: h.ats(pd.Series(X, numbers)),
        lambda: h.ats_s(X, pd.DataFrame(COV, numbers, numbers)),
        lambda: symats.sample_test(h, pd.DataFrame(DATA[0], columns=numbers)),
        lambda: Hypothesis(pd.DataFrame(H, index=columns), pd.Series(Y, numbers)),
        lambda: Hypothesis(H).ats(pd.Series(X, [3, 1, 2])),
    ):
        with pytest.warns(symats.InputWarning, match="by position"):
            call()


def test_whole_floats_are_numbers_too():
    x = pd.Series(X, [0.0, 1.0, 2.0]).iloc[[2, 0, 1]]
    assert Hypothesis(pd.DataFrame(H)).ats(x) == pytest.approx(np.sum((H @ X) ** 2))


@pytest.mark.parametrize("y", ['"","x"\n"v",2\n"u",1', "v=2, u=1", pd.Series({"v": 2, "u": 1})])
def test_y_follows_the_row_labels_of_a_table(y):
    assert list(symats.parse("contrast,a,b\nu,1,-1\nv,0,1", y=y).y) == [1, 2]
