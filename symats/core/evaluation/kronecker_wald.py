"""The WTS factor by factor: the Moore–Penrose inverse of A ⊗ B is A⁺ ⊗ B⁺."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from typing import cast

import numpy as np

from symats.arithmetic import Array, InexactArithmetic, Scalar, SymbolicArithmetic
from symats.core.evaluation.accuracy import growth
from symats.core.evaluation.basis import Basis
from symats.core.evaluation.residuals import SMALLEST, Length, blocks_of, sum_squares
from symats.core.evaluation.traces import blocks
from symats.core.evaluation.whitening import Rows, whitening
from symats.core.inputs.arguments import Arguments
from symats.core.rounding.definiteness import Precision
from symats.core.rounding.hidden import hides_variance
from symats.core.rounding.singularity import CLOSE
from symats.core.rounding.tolerance import Rounding
from symats.core.structured import Structured, identity, natural_arithmetic, parts_of
from symats.core.system import System
from symats.errors import LimitError
from symats.matrices.compound_forms import CompoundFactor
from symats.matrices.eigenspaces import Axes, closed_eigenspaces
from symats.matrices.eigenvalues import closed_eigenvalues, compound_of, is_number
from symats.matrices.factors import Dense, Factor, constant, filled
from symats.matrices.kronecker import Kronecker
from symats.matrices.sizes import has_symbols

_WRITTEN_OUT = 50  # up to so many columns, the whole can be redone with more digits
_CLOSE_RATIO = 1e-12
_DECADES = 307  # on either side of 1, in which floats have all their digits


@dataclass(frozen=True)
class Whitened:
    """zᵀM⁺z = ‖scales · axes(z)‖², and an error in z grows at most `norm` times."""

    axes: Axes
    scales: Array
    norm: Scalar
    excess: Scalar  # what the rounding of the axes adds to that, as a multiple of it
    error: float
    doubt: str | None
    play: float = 0.0

    @property
    def rank(self) -> int:
        return int(np.count_nonzero(self.scales))

    def length(self, basis: Basis) -> Length:
        system = basis.system
        roots, unit = system.matrix.weights**0.5, growth(system.kernel, system.matrix.shape[1])
        gain = self.norm * (1 + self.excess)

        def squares(residuals: Array) -> Array:
            return sum_squares(None, self.axes.apply(residuals * roots) * self.scales)

        def exact(points: Array) -> tuple[Array, Array]:
            residuals, sizes = basis.residuals(points)
            underflow = (sizes > 0) * (0 if system.kernel.digits else SMALLEST)
            return residuals / roots, sizes * gain * unit + underflow

        return Length(system, squares, gain, None, exact, basis.given.affords)


def whitened_by_factors(basis: Basis, arguments: Arguments) -> Whitened | None:
    """None if there is no structure to keep. Raises ZeroDivisionError as `whitening` does."""
    matrix = basis.system.matrix
    is_large = matrix.shape[1] > _WRITTEN_OUT and matrix.shape[0]
    pairs = blocks(matrix, arguments.variance) if is_large else []
    if not pairs or (len(pairs) == 1 and closed_eigenvalues(*pairs[0]) is None):
        _require_range(arguments.variance, _DECADES)  # it will be written out
        return None
    _require_range(arguments.variance, 2 * _DECADES)  # only standard deviations are multiplied
    parts = [_whitened(basis, *pair, _precision(arguments, pair[1])) for pair in pairs]
    return Whitened(
        Axes.joined([part.axes for part in parts]),
        reduce(np.kron, (part.scales for part in parts)),
        math.prod(part.norm for part in parts),
        sum(part.excess for part in parts),  # relative errors of factors add up
        sum(part.error for part in parts),
        next((part.doubt for part in parts if part.doubt), None),
        sum(part.play for part in parts),
    )


def _require_range(covariance: Kronecker, decades: int) -> None:
    """A variance that underflows in a product of factors would pass for none at all."""
    if covariance.kernel.digits or len(covariance.factors) == 1:
        return
    exponents, corner = np.zeros(2), np.zeros(1, dtype=int)
    for factor in covariance.factors:
        entries = factor.rows if isinstance(factor, Dense) else factor.window(corner, corner)[1]
        if not len(positive := entries.diagonal()[entries.diagonal() > 0]):
            return
        exponents += np.log10([positive.min(), positive.max()])
        if np.abs(exponents).max() > decades:
            raise LimitError(
                "The product of the factors of cov is outside the range of floats. "
                "Rescale them, or use digits."
            )


def _precision(arguments: Arguments, block: Kronecker) -> Precision:
    """Of the factors of Σ in this block. Those that `blocks` has made are identities."""
    whole = arguments.precision
    given = dict(zip(map(id, arguments.variance.factors), parts_of(whole.matrix), strict=True))
    parts = (given.get(id(each), parts_of(identity(each.shape[0]))[0]) for each in block.factors)
    return replace(whole, matrix=Structured(tuple(parts)))


def _whitened(basis: Basis, matrix: Kronecker, block: Kronecker, precision: Precision) -> Whitened:
    kernel = cast(InexactArithmetic, matrix.kernel)
    if closed := closed_eigenspaces(matrix, block):
        varies = (closed.values > 0) & bool(closed.deviation)
        scales = filled(kernel, len(varies), 0).copy()
        scales[varies] = 1 / closed.values[varies] ** 0.5 / closed.deviation
        excess, doubt = closed.error / growth(kernel, matrix.shape[1]), _doubt(block, precision)
        return Whitened(closed.axes, scales, scales.max(), excess, closed.error, doubt)
    _require_range(block, _DECADES)
    is_computed = basis.is_computed and any(isinstance(each, Dense) for each in matrix.factors)
    rows = Rows(matrix.entries(), is_computed, basis.given.entry_error)
    found = whitening(kernel, rows, block.entries(), precision)
    is_hidden = found.is_provisional and not kernel.digits and hides_variance(precision)
    whitener = found.matrix if len(found.matrix) else filled(kernel, (1, matrix.shape[0]), 0)
    norm = kernel.norm(whitener)
    return Whitened(
        Axes.of(kernel, whitener),
        filled(kernel, len(whitener), 1 if len(found.matrix) else 0),
        norm,
        max(found.gain / norm - 1, 0) if found.gain and norm else 0,
        found.error,
        found.doubt or (CLOSE if is_hidden else None),
        found.play,
    )


def _doubt(block: Kronecker, precision: Precision) -> str | None:
    """Rounded coefficients may have left a little of an α + nβ that was meant to be zero."""
    compound = compound_of(block)
    if compound is None or natural_arithmetic(precision.matrix) == "exact":
        return None
    within, mean = (constant(block.kernel, each) for each in (compound.alpha, compound.mean))
    return CLOSE if 0 < abs(mean) < _CLOSE_RATIO * abs(within) else None


def closed_wts(root: System, arguments: Arguments) -> tuple[Array, int] | None:
    """Exactly, with the rank of M, as uᵀLᵀM⁺Lu for u = L⁺(Lx − ỹ).

    A closed Σ commutes with LᵀL, so there Σ⁺ can stand for LᵀM⁺L.
    """
    kernel, points = arguments.kernel, arguments.points.array
    if root.matrix.shape[1] <= _WRITTEN_OUT or not root.matrix.shape[0]:
        return None
    inverses: list[Factor] = []
    rank, scale = 1, constant(kernel, 1)
    for matrix, block in blocks(root.matrix, arguments.variance):
        values, compound = closed_eigenvalues(matrix, block), compound_of(block)
        is_small = max(matrix.shape) <= _WRITTEN_OUT and arguments.precision.typed_errors is None
        if values is None and is_small:
            form, own_rank = _form(matrix, block)
            inverses.append(form)
            rank *= own_rank
            continue
        if not values or compound is None or has_symbols(compound.alpha, compound.beta):
            return None
        rank *= sum(count for _, count in values)
        scale *= math.prod(each.rows[0, 0] for each in block.factors if is_number(each))
        within, mean = (Fraction(1) / each if each else 0 for each, _ in compound.eigenvalues)
        size = block.shape[0]
        inverses.append(CompoundFactor(kernel, size, within, (mean - within) * Fraction(1, size)))
    inverse, parts = Kronecker(tuple(inverses)), []
    for rows in blocks_of(root, points):
        steps = root.matrix.solve(root.residuals(kernel.array(points[rows])))
        parts.append((steps * inverse.apply(steps)).sum(axis=1) / scale)
    return kernel.tidy(np.concatenate(parts)), rank


def _form(root: Kronecker, block: Kronecker) -> tuple[Factor, int]:
    """LᵀM⁺L and the rank of M. The values of a quadratic form at eᵢ + eⱼ give its matrix."""
    kernel, rows, rank = cast(SymbolicArithmetic, root.kernel), root.rows, root.shape[0]
    form, units = kernel.wald(root.weights, rows, block.entries(), 0), np.eye(rank, dtype=int)
    sums = form.evaluate(kernel.array((units[:, None] + units).reshape(-1, rank)))
    sums = sums.reshape(rank, rank)
    inverse = (sums - (sums.diagonal() + sums.diagonal()[:, None]) / 4) / 2
    entries = kernel.multiply(kernel.multiply(rows.T, inverse), rows)
    return Dense(kernel, filled(kernel, len(entries), 1), entries, Rounding()), form.rank
