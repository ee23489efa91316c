"""An estimate at which two formulations of one hypothesis decide differently."""

from dataclasses import dataclass

import numpy as np

from symats.arithmetic import Array, inexact_kernel
from symats.arithmetic.quiet import quietly
from symats.core.display import Displayed
from symats.core.hypothesis import Hypothesis
from symats.core.state import arguments_for, root_in
from symats.core.structured import identity
from symats.errors import LimitError
from symats.inference.spectrum import Spectrum, spectrum

MAX_COLUMNS = 3000


@dataclass(frozen=True, repr=False, eq=False)
class Disagreement(Displayed):
    x: Array
    pvalues: tuple[float, float]
    alpha: float
    identity_covariance: bool


@quietly
def disagreement(
    first: Hypothesis, second: Hypothesis, level: float, cov: object = None
) -> Disagreement:
    """Both have the same parameters and solutions, and differ in ATS_s. Σ = I by default.

    Each test accepts inside an ellipsoid. Along the direction in which the two differ most, the
    point halfway between their boundaries is inside one and outside the other.
    """
    kernel, width = inexact_kernel(None), first.shape[1]
    if width > MAX_COLUMNS:
        raise LimitError(f"The search for such an x is limited to {MAX_COLUMNS:,} parameters.")
    matrix = identity(width) if cov is None else cov
    covariance = arguments_for(first, np.zeros(width), matrix, use=kernel, thorough=True).variance
    spectra = [spectrum(kernel, root_in(each, kernel), covariance) for each in (first, second)]
    one, other = (_acceptance_rows(each, level) for each in spectra)
    inverse = np.linalg.pinv(one, 0.0)
    _, stretches, directions = np.linalg.svd(other @ inverse)
    most = np.abs(np.log(stretches)).argmax()
    step = inverse @ directions[most] / np.sqrt(stretches[most])
    step *= np.sign(step[np.abs(step) > 1e-6 * np.abs(step).max()][0])
    exact = spectra[0].root.solution() + step
    for decimals in range(1, 17):
        x = exact.round(decimals - int(np.floor(np.log10(np.abs(step).max())))) + 0.0
        low, high = (_pvalue(each, x) for each in spectra)
        if min(low, high) < level < max(low, high):
            return Disagreement(x, (low, high), level, cov is None)
    raise LimitError("The two tests are too close for floats to show an x between them.")


def _acceptance_rows(found: Spectrum, level: float) -> Array:
    """The matrix A for which the test accepts when ‖A(x − θ₀)‖ ≤ 1."""
    rows: Array = found.root.matrix.entries() / found.deviation
    rows /= np.sqrt(found.critical_value(level))
    return rows


def _pvalue(found: Spectrum, x: Array) -> float:
    residuals = found.root.residuals(x[None]) / found.deviation
    return float(
        found.null_law().sf(found.kernel.sum_squares(found.root.matrix.weights, residuals)[0])
    )
