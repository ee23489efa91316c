"""The four statistics and the p-value at one point, in one arithmetic."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from symats.arithmetic import Arithmetic, Scalar
from symats.arithmetic.arrays import entrywise
from symats.core.hypothesis import Hypothesis, from_system
from symats.core.inputs.gathering import Labelled, gather
from symats.core.rounding.typed import are_typed
from symats.core.state import arguments_for, system_of
from symats.core.structured import Structured, kronecker_of, structured
from symats.errors import AccuracyWarning, InputError, SymatsError
from symats.inference.decisions import ats_test
from symats.matrices.dense import Dense
from symats.matrices.values import Values

NAMES = ("ats", "ats_s", "ats_f", "wts", "pvalue")
_COLUMNS = 30  # beyond these, only floats and the input's own arithmetic are quick enough
_MOST_DIGITS = 250  # of a p-value


@dataclass(frozen=True)
class Evaluated:
    """A number in one arithmetic; None if it cannot be had there, and then `remark` says why.

    `correct_digits` is against the most exact arithmetic that has the number. It is None in that
    reference, and for a WTS whose reference takes rounding for rank.
    """

    value: Scalar
    correct_digits: int | None = None
    remark: str = ""


@dataclass(frozen=True)
class Estimate:
    """With what the hypothesis is in its own arithmetic, where rounding counts as rounding."""

    x: Any
    cov: Any
    arithmetic: str
    rank: int
    consistent: bool


def checked_estimate(hypothesis: Hypothesis, x: Any, cov: Any) -> Estimate | None:
    """Bad input is refused here, so that it does not pass for the limit of an arithmetic."""
    if x is None and cov is None:
        return None
    if x is None or cov is None:
        raise InputError(
            "The statistics need both x (--estimate) and cov (--cov). Give both, or neither."
        )
    arguments, system = arguments_for(hypothesis, x, cov), system_of(hypothesis)
    arguments.point()
    return Estimate(x, cov, arguments.kernel.name, system.matrix.rank, system.consistency.holds)


def evaluate(hypothesis: Hypothesis, estimate: Estimate, exact_digits: int) -> dict[str, Evaluated]:
    """An exact p-value has no finite form, so it gets `exact_digits`."""
    kernel = system_of(hypothesis).kernel
    if hypothesis.shape[1] > _COLUMNS and kernel.name not in ("float", estimate.arithmetic):
        return dict.fromkeys(NAMES, Evaluated(None, remark="skipped: too large"))
    try:
        x, cov = _converted(kernel, estimate.x, "x"), _converted(kernel, estimate.cov, "cov")
    except SymatsError as error:
        return dict.fromkeys(NAMES, Evaluated(None, remark=f"skipped: {first_clause(error)}"))
    digits = None if kernel.epsilon else min(exact_digits, _MOST_DIGITS)

    def pvalue() -> Scalar:
        system, tested = system_of(hypothesis), hypothesis
        if estimate.consistent and not system.consistency.holds:  # y's rounding, taken literally
            tested = from_system(system.root, hypothesis.names)
        return ats_test(tested, x, cov, digits=digits).pvalue

    steps = (
        lambda: hypothesis.ats(x),
        lambda: hypothesis.ats_s(x, cov),
        lambda: hypothesis.ats_f(x, cov),
        lambda: hypothesis.wts(x, cov),
        pvalue,
    )
    return {name: _attempted(step) for name, step in zip(NAMES, steps, strict=True)}


def _converted(kernel: Arithmetic, given: Any, role: str) -> Any:
    """A call runs in the least exact arithmetic among its arguments, so they go first."""
    if isinstance(given, Structured):
        factors = kronecker_of(given).factors
        return structured(*(Dense.of(_moved(kernel, x.given)) if x.given else x for x in factors))
    values = gather(given, role)
    moved = _moved(kernel, values)
    return given if moved is values else Labelled(moved.array, values.columns, values.index)


def _moved(kernel: Arithmetic, values: Values) -> Values:
    if values.arithmetic == kernel.name == "float":
        return values
    entries = values.array.reshape(values.array.shape or 1)
    if entries.dtype in (float, object):
        entries = entrywise(_as_meant, entries)
    return replace(values, array=kernel.array(entries), arithmetic=kernel.name)


def _as_meant(value: Scalar) -> Scalar:
    """A float that was computed is no decimal but a binary number."""
    is_computed = isinstance(value, float) and not are_typed(np.array(value))
    return Fraction(value) if is_computed else value


def _attempted(step: Callable[[], Any]) -> Evaluated:
    """What goes wrong in one arithmetic is a finding for the table, not a fault of the call."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            value = step()
        except SymatsError as error:
            return Evaluated(None, remark=f"skipped: {first_clause(error)}")
    has_warned = any(issubclass(each.category, AccuracyWarning) for each in caught)
    return Evaluated(value, remark="it warns of lost digits" * has_warned)


def first_clause(error: SymatsError) -> str:
    return str(error).split(". ")[0].split(", but")[0]
