"""The echelon root when the Gram matrix has irrational or symbolic entries.

Algebraic numbers of low degree are eliminated in their field, where every number has one form.
Anything else is a polynomial in its irrational parts, taken as independent unknowns. Putting
their values back in preserves the identities of the elimination, as long as the test for a zero
pivot is made on those values.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy
from sympy import Expr, S
from sympy.polys.constructor import construct_domain

from symats.arithmetic.arrays import entrywise, objects
from symats.arithmetic.exact import expressions
from symats.arithmetic.exact.cosines import Cosines, cosine_field
from symats.arithmetic.exact.polynomials import Quotient, RationalFunctions, too_large
from symats.arithmetic.exact.radicals import require_short_radicands
from symats.arithmetic.protocol import Array
from symats.arithmetic.time_limit import timed
from symats.theory.reduction import Step, echelon_root

# These refuse hopeless work without waiting for the clock.
MAX_ENTRIES = 2_500  # of the Gram matrix
MAX_FIELD_WORK = 300_000


@timed
def product(left: Array, right: Array) -> Array:
    values = [*left.ravel().tolist(), *right.ravel().tolist()]
    require_short_radicands(values)
    if not left.shape[1]:
        return np.full((len(left), right.shape[1]), S.Zero)
    written: Callable[[Any], Expr]
    if cosines := cosine_field(values):
        element, written = cosines.element, cosines.expression
    else:
        element, written = RationalFunctions(values).element, expressions.written
    return entrywise(written, entrywise(element, left) @ entrywise(element, right))


class _Domain:
    """A field in which the elimination runs. Its divisions are exact."""

    one: Any
    entries: list[Any]
    expression: Callable[[Any], Expr]

    def combine(self, a: Any, first: list[Any], b: Any, second: list[Any], c: Any) -> list[Any]:
        inverse = self.one / c
        return [(a * x - b * y) * inverse for x, y in zip(first, second, strict=True)]

    def is_zero(self, value: Any) -> bool:
        return not value

    def quotient(self, top: Any, bottom: Any) -> Expr:
        return S.Zero if self.is_zero(top) else self.expression(top / bottom)


class _Numbers(_Domain):
    def __init__(self, values: list[Expr], cosines: Cosines | None, steps: int) -> None:
        if cosines:
            self.entries, self.one = list(map(cosines.element, values)), cosines.element(S.One)
            self.expression, degree = cosines.expression, cosines.degree
        else:
            field, self.entries = construct_domain(values, extension=True, field=True)
            self.one, degree = field.one, field.mod.degree() if field.is_Algebraic else 1
            self.expression = lambda value: sympy.expand(field.to_sympy(value))
        if steps * degree > MAX_FIELD_WORK:
            raise too_large(values)


class _Functions(_Domain):
    def __init__(self, values: list[Expr]) -> None:
        field = RationalFunctions(values)
        self.entries, self.one = list(map(field.element, values)), field.element(S.One)
        self.expression = expressions.written

    def is_zero(self, value: Quotient) -> bool:
        if not value or value.field.is_free:
            return not value
        return expressions.is_zero(value.field.expanded(value.top))


def _eliminated(gram: Array, highest_rank: int) -> tuple[_Domain, list[Step]]:
    values = gram.ravel().tolist()
    require_short_radicands(values)
    domain: _Domain
    are_radicals = all(map(expressions.is_radical_number, values))
    if (cosines := cosine_field(values)) or (are_radicals and expressions.has_low_degree(values)):
        domain = _Numbers(values, cosines, min(highest_rank, len(gram)) ** 2 * len(gram))
    else:
        domain = _Functions(values)
    entries = objects(domain.entries, gram.shape)
    steps = echelon_root(
        domain, domain.one, entries.diagonal().tolist(), lambda j: entries[j, j:].tolist()
    )
    return domain, steps


@timed
def root_of_square(gram: Array, highest_rank: int) -> tuple[Array, Array]:
    """The weighted echelon root of a positive semidefinite matrix, with leading entries 1."""
    domain, steps = _eliminated(gram, highest_rank)
    weights = np.empty(len(steps), dtype=object)
    rows = np.full((len(steps), len(gram)), S.Zero, dtype=object)
    for index, step in enumerate(steps):
        weights[index] = domain.quotient(step.pivot, step.previous)
        rows[index, step.column :] = [domain.quotient(entry, step.pivot) for entry in step.row]
    return weights, rows


@timed
def leading_minors(matrix: Array) -> list[Any] | None:
    """Those of order 1, 2, … of a symmetric matrix, or None if one of them is zero."""
    domain, steps = _eliminated(matrix, len(matrix))
    if len(steps) < len(matrix):
        return None
    return [domain.expression(step.pivot) for step in steps]


@timed
def inverse_form(matrix: Array, vector: Array) -> Any:
    """zᵀM⁻¹z for a definite M, as minus the last pivot of M bordered by z and 0.

    That is one quotient of polynomials, where a sum over the rows of a root has many to cancel.
    """
    bordered = np.full((len(matrix) + 1,) * 2, S.Zero, dtype=object)
    bordered[:-1, :-1], bordered[-1, :-1], bordered[:-1, -1] = matrix, vector, vector
    domain, steps = _eliminated(bordered, len(bordered))
    if len(steps) < len(bordered):
        return S.Zero
    last = steps[-1]
    return expressions.tidy(-domain.quotient(last.pivot, last.previous))
