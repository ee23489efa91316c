"""The matrices that have a name: contrasts, covariance structures and Hilbert's."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from symats.core.families import contrasts
from symats.core.families_of_covariances import structure_rows
from symats.core.hypothesis import FORMS
from symats.core.structured import (
    Structured,
    factors_of,
    identity,
    is_general,
    kronecker_of,
    ones,
    structured,
)
from symats.errors import InputError
from symats.matrices.blocks import Blocks
from symats.matrices.closed_forms import Compound
from symats.matrices.kronecker import Kronecker
from symats.matrices.sizes import checked_size, same_sizes, square_root
from symats.matrices.triangular_roots import root_of
from symats.reading.languages.arithmetic import Arithmetic, exact, is_scalar, size
from symats.reading.languages.notation.sizes import any_size, fixed_size, is_symbolic

_TRUTHS = {"true": True, "false": False}
OPTIONS = ("value", "bandwidth", "correlation")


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
    for name in options.keys() - set(OPTIONS):
        raise InputError(f"unknown argument {name}; there are {', '.join(OPTIONS)}")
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


def root(arithmetic: Arithmetic, matrix: Any, form: Any = ("echelon",)) -> Any:
    """The compact root L of a matrix αI + βJ, with LᵀL equal to it."""
    import sympy

    if not isinstance(form, tuple) or len(form) != 1 or form[0] not in FORMS:
        raise InputError("the second argument of root is echelon or lower")
    gram = _as_compound(arithmetic, matrix)
    values = [sympy.S.One * value for value, _ in gram.eigenvalues] if gram else []
    if not gram or values[0].is_nonpositive or values[1].is_negative:
        raise InputError(
            "root takes P(n), or a*I(n) + b*J(n) with a > 0 and a + n*b ≥ 0; for the root of any "
            "other hypothesis, reduce it"
        )
    weight, plain = root_of(gram, form[0]).unweighted()
    return Structured(Kronecker.of(square_root(weight), plain))


def _as_compound(arithmetic: Arithmetic, matrix: Any) -> Compound | None:
    if isinstance(matrix, Structured):
        product = kronecker_of(matrix)
        if len(product.matrices) == 1 and (found := product.matrices[0].compound):
            return found.scaled(product.scalar)
    if is_general(matrix) or len(getattr(matrix, "shape", ())) != 2:
        return None
    entries = arithmetic.dense(matrix)
    count, beta = len(entries), entries[0, -1] if entries.size > 1 else 0
    expected = np.where(np.eye(count, dtype=bool), entries[0, 0], beta)
    is_compound = entries.shape == expected.shape and (entries == expected).all()
    return Compound(count, entries[0, 0] - beta, beta) if is_compound else None


def variance_marks(_: Arithmetic, variables: Any) -> Any:
    """The column h with hᵀ vech V = tr V."""
    count = any_size(variables)
    return _on_triangle(count, 1, (((kronecker_of(ones(1, count)),), ()),)).T


def sorting(_: object, variables: Any) -> Any:
    """The permutation that puts the variances in vech V first."""
    count = any_size(variables)
    first, second = ((kronecker_of(identity(each)),) for each in (count, _pairs(count)))
    return _on_triangle(count, None, ((first, ()), ((), second)))


def in_triangle_order(left: Any, right: Any) -> Structured | None:
    """Blocks times Sort(p) only have their columns in another order, whatever they hold."""
    if not (is_general(left) and is_general(right)):
        return None
    *numbers, blocks = factors_of(left)
    order = factors_of(right)[-1]
    if not (isinstance(blocks, Blocks) and isinstance(order, Blocks) and order.vech[1]):
        return None
    fits = len(blocks.widths) == 2 and same_sizes(blocks.widths, order.widths)
    is_plain = all(each.is_number for each in numbers) and not blocks.vech[1]
    if not (fits and is_plain and repr(right) == repr(sorting(None, order.vech[1]))):
        return None
    return structured(*numbers, replace(blocks, vech=(blocks.vech[0], order.vech[1])))


def _pairs(count: Any) -> Any:
    return checked_size(count * (count - 1) / 2 if is_symbolic(count) else math.comb(count, 2))


def _on_triangle(count: Any, height: int | None, cells: Any) -> Structured:
    widths = checked_size(count), _pairs(count)
    return structured(
        Blocks(cells, (height,) if height else widths, widths, (None, count)).settled()
    )


def _word(value: Any) -> str:
    if not isinstance(value, tuple) or len(value) != 1:
        raise InputError("the first argument is the kind, as in contrasts(pairwise, 4)")
    return str(value[0])


def _truth(value: Any) -> bool:
    if not isinstance(value, tuple) or len(value) != 1 or value[0].lower() not in _TRUTHS:
        raise InputError("correlation is true or false")
    return _TRUTHS[value[0].lower()]
