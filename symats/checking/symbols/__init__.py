"""Verdicts for all sizes, and the values of the symbols at which they turn."""
