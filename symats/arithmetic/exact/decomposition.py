"""Rank and echelon root, exactly."""

import math
from functools import cached_property

import numpy as np
from sympy import QQ, Expr, Integer, Rational, S
from sympy.core.relational import Relational
from sympy.polys.matrices import DomainMatrix

from symats.arithmetic.arrays import echelon_pivots, entrywise, objects, where_true
from symats.arithmetic.exact import expressions, integers, rational, symbolic
from symats.arithmetic.exact.polynomials import too_large
from symats.arithmetic.protocol import Array


def product(left: Array, right: Array) -> Array:
    if integers.is_rational(left, right):
        return integers.rational_product(left, right)
    return symbolic.product(left, right)


def root_of_square(matrix: Array, highest_rank: int) -> tuple[Array, Array]:
    """The weighted echelon root of a positive semidefinite matrix."""
    if integers.is_rational(matrix):
        return rational.root_of_square(matrix)
    weights, rows = symbolic.root_of_square(matrix, highest_rank)
    for index, row in enumerate(rows):
        if integers.is_rational(row):
            rows[index], factor = _primitive(row)
            weights[index] = expressions.tidy(weights[index] * factor**2)
    return weights, rows


def _primitive(row: Array) -> tuple[list[Expr], Expr]:
    """Coprime integers with a positive leading one, and the factor that gives the row back."""
    entries, (denominator,) = integers.clear_denominators(row[None, :])
    leading = next(entry for entry in entries[0] if entry)
    content = math.gcd(*entries[0]) * (1 if leading > 0 else -1)
    return [Integer(entry // content) for entry in entries[0]], Rational(content, denominator)


def _root_of_rows(weights: Array, rows: Array) -> tuple[Array, Array]:
    if not integers.is_rational(weights, rows):
        if rows.shape[1] * max(rows.shape) > symbolic.MAX_ENTRIES:
            raise too_large([*weights, *rows.flat])
        return root_of_square(product(rows.T * weights, rows), len(rows))
    if echelon_pivots(where_true(bool, rows)) is None:
        return rational.root_of_rows(weights, rows)
    weights, rows = weights.copy(), rows.copy()
    for index, row in enumerate(rows):
        rows[index], factor = _primitive(row)
        weights[index] *= factor**2
    return weights, rows


def substitute_forward(lower: Array, right: Array) -> Array:
    solution = right.copy()
    for index, row in enumerate(lower):
        used = np.flatnonzero(where_true(bool, row[:index]))
        rest = solution[index] - np.dot(row[used], solution[used])
        solution[index] = entrywise(expressions.tidy, rest / row[index])
    return solution


class ExactDecomposition:
    warnings = ()

    def __init__(self, weights: Array, rows: Array) -> None:
        self._given_weights, self._given_rows = weights, rows
        self.weights, self.rows = _root_of_rows(weights, rows)
        self._pivots = where_true(bool, self.rows).argmax(axis=1) if self.rows.size else []

    @cached_property
    def conditions(self) -> tuple[Relational, ...]:
        pivots = [weight for weight in self.weights if weight.free_symbols]
        return expressions.conditions(pivots) if pivots else ()

    def coordinates(self, right: Array) -> Array:
        """Solve the normal equations on the pivot columns, where they are triangular."""
        weighted = right * self._given_weights[:, None]
        crossed = product(self._given_rows[:, self._pivots].T, weighted)
        scaled = substitute_forward(self.rows[:, self._pivots].T, crossed)
        return entrywise(expressions.tidy, scaled / self.weights[:, None])

    def solve(self, right: Array) -> Array:
        """The solution that is zero outside the pivot columns."""
        upper = self.rows[:, self._pivots]
        solution = np.full((self.rows.shape[1], right.shape[1]), S.Zero, dtype=object)
        flipped = substitute_forward(upper[::-1, ::-1], self.coordinates(right)[::-1])
        solution[self._pivots] = flipped[::-1]
        return solution

    def projector(self) -> Array:
        """Aᵀ(AAᵀ)⁻¹A, for independent rows A of the given matrix, whose entries are small."""
        rank, size = self.rows.shape
        identity = np.where(np.eye(size, dtype=bool), S.One, S.Zero)
        if rank in (0, size):
            return identity if rank else np.full((size, size), S.Zero)
        transposed = ExactDecomposition(np.full(size, S.One), self._given_rows.T)
        if not integers.is_rational(self._given_rows):
            return product(self._given_rows.T, transposed.solve(identity))
        entries, _ = integers.clear_denominators(self._given_rows[transposed._pivots])
        basis = DomainMatrix.from_list(entries.tolist(), QQ).to_dense()
        projector = basis.transpose() * ((basis * basis.transpose()).inv() * basis)
        return objects(map(QQ.to_sympy, projector.to_list_flat()), (size, size))
