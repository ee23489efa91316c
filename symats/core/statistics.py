"""The four statistics, for a batch of points."""

from collections.abc import Callable

import numpy as np

from symats.arithmetic import Array, Scalar
from symats.core.arguments import Arguments
from symats.core.covariance import traces
from symats.core.factors import constant
from symats.core.product import Product
from symats.core.system import System
from symats.core.wald import wald_form
from symats.errors import InputError, LimitError

_BLOCK_ENTRIES = 1 << 17  # intermediate results of this size stay in the cache


def ats(system: System, arguments: Arguments, unit: Scalar = 1) -> Array:
    """‖Hx − y‖² / unit²."""
    kernel, system = arguments.kernel, system.to(arguments.kernel)
    weights = system.matrix.weights
    return _in_blocks(
        system, arguments, lambda block: kernel.sum_squares(weights, kernel.rescale(block, 1, unit))
    )


def squared_length(system: System, weighted: Array | None) -> Scalar:
    """Of a vector in weighted coordinates, in a wider type if it is outside the range of floats."""
    kernel = system.kernel
    if weighted is None:
        return constant(kernel, 0)
    unit = kernel.unit(weighted)
    value = kernel.sum_squares(system.matrix.weights, kernel.rescale(weighted[None], 1, unit))[0]
    return kernel.widen(value, unit, 1)


def wide_ats(system: System, point: Array) -> Scalar:
    """The ATS of one point, in a wider type if it is outside the range of floats."""
    kernel, balanced = system.kernel, system.balanced
    residuals = kernel.tidy(balanced.residuals(point[None]))[0]
    return kernel.widen(squared_length(balanced, residuals), system.matrix.unit, 1)


def standardized(system: System, arguments: Arguments, *, second: bool) -> tuple[Array, Scalar]:
    """ATS/tr M, and with `second` also (tr M)²/tr M². Neither depends on the scale of H."""
    kernel, covariance = arguments.kernel, required_covariance(arguments)
    system = system.to(kernel).balanced
    found = traces(system.matrix, covariance.balanced(), second=second)
    unit = kernel.unit(np.array([covariance.unit**0.5]))  # of x, whose square may overflow
    values = kernel.rescale(
        ats(system, arguments, unit) / found.first, unit, covariance.unit / unit
    )
    freedom = kernel.tidy(np.array([found.freedom]))[0] if second else None
    return kernel.tidy(values), freedom


def wts(root: System, arguments: Arguments) -> tuple[Array, int]:
    """(Hx − y)ᵀM⁺(Hx − y) and the rank of M, from a compact root of the hypothesis."""
    kernel, covariance = arguments.kernel, required_covariance(arguments)
    root = root.to(kernel).balanced
    form = wald_form(root.matrix, covariance)
    return _in_blocks(root, arguments, form.evaluate), form.rank


def required_covariance(arguments: Arguments) -> Product:
    if arguments.covariance is None:
        raise InputError("cov is missing. Give the covariance matrix of x.")
    return arguments.covariance


def _in_blocks(system: System, arguments: Arguments, form: Callable[[Array], Array]) -> Array:
    kernel, points = system.kernel, arguments.points.array
    # A dense matrix reads floats where they are; everything else makes copies of its block.
    in_place = system.matrix.is_dense and points.dtype == float
    step = max(
        1, _BLOCK_ENTRIES // max(1, system.matrix.shape[0], 0 if in_place else points.shape[1])
    )
    blocks = [
        form(system.residuals(kernel.array(points[start : start + step])))
        for start in range(0, max(1, len(points)), step)
    ]
    try:
        return kernel.tidy(np.concatenate(blocks))
    except LimitError:
        arguments.points.require_finite()
        raise
