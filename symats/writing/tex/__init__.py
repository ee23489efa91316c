"""Reports and formulas as LaTeX that needs amsmath alone."""
