"""When Hθ = y and Lθ = ỹ are the same test. All is said by three conditions, for some a > 0:

    gram    a·LᵀL = HᵀH        cross   a·Lᵀỹ = Hᵀy        norm    a·‖ỹ‖² = ‖y‖²

Theorem 1.1    For y = 0 and ỹ = 0, gram with a = 1 gives the same hypothesis and statistics.
Theorem 1.2a   gram and cross give the same hypothesis. They are sufficient, but not necessary.
Theorem 1.2b   ATS_s is the same for all x and Σ if and only if all three hold; 1.2c: ATS_F too.
Theorem 1.3a   The two ATS differ by ‖y‖² − ‖ỹ‖² if and only if gram and cross hold with a = 1.
Theorem 1.3b   They are equal if and only if all three hold with a = 1.
"""

from dataclasses import dataclass

import numpy as np

from symats.theory.notation import Array, Matrix, Scalar


@dataclass(frozen=True)
class Conditions:
    """The paper's conditions on (H, y) and (L, ỹ), with a = 1 where no a fits the first."""

    gram: bool  # a·LᵀL = HᵀH
    cross: bool  # a·Lᵀỹ = Hᵀy
    norm: bool  # a·‖ỹ‖² = ‖y‖²
    a: Scalar


def gram(H: Matrix) -> Array:
    """HᵀH."""
    return H.ring.multiply(H.rows.T * H.weights, H.rows)


def cross_term(H: Matrix, y: Array) -> Array:
    """Hᵀy."""
    term: Array = H.apply_transposed((y * H.weights)[None])[0]
    return term


def augmented_gram(H: Matrix, y: Array) -> Array:
    """(H, y)ᵀ(H, y), with HᵀH, Hᵀy and ‖y‖² in it. The conditions make two proportional."""
    rows = np.column_stack([H.rows, y])
    return H.ring.multiply(rows.T * H.weights, rows)


def scale(traces: tuple[Scalar, Scalar]) -> Scalar:
    """The only a that can fit, from tr HᵀH and tr LᵀL."""
    return traces[0] / traces[1]


def gap(entries: tuple[Scalar, Scalar], traces: tuple[Scalar, Scalar]) -> Scalar:
    """What must vanish for an entry of the first Gram matrix to be a times that of the second."""
    return entries[0] * traces[1] - entries[1] * traces[0]


def is_root(conditions: Conditions, a_is_one: bool) -> bool:
    """Theorem 1.1."""
    return a_is_one and conditions.gram


def proportional(conditions: Conditions) -> bool:
    """Theorem 1.2 a."""
    return conditions.gram and conditions.cross


def same_standardized(conditions: Conditions) -> bool:
    """Theorem 1.2 b and c."""
    return proportional(conditions) and conditions.norm


def shifted_ats(conditions: Conditions, a_is_one: bool) -> bool:
    """Theorem 1.3 a."""
    return a_is_one and proportional(conditions)


def same_ats(conditions: Conditions, a_is_one: bool) -> bool:
    """Theorem 1.3 b, which for y = 0 is Theorem 1.1."""
    return a_is_one and same_standardized(conditions)
