"""Reducing Hθ = y to fewer rows.

These are Remark 1.4 and Lemmas 1.5 and 1.7 (`Multiplerow`, `Lemma3` and `Lemma2` in the paper's
source), with the comments that follow the lemmas and the identity behind them.
"""

from sympy import BlockMatrix, Identity, ImmutableMatrix, MatrixSymbol, Symbol, eye, sqrt, symbols

from proofs.checker.claims import Claim, Verdict
from proofs.checker.instances import differ, equal
from proofs.checker.statements import Equation, Implication
from proofs.lemmas import same_statistics, traces
from proofs.notation import H, Pair, ats, ats_s, column, d, gram, theta0, x, y

k, n = symbols("k n", integer=True, positive=True)
c, v, h = MatrixSymbol("c", k, 1), MatrixSymbol("v", k, 1), MatrixSymbol("h", d, 1)
other_rows, other_side = MatrixSymbol("N", n, d), MatrixSymbol("w", n, 1)
s = Symbol("s", positive=True)
before = Pair(BlockMatrix([[c * h.T], [other_rows]]), BlockMatrix([[v], [other_side]]))
after = Pair(BlockMatrix([[s * h.T], [other_rows]]), BlockMatrix([[c.T * v / s], [other_side]]))
MERGEABLE = [
    Equation("θ₀ solves the k rows", v, c * h.T * theta0),
    Equation("s = ‖c‖", gram(c), s**2 * Identity(1)),
]

merging_rows = Claim(
    "Remark 1.4",
    "proportional rows merge into one",
    """Let k rows of a consistent hypothesis read c·hᵀθ = v, with c ≠ 0. The one row
    ‖c‖·hᵀθ = cᵀv/‖c‖ can take their place, and all three statistics stay.""",
    coq=["proportional_rows_merge"],
    implications=[Implication(MERGEABLE, same_statistics(before, after), traces(before, after))],
    derivation=lambda proof: proof.show_all(same_statistics(before, after), *MERGEABLE),
)

reduced_pair = Claim(
    "Lemmas 1.5, 1.7",
    "a reduced pair exists, with a = 1",
    """If Hθ = y has a solution, then there is a pair (L, ỹ) with r rows that has LᵀL = HᵀH,
    Lᵀỹ = Hᵀy and ‖ỹ‖ = ‖y‖.""",
    coq=["reduced_pair_exists"],
)

twice, side, root = ImmutableMatrix([[1, 0], [1, 0]]), column(1, 1), column(sqrt(2), 0).T
solution, free = root.T.gauss_jordan_solve(twice.T * side)

unique_side = Claim(
    "after Lemma 1.7",
    "a compact root has one right side",
    """Printed: some solutions ỹ of Lᵀỹ = Hᵀy may have the norm of y while others do not.

    For a consistent hypothesis and a compact root L there is one solution, and it has the norm
    of y. The printed remark is true of roots with more than r rows.""",
    Verdict.CORRECTED,
    coq=["reduced_side_is_unique", "reduced_side_iff_image_of_solution"],
    counterexample=[
        equal("H = [1 0; 1 0] has the compact root L = (√2, 0)", gram(root), gram(twice)),
        equal("for y = (1, 1), Lᵀỹ = Hᵀy leaves no entry of ỹ free", len(free), 0),
        equal("and its one solution has the norm of y", gram(solution), gram(side)),
    ],
    examples=[
        equal("with L = H, ỹ = (2, 0) has Lᵀỹ = Hᵀy", twice.T * column(2, 0), twice.T * side),
        differ("and another norm", gram(column(2, 0)), gram(side)),
    ],
)

t = Symbol("x", real=True)

rescaling = Claim(
    "after Lemma 1.5",
    "the rescaling factor is 1",
    """Printed: if ‖ỹ‖ ≠ ‖y‖, multiply L and ỹ by ‖y‖/‖ỹ‖ to meet the conditions.

    Rescaling never changes ATS_s. The lemma holds because the norms are already equal under its
    premises, so that the factor is 1; for y = 0 it is 0/0.""",
    Verdict.SHARPENED,
    coq=["reduced_side_is_unique"],
    examples=[
        equal(
            "H = (1, 0)ᵀ, y = (1, 1), Σ = 1: ATS_s = (x − 1)² + 1",
            ats_s(Pair(column(1, 0), column(1, 1)), column(t), eye(1)),
            (t - 1) ** 2 + 1,
        ),
        equal(
            "its reduced pair L = ỹ = 1 has ATS_s = (x − 1)²",
            ats_s(Pair(column(1), column(1)), column(t), eye(1)),
            (t - 1) ** 2,
        ),
        equal(
            "and so has the rescaled pair L = ỹ = √2",
            ats_s(Pair(column(sqrt(2)), column(sqrt(2))), column(t), eye(1)),
            (t - 1) ** 2,
        ),
    ],
)

NORMAL = Equation("θ₀ solves the normal equations", H.T * y, gram(H) * theta0)
CENTRED = Equation(
    "ATS = (x − θ₀)ᵀHᵀH(x − θ₀) + ‖y − Hθ₀‖² for all x",
    ats(Pair(H, y)),
    (x - theta0).T * gram(H) * (x - theta0) + gram(y - H * theta0),
    x,
)

centred_form = Claim(
    "beyond the paper",
    "the ATS is a form in x - theta0",
    """If θ₀ is a least-squares solution of Hθ = y, then ATS = (x − θ₀)ᵀHᵀH(x − θ₀) + ‖y − Hθ₀‖².
    The second term is the shift.""",
    coq=["ats_is_centred_form"],
    implications=[Implication([NORMAL], [CENTRED])],
    derivation=lambda proof: proof.show_all([CENTRED], NORMAL),
)

certificate = Claim(
    "beyond the paper",
    "a certificate shows what it says",
    """The five claims of a certificate imply that (L, ỹ) has rank(H) rows, and the solutions and
    the statistics of (H, y).""",
    coq=["certificate_is_sound"],
)
