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
from symats.arithmetic.exact.elimination import Step, eliminate
from symats.arithmetic.exact.radicals import require_short_radicands
from symats.arithmetic.exact.unknowns import is_unknown, masked
from symats.arithmetic.protocol import Array
from symats.arithmetic.time_limit import timed
from symats.errors import ExactLimitError, LimitError

# These refuse hopeless work without waiting for the clock. They count operations on terms.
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


@timed
def product(left: Array, right: Array) -> Array:
    """Polynomials multiply many times faster in a ring than as expressions."""
    values = [*left.ravel().tolist(), *right.ravel().tolist()]
    require_short_radicands(values)
    plain, back = masked(values)
    ring, entries = sring(plain, field=True)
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
    return entrywise(lambda entry: expressions.tidy(entry.as_expr().xreplace(back)), result)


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

    def expression(self, value: Any) -> Any:
        return sympy.expand(self._field.to_sympy(value))

    def quotient(self, top: Any, bottom: Any) -> Any:
        return self.expression(top / bottom)


class _Polynomials:
    def __init__(self, values: list[Any]) -> None:
        plain, self._back = masked(values)
        fractions = [value.as_numer_denom() for value in plain]
        bottoms = list({bottom for _, bottom in fractions})
        common = sympy.lcm_list(bottoms)
        factors = {bottom: sympy.cancel(common / bottom) for bottom in bottoms}
        tops = [top * factors[bottom] for top, bottom in fractions]
        self.denominator = common.xreplace(self._back)
        options = {"extension": True} if expressions.has_low_degree(values) else {}
        ring, self.entries = sring(tops, **options)
        # Only then is a polynomial with nonzero coefficients sure to be nonzero.
        self._is_free = not ring.domain.is_EX and all(
            is_unknown(self._back.get(generator, generator)) for generator in ring.symbols
        )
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
        if not value or self._is_free:
            return not value
        return expressions.is_zero(self.expression(value))

    def expression(self, value: Any) -> Any:
        return value.as_expr().xreplace(self._back)

    def quotient(self, top: Any, bottom: Any) -> Any:
        if self.is_zero(top):
            return S.Zero
        top, bottom = top.cancel(bottom)
        return expressions.tidy(self.expression(top) / self.expression(bottom))


def _eliminated(gram: Array, highest_rank: int) -> tuple[_Field | _Polynomials, list[Step]]:
    values = gram.ravel().tolist()
    require_short_radicands(values)
    domain: _Field | _Polynomials
    if expressions.has_low_degree(values) and all(map(expressions.is_radical_number, values)):
        domain = _Field(values, min(highest_rank, len(gram)) ** 2 * len(gram))
    else:
        domain = _Polynomials(values)
    entries = objects(domain.entries, gram.shape)
    steps = eliminate(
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
        weight = domain.quotient(step.pivot, step.previous)
        weights[index] = expressions.tidy(weight / domain.denominator)
        rows[index, step.column :] = [domain.quotient(entry, step.pivot) for entry in step.row]
    return weights, rows


@timed
def leading_minors(matrix: Array) -> list[Any] | None:
    """Those of order 1, 2, … of a symmetric matrix, or None if one of them is zero."""
    domain, steps = _eliminated(matrix, len(matrix))
    if len(steps) < len(matrix):
        return None
    return [
        domain.expression(step.pivot) / domain.denominator**order
        for order, step in enumerate(steps, 1)
    ]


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
    return expressions.tidy(-domain.quotient(last.pivot, last.previous) / domain.denominator)
