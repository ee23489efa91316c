"""The echelon root of a rational matrix, in integers."""

import math
from collections.abc import Callable
from typing import Any

import flint
import numpy as np
from sympy import Rational, S

from symats.arithmetic.arrays import objects
from symats.arithmetic.exact import integers
from symats.arithmetic.exact.work import plan
from symats.arithmetic.protocol import Array
from symats.theory.reduction import Step, echelon_root


class _Integers:
    def combine(self, a: int, first: list[int], b: int, second: list[int], c: int) -> list[int]:
        return [(a * x - b * y) // c for x, y in zip(first, second, strict=True)]

    def is_zero(self, value: int) -> bool:
        return value == 0


def root_of_rows(weights: Array, rows: Array) -> tuple[Array, Array]:
    """The weighted echelon root of Σ weightᵢ·rowᵢᵀrowᵢ."""
    matrix, denominators = integers.clear_denominators(rows)
    weights = weights / objects(denominators, (len(matrix),)) ** 2
    common = math.lcm(*(weight.q for weight in weights))
    left = matrix.T * objects((weight.p for weight in weights), (len(matrix),))
    if common.bit_length() > 256 and matrix.shape[1] <= 3 * len(matrix):
        gram, common = integers.sum_of_products(left, [weight.q for weight in weights], matrix)
        return _root(gram.diagonal().tolist(), gram.__getitem__, Rational(1, common), len(matrix))
    left = left * objects((common // weight.q for weight in weights), (len(matrix),))
    if integers.fits_machine_integers(left, matrix):
        left, matrix = left.astype(np.int64), matrix.astype(np.int64)

    def gram_row(index: int) -> Array:
        used = np.flatnonzero(left[index])
        row: Array = np.dot(left[index, used], matrix[used])
        return row

    diagonal = (left * matrix.T).sum(axis=1).tolist()
    return _root(diagonal, gram_row, Rational(1, common), len(matrix))


def root_of_square(matrix: Array) -> tuple[Array, Array]:
    """The weighted echelon root of a positive semidefinite matrix."""
    entries, (common,) = integers.clear_denominators(matrix.reshape(1, matrix.size))
    gram = entries.reshape(matrix.shape)
    return _root(gram.diagonal().tolist(), gram.__getitem__, Rational(1, common), len(gram))


def _root(
    diagonal: list[int], gram_row: Callable[[int], Array], factor: Any, height: int
) -> tuple[Array, Array]:
    pivots, dense = plan(diagonal, gram_row, height)
    steps = _by_flint(pivots, diagonal, gram_row) if dense else None
    if steps is None:
        steps = echelon_root(_Integers(), 1, diagonal, lambda j: gram_row(j)[j:].tolist())
    weights = np.empty(len(steps), dtype=object)
    rows = np.full((len(steps), len(diagonal)), S.Zero, dtype=object)
    for index, step in enumerate(steps):
        content = math.gcd(*step.row) * (1 if step.pivot > 0 else -1)
        weights[index] = Rational(content**2, step.pivot * step.previous) * factor
        rows[index, step.column :] = [integers.integer(entry // content) for entry in step.row]
    return weights, rows


def _by_flint(
    pivots: list[int], diagonal: list[int], gram_row: Callable[[int], Array]
) -> list[Step] | None:
    """Eliminate on the expected pivots, and keep the result only if they prove to be right."""
    order = pivots + sorted(set(range(len(diagonal))) - set(pivots))
    block = flint.fmpz_mat([gram_row(pivot)[order].tolist() for pivot in pivots])
    permutation, _, _, upper = block.fflu()
    rows = np.empty((len(pivots), len(order)), dtype=object)
    rows[:, order] = objects(upper.entries(), rows.shape)
    steps: list[Step] = []
    rest, previous = objects(diagonal, (len(diagonal),)), 1
    for column, row in zip(pivots, rows, strict=True):
        if row[:column].any() or row[column] <= 0:
            return None
        steps.append(Step(column, list(map(int, row[column:])), int(previous)))
        # What is left of the diagonal before this column can never come back to zero.
        if rest[:column].any():
            return None
        tail = row[column:]
        rest[column:], previous = (rest[column:] * tail[0] - tail * tail) // previous, tail[0]
    return steps if permutation.is_one() and not rest.any() else None
