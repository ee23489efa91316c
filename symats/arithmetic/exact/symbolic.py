"""The echelon root when the Gram matrix has irrational or symbolic entries.

Algebraic numbers of low degree are eliminated in their field, where every number has one form.
Anything else is a polynomial in its irrational parts, taken as independent unknowns. Putting
their values back in preserves the identities of the elimination, as long as the test for a zero
pivot is made on those values.
"""

from typing import Any

import numpy as np
import sympy
from sympy import S
from sympy.polys.constructor import construct_domain
from sympy.polys.rings import sring

from symats.arithmetic.exact import expressions
from symats.arithmetic.exact.elimination import eliminate
from symats.arithmetic.protocol import Array
from symats.errors import ExactLimitError, LimitError

MAX_TERM_PRODUCTS = 200_000
MAX_ENTRIES = 2_500


def refuse(has_symbols: bool) -> LimitError:
    if has_symbols:
        return LimitError(
            "This matrix is too large to reduce with symbols in it. Put in values for some of them."
        )
    return ExactLimitError(
        "This matrix has too many irrational entries for exact arithmetic. Use digits, or floats."
    )


class _Domain:
    """Elements of a SymPy domain, with a budget of work."""

    def __init__(self, gram: Array) -> None:
        values = gram.ravel().tolist()
        self._has_symbols = any(value.free_symbols for value in values)
        self._spent = 0
        self.denominator = S.One
        low_degree = expressions.has_low_degree(values)
        if low_degree and all(map(expressions.is_radical_number, values)):
            self.domain, entries = construct_domain(values, extension=True, field=True)
        else:
            fractions = [value.as_numer_denom() for value in values]
            self.denominator = sympy.lcm_list(list({bottom for _, bottom in fractions}))
            tops = [top * sympy.cancel(self.denominator / bottom) for top, bottom in fractions]
            ring, entries = sring(tops, extension=True) if low_degree else sring(tops)
            self.domain = ring.to_domain()
        self.rows = [entries[start : start + len(gram)] for start in range(0, gram.size, len(gram))]

    def combine(self, a: Any, first: list[Any], b: Any, second: list[Any], c: Any) -> list[Any]:
        self._spent += self._terms(a) * sum(map(self._terms, first))
        self._spent += self._terms(b) * sum(map(self._terms, second))
        if self._spent > MAX_TERM_PRODUCTS:
            raise refuse(self._has_symbols)
        combined = [a * x - b * y for x, y in zip(first, second, strict=True)]
        if self.domain.is_Field:
            inverse = self.domain.one / c
            return [entry * inverse for entry in combined]
        return [entry.exquo(c) for entry in combined]

    def _terms(self, value: Any) -> int:
        if self.domain.is_Field:
            return len(value.to_list()) if self.domain.is_Algebraic else 1
        return len(value) * (30 if self.domain.domain.is_Algebraic else 1)

    def is_zero(self, value: Any) -> bool:
        if self.domain.is_Field or not value:
            return not value
        return expressions.is_zero(value.as_expr())

    def quotient(self, top: Any, bottom: Any) -> Any:
        if self.domain.is_Field:
            return sympy.expand(self.domain.to_sympy(top / bottom))
        if self.is_zero(top):
            return S.Zero
        top, bottom = top.cancel(bottom)
        return expressions.tidy(top.as_expr() / bottom.as_expr())


def root_of_square(gram: Array) -> tuple[Array, Array]:
    """The weighted echelon root of a positive semidefinite matrix, with leading entries 1."""
    domain = _Domain(gram)
    diagonal = [row[index] for index, row in enumerate(domain.rows)]
    steps = eliminate(domain, domain.domain.one, diagonal, lambda j: domain.rows[j][j:])
    weights = np.empty(len(steps), dtype=object)
    rows = np.full((len(steps), len(gram)), S.Zero, dtype=object)
    for index, step in enumerate(steps):
        weight = domain.quotient(step.pivot, step.previous)
        weights[index] = expressions.tidy(weight / domain.denominator)
        rows[index, step.column :] = [domain.quotient(entry, step.pivot) for entry in step.row]
    return weights, rows
