"""The law of a weighted sum of χ² variables, accurate in both tails."""

from symats.inference.distribution.law import WeightedChiSquare

__all__ = ["WeightedChiSquare"]
