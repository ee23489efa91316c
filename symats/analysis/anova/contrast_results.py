"""What `result.contrasts` returns."""

from collections.abc import Iterator
from dataclasses import dataclass

from symats.core.accepted import Ranks
from symats.core.display import Tabular
from symats.core.inputs.names import listing
from symats.errors import InputError


class MissingRowError(InputError, KeyError):
    """A result has no row of this name."""

    def __str__(self) -> str:
        return str(self.args[0])  # KeyError would put it in quotes


@dataclass(frozen=True)
class Contrast:
    """One row c, with `estimate` cᵀθ̂ and `statistic` (estimate − null)/se.

    `pvalue` is adjusted for all rows, and is right to about ± `pvalue_error`. The interval from
    `lower` to `upper` is simultaneous.
    """

    name: str
    estimate: float
    se: float
    statistic: float
    pvalue: float
    pvalue_error: float
    lower: float
    upper: float
    null: float


@dataclass(frozen=True, repr=False)
class ContrastResult(Tabular):
    """The rows in order, or by name. Each interval is estimate ± quantile·se.

    `factor` is None for rows on all cells, and `by` names the factors within whose levels it is
    compared. With `ranks`, the rows are of relative effects. The ends of an interval are right to
    about ± `quantile_error`·se.
    """

    factor: str | None
    rows: tuple[Contrast, ...]
    df: float
    level: float
    quantile: float
    quantile_error: float
    ranks: Ranks
    notes: tuple[str, ...]
    by: str | None = None

    def __getitem__(self, key: int | str) -> Contrast:
        if not isinstance(key, str):
            return self.rows[key]
        names = [row.name for row in self.rows]
        if key not in names:
            raise MissingRowError(f"There is no contrast {key!r}. Choose from {listing(names)}.")
        return self.rows[names.index(key)]

    def __iter__(self) -> Iterator[Contrast]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)
