"""A table whose cells have their roles, but are still text."""

from dataclasses import dataclass

from symats.files.grid import Grid, Row


@dataclass(frozen=True)
class Layout:
    """The entries of each row begin at column `start`."""

    grid: Grid
    rows: list[Row]
    start: int = 0
    names: list[str] | None = None
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    in_columns: bool = False

    @property
    def labels(self) -> list[str] | None:
        return [" ".join(row.cells[: self.start]) for row in self.rows] if self.start else None
