"""LaTeX that needs amsmath alone."""

from symats.writing.tex.documents import latex

__all__ = ["latex"]
