"""Verdicts, checks and witnesses for matrices of fixed size."""
