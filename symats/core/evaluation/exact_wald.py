"""The WTS without rounding: in SymPy for an exact result, and in FLINT where floats fall short."""

import math
from typing import TYPE_CHECKING, cast

import numpy as np

from symats.arithmetic import Array, SymbolicArithmetic
from symats.arithmetic.arrays import constant, filled
from symats.arithmetic.doubt import out_of_range
from symats.core.evaluation.basis import Basis, work
from symats.core.evaluation.residuals import SMALLEST, blocks_of
from symats.core.inputs.arguments import Arguments
from symats.core.inputs.system import System
from symats.core.rounding.definiteness import Covariance
from symats.matrices.closed_forms import Compound
from symats.matrices.dense import Dense
from symats.matrices.eigenvalues import closed_eigenvalues, compound_of, matching_blocks
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.matrices.sizes import has_symbols
from symats.theory import statistics

if TYPE_CHECKING:
    from symats.arithmetic.rationals import Rationals

_WRITTEN_OUT = 50  # columns


def recomputed_wts(
    basis: Basis, covariance: Covariance, points: Array, *, is_singular: bool
) -> tuple[Array, int] | None:
    """The values and the rank of M, from the input as given. None past the limit on work.

    With its computed root L, a tall H gives way to LHᵀ(Hθ − y) = 0. That leaves out what is only
    rounding in H, and keeps the WTS if M is regular there. A singular M needs H itself.
    """
    from symats.arithmetic.rationals import PRODUCTS_PER_OPERATION, recompute, rounded

    kernel, given = basis.system.kernel, basis.given
    is_reduced = basis.tall is not None and (bool(basis.entry_error) or not is_singular)
    root = basis.tall.root.matrix if basis.tall and is_reduced else None
    height, width = (root or given.matrix).shape

    def formula(ring: "Rationals") -> Array:
        system = given.exactly(ring)
        matrix, residuals = system.matrix, system.residuals(ring.array(kernel.meaning(points)))
        if root:
            mixing = matrix.apply(root.exactly(ring).rows) * matrix.weights
            residuals = ring.multiply(residuals, mixing.T)
            matrix = Kronecker((Dense.plain(ring, matrix.apply_transposed(mixing)),))
        cov = covariance.matrix.exactly(ring).rows
        variance = statistics.variance(matrix, (cov + cov.T) / 2)
        columns = ring.independent_columns(variance)
        values = filled(ring, len(points), 0)
        if len(points) and columns:
            values = statistics.wts(ring, matrix.weights, residuals, variance, columns, ring.solve)
        return np.append(values, constant(ring, len(columns)))

    cost = work(given.matrix, len(points) + width + 3 * height) + 10 * (width**2 + height**2)
    cost += 8 * height**2 * (height + len(points)) / PRODUCTS_PER_OPERATION
    found = recompute(formula, cost, kernel.digits)
    if found is None or (root and found[-1] < height):
        return None
    values = rounded(kernel, found[:-1])
    if values.dtype != object and ((values < SMALLEST) & (found[:-1] > 0)).any():
        raise out_of_range()
    return values, int(found[-1])


def symbolic_wts(root: System, arguments: Arguments) -> tuple[Array, int]:
    """The values and the rank of M, in exact arithmetic."""
    kernel, points = cast(SymbolicArithmetic, arguments.kernel), arguments.points.array
    if closed := _closed_wts(root, arguments):
        return closed
    form = kernel.wald(root.matrix.weights, root.matrix.rows, arguments.variance.entries())
    blocks = (root.residuals(kernel.array(points[rows])) for rows in blocks_of(root, points))
    return kernel.tidy(np.concatenate(list(map(form.evaluate, blocks)))), form.rank


def _closed_wts(root: System, arguments: Arguments) -> tuple[Array, int] | None:
    """Exactly, with the rank of M, as uᵀLᵀM⁺Lu for u = L⁺(Lx − ỹ).

    A closed Σ commutes with LᵀL, so there Σ⁺ can stand for LᵀM⁺L.
    """
    kernel, points = arguments.kernel, arguments.points.array
    if root.matrix.shape[1] <= _WRITTEN_OUT or not root.matrix.shape[0]:
        return None
    inverses: list[Factor] = []
    rank, scale = 1, constant(kernel, 1)
    for matrix, block in matching_blocks(root.matrix, arguments.variance):
        values, compound = closed_eigenvalues(matrix, block), compound_of(block)
        is_small = max(matrix.shape) <= _WRITTEN_OUT and not arguments.covariance.looks_rounded
        if values is None and is_small:
            form, own_rank = _form(matrix, block)
            inverses.append(form)
            rank *= own_rank
            continue
        if not values or compound is None or has_symbols(compound.alpha, compound.beta):
            return None
        rank *= sum(count for _, count in values)
        scale *= math.prod(each.rows[0, 0] for each in block.factors if each.is_number)
        inverse = (
            compound.pseudoinverse() if compound.size > 1 else Compound.identity(block.shape[0])
        )
        inverses.append(inverse.convert(kernel))
    whole, parts = Kronecker(tuple(inverses)), []
    for rows in blocks_of(root, points):
        steps = root.matrix.solve(root.residuals(kernel.array(points[rows])))
        parts.append((steps * whole.apply(steps)).sum(axis=1) / scale)
    return kernel.tidy(np.concatenate(parts)), rank


def _form(root: Kronecker, block: Kronecker) -> tuple[Factor, int]:
    """LᵀM⁺L and the rank of M. The values of a quadratic form at eᵢ + eⱼ give its matrix."""
    kernel, rows, rank = cast(SymbolicArithmetic, root.kernel), root.rows, root.shape[0]
    form, units = kernel.wald(root.weights, rows, block.entries()), np.eye(rank, dtype=int)
    sums = form.evaluate(kernel.array((units[:, None] + units).reshape(-1, rank)))
    sums = sums.reshape(rank, rank)
    inverse = (sums - (sums.diagonal() + sums.diagonal()[:, None]) / 4) / 2
    entries = kernel.multiply(kernel.multiply(rows.T, inverse), rows)
    return Dense.plain(kernel, entries), form.rank
