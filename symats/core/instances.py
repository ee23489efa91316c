"""Between general hypotheses and their instances at given sizes and values."""

from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from symats.arithmetic import kernel_named
from symats.core.inputs.building import build
from symats.core.inputs.gathering import gather
from symats.core.inputs.substitution import Replacements, Substitution
from symats.core.inputs.system import System
from symats.core.state import Held, State, holding
from symats.core.structured import Structured, is_general, kronecker_of, structured
from symats.errors import InputError, LimitError
from symats.matrices.dense import Dense
from symats.matrices.kronecker import Kronecker
from symats.matrices.naming import require_fixed
from symats.matrices.sizes import has_symbols, is_zero, same_sizes
from symats.matrices.values import Names, Values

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
        "A list of names": names is not None,
        "Rounded arithmetic": digits is not None or kernel_named(arithmetic or "exact").epsilon,
        "A tolerance": tol is not None,
    }
    for subject, is_given in refused.items():
        if is_given:
            require_fixed(kronecker_of(given), subject)
    return General.of(kronecker_of(given), _right_side(y, given)), None


def _right_side(y: Any, matrix: Structured) -> Kronecker | None:
    if y is None or getattr(y, "is_ZeroMatrix", False):
        return None
    if isinstance(y, Structured):
        column = kronecker_of(y.T if y.shape[0] == 1 else y)
    else:
        values = gather(y, "y")
        if not values.array.ndim and is_zero(values.array.item()):
            return None
        values = values.as_vector()
        column = Kronecker(
            (Dense.of(replace(values, array=values.array.reshape(len(values.array), -1))),)
        )
    if not same_sizes(column.shape, (matrix.shape[0], 1)):
        raise InputError(
            f"y has shape {column.shape}, but H has {matrix.shape[0]} rows. Give a column of that "
            "size, such as 2*ones(n, 1), or put in the sizes first, with subs."
        )
    return column


def as_general(hypothesis: State) -> "General":
    """Also for fixed sizes, so that they can stand beside symbolic ones."""
    from symats.core.general import General

    if hypothesis._general:
        return hypothesis._general
    system = hypothesis._system
    if system.right is not None:
        right = Values("y", system.right_side()[:, None], system.kernel.name)
        return General.of(system.matrix.as_given(), Kronecker((Dense.of(right),)))
    if (origin := hypothesis._origin) and origin.hypothesis._system.right is None:
        general, form = as_general(origin.hypothesis), origin.options.get("form")
        return general.root(form) if form else general.projector()
    return General.of(system.matrix.as_given())


def substituted(hypothesis: Held, given: Replacements) -> Held:
    values, origin = Substitution.of(given), hypothesis._origin
    if not hypothesis._general and hypothesis._system.kernel.epsilon:
        return hypothesis
    if origin is None:
        return _in_formula(hypothesis, values)
    if _holds_at(hypothesis, values):
        with suppress(LimitError):  # blocks that are too large to write out
            return _in_formula(hypothesis, values)
    original = origin.hypothesis.subs(values.given)
    if original is origin.hypothesis:
        return hypothesis
    repeated: Held = getattr(original, origin.method)(**origin.options)
    return repeated


def _in_formula(hypothesis: Held, values: Substitution) -> Held:
    matrix, right = _as_given(hypothesis)
    both = Kronecker((*matrix.factors, *(right.factors if right else ())))
    if not has_symbols(*both.scalars):
        return hypothesis
    groups, count = values.factors(both.factors), len(matrix.factors)
    H = structured(*sum(groups[:count], ()))
    y: Any = right and structured(*sum(groups[count:], ()))
    if y and not is_general(y):
        y = np.asarray(y, dtype=object)[:, 0] if hypothesis._general else groups[-1][0].rows[:, 0]
    # What was exact by the user's choice stays so.
    arithmetic = "exact" if not hypothesis._general and both.arithmetic != "exact" else None
    content, names = built(H, y, hypothesis._names, arithmetic, None, None)
    return holding(type(hypothesis), content, names, hypothesis._notes, format=hypothesis._format)


def _as_given(hypothesis: State) -> tuple[Kronecker, Kronecker | None]:
    """H, and y as a column."""
    if general := hypothesis._general:
        right = general.right and kronecker_of(general.right_side)
        return general.given or (kronecker_of(general.matrix), right)
    y = hypothesis._system.right_as_given
    column = Kronecker((Dense.of(replace(y, array=y.array[:, None])),)) if y else None
    return hypothesis._system.matrix.as_given(), column


def _holds_at(hypothesis: State, values: Substitution) -> bool:
    """Whether the formula of a derived hypothesis is known to be valid at these values.

    Where it is not, as where the rank drops, the hypothesis is derived again from its original.
    """
    general, first = hypothesis._general, hypothesis
    while first._origin:
        first = first._origin.hypothesis
    if general is None or set(values.kinds.values()) - {"exact"}:
        return False
    matrix, right = _as_given(first)
    if any(each.arithmetic != "exact" for each in (matrix, right) if each):
        return False
    is_open = any(has_symbols(values.entry(x)) for x in matrix.scalars)
    return (matrix.has_blocks or not is_open) and general.holds_at(values)
