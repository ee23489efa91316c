"""Hθ = 0 for symbolic sizes: its rank, root and projector for all sizes at once."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, islice
from typing import Any

import sympy

from symats.arithmetic import kernel_named
from symats.arithmetic.exact.unknowns import with_real_symbols
from symats.core.inputs.building import product_in
from symats.core.inputs.values import Values
from symats.core.rounding.tolerance import Rounding
from symats.core.structured import Structured, identity, parts_of
from symats.core.system import System
from symats.errors import InputError
from symats.matrices import algebra
from symats.matrices.alignment import Term, compound_term
from symats.matrices.factors import Factor, constant
from symats.matrices.parts import Part, computed, number, scalars_of, transposed
from symats.matrices.patterns import ONE, Pattern, all_ones, pattern
from symats.matrices.proportion import ratio
from symats.matrices.size_conditions import simplest
from symats.matrices.sizes import (
    Size,
    has_symbols,
    is_zero,
    plain_size,
    same_sizes,
    square_root,
    tidy,
)
from symats.matrices.substitution import Substitution

_EXACT = kernel_named("exact")
_MOST_TRIED = 20_000  # choices of sizes, in the search for small ones


@dataclass(frozen=True, eq=False)
class General:
    """scalar · factors[0] ⊗ factors[1] ⊗ …, in exact arithmetic.

    A factor is a pattern, or else a plain matrix of fixed size.
    """

    scalar: Any
    factors: tuple[Pattern | Factor, ...]
    assumed: tuple[Any, ...] = ()  # conditions under which this was derived from another
    warnings: tuple[str, ...] = ()  # why the rank of a factor is in doubt

    @classmethod
    def of(cls, matrix: Structured) -> "General":
        scalar = sympy.S.One
        warnings: list[str] = []
        factors: list[Pattern | Factor] = []
        for part in _with_one_symbol_per_name(matrix):
            if isinstance(part, Values) and part.array.size == 1:
                scalar *= _symbolic(part.array.item())
            elif isinstance(part, Values) or (part.transposed and not part.is_general):
                product = product_in(_EXACT, Structured((part,)), Rounding())
                factors += product.factors
                warnings += System(product).warnings
            elif part.transposed:
                raise InputError(
                    f"{Structured((part,))} has no root in closed form for symbolic sizes. "
                    "Put in the sizes first, with subs."
                )
            else:
                factors.append(replace(part, coefficients=tuple(map(_symbolic, part.coefficients))))
        return cls(tidy(scalar), tuple(factors), warnings=tuple(warnings))

    @cached_property
    def weight(self) -> Any:
        """The square of the scalar."""
        return tidy(with_real_symbols(self.scalar**2))

    @property
    def shape(self) -> tuple[Size, Size]:
        height, width = (math.prod(each.shape[axis] for each in self.factors) for axis in (0, 1))
        return plain_size(height), plain_size(width)

    @property
    def rank(self) -> Size:
        if is_zero(self.scalar):
            return 0
        return plain_size(math.prod(factor.rank for factor in self.factors))

    @cached_property
    def sizes(self) -> tuple[Any, ...]:
        """The symbols in sizes."""
        return _symbols_in(size for factor in self.factors for size in factor.shape)

    @cached_property
    def symbols(self) -> tuple[Any, ...]:
        return _symbols_in(each for part in parts_of(self.matrix) for each in scalars_of(part))

    @cached_property
    def matrix(self) -> Structured:
        parts = tuple(map(_as_part, self.factors))
        return Structured(parts if parts and self.scalar == 1 else (number(self.scalar), *parts))

    @property
    def right_side(self) -> Any:
        return sympy.ZeroMatrix(self.shape[0], 1)

    @cached_property
    def gram(self) -> Structured:
        """HᵀH."""
        term = Term(self.weight)
        for factor in self.factors:
            if isinstance(factor, Pattern):
                term *= compound_term(factor.gram)
            else:
                entries = _EXACT.multiply(factor.rows.T * factor.weights, factor.rows)
                term *= Term(ONE, (computed(_EXACT, entries, ()),))
        return Structured(algebra.assembled(term, ()))

    @cached_property
    def conditions(self) -> tuple[Any, ...]:
        """For the rank and the root to hold, and the hypothesis not to be empty."""
        return self._conditions(None)

    def _conditions(self, form: str | None) -> tuple[Any, ...]:
        bounds, nonzero, relations = [], [self.weight], list(self.assumed)
        for factor in self.factors:
            if not isinstance(factor, Pattern):
                relations += factor.conditions(form)
                continue
            bounds += [(size, 1) for size in factor.shape if factor.letter == "J"]
            bounds.append((factor.size, 2 if factor.letter in "PDH" else 1))
            if factor.coefficients:
                nonzero += [value for value, _ in factor.gram.eigenvalues]
        bounds += [each.args for each in relations if isinstance(each, sympy.Ge)]
        nonzero += [each.lhs - each.rhs for each in relations if isinstance(each, sympy.Ne)]
        is_size = [has_symbols(size) and size.free_symbols <= {*self.sizes} for size, _ in bounds]
        found = simplest(
            self.sizes, [b for b, ok in zip(bounds, is_size, strict=True) if ok], nonzero
        )
        others = [
            each
            for each in relations
            if not isinstance(each, sympy.Ne)
            and not (isinstance(each, sympy.Ge) and each.free_symbols <= {*self.sizes})
        ]
        return tuple(dict.fromkeys([*found, *others]))

    def root(self, form: str) -> "General":
        weight, factors = self.weight, []
        for factor in self.factors:
            if isinstance(factor, Pattern):
                weight *= {"J": factor.shape[0], "D": factor.size}.get(factor.letter, 1)
            factors.append(
                _root(factor, form) if isinstance(factor, Pattern) else factor.root(form)
            )
        if is_zero(weight):
            weight, factors = 1, [*factors, pattern("H", 1, form=form)]  # which has no rows
        return General(square_root(weight, self.sizes), tuple(factors), self._conditions(form))

    def projector(self) -> "General":
        scalar = sympy.S.Zero if is_zero(self.scalar) else sympy.S.One
        factors: list[Pattern | Factor] = []
        for factor in self.factors:
            if not isinstance(factor, Pattern):
                factors.append(factor.projector())
                continue
            letter = "J" if factor.letter == "J" else "P" if factor.letter in "PDH" else "I"
            scalar /= factor.size if letter == "J" else 1
            factors.append(pattern(letter, factor.size))
        return General(scalar, tuple(factors), self.conditions)

    def traces(self, cov: Structured | None = None) -> tuple[Any, Any]:
        """tr M and the degrees of freedom (tr M)²/tr M², for M = HΣHᵀ. Σ is I if it is left out."""
        width = self.shape[1]
        cov = identity(width) if cov is None else cov
        if not same_sizes(cov.shape, (width, width)):
            raise InputError(f"cov has shape {cov.shape}, but H has {width} columns.")
        parts = parts_of(General.of(cov).matrix)
        if ratio(parts, transposed(parts)) != 1:
            raise InputError("cov is not symmetric. Check that it is the covariance matrix of x.")
        similar = algebra.multiply(parts_of(self.gram), parts)
        first = _symbolic(algebra.trace(similar))
        if is_zero(first) or first.is_nonpositive:
            raise InputError(
                f"The trace of HΣHᵀ is {first}, which cannot standardise. Check H and cov."
            )
        return first, tidy(first**2 / algebra.trace(algebra.multiply(similar, similar)))

    def holds_at(self, values: Substitution) -> bool:
        """Whether these values are known to meet the conditions."""
        relations = [*(values(size) >= 1 for size in self.sizes), *map(values, self.conditions)]
        return all(each is sympy.true for each in relations)

    def smallest_sizes(self, count: int, *, conditions: bool = True) -> list[dict[Any, int]]:
        """By growing sum, those at which the matrix exists, and no condition is known to fail."""
        needed = [
            sympy.Ge(size, 1)
            for factor in self.factors
            if isinstance(factor, Pattern)
            for size in (factor.shape if factor.letter == "J" else (factor.size,))
        ]
        needed += self.conditions if conditions else ()
        least = {each.lhs: int(each.rhs) for each in needed if _is_lower_bound(each)}
        choices = (
            {size: least.get(size, 1) + step for size, step in zip(self.sizes, steps, strict=True)}
            for steps in islice(_steps(len(self.sizes)), _MOST_TRIED)
        )
        fitting = (sizes for sizes in choices if not fails(needed, Substitution.of(sizes)))
        return list(islice(fitting, count))


def fails(conditions: Iterable[Any], values: Substitution) -> bool:
    return any(values(each) is sympy.false for each in conditions)


def _is_lower_bound(relation: Any) -> bool:
    return isinstance(relation, sympy.Ge) and relation.lhs.is_Symbol and relation.rhs.is_Integer


def _steps(length: int) -> Iterator[tuple[int, ...]]:
    """All tuples of natural numbers, by growing sum."""
    for total in range(_MOST_TRIED if length else 0):
        for bars in combinations(range(total + length - 1), length - 1):
            ends = (-1, *bars, total + length - 1)
            yield tuple(ends[at + 1] - ends[at] - 1 for at in range(length))
    if not length:
        yield ()


def _root(factor: Pattern, form: str) -> Pattern:
    if factor.letter in "IJ":
        return factor if factor.letter == "I" else all_ones(1, factor.size)
    if factor.letter in "PDH":
        return pattern("H", factor.size, form=form)
    return pattern("R", factor.size, factor.gram.alpha, factor.gram.beta, form=form)


def _as_part(factor: Pattern | Factor) -> Part:
    if isinstance(factor, Pattern):
        return factor
    return Values("a factor", _EXACT.scale(factor.weights, factor.rows), "exact")


def _symbolic(value: Any) -> Any:
    return constant(_EXACT, value)


def _symbols_in(values: Iterable[Any]) -> tuple[Any, ...]:
    found = {symbol for value in values if has_symbols(value) for symbol in value.free_symbols}
    return tuple(sorted(found, key=lambda symbol: (str(symbol), len(symbol.assumptions0))))


def _with_one_symbol_per_name(matrix: Structured) -> tuple[Part, ...]:
    symbols = _symbols_in(each for part in parts_of(matrix) for each in scalars_of(part))
    chosen = {str(symbol): symbol for symbol in symbols}
    return parts_of(matrix if len(chosen) == len(symbols) else matrix.subs(chosen))
