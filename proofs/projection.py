"""The projection onto the row space of H, which depends on the hypothesis alone.

The first claim is Remark 1.2 (`Unique` in the paper's source). The second extends it to y ≠ 0.
"""

from sympy import Expr, MatrixSymbol, ZeroMatrix

from proofs.checker.algebra import Symmetric
from proofs.checker.claims import claim
from proofs.checker.facts import Fact
from proofs.checker.proof import Proof
from proofs.lemmas import assume_consistent, same_row_space, same_statistics
from proofs.notation import (
    H,
    L,
    Pair,
    ats,
    d,
    ell,
    gram,
    homogeneous,
    m,
    r,
    theta,
    theta0,
    x,
    y,
    z,
)

P, Q = Symmetric("P", d, d), Symmetric("Q", d, d)
H_plus, L_plus = MatrixSymbol("H⁺", d, m), MatrixSymbol("L⁺", d, ell)


@claim("Remark 1.2", "P and its roots give one test")
def one_projection(proof: Proof) -> None:
    """If Hθ = 0 and Lθ = 0 have the same solutions, then H⁺H = L⁺L. This P has the same null
    space and PᵀP = P, and all of its compact roots give the same three statistics."""
    product, keeps = _projector(proof, H, H_plus, P)
    _same_projector(proof, product, keeps)
    _idempotent(proof, product, keeps)
    solves = proof.assume("Hθ = 0", H * theta, ZeroMatrix(m, 1))
    proof.show("then Pθ = 0", P * theta, ZeroMatrix(d, 1), product.reversed, solves)
    solves = proof.assume("Pθ = 0", P * theta, ZeroMatrix(d, 1))
    proof.show("then Hθ = 0", H * theta, ZeroMatrix(m, 1), keeps, start=H * solves)

    roots = MatrixSymbol("K₁", r, d), MatrixSymbol("K₂", r, d)
    facts = [proof.assume(f"{root}ᵀ{root} = P", gram(root), P) for root in roots]
    same_statistics(proof, *map(homogeneous, roots), *facts)


@claim("beyond the paper", "the projection form is canonical")
def projection_form(proof: Proof) -> None:
    """For a consistent Hθ = y and P = H⁺H, the system Pθ = H⁺y has the same solutions, and both
    of its sides depend on the solution set alone. Its ATS is the squared distance from x to
    that set."""
    product, keeps = _projector(proof, H, H_plus, P)
    consistent = assume_consistent(proof)
    shared = proof.assume("Lθ = ỹ has the same solutions, θ₀ among them", z, L * theta0)
    other_product, same = _same_projector(proof, product, keeps)
    facts = consistent, product, keeps
    proof.show("H⁺y = L⁺ỹ", H_plus * y, L_plus * z, *facts, shared, other_product, same)

    solves = proof.assume("Pθ = H⁺y", P * theta, H_plus * y)
    proof.show("then Hθ = y", H * theta, y, *facts, start=H * solves)
    solves = proof.assume("Hθ = y", H * theta, y)
    projected = proof.show("then Pθ = H⁺y", P * theta, H_plus * y, product.reversed, solves)

    foot = x - (P * x - H_plus * y)
    proof.show("the point w = x − (Px − H⁺y) is a solution", H * foot, y, *facts)
    proof.show(
        "‖x − θ‖² = ATS + ‖w − θ‖² for every solution θ, so w is the nearest",
        gram(x - theta),
        ats(Pair(P, H_plus * y)) + gram(foot - theta),
        projected,
        *facts,
        _idempotent(proof, product, keeps),
    )


def _projector(proof: Proof, matrix: Expr, inverse: Expr, projector: Expr) -> tuple[Fact, Fact]:
    text = f"Penrose: {projector} = {inverse}{matrix}"
    return (
        proof.given(f"{text} is symmetric.", inverse * matrix, projector),
        proof.given(f"{text} has {matrix}{projector} = {matrix}.", matrix * projector, matrix),
    )


def _idempotent(proof: Proof, product: Fact, keeps: Fact) -> Fact:
    return proof.show("PᵀP = P", gram(P), P, product, start=H_plus * keeps)


def _same_projector(proof: Proof, product: Fact, keeps: Fact) -> tuple[Fact, Fact]:
    """The facts L⁺L = Q and P = Q."""
    other_product, other_keeps = _projector(proof, L, L_plus, Q)
    from_h, from_l = same_row_space(proof)
    l_kept = proof.show("LP = L", L * P, L, from_h, keeps)
    h_kept = proof.show("HQ = H", H * Q, H, from_l, other_keeps)
    is_q = proof.show("so QP = Q", Q * P, Q, other_product, start=L_plus * l_kept)
    is_p = proof.show("and PQ = P", P * Q, P, product, start=H_plus * h_kept)
    return other_product, proof.show("by symmetry, P = Q", P, Q, start=is_q - is_p.T)
