"""Lemma 1.1 (`Lemma1` in the paper's source) and the remarks that follow it."""

from sympy import ImmutableMatrix, Rational, Symbol, cos, diag, eye, sin, sqrt

from proofs.checker.claims import Claim, Verdict
from proofs.checker.instances import differ, equal
from proofs.notation import H1, gram

minimal_rows = Claim(
    "Lemma 1.1",
    "a root with r rows; none has fewer",
    "If H has rank r, then some L with r rows has LᵀL = HᵀH, and no such L has fewer.",
    coq=["compact_root_exists", "no_root_has_fewer_rows"],
)

tall, turn = ImmutableMatrix([1, 1]), ImmutableMatrix([[0, -1], [1, 0]])

full_rank = Claim(
    "after Lemma 1.1",
    "r = d gives a classical root",
    """Printed: for r = d, which means full row rank, a compact root accords with the classical
    matrix root.

    For r = d, a symmetric semidefinite S with S² = HᵀH exists, and is a compact root. Every compact
    root is nonsingular and is QS for an orthogonal Q, so it need not be symmetric. Under the
    paper's convention m ≤ d, r = d does imply full row rank; in general it is full column rank.""",
    Verdict.CLARIFIED,
    coq=["full_rank_root_is_square_root"],
    examples=[
        equal("H = (1, 1)ᵀ, which has m > d, has r = d", tall.rank(), tall.cols),
        differ("but not full row rank", tall.rank(), tall.rows),
        equal("L = [0 −1; 1 0] is a compact root for H = I", gram(turn), eye(2)),
        differ("but L² ≠ HᵀH", turn * turn, eye(2)),
    ],
)

angle = Symbol("γ", real=True)
rotated = ImmutableMatrix([[sin(angle), -cos(angle), 0], [cos(angle), sin(angle), 0]])

rotations = Claim(
    "after Lemma 1.1",
    "every rotation L_gamma is a root",
    """For every γ, L = [sin γ, −cos γ, 0; cos γ, sin γ, 0] is a root for H = diag(1, 1, 0). So
    compact roots are not unique.""",
    instances=[equal("LᵀL = HᵀH as an identity in γ", gram(rotated), gram(diag(1, 1, 0)))],
)

kronecker = Claim(
    "after Lemma 1.1",
    "Kronecker products of roots",
    """If L and K are roots for H and J, then L ⊗ K is a root for H ⊗ J. Ranks multiply, so it is
    compact if both factors are.""",
    coq=["kronecker_of_roots_is_root", "kronecker_multiplies_ranks"],
)

closed_forms = Claim(
    "beyond the paper",
    "the closed forms for general sizes",
    """With c = α + iβ, row i of the echelon root of αI + βJ is (0, …, 0, c, β, …, β) times
    √(α/(c(c − β))). Compact roots of mutually orthogonal matrices stack to a compact root.""",
    coq=["triangular_root_is_compact", "orthogonal_roots_stack"],
)

lengths = diag(sqrt(Rational(1, 2)), sqrt(Rational(3, 2)))

echelon_root = Claim(
    "beyond the paper",
    "the echelon root is unique",
    """For every H there is exactly one compact root in row echelon form with positive leading
    entries.""",
    coq=["echelon_root_exists", "echelon_root_is_unique"],
    examples=[
        equal(
            "for H₁, its rows are √(1/2)·(2, −1, −1) and √(3/2)·(0, 1, −1)",
            gram(lengths * ImmutableMatrix([[2, -1, -1], [0, 1, -1]])),
            gram(H1),
        )
    ],
)
