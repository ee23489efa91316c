"""The matrix W with zᵀM⁺z = ‖Wz‖² for M = LΣLᵀ, in floats or at high known.

The rows of L are made orthonormal first, so their condition is not squared, and has no say in
the rank of M.
"""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from symats.arithmetic import Array, InexactArithmetic, Scalar, Tolerance
from symats.arithmetic.arrays import constant
from symats.arithmetic.scalars import to_fraction
from symats.core.evaluation.accuracy import PROMISED, ROOT_GROWTH, TARGET, growth, roundoff
from symats.core.rounding.definiteness import Covariance, correlation
from symats.core.rounding.rank import scaled_alike
from symats.core.rounding.singularity import CLOSE, Variances, Verdict, decide
from symats.matrices.dense import Dense
from symats.matrices.factors import Rounding

_MANY_DIGITS = 1e-28


@dataclass(frozen=True)
class Whitening:
    matrix: Array  # one row for each unit of the rank of M
    doubt: str | None = None  # why that rank may be another
    is_provisional: bool = False  # the input as given can tell what was dropped from zero
    error: float = 0.0  # relative, in ‖Wz‖²
    # If the rows of L were mixed, an error anywhere in z reaches Wz, up to so many times.
    gain: Scalar = None
    ambiguity: float = 0.0  # how far ‖Wz‖² depends on how the rounding is taken out of Σ


@dataclass(frozen=True)
class Rows:
    """Independent rows L."""

    entries: Array
    is_computed: bool  # so that their errors are relative to the norm, not to each entry
    entry_error: Fraction  # of the H that they come from


def whitening(
    kernel: InexactArithmetic, rows: Rows, covariance: Array, known: Covariance
) -> Whitening:
    """Raises ZeroDivisionError if the rows are dependent at this precision."""
    used = (rows.entries != 0).any(axis=0)
    columns = np.flatnonzero(used & (covariance.diagonal() > 0))
    entries = rows.entries[:, columns]
    if not len(columns):
        return Whitening(rows.entries[:, :0].T, gain=0)
    if len(columns) == used.sum():
        return _of_varying(kernel, replace(rows, entries=entries), covariance, columns, known)
    varies = (entries != 0).any(axis=1)
    inner = _of_dependent(
        kernel, replace(rows, entries=entries[varies]), covariance, columns, known
    )
    matrix = kernel.array(np.zeros((len(inner.matrix), len(entries)), dtype=int))
    matrix[:, varies] = inner.matrix
    return replace(inner, matrix=matrix)


def _of_dependent(
    kernel: InexactArithmetic, rows: Rows, covariance: Array, columns: Array, known: Covariance
) -> Whitening:
    """Without the variables that do not vary, the rows may be dependent."""
    entries = rows.entries
    tolerance = max(constant(kernel, rows.entry_error), _noise(kernel, max(entries.shape)))
    found = kernel.decompose(*kernel.weigh(entries), Tolerance(tolerance))
    if len(found.rows) == len(entries):
        return _of_varying(kernel, rows, covariance, columns, known)
    inner = _of_varying(
        kernel, Rows(found.rows, True, rows.entry_error), covariance, columns, known
    )
    matrix = Dense(kernel, *kernel.weigh(entries), Rounding(to_fraction(tolerance)))
    rotation = found.coordinates(kernel.array(np.eye(len(entries), dtype=int)))
    condition = kernel.norm(kernel.orthonormal(found.rows)[1]) * _longest_column(entries)
    return Whitening(
        kernel.multiply(inner.matrix, rotation),
        inner.doubt or (CLOSE if found.warnings or scaled_alike(matrix) else None),
        inner.is_provisional or not rows.entry_error,
        inner.error,
        inner.gain * (1 + condition),
        inner.ambiguity,
    )


def _longest_column(entries: Array) -> Scalar:
    return np.square(entries).sum(axis=0).max() ** 0.5


def _noise(kernel: InexactArithmetic, size: int) -> Scalar:
    """What is certainly no more than the rounding of this kernel."""
    return max(size, 12) * roundoff(kernel) * (10**15 if kernel.digits else 1)


def variances(
    kernel: InexactArithmetic, entries: Array, covariance: Array, columns: Array
) -> tuple[Variances, Array, Array]:
    """K and its parts in the kernel's numbers, the rows A = L·deviations, and T with TA = Q."""
    block = covariance[np.ix_(columns, columns)]
    scaled, deviations = correlation(block)
    standardized = entries * deviations
    sizes = np.abs(standardized).max(axis=1)
    if not (sizes > 0).all():
        raise ZeroDivisionError("a row has underflowed")
    basis, mixing = kernel.orthonormal(standardized / sizes[:, None])
    inner = kernel.multiply(kernel.multiply(basis, scaled), basis.T)
    found = Variances((inner + inner.T) / 2, basis, scaled, deviations, columns)
    return found, standardized, mixing / sizes


def _of_varying(
    kernel: InexactArithmetic, rows: Rows, covariance: Array, columns: Array, known: Covariance
) -> Whitening:
    found, standardized, mixing = variances(kernel, rows.entries, covariance, columns)
    factor, verdict = _factor(kernel, found, known, rows.entry_error)
    if not len(factor):
        return Whitening(factor, verdict.doubt, verdict.is_provisional, gain=0)
    basis, inverse = kernel.orthonormal(factor)
    size, unit = kernel.norm(found.correlation), growth(kernel, len(columns))
    weakness = kernel.norm(inverse)  # at least 1/√λ for the least eigenvalue λ kept
    is_regular = len(factor) == len(mixing)
    if is_regular:
        matrix = kernel.multiply(kernel.multiply(inverse.T, basis), mixing)
    else:  # the Moore–Penrose inverse belongs to the rows as they are
        wide = kernel.multiply(factor, kernel.multiply(found.basis, standardized.T))
        basis, inverse = kernel.orthonormal(wide)
        matrix = kernel.multiply(inverse.T, basis)
    gain, reach = kernel.norm(matrix), kernel.norm(standardized)
    if rows.is_computed:
        reach = ROOT_GROWTH * _longest_column(rows.entries) * found.deviations.max()
    if is_regular and not rows.is_computed:
        spread = kernel.norm(matrix * np.abs(standardized).max(axis=1)) * len(columns) ** 0.5
    else:
        spread = gain * reach * (1 if is_regular else 1 + weakness * size**0.5)
    error = unit * (size * weakness**2 + 2 * spread * size**0.5)
    if is_regular and rows.is_computed and not kernel.digits and TARGET < error < 1:
        # Spectral norms cost more, but do not grow with the number of columns.
        gain = np.linalg.norm(matrix, 2)
        sharp = gain * reach * np.linalg.norm(found.correlation, 2) ** 0.5
        error = unit * (size * weakness**2 + 2 * sharp)
    mixed = gain * (1 + spread * size**0.5) if not is_regular else gain * ROOT_GROWTH
    # The pseudoinverse may depend on just how the rounding is taken out of Σ.
    # In doubles its size is only estimated, which calls for a margin.
    allowed = PROMISED if verdict.dropped > 1e-10 else TARGET
    ambiguity = 0.0 if is_regular else float(verdict.dropped * spread)
    return Whitening(
        matrix,
        verdict.doubt or (CLOSE if ambiguity > allowed else None),
        verdict.is_provisional,
        float(error) if error < np.inf else np.inf,
        mixed if rows.is_computed or not is_regular else None,
        ambiguity,
    )


def _factor(
    kernel: InexactArithmetic, found: Variances, known: Covariance, entry_error: Fraction
) -> tuple[Array, Verdict]:
    """Rows F with FᵀF = K, but for what is rounding."""
    inner, deviations = found.inner, found.deviations
    if not kernel.digits:
        verdict = decide(found, known)
        return kernel.square_root(inner, verdict.rank, 0), verdict
    floats = (each.astype(float) for each in (inner, found.basis, found.correlation, deviations))
    verdict = decide(Variances(*floats, found.columns), known)  # type: ignore[call-arg]
    if not verdict.is_provisional:
        return kernel.square_root(inner, verdict.rank, 0), verdict
    rounding = 4 * len(found.columns) * (known.error + entry_error**2)
    noise = max(constant(kernel, rounding), _noise(kernel, len(found.columns)))
    factor = kernel.square_root(inner, len(inner), max(noise, known.tol or 0))
    weakest = np.abs(factor).max(axis=1).min() ** 2 if len(factor) else 1
    rest = inner - kernel.multiply(factor.T, factor) if len(factor) else inner
    # Few bits may be all that a number has, and no sign that it was rounded to them.
    clear = 2 * noise if known.error < _MANY_DIGITS else _noise(kernel, len(found.columns))
    is_close = weakest < 1000 * noise or np.abs(rest).max() > clear
    if known.is_float:
        is_close = is_close or verdict.doubt or len(factor) > verdict.rank
    is_provisional = len(factor) < len(inner) and not known.error
    return factor, Verdict(
        len(factor), CLOSE if is_close and known.tol is None else None, is_provisional
    )
