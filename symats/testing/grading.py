"""`audit`: the correct digits of the user's float code on each edge case."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from symats.arithmetic import Array, Scalar
from symats.arithmetic.arrays import entrywise
from symats.arithmetic.scalars import stored_fraction
from symats.core.display import Tabular
from symats.errors import InputError
from symats.progress import progress_bar
from symats.testing.answers import described, entries, one_value, require_function
from symats.testing.cases import QUANTITIES, EdgeCase, Quantity, accepted
from symats.testing.catalogue import edge_cases

PASSING, _MOST_DIGITS = 6, 16


@dataclass(frozen=True)
class AuditRow:
    """`error` says what else went wrong in a failed row, such as an exception or a lost rank."""

    case: EdgeCase
    digits: int
    error: str | None = None

    @property
    def ok(self) -> bool:
        return self.digits >= PASSING


@dataclass(frozen=True, repr=False)
class Audit(Tabular):
    computes: str
    rows: tuple[AuditRow, ...]

    @property
    def ok(self) -> bool:
        return all(row.ok for row in self.rows)


def audit(function: Callable[..., object], computes: Quantity) -> Audit:
    """Run float code on each of the `edge_cases`, and count its correct digits. Six pass.

    For "root" it is called as `function(H)`, and otherwise as `function(H, y, x, cov)`, with NumPy
    arrays. "pvalue" is that of the ATS under its exact law, as in `ats_test`.
    """
    if not isinstance(computes, str) or computes not in QUANTITIES:
        raise InputError(f"Cannot audit {computes!r:.60}. Choose from {', '.join(QUANTITIES)}.")
    require_function(function, "function", "H" if computes == "root" else "H, y, x, cov")
    cases, rows = edge_cases(), []
    with progress_bar("Auditing", after=2) as advance:
        for case in cases:
            rows.append(_run(function, computes, case))
            advance(len(rows), len(cases))
    return Audit(computes, tuple(rows))


def _run(function: Callable[..., object], computes: str, case: EdgeCase) -> AuditRow:
    arguments = [case.H] if computes == "root" else [case.H, case.y, case.x, case.cov]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            answer = function(*(each.copy() for each in arguments))
        except Exception as error:
            return AuditRow(case, 0, f"It raised {described(error)}.")
    row = graded(case, computes, answer)
    if caught and not row.ok and isinstance(warning := caught[0].message, Warning):
        return replace(row, error=f"{row.error or ''} It gave {described(warning)}.".lstrip())
    return row


def graded(case: EdgeCase, computes: str, answer: Scalar) -> AuditRow:
    try:
        values = entries(answer if computes == "root" else one_value(answer))
        if not all(map(math.isfinite, values.flat)):
            return AuditRow(case, 0, "The answer is missing, NaN or infinite.")
        values = entrywise(stored_fraction, values.ravel()).reshape(values.shape)
    except (TypeError, ValueError, AttributeError, OverflowError):
        return AuditRow(case, 0, f"The answer is not made of real numbers: {answer!r:.40}.")
    if computes == "root":
        return _graded_root(case, np.atleast_2d(values))
    if values.size != 1:
        return AuditRow(case, 0, f"The answer has {values.size} numbers, not one.")
    # Only the WTS jumps with a rank. An exact 0 has no digits, so there the error is absolute.
    answers = accepted(case) if computes == "wts" else [case.exact]
    rights = (stored_fraction(each.for_doubles(computes)) for each in answers)
    return AuditRow(case, max(_digits(abs(values.item() - x) / (x or 1)) for x in rights))


def _graded_root(case: EdgeCase, root: Array) -> AuditRow:
    ranks = [int(each.hypothesis.rank) for each in accepted(case)]
    if root.shape[1:] != case.H.shape[1:] or len(root) not in ranks:
        shape, right = "×".join(map(str, root.shape)), f"{ranks[0]}×{case.H.shape[1]}"
        return AuditRow(case, 0, f"The root is {shape}, not {right}.")
    # Each direction is stretched until H gives it length 1, and those that H ignores as far as
    # the weakest. Floats will do to choose them, since H and L are applied to them exactly.
    _, values, directions = np.linalg.svd(case.H)
    lengths = values[np.minimum(np.arange(len(directions)), ranks[-1] - 1)]
    probes = entrywise(Fraction, directions.T / lengths)
    own, right_images = root @ probes, entrywise(Fraction, case.H) @ probes
    difference = own.T @ own - right_images.T @ right_images
    if abs(difference).max() >= 1:
        return AuditRow(case, 0)
    return AuditRow(case, _digits(float(np.linalg.norm(difference.astype(float), 2))))


def _digits(error: Fraction | float) -> int:
    return sum(error <= Fraction(1, 10**count) for count in range(1, _MOST_DIGITS + 1))
