"""Theorem 1.1 (`Theorem1` in the paper's source): hypotheses with y = 0."""

from sympy import ImmutableMatrix, S, Trace, diag, eye, symbols

from proofs.checker.claims import Verdict, claim
from proofs.checker.proof import Proof
from proofs.lemmas import (
    assume_root,
    proportional_ats,
    quadratic_terms,
    same_solutions,
    same_standardised,
    same_statistics,
)
from proofs.notation import H, L, a, ats, ats_f, ats_s, cov, gram, homogeneous, variance, x

first, second = homogeneous(H), homogeneous(L)


@claim("Theorem 1.1", "a root keeps the test, for y = 0")
def root_keeps_everything(proof: Proof) -> None:
    """If LᵀL = HᵀH, then Hθ = 0 and Lθ = 0 have the same solutions, ATS, ATS_s and ATS_F.
    Conversely, if the ATS is the same for all x, then LᵀL = HᵀH."""
    equal = same_statistics(proof, first, second, assume_root(proof))
    same_solutions(proof, first, second, equal)

    equal = proof.assume("(converse) the ATS is the same", ats(first), ats(second), for_all=x)
    quadratic_terms(proof, equal, S.One, "the quadratic terms give LᵀL = HᵀH")


@claim("Theorem 1.1, end", "what equal ATS_s or ATS_F needs", Verdict.CORRECTED)
def proportional_is_enough(proof: Proof) -> None:
    """Printed: LᵀL = HᵀH is necessary for equal ATS_s, and for equal ATS_F.

    Corrected: each of them is the same for all x if and only if HᵀH = a·LᵀL for some a > 0.
    The printed sentence is right if it is read as about all three statistics at once."""
    with proof.counterexample():
        for row in ([1], [1, -1]):
            matrix = ImmutableMatrix([row])
            point = ImmutableMatrix(symbols(f"x:{len(row)}"))
            proof.differ(f"H = {row} and L = 2H have LᵀL ≠ HᵀH", gram(matrix), gram(2 * matrix))
            for name, statistic in (("ATS_s", ats_s), ("ATS_F", ats_f)):
                values = (statistic(homogeneous(k * matrix), point, eye(len(row))) for k in (1, 2))
                proof.equal(f"yet for H = {row} and Σ = I, {name} agrees for all x", *values)

    proportional = proof.assume("(if) HᵀH = a·LᵀL", gram(H), a * gram(L))
    same_standardised(proof, first, second, proportional)
    for name in ("ATS_s", "ATS_F"):
        equal, scale = proportional_ats(proof, first, second, name)
        quadratic_terms(proof, equal, scale, f"so equal {name} gives HᵀH = a·LᵀL")


@claim("Theorem 1.1, proof", "order of factors in the traces", Verdict.CORRECTED)
def order_in_the_trace(proof: Proof) -> None:
    """Printed: the traces in ATS_F are written with ΣLLᵀ, and with ΣHHᵀ.

    Corrected: tr M = tr ΣHᵀH and tr M² = tr (ΣHᵀH)². The theorem is not affected."""
    with proof.counterexample():
        matrix, weights = ImmutableMatrix([[0, 1], [0, 0]]), diag(1, 2)
        proof.equal(
            "H = [0 1; 0 0], Σ = diag(1, 2): tr ΣHHᵀ = 1", Trace(weights * gram(matrix.T)), 1
        )
        proof.equal("but tr HΣHᵀ = 2", Trace(variance(homogeneous(matrix), weights)), 2)

    M, G = variance(first), gram(H)
    proof.show("tr M = tr ΣHᵀH", Trace(M), Trace(cov * G))
    square = proof.term(cov * G * cov * G, cov * cov * G * G, "Σ²(HᵀH)² for (ΣHᵀH)²")
    proof.show("tr M² = tr (ΣHᵀH)²", Trace(M * M), Trace(square))


@claim("Simulation, end", "tr Var(HT) = tr Var(LT)")
def total_variance(proof: Proof) -> None:
    """If LᵀL = HᵀH, then HT and LT have the same total variance, for any random vector T with
    covariance Σ. The same goes for their sample covariances."""
    proof.cite("Var(AT) = A·Var(T)·Aᵀ, for the covariance and the sample covariance alike.")
    root = assume_root(proof)
    proof.show("tr HΣHᵀ = tr LΣLᵀ", Trace(variance(first)), Trace(variance(second)), root)
