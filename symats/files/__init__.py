"""Files to grids of text cells, and data files to named columns."""

from symats.files.columns import DataTable, read_columns

__all__ = ["DataTable", "read_columns"]
