"""What every front end is given, and what it hands back."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, get_args

from symats.core.accepted import Language
from symats.errors import ExactLimitError, LimitError
from symats.reading.rounded_fractions import Decimals

MAX_EXACT_CELLS = 250_000
MAX_CELLS = 5_000_000
LANGUAGES = get_args(Language)
EQUATIONS = "equations"


@dataclass(frozen=True)
class Context:
    """The user's options. `for_values` marks an estimate, a right side or a covariance matrix."""

    symbols: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    in_floats: bool = False
    may_be_floats: bool = False  # if the digits mark a float export
    separator: str | None = None
    decimal: str | None = None
    header: bool | None = None
    for_values: bool = False
    language: str | None = None
    transpose: bool | None = None
    variable: str | None = None
    has_right_side: bool = False
    right_sides: tuple[str, ...] = ("y", "rhs", "y_tilde", "ytilde", "ỹ")  # as a script calls it
    decimals: Decimals = field(default_factory=Decimals)

    @property
    def most_cells(self) -> int:
        return MAX_CELLS if self.in_floats or self.for_values else MAX_EXACT_CELLS

    def check_size(self, cells: int) -> None:
        if cells > MAX_CELLS:
            raise LimitError(f"text is limited to {MAX_CELLS:,} entries; save the matrix as .npy")
        if cells > self.most_cells:
            raise ExactLimitError(
                f"exact arithmetic reads at most {MAX_EXACT_CELLS:,} entries from text; "
                "use --arithmetic='float'"
            )


@dataclass(frozen=True)
class Reading:
    """A matrix as it was read: rows of exact scalars, an array or a structured matrix.

    In a table, one of the named columns may yet turn out to be the right side. Each of
    the `doubts` becomes one InputWarning; a front end never warns, since it may be only on trial.
    `in_columns` says that the text itself declares its columns to be the contrasts; `entries`,
    `names` (of the columns) and `labels` (of the rows) are still as they stand in the text.
    """

    entries: Any
    y: Any = None
    names: Sequence[str] | None = None
    labels: Sequence[str] | None = None
    notes: tuple[str, ...] = ()
    is_table: bool = False
    digits: int | None = None
    format: str | None = None
    doubts: tuple[str, ...] = ()
    in_columns: bool = False
    has_variables: bool = False
    parameter: str | None = None  # the letter that the text has for θ
