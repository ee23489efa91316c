"""Files to grids of text cells and to named columns, and results to files."""
