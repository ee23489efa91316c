"""Between general hypotheses and their instances at given sizes and values."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from symats.arithmetic import kernel_named
from symats.core.inputs.building import Source, build
from symats.core.inputs.values import Names, Values, gather
from symats.core.rounding.tolerance import Rounding
from symats.core.state import Held, State, holding
from symats.core.structured import Structured, is_general, parts_of, require_fixed
from symats.core.system import System
from symats.errors import InputError
from symats.matrices.parts import Parts, arithmetic_of, scalars_of
from symats.matrices.sizes import has_symbols, is_zero
from symats.matrices.substitution import Replacements, Substitution

if TYPE_CHECKING:
    from symats.core.general import General


def built(
    given: Any,
    y: Any,
    names: Any,
    arithmetic: str | None,
    digits: int | None,
    tol: Any,
    entry_error: float | None = None,
) -> "tuple[System | General, Names | None, Source]":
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
            require_fixed(given, subject)
    return General.of(given), None, Source(given, None, Rounding())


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
    system, source = hypothesis._system, hypothesis._source
    if system.right is not None:
        raise InputError("Symbolic sizes go with y = 0 only. Put in the sizes first, with subs.")
    if (origin := hypothesis._origin) and origin.hypothesis._system.right is None:
        general, form = as_general(origin.hypothesis), origin.options.get("form")
        return general.root(form) if form else general.projector()
    return General.of(source.matrix if source else _matrix_of(system))


def _matrix_of(system: System) -> Structured:
    kernel = system.kernel
    arrays = (kernel.scale(each.weights, each.rows) for each in system.matrix.factors)
    return Structured(tuple(Values("H", array, kernel.name) for array in arrays))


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
    source = hypothesis._source or _source_of(hypothesis)
    parts: Parts = parts_of(source.matrix) + ((source.right,) if source.right else ())
    if not any(has_symbols(*scalars_of(part)) for part in parts):
        return hypothesis
    groups = values.parts(parts)
    right = groups.pop()[0] if source.right else None
    matrix = Structured(sum(groups, ()))
    # What was exact by the user's choice stays so.
    is_chosen = not hypothesis._general and arithmetic_of(parts) != "exact"
    y = right.array if isinstance(right, Values) else None
    arithmetic = "exact" if is_chosen else None
    error = float(source.rounding.entry_error)
    content, names, found = built(matrix, y, hypothesis._names, arithmetic, None, None, error)
    found = replace(found, format=source.format)
    return holding(type(hypothesis), content, names, found, hypothesis._notes)


def _source_of(hypothesis: State) -> Source:
    if hypothesis._general:
        return Source(hypothesis._general.matrix, None, Rounding())
    system = hypothesis._system
    right = None if system.right is None else Values("y", system.right_side(), system.kernel.name)
    return Source(_matrix_of(system), right, Rounding())


def _holds_at(hypothesis: State, values: Substitution) -> bool:
    """Whether the formula of a derived hypothesis is known to be valid at these values.

    Where it is not, as where the rank drops, the hypothesis is derived again from its original.
    """
    general, first = hypothesis._general, hypothesis
    while first._origin:
        first = first._origin.hypothesis
    if general is None or first._source is None or set(values.kinds.values()) - {"exact"}:
        return False
    if arithmetic_of(parts_of(first._source.matrix)) != "exact":
        return False
    symbols = (each for part in parts_of(first._source.matrix) for each in scalars_of(part))
    if any(has_symbols(values.entry(each)) for each in symbols):
        return False
    return general.holds_at(values)
