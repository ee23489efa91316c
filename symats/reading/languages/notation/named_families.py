"""The matrices that have a name: contrasts, covariance structures and Hilbert's."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from symats.core.families import contrasts
from symats.core.families_of_covariances import structure_rows
from symats.errors import InputError
from symats.reading.languages.arithmetic import Arithmetic, exact, is_scalar, size
from symats.reading.languages.notation.sizes import any_size, fixed_size, is_symbolic

_TRUTHS = {"true": True, "false": False}
_OPTIONS = ("value", "bandwidth", "correlation")


@dataclass(frozen=True)
class WithRightSide:
    """A whole hypothesis, which no operation takes, since it would leave y behind."""

    rows: Any
    right: Any


def named_contrasts(arithmetic: Arithmetic, kind: Any, levels: Any) -> Any:
    count = any_size(levels)
    matrix = contrasts(_word(kind), count)
    if _word(kind) != "pairwise" and not is_symbolic(count):
        arithmetic.spend(count**2 * (100 if _word(kind) == "polynomial" else 1))
    return matrix


def named_structure(
    arithmetic: Arithmetic, kind: Any, variables: Any, /, *third: Any, **options: Any
) -> Any:
    """A third argument without a name is the value or the bandwidth, whichever the kind has."""
    for name in options.keys() - set(_OPTIONS):
        raise InputError(f"unknown argument {name}; there are {', '.join(_OPTIONS)}")
    if third:
        name = {"trace": "value", "banded": "bandwidth"}.get(_word(kind), "")
        if not name or name in options:
            raise InputError("name the third argument, as in correlation=true")
        options[name] = third[0]
    value, bandwidth = options.get("value"), options.get("bandwidth")
    if value is not None and not is_scalar(value):
        raise InputError("value must be one number")
    rows, right = structure_rows(
        _word(kind),
        variables if is_symbolic(variables) else size(variables),
        value,
        None if bandwidth is None else size(bandwidth),
        _truth(options.get("correlation", ("false",))),
    )
    if is_symbolic(variables):
        return rows if right is None else WithRightSide(rows, right)
    arithmetic.reserve(*rows.shape)
    return (
        exact(rows) if right is None else WithRightSide(exact(rows), np.array(right, dtype=object))
    )


def hilbert(arithmetic: Arithmetic, order: Any) -> Any:
    """Entry (i, j) is 1/(i + j − 1)."""
    count = fixed_size(order, "hilbert")
    arithmetic.reserve(count, count)
    fractions = exact([Fraction(1, k) for k in range(1, 2 * count)])
    return fractions[np.add.outer(np.arange(count), np.arange(count))]


def _word(value: Any) -> str:
    if not isinstance(value, tuple) or len(value) != 1:
        raise InputError("the first argument is the kind, as in contrasts(pairwise, 4)")
    return str(value[0])


def _truth(value: Any) -> bool:
    if not isinstance(value, tuple) or len(value) != 1 or value[0].lower() not in _TRUTHS:
        raise InputError("correlation is true or false")
    return _TRUTHS[value[0].lower()]
