"""Hθ = y for symbolic sizes: its rank, root and projector for all sizes at once."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import sympy
from sympy import Expr
from sympy.core.relational import Relational

from symats.arithmetic import kernel_named
from symats.arithmetic.exact.unknowns import with_real_symbols
from symats.core.exact_form import as_given, in_exact_form, scaled, symbolic
from symats.core.inputs.substitution import Substitution
from symats.core.proportion import ratio
from symats.core.rounding.rank import rank_doubts
from symats.core.size_conditions import simplest_conditions, solvable_if
from symats.core.structured import Structured, kronecker_of
from symats.errors import InconsistentHypothesisError, InputError
from symats.matrices import algebra
from symats.matrices.alignment import simplest
from symats.matrices.blocks import Blocks, Formula
from symats.matrices.closed_forms import ONE, ClosedForm
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.matrices.layouts import BeyondAlgebraError
from symats.matrices.naming import describe
from symats.matrices.sizes import (
    Size,
    has_symbols,
    is_zero,
    plain_size,
    quotient,
    same_sizes,
    square_root,
    symbols_in,
    tidy,
)
from symats.matrices.strata import Reader, Strata, common_parts, in_strata, simple
from symats.matrices.stratum_forms import formula_of, projector_of, solution_of, stacked_root
from symats.matrices.triangular_roots import helmert
from symats.matrices.writing_out import formed
from symats.theory import equivalence

_EXACT = kernel_named("exact")


@dataclass(frozen=True, eq=False)
class General:
    product: Kronecker  # in exact arithmetic
    assumed: tuple[Relational, ...] = ()  # conditions under which this was derived from another
    given: tuple[Kronecker, Kronecker | None] | None = None  # H and y; None if it was
    right: Kronecker | None = None  # a column in exact arithmetic, unless y = 0

    @classmethod
    def of(cls, given: Kronecker, right: Kronecker | None = None) -> "General":
        given = given.map(lambda x: formed(x) if x.is_transposed and not x.is_general else x)
        for factor in given.leaves:
            if factor.is_transposed and factor.is_general:
                raise BeyondAlgebraError.since(f"{describe(Kronecker((factor,)))} is transposed")
            if factor.kind == "effects":
                raise BeyondAlgebraError.since("a large sum of fixed sizes is among the factors")
        symbols = symbols_in([*given.scalars, *(right.scalars if right else ())])
        chosen = {str(symbol): symbol for symbol in symbols}
        named = Substitution.of(chosen).matrix if len(chosen) < len(symbols) else lambda x: x
        found = cls(in_exact_form(named(given)), given=(given, right))
        return found._with_right(right and named(right))

    def _with_right(self, right: Kronecker | None) -> "General":
        is_absent = right is None or not in_strata(lambda read: read(right).entries)
        return self if is_absent or right is None else replace(self, right=in_exact_form(right))

    @cached_property
    def scalar(self) -> Expr:
        return symbolic(self.product.scalar)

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
        return symbols_in(size for each in (*self.factors, *self.leaves) for size in each.shape)

    @property
    def leaves(self) -> tuple[Factor, ...]:
        """The factors of H and y, within all sums and blocks."""
        return self.product.leaves + (self.right.leaves if self.right else ())

    @cached_property
    def symbols(self) -> tuple[Expr, ...]:
        right = as_given(self.right).scalars if self.right else ()
        return symbols_in([*kronecker_of(self.matrix).scalars, *right])

    @cached_property
    def matrix(self) -> Structured:
        return Structured(as_given(self.product))

    @property
    def right_side(self) -> Structured | Expr:
        if self.right is None:
            return sympy.ZeroMatrix(self.shape[0], 1)
        return Structured(as_given(self.right))

    @cached_property
    def gram(self) -> Kronecker | None:
        """HᵀH as a formula, if it has one."""

        def of_factor(factor: Factor) -> Kronecker:
            if isinstance(factor, Formula):
                return in_strata(lambda read: formula_of(read.gram(Kronecker((factor,)))))
            gram = factor.gram
            return simplest(gram.compound) if gram.compound else Kronecker((gram.as_given(),))

        try:
            parts = map(of_factor, self.factors)
            return algebra.assembled(reduce(Kronecker.kron, parts, Kronecker.of(self.weight)))
        except BeyondAlgebraError:
            return None

    @cached_property
    def cross_term(self) -> Kronecker | None:
        """Hᵀy as a formula, if it has one."""

        def work(read: Reader) -> Kronecker:
            matrix, right = self.equation(read)
            return formula_of(matrix.T @ right)

        try:
            return in_strata(work)
        except BeyondAlgebraError:
            return None

    def equation(self, read: Reader) -> tuple[Strata, Strata]:
        """H and y, with the same rows."""
        matrix = read(self.product)
        right = read(self.right or Kronecker.of(0))
        return matrix, right.beside(matrix)

    def solution(self, read: Reader) -> Strata:
        """A θ that solves Hθ = y, or does so by least squares."""
        matrix, right = self.equation(read)
        return solution_of(matrix.T @ matrix, matrix.T @ right)

    @cached_property
    def _residual(self) -> Strata:
        def work(read: Reader) -> Strata:
            matrix, right = self.equation(read)
            return right + (matrix @ self.solution(read)).scaled(-1)

        return in_strata(work)

    @property
    def consistent(self) -> bool:
        return self.right is None or not self._residual.entries

    @property
    def shift(self) -> Expr:
        return symbolic(0 if self.consistent else (self._residual.T @ self._residual).trace)

    @property
    def contradiction(self) -> str:
        found = solvable_if(self.sizes, self._residual.entries.values())
        return f"Hθ = y has a solution only if {found}" if found else "no sizes give it a solution"

    def require_consistent(self, alternative: str = "") -> "General":
        if not self.consistent:
            raise InconsistentHypothesisError(
                f"The hypothesis is inconsistent: {self.contradiction}. Correct y{alternative}."
            )
        return self

    @cached_property
    def conditions(self) -> tuple[Relational, ...]:
        """For the rank and the root to hold, and the hypothesis not to be empty."""
        return self.conditions_for(None)

    def conditions_for(self, form: str | None, *, empty: bool = False) -> tuple[Relational, ...]:
        bounds = [(size, 1) for each in self.leaves for size in each.sizes]
        nonzero, relations = [self.weight], list(self.assumed)
        for factor in self.factors:
            if isinstance(factor, Blocks):
                nonzero += [value for value, _ in factor.pivots]
            elif not isinstance(factor, ClosedForm):
                relations += factor.conditions(form)
            elif factor.coefficients:
                nonzero += [value for value, _ in factor.gram.eigenvalues]
            if factor.is_general and not empty:
                rank = symbolic(_fewest_rows(factor) if isinstance(factor, Blocks) else factor.rank)
                is_product = rank.is_Mul and all(x.is_integer for x in rank.args)
                bounds += [(each, 1) for each in (rank.args if is_product else (rank,))]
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
        """The root of a Kronecker product is that of its factors."""
        weight, parts = self.weight, []
        for factor in self.factors:
            if isinstance(factor, Blocks):
                parts.append(_root_of_blocks(factor, form))
            else:
                own, plain = factor.root(form).unweighted()
                weight, parts = weight * own, [*parts, Kronecker((plain,))]
        if is_zero(weight):
            weight, parts = 1, [*parts, Kronecker((helmert(1, form).convert(_EXACT),))]  # no rows
        scalar = math.prod([square_root(weight, self.sizes), *(each.scalar for each in parts)])
        root = scaled(tidy(scalar), *(factor for each in parts for factor in each.matrices))
        conditions = self.conditions_for(form)
        try:
            return self._derived(lambda _: root, conditions)
        except BeyondAlgebraError:  # that root has no ỹ in closed form, but the stacked one has
            return self._derived(lambda gram: in_exact_form(stacked_root(gram(), form)), conditions)

    def projector(self) -> "General":
        def of_factor(factor: Factor) -> Kronecker:
            if not isinstance(factor, Blocks):
                return as_given(in_exact_form(Kronecker((factor.projector().as_given(),))))
            own = Kronecker((factor,))
            return in_strata(lambda read: formula_of(projector_of(read.gram(own))))

        start = Kronecker.of(0 if is_zero(self.scalar) else ONE)
        found = in_exact_form(reduce(Kronecker.kron, map(of_factor, self.factors), start))
        return self._derived(lambda _: found, self.conditions)

    def _derived(
        self, make: Callable[[Callable[[], Strata]], Kronecker], conditions: tuple[Relational, ...]
    ) -> "General":
        """Lemma 1.7: the right side that goes with a matrix L is Lθ₀, for a solution θ₀."""

        def work(read: Reader) -> General:
            solution = self.solution(read) if self.right else None
            found = General(make(lambda: read.gram(self.product)), conditions)
            return found._with_right(
                formula_of(read(found.product) @ solution) if solution else None
            )

        return in_strata(work)

    @cached_property
    def trace(self) -> Expr:
        """tr HᵀH."""
        traces = (_traces(Kronecker((each,)), None, 1)[0] for each in self.factors)
        return symbolic(simple(self.weight * math.prod(traces)))

    def traces(self, cov: Structured | None = None) -> tuple[Expr, Expr]:
        """tr M and the degrees of freedom (tr M)²/tr M², for M = HΣHᵀ. Σ is I if it is left out."""
        width, scalar = self.shape[1], self.weight
        parts: Iterable[tuple[Kronecker, Kronecker | None]]
        parts = [(Kronecker((each,)), None) for each in self.factors]
        if cov is not None:
            if not same_sizes(cov.shape, (width, width)):
                raise InputError(f"cov has shape {cov.shape}, but H has {width} columns.")
            matrix = kronecker_of(General.of(kronecker_of(cov)).matrix)
            if ratio(matrix, matrix.transposed()) != 1:
                raise InputError(
                    "cov is not symmetric. Check that it is the covariance matrix of x."
                )
            scalar *= matrix.scalar
            if any(each.kind != "identity" for each in matrix.matrices):
                parts = common_parts(self.product, matrix, square=True)
        found = [(scalar, scalar**2), *(_traces(one, other, 2) for one, other in parts)]
        first, second = (symbolic(simple(math.prod(each))) for each in zip(*found, strict=True))
        if is_zero(first) or first.is_nonpositive:
            raise InputError(
                f"The trace of HΣHᵀ is {first}, which cannot standardise. Check H and cov."
            )
        return first, tidy(first**2 / second)

    def holds_at(self, values: Substitution) -> bool:
        """Whether these values are known to meet the conditions."""
        relations = [*(values(size) >= 1 for size in self.sizes), *map(values, self.conditions)]
        return all(each is sympy.true for each in relations)


def _traces(matrix: Kronecker, cov: Kronecker | None, count: int) -> tuple[Expr, ...]:
    """Of HᵀHΣ, and of its square."""
    if not matrix.is_general and any(each.is_dense for each in matrix.matrices):
        # One stratum, which the exact kernel multiplies far more quickly.
        entries = equivalence.gram(matrix)
        if cov:
            entries = _EXACT.multiply(entries, cov.convert(_EXACT).entries())
        return (entries.trace(),) if count == 1 else (entries.trace(), (entries * entries.T).sum())

    def work(read: Reader) -> tuple[Expr, ...]:
        similar = read.gram(matrix) @ read(cov) if cov else read.gram(matrix)
        return (similar.trace,) if count == 1 else (similar.trace, (similar @ similar).trace)

    return in_strata(work)


def _fewest_rows(matrix: Blocks) -> Size:
    """Zero just where the rank is. An interaction has rows only if its main effects could."""
    counts = {plain_size(count) for _, count in matrix.pivots}
    if not all(map(has_symbols, counts)):
        return 1
    needed = (x for x in counts if not any(x != y and quotient(x, y) for y in counts))
    return plain_size(sum(needed))


def _root_of_blocks(matrix: Blocks, form: str) -> Kronecker:
    """A direct sum keeps the roots of its blocks, and anything else stacks those of its strata."""
    lines = [*matrix.cells, *zip(*matrix.cells, strict=True)]
    is_direct = all(sum(map(len, line)) <= 1 for line in lines) and any(matrix.terms)
    if is_direct and not any(has_symbols(*x.scalars) for x in matrix.leaves if _is_fixed_matrix(x)):
        roots = matrix.map(lambda term: as_given(General(term).root(form).product))
        cells = tuple(row for row in roots.cells if any(row))
        heights = tuple(max(row, key=len)[0].shape[0] for row in cells)
        if all(heights) and not (matrix.vech[0] and len(matrix.widths) == 1):
            found = Blocks(cells, heights, matrix.widths, (None, matrix.vech[1]))
            return in_exact_form(Kronecker((found.settled(),)))
    own = Kronecker((matrix,))
    return in_exact_form(in_strata(lambda read: stacked_root(read.gram(own), form)))


def _is_fixed_matrix(factor: Factor) -> bool:
    return factor.is_dense and not factor.is_number
