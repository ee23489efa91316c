"""MATLAB and GNU Octave."""

from symats.reading.languages.matlab.script import read

__all__ = ["read"]
