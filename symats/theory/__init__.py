"""The formulas of Sattler and Rosenbaum, for any numbers: floats, fractions, balls or symbols.

Results are numbered as in the preprint. Nothing here holds a tolerance, or imports from symats.
"""
