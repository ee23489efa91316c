"""Check a reduction against the theorems, in all three arithmetics."""

from dataclasses import dataclass, field, replace
from typing import Any

from symats.arithmetic import Scalar, kernel_named
from symats.arithmetic.quiet import quietly
from symats.checking.certificate import certificate_of
from symats.checking.comparison import compared
from symats.checking.numbers.agreement import Agreement, agreement
from symats.checking.numbers.checks import Check, run_checks
from symats.checking.numbers.point_statistics import checked_estimate
from symats.checking.numbers.verdicts import warn_about_close_calls
from symats.checking.pairing import pair_up
from symats.core.accepted import HypothesisLike, MatrixLike, VectorLike
from symats.core.display import Displayed
from symats.core.hypothesis import Hypothesis, as_hypothesis
from symats.core.state import general_of
from symats.errors import InputError


@dataclass(frozen=True, repr=False, eq=False)
class Verification(Displayed):
    """`checks` decide `ok`. `agreement` shows where floats, or these digits, stop being enough.

    `scale` is the a of Theorem 1.2 b if checks fail although its premises and conditions hold.
    """

    hypothesis: Hypothesis
    reduced: Hypothesis
    checks: tuple[Check, ...]
    agreement: tuple[Agreement, ...]
    arithmetic: str
    tolerance: Scalar
    notes: tuple[str, ...]
    _is_own_reduction: bool = field(default=True)
    scale: Scalar = None

    @property
    def ok(self) -> bool:
        """No check failed. Some may have been skipped; each says so."""
        return all(check.status != "failed" for check in self.checks)

    def __bool__(self) -> bool:
        return self.ok

    def certificate(self) -> dict[str, Any]:
        """The reduction of a rational hypothesis as JSON data, for `symats check`."""
        if not self._is_own_reduction:
            raise InputError(
                "A certificate states the reduction that symats finds, not one that you bring. "
                "Leave out L to get one."
            )
        return certificate_of(self.hypothesis)


def verify(
    h: HypothesisLike,
    reduced: HypothesisLike | None = None,
    *,
    digits: int | None = None,
    x: VectorLike | None = None,
    cov: MatrixLike | None = None,
) -> Verification:
    """Check that `reduced`, by default h.reduce(), is a compact root of h with the same statistics.

    `digits` is the precision of the precise arithmetic in the cross-check. With an estimate `x`
    and its covariance matrix `cov`, the cross-check has the four statistics and the p-value too.
    Symbolic sizes are checked all at once, and the cross-check writes out small ones.
    """
    hypothesis = as_hypothesis(h)
    given = None if reduced is None else as_hypothesis(reduced)
    if general_of(hypothesis) or (given and general_of(given)):
        if any(each is not None for each in (digits, x, cov)):
            raise InputError(
                "digits, an estimate and its covariance matrix need fixed sizes. "
                "Leave them out, or put in values for the sizes."
            )
        return _with_scale(_for_all_sizes(hypothesis, given))
    estimate = quietly(checked_estimate)(hypothesis, x, cov)
    checked = _with_scale(_for_fixed_sizes(hypothesis, given))
    digits = hypothesis.digits if digits is None else digits
    return replace(checked, agreement=agreement(hypothesis, digits, estimate))


def _with_scale(result: Verification) -> Verification:
    passed = {check.name for check in result.checks if check.status != "failed"}
    if result.ok or not passed >= {"consistent", "solution set", "ATS_s", "ATS_F"}:
        return result
    return replace(result, scale=compared(result.hypothesis, result.reduced, witnessed=False).scale)


@quietly
def _for_fixed_sizes(hypothesis: Hypothesis, given: Hypothesis | None) -> Verification:
    root = given or hypothesis.reduce(strict=False)
    pair = pair_up(hypothesis, root)
    checks, doubts = run_checks(pair)
    warn_about_close_calls(doubts)
    return Verification(
        hypothesis=hypothesis,
        reduced=root,
        checks=checks,
        agreement=(),
        arithmetic=pair.kernel.name,
        tolerance=pair.kernel.export_scalar(pair.tolerance),
        notes=pair.notes,
        _is_own_reduction=given is None,
    )


@quietly
def _for_all_sizes(hypothesis: Hypothesis, given: Hypothesis | None) -> Verification:
    from symats.checking.symbols.all_sizes import general_pair
    from symats.checking.symbols.general_checks import general_checks, lemmas_used

    root = given or hypothesis.reduce(strict=False)
    pair = general_pair(hypothesis, root)
    zero, notes = kernel_named("exact").export_scalar(0), lemmas_used(pair)
    return Verification(
        hypothesis, root, general_checks(pair), (), "exact", zero, notes, given is None
    )
