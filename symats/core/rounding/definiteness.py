"""Whether Σ is a covariance matrix within the precision of its entries, and what that is."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce

import numpy as np

from symats.arithmetic import Arithmetic, Array, inexact_kernel, kernel_named
from symats.arithmetic.arrays import objects
from symats.arithmetic.doubt import COVARIANCE_SLACK, negative_variance
from symats.arithmetic.scalars import is_symbolic_object
from symats.core.rounding.typed import shown_error, stored_error, typed_errors
from symats.errors import InputError, SymatsError
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.matrices.sizes import has_symbols
from symats.matrices.values import DOUBLE_ERROR, Values

CURE = "Check that it is the covariance matrix of x."
# However coarse the rounding, no eigenvalue of the correlation matrix above this is put down to it.
MOST_ROUNDING = 0.15
# Nor do the errors of many entries add up to more than this: 0.95 in every place may be rounded,
# but nobody doubts the rank.
_MOST_ADDED, _FEW_ENTRIES = 0.04, 6
ALWAYS_CHECKED = 1500  # columns; the Cholesky factorisation then takes some 0.05 s
_CHECKED_EXACTLY = 24
_REMEMBERED = range(33, ALWAYS_CHECKED + 1)
# Simulations pass one Σ again and again, and comparing it is far cheaper than factorising it.
_accepted: list[Array] = [np.zeros((0, 0))]


@dataclass(frozen=True, eq=False)
class Covariance:
    """Σ, and what is known of its entries. Nothing is looked at before it is asked for."""

    matrix: Kronecker
    tol: float | None  # cov_tol
    verified: bool  # that it is semidefinite

    @property
    def _entries(self) -> list[Values]:
        """A factor that is one number has no bearing on the rank."""
        return [each.given for each in self.matrix.matrices if each.given]

    @property
    def is_float(self) -> bool:
        return any(each.arithmetic == "float" for each in self._entries)

    @cached_property
    def error(self) -> Fraction:
        """The relative error that the type of the entries leaves; 0 if they stand as they are."""
        return max(map(stored_error, self._entries), default=Fraction(0))

    @property
    def is_computed_in_doubles(self) -> bool:
        errors = (min(stored_error(each), shown_error(each)) for each in self._entries)
        return self.error == DOUBLE_ERROR and all(errors)

    @cached_property
    def _typed_errors(self) -> list[Array | None]:
        def errors(given: Values | None) -> Array | None:
            if given is None or given.array.size == 1 or (floats := as_floats(given.array)) is None:
                return None
            return typed_errors(floats, float(given.float_error))

        return [errors(each.given) for each in self.matrix.factors]

    @property
    def looks_rounded(self) -> bool:
        """To a few decimals."""
        is_typed = any(each is not None for each in self._typed_errors)
        return is_typed and not has_symbols(*self.matrix.scalars)

    def typed_errors(self) -> Array:
        """For each entry of a Σ that looks rounded, half a unit of its last decimal place."""
        sizes = [np.abs(kernel_named("float").array(each.rows)) for each in self.matrix.factors]
        pairs = zip(sizes, self._typed_errors, strict=True)
        bounds = (size if errors is None else size + errors for size, errors in pairs)
        return np.asarray(reduce(np.kron, bounds) - reduce(np.kron, sizes))


def as_floats(entries: Array) -> Array | None:
    """None for symbols, and for numbers that no float holds."""
    if entries.dtype == object and any(
        is_symbolic_object(entry) and entry.free_symbols for entry in entries.flat
    ):
        return None
    try:
        return kernel_named("float").array(entries)
    except SymatsError:
        return None


def correlation(covariance: Array) -> tuple[Array, Array]:
    """Split off the standard deviations, or 1 for none, so that no decision depends on units."""
    deviations = covariance.diagonal() ** 0.5
    divisors = np.where(deviations > 0, deviations, deviations + 1)
    return covariance / divisors / divisors[:, None], divisors


def most_rounding(errors: Array) -> float:
    """The largest eigenvalue that is put down to these errors in a correlation matrix."""
    return float(np.clip(_FEW_ENTRIES * errors.max(), _MOST_ADDED, MOST_ROUNDING))


def check_covariance(
    kernel: Arithmetic, given: Values, matrix: Array, tol: float | None, *, thorough: bool
) -> bool:
    """Refuse what is no covariance matrix. Return whether its eigenvalues could be checked."""
    remember = matrix.dtype == float and len(matrix) in _REMEMBERED
    if remember and np.array_equal(matrix, _accepted[0]):
        return True
    _check_entries(kernel, matrix)
    if not thorough:
        return False
    floats = as_floats(matrix)
    if floats is None or (not kernel.epsilon and len(matrix) <= _CHECKED_EXACTLY):
        is_small = len(matrix) <= _CHECKED_EXACTLY
        passed = not is_small or kernel.is_semidefinite(matrix)
    else:
        passed = kernel_named("float").is_semidefinite(floats)
    if not passed and (floats is None or not _is_within_rounding(floats, given, tol)):
        raise negative_variance()
    if passed and remember:
        _accepted[0] = matrix.copy()
    return floats is not None


def check_compound(kernel: Arithmetic, factor: Factor) -> None:
    if factor.coefficients and factor.compound:
        values = objects((value for value, _ in factor.compound.eigenvalues), (2,))
        if kernel.is_negative(kernel.array(values), 0).any():
            raise negative_variance()


def _check_entries(kernel: Arithmetic, matrix: Array) -> None:
    negative = np.flatnonzero(kernel.is_negative(matrix.diagonal(), 0))
    if len(negative):
        raise InputError(f"cov has a negative variance in row {negative[0] + 1}. {CURE}")
    if not (matrix == matrix.T).all():
        deviations = kernel.magnitudes(matrix.diagonal()) ** 0.5
        noise = np.multiply.outer(deviations, deviations * COVARIANCE_SLACK)
        for row, column in np.argwhere(~kernel.vanishes(matrix - matrix.T, noise))[:1]:
            raise InputError(
                f"cov is not symmetric: row {row + 1}, column {column + 1} is "
                f"{kernel.text(matrix[row, column], 9)}, but row {column + 1}, column {row + 1} "
                f"is {kernel.text(matrix[column, row], 9)}. {CURE}"
            )


def _is_within_rounding(floats: Array, given: Values, tol: float | None) -> bool:
    """No change within the errors adds more to Σ than the diagonal of their row sums does."""
    errors = typed_errors(floats, float(given.float_error))
    if errors is None and given.float_error > DOUBLE_ERROR:
        errors = np.abs(floats) * float(given.float_error)
    if errors is None and not tol:
        return False
    slack = np.full(len(floats), tol or 0.0)
    if errors is not None:
        divisors = correlation(floats)[1]
        errors = errors / divisors / divisors[:, None]
        slack = np.maximum(slack, np.minimum(errors.sum(axis=1), most_rounding(errors)))
    return kernel_named("float").is_semidefinite(floats + np.diag(slack * floats.diagonal()))


def truncated(kernel: Arithmetic, matrix: Array, tol: float) -> Values | None:
    """Σ without the eigenvalues up to tol of its correlation matrix; None if it has none."""
    inexact = inexact_kernel(kernel.digits)
    entries = inexact.array(matrix)
    scaled, _ = correlation((entries + entries.T) / 2)
    values, vectors = inexact.eigen(scaled)
    kept = values > tol
    if kept.sum() == (entries.diagonal() > 0).sum():
        return None
    factor = vectors[:, kept] * values[kept] ** 0.5 * entries.diagonal()[:, None] ** 0.5
    product = inexact.multiply(factor, factor.T) if kept.any() else entries * 0
    return Values("cov", (product + product.T) / 2, inexact.name)
