"""Whatever a user passes as a matrix or a vector, as one checked array with its labels.

Data frames and the like are known by their attributes, so none of their libraries is imported.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from symats.arithmetic import Array, least_exact_name
from symats.arithmetic.arrays import has_masked, objects
from symats.core.inputs.entries import COMPLEX, EntryError, classify, written_out
from symats.core.inputs.names import is_shuffled, listing, numbering
from symats.errors import InputError, InputWarning, LimitError, warn
from symats.matrices.values import DOUBLE_ERROR, Names, Values, is_missing, place_in

MAX_SPARSE_ENTRIES = 100_000_000
_WHOLE_FLOATS = 2**53  # from here on, floats skip integers
_FLOAT_ERRORS = {"float32": Fraction(1, 2**23), "float16": Fraction(1, 2**10)}


@dataclass(frozen=True)
class Labelled:
    """Rows of entries, with the names of their columns and rows if they have any."""

    entries: Any
    columns: Names | None = None
    index: Names | None = None
    numbered_from: int | None = None


def gather(given: Any, role: str, *, check_finite: bool = True) -> Values:
    """`role` is what error messages call the value. Unchecked, missing entries are NaN."""
    given = written_out(given, role)
    labelled = given if isinstance(given, Labelled) else _labelled(given, role)
    array, arithmetic = _array(labelled.entries, role)
    if hasattr(given, "to_numpy") and array.dtype == object and _has_large_integers(array):
        arithmetic = "float"  # as for any frame of plain numbers, but they are not rounded first
    if array.ndim > 2:
        raise InputError(f"{role} has {array.ndim} dimensions, but can have at most 2.")
    error = _float_error(given, labelled.entries) if arithmetic == "float" else DOUBLE_ERROR
    if isinstance(given, Mapping):  # as in a frame, the items are columns
        array = array.T
    values = Values(role, array, arithmetic, labelled.columns, labelled.index, error)
    has_axes = hasattr(given, "iloc") or hasattr(given, "indexes")
    values = replace(values, numbered_from=0 if has_axes else labelled.numbered_from)
    if check_finite:
        values.require_finite()
    return values


def one_number(given: Any, role: str) -> Any:
    array = gather(given, role).array
    if array.ndim:
        raise InputError(f"{role} must be one number.")
    return array.item()


def truth(given: Any, role: str) -> bool:
    try:
        return bool(given)
    except (TypeError, ValueError):
        raise InputError(f"{role} must be True or False.") from None


def positive_whole(given: Any, role: str) -> int:
    if not _is_whole(given) or given < 1:
        raise InputError(f"{role} must be a positive whole number; got {given!r:.60}.")
    return int(given)


def random_generator(rng: Any) -> "np.random.Generator":
    sources = np.random.Generator | np.random.BitGenerator | np.random.SeedSequence
    if not (rng is None or isinstance(rng, sources) or (_is_whole(rng) and rng >= 0)):
        raise InputError(
            "rng must be a seed (a whole number, not negative), a numpy.random.Generator or None; "
            f"got {rng!r:.60}."
        )
    return np.random.default_rng(rng)


def _is_whole(value: Any) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool)


def _float_error(given: Any, entries: Any) -> Fraction:
    """Found before conversion, which turns single precision into doubles."""
    if isinstance(given, np.ndarray) and given.dtype == float:
        return DOUBLE_ERROR
    if hasattr(given, "columns") and hasattr(given, "dtypes"):
        types = set(map(str, given.dtypes))
    elif isinstance(entries, np.ndarray) and entries.dtype != object:
        types = {entries.dtype.name}
    else:
        rows = entries if _is_sequence(entries) else [entries]
        flat = (entry for row in rows for entry in (row if _is_sequence(row) else [row]))
        types = {kind.__name__ for kind in set(map(type, flat))}
        if isinstance(given, list | tuple):  # a series hands out its entries as doubles
            types |= {str(row.dtype) for row in given if hasattr(row, "dtype")}
    return max(_FLOAT_ERRORS.get(name.lower(), DOUBLE_ERROR) for name in {"float", *types})


def _labelled(given: Any, role: str) -> Labelled:
    if isinstance(given, np.ndarray):
        return Labelled(given)
    if isinstance(given, Mapping):
        items = _labelled(list(given.values()), role)
        return Labelled(items.entries, tuple(map(str, given)), items.columns)
    if _is_record(given):
        return Labelled(list(given), given._fields)
    if hasattr(given, "toarray"):
        if np.prod(given.shape, dtype=float) > MAX_SPARSE_ENTRIES:
            raise LimitError(
                f"{role} has shape {given.shape}, and sparse matrices are made dense up to "
                f"{MAX_SPARSE_ENTRIES:,} entries. Write it as a Kronecker product."
            )
        return Labelled(given.toarray())
    if hasattr(given, "to_numpy"):
        return Labelled(_frame_entries(given), *_axes(given))
    if isinstance(given, list | tuple) and any(map(_is_series, given)):
        return _labelled_rows(given, role)
    return Labelled(given)


def _axes(given: Any) -> tuple[Names | None, Names | None]:
    """The labels of the columns and the rows. Beside other numbers, 0, 1, 2, … are labels too."""
    axes: list[Any] = [getattr(given, "index", None)]
    if hasattr(given, "columns"):
        axes.append(given.columns)
    elif hasattr(given, "dims") and hasattr(given, "indexes"):  # xarray
        axes = [given.indexes.get(name) for name in given.dims]
    columns, index = (_labels(axis) for axis in [*axes[::-1], None, None][:2])
    if len(axes) == 2 and len(set(given.shape)) == 1 and is_shuffled(columns or index):
        return columns or numbering(len(given)), index or numbering(len(given))
    return columns, index


def _is_record(given: Any) -> bool:
    return isinstance(given, tuple) and hasattr(given, "_fields")


def _is_series(row: Any) -> bool:
    is_column = hasattr(row, "to_numpy") and not hasattr(row, "columns")
    return isinstance(row, Mapping) or _is_record(row) or is_column


def _labelled_rows(given: Sequence[Any], role: str) -> Labelled:
    """Rows that carry names line up by them, in the order of the first."""
    rows = [
        _labelled(row, role)
        if isinstance(row, Mapping | tuple)
        # A series stays as it is, since an array of its integers would mean floats.
        else Labelled(row, _axes(row)[0] if _is_series(row) else None)
        for row in given
    ]
    if any(is_shuffled(row.columns) for row in rows):
        rows = [replace(row, columns=row.columns or numbering(len(row.entries))) for row in rows]
    names = rows[0].columns
    if all(row.columns == names for row in rows):
        return Labelled([row.entries for row in rows], names)
    if names is None or any(sorted(row.columns or ()) != sorted(set(names)) for row in rows):
        raise InputError(
            f"The rows of {role} do not all have the same names. Name them alike, or not at all."
        )
    by_name = (dict(zip(row.columns or (), row.entries, strict=True)) for row in rows)
    return Labelled([[row[name] for name in names] for row in by_name], names)


def in_one_order(columns: Mapping[Any, Any]) -> dict[Any, Any]:
    """Series that have the same row labels line up by them, as they would in a frame."""
    series = {name: each for name, each in columns.items() if hasattr(each, "iloc")}
    order = next((each.index for each in series.values()), None)
    moved = {
        name: each.reindex(order)
        for name, each in series.items()
        if not each.index.equals(order)
        and each.index.is_unique
        and Counter(each.index) == Counter(order)
    }
    return {**columns, **moved}


def _frame_entries(frame: Any) -> Array:
    entries: Array = np.asarray(frame.to_numpy())
    if entries.dtype == object and all(isinstance(entry, int | float) for entry in entries.flat):
        # Nullable and mixed column types give objects, but a frame of plain numbers means floats.
        return entries if _has_large_integers(entries) else entries.astype(float)
    is_mixed = hasattr(frame, "columns") and len(set(map(str, getattr(frame, "dtypes", ())))) > 1
    if is_mixed and entries.dtype.kind == "f" and (np.abs(entries) >= _WHOLE_FLOATS).any():
        # A common type for the columns may have rounded large integers.
        if hasattr(frame, "iter_rows"):
            return np.array(list(frame.iter_rows()), dtype=object)
        if hasattr(frame, "astype"):
            return np.asarray(frame.astype(object).to_numpy())
    return entries


def _has_large_integers(entries: Array) -> bool:
    """Among plain numbers."""
    flat = entries.ravel().tolist()
    return all(isinstance(entry, int | float) for entry in flat) and any(
        isinstance(entry, int) and abs(entry) >= _WHOLE_FLOATS for entry in flat
    )


def _labels(axis: Any) -> Names | None:
    """The default labels 0, 1, 2, … are no names."""
    labels = [] if axis is None else list(axis)
    if all(isinstance(label, float) for label in labels) and {*labels} == {*range(len(labels))}:
        labels = list(map(int, labels))
    if all(isinstance(label, int | np.integer) and label == at for at, label in enumerate(labels)):
        return None
    return tuple(map(str, labels))


def _array(entries: Any, role: str) -> tuple[Array, str]:
    entries = written_out(entries, role)
    if has_masked(entries):
        raise InputError(f"{role} has masked entries. Fill in or remove them.")
    if isinstance(entries, np.ndarray):
        if entries.dtype.kind in "biuf":
            return np.asarray(entries), "float"
        if entries.dtype.kind == "c":
            raise InputError(f"{role} {COMPLEX}")
        return _classified(np.asarray(entries, dtype=object), role)
    if hasattr(entries, "rows") and hasattr(entries, "cols"):  # SymPy's and mpmath's matrices
        flat = (entry for row in entries.tolist() for entry in row)
        array, arithmetic = _classified(objects(flat, (entries.rows, entries.cols)), role)
        return array, (arithmetic if array.size or not hasattr(entries, "ctx") else "precise")
    if not _is_sequence(entries):
        return _classified(objects([entries], ()), role)
    return _nested(list(entries), role)


def _is_sequence(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    is_listed = isinstance(value, Sequence) and not isinstance(value, str | bytes)
    return is_listed or hasattr(value, "to_numpy")


def _nested(rows: list[Any], role: str) -> tuple[Array, str]:
    if not rows or not _is_sequence(rows[0]):
        return _classified(objects(rows, (len(rows),)), role)
    if any(getattr(row, "ndim", 1) > 1 or hasattr(row, "columns") for row in rows):
        raise InputError(f"{role} is a list of tables, but must be one. Join them first.")
    for number, row in enumerate(rows, 1):
        length = len(row) if _is_sequence(row) else 1
        if length != len(rows[0]) or not _is_sequence(row):
            raise InputError(
                f"Row {number} of {role} has {length} entries, but row 1 is a list of "
                f"{len(rows[0])}. Give every row as a list of the same length."
            )
    # Stacking would round a row of large integers beside one of floats.
    if all(isinstance(row, np.ndarray) and row.dtype == rows[0].dtype for row in rows):
        return _array(np.array(rows), role)
    flat = (entry for row in rows for entry in row)
    array, arithmetic = _classified(objects(flat, (len(rows), len(rows[0]))), role)
    are_arrays = all(isinstance(row, np.ndarray) and row.dtype != object for row in rows)
    return array, "float" if are_arrays else arithmetic


def _classified(array: Array, role: str) -> tuple[Array, str]:
    flat = array.ravel().tolist()
    if set(map(type, flat)) == {int}:
        return objects(flat, array.shape), "exact"
    try:
        pairs = [classify(entry) for entry in flat]
    except EntryError:
        pairs = [_checked(role, entry, place) for place, entry in np.ndenumerate(array)]
    arithmetic = least_exact_name("exact", *{name for _, name in pairs})
    return objects((value for value, _ in pairs), array.shape), arithmetic


def _checked(role: str, entry: Any, place: tuple[int, ...]) -> tuple[Any, str]:
    if is_missing(entry):  # it is refused later, if it is used, and calls for no arithmetic
        return float(entry) if isinstance(entry, float | np.floating) else math.nan, "exact"
    try:
        return classify(entry)
    except EntryError as error:
        raise InputError(f"{place_in(role, place)} {error}") from None


def matrix_values(given: Any, role: str) -> Values:
    """A matrix of our own, which later changes to the user's array cannot reach."""
    values = gather(given, role)
    array = (
        values.array.reshape(1, -1) if values.array.ndim < 2 and values.array.size else values.array
    )
    if array.ndim < 2 or not array.shape[1]:
        raise InputError(f"{role} is empty. Give it at least one column.")
    return replace(values, array=array.copy())


def unlabelled_matrix(given: Any, role: str) -> Values:
    """For a part of a structured matrix, which keeps no labels."""
    values = matrix_values(given, role)
    if labels := values.columns or values.index:
        warn(
            f"A structured matrix keeps no labels, so {role} ({listing(labels)}) is taken by "
            "position. Put it in the right order, and pass it without labels.",
            InputWarning,
        )
    return values
