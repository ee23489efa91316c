"""The notation of symats: [1 -1 0; 0 1 -1], 2*[1, -1], P(3) ⊗ J(5)/5."""

from symats.reading.languages.notation.statements import read, run

__all__ = ["read", "run"]
