"""The definitions, written out in SymPy, and strategies that plant a known rank."""

import mpmath
import numpy as np
import sympy
from hypothesis import strategies as st

ARITHMETICS = ["exact", "precise", "float"]
# The relative error that each arithmetic may have on well-conditioned input.
TOLERANCES = {"exact": 0, "precise": 1e-48, "float": 1e-11}


def exact(value):
    """A number or a matrix of any arithmetic in SymPy, without rounding it."""
    if isinstance(value, sympy.Basic | sympy.MatrixBase):
        return value
    if isinstance(value, np.ndarray):
        table = value[:, None] if value.ndim == 1 else value
        return sympy.Matrix(*table.shape, [exact(entry) for entry in table.flat])
    if isinstance(value, mpmath.matrix):
        entries = [exact(entry) for row in value.tolist() for entry in row]
        return sympy.Matrix(value.rows, value.cols, entries)
    if isinstance(value, mpmath.mpf):
        sign, mantissa, exponent, _ = value._mpf_
        return (-1) ** sign * int(mantissa) * sympy.Integer(2) ** int(exponent)
    if isinstance(value, list | tuple):
        return sympy.Matrix(value)
    return sympy.Rational(value)


def assert_agrees(found, expected, arithmetic, *, size=None):
    """Exact results are compared after `expand` alone: no `simplify` may be needed."""
    found, expected = (
        sympy.Matrix([exact(each)]) if is_number(each) else exact(each)
        for each in (found, expected)
    )
    assert found.shape == expected.shape
    difference = (found - expected).expand()
    if arithmetic == "exact":
        assert difference.is_zero_matrix, difference
        return
    size = size or max(map(abs, expected.evalf(20)), default=0) or 1
    error = max((abs(entry.evalf(20, maxn=400)) for entry in difference), default=0)
    assert error <= TOLERANCES[arithmetic] * size, (error, size)


def is_number(value):
    return not isinstance(value, sympy.MatrixBase | np.ndarray | mpmath.matrix | list | tuple)


def definitions(matrix, y, x, covariance):
    matrix, covariance = sympy.Matrix(matrix), sympy.Matrix(covariance)
    residual = matrix * sympy.Matrix(x) - sympy.Matrix(y)
    variance = matrix * covariance * matrix.T
    ats = residual.dot(residual)
    return {
        "ats": ats,
        "ats_s": ats / variance.trace(),
        "ats_f": ats * variance.trace() / (variance * variance).trace(),
        "wts": residual.dot(pseudoinverse(variance) * residual),
    }


def pseudoinverse(matrix):
    left, right = matrix.rank_decomposition()
    return right.T * (right * right.T).inv() * (left.T * left).inv() * left.T


def statistics_of(hypothesis, x, covariance):
    return {
        "ats": hypothesis.ats(x),
        "ats_s": hypothesis.ats_s(x, covariance),
        "ats_f": hypothesis.ats_f(x, covariance),
        "wts": hypothesis.wts(x, covariance),
    }


def centering_matrix(size):
    return sympy.eye(size) - sympy.ones(size) / size


def integer_matrices(height, width, bound=3):
    entries = st.lists(st.integers(-bound, bound), min_size=height * width, max_size=height * width)
    return entries.map(lambda values: sympy.Matrix(height, width, values))


@st.composite
def planted(draw, largest=5):
    """A rational H of known rank, tall or wide, with pivot columns anywhere; and a solution."""
    height, width = draw(st.integers(1, largest)), draw(st.integers(1, largest))
    rank = draw(st.integers(1, min(height, width)))
    pivots = sorted(draw(st.permutations(range(width)))[:rank])
    right, left = draw(integer_matrices(rank, width, 2)), draw(integer_matrices(height, rank, 2))
    for row, pivot in enumerate(pivots):
        right[row, :pivot] = sympy.zeros(1, pivot)
        right[:, pivot] = sympy.eye(rank)[:, row]
    for row, place in enumerate(draw(st.permutations(range(height)))[:rank]):
        left[place, :] = sympy.eye(rank)[row, :] * draw(st.sampled_from([1, -1, 2, -3]))
    matrix = left * right / draw(st.integers(1, 6))
    return matrix, rank, draw(integer_matrices(width, 1))


@st.composite
def covariances(draw, width):
    factor = draw(integer_matrices(width, width, 2))
    return factor * factor.T + sympy.eye(width)


@st.composite
def rotations(draw, size):
    """The Cayley transform of a skew matrix is a rational rotation."""
    square = draw(integer_matrices(size, size, 2))
    skew = square - square.T
    return (sympy.eye(size) - skew) * (sympy.eye(size) + skew).inv()
