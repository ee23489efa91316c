"""The law of ATS_s: from the root where its error allows, and otherwise from M as it was given."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, cast

import numpy as np

from symats.arithmetic import Array, InexactArithmetic
from symats.core.evaluation.accuracy import ROOT_GROWTH, Computed, growth
from symats.core.evaluation.basis import Basis
from symats.core.evaluation.residuals import residual_error
from symats.core.evaluation.traces import (
    bounded_traces,
    exact_traces,
    require_positive,
    require_redone,
    variance_work,
)
from symats.core.inputs.arguments import Arguments
from symats.core.inputs.system import System
from symats.core.rounding.definiteness import Covariance
from symats.inference.spectrum import Spectrum, spectrum
from symats.matrices.closed_forms import Compound
from symats.matrices.dense import Dense
from symats.matrices.kronecker import Kronecker
from symats.theory import statistics

if TYPE_CHECKING:
    from symats.arithmetic.rationals import Rationals


@dataclass(frozen=True)
class Law:
    spectrum: Spectrum
    error: float  # of its eigenvalues, relative to their sum
    means: Callable[[Array], Computed]  # (Lθ − ỹ)/√tr M for each row θ


def law_of(decided: System, arguments: Arguments, digits: int | None, target: float = 1e-9) -> Law:
    kernel, covariance = cast(InexactArithmetic, arguments.kernel), arguments.covariance
    basis = Basis.independent(decided, kernel)
    matrix, verified = basis.system.matrix, replace(covariance, verified=True)
    found = bounded_traces(matrix, verified, with_df=False, is_rounded=basis.is_computed)
    error, trace = found.error, found.values[0]
    if basis.tall is not None and basis.given.kernel.epsilon and error <= target:
        error += _shift(basis.tall.balanced) / float(trace * covariance.matrix.unit)
    if error > target:
        if law := _recomputed(basis.given, covariance, digits):
            return law
        require_redone(found, matrix, covariance.matrix)
    require_positive(found)
    shares = spectrum(kernel, basis.system, covariance.matrix, digits, trace)
    return Law(shares, error, partial(_means, basis, shares, target))


def _shift(system: System) -> float:
    """What a y that fits only within its rounding adds to the ATS, at most. The root lacks it."""
    if system.right is None:
        return 0.0
    kernel, solution, (slope, offset) = system.kernel, system.solution(), residual_error(system)
    misfit = kernel.norm(system.residuals(solution[None]) * system.matrix.weights**0.5)
    return float(np.square(misfit + slope * kernel.norm(solution) + offset))


def _means(basis: Basis, found: Spectrum, target: float, points: Array) -> Computed:
    kernel, root, (slope, offset) = found.kernel, basis.system, residual_error(basis.system)
    converted, extra = kernel.array(points), ROOT_GROWTH if basis.is_computed else 1
    means = kernel.scale(root.matrix.weights, root.residuals(converted).T).T / found.deviation
    errors = np.array([extra * (slope * kernel.norm(each) + offset) for each in converted])
    errors = (errors / found.deviation / np.maximum(np.abs(means).max(axis=1), 1)).astype(float)
    rows = np.flatnonzero(~(errors <= target))
    if len(rows) and (exact := basis.residuals(points[rows])):
        means[rows] = exact[0] / found.deviation
        errors[rows] = extra * growth(kernel, root.matrix.shape[1])
    return Computed(means, errors.max(initial=0.0) + found.error)


def _recomputed(given: System, covariance: Covariance, digits: int | None) -> Law | None:
    """Rounded only after all that cancels has done so, M has the eigenvalues that matter."""
    from symats.arithmetic.rationals import recompute, rounded

    kernel = cast(InexactArithmetic, covariance.matrix.kernel)
    given = given if given.right is not None else System(given.matrix.shortened())
    height = given.matrix.shape[0]

    def standardized(ring: "Rationals", points: Array | None = None) -> Array:
        """M/tr M, or at some points (Hθ − y)/√tr M."""
        system = given.exactly(ring)
        variance = statistics.variance(system.matrix, covariance.matrix.exactly(ring).rows)
        weights = system.matrix.weights
        roots = ring.square_roots(weights / (variance.diagonal() @ weights))
        if points is None:
            return np.asarray(variance * roots * roots[:, None])
        return np.asarray(system.residuals(ring.array(kernel.meaning(points))) * roots)

    def means(points: Array) -> Computed:
        # The law itself was affordable, and has no other means.
        exact = recompute(partial(standardized, points=points), 0, kernel.digits)
        return Computed(rounded(kernel, cast(Array, exact)))

    if exact_traces(given, covariance, with_df=False) is None:  # it refuses a zero trace
        return None
    shares = recompute(standardized, variance_work(given.matrix) + 20 * height**2, kernel.digits)
    if shares is None:
        return None
    identity = System(Kronecker((Compound.identity(height, kernel),)))
    variance = Kronecker((Dense.plain(kernel, rounded(kernel, shares)),))
    return Law(spectrum(kernel, identity, variance, digits), 0.0, means)
