"""From the arguments of `Hypothesis` to a system: the one place where they are checked."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from symats.arithmetic import Arithmetic, kernel_named, least_exact_name
from symats.arithmetic.scalars import is_symbolic_object, to_float, to_fraction
from symats.core.inputs.names import check_names, find, listing, select
from symats.core.inputs.values import Labelled, Names, Values, gather, one_number
from symats.core.rounding.rank import is_cut
from symats.core.rounding.tolerance import Rounding, visible_error
from symats.core.structured import Structured, matrix_values, natural_arithmetic, parts_of
from symats.core.system import System, with_right_side
from symats.errors import ExactLimitError, InputError, LimitError, warn
from symats.matrices.factors import Dense, Factor, constant
from symats.matrices.kronecker import Kronecker
from symats.matrices.parts import stored, written
from symats.matrices.patterns import Pattern

# patsy's LinearConstraint and formulaic's LinearConstraints
_CONSTRAINT_ATTRIBUTES = (("coefs", "constants"), ("constraint_matrix", "constraint_values"))
_CLEAR = 1e-9  # a ratio of singular values that no rounding explains


@dataclass(frozen=True, eq=False)
class Source:
    """H and y as they were given, so that another arithmetic can start from them too."""

    matrix: Structured
    right: Values | None
    rounding: Rounding
    format: str | None = None  # of the text or file that they were read from

    def system(self, kernel: Arithmetic) -> System:
        rounding = self.rounding if kernel.epsilon else replace(self.rounding, tol=None)
        product = product_in(kernel, self.matrix, rounding)
        if self.right is None:
            return System(product)
        system = with_right_side(product, kernel.array(self.right.array))
        if kernel.name != "float":
            return system
        return replace(
            system, right_error=self.right.float_error, is_right_cut=is_cut(self.right.array)
        )


def build(
    given: Any,
    y: Any,
    names: Any,
    arithmetic: str | None,
    digits: int | None,
    tol: Any,
    entry_error: float | None = None,
) -> tuple[System, Names | None, Source]:
    given, y = _unpack(given, y)
    matrix, names = _named_matrix(given, names)
    right = None if y is None else _right_side(y, matrix)
    natural = least_exact_name(natural_arithmetic(matrix), right.arithmetic if right else "exact")
    default = natural if digits is None else "precise"
    kernel = kernel_named(default if arithmetic is None else arithmetic, digits)
    rounding = Rounding(_checked_tolerance(tol, kernel), Fraction(entry_error or 0))
    source = Source(matrix, right and replace(right, array=right.array.copy()), rounding)
    return source.system(kernel), names, source


def product_in(kernel: Arithmetic, matrix: Structured, rounding: Rounding) -> Kronecker:
    return Kronecker(tuple(_factor(kernel, part, rounding) for part in stored(parts_of(matrix))))


def _unpack(given: Any, y: Any) -> tuple[Any, Any]:
    is_ours = str(type(given).__module__).startswith("symats")
    if is_ours and hasattr(given, "_repr_latex_") and not isinstance(given, Structured):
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


def _named_matrix(given: Any, names: Any) -> tuple[Structured, Names | None]:
    names = None if names is None else check_names(names)
    if not isinstance(given, Structured):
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
        given = Structured((values,))
    given = Structured(stored(parts_of(given)))
    if names is not None and len(names) != given.shape[1]:
        raise InputError(
            f"There are {len(names)} names, but H has {given.shape[1]} columns. "
            "Give one name for each column."
        )
    return given, names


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


def _right_side(y: Any, matrix: Structured) -> Values | None:
    values, height = gather(y, "y"), matrix.shape[0]
    if values.array.ndim == 0 and values.array == 0:
        return None
    values = values.as_vector()
    if values.array.shape != (height,):
        size = "×".join(map(str, values.array.shape))
        raise InputError(f"y has {size} entries, but H has {height} rows. Give one for each row.")
    first, *others = parts_of(matrix)
    labels = None if others or isinstance(first, Pattern) else first.index
    if labels and values.columns and set(labels) == set(values.columns):
        order = select(labels, values.columns, "y")
        return values if order is None else replace(values, array=values.array[order])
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


def _factor(kernel: Arithmetic, part: Pattern | Values, rounding: Rounding) -> Factor:
    if isinstance(part, Pattern):
        if not kernel.epsilon or _is_clearly_regular(part, rounding):
            return part.factor(kernel)
        Kronecker((part.factor(kernel),)).check_size(*part.shape)
        part = written(part)
    if part.array.size > kernel.max_entries:
        error = LimitError if kernel.epsilon else ExactLimitError
        raise error(
            f"{part.role} has {part.array.size:,} entries, and {kernel.name} arithmetic takes "
            f"{kernel.max_entries:,}. Use floats, or write it as a Kronecker product."
        )
    weights, rows = kernel.weigh(kernel.array(part.array))
    return Dense(kernel, weights, rows, _rounding_of(part, kernel, rounding))


def _is_clearly_regular(part: Pattern, rounding: Rounding) -> bool:
    """Otherwise the tolerance has a say in the rank of αI + βJ, as for any other matrix."""
    if part.letter != "C":
        return True
    low, high = sorted(abs(to_float(value)) for value, _ in part.gram.eigenvalues)
    return bool(low > high * max(rounding.tol or 0, rounding.entry_error, _CLEAR) ** 2)


def _rounding_of(part: Values, kernel: Arithmetic, rounding: Rounding) -> Rounding:
    """Floats widen their tolerance to fit their source. More digits than that only warn."""
    if part.arithmetic == "float" and not rounding.entry_error:
        rounding = replace(rounding, floats=(part.array, part.float_error))
    if kernel.name == "float" and (part.arithmetic == "float" or rounding.entry_error):
        return replace(rounding, entry_error=max(rounding.entry_error, part.float_error))
    error = rounding.entry_error or visible_error(part.array, part.float_error)
    coarser = error and constant(kernel, error) > 10 * kernel.epsilon
    source = (part.array, error) if coarser else None
    exact = part.array if part.arithmetic == "exact" and not error else None
    return Rounding(rounding.tol, source=source, floats=rounding.floats, exact=exact)
