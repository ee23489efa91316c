"""H, y, x, Σ and their labels, checked once."""
