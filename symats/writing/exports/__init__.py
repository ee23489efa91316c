"""A reduction as R, Python, MATLAB or CSV."""
