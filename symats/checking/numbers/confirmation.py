"""The ATS of inexact numbers without any rounding, to confirm a witness."""

from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from symats.arithmetic import Array
from symats.arithmetic.scalars import to_fraction
from symats.core.inputs.system import System
from symats.theory import statistics

if TYPE_CHECKING:
    from symats.arithmetic.rationals import Rationals

_BLOCK_ENTRIES = 1 << 16


def exact_ats(system: System, point: Array) -> Fraction:
    from symats.arithmetic.rationals import as_fractions, recompute

    matrix = system.matrix

    def formula(ring: "Rationals") -> Array:
        if matrix.is_dense and point.dtype == float:
            weights, images = as_fractions(matrix.weights), as_fractions(_image(matrix.rows, point))
            residuals = (images - as_fractions(system.weighted_right()))[None]
        else:
            exact = system.exactly(ring)
            weights, residuals = exact.matrix.weights, exact.residuals(ring.array(point[None]))
        return statistics.ats(ring, weights, residuals)

    found = recompute(formula, 0, system.kernel.digits) if matrix.shape[0] else None
    return Fraction(0) if found is None else to_fraction(found[0])


def _image(rows: Array, point: Array) -> Array:
    """A matrix of floats can be too large to be held as fractions, so it goes block by block."""
    used = point != 0
    vector, unit = _integers(point[used])
    step = max(1, _BLOCK_ENTRIES // max(1, len(vector)))
    blocks = (_integers(rows[start : start + step, used]) for start in range(0, len(rows), step))
    return np.concatenate([block @ vector * (unit * scale) for block, scale in blocks])


def _integers(values: Array) -> tuple[Array, Fraction]:
    """Floats as integers, and one power of two for all."""
    mantissas, exponents = np.frexp(values)
    lowest = int(exponents.min(initial=0))
    whole = np.ldexp(mantissas, 53).astype(np.int64).astype(object)
    return whole << (exponents - lowest).astype(object), Fraction(2) ** (lowest - 53)
