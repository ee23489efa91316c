"""When Hθ = y and Lθ = ỹ give the same statistic.

These are Theorems 1.2 and 1.3 (`Theorem3` and `Theorem2` in the paper's source). The difference
of two ATS is a quadratic in x, and its three terms are the three conditions.
"""

from sympy import Expr, ImmutableMatrix, S

from proofs.checker.claims import Verdict, claim
from proofs.checker.facts import Fact
from proofs.checker.proof import Proof
from proofs.lemmas import (
    assume_consistent,
    assume_proportional,
    assume_root,
    linear_terms,
    origin,
    proportional_ats,
    quadratic_terms,
    same_solutions,
)
from proofs.notation import H, L, Pair, a, ats, ats_f, ats_s, column, gram, theta0, theta1, x, y, z

first, second = Pair(H, y), Pair(L, z)


@claim("Theorem 1.2 a", "conditions for the same hypothesis")
def same_hypothesis(proof: Proof) -> None:
    """If both systems have solutions, HᵀH = a·LᵀL and Hᵀy = a·Lᵀỹ for some a ≠ 0, then they
    have the same solutions."""
    conditions = assume_proportional(proof, first, second)
    norms = _norms_follow(proof, *conditions)
    equal = proof.show("so ATS(H) = a·ATS(L)", ats(first), a * ats(second), *conditions, norms)
    same_solutions(proof, first, second, equal, a)


@claim("Theorem 1.2 b", "conditions for equal ATS_s")
def equal_ats_s(proof: Proof) -> None:
    """For a fixed Σ, ATS_s is the same for all x if and only if HᵀH = a·LᵀL, Hᵀy = a·Lᵀỹ and
    ‖y‖² = a·‖ỹ‖² for some a > 0."""
    _standardised(proof, "ATS_s", ats_s(first), ats_s(second))


@claim("Theorem 1.2 c", "conditions for equal ATS_F")
def equal_ats_f(proof: Proof) -> None:
    """For a fixed Σ, ATS_F is the same for all x if and only if HᵀH = a·LᵀL, Hᵀy = a·Lᵀỹ and
    ‖y‖² = a·‖ỹ‖² for some a > 0."""
    _standardised(proof, "ATS_F", ats_f(first), ats_f(second))


@claim("Theorem 1.3 a", "conditions for a shifted ATS")
def shifted_ats(proof: Proof) -> None:
    """ATS(H, y) = ATS(L, ỹ) + ‖y‖² − ‖ỹ‖² for all x if and only if HᵀH = LᵀL and Hᵀy = Lᵀỹ."""
    shifted = ats(second) + gram(y) - gram(z)
    proof.show("(if) the ATS is shifted", ats(first), shifted, *_assume_equal_terms(proof))

    equal = proof.assume("(only if) the ATS is shifted for all x", ats(first), shifted, for_all=x)
    quadratic_terms(proof, equal, S.One, "the quadratic terms give HᵀH = LᵀL")
    linear_terms(proof, equal, H.T * y, L.T * z, "the linear terms give Hᵀy = Lᵀỹ")


@claim("Theorem 1.3 b", "conditions for equal ATS")
def equal_ats(proof: Proof) -> None:
    """The ATS is the same for all x if and only if HᵀH = LᵀL, Hᵀy = Lᵀỹ and ‖y‖ = ‖ỹ‖."""
    conditions = *_assume_equal_terms(proof), proof.assume("‖y‖² = ‖ỹ‖²", gram(y), gram(z))
    proof.show("(if) the ATS is the same", ats(first), ats(second), *conditions)

    equal = proof.assume("(only if) the ATS is the same", ats(first), ats(second), for_all=x)
    _three_conditions(proof, equal, S.One, "")


@claim("Theorems 1.2, 1.3", "the norm condition is redundant", Verdict.SHARPENED)
def norm_condition(proof: Proof) -> None:
    """Printed: ‖y‖² = a·‖ỹ‖² is a condition of its own, without which the ATS is shifted.

    Sharpened: both theorems assume non-empty solution sets, and then it follows from the other
    two conditions. With a = 1, the shift ‖y‖² − ‖ỹ‖² is always 0."""
    _norms_follow(proof, *assume_proportional(proof, first, second))

    with proof.aside():
        matrix, side, one = column(1, 0), column(1, 1), ImmutableMatrix([1])
        proof.equal("H = (1, 0)ᵀ and L = 1 have HᵀH = LᵀL", gram(matrix), gram(one))
        proof.equal("y = (1, 1) and ỹ = 1 have Hᵀy = Lᵀỹ", matrix.T * side, one.T * one)
        proof.differ("but Hθ = y has no solution, and ‖y‖ ≠ ‖ỹ‖", gram(side), gram(one))


def _norms_follow(proof: Proof, grams: Fact, crosses: Fact) -> Fact:
    solves = assume_consistent(proof), proof.assume("θ₁ solves Lθ = ỹ", z, L * theta1)
    normal = proof.show(
        "LᵀLθ₀ = LᵀLθ₁", gram(L) * theta0, gram(L) * theta1, *solves, grams, start=crosses / a
    )
    return proof.show("‖y‖² = a·‖ỹ‖²", gram(y), a * gram(z), *solves, grams, normal)


def _assume_equal_terms(proof: Proof) -> tuple[Fact, Fact]:
    return assume_root(proof), proof.assume("Hᵀy = Lᵀỹ", H.T * y, L.T * z)


def _standardised(proof: Proof, name: str, left: Expr, right: Expr) -> None:
    conditions = assume_proportional(proof, first, second)
    norms = proof.assume("‖y‖² = a·‖ỹ‖²", gram(y), a * gram(z))
    proof.show(f"(if) {name} is the same", left, right, *conditions, norms)
    _three_conditions(proof, *proportional_ats(proof, first, second, name), "a·")


def _three_conditions(proof: Proof, equal: Fact, scale: Expr, factor: str) -> None:
    quadratic_terms(proof, equal, scale, f"the quadratic terms give HᵀH = {factor}LᵀL")
    text = f"the linear terms give Hᵀy = {factor}Lᵀỹ"
    linear_terms(proof, equal, H.T * y, scale * L.T * z, text)
    text = f"x = 0 gives ‖y‖² = {factor}‖ỹ‖²"
    proof.show(text, gram(y), scale * gram(z), start=equal.at(x, origin))
