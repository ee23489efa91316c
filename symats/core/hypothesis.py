"""The facade: a hypothesis Hθ = y."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, get_args

import numpy as np

from symats.arithmetic.quiet import quietly
from symats.core import statistics
from symats.core.accepted import (
    ArithmeticName,
    Form,
    HypothesisLike,
    MatrixLike,
    Number,
    Options,
    VectorLike,
)
from symats.core.inputs.contradiction import contradiction
from symats.core.inputs.gathering import truth
from symats.core.inputs.substitution import Replacements
from symats.core.inputs.system import System
from symats.core.instances import built, substituted
from symats.core.state import (
    Origin,
    State,
    holding,
    ranked_general,
    ranked_system,
    require_consistent,
    with_parameter,
)
from symats.errors import InputError
from symats.matrices.kronecker import Kronecker
from symats.matrices.sizes import Size
from symats.matrices.values import Names

if TYPE_CHECKING:
    from typing_extensions import Unpack

FORMS = get_args(Form)
_LEAST_SQUARES = ", or pass strict=False (--no-strict) for least squares"
_INCONSISTENT = "The original is inconsistent: {}. Its ATS exceeds this one's by the shift {}."
_NOT_ECHELON = "The root of a sum or of blocks is compact, but need not be in echelon form."


class Hypothesis(State):
    """The linear hypothesis Hθ = y, immutable. y is zero if it is left out.

    The arithmetic follows the entries unless it is named: "exact" for ints, fractions, strings,
    SymPy objects and structured matrices; "precise" for mpmath numbers or `digits`; "float" for
    NumPy arrays, data frames and floats. `tol` is the relative size up to which a singular value
    counts as zero. With symbolic sizes, y is structured too, and shape and rank are formulas.

    >>> Hypothesis([[1, -1], [2, -2]]).reduce().H
    Matrix([[sqrt(5), -sqrt(5)]])
    """

    @quietly
    def __init__(
        self,
        H: HypothesisLike,
        y: VectorLike | None = None,
        *,
        names: Iterable[str] | None = None,
        arithmetic: ArithmeticName | None = None,
        digits: int | None = None,
        tol: Number | None = None,
    ) -> None:
        vars(self).update(vars(holding(Hypothesis, *built(H, y, names, arithmetic, digits, tol))))

    @property
    @quietly
    def H(self) -> Any:
        """A SymPy ImmutableMatrix, an mpmath matrix or a read-only NumPy array.

        For symbolic sizes, a structured matrix.
        """
        if self._general:
            return self._general.matrix
        return self._system.kernel.export(self._system.matrix.entries())

    @property
    @quietly
    def y(self) -> Any:
        if self._general:
            return self._general.right_side
        return self._system.kernel.export(self._system.right_side())

    @property
    def shape(self) -> tuple[Size, Size]:
        return (self._general or self._system.matrix).shape

    @property
    def names(self) -> Names | None:
        return self._names

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed, skipped or replaced on the way to this hypothesis."""
        return self._notes

    @property
    def arithmetic(self) -> str:
        return "exact" if self._general else self._system.kernel.name

    @property
    def digits(self) -> int | None:
        return None if self._general else self._system.kernel.digits

    @property
    @quietly
    def rank(self) -> Size:
        return (ranked_general(self._general) if self._general else ranked_system(self).matrix).rank

    @property
    @quietly
    def conditions(self) -> tuple[Any, ...]:
        """SymPy relations that the symbols in H must satisfy for the rank and the root to hold."""
        return self._general.conditions if self._general else self._system.conditions()

    @property
    @quietly
    def consistent(self) -> bool:
        """Whether some θ satisfies the hypothesis, whatever values its symbols take."""
        if self._general:
            return self._general.consistent
        return self._system.right is None or ranked_system(self).consistent

    @property
    @quietly
    def shift(self) -> Any:
        """The least value of ‖Hθ − y‖², by which the ATS exceeds that of the reduction."""
        if self._general:
            return self._general.shift
        return self._system.kernel.export_scalar(0 if self.consistent else self._system.shift())

    @quietly
    def reduce(self, form: Form = "echelon", *, strict: bool = True) -> "Hypothesis":
        """The hypothesis Lθ = ỹ with rank(H) rows, LᵀL = HᵀH and Lᵀỹ = Hᵀy.

        L is in row echelon form with positive leading entries, or for "lower" in the mirror
        image of that. With strict=False an inconsistent hypothesis is reduced too.
        """
        if not isinstance(form, str) or form not in FORMS:
            raise InputError(f"Unknown form {form!r}. Choose echelon or lower.")
        origin = Origin(self, "reduce", {"form": form, "strict": truth(strict, "strict")})
        if self._general:
            general, notes = ranked_general(self._general), self._notes
            if strict:
                general.require_consistent(_LEAST_SQUARES)
            elif not general.consistent:
                notes += (_INCONSISTENT.format(general.contradiction, general.shift),)
            root = general.root(form)
            notes = _with_note_on_form(notes, root.product)
            return holding(Hypothesis, root, notes=notes, origin=origin)
        reduced = self._system.reduced(form)
        system, notes = ranked_system(self), _with_note_on_form(self._notes, reduced.matrix)
        if strict:
            require_consistent(system, _LEAST_SQUARES)
        elif not system.consistent:
            shift = system.kernel.text(system.shift(), 12)
            notes += (_INCONSISTENT.format(contradiction(system), shift),)
        is_truncated = system.warnings or any(each.rounding.tol for each in system.matrix.factors)
        if system.kernel.epsilon and system.consistent and not is_truncated:
            # Rounding L must cost no statistic its digits.
            reduced = replace(reduced, original=system.original or system)
        return holding(Hypothesis, reduced, self._names, notes, origin)

    @quietly
    def projection(self) -> "Hypothesis":
        """Pθ = H⁺y with P = H⁺H: the same hypothesis, but in general a different test."""
        origin = Origin(self, "projection", {})
        if self._general:
            projector = ranked_general(self._general).require_consistent().projector()
            return holding(Hypothesis, projector, notes=self._notes, origin=origin)
        system = require_consistent(ranked_system(self)).projected()
        return holding(Hypothesis, system, self._names, notes=self._notes, origin=origin)

    @quietly
    def subs(self, values: Replacements) -> "Hypothesis":
        """The hypothesis at values of the symbols in its sizes and entries, such as {n: 5}.

        A symbol may be given by its name, and one that does not occur is passed over.
        """
        return with_parameter(substituted(self, values), self._parameter)

    def ats(self, x: MatrixLike, check: bool = True) -> Any:
        """‖Hx − y‖², for d values or for each row of an n×d matrix.

        With check=False, here and in the other statistics, you vouch for the values: only shapes
        and names are checked, and rounding errors are not bounded.
        """
        check = truth(check, "check")
        screen = self._screen if type(x) is np.ndarray and x.ndim == 1 else None
        return (screen and screen.ats(x, check)) or statistics.ats(self, x, check)

    def ats_s(self, x: MatrixLike, cov: MatrixLike, check: bool = True) -> Any:
        """ATS / tr M, with M = H·cov·Hᵀ. cov is d×d, or n×d×d with one for each row of x."""
        return self._standardized(x, cov, check, with_df=False)

    def ats_f(self, x: MatrixLike, cov: MatrixLike, check: bool = True) -> Any:
        """ATS · tr M / tr M², with M = H·cov·Hᵀ."""
        return self._standardized(x, cov, check, with_df=True)

    def _standardized(self, x: MatrixLike, cov: MatrixLike, check: bool, *, with_df: bool) -> Any:
        check = truth(check, "check")
        is_plain = type(x) is type(cov) is np.ndarray and x.ndim == 1
        screen = self._screen if is_plain else None
        found = screen and screen.standardized(x, cov, with_df, check)
        return found or statistics.standardized(self, x, cov, with_df, check)

    def wts(
        self, x: MatrixLike, cov: MatrixLike, cov_tol: Number | None = None, check: bool = True
    ) -> Any:
        """(Hx − y)ᵀ M⁺ (Hx − y), with M = H·cov·Hᵀ.

        Eigenvalues of the correlation matrix up to `cov_tol` count as zero.
        """
        check = truth(check, "check")
        is_plain = type(x) is type(cov) is np.ndarray and x.ndim == 1
        screen = self._wald_screen if is_plain and cov_tol is None else None
        found = screen and screen.single(x, cov, check)
        return found or statistics.wts(self, x, cov, cov_tol, check)


def _with_note_on_form(notes: tuple[str, ...], root: Kronecker) -> tuple[str, ...]:
    is_stack = any(x.kind in ("blocks", "effects") and x.shape[0] != 1 for x in root.factors)
    return (*notes, _NOT_ECHELON) if is_stack and _NOT_ECHELON not in notes else notes


def compact_root(H: HypothesisLike, **options: "Unpack[Options]") -> Any:
    """The echelon matrix L with rank(H) rows and LᵀL = HᵀH. Options are those of `Hypothesis`."""
    return Hypothesis(H, **options).reduce().H


# What follows is for the layers above, and is not public.


def from_system(system: System, names: Names | None) -> Hypothesis:
    return holding(Hypothesis, system, names)


@quietly
def from_source(
    H: Any,
    y: Any = None,
    *,
    names: Iterable[str] | None = None,
    arithmetic: str | None = None,
    digits: int | None = None,
    tol: Any = None,
    notes: Iterable[str] = (),
    entry_error: float | None = None,
    format: str | None = None,
) -> Hypothesis:
    """A hypothesis with notes on how it was read, and the relative rounding of its entries."""
    system, checked = built(H, y, names, arithmetic, digits, tol, entry_error)
    return holding(Hypothesis, system, checked, notes, format=format)


def as_hypothesis(given: Any) -> Hypothesis:
    return given if isinstance(given, Hypothesis) else Hypothesis(given)
