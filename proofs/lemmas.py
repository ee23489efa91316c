"""Arguments that several proofs use. Each is checked afresh inside the proof that calls it."""

from sympy import Expr, MatrixSymbol, S, ZeroMatrix

from proofs.checker.facts import Fact
from proofs.checker.proof import Proof
from proofs.notation import (
    H,
    L,
    Pair,
    a,
    ats,
    ats_f,
    ats_s,
    d,
    divisor_f,
    divisor_s,
    ell,
    gram,
    m,
    r,
    theta,
    theta0,
    x,
    y,
)

u, v = MatrixSymbol("u", d, 1), MatrixSymbol("v", d, 1)
U = MatrixSymbol("U", m, r)
origin = ZeroMatrix(d, 1)


def assume_consistent(proof: Proof) -> Fact:
    return proof.assume("θ₀ solves Hθ = y", y, H * theta0)


def assume_root(proof: Proof, root: Expr = L) -> Fact:
    return proof.assume("LᵀL = HᵀH", gram(H), gram(root))


def assume_proportional(proof: Proof, first: Pair, second: Pair) -> tuple[Fact, Fact]:
    (H, y), (L, z) = first, second
    return (
        proof.assume("HᵀH = a·LᵀL", gram(H), a * gram(L)),
        proof.assume("Hᵀy = a·Lᵀỹ", H.T * y, a * L.T * z),
    )


def column_basis(proof: Proof) -> Fact:
    text = "The column space of H has an orthonormal basis, the r columns of U: UUᵀH = H."
    return proof.given(text, U * U.T * H, H)


def same_row_space(proof: Proof) -> tuple[Fact, Fact]:
    """L = AH and H = BL, for two formulations of one consistent hypothesis."""
    A, B = MatrixSymbol("A", ell, m), MatrixSymbol("B", m, ell)
    text = "Matrices with one null space have one row space, so"
    return proof.given(f"{text} L = AH.", L, A * H), proof.given(f"{text} H = BL.", H, B * L)


def same_standardised(proof: Proof, first: Pair, second: Pair, *conditions: Fact) -> None:
    proof.show("ATS_s is the same for both", ats_s(first), ats_s(second), *conditions)
    proof.show("ATS_F is the same for both", ats_f(first), ats_f(second), *conditions)


def same_statistics(proof: Proof, first: Pair, second: Pair, *conditions: Fact) -> Fact:
    """Check all three statistics, and return the equality of the ATS."""
    equal = proof.show("the ATS is the same for both", ats(first), ats(second), *conditions)
    same_standardised(proof, first, second, *conditions)
    return equal


def same_solutions(
    proof: Proof, first: Pair, second: Pair, equal: Fact, scale: Expr = S.One
) -> None:
    """From ATS(first) = scale·ATS(second) for all x: a solution is a zero of the ATS."""
    for name, source, target, start, factor in (
        ("first", first, second, equal.reversed / scale, 1 / scale),
        ("second", second, first, equal, scale),
    ):
        solves = proof.assume(f"θ solves the {name} system", source.matrix * theta, source.side)
        zero = proof.show(f"the {name} ATS is 0 at θ", ats(source, theta), ZeroMatrix(1, 1), solves)
        proof.show_by_norm(
            f"so a solution of the {name} system solves the other",
            target.matrix * theta,
            target.side,
            start=start.at(x, theta) + factor * zero,
        )


def quadratic_terms(proof: Proof, equal: Fact, scale: Expr, text: str) -> Fact:
    """HᵀH = scale·LᵀL, from ATS(H) = scale·ATS(L) + constant for all x, by polarisation."""
    mixed = equal.at(x, u + v) - equal.at(x, u) - equal.at(x, v) + equal.at(x, origin)
    return proof.show_by_probing(text, gram(H), scale * gram(L), probes=(u, v), start=mixed / 2)


def linear_terms(proof: Proof, equal: Fact, left: Expr, right: Expr, text: str) -> Fact:
    """Hᵀy = scale·Lᵀỹ, given as left and right, from the odd part of the same equation."""
    odd = equal.at(x, -u) - equal.at(x, u)
    return proof.show_by_probing(text, left, right, probes=(u,), start=odd / 4)


def proportional_ats(proof: Proof, first: Pair, second: Pair, name: str) -> tuple[Fact, Expr]:
    """Assume that ATS_s, or ATS_F, agrees for all x. Then ATS(first) = a·ATS(second), a > 0."""
    divisor = {"ATS_s": divisor_s, "ATS_F": divisor_f}[name]
    left, right = (ats(pair) / divisor(pair) for pair in (first, second))
    equal = proof.assume(f"(only if) {name} is the same for all x", left, right, for_all=x)
    scale = divisor(first) / divisor(second)
    text = f"ATS(H) = a·ATS(L), where a is the ratio of the positive divisors in {name}"
    return proof.show(text, ats(first), scale * ats(second), start=equal * divisor(first)), scale
