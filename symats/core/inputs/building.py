"""From the arguments of `Hypothesis` to a system: the one place where they are checked."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from symats.arithmetic import Arithmetic, kernel_named, least_exact_name
from symats.arithmetic.scalars import is_symbolic_object, to_float, to_fraction
from symats.core.inputs.entries import structure_of
from symats.core.inputs.gathering import Labelled, gather, matrix_values, one_number
from symats.core.inputs.names import check_names, find, is_shuffled, labels_beside, listing, select
from symats.core.inputs.system import System, with_right_side
from symats.errors import ExactLimitError, InputError, InputWarning, LimitError, warn
from symats.matrices.closed_forms import ZERO
from symats.matrices.dense import Dense
from symats.matrices.factors import Factor, Rounding
from symats.matrices.kronecker import Kronecker
from symats.matrices.values import Names, Values
from symats.matrices.writing_out import stored, written

# patsy's LinearConstraint and formulaic's LinearConstraints
_CONSTRAINT_ATTRIBUTES = (("coefs", "constants"), ("constraint_matrix", "constraint_values"))
_CLEAR = 1e-9  # a ratio of singular values that no rounding explains


def build(
    given: object,
    y: object,
    names: object,
    arithmetic: str | None,
    digits: int | None,
    tol: object,
    entry_error: float | None = None,
) -> tuple[System, Names | None]:
    given, y = _unpack(given, y)
    matrix, checked = _named_matrix(given, names)
    matrix = matrix.map(lambda each: _with_stated_error(each, Fraction(entry_error or 0)))
    right = None if y is None else _right_side(y, matrix)
    natural = least_exact_name(matrix.arithmetic, right.arithmetic if right else "exact")
    default = natural if digits is None else "precise"
    kernel = kernel_named(default if arithmetic is None else arithmetic, digits)
    right = right and replace(right, array=right.array.copy())
    return system_from(kernel, matrix, right, _checked_tolerance(tol, kernel)), checked


def restart(system: System, kernel: Arithmetic) -> System:
    """From the input as given, in another arithmetic, which decides the rank for itself."""
    if kernel is system.kernel:
        return system
    if system.solvable or system.assumed:  # it was derived, and has no input of its own
        return system.to(kernel).undecided()
    return system_from(kernel, system.matrix.as_given(), system.right_as_given, system.tol)


def system_from(
    kernel: Arithmetic, matrix: Kronecker, right: Values | None, tol: Fraction | None
) -> System:
    converted = in_arithmetic(kernel, matrix, tol if kernel.epsilon else None)
    system = with_right_side(converted, None if right is None else kernel.array(right.array))
    error = right.float_error if right and kernel.name == "float" else 0
    return replace(system, right_error=error, given_right=right, tol=tol)


def _with_stated_error(factor: Factor, error: Fraction) -> Factor:
    return Dense.of(replace(factor.given, stated_error=error)) if error and factor.given else factor


def in_arithmetic(kernel: Arithmetic, matrix: Kronecker, tol: Fraction | None = None) -> Kronecker:
    return stored(matrix).map(lambda factor: _factor(kernel, factor, tol))


def _unpack(given: Any, y: Any) -> tuple[Any, Any]:
    is_ours = str(type(given).__module__).startswith("symats")
    if is_ours and hasattr(given, "_repr_latex_") and not structure_of(given):
        raise InputError(
            f"H must be a matrix, not a {type(given).__name__}. Of a hypothesis, use .H and .y."
        )
    if isinstance(given, str):
        raise InputError("H is text. Use symats.parse for text, and symats.read for a file.")
    for matrix, constants in _CONSTRAINT_ATTRIBUTES:
        if hasattr(given, matrix) and hasattr(given, "variable_names"):
            if y is not None:
                raise InputError("The constraints have a right side of their own. Leave out y.")
            names = given.variable_names
            columns = None if names is None else tuple(map(str, names))
            return Labelled(getattr(given, matrix), columns), getattr(given, constants)
    return given, y


def _named_matrix(given: Any, names: Any) -> tuple[Kronecker, Names | None]:
    names = None if names is None else check_names(names)
    if (matrix := structure_of(given)) is None:
        values = matrix_values(given, "H")
        if values.columns is not None:
            columns = check_names(values.columns, "column names of H")
            if columns[0] == "Unnamed: 0":
                warn(
                    "The column 'Unnamed: 0' is taken as a parameter. If it holds row labels, "
                    "read the file with symats.read, or with index_col=0."
                )
            values, names = (
                (values, columns) if names is None else (_arranged(values, names), names)
            )
        matrix = Kronecker((Dense.of(values),))
    if names is not None and len(names) != matrix.shape[1]:
        raise InputError(
            f"There are {len(names)} names, but H has {matrix.shape[1]} columns. "
            "Give one name for each column."
        )
    return stored(matrix), names


def _arranged(values: Values, names: Names) -> Values:
    """Put named columns in the order of `names`. Names that are all new rename them."""
    columns = values.columns or ()
    places = find(columns, names)
    if all(place is None for place in places):
        return values
    missing = [name for name, place in zip(columns, places, strict=True) if place is None]
    if missing:
        raise InputError(f"H has columns that names lacks: {listing(missing)}. Add them to names.")
    array = np.zeros((len(values.array), len(names)), dtype=values.array.dtype)
    array[:, [place for place in places if place is not None]] = values.array
    return replace(values, array=array)


def _right_side(y: Any, matrix: Kronecker) -> Values | None:
    values, height = gather(y, "y"), matrix.shape[0]
    if values.array.ndim == 0 and values.array == 0:
        return None
    values = values.as_vector()
    if values.array.shape != (height,):
        size = "×".join(map(str, values.array.shape))
        raise InputError(f"y has {size} entries, but H has {height} rows. Give one for each row.")
    first, *others = matrix.factors
    labels = None
    if not others and (rows := first.given):
        by_row = replace(rows, array=rows.array.T, columns=rows.index)
        labels = labels_beside(by_row, values.columns)
    own = labels_beside(values, labels)
    if labels and own and sorted(labels) == sorted(own):
        order = select(labels, own, "y")
        return values if order is None else replace(values, array=values.array[order])
    if own and (labels or is_shuffled(own) or is_shuffled(own, 1)):
        warn(
            f"The labels of y ({listing(own)}) are not those of the rows of H, so it is taken by "
            "position. Use the same labels, or none.",
            InputWarning,
        )
    return values


def _checked_tolerance(tol: Any, kernel: Arithmetic) -> Fraction | None:
    if tol is None:
        return None
    if not kernel.epsilon:
        raise InputError(
            "tol has no meaning in exact arithmetic, which decides the rank exactly. "
            "Leave it out, or choose arithmetic float or precise."
        )
    value = one_number(tol, "tol")
    if is_symbolic_object(value) and not value.is_Rational:
        value = to_float(value)
    if not 0 <= value < 1:
        raise InputError(f"tol is relative, so it must be at least 0 and below 1; got {tol}.")
    return to_fraction(value)


def _factor(kernel: Arithmetic, factor: Factor, tol: Fraction | None) -> Factor:
    if not factor.is_dense and (not kernel.epsilon or _is_clearly_regular(factor, tol)):
        return factor.convert(kernel)
    if not factor.is_dense:
        Kronecker((factor.convert(kernel),)).check_size(*factor.shape)
    values = factor.given or written(factor)
    if values.array.size > kernel.max_entries:
        error = LimitError if kernel.epsilon else ExactLimitError
        raise error(
            f"{values.role} has {values.array.size:,} entries, and {kernel.name} arithmetic takes "
            f"{kernel.max_entries:,}. Use floats, or write it as a Kronecker product."
        )
    # Floats widen their tolerance to fit their source. More digits than that only warn.
    is_coarse = kernel.name == "float" and (values.arithmetic == "float" or values.stated_error)
    rounding = Rounding(tol, max(values.stated_error, values.float_error) if is_coarse else ZERO)
    return Dense(kernel, *kernel.weigh(kernel.array(values.array)), rounding, given=values)


def _is_clearly_regular(factor: Factor, tol: Fraction | None) -> bool:
    """Otherwise the tolerance has a say in the rank of αI + βJ, as for any other matrix."""
    gram = factor.gram.compound if factor.kind == "compound" else None
    if gram is None:
        return True
    low, high = sorted(abs(to_float(value)) for value, _ in gram.eigenvalues)
    return bool(low > high * max(tol or 0, _CLEAR) ** 2)
