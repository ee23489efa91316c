"""Comparison, verification and certificates."""
