"""What the commands on data files share: columns and resampling."""

import os
from collections.abc import Container
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from symats.cli.options import option
from symats.core import accepted
from symats.errors import InputError

if TYPE_CHECKING:
    from symats.files.columns import DataTable


@dataclass(frozen=True)
class Columns:
    subject: Annotated[
        str | None, option("Data", "Identifies the subjects of long data.", metavar="COLUMN")
    ] = None
    between: Annotated[
        list[str] | None, option("Data", "Between-subject factors.", metavar="COLUMNS")
    ] = None
    within: Annotated[
        list[str] | None, option("Data", "Within-subject factors.", metavar="COLUMNS")
    ] = None
    drop_incomplete: Annotated[
        bool, option("Data", "Leave out subjects with missing values.", "--drop-incomplete")
    ] = False


@dataclass(frozen=True)
class Resampling:
    resampling: Annotated[
        accepted.Resampling | None,
        option("Resampling", "parametric, wild or permutation.", metavar="NAME"),
    ] = None
    n_resamples: Annotated[int, option("Resampling", "9999 by default.", metavar="N")] = 9999
    rng: Annotated[
        int | None,
        option("Resampling", "A seed, for results that repeat.", "--rng", "--seed", metavar="N"),
    ] = None


def column_names(given: list[str] | None, present: Container[str]) -> list[str]:
    from symats.reading.tables.named_columns import split_names

    return [
        name for text in given or () for name in ([text] if text in present else split_names(text))
    ]


def within_factors(
    given: list[str] | None, present: Container[str]
) -> list[str] | dict[str, list[str]]:
    """Names, or if an option reads side=left,right, the levels by name."""
    factors: list[tuple[str, list[str]]] = []
    for text in given or ():
        name, is_listed, levels = text.partition("=")
        if is_listed and text not in present and "`" not in name:
            if "=" in levels or "," in name:
                raise InputError(f"--within {text}: give each factor an option of its own.")
            factors.append((name.strip(), column_names([levels], ())))
        else:
            factors += [(each, []) for each in column_names([text], present)]
    listed = dict(factors)
    if any(listed.values()) and len(listed) == len(factors):
        return listed
    return [name for name, _ in factors]


def data_table(argument: str, **options: Any) -> "DataTable":
    """A data file, or a small table itself with a semicolon after each row, as H may be given."""
    from symats.files.columns import read_columns
    from symats.files.loading import Content

    is_table = "; " in argument and not os.path.exists(argument)
    return read_columns(Content(argument.replace("; ", "\n")) if is_table else argument, **options)
