"""x and Σ, checked against a hypothesis, lined up with its names and brought to one arithmetic."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from symats.arithmetic import Arithmetic, Array, kernel_named, least_exact
from symats.arithmetic.scalars import to_float
from symats.core.evaluation.accuracy import Computed
from symats.core.inputs.building import product_in
from symats.core.inputs.names import listing, select
from symats.core.inputs.values import Names, Values, gather, one_number
from symats.core.rounding.definiteness import (
    ALWAYS_CHECKED,
    Precision,
    check_compound,
    check_covariance,
    truncated,
)
from symats.core.rounding.tolerance import Rounding
from symats.core.structured import Structured, natural_arithmetic, parts_of, require_fixed
from symats.errors import InputError, InputWarning, warn
from symats.matrices.factors import Dense
from symats.matrices.kronecker import Kronecker
from symats.matrices.parts import stored
from symats.matrices.patterns import Pattern

_CHECKED_AT_ONCE = 10_000  # a larger x is searched for NaN only if a result is not finite


@dataclass(frozen=True)
class Arguments:
    kernel: Arithmetic
    points: Values  # one x per row
    single: bool
    _covariance: tuple[Kronecker, Precision] | None
    check: bool = True  # False if the user vouches for the values and their condition

    @property
    def variance(self) -> Kronecker:
        """Σ."""
        return self._required()[0]

    @property
    def precision(self) -> Precision:
        return self._required()[1]

    def _required(self) -> tuple[Kronecker, Precision]:
        if self._covariance is None:
            raise InputError("cov is missing. Give the covariance matrix of x.")
        return self._covariance

    def in_kernel(self, kernel: Arithmetic) -> "Arguments":
        covariance, precision = self._required()
        converted = covariance.map(lambda factor: factor.convert(kernel))
        return replace(self, kernel=kernel, _covariance=(converted, precision))

    def export(self, found: Computed, name: str) -> Any:
        """One value or one for each row, as x was, with a warning if digits may be lost."""
        if self.check:
            found.bound.report(name)
        kernel, values = self.kernel, found.values
        return kernel.export_scalar(values[0]) if self.single else kernel.export(values)

    def point(self) -> Array:
        """The one x, for callers that take no batch."""
        if len(self.points.array) != 1:
            raise InputError(
                f"{self.points.role} must be one vector, not {len(self.points.array)}."
            )
        self.points.require_finite()
        return self.kernel.array(self.points.array[0])


def prepare(
    tested: Kronecker,
    names: Names | None,
    x: Any,
    cov: Any = None,
    *,
    role: str = "x",
    use: Arithmetic | None = None,
    cov_tol: Any = None,
    thorough: bool = False,
    check: bool = True,
) -> Arguments:
    """The arithmetic is the least exact one involved, unless `use` names one.

    With `thorough`, the eigenvalues of Σ are checked whatever that costs. Without `check`, Σ is
    taken to be symmetric and semidefinite.
    """
    kernel, width = tested.kernel, tested.shape[1]
    given, single = points_of(x, role, width)
    points = _selected(given, names, width, single)
    if points.columns or points.array.size <= _CHECKED_AT_ONCE or points.array.dtype == object:
        points = _complete(points, tested, single)
    kinds = [points.arithmetic]
    matrix = None if cov is None else _covariance(cov, tested, names or given.columns, given)
    if matrix is not None:
        kinds.append(natural_arithmetic(matrix))
    kernel = use or least_exact(kernel, *(kernel_named(kind) for kind in _below(kernel, kinds)))
    if matrix is None:
        return Arguments(kernel, points, single, None, check)
    tol = checked_tolerance(cov_tol)
    # A Cholesky factorisation of d columns costs d³/3, and the statistics (n + d)·d for each row.
    thorough |= width**2 <= 12 * min(tested.shape) * (len(points.array) + width)
    covariance = _checked(kernel, matrix, tol, thorough, check)
    if tol is not None and (rest := truncated(kernel, covariance[0].entries(), tol)):
        kernel = kernel if kernel.epsilon else kernel_named("float")
        covariance = _checked(kernel, Structured((rest,)), tol, False, check)
    return Arguments(kernel, points, single, covariance, check)


def checked_tolerance(cov_tol: Any) -> float | None:
    if cov_tol is None:
        return None
    tol = to_float(one_number(cov_tol, "cov_tol"))
    if not 0 <= tol < 1:
        raise InputError(
            "cov_tol bounds eigenvalues of the correlation matrix, so it must be at least 0 and "
            f"below 1; got {cov_tol}."
        )
    return tol


def _below(kernel: Arithmetic, kinds: list[str]) -> set[str]:
    """Only a kind that may be less exact is worth loading."""
    return set(kinds) - {"exact", kernel.name}


def points_of(x: Any, role: str, width: int) -> tuple[Values, bool]:
    values = _gathered(x, role, check_finite=False)
    shape = values.array.shape
    is_column = len(shape) == 2 and shape[1] == 1 and (width > 1 or values.columns is None)
    single = len(shape) < 2 or (is_column and (width > 1 or len(values.array) == 1))
    if single:
        values = values.as_vector()
        values = replace(values, array=values.array[None])
    return values, single


def _selected(values: Values, names: Names | None, width: int, single: bool) -> Values:
    places = select(names, values.columns, values.role)
    if places is not None:
        values = replace(values, array=values.array[:, places], columns=names)
    count, length = values.array.shape
    if length != width:
        size = f"{length} entries" if single else f"shape {count}×{length}"
        raise InputError(
            f"{values.role} has {size}, but H has {width} columns. "
            f"Give {width} values, or one row of {width} for each result."
        )
    return values


def _complete(values: Values, tested: Kronecker, single: bool = False) -> Values:
    """An entry with a name may be missing if H does not use it, as an aliased coefficient is."""
    if not values.missing.any():
        return values
    if values.columns and values.array.shape[1] == tested.shape[1]:
        unused = ~tested.used_columns
        spare = unused | unused[:, None] if values.role == "cov" else unused
        values = replace(values, array=np.where(spare, 0, values.array))
    (replace(values, array=values.array[0]) if single else values).require_finite()
    return values


def _covariance(cov: Any, tested: Kronecker, names: Names | None, x: Values) -> Structured:
    width = tested.shape[1]
    if isinstance(cov, Structured) and x.columns in (None, names):
        require_fixed(cov, "cov")
        matrix = Structured(stored(parts_of(cov)))
    else:
        matrix = _plain_covariance(_gathered(cov, "cov", check_finite=False), tested, names, x)
    if matrix.shape != (width, width):
        raise InputError(
            f"cov is {matrix.shape[0]}×{matrix.shape[1]}, but H has {width} columns, "
            f"so it must be {width}×{width}."
        )
    return matrix


def _plain_covariance(
    values: Values, tested: Kronecker, names: Names | None, x: Values
) -> Structured:
    width = tested.shape[1]
    array = values.array.reshape(1, 1) if values.array.size == 1 else values.array
    if array.ndim == 1:
        raise InputError(
            f"cov is a vector of {len(array)}, but must be a {width}×{width} matrix. "
            "For variances alone, put them on a diagonal."
        )
    if len(array) == array.shape[1]:
        array = _lined_up(replace(values, array=array), names, x)
    labels = names or values.columns if values.columns or values.index or x.columns else None
    labels = labels if len(labels or ()) == array.shape[1] == len(array) else None
    return Structured((_complete(replace(values, array=array, columns=labels), tested),))


def _lined_up(values: Values, names: Names | None, x: Values) -> Array:
    """Labels on one side alone, or row labels that are no names, leave both in the same order."""
    columns = values.columns or values.index
    index = values.index if set(values.index or ()) == set(columns or ()) else columns
    is_unnamed = columns is None
    if is_unnamed and x.columns and len(x.columns) == len(values.array):
        columns = index = x.columns
    rows, places = select(names or columns, index, "cov"), select(names, columns, "cov")
    array = values.array if rows is None else values.array[rows]
    array = array if places is None else array[:, places]
    if array.shape != values.array.shape or places is None or (array == values.array).all():
        return array
    if is_unnamed:  # it fits the order of x as well as that of the hypothesis
        _warn_about_order("cov", x.role, names)
        return values.array
    if x.columns is None:
        _warn_about_order(x.role, "cov", names)
    return array


def _warn_about_order(unnamed: str, named: str, names: Names | None) -> None:
    warn(
        f"{unnamed} has no names, so it is taken in the order of the hypothesis "
        f"({listing(names or ())}), which is not that of {named}. Name both to be sure.",
        InputWarning,
    )


def _gathered(given: Any, role: str, *, check_finite: bool = True) -> Values:
    if isinstance(given, Values):
        return given
    if not isinstance(given, Structured):
        return gather(given, role, check_finite=check_finite)
    require_fixed(given, role)
    kernel = kernel_named(natural_arithmetic(given))
    return Values(role, product_in(kernel, given, Rounding()).entries(), kernel.name)


def _checked(
    kernel: Arithmetic, matrix: Structured, tol: float | None, thorough: bool, check: bool
) -> tuple[Kronecker, Precision]:
    parts = parts_of(matrix)
    shapes = [part.shape if isinstance(part, Pattern) else part.array.shape for part in parts]
    is_root = any(isinstance(part, Pattern) and not part.compound for part in parts)
    if is_root or any(height != width for height, width in shapes):
        return _checked(kernel, Structured((_gathered(matrix, "cov"),)), tol, thorough, check)
    factors, verified = [], True
    for part in parts:
        if isinstance(part, Pattern):
            if check:
                check_compound(kernel, part)
            factors.append(part.factor(kernel))
        else:
            entries = kernel.array(part.array)
            fully = thorough or len(entries) <= ALWAYS_CHECKED
            verified &= not check or check_covariance(kernel, part, entries, tol, thorough=fully)
            weights = kernel.array(np.ones(len(entries), dtype=int))
            factors.append(Dense(kernel, weights, entries, Rounding()))
    return Kronecker(tuple(factors)), Precision(matrix, tol, verified)
