"""The three settings of the paper's simulation, for every q and p."""

from sympy import (
    BlockMatrix,
    Expr,
    Identity,
    ImmutableMatrix,
    MatrixSymbol,
    Rational,
    Symbol,
    ZeroMatrix,
    diag,
    eye,
    ones,
    sqrt,
    symbols,
)

from proofs.checker.claims import Claim, Verdict
from proofs.checker.instances import differ, equal, less
from proofs.checker.proof import Proof
from proofs.checker.statements import Equation, Implication, if_and_only_if
from proofs.lemmas import DIVISORS, same, same_statistics, traces
from proofs.notation import Pair, ats, column, d, gram, x

q, p = symbols("q p", integer=True, positive=True)


def _centering(groups: int) -> ImmutableMatrix:
    return ImmutableMatrix(eye(groups) - ones(groups) / groups)


def _kronecker(numbers: ImmutableMatrix, block: Expr) -> BlockMatrix:
    return BlockMatrix([[number * block for number in row] for row in numbers.tolist()])


def _root_with_orthogonal_rows(matrix: Expr, root: Expr, square: Expr) -> list[Equation]:
    return [
        Equation("LᵀL = HᵀH", gram(root), gram(matrix)),
        Equation("the rows of L are orthogonal and not zero", gram(root.T), square),
    ]


q_ones = MatrixSymbol("1", q, 1)
COUNT = Equation("the vector of q ones has 1ᵀ1 = q", gram(q_ones), q * Identity(1))
ROOT_A = _root_with_orthogonal_rows(
    _kronecker(_centering(2), q_ones * q_ones.T),
    _kronecker(sqrt(q / 2) * column(1, -1).T, q_ones.T),
    q**2 * Identity(1),
)

two_groups = Claim(
    "Setting A",
    "a root of one row, for every q",
    "P₂ ⊗ J, with J the q×q matrix of ones, has the root √(q/2)·(1, −1) ⊗ 1ᵀ, which is not zero.",
    implications=[Implication([COUNT], ROOT_A)],
    derivation=lambda proof: proof.show_all(ROOT_A, COUNT),
)

contrasts = diag(1 / sqrt(6), 1 / sqrt(2)) * ImmutableMatrix([[2, -1, -1], [0, 1, -1]])
ROOT_B = _root_with_orthogonal_rows(
    *(_kronecker(numbers, Identity(q)) for numbers in (_centering(3), contrasts, eye(2)))
)

three_groups = Claim(
    "Setting B",
    "a root of 2q rows, for every q",
    """P₃ ⊗ I, with I of size q, has the root C ⊗ I, where C has the rows (2, −1, −1)/√6 and
    (0, 1, −1)/√2. Its 2q rows are orthonormal.""",
    implications=[Implication([], ROOT_B)],
    derivation=lambda proof: proof.show_all(ROOT_B),
)

saving = 1 - Rational("2.133") / Rational("2.944")

saved_time = Claim(
    "Setting B, text",
    "the saving at q = 20 is 27.5%",
    "The text has more than 30% for q ≥ 20, but its table has 2.133 s against 2.944 s at q = 20.",
    Verdict.MISPRINT,
    instances=[less("that saves 27.5%", abs(saving - Rational("0.275")), Rational("0.0005"))],
)

# In setting C, h marks the p diagonal entries among the d = p(p + 1)/2 entries of x = vech V.
h, d_ones = MatrixSymbol("h", d, 1), MatrixSymbol("1", d, 1)
gamma, unit = Symbol("γ", real=True), Identity(1)
printed, corrected = Pair(h * h.T, gamma * d_ones), Pair(h * h.T, gamma * h)
MARKS = Equation("h has p ones and otherwise zeros: hᵀh = p", gram(h), p * unit)
SUMS = [
    MARKS,
    Equation("hᵀ1 = p", h.T * d_ones, p * unit),
    Equation("1ᵀ1 = d", gram(d_ones), d * unit),
]
ON_TRACE = Equation("hᵀx = γ", h.T * x, gamma * unit)
SOLVES = Equation("hhᵀx = γ·h", h * h.T * x, gamma * h)
SOLVES_PRINTED = Equation("hhᵀx = γ·1", h * h.T * x, gamma * d_ones)
DEGENERATE = Equation("γ(d − p) = 0", gamma * (p - d) * unit, ZeroMatrix(1, 1))
SHIFT = Equation(
    "the printed ATS is the corrected one plus γ²(d − p)",
    ats(printed),
    ats(corrected) + gamma**2 * (d - p) * unit,
    x,
)
marks = column(1, 0, 1)


def _trace_right_side(proof: Proof) -> None:
    proof.show(SOLVES, proof.assume(ON_TRACE))
    proof.show(ON_TRACE, proof.assume(MARKS), start=h.T * proof.assume(SOLVES) / p)
    solved = proof.assume(SOLVES_PRINTED)
    proof.show(DEGENERATE, *proof.assume_all(*SUMS), start=d_ones.T * solved - h.T * solved)
    proof.show_all([SHIFT], *SUMS)


trace_right_side = Claim(
    "Setting C",
    "the right side must be gamma h",
    """Printed: hᵀx = γ, for x = vech V, is written as hhᵀx = γ·1.

    The right side is γ·h. The printed system has a solution only if γ(d − p) = 0, where
    d − p = p(p − 1)/2, and its ATS exceeds that of the corrected one by γ²(d − p).""",
    Verdict.CORRECTED,
    implications=[
        *if_and_only_if([ON_TRACE], [SOLVES], given=[MARKS]),
        Implication([*SUMS, SOLVES_PRINTED], [DEGENERATE]),
        Implication(SUMS, [SHIFT]),
    ],
    derivation=_trace_right_side,
    counterexample=[
        equal("p = 2: row 2 of hhᵀ is zero", (marks * marks.T)[1, :], column(0, 0, 0).T),
        differ(
            "for γ = 1, the right side raises the rank",
            (marks * marks.T).row_join(column(1, 1, 1)).rank(),
            (marks * marks.T).rank(),
        ),
    ],
)

marked_trace = Claim(
    "Setting C",
    "h'vech V is the trace of V",
    """The marks h pick the diagonal out of vech V, for every p. They have d = p(p + 1)/2 entries,
    and hᵀh = hᵀ1 = p, as the other claims on this setting assume.""",
    coq=["marks_give_trace", "marks_are_counted"],
)

plain, compact = Pair(h.T, gamma * unit), Pair(sqrt(p) * h.T, sqrt(p) * gamma * unit)
REDUCED = [
    Equation("√p·hᵀ is a root", gram(compact.matrix), gram(h * h.T)),
    *same_statistics(compact, corrected),
    Equation("(hᵀ, γ) divides the ATS by p", ats(plain), ats(corrected) / p, x),
    *(same(name, plain, corrected) for name in DIVISORS),
]
zero = column(0, 0, 0)

trace_reduced_pair = Claim(
    "Setting C, ATS",
    "the ATS needs sqrt(p) gamma",
    """Printed: the reduced pair is (L, γ), where L is not written out.

    With L = hᵀ that is right for ATS_s, but it divides the ATS by p. The compact root √p·hᵀ goes
    with √p·γ. The table reports only times, which do not depend on the right side.""",
    Verdict.CLARIFIED,
    implications=[Implication([MARKS], REDUCED, traces(plain, compact, corrected))],
    derivation=lambda proof: proof.show_all(REDUCED, MARKS),
    examples=[
        equal("p = 2, γ = 1, x = 0: the ATS is 2", ats(Pair(marks * marks.T, marks), zero), 2),
        equal("the pair (hᵀ, γ) gives 1", ats(Pair(marks.T, column(1)), zero), 1),
        equal("so does (√2·hᵀ, γ)", ats(Pair(sqrt(2) * marks.T, column(1)), zero), 1),
    ],
)
