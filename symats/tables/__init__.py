"""Files to grids of text cells, and data files to named columns."""

from symats.tables.columns import DataTable, read_columns

__all__ = ["DataTable", "read_columns"]
