"""A user's samples as matrices whose columns agree."""

from collections.abc import Mapping, Sequence, ValuesView
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from symats.arithmetic import Array, kernel_named
from symats.arithmetic.arrays import entrywise
from symats.arithmetic.scalars import stored_fraction
from symats.core.inputs.arguments import numbered_columns
from symats.core.inputs.gathering import gather, in_one_order
from symats.core.inputs.names import is_shuffled, labels_beside, listing, numbering, select
from symats.errors import InputError
from symats.matrices.kronecker import Kronecker
from symats.matrices.values import Names, Values


@dataclass(frozen=True)
class Samples:
    matrices: list[Array]
    labels: Names  # such as "sample 2" or "dose = high"
    variables: Names  # empty if the columns have no names
    notes: tuple[str, ...]

    def variable(self, place: int) -> str:
        return repr(self.variables[place]) if self.variables else str(place + 1)


def read_samples(
    samples: Sequence[Any], parameters: Names | None, tested: Kronecker | None
) -> Samples:
    """Named columns follow `parameters` if there are any, and else the first sample with names.

    `tested` is H, if its columns are those of the sample.
    """
    if not samples:
        raise InputError("There is no sample. Pass one n×p matrix for each group after h.")
    if any(_dimensions(sample) > 2 for sample in samples):
        raise InputError(
            "A sample has more than 2 dimensions, like a list of samples. Pass the samples "
            "separately, as in sample_test(h, first, second) or sample_test(h, *samples)."
        )
    if parameters:
        samples = [_without_other_columns(sample, parameters) for sample in samples]
    given = [_sample(sample, f"sample {number}") for number, sample in enumerate(samples, 1)]
    if tested and not parameters:
        parameters = numbered_columns(tested, given[0].columns)
    labels = [parameters, *dict.fromkeys(each.columns for each in given)]
    given = [replace(each, columns=labels_beside(each, *labels)) for each in given]
    wanted = parameters or next((each.columns for each in given if each.columns), None)
    if not parameters and wanted and is_shuffled(wanted):
        wanted = numbering(len(wanted))
    matrices, notes = [], []
    for sample in given:
        _check_shape(sample, given[0])
        matrix = _unrounded(sample.array)
        if (places := select(wanted, sample.columns, sample.role)) is not None:
            matrix = matrix[:, places]
            notes.append(f"The columns of {sample.role} were taken as {listing(wanted or ())}.")
        matrices.append(matrix)
    is_named = any(each.columns for each in given)
    variables = wanted if wanted and is_named and len(wanted) == matrices[0].shape[1] else ()
    return Samples(matrices, tuple(each.role for each in given), variables, tuple(notes))


def _unrounded(entries: Array) -> Array:
    """Floats if they hold the entries, and else fractions, which are centred before rounding."""
    kernel = kernel_named("float")
    floats = kernel.array(entries)
    is_plain = entries.dtype != object and entries.itemsize <= floats.itemsize
    if is_plain and (entries.dtype.kind == "f" or np.abs(floats).max() < 2**53):
        return floats
    if all(type(entry) is float for entry in entries.flat):
        return floats
    fractions = entrywise(stored_fraction, entries)
    return floats if (fractions == floats.astype(object)).all() else fractions


def _dimensions(given: Any, most: int = 3) -> int:
    """Those of an array, or of nested lists and dicts by their first items."""
    if hasattr(given, "shape"):
        return len(given.shape)
    items = given.values() if isinstance(given, Mapping) else given
    if not most or not isinstance(items, list | tuple | ValuesView):
        return 0
    return 1 + _dimensions(next(iter(items), None), most - 1)


def _without_other_columns(given: Any, parameters: Names) -> Any:
    """Columns that the hypothesis does not name, such as labels, need not hold numbers."""
    names = given if isinstance(given, Mapping) else getattr(given, "columns", ())
    wanted = set(parameters)
    kept = [name for name in names if name in wanted]
    if sorted(kept) != sorted(parameters):
        return given
    return {name: given[name] for name in kept} if isinstance(given, Mapping) else given[kept]


def _sample(given: Any, role: str) -> Values:
    if isinstance(given, Mapping):
        given = in_one_order(given)
        columns = [gather(column, f"column {name!r} of {role}") for name, column in given.items()]
        if len({each.array.shape for each in columns}) != 1 or columns[0].array.ndim != 1:
            raise InputError(
                f"The columns of {role} must be lists of one length, one per variable."
            )
        stacked = gather([column.array for column in columns], role)
        return Values(role, stacked.array.T, stacked.arithmetic, tuple(map(str, given)))
    values = gather(given, role)
    if values.array.ndim < 2:  # one variable
        return Values(role, values.array.reshape(-1, 1), values.arithmetic)
    return values


def _check_shape(sample: Values, first: Values) -> None:
    size, width = sample.array.shape
    if not size or not width:
        raise InputError(
            f"The shape of {sample.role} is {size}×{width}, but a test needs subjects and at "
            "least one variable. Give one row for each subject."
        )
    if width != first.array.shape[1]:
        raise InputError(
            f"There are {width} columns in {sample.role}, but {first.array.shape[1]} in "
            f"{first.role}. Give every sample the same variables, with one row for each subject."
        )
