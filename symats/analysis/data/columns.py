"""A file, a data frame or a dict, as columns of numbers and of labels."""

import math
import numbers
import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import count
from typing import Any

import numpy as np

from symats.analysis.data.lost_digits import checked_digits
from symats.arithmetic import Array
from symats.core.inputs.gathering import in_one_order
from symats.core.inputs.names import listing
from symats.errors import InputError
from symats.files.cells import errors_among, is_error
from symats.files.columns import DataTable, read_columns
from symats.matrices.values import Names
from symats.syntax.number_literals import PLAIN_NUMBER

# Fewer than for numbers, since "null" or "Na" may well be a level.
_MISSING_LABELS = frozenset(
    ["NA", "N/A", "n/a", "NaN", "nan", "#N/A", "#NV", "<NA>", ".", "NULL", "\\N"]
)


@dataclass(frozen=True)
class Columns:
    """The columns that an analysis uses, all of one length."""

    cells: dict[str, list[Any]]
    orders: dict[str, Names]  # of the levels, where the data declare one
    file: DataTable | None = None
    scales: dict[str, Names] = field(default_factory=dict)  # the categories that are ordered
    origins: list[int] | None = None  # where the rows were, if some are left out
    _codes: dict[str, tuple[Names, Array]] = field(default_factory=dict, init=False)

    @property
    def notes(self) -> tuple[str, ...]:
        return self.file.notes if self.file else ()

    def place(self, row: int) -> str:
        row = self.origins[row] if self.origins else row
        return f"line {self.file.lines[row]}" if self.file else f"row {row + 1}"

    def responses(self, names: Names, *, ranks: bool) -> Array:
        """A column for each name. Ordered categories stand for their places, to be ranked."""
        scales = {self.scales.get(name, ()) for name in names}
        if not ranks or all(map(_is_numeric_scale, scales)):
            return np.column_stack([self.numbers(name) for name in names])
        if len(scales) > 1:
            raise InputError(
                f"The columns {listing(names)} are ranked together. "
                "Give them the same ordered categories."
            )
        places = {label: float(place) for place, label in enumerate(scales.pop())}
        return np.column_stack(
            [[places.get(_label(cell), math.nan) for cell in self.cells[name]] for name in names]
        )

    def numbers(self, name: str) -> Array:
        """Floats, with NaN for missing values."""
        if self.file:
            return checked_digits(name, self.cells[name], np.array(self.file.numbers(name)))
        values = np.array([_number(cell) for cell in self.cells[name]])
        if (faulty := np.flatnonzero(np.isinf(values))).size:
            row = int(faulty[0])
            cure = "Correct it, or give a missing value as NaN or None."
            if name in self.scales:
                cure = "Ordered categories can be analysed with --ranks."
            raise InputError(
                f"Column {name!r} has {self.cells[name][row]!r:.40} in {self.place(row)}, which "
                f"is not a finite number. {cure}"
            )
        return checked_digits(name, self.cells[name], values)

    def coded(self, name: str) -> tuple[Names, Array]:
        """The distinct labels as they first appear, and each row's place among them."""
        if name not in self._codes:
            labels = self.cells[name] if self.file else list(map(_label, self.cells[name]))
            places: dict[str, int] = defaultdict(count().__next__)
            codes = np.fromiter(map(places.__getitem__, labels), np.int64, len(labels))
            self._codes[name] = tuple(places), codes
        return self._codes[name]

    def lacks_label(self, name: str) -> Array:
        labels, codes = self.coded(name)
        marks = {"", *_MISSING_LABELS} if self.file else {""}
        marks.update(errors_among(labels))
        return np.asarray(np.fromiter(map(marks.__contains__, labels), bool, len(labels))[codes])

    def missing_label(self, name: str, row: int) -> InputError:
        label = _label(self.cells[name][row])
        hint = f" If {label} is a label, rename it." if label and not is_error(label) else ""
        if not label and self.file and self.file.separator is None:
            hint = (
                " Merged cells hold their value in the first row only: unmerge them, "
                "and fill the value down."
            )
        return InputError(
            f"Column {name!r} has a missing value in {self.place(row)}. Fill it in, or pass "
            f"--drop-incomplete, which drops such rows.{hint}"
        )

    def levels(self, name: str) -> tuple[Names, Array]:
        """The distinct labels in order, and for each row the place of its label among them."""
        labels, codes = self.coded(name)
        distinct = set(labels)
        declared = [
            label for label in dict.fromkeys(self.orders.get(name, ())) if label in distinct
        ]
        levels = tuple(declared or sorted(distinct, key=natural_order))
        places = {level: place for place, level in enumerate(levels)}
        return levels, np.array([places[label] for label in labels])[codes]

    def only(self, rows: list[int]) -> "Columns":
        """These rows, which keep their places in messages."""
        cells = {name: [column[row] for row in rows] for name, column in self.cells.items()}
        return replace(self, cells=cells, origins=rows)


def open_data(data: Any, **file_options: Any) -> Any:
    """A table from a path; a frame or a dict as it is."""
    if isinstance(data, str | os.PathLike):
        return read_columns(data, **file_options)
    if isinstance(data, DataTable):
        return data
    if given := [option for option, value in file_options.items() if value is not None]:
        raise InputError(
            f"{given[0]} applies only to a file, but data is not a path. Leave it out."
        )
    if not isinstance(data, Mapping) and not (hasattr(data, "shape") and hasattr(data, "columns")):
        raise InputError(
            "data must be a path, a pandas or polars DataFrame, or a dict of columns; "
            f"got {type(data).__name__}."
        )
    return data


def column_names(data: Any) -> Names:
    """Of opened data, with the levels of a pandas index last."""
    index = data.index.names if hasattr(data, "reset_index") else ()
    return tuple(map(str, [*(data if isinstance(data, Mapping) else data.columns), *index]))


def load_columns(data: Any, wanted: Names) -> Columns:
    if isinstance(data, DataTable):
        chosen = {name: data.cells(name) for name in _chosen(data.columns, data.columns, wanted)}
        return Columns(chosen, {}, data)
    data = _with_index_columns(data, wanted)
    keys = list(data if isinstance(data, Mapping) else data.columns)
    columns = in_one_order(_chosen(data, keys, wanted))
    cells = {name: _as_list(column, name) for name, column in columns.items()}
    lengths = {name: len(column) for name, column in cells.items()}
    if len(set(lengths.values())) > 1:
        sizes = ", ".join(f"{name!r} has {length}" for name, length in lengths.items())
        raise InputError(f"The columns differ in length: {sizes}. Give each one value per row.")
    if not any(lengths.values()):
        raise InputError("The data have no rows. Give at least two subjects in each group.")
    orders = {name: _declared_order(column) for name, column in columns.items()}
    scales = {
        name: order
        for name, order in orders.items()
        if order and getattr(columns[name].dtype, "ordered", True)
    }
    return Columns(cells, orders, scales=scales)


def _with_index_columns(data: Any, wanted: Names) -> Any:
    """A pandas frame with the wanted levels of its index as columns. A column goes first."""
    if not hasattr(data, "reset_index"):
        return data
    absent = set(wanted) - set(map(str, data.columns))
    levels = [place for place, name in enumerate(data.index.names) if str(name) in absent]
    return data.reset_index(level=levels, allow_duplicates=True) if levels else data


def _chosen(data: Any, keys: Iterable[Any], wanted: Names) -> dict[str, Any]:
    by_name, counts = {str(key): key for key in keys}, Counter(map(str, keys))
    for name in wanted:
        if not counts[name]:
            present = listing(list(by_name), 20) or "none"
            raise InputError(f"There is no column {name!r}. The data have {present}.")
        if counts[name] > 1:
            raise InputError(f"Two columns are called {name!r}. Rename one.")
    return {name: data[by_name[name]] for name in wanted}


def _as_list(column: Any, name: str) -> list[Any]:
    is_unfit = isinstance(column, str | bytes | Mapping | set | frozenset)
    if is_unfit or not isinstance(column, Iterable) or getattr(column, "ndim", 1) != 1:
        raise InputError(f"Column {name!r} must be a list or an array with one value per row.")
    return list(column)


def _declared_order(column: Any) -> Names:
    """The categories of a pandas Categorical or a polars Enum, unless they are merely sorted."""
    dtype: Any = getattr(column, "dtype", None)
    if type(dtype).__name__ not in ("CategoricalDtype", "Enum"):
        return ()
    labels = [_label(category) for category in dtype.categories]
    return tuple(labels) if getattr(dtype, "ordered", True) or labels != sorted(labels) else ()


def _is_numeric_scale(categories: Names) -> bool:
    """Whether the categories, if there are any, are numbers in their own order."""
    values = [_number(category) for category in categories]
    return all(map(math.isfinite, values)) and values == sorted(values)


def _is_missing(cell: Any) -> bool:
    if cell is None or type(cell).__name__ in ("NAType", "MaskedConstant"):
        return True
    return (cell != cell) is True or (cell != cell) is np.True_


def _number(cell: Any) -> float:
    """NaN if it is missing, and infinity if it is no finite number."""
    if isinstance(cell, float):
        return cell
    if _is_missing(cell):
        return math.nan
    try:
        if isinstance(cell, str):
            return DataTable({"": [cell.strip()]}, lines=(0,)).numbers("")[0]
        return float(cell) if isinstance(cell, numbers.Real | Decimal | np.bool_) else math.inf
    except (InputError, OverflowError, TypeError):
        return math.inf


def _label(cell: Any) -> str:
    """Empty if it is missing."""
    if isinstance(cell, str):
        return str(cell).strip()
    if _is_missing(cell):
        return ""
    is_whole = isinstance(cell, float | np.floating) and float(cell).is_integer()
    return str(int(cell) if is_whole else cell)


def natural_order(label: str) -> tuple[Any, ...]:
    """Numbers by value, then text with the numbers in it by value: 2, 10, w2, w10."""
    number = label.replace(",", ".")
    if PLAIN_NUMBER.fullmatch(number):
        return 0, float(number), label
    parts = re.split(r"(\d+(?:\.\d+)?)", label.casefold())
    return 1, [float(part) if place % 2 else part for place, part in enumerate(parts)], label
