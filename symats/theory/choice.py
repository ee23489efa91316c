"""What the choice among the matrices of one hypothesis does to the test.

The ATS is (x − θ₀)ᵀHᵀH(x − θ₀), so H weighs the departures from the hypothesis by the eigenvalues
of HᵀH. The projection matrix weighs all alike, and so does each of its roots (Remark 1.2).
"""

from collections.abc import Callable
from typing import Literal, TypeAlias

import numpy as np

from symats.theory.notation import Array, Matrix

Reach: TypeAlias = Literal["one value", "from the WTS to 1", "from 0 to 1"]


def projected_right_side(apply_projector: Callable[[Array], Array], solution: Array) -> Array:
    """Remark 1.2, for y ≠ 0 too: the projection form is Pθ = Pθ₀, with P = H⁺H."""
    right: Array = apply_projector(solution[None])[0]
    return right


def uniformity_gaps(L: Matrix) -> Array:
    """LLᵀ − cI for a compact root, up to the weights. It is 0 just if all eigenvalues are equal."""
    products: Array = L.ring.multiply(L.rows, L.rows.T) * L.weights
    products[np.diag_indices(len(products))] -= products[0, 0]
    return products


def pvalue_reach(variance_rank: int, is_in_range: bool) -> Reach:
    """The p-values that all formulations give at one x, by whether Hx − y is in the range of M.

    If it is, they fill the open interval from P(χ²₁ > WTS) to 1, or for rank 1 equal its lower end.
    """
    if not is_in_range:
        return "from 0 to 1"
    return "one value" if variance_rank == 1 else "from the WTS to 1"
