"""The functions with which R, NumPy, SymPy and MATLAB build matrices."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from symats.core.structured import centering, identity, ones
from symats.errors import InputError
from symats.reading import arrays
from symats.reading.algebra import Algebra
from symats.reading.arrays import Array, is_matrix, vector


@dataclass(frozen=True)
class Call:
    """Evaluated arguments, each with its keyword or "". Lists of names are tuples."""

    name: str
    arguments: list[tuple[str, Any]]
    algebra: Algebra
    is_numpy: bool
    is_method: bool

    def bind(self, *parameters: str, required: int = 1) -> list[Any]:
        """The arguments in the order of these parameters, matched as R does; None if absent."""
        given = {key: value for key, value in self.arguments if key}
        for key in given.keys() - set(parameters):
            raise InputError(f"{self.name} does not take {key}= here")
        unnamed = [value for key, value in self.arguments if not key][::-1]
        values = [given.get(p) if p in given or not unnamed else unnamed.pop() for p in parameters]
        if unnamed or any(value is None for value in values[:required]):
            raise InputError(f"{self.name} takes the arguments {', '.join(parameters)}")
        return values

    def unnamed(self) -> list[Any]:
        return self.bind(*(f"#{n}" for n in range(len(self.arguments))), required=0)


def size(value: Any) -> int:
    if not isinstance(value, Fraction) or value.denominator != 1 or not 0 <= value < 10**18:
        raise InputError("a size must be a whole number that is not negative")
    return int(value)


def texts(value: Any, count: int) -> tuple[str, ...] | None:
    """A list of names, which must have this length."""
    if value is None:
        return None
    names = (value,) if isinstance(value, str) else value
    if not (isinstance(names, tuple) and all(isinstance(name, str) for name in names)):
        raise InputError("expected names in quotation marks")
    if len(names) != count:
        raise InputError(f"there are {len(names)} names where {count} are needed")
    return names


def named(array: Array, labels: Any, names: Any) -> Array:
    return replace(
        array,
        labels=texts(labels, len(array.rows)) or array.labels,
        names=texts(names, array.width) or array.names,
    )


def _combine(call: Call) -> Any:
    values = [value for _, value in call.arguments]
    if values and all(isinstance(value, str) for value in values):
        return tuple(values)
    parts = [call.algebra.dense(value) for value in values]
    entries = [e for part in parts for e in (part if part.flat else part.flipped()).entries]
    names = [
        name
        for (key, _), part in zip(call.arguments, parts, strict=True)
        for name in ([key] if key else part.names or ())
    ]
    if names and len(names) != len(entries):
        raise InputError("name every entry of the vector, or none")
    return vector(entries, "column", names or None)


def _bind(call: Call) -> Array:
    by_column = call.name == "cbind"
    parts = [call.algebra.dense(value) for _, value in call.arguments]
    parts = [part.flipped() if by_column and not part.flat else part for part in parts]
    width = max((part.width for part in parts), default=0)
    for index, (key, value) in enumerate(call.arguments):
        if not is_matrix(value):
            call.algebra.spend(width)
            parts[index] = arrays.filled(value, 1, width)
        if key and len(parts[index].rows) == 1:
            parts[index] = replace(parts[index], labels=[key])
    if by_column:
        return arrays.stack(parts, lines="column", across="row").flipped()
    return arrays.stack(parts)


def _matrix(call: Call) -> Array:
    values = [value for _, value in call.arguments]
    is_plain = not any(key for key, _ in call.arguments)
    if is_plain and len(values) == 3 and is_matrix(values[2]):
        entries = call.algebra.dense(values[2]).entries
        return arrays.reshape(entries, size(values[0]), size(values[1]), by_row=True)
    if is_plain and len(values) == 1:
        array = call.algebra.dense(values[0])
        return array.flipped() if array.flat and not call.is_numpy else array
    return _r_matrix(call)


def _r_matrix(call: Call) -> Array:
    data, nrow, ncol, by_row, dimnames = call.bind("data", "nrow", "ncol", "byrow", "dimnames")
    source = call.algebra.dense(data)
    entries = (source if source.flat else source.flipped()).entries
    if ncol is None:
        height = len(entries) if nrow is None else size(nrow)
        width = -(-len(entries) // max(1, height))
    else:
        width = size(ncol)
        height = -(-len(entries) // max(1, width)) if nrow is None else size(nrow)
    if len(entries) == 1:
        array = arrays.filled(entries[0], height, width)
    else:
        array = arrays.reshape(entries, height, width, by_row=bool(by_row))
    return array if dimnames is None else with_dimnames(array, dimnames)


def with_dimnames(array: Array, dimnames: Any) -> Array:
    if not (isinstance(dimnames, tuple) and len(dimnames) == 2):
        raise InputError("dimnames must be list(row names, column names)")
    return named(array, *dimnames)


def _array(call: Call) -> Array:
    array = call.algebra.dense(call.bind("object")[0])
    return replace(array, flat="fixed") if array.flat else array


def _frame(call: Call) -> Array:
    data, index, columns = call.bind("data", "index", "columns")
    array = call.algebra.dense(data)
    return named(array.flipped() if array.flat else array, index, columns)


def _sizes(call: Call, values: list[Any]) -> list[int]:
    sizes = [size(entry) for value in values for entry in call.algebra.dense(value).entries]
    if len(sizes) not in (1, 2):
        raise InputError(f"{call.name} takes one or two sizes")
    return sizes


def _constant(call: Call) -> Any:
    sizes = _sizes(call, call.unnamed())
    value = Fraction(call.name in ("ones", "J"))
    if len(sizes) == 1 and (call.is_numpy or call.name == "numeric"):
        flat: arrays.Flat = "fixed" if call.is_numpy else "column"
        return replace(arrays.filled(value, 1, sizes[0]), flat=flat)
    return ones(sizes[0], sizes[-1]) if value else arrays.filled(value, sizes[0], sizes[-1])


def _diagonal(call: Call) -> Any:
    (value,) = call.bind("x")
    if not is_matrix(value):
        return identity(size(value))
    array = call.algebra.dense(value)
    if 1 not in array.shape:
        raise InputError("diag takes a size, or the vector of diagonal entries")
    entries, zero = array.entries, Fraction(0)
    count = len(entries)
    arrays.check_shape(count, count)
    return Array(
        [[zero] * i + [e] + [zero] * (count - i - 1) for i, e in enumerate(entries)], count
    )


def _transpose(call: Call) -> Array:
    array = call.algebra.dense(call.bind("x")[0])
    return array if array.flat == "fixed" else array.oriented().flipped()


def _repeat(call: Call) -> Array:
    data, times, each = call.bind("x", "times", "each")
    entries = call.algebra.dense(data).entries
    times, each = (1 if count is None else size(count) for count in (times, each))
    arrays.check_shape(len(entries) * each, times)
    return vector([entry for entry in entries for _ in range(each)] * times, "column")


def _reshape(call: Call) -> Array:
    data, *rest = call.unnamed() or [Fraction(0)]
    sizes, array = _sizes(call, rest), call.algebra.dense(data)
    # NumPy and SymPy fill by row, MATLAB by column.
    by_row = call.is_numpy or call.is_method
    entries = (array if by_row else array.flipped()).entries
    return arrays.reshape(entries, *[1, *sizes][-2:], by_row=by_row)


def _length(call: Call) -> Fraction:
    array = call.algebra.dense(call.bind("x")[0])
    return Fraction(array.oriented().shape[call.name == "ncol"])


MATRIX_FUNCTIONS: dict[str, Callable[[Call], Any]] = {
    "c": _combine,
    "list": lambda call: tuple(value for _, value in call.arguments),
    "rep": _repeat,
    "reshape": _reshape,
    "diag": _diagonal,
    "DataFrame": _frame,
    "P": lambda call: centering(size(*call.bind("n"))),
    **dict.fromkeys(["I", "eye", "identity"], lambda call: identity(size(*call.bind("n")))),
    **dict.fromkeys(["J", "ones", "zeros", "numeric"], _constant),
    **dict.fromkeys(["kron", "kronecker"], lambda call: call.algebra.kronecker(call.unnamed())),
    **dict.fromkeys(["rbind", "cbind"], _bind),
    **dict.fromkeys(["matrix", "Matrix", "ImmutableMatrix", "ImmutableDenseMatrix"], _matrix),
    **dict.fromkeys(["array", "asarray", "vstack"], _array),
    **dict.fromkeys(["t", "transpose"], _transpose),
    **dict.fromkeys(["nrow", "ncol"], _length),
}
