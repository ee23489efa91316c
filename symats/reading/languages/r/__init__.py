"""R code, read by R's own rules and computed exactly. Nothing is executed."""

from symats.reading.languages.r.script import read

__all__ = ["read"]
