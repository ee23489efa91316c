"""The law of ATS_s: from the root where its error allows, and else from M in fractions."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import cast

import numpy as np

from symats.arithmetic import Array, InexactArithmetic, Scalar
from symats.core.evaluation.accuracy import ROOT_GROWTH, SMALL_TRACE, Bound, Computed, growth
from symats.core.evaluation.basis import Basis
from symats.core.evaluation.fractional import rounded, square_roots
from symats.core.evaluation.given import Given
from symats.core.evaluation.residuals import right_length
from symats.core.evaluation.traces import (
    bounded_traces,
    exact_traces,
    exact_variance,
    require_positive,
    root_error,
)
from symats.core.inputs.arguments import Arguments
from symats.core.rounding.tolerance import Rounding
from symats.core.system import System
from symats.inference.spectrum import Spectrum, spectrum
from symats.matrices.closed_forms import Identity
from symats.matrices.factors import Dense
from symats.matrices.kronecker import Kronecker


@dataclass(frozen=True)
class Law:
    spectrum: Spectrum
    bound: Bound  # on the errors of its eigenvalues, relative to their sum
    means: Callable[[Array], Computed]  # (Lθ − ỹ)/√tr M for each row θ


def law_of(given: Given, arguments: Arguments, digits: int | None, target: float = 1e-9) -> Law:
    kernel, covariance = cast(InexactArithmetic, arguments.kernel), arguments.variance
    basis, balanced = Basis.of(given, kernel, kernel), covariance.balanced()
    trace = bounded_traces(basis.system.matrix, balanced, second=False, verified=True)
    error = trace.error
    if basis.is_computed:
        error += root_error(basis.system.matrix, balanced, trace.first)
    if basis.tall is not None and error <= target:
        error += _shift(basis, trace.first * covariance.unit)
    if error > target and (law := _from_fractions(given, arguments, digits)):
        return law
    require_positive(trace)
    found = spectrum(kernel, basis.system, covariance, digits, trace.first)
    return Law(found, Bound(error, SMALL_TRACE), partial(_means, basis, found, target))


def _shift(basis: Basis, trace: Scalar) -> float:
    """What a y that fits only within its rounding adds to ATS_s, at most. The root lacks it."""
    system = basis.given.system.balanced
    if system.right is None:
        return 0.0
    kernel, solution = system.kernel, system.solution()
    misfit = kernel.norm(system.residuals(solution[None]) * system.matrix.weights**0.5)
    terms = system.matrix.norm * kernel.norm(solution) + right_length(system)
    return float(np.square(misfit + growth(kernel, len(solution)) * terms) / trace)


def _means(basis: Basis, found: Spectrum, target: float, points: Array) -> Computed:
    kernel, root = found.kernel, basis.system
    converted = kernel.array(points)
    means = kernel.scale(root.matrix.weights, root.residuals(converted).T).T / found.deviation
    terms = np.array([root.matrix.norm * kernel.norm(each) for each in converted])
    unit = growth(kernel, root.matrix.shape[1]) * (ROOT_GROWTH if basis.is_computed else 1)
    sizes = np.maximum(np.abs(means).max(axis=1), 1)
    errors = (unit * (terms + right_length(root)) / found.deviation / sizes).astype(float)
    rows = np.flatnonzero(~(errors <= target))
    if len(rows) and basis.given.affords(len(rows)):
        means[rows], errors[rows] = basis.residuals(points[rows])[0] / found.deviation, unit
    return Computed(means, Bound(errors.max(initial=0.0) + found.error))


def _from_fractions(given: Given, arguments: Arguments, digits: int | None) -> Law | None:
    """Rounded only after all that cancels has done so, M has the eigenvalues that matter."""
    kernel, variance = cast(InexactArithmetic, arguments.kernel), exact_variance(given, arguments)
    if variance is None or (trace := exact_traces(given, arguments, second=False)) is None:
        return None
    require_positive(trace)
    total = Fraction(trace.first)
    shares = Dense(kernel, *kernel.weigh(rounded(kernel, variance / total)), Rounding())
    identity = System(Kronecker((Identity(kernel, len(variance)),)))
    deviation = square_roots(np.array([total]), kernel.digits or 0)

    def means(points: Array) -> Computed:
        return Computed(rounded(kernel, given.residuals(points, kernel) / deviation))

    return Law(spectrum(kernel, identity, Kronecker((shares,)), digits), Bound(), means)
