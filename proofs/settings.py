"""The three settings of the paper's simulation, for every q and p."""

from sympy import (
    BlockMatrix,
    Expr,
    Identity,
    ImmutableMatrix,
    MatrixSymbol,
    S,
    Symbol,
    diag,
    eye,
    ones,
    sqrt,
)

from proofs.checker.algebra import Symmetric
from proofs.checker.claims import Verdict, claim
from proofs.checker.facts import Fact
from proofs.checker.proof import Proof
from proofs.notation import Pair, ats, ats_f, ats_s, column, gram

q = Symbol("q", integer=True, positive=True)
RANK = "rank H = rank HᵀH, and L has independent rows if LLᵀ is nonsingular."

# In setting C, h marks the p diagonal entries among the p(p + 1)/2 entries of vech V.
p = Symbol("p", integer=True, positive=True)
size = p * (p + 1) / 2
h, one, point = (MatrixSymbol(name, size, 1) for name in ("h", "1", "x"))
gamma = Symbol("γ", real=True)
trace_hypothesis = Pair(h * h.T, gamma * h)


@claim("Setting A", "rank 1, and a root for every q")
def two_groups(proof: Proof) -> None:
    """P₂ ⊗ J, with J the q×q matrix of ones, has rank 1 and the compact root
    √(q/2)·(1, −1) ⊗ 1ᵀ."""
    one = MatrixSymbol("1", q, 1)
    count = proof.assume("the vector of q ones has 1ᵀ1 = q", gram(one), q * Identity(1))
    matrix = _kronecker(_centering(2), one * one.T)
    root = _kronecker(sqrt(q / 2) * column(1, -1).T, one.T)
    proof.show("LᵀL = HᵀH", gram(root), gram(matrix), count)
    proof.show("LLᵀ = q², so the rank is 1", gram(root.T), q**2 * Identity(1), count)
    proof.cite(RANK)


@claim("Setting B", "rank 2q, and a root for every q")
def three_groups(proof: Proof) -> None:
    """P₃ ⊗ I, with I of size q, has rank 2q and the compact root C ⊗ I, where C has the rows
    (2, −1, −1)/√6 and (0, 1, −1)/√2."""
    length = proof.term(sqrt(6), sqrt(5), "√5 for √6")
    contrasts = diag(1 / length, 1 / sqrt(2)) * ImmutableMatrix([[2, -1, -1], [0, 1, -1]])
    matrix, root = _kronecker(_centering(3), Identity(q)), _kronecker(contrasts, Identity(q))
    proof.show("LᵀL = HᵀH", gram(root), gram(matrix))
    proof.show("LLᵀ = I, so the rank is 2q", gram(root.T), _kronecker(eye(2), Identity(q)))
    proof.cite(RANK)


@claim("Setting C", "the right side must be gamma h", Verdict.CORRECTED)
def trace_right_side(proof: Proof) -> None:
    """Printed: tr V = γ is written as hhᵀ·vech V = γ·1.

    Corrected: the right side is γ·h. The printed system has no solution for p ≥ 2 and γ ≠ 0,
    since its ATS exceeds that of the corrected one by γ²p(p − 1)/2."""
    with proof.counterexample():
        marks = _diagonal_marks(2)
        matrix = marks * marks.T
        proof.equal("p = 2: row 2 of hhᵀ is zero", matrix[1, :], column(0, 0, 0).T)
        augmented = matrix.row_join(column(1, 1, 1))
        proof.differ("for γ = 1, the right side raises the rank", augmented.rank(), matrix.rank())

    count = _count_marks(proof)
    side = gamma * Identity(1)
    on_trace = proof.assume("(only if) tr V = hᵀ·vech V = γ", h.T * point, side)
    proof.show("hhᵀ·vech V = γ·h", h * h.T * point, gamma * h, on_trace)
    solves = proof.assume("(if) hhᵀ·vech V = γ·h", h * h.T * point, gamma * h)
    proof.show("hᵀ·vech V = γ", h.T * point, side, count, start=h.T * solves / p)

    overlap = proof.assume("hᵀ1 = p", h.T * one, p * Identity(1))
    entries = proof.assume("1ᵀ1 = p(p + 1)/2", gram(one), size * Identity(1))
    shift = gamma**2 * p * (p - 1) / 2
    proof.show(
        "the printed ATS is the corrected one plus γ²p(p − 1)/2",
        ats(Pair(h * h.T, gamma * one), point),
        ats(trace_hypothesis, point) + shift * Identity(1),
        count,
        overlap,
        entries,
    )
    # As p runs through the positive integers, p + 1 runs through those from 2.
    nonzero = shift.subs({p: p + 1, gamma: Symbol("γ", real=True, nonzero=True)})
    proof.positive("that shift is positive for p ≥ 2 and γ ≠ 0", nonzero)
    proof.cite("An ATS is never negative, and it is 0 at a solution.")

    with proof.aside():
        for order in (2, 3, 4):
            V = MatrixSymbol("V", order, order).as_explicit()
            text = "hᵀ·vech V = tr V, for p = 2, 3 and 4"
            proof.equal(text, _diagonal_marks(order).T * _vech(V), V.trace())


@claim("Setting C, tables", "the reduced side is sqrt(p) gamma", Verdict.CORRECTED)
def trace_reduced_pair(proof: Proof) -> None:
    """Printed: the reduced pair is (L, γ), where L is not written out.

    Corrected: the compact root √p·hᵀ goes with √p·γ. The pair (hᵀ, γ) keeps ATS_s and ATS_F,
    but divides the ATS by p."""
    with proof.counterexample():
        marks, at = _diagonal_marks(2), column(0, 0, 0)
        proof.equal("p = 2, γ = 1, x = 0: the ATS is 2", ats(Pair(marks * marks.T, marks), at), 2)
        for name, root in (("√2·hᵀ", sqrt(2) * marks.T), ("hᵀ", marks.T)):
            proof.equal(f"the pair ({name}, γ) gives 1", ats(Pair(root, column(1)), at), 1)

    count = _count_marks(proof)
    plain = Pair(h.T, gamma * Identity(1))
    side = proof.term(sqrt(p), 1, "γ for √p·γ") * plain.side
    root = Pair(sqrt(p) * h.T, side)
    proof.show("√p·hᵀ is a root", gram(root.matrix), gram(h * h.T), count)
    covariance = Symmetric("Σ", size, size)
    for name, other, divisor in (("(√p·hᵀ, √p·γ)", root, 1), ("(hᵀ, γ)", plain, p)):
        left, right = ats(other, point), ats(trace_hypothesis, point) / divisor
        proof.show(
            f"the ATS of {name} is {S.One / divisor} times that of (hhᵀ, γ·h)", left, right, count
        )
        for label, statistic in (("ATS_s", ats_s), ("ATS_F", ats_f)):
            left, right = (statistic(pair, point, covariance) for pair in (other, trace_hypothesis))
            proof.show(f"{name} keeps {label}", left, right, count)


def _count_marks(proof: Proof) -> Fact:
    return proof.assume("h has p ones and otherwise zeros: hᵀh = p", gram(h), p * Identity(1))


def _centering(groups: int) -> ImmutableMatrix:
    return ImmutableMatrix(eye(groups) - ones(groups) / groups)


def _kronecker(numbers: ImmutableMatrix, block: Expr) -> BlockMatrix:
    return BlockMatrix([[number * block for number in row] for row in numbers.tolist()])


def _vech(matrix: ImmutableMatrix) -> ImmutableMatrix:
    return column(*(matrix[i, j] for i in range(matrix.rows) for j in range(i, matrix.cols)))


def _diagonal_marks(order: int) -> ImmutableMatrix:
    return _vech(eye(order))
