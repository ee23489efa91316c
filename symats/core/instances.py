"""Between general hypotheses and their instances at given sizes and values."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from symats.arithmetic import kernel_named
from symats.core.inputs.building import build
from symats.core.inputs.gathering import gather
from symats.core.inputs.substitution import Replacements, Substitution
from symats.core.inputs.system import System
from symats.core.state import Held, State, holding
from symats.core.structured import Structured, is_general, kronecker_of, structured
from symats.errors import InputError
from symats.matrices.dense import Dense
from symats.matrices.kronecker import Kronecker
from symats.matrices.naming import require_fixed
from symats.matrices.sizes import has_symbols, is_zero
from symats.matrices.values import Names

if TYPE_CHECKING:
    from symats.core.general import General


def built(
    given: Any,
    y: Any,
    names: object,
    arithmetic: str | None,
    digits: int | None,
    tol: object,
    entry_error: float | None = None,
) -> "tuple[System | General, Names | None]":
    """From the arguments of `Hypothesis`, for sizes of either kind."""
    if not is_general(given):
        return build(given, y, names, arithmetic, digits, tol, entry_error)
    from symats.core.general import General

    refused = {
        "A right side other than 0": not _is_zero(y),
        "A list of names": names is not None,
        "Rounded arithmetic": digits is not None or kernel_named(arithmetic or "exact").epsilon,
        "A tolerance": tol is not None,
    }
    for subject, is_given in refused.items():
        if is_given:
            require_fixed(kronecker_of(given), subject)
    return General.of(kronecker_of(given)), None


def _is_zero(y: Any) -> bool:
    if y is None or getattr(y, "is_ZeroMatrix", False):
        return True
    if isinstance(y, Structured):
        return y == 0 * y
    array = gather(y, "y").array
    return not array.ndim and is_zero(array.item())


def as_general(hypothesis: State) -> "General":
    """Also for fixed sizes, so that they can stand beside symbolic ones."""
    from symats.core.general import General

    if hypothesis._general:
        return hypothesis._general
    system = hypothesis._system
    if system.right is not None:
        raise InputError("Symbolic sizes go with y = 0 only. Put in the sizes first, with subs.")
    if (origin := hypothesis._origin) and origin.hypothesis._system.right is None:
        general, form = as_general(origin.hypothesis), origin.options.get("form")
        return general.root(form) if form else general.projector()
    return General.of(system.matrix.as_given())


def substituted(hypothesis: Held, given: Replacements) -> Held:
    values, origin = Substitution.of(given), hypothesis._origin
    if not hypothesis._general and hypothesis._system.kernel.epsilon:
        return hypothesis
    if origin is not None and not _holds_at(hypothesis, values):
        original = origin.hypothesis.subs(values.given)
        if original is origin.hypothesis:
            return hypothesis
        repeated: Held = getattr(original, origin.method)(**origin.options)
        return repeated
    factors = _as_given(hypothesis).factors
    right = None if hypothesis._general else hypothesis._system.right_as_given
    both = Kronecker(
        (*factors, Dense.of(replace(right, array=right.array[None]))) if right else factors
    )
    if not has_symbols(*both.scalars):
        return hypothesis
    groups = values.factors(both.factors)
    y = groups.pop()[0].rows[0] if right else None
    # What was exact by the user's choice stays so.
    arithmetic = "exact" if not hypothesis._general and both.arithmetic != "exact" else None
    content, names = built(
        structured(*sum(groups, ())), y, hypothesis._names, arithmetic, None, None
    )
    return holding(type(hypothesis), content, names, hypothesis._notes, format=hypothesis._format)


def _as_given(hypothesis: State) -> Kronecker:
    if general := hypothesis._general:
        return general.given or kronecker_of(general.matrix)
    return hypothesis._system.matrix.as_given()


def _holds_at(hypothesis: State, values: Substitution) -> bool:
    """Whether the formula of a derived hypothesis is known to be valid at these values.

    Where it is not, as where the rank drops, the hypothesis is derived again from its original.
    """
    general, first = hypothesis._general, hypothesis
    while first._origin:
        first = first._origin.hypothesis
    if general is None or set(values.kinds.values()) - {"exact"}:
        return False
    given = _as_given(first)
    if given.arithmetic != "exact" or any(has_symbols(values.entry(x)) for x in given.scalars):
        return False
    return general.holds_at(values)
