"""How general a check is, read from the expressions that it was made on."""

from enum import IntEnum

import sympy
from sympy import Expr


class Strength(IntEnum):
    NUMERICAL = 1
    EXACT_INSTANCE = 2
    SYMBOLIC_ENTRIES = 3
    ALL_DIMENSIONS = 4

    def __str__(self) -> str:
        return self.name.lower().replace("_", " ")


def strength_of(*expressions: Expr) -> Strength:
    """Sizes are integer symbols. One matrix of fixed size rules out `ALL_DIMENSIONS`."""
    whole = sympy.Tuple(*expressions)
    if whole.has(sympy.Float):
        return Strength.NUMERICAL
    matrices = whole.atoms(sympy.MatrixSymbol, sympy.Identity, sympy.ZeroMatrix)
    sizes = {size for matrix in matrices for size in matrix.shape}
    # A size of 1 is the width of a vector, and restricts nothing.
    fixed = any(size.is_number and size != 1 for size in sizes)
    # The layout of a block matrix is an explicit matrix too, but its entries are matrices.
    fixed |= any(not matrix[0].is_Matrix for matrix in whole.atoms(sympy.ImmutableMatrix))
    if not fixed and any(symbol.is_integer for symbol in whole.atoms(sympy.Symbol)):
        return Strength.ALL_DIMENSIONS
    return Strength.SYMBOLIC_ENTRIES if whole.free_symbols else Strength.EXACT_INSTANCE
