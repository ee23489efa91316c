"""Named columns: which is the right side, and in what order the others stand."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from symats.errors import InputError
from symats.reading.entry_rows import as_rows
from symats.reading.model import Reading
from symats.syntax.spans import quote


def split_names(names: str | Sequence[str] | None) -> tuple[str, ...]:
    """Names from a sequence, or from text with commas outside brackets and backquotes."""
    if not isinstance(names, str):
        listed = names if isinstance(names, Iterable) else [names]
        return () if names is None else tuple(map(str, listed))
    parts, depth, is_quoted = [""], 0, False
    for character in names:
        is_quoted ^= character == "`"
        if not is_quoted:
            depth += (character in "([{") - (character in ")]}")
        if character == "," and depth <= 0 and not is_quoted:
            parts.append("")
        else:
            parts[-1] += character
    return tuple(part.strip().strip("`") for part in parts if part.strip())


def without_marks(reading: Reading) -> Reading:
    """A leading ' keeps a spreadsheet from taking a name for a number or a formula."""
    if not (reading.is_table and reading.names):
        return reading
    return replace(reading, names=[name.removeprefix("'") for name in reading.names])


def take_right_side(reading: Reading, rhs: str | None, declared: Sequence[str]) -> Reading:
    names = list(reading.names or ())
    if rhs is None:
        index = _evident_right_side(names, declared) if reading.is_table else None
    elif rhs in names:
        index = names.index(rhs)
    elif rhs.lower() == "none":
        index = None
    else:
        found = f"the columns are {', '.join(names[:20])}" if names else "the columns have no names"
        raise InputError(f"--rhs: there is no column {quote(rhs)}; {found}")
    if index is None:
        return reading
    if reading.y is not None or names.count(names[index]) > 1:
        raise InputError("the right side is given twice")
    if len(names) == 1:
        raise InputError(
            "the only column is the right side; if it is a parameter, say --rhs='none'"
        )
    others = [column for column in range(len(names)) if column != index]
    kept = [names[column] for column in others]
    y = [row[0] for row in _select(reading.entries, [index])]
    return replace(
        reading,
        entries=_select(reading.entries, others),
        y=y,
        names=kept if any(kept) else None,
        notes=(*reading.notes, f"The column {names[index]} is the right side."),
    )


def _evident_right_side(names: list[str], declared: Sequence[str]) -> int | None:
    lowered = [name.lower() for name in names]
    for heading in ("*rhs*", "x.rhs.", "rhs"):  # as car prints it, and as a data frame renames it
        if heading in lowered:
            return lowered.index(heading)
    if "y" not in lowered or names[index := lowered.index("y")] in declared:
        return None
    if index < len(names) - 1 or {"x", "z"} & set(lowered):
        raise InputError(
            f"the column {names[index]} is ambiguous: the right side, or a parameter? "
            f"Say which with --rhs={names[index]!r} or --rhs='none'"
        )
    return index


def put_in_order(reading: Reading, declared: Sequence[str]) -> Reading:
    """The columns in the declared order, with zeros for parameters that do not occur."""
    found = list(reading.names or ())
    for names in (found, declared):
        for name, count in Counter(names).items():
            if count > 1:
                raise InputError(f"two columns are called {quote(name)}; rename one")
    if not declared or not found or found == list(declared):
        return replace(reading, names=declared or reading.names)
    position = {name: column for column, name in enumerate(found)}
    if len(found) == len(declared) and not position.keys() & set(declared):
        note = f"The columns {', '.join(found[:20])} were renamed in their order."
        return replace(reading, names=declared, notes=(*reading.notes, note))
    for name in position.keys() - set(declared):
        raise InputError(f"the column {quote(name)} is not listed in --names")
    entries = _select(reading.entries, [position.get(name, len(found)) for name in declared])
    return replace(reading, entries=entries, names=declared)


def _select(entries: Any, columns: list[int]) -> Any:
    """These columns, where the one after the last is all zeros."""
    if isinstance(entries, np.ndarray):
        return np.pad(entries, ((0, 0), (0, 1)))[:, columns]
    rows = as_rows(entries)
    return [[row[column] if column < len(row) else 0 for column in columns] for row in rows]
