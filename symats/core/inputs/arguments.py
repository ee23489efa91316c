"""x and Σ, checked against a hypothesis, lined up with its names and brought to one arithmetic."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from symats.arithmetic import Arithmetic, Array, Scalar, kernel_named, least_exact
from symats.arithmetic.scalars import to_float
from symats.core.inputs.building import in_arithmetic
from symats.core.inputs.entries import structure_of
from symats.core.inputs.gathering import gather, one_number
from symats.core.inputs.names import is_shuffled, labels_beside, listing, numbering, select
from symats.core.rounding.definiteness import (
    ALWAYS_CHECKED,
    Covariance,
    check_compound,
    check_covariance,
    truncated,
)
from symats.errors import InputError, InputWarning, warn
from symats.matrices.dense import Dense
from symats.matrices.kronecker import Kronecker
from symats.matrices.naming import require_fixed
from symats.matrices.values import Names, Values
from symats.matrices.writing_out import stored

_CHECKED_AT_ONCE = 10_000  # a larger x is searched for NaN only if a result is not finite


@dataclass(frozen=True)
class Arguments:
    kernel: Arithmetic
    points: Values  # one x per row
    single: bool
    _covariance: Covariance | None
    check: bool = True  # False if the user vouches for the values and their condition

    @property
    def covariance(self) -> Covariance:
        if self._covariance is None:
            raise InputError("cov is missing. Give the covariance matrix of x.")
        return self._covariance

    @property
    def variance(self) -> Kronecker:
        """Σ."""
        return self.covariance.matrix

    def in_kernel(self, kernel: Arithmetic) -> "Arguments":
        converted = replace(self.covariance, matrix=self.variance.convert(kernel))
        return replace(self, kernel=kernel, _covariance=converted)

    def export(self, values: Array) -> Scalar:
        """One value or one for each row, as x was."""
        return self.kernel.export_scalar(values[0]) if self.single else self.kernel.export(values)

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
    x: object,
    cov: object = None,
    *,
    role: str = "x",
    use: Arithmetic | None = None,
    cov_tol: object = None,
    thorough: bool = False,
    check: bool = True,
) -> Arguments:
    """The arithmetic is the least exact one involved, unless `use` names one.

    With `thorough`, the eigenvalues of Σ are checked whatever that costs. Without `check`, Σ is
    taken to be symmetric and semidefinite.
    """
    kernel, width = tested.kernel, tested.shape[1]
    given, single = points_of(x, role, width)
    spread = cov if cov is None or structure_of(cov) else _gathered(cov, "cov")
    if isinstance(spread, Values) and spread.array.ndim == 2:
        spread = replace(spread, columns=labels_beside(spread, names, given.columns))
    beside = spread.columns if isinstance(spread, Values) else None
    given = replace(given, columns=labels_beside(given, names, beside))
    names = names or numbered_columns(tested, given.columns, beside)
    points = _selected(given, names, width, single)
    if points.columns or points.array.size <= _CHECKED_AT_ONCE or points.array.dtype == object:
        points = _complete(points, tested, single)
    kinds = [points.arithmetic]
    matrix = None if cov is None else _covariance(spread, tested, names or given.columns, given)
    if matrix is not None:
        kinds.append(matrix.arithmetic)
    kernel = use or least_exact(kernel, *(kernel_named(kind) for kind in _below(kernel, kinds)))
    if matrix is None:
        return Arguments(kernel, points, single, None, check)
    tol = checked_tolerance(cov_tol)
    # A Cholesky factorisation of d columns costs d³/3, and the statistics (n + d)·d for each row.
    thorough |= width**2 <= 12 * min(tested.shape) * (len(points.array) + width)
    covariance = _checked(kernel, matrix, tol, thorough, check)
    if tol is not None and (rest := truncated(kernel, covariance.matrix.entries(), tol)):
        kernel = kernel if kernel.epsilon else kernel_named("float")
        covariance = _checked(kernel, Kronecker((Dense.of(rest),)), tol, False, check)
    return Arguments(kernel, points, single, covariance, check)


def numbered_columns(tested: Kronecker, *labels: Names | None) -> Names | None:
    """To labels that are numbers, the columns of an H without names may be 0, 1, 2, …."""
    first, *others = tested.factors
    if not others and first.given and first.given.numbered_from is not None:
        return labels_beside(replace(first.given, columns=None), *labels)
    fitting = [each for each in labels if each and len(each) == tested.shape[1]]
    if shuffled := next(filter(is_shuffled, fitting), None):
        warn(
            f"H has no labels, so the labels {listing(shuffled)} were taken as the numbers of its "
            "columns, from 0. To go by position, pass the values without labels.",
            InputWarning,
        )
    is_numbered = shuffled or any(is_shuffled(each, 1) for each in fitting)
    return numbering(tested.shape[1]) if is_numbered else None


def first_names(stack: Iterable[object]) -> Names | None:
    """Of the first frame that has any."""
    frames = () if isinstance(stack, np.ndarray) else (m for m in stack if hasattr(m, "to_numpy"))
    found = (_gathered(frame, "cov").columns for frame in frames)
    return next((names for names in found if names and not is_shuffled(names)), None)


def checked_tolerance(cov_tol: object) -> float | None:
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


def points_of(x: object, role: str, width: int) -> tuple[Values, bool]:
    values = _gathered(x, role)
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


def _covariance(cov: object, tested: Kronecker, names: Names | None, x: Values) -> Kronecker:
    width = tested.shape[1]
    if (matrix := structure_of(cov)) and x.columns in (None, names):
        require_fixed(matrix, "cov")
        matrix = stored(matrix)
    else:
        matrix = _plain_covariance(_gathered(cov, "cov"), tested, names, x)
    if matrix.shape != (width, width):
        raise InputError(
            f"cov is {matrix.shape[0]}×{matrix.shape[1]}, but H has {width} columns, "
            f"so it must be {width}×{width}."
        )
    return matrix


def _plain_covariance(
    values: Values, tested: Kronecker, names: Names | None, x: Values
) -> Kronecker:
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
    return Kronecker((Dense.of(_complete(replace(values, array=array, columns=labels), tested)),))


def _lined_up(values: Values, names: Names | None, x: Values) -> Array:
    """Labels on one side alone, or row labels that are no names, leave both in the same order."""
    columns = values.columns or values.index
    index = values.index if set(values.index or ()) == set(columns or ()) else columns
    is_unnamed = columns is None
    if is_unnamed and x.columns and len(x.columns) == len(values.array):
        columns = index = x.columns
    places = select(names, columns, "cov")
    rows = places if index == columns else select(names or columns, index, "cov")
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


def _gathered(given: object, role: str) -> Values:
    if isinstance(given, Values):
        return given
    matrix = structure_of(given)
    return _written_out(matrix, role) if matrix else gather(given, role, check_finite=False)


def _written_out(matrix: Kronecker, role: str) -> Values:
    require_fixed(matrix, role)
    kernel = kernel_named(matrix.arithmetic)
    return Values(role, in_arithmetic(kernel, matrix).entries(), kernel.name)


def _checked(
    kernel: Arithmetic, matrix: Kronecker, tol: float | None, thorough: bool, check: bool
) -> Covariance:
    if not all(x.compound or (x.is_dense and x.shape[0] == x.shape[1]) for x in matrix.factors):
        matrix = Kronecker((Dense.of(_written_out(matrix, "cov")),))
    converted, verified = matrix.convert(kernel), True
    for factor in converted.factors if check else ():
        if factor.given is None:
            check_compound(kernel, factor)
        else:
            fully = thorough or len(factor.rows) <= ALWAYS_CHECKED
            verified &= check_covariance(kernel, factor.given, factor.rows, tol, thorough=fully)
    return Covariance(converted, tol, verified)
