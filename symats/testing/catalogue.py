"""The edge cases. They are built in fractions and rounded once, so every machine has the same.

Each can be passed: its exact answers, rounded to doubles, keep six digits.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from symats.arithmetic import Array
from symats.arithmetic.arrays import entrywise
from symats.testing.cases import Answers, EdgeCase
from symats.testing.generators import identity, in_units, nearly_dependent, nearly_singular, powers

_TWO, _TEN = Fraction(2), Fraction(10)


@cache
def edge_cases() -> tuple[EdgeCase, ...]:
    """Named problems in doubles with their exact answers, from ordinary controls to hard ones."""
    groups = _controls, _paper, _conditions, _ranks, _scales, _offsets, _covariances, _tails
    return tuple(case for group in groups for case in group())


def _case(
    name: str,
    why: str,
    H: ArrayLike,
    *,
    y: ArrayLike | None = None,
    x: ArrayLike | None = None,
    cov: ArrayLike | None = None,
    truncated: tuple[Array, Array] | None = None,
) -> EdgeCase:
    """`truncated` is H and Σ without what a tolerance may take for rounding."""
    height, width = np.shape(H)
    defaults = np.zeros(height), _estimate(width), _covariance(width)
    given = (own if each is None else each for each, own in zip((y, x, cov), defaults, strict=True))
    H, y, x, cov = problem = [np.array(each, dtype=float) for each in (H, *given)]
    for each in problem:
        each.flags.writeable = False
    other = Answers(truncated[0], y, x, truncated[1]) if truncated else None
    return EdgeCase(name, why, H, y, x, cov, Answers(*problem), other)


def _exact(rows: object) -> Array:
    return entrywise(Fraction, np.array(rows, dtype=object))


def _estimate(size: int) -> Array:
    return _exact([Fraction((7 * at * at + 17 * at + 3) % 41 - 18, 10) for at in range(size)])


def _covariance(size: int) -> Array:
    """Correlations of 2^−|i − j|, and unequal variances."""
    places = range(size)
    correlations = _exact([[_TWO ** -abs(i - j) for j in places] for i in places])
    return in_units(correlations, _exact([1 + Fraction(at % 3, 4) for at in places]))


def _centering(size: int) -> Array:
    return np.asarray(identity(size) - Fraction(1, size))


def _pairs(size: int) -> Array:
    rows = identity(size)
    return np.array([rows[i] - rows[j] for i in range(size) for j in range(i + 1, size)])


def _graded(*exponents: int) -> Array:
    return _exact([_TEN**each for each in exponents])


def _controls() -> Iterator[EdgeCase]:
    def control(name: str, what: str, H: ArrayLike, y: ArrayLike | None = None) -> EdgeCase:
        return _case(f"control-{name}", f"An ordinary control: {what}.", H, y=y)

    yield control("one-mean", "one parameter has a given value", [[1]], [1])
    yield control("two-means", "two means are equal", [[1, -1]])
    yield control("identity", "three parameters have given values", identity(3), [1, 0, -2])
    yield control("many-to-one", "three groups are compared with the first", _pairs(4)[:3])
    yield control("successive", "neighbours are equal", identity(5)[1:] - identity(5)[:-1])
    yield control("helmert", "Helmert contrasts", [[1, -1, 0, 0], [1, 1, -2, 0], [1, 1, 1, -3]])
    yield control("trend", "no linear or quadratic trend", [[-3, -1, 1, 3], [1, -1, -1, 1]])
    yield control("interaction", "no interaction, 2×3", np.kron(_pairs(2), _pairs(3)[:2]))
    yield control("decimals", "decimal weights", [[0.3, 0.7, -1], [1, -0.4, -0.6]], [0.5, -0.2])
    yield control("centering", "four means are equal, by P(4)", _centering(4))
    yield control("unused", "H leaves out some parameters", [[0, 1, 0, -1], [0, 1, 0, 1]], [0, 2])


def _paper() -> Iterator[EdgeCase]:
    diagonal = _exact([1, 0, 0, 1, 0, 1])
    yield _case("paper-pairs", "The paper's three differences have rank 2.", _pairs(3)[[0, 2, 1]])
    yield _case("paper-neighbours", "Two of them are another test.", _pairs(3)[[0, 2]])
    yield _case("paper-zero-row", "The paper's diag(1, 1, 0) has many roots.", np.diag([1, 1, 0]))
    yield _case(
        "paper-a",
        "Setting A, P(2) ⊗ J(4), has eight rows and rank 1.",
        np.kron(_centering(2), np.ones((4, 4), dtype=int)),
    )
    yield _case(
        "paper-b",
        "Setting B, P(3) ⊗ I(3), has repeated eigenvalues.",
        np.kron(_centering(3), identity(3)),
    )
    yield _case(
        "paper-c",
        "Setting C, the trace of a 3×3 covariance matrix, has rank 1 and y ≠ 0.",
        np.outer(diagonal, diagonal),
        y=2 * diagonal,
    )


def _conditions() -> Iterator[EdgeCase]:
    squared = "which HᵀH and HΣHᵀ square"
    for bits, size in (13, "1e4"), (20, "1e6"), (26, "1e8"):
        yield _case(
            f"near-rows-{size}",
            f"Nearly equal rows give a condition number above {size}, {squared}.",
            nearly_dependent(_exact([[1, -1, 0], [0, 1, -1]]), bits),
        )
    yield _case(
        "laeuchli",
        "In Läuchli's matrix 1 + 2⁻⁵⁴ rounds to 1, so HᵀH loses two of its three ranks.",
        np.vstack([[1, 1, 1], identity(3) * _TWO**-27]),
    )
    yield _case(
        "hilbert",
        f"The 6×6 Hilbert matrix has condition number 1e7, {squared}.",
        [[1 / (i + j + 1) for j in range(6)] for i in range(6)],
    )
    yield _case(
        "raw-powers",
        f"Powers of 100 to 104, not centred, have condition number 1e8, {squared}.",
        powers(100, 5, 3),
    )


def _ranks() -> Iterator[EdgeCase]:
    either, rows = "either rank counts", _pairs(3)[[0, 2]]
    yield _case("all-pairs", "Fifteen differences of six means have rank 5.", _pairs(6))
    yield _case("repeated-rows", "Repeated rows add weight, but no rank.", rows[[0, 0, 0, 1]])
    yield _case("zero-rows", "Zero rows come first and last.", [0 * rows[0], *rows, 0 * rows[0]])
    yield _case("redundant-y", "A redundant row has a right side.", _pairs(3), y=[1, 3, 2])
    yield _case(
        "dependent-columns",
        "The first column is zero and the next two are equal, so pivots must be skipped.",
        [[0, 1, 1, 2], [0, 2, 2, -1], [0, 3, 3, 1]],
    )
    yield _case(
        "rounded-centering",
        f"Rounding makes P(6) regular; {either}.",
        _centering(6),
        truncated=(_centering(6), _covariance(6)),
    )
    for bits, where in (46, "just above"), (51, "just below"):
        yield _case(
            f"rank-{where.split()[1]}-tolerance",
            f"A singular value is {where} the usual tolerance; {either}.",
            nearly_dependent(rows, bits),
            truncated=(rows[[0, 0]], _covariance(3)),
        )


def _scales() -> Iterator[EdgeCase]:
    rows, x, cov = _pairs(3), _estimate(3), _covariance(3)
    yield _case("huge", "Entries of 1e100 make tr M² overflow.", rows * _TEN**100)
    yield _case("tiny", "Entries of 1e-100 make tr M² underflow.", rows / _TEN**100)
    yield _case("small", "Entries of 1e-9 fall below an absolute tolerance.", rows / _TEN**9)
    for name, power, fate in ("overflow", 1, "overflows"), ("underflow", -1, "underflows"):
        unit = _TEN ** (-140 * power)
        yield _case(
            f"gram-{name}",
            f"HᵀH {fate}, though every answer is in the range of doubles.",
            rows * _TEN ** (170 * power),
            x=x * unit,
            cov=cov * unit**2,
        )
    square, units = _exact([[2, 1, 0], [1, 3, 1], [0, 1, 2]]), _graded(4, 0, -4)
    yield _case("graded-rows", "The rows range from 1e4 to 1e-4.", square * units[:, None])
    yield _case(
        "graded-columns",
        "The parameters have units from 1e4 to 1e-4, which H undoes.",
        square / units,
        x=x * units,
        cov=in_units(cov, units),
    )


def _offsets() -> Iterator[EdgeCase]:
    rows, x = _exact([[3, -1, -2], [1, 2, -3]]), _estimate(3)
    for power in 8, 13:
        why = f"The contrasts cancel a common offset of 1e{power} in x."
        yield _case(f"offset-1e{power}", why, rows, x=x + 10**power)
    yield _case(
        "offset-in-y",
        "Hx and y agree in their first twelve digits.",
        [[1, 1, 1], [3, 0, -1]],
        y=[3e12, 2e12],
        x=x + 10**12,
    )
    yield _case("on-hypothesis", "x satisfies the hypothesis exactly.", rows, x=[2, 2, 2])


def _covariances() -> Iterator[EdgeCase]:
    rows, cov, factor = _pairs(3)[[0, 2]], _covariance(3), _exact([[1, 0], [1, 1], [2, -1]])
    singular, unit = factor @ factor.T, identity(3)
    yield _case("singular-cov", "Σ has rank 2, and x is outside its range.", unit, cov=singular)
    yield _case(
        "singular-cov-weighted",
        "With a singular Σ the WTS depends on the weights of the rows.",
        np.diag([1, 2, 5]),
        cov=singular,
    )
    yield _case("constant", "One variable has no variance.", unit, cov=np.diag([2, 0, 1]))
    yield _case(
        "multinomial",
        "Proportions sum to 1, so their Σ is singular.",
        unit,
        y=[0.5, 0.25, 0.25],
        x=[0.375, 0.3125, 0.3125],
        cov=np.array([[4, -2, -2], [-2, 3, -1], [-2, -1, 3]]) / 1024,
    )
    yield _case(
        "nearly-singular-cov",
        "Σ is regular, with condition number 1e10.",
        unit,
        cov=nearly_singular(singular, 30),
    )
    yield _case(
        "cov-at-tolerance",
        "The least eigenvalue of Σ is a few roundings; either rank counts.",
        unit,
        cov=nearly_singular(singular, 49),
        truncated=(unit, singular),
    )
    yield _case(
        "common-variance",
        "The contrasts cancel a variance of 1e11 that all variables share.",
        rows * Fraction(3, 10),
        cov=cov / 3 + 10**11,
    )
    yield _case(
        "graded-variances",
        "The variances range from 1e10 to 1e-10, but Σ is regular.",
        unit,
        x=_estimate(3) * _graded(5, 0, -5),
        cov=in_units(cov, _graded(5, 0, -5)),
    )


def _tails() -> Iterator[EdgeCase]:
    rows, x = _pairs(3)[[0, 2]], _estimate(3)
    yield _case("tail", "The p-value is too small to be 1 minus a probability.", rows, x=4 * x)
    yield _case("far-tail", "The p-value is below 1e-200.", rows, x=19 * x)
    yield _case("near-one", "The p-value is close to 1.", rows, x=x / 1000)
    yield _case(
        "unequal-weights",
        "The weights of the χ² variables range over eight powers of ten.",
        np.diag(_graded(0, -2, -4)),
    )
