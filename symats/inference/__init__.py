"""Null distributions, tests, power, and the analysis of data."""
