"""Hypotheses, structured matrices and the statistics."""
