"""A file, a data frame or a dict, as columns of numbers and of labels."""

import math
import numbers
import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from symats.arithmetic import Array
from symats.core.names import listing
from symats.core.values import Names
from symats.errors import InputError
from symats.syntax.numbers import PLAIN_NUMBER
from symats.tables import DataTable, read_columns

# Fewer than for numbers, since "null" or "Na" may well be a level.
_MISSING_LABELS = frozenset(["NA", "N/A", "n/a", "NaN", "nan", "#N/A", "#NV", "<NA>", "."])


@dataclass(frozen=True)
class Columns:
    """The columns that an analysis uses, all of one length."""

    cells: dict[str, list[Any]]
    orders: dict[str, Names]  # of the levels, where the data declare one
    file: DataTable | None = None

    @property
    def notes(self) -> tuple[str, ...]:
        return self.file.notes if self.file else ()

    def place(self, row: int) -> str:
        return f"line {self.file.lines[row]}" if self.file else f"row {row + 1}"

    def numbers(self, name: str) -> Array:
        """Floats, with NaN for missing values."""
        if self.file:
            return np.array(self.file.numbers(name))
        values = np.array([_number(cell) for cell in self.cells[name]])
        if (faulty := np.flatnonzero(np.isinf(values))).size:
            row = int(faulty[0])
            raise InputError(
                f"Column {name!r} has {self.cells[name][row]!r:.40} in {self.place(row)}, which "
                "is not a finite number. Correct it, or give a missing value as NaN or None."
            )
        return values

    def levels(self, name: str) -> tuple[Names, Array]:
        """The distinct labels in order, and for each row the place of its label among them."""
        labels = [_label(cell) for cell in self.cells[name]]
        distinct = set(labels)
        if missing := distinct & ({"", *_MISSING_LABELS} if self.file else {""}):
            row = min(map(labels.index, missing))
            hint = f"; if {labels[row]} is a label, rename it" if labels[row] else ""
            if not hint and self.file and self.file.separator is None:
                hint = (
                    ". Merged cells hold their value in the first row only: unmerge them, "
                    "and fill the value down"
                )
            raise InputError(
                f"Column {name!r} has a missing value in {self.place(row)}. Fill it in or remove "
                f"the row{hint}."
            )
        declared = [
            label for label in dict.fromkeys(self.orders.get(name, ())) if label in distinct
        ]
        levels = tuple(declared or sorted(distinct, key=_natural))
        places = {level: place for place, level in enumerate(levels)}
        return levels, np.array([places[label] for label in labels])


def load_columns(data: Any, wanted: Names, **file_options: Any) -> Columns:
    if isinstance(data, str | os.PathLike):
        file = read_columns(data, **file_options)
        return Columns(_chosen(file.columns, file.columns, wanted), {}, file)
    if given := [option for option, value in file_options.items() if value is not None]:
        raise InputError(
            f"{given[0]} applies only to a file, but data is not a path. Leave it out."
        )
    if not isinstance(data, Mapping) and not (hasattr(data, "shape") and hasattr(data, "columns")):
        raise InputError(
            "data must be a path, a pandas or polars DataFrame, or a dict of columns; "
            f"got {type(data).__name__}."
        )
    data = _with_index_columns(data, wanted)
    columns = _chosen(data, data if isinstance(data, Mapping) else data.columns, wanted)
    cells = {name: _as_list(column, name) for name, column in columns.items()}
    lengths = {name: len(column) for name, column in cells.items()}
    if len(set(lengths.values())) > 1:
        sizes = ", ".join(f"{name!r} has {length}" for name, length in lengths.items())
        raise InputError(f"The columns differ in length: {sizes}. Give each one value per row.")
    if not any(lengths.values()):
        raise InputError("The data have no rows. Give at least two subjects in each group.")
    return Columns(cells, {name: _declared_order(column) for name, column in columns.items()})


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


def _natural(label: str) -> tuple[Any, ...]:
    """Numbers by value, then text with the numbers in it by value: 2, 10, w2, w10."""
    number = label.replace(",", ".")
    if PLAIN_NUMBER.fullmatch(number):
        return 0, float(number), label
    parts = re.split(r"(\d+(?:\.\d+)?)", label.casefold())
    return 1, [float(part) if place % 2 else part for place, part in enumerate(parts)], label
