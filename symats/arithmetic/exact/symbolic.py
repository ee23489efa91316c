"""The echelon root when the Gram matrix has irrational or symbolic entries.

Algebraic numbers of low degree are eliminated in their field, where every number has one form.
Anything else is a polynomial in its irrational parts, taken as independent unknowns. Putting
their values back in preserves the identities of the elimination, as long as the test for a zero
pivot is made on those values.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import sympy
from sympy import S
from sympy.polys.constructor import construct_domain
from sympy.polys.rings import sring

from symats.arithmetic.arrays import entrywise, objects
from symats.arithmetic.exact import expressions
from symats.arithmetic.exact.elimination import eliminate
from symats.arithmetic.protocol import Array
from symats.errors import ExactLimitError, LimitError

# Each limit stands for at most about ten seconds. Sums and products of terms are what is counted.
MAX_ENTRIES = 2_500  # of the Gram matrix
MAX_FIELD_WORK = 300_000
MAX_ELIMINATION_TERMS = 100_000
MAX_PRODUCT_TERMS = 3_000_000
MAX_RESULT_TERMS = 50_000


def refuse(values: Iterable[Any]) -> LimitError:
    if any(value.free_symbols for value in values):
        return LimitError(
            "This matrix is too large to handle with symbols in it. Put in values for some of them."
        )
    return ExactLimitError(
        "This matrix has too many irrational entries for exact arithmetic. Use digits, or floats."
    )


def product(left: Array, right: Array) -> Array:
    """Polynomials multiply many times faster in a ring than as expressions."""
    values = [*left.ravel().tolist(), *right.ravel().tolist()]
    ring, entries = sring(values, field=True)
    one, other = (
        objects(entries[: left.size], left.shape),
        objects(entries[left.size :], right.shape),
    )
    work = (entrywise(len, one).sum(axis=0) * entrywise(len, other).sum(axis=1)).sum()
    if work * _monomial_cost(ring) > MAX_PRODUCT_TERMS:
        raise refuse(values)
    result = entrywise(ring, one @ other)
    if sum(map(len, result.flat)) > MAX_RESULT_TERMS:
        raise refuse(values)
    return entrywise(lambda entry: expressions.tidy(entry.as_expr()), result)


def _monomial_cost(ring: Any) -> float:
    return float(1 + ring.ngens / 16)


class _Field:
    def __init__(self, values: list[Any], steps: int) -> None:
        self._field, self.entries = construct_domain(values, extension=True, field=True)
        self.one, self.denominator = self._field.one, S.One
        degree = self._field.mod.degree() if self._field.is_Algebraic else 1
        if steps * degree > MAX_FIELD_WORK:
            raise refuse(values)

    def combine(self, a: Any, first: list[Any], b: Any, second: list[Any], c: Any) -> list[Any]:
        a, b = a / c, b / c
        return [a * x - b * y for x, y in zip(first, second, strict=True)]

    def is_zero(self, value: Any) -> bool:
        return not value

    def quotient(self, top: Any, bottom: Any) -> Any:
        return sympy.expand(self._field.to_sympy(top / bottom))


class _Polynomials:
    def __init__(self, values: list[Any]) -> None:
        fractions = [value.as_numer_denom() for value in values]
        self.denominator = sympy.lcm_list(list({bottom for _, bottom in fractions}))
        tops = [top * sympy.cancel(self.denominator / bottom) for top, bottom in fractions]
        options = {"extension": True} if expressions.has_low_degree(values) else {}
        ring, self.entries = sring(tops, **options)
        self.one, self._values, self._spent = ring.one, values, 0.0
        self._cost = _monomial_cost(ring) * (40 if ring.domain.is_Algebraic else 1)

    def combine(self, a: Any, first: list[Any], b: Any, second: list[Any], c: Any) -> list[Any]:
        terms = len(a) * sum(map(len, first)) + len(b) * sum(map(len, second))
        self._spent += self._cost * terms
        if self._spent > MAX_ELIMINATION_TERMS:
            raise refuse(self._values)
        combined = [a * x - b * y for x, y in zip(first, second, strict=True)]
        return combined if c is self.one else [entry.exquo(c) for entry in combined]

    def is_zero(self, value: Any) -> bool:
        if not value or all(generator.is_Symbol for generator in value.ring.symbols):
            return not value
        return expressions.is_zero(value.as_expr())

    def quotient(self, top: Any, bottom: Any) -> Any:
        if self.is_zero(top):
            return S.Zero
        top, bottom = top.cancel(bottom)
        return expressions.tidy(top.as_expr() / bottom.as_expr())


def root_of_square(gram: Array, highest_rank: int) -> tuple[Array, Array]:
    """The weighted echelon root of a positive semidefinite matrix, with leading entries 1."""
    values = gram.ravel().tolist()
    domain: _Field | _Polynomials
    if expressions.has_low_degree(values) and all(map(expressions.is_radical_number, values)):
        domain = _Field(values, min(highest_rank, len(gram)) ** 2 * len(gram))
    else:
        domain = _Polynomials(values)
    entries = objects(domain.entries, gram.shape)
    steps = eliminate(
        domain, domain.one, entries.diagonal().tolist(), lambda j: entries[j, j:].tolist()
    )
    weights = np.empty(len(steps), dtype=object)
    rows = np.full((len(steps), len(gram)), S.Zero, dtype=object)
    for index, step in enumerate(steps):
        weight = domain.quotient(step.pivot, step.previous)
        weights[index] = expressions.tidy(weight / domain.denominator)
        rows[index, step.column :] = [domain.quotient(entry, step.pivot) for entry in step.row]
    return weights, rows
