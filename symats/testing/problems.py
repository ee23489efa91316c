"""Small exact problems, and the four changes to them, as strategies of the Hypothesis library.

A variable, a dependent row and a step of a change are each drawn in one piece, so that shrinking
can leave out any of them. Zeros give H = (1), y = x = 0 and Σ = (1).
"""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from hypothesis import assume
from hypothesis import strategies as st

from symats.arithmetic import Array

MOST = 5  # variables, and independent rows
_SMALL = st.integers(-3, 3)
_ROW = st.tuples(*[_SMALL] * MOST)
_PLACE = st.integers(0, 2 * MOST)
_SIZE = st.sampled_from([Fraction(each) for each in ("1", "1", "1", "1/2", "1/3", "10", "1/10")])
_SOMETIMES = st.sampled_from([False, False, False, True])
_FACTOR = st.sampled_from([Fraction(each) for each in ("2", "-1", "3", "1/2", "-2", "1/3", "10")])
# Its column of H, its row of a factor of Σ, its own variance, a solution θ, and x.
_VARIABLE = st.tuples(_ROW, _ROW, st.integers(1, 3), _SMALL, st.integers(-9, 9))


class Draw(NamedTuple):
    """In arrays of fractions."""

    H: Array
    y: Array
    x: Array
    cov: Array


Steps = st.SearchStrategy[list[Callable[[Draw], Draw]]]


@st.composite
def problems(draw: st.DrawFn, width: int, *, singular: bool) -> Draw:
    """H ≠ 0, Hθ = y has a solution, and HΣHᵀ ≠ 0."""
    # Left to themselves, most lists would be short, and most ranks 1.
    variables = draw(st.lists(_VARIABLE, min_size=draw(st.integers(1, width)), max_size=width))
    columns, factor, variances, solution, x = (
        np.array(each, dtype=object) for each in zip(*variables, strict=True)
    )
    is_kept = np.array([draw(st.booleans()) for _ in range(MOST)]) | draw(_SOMETIMES)
    is_kept[0] |= not is_kept.any()
    rows = columns.T[is_kept]
    # Chance alone would hardly give the field's usual cases: contrasts, projections and y = 0.
    if draw(_SOMETIMES):
        rows[:, -1] -= rows.sum(axis=1)
    rows[0, 0] += not rows.any()
    dependent = [np.dot(each[: len(rows)], rows) for each in draw(st.lists(_ROW, max_size=3))]
    matrix = np.roll(np.array([*rows, *dependent]), draw(st.integers(0, len(dependent))), axis=0)
    if draw(_SOMETIMES) and draw(st.booleans()):
        matrix = _projection(rows)
    if singular and draw(st.sampled_from([False, True, True])):
        factor, variances = factor[:, : draw(st.integers(1, max(len(x) - 1, 1)))], 0 * variances
    else:
        factor = factor[:, : draw(st.integers(0, MOST))]
    cov = factor @ factor.T + np.diag(variances)
    assume((matrix @ cov).any())
    matrix, solution, x, cov = (each * draw(_SIZE) for each in (matrix, solution, x, cov))
    solution = draw(st.sampled_from([solution, solution, solution, 0 * x, 0 * x, x]))
    return Draw(matrix, matrix @ solution, x, cov)


def _projection(rows: Array) -> Array:
    """Onto their span, by Gram–Schmidt."""
    projection = np.zeros((rows.shape[1],) * 2, dtype=object)
    for row in rows:
        rest = row - projection @ row
        projection += np.outer(rest, rest) / Fraction(rest @ rest or 1)
    return projection


def _with_rows(problem: Draw, rows: Array) -> Draw:
    """From the rows of (H, y). A zero row says nothing, and would make a t statistic 0/0."""
    rows = rows[(rows != 0).any(axis=1)]
    return problem._replace(H=rows[:, :-1], y=rows[:, -1])


def _rows(problem: Draw, zeros: int = 0) -> Array:
    rows = np.column_stack([problem.H, problem.y])
    return np.vstack([rows, *[0 * rows[0]] * zeros])


def _root(problem: Draw, normal: list[int]) -> Draw:
    """A reflection keeps HᵀH and is rational. With a zero row added, it gives one more row."""
    rows = _rows(problem, zeros=1)
    vector = np.array([*normal, *[0] * len(rows)][: len(rows)], dtype=object)
    length = vector @ vector or 1
    return _with_rows(problem, rows - np.outer(vector, vector @ rows) * Fraction(2, length))


def _formulation(problem: Draw, step: tuple[int, int, Fraction]) -> Draw:
    """A row is multiplied, or a multiple of it is added to another row or becomes a new one."""
    rows, factor = _rows(problem, zeros=1), step[2]
    target, source = step[0] % len(rows), step[1] % (len(rows) - 1)
    rows[target] = factor * rows[source] + (rows[target] if target != source else 0)
    return _with_rows(problem, rows)


def _scale(problem: Draw, factor: Fraction) -> Draw:
    return problem._replace(H=problem.H * factor, y=problem.y * factor)


def _unit(problem: Draw, factor: Fraction) -> Draw:
    return Draw(problem.H, problem.y * factor, problem.x * factor, problem.cov * factor**2)


def _steps(change: Callable[..., Draw], values: st.SearchStrategy[object], most: int) -> Steps:
    step = values.map(lambda value: lambda problem: change(problem, value))
    return st.lists(step, min_size=1, max_size=most)


CHANGES: dict[str, Steps] = {
    "root": _steps(_root, st.lists(_SMALL, min_size=2, max_size=2 * MOST), 2),
    "scale": _steps(_scale, _FACTOR, 1),
    "formulation": _steps(_formulation, st.tuples(_PLACE, _PLACE, _FACTOR), 4),
    # A unit is positive: a one-sided statistic may change with the sign of x.
    "unit": _steps(_unit, _FACTOR.filter(lambda factor: factor > 0), 1),
}


@st.composite
def pairs(draw: st.DrawFn, change: str, width: int, *, singular: bool) -> tuple[Draw, Draw]:
    """A problem without zero rows, and what the change makes of it."""
    problem = draw(problems(width, singular=singular))
    other = problem = _with_rows(problem, _rows(problem))
    for step in draw(CHANGES[change]):
        other = step(other)
    return problem, other
