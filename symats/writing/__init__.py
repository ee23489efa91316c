"""Results as text, LaTeX, JSON, code and plots. Importing this tells results how to print."""

from symats.writing import text
from symats.writing.records import frames as analysis_frames
from symats.writing.tex import latex

__all__ = ["analysis_frames", "latex", "text"]
