"""Hθ = 0 for symbolic sizes: its rank, root and projector for all sizes at once."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import combinations, islice

import sympy
from sympy import Expr
from sympy.core.relational import Relational

from symats.arithmetic import kernel_named
from symats.arithmetic.arrays import constant
from symats.arithmetic.exact.unknowns import with_real_symbols
from symats.core.inputs.building import in_arithmetic
from symats.core.inputs.substitution import Substitution
from symats.core.proportion import ratio
from symats.core.rounding.rank import rank_doubts
from symats.core.structured import Structured, identity, kronecker_of
from symats.errors import InputError
from symats.matrices import algebra
from symats.matrices.alignment import simplest
from symats.matrices.closed_forms import ONE, ClosedForm
from symats.matrices.dense import Dense, number
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.matrices.naming import describe
from symats.matrices.size_conditions import simplest_conditions
from symats.matrices.sizes import (
    Size,
    has_symbols,
    is_zero,
    plain_size,
    same_sizes,
    square_root,
    symbols_in,
    tidy,
)
from symats.matrices.triangular_roots import helmert
from symats.matrices.values import Values
from symats.theory import reduction

_EXACT = kernel_named("exact")
_MOST_TRIED = 20_000  # choices of sizes, in the search for small ones


@dataclass(frozen=True, eq=False)
class General:
    product: Kronecker  # in exact arithmetic
    assumed: tuple[Relational, ...] = ()  # conditions under which this was derived from another
    given: Kronecker | None = None  # None if it was

    @classmethod
    def of(cls, given: Kronecker) -> "General":
        factors: list[Factor] = []
        weight = ONE
        for factor in _with_one_symbol_per_name(given).factors:
            if factor.is_transposed and factor.is_general:
                raise InputError(
                    f"{describe(Kronecker((factor,)))} has no root in closed form for symbolic "
                    "sizes. Put in the sizes first, with subs."
                )
            if factor.is_dense or factor.is_transposed:
                factors += in_arithmetic(_EXACT, Kronecker((factor,))).factors
            else:
                own, plain = factor.unweighted()
                factors, weight = [*factors, plain.convert(_EXACT)], weight * own
        return cls(_scaled(square_root(weight), *factors), given=given)

    @cached_property
    def scalar(self) -> Expr:
        return _symbolic(self.product.scalar)

    @property
    def factors(self) -> tuple[Factor, ...]:
        return self.product.matrices

    @property
    def warnings(self) -> tuple[str, ...]:
        """Why the rank of a factor is in doubt."""
        return tuple(text for each in self.factors for text in rank_doubts(each))

    @cached_property
    def weight(self) -> Expr:
        """The square of the scalar."""
        return tidy(with_real_symbols(self.scalar**2))

    @property
    def shape(self) -> tuple[Size, Size]:
        return self.product.shape

    @property
    def rank(self) -> Size:
        return 0 if is_zero(self.scalar) else plain_size(math.prod(x.rank for x in self.factors))

    @cached_property
    def sizes(self) -> tuple[Expr, ...]:
        """The symbols in sizes."""
        return symbols_in(size for factor in self.factors for size in factor.shape)

    @cached_property
    def symbols(self) -> tuple[Expr, ...]:
        return symbols_in(kronecker_of(self.matrix).scalars)

    @cached_property
    def matrix(self) -> Structured:
        return Structured(Kronecker.of(self.scalar, *map(_exactly_as_given, self.factors)))

    @property
    def right_side(self) -> Expr:
        return sympy.ZeroMatrix(self.shape[0], 1)

    @cached_property
    def gram(self) -> Kronecker:
        """HᵀH."""
        grams = (each.gram for each in self.factors)
        parts = (simplest(x.compound) if x.compound else Kronecker((x.as_given(),)) for x in grams)
        return algebra.assembled(reduce(Kronecker.kron, parts, Kronecker.of(self.weight)))

    @cached_property
    def conditions(self) -> tuple[Relational, ...]:
        """For the rank and the root to hold, and the hypothesis not to be empty."""
        return self._conditions(None)

    def _conditions(self, form: str | None) -> tuple[Relational, ...]:
        bounds, nonzero, relations = [], [self.weight], list(self.assumed)
        for factor in self.factors:
            if not isinstance(factor, ClosedForm):
                relations += factor.conditions(form)
                continue
            bounds += [(size, 1 + factor.is_contrast) for size in factor.sizes]
            if factor.coefficients:
                nonzero += [value for value, _ in factor.gram.eigenvalues]
        bounds += [each.args for each in relations if isinstance(each, sympy.Ge)]
        nonzero += [each.lhs - each.rhs for each in relations if isinstance(each, sympy.Ne)]
        bounds = [x for x in bounds if has_symbols(x[0]) and x[0].free_symbols <= {*self.sizes}]
        others = [
            each
            for each in relations
            if not isinstance(each, sympy.Ne)
            and not (isinstance(each, sympy.Ge) and each.free_symbols <= {*self.sizes})
        ]
        return tuple(dict.fromkeys([*simplest_conditions(self.sizes, bounds, nonzero), *others]))

    def root(self, form: str) -> "General":
        roots = [each.unweighted() for each in reduction.kronecker_root(self.factors, form)]
        weight, factors = math.prod([self.weight, *(x for x, _ in roots)]), [x for _, x in roots]
        if is_zero(weight):
            weight, factors = 1, [*factors, helmert(1, form).convert(_EXACT)]  # which has no rows
        return General(_scaled(square_root(weight, self.sizes), *factors), self._conditions(form))

    def projector(self) -> "General":
        # That of a matrix of ones is J/n.
        scalar = math.prod(ONE / x.shape[1] for x in self.factors if x.kind == "ones")
        factors = (each.projector().unweighted()[1] for each in self.factors)
        return General(_scaled(0 if is_zero(self.scalar) else scalar, *factors), self.conditions)

    def traces(self, cov: Structured | None = None) -> tuple[Expr, Expr]:
        """tr M and the degrees of freedom (tr M)²/tr M², for M = HΣHᵀ. Σ is I if it is left out."""
        width = self.shape[1]
        cov = identity(width) if cov is None else cov
        if not same_sizes(cov.shape, (width, width)):
            raise InputError(f"cov has shape {cov.shape}, but H has {width} columns.")
        matrix = kronecker_of(General.of(kronecker_of(cov)).matrix)
        if ratio(matrix, matrix.transposed()) != 1:
            raise InputError("cov is not symmetric. Check that it is the covariance matrix of x.")
        similar = algebra.multiply(self.gram, matrix)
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

    def smallest_sizes(self, count: int, *, conditions: bool = True) -> list[dict[Expr, int]]:
        """By growing sum, those at which the matrix exists, and no condition is known to fail."""
        needed = [sympy.Ge(size, 1) for factor in self.factors for size in factor.sizes]
        needed += self.conditions if conditions else ()
        least = {each.lhs: int(each.rhs) for each in needed if _is_lower_bound(each)}
        choices = (
            {size: least.get(size, 1) + step for size, step in zip(self.sizes, steps, strict=True)}
            for steps in islice(_steps(len(self.sizes)), _MOST_TRIED)
        )
        fitting = (sizes for sizes in choices if not fails(needed, Substitution.of(sizes)))
        return list(islice(fitting, count))


def fails(conditions: Iterable[Relational], values: Substitution) -> bool:
    return any(values(each) is sympy.false for each in conditions)


def _is_lower_bound(relation: Relational) -> bool:
    return isinstance(relation, sympy.Ge) and relation.lhs.is_Symbol and relation.rhs.is_Integer


def _steps(length: int) -> Iterator[tuple[int, ...]]:
    """All tuples of natural numbers, by growing sum."""
    for total in range(_MOST_TRIED if length else 0):
        for bars in combinations(range(total + length - 1), length - 1):
            ends = (-1, *bars, total + length - 1)
            yield tuple(ends[at + 1] - ends[at] - 1 for at in range(length))
    if not length:
        yield ()


def _symbolic(value: Expr) -> Expr:
    return constant(_EXACT, value)


def _scaled(scalar: Expr, *factors: Factor) -> Kronecker:
    return Kronecker((number(scalar).convert(_EXACT), *factors))


def _exactly_as_given(factor: Factor) -> Factor:
    """Floats among the entries have become their decimals."""
    if not factor.is_dense:
        return factor.as_given()
    return Dense.of(Values("a factor", _EXACT.scale(factor.weights, factor.rows), "exact"))


def _with_one_symbol_per_name(matrix: Kronecker) -> Kronecker:
    symbols = symbols_in(matrix.scalars)
    chosen = {str(symbol): symbol for symbol in symbols}
    return matrix if len(chosen) == len(symbols) else Substitution.of(chosen).matrix(matrix)
