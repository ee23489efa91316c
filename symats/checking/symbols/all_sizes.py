"""Two hypotheses Hθ = y and Lθ = ỹ with symbolic sizes: the verdicts, and sizes to try them at."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from itertools import chain, combinations_with_replacement, count, islice

import numpy as np
import sympy
from sympy import Expr
from sympy.core.relational import Relational

from symats.arithmetic.exact.expressions import is_zero
from symats.checking.numbers.verdicts import Verdicts, decide
from symats.checking.pairing import Pair, pair_up
from symats.checking.symbols.questions import Question
from symats.checking.symbols.real_solutions import Region, domain_of, region_of
from symats.core.general import General
from symats.core.hypothesis import Hypothesis
from symats.core.instances import as_general
from symats.core.state import ranked_general
from symats.core.structured import Structured
from symats.errors import InputError
from symats.matrices.factor_algebra import factor_ratio
from symats.matrices.kronecker import Kronecker
from symats.matrices.layouts import BeyondAlgebraError, multiplicity, require_same
from symats.matrices.sizes import Size
from symats.matrices.strata import Reader, Strata, common_parts, in_strata, simple, vanishing
from symats.matrices.stratum_forms import eliminated
from symats.theory import equivalence
from symats.theory.equivalence import Conditions

_MOST_TRIED = 500
_FOR_A_DIFFERENCE = 12  # sizes, where the algebra cannot tell

Sizes = dict[Expr, int]


@dataclass(frozen=True)
class GeneralPair:
    first: General
    second: General

    @cached_property
    def traces(self) -> tuple[Expr, Expr]:
        return self.first.trace, self.second.trace

    @cached_property
    def _parts(self) -> list[tuple[Strata, Strata]] | None:
        """HᵀH and LᵀL are proportional just if these are. None if they differ, and do not fit."""

        def grams(read: Reader, part: tuple[Kronecker, Kronecker]) -> tuple[Strata, Strata]:
            one, other = map(read.gram, part)
            require_same(one.columns, other.columns)
            return one, other

        cut = common_parts(self.first.product, self.second.product)
        parts = [part for part in cut if not _are_alike_by_entries(*part)]
        try:
            return [in_strata(partial(grams, part=part)) for part in parts]
        except BeyondAlgebraError:
            if all(each.conditions.gram for each in self._at_small_sizes()):
                raise
            return None

    def _at_small_sizes(self) -> Iterator[Verdicts]:
        """Where the algebra cannot tell, one choice of sizes is enough for a "no"."""
        tried = islice(self.growing_sizes(self.nonzero(both=True)), _FOR_A_DIFFERENCE)
        return (decide(self.fixed(sizes)) for sizes in tried)

    @cached_property
    def _gram_gaps(self) -> tuple[Expr, ...] | None:
        if not (self.first.rank and self.second.rank):
            return () if self.first.rank == self.second.rank else (sympy.S.One,)
        if self._parts is None:
            return None
        return tuple(x for one, other in self._parts for x in _gaps(one, other))

    @property
    def has_right_side(self) -> bool:
        return bool(self.first.right or self.second.right)

    @cached_property
    def _cross_terms(self) -> tuple[Strata, Strata]:
        """Hᵀy and Lᵀỹ."""

        def work(read: Reader) -> tuple[Strata, Strata]:
            one, other = (
                H.T @ y for H, y in (self.first.equation(read), self.second.equation(read))
            )
            require_same(one.rows, other.rows)
            return one, other

        return in_strata(work)

    @cached_property
    def norms(self) -> tuple[Expr, Expr]:
        """‖y‖² and ‖ỹ‖²."""
        one, other = (
            General(x.right).trace if x.right else sympy.S.Zero for x in (self.first, self.second)
        )
        return one, other

    def _side_gaps(self, traces: tuple[Expr, Expr]) -> tuple[tuple[Expr, ...], tuple[Expr, ...]]:
        """What must vanish for a·Lᵀỹ = Hᵀy, and for a·‖ỹ‖² = ‖y‖², where a is their quotient."""
        if not self.has_right_side:
            return (), ()
        norm = tuple(vanishing(simple(equivalence.gap(self.norms, traces))))
        return _gaps(*self._cross_terms, traces), norm

    def conditions_with(self, a: Expr) -> Conditions:
        """The paper's three conditions, for all sizes and this a."""
        cross, norm = self._side_gaps((a, sympy.S.One))
        gram = self._gram_gaps == () and is_zero(self.traces[0] - a * self.traces[1])
        return Conditions(gram, not cross, not norm, a)

    @cached_property
    def paper_conditions(self) -> Conditions:
        """With the only a that can fit the first, or with a = 1 if none does."""
        fits = self._gram_gaps == () and self.first.rank
        a = sympy.factor(equivalence.scale(self.traces)) if fits else sympy.S.One
        return self.conditions_with(a)

    @cached_property
    def equations(self) -> tuple[Expr, ...] | None:
        """What must vanish for all three to hold. None if that is not known."""
        if self._gram_gaps is None:
            return None
        return tuple(dict.fromkeys(sum(self._side_gaps(self.traces), self._gram_gaps)))

    @property
    def scale(self) -> Expr:
        """The a of the three conditions, or None if there is none for all sizes."""
        found = self.paper_conditions
        return found.a if equivalence.same_standardized(found) else None

    @property
    def same_ats(self) -> bool:
        found = self.paper_conditions
        return equivalence.same_ats(found, is_zero(found.a - 1))

    @cached_property
    def same_hypothesis(self) -> bool:
        consistent = self.first.consistent, self.second.consistent
        if not all(consistent):
            return not any(consistent)
        if self.paper_conditions.gram and self.paper_conditions.cross:
            return True
        if not is_zero(sympy.S.One * self.first.rank - self.second.rank):
            return False
        if self._parts is None:
            is_same = all(each.same_hypothesis for each in self._at_small_sizes())
            return is_same and GeneralPair(self.first.projector(), self.second.projector()).same_ats
        # The rows of the two span the same space if together they span no more.
        ranks = (
            {len(eliminated(x)) for x in (one, other, one + other)} for one, other in self._parts
        )
        if any(len(each) > 1 for each in ranks):
            return False
        return not self.has_right_side or in_strata(self._share_a_solution)

    def _share_a_solution(self, read: Reader) -> bool:
        matrix, right = self.second.equation(read)
        return not (matrix @ self.first.solution(read) + right.scaled(-1)).entries

    @property
    def conditions(self) -> tuple[Relational, ...]:
        return tuple(dict.fromkeys(self.first.conditions + self.second.conditions))

    @cached_property
    def defined(self) -> Region:
        """Where both matrices exist."""
        values, sizes = list[Expr](), list[Size]()
        for factor in self.first.leaves + self.second.leaves:
            sizes += factor.sizes
            values += [sympy.S.One * each for each in factor.coefficients]
            if factor.kind == "triangle" and (gram := factor.gram.compound):
                values += [1 / sympy.sqrt(each) for each, _ in gram.eigenvalues]
            if factor.is_dense:
                values += [*factor.rows.flat, *map(sympy.sqrt, factor.weights)]
        return domain_of(values) & Region(nonnegative=tuple(x - sympy.S.One for x in sizes))

    @cached_property
    def sizes(self) -> tuple[Expr, ...]:
        return tuple(sorted({*self.first.sizes, *self.second.sizes}, key=str))

    def question(self) -> Question:
        return Question(
            tuple(sorted({*self.first.symbols, *self.second.symbols}, key=str)),
            self.defined,
            self._where_same_hypothesis(),
            self.traces,
            lambda: self.equations,
            self.norms[0] - self.norms[1],
            frozenset(self.sizes),
        )

    def _where_same_hypothesis(self) -> Region | None:
        """Two empty hypotheses are the same too, and proportional ones whatever their rank is."""
        if not (self.same_hypothesis and self.first.consistent):
            return None
        if self.scale is not None:
            return Region(nonzero=sympy.fraction(self.scale))
        sides = self.first, self.second
        return region_of(x for each in sides for x in each.conditions_for(None, empty=True))

    def nonzero(self, *, both: bool) -> Region:
        """Where both matrices are not zero, or at least one."""
        return Region(nonzero=self.traces if both else (sympy.factor_terms(sum(self.traces)),))

    def growing_sizes(self, region: Region) -> Iterator[Sizes]:
        """Those in the region at which both matrices exist, by their sum."""
        region &= self.defined
        least = {size: _least(size, region) for size in self.sizes}
        added = (combinations_with_replacement(self.sizes, total) for total in count())
        for steps in islice(chain.from_iterable(added), _MOST_TRIED):
            sizes = {size: start + steps.count(size) for size, start in least.items()}
            if allows(region, sizes):
                yield sizes

    def fixed(self, sizes: Sizes) -> Pair:
        """From the formulas themselves: `Hypothesis.subs` would reduce anew."""
        return pair_up(*(_instance(each, sizes) for each in (self.first, self.second)))


def _are_alike_by_entries(one: Kronecker, other: Kronecker) -> bool:
    """Two fixed factors with proportional Gram matrices need no strata, however wide they are."""
    if not (one.is_dense and other.is_dense):
        return False
    return factor_ratio(one.factors[0].gram, other.factors[0].gram, Fraction(0)) is not None


def _instance(general: General, sizes: Sizes) -> Hypothesis:
    y = general.right_side
    right = np.asarray(y.subs(sizes), dtype=object) if isinstance(y, Structured) else None
    return Hypothesis(general.matrix.subs(sizes), right)


def _gaps(one: Strata, other: Strata, traces: tuple[Expr, Expr] | None = None) -> tuple[Expr, ...]:
    """What must vanish for the two to be in the proportion of the traces, by default their own."""
    traces = traces or _proportion(one, other)
    found = []
    for place in dict.fromkeys([*one.entries, *other.entries]):
        values = one.entries.get(place, 0), other.entries.get(place, 0)
        gaps = vanishing(simple(equivalence.gap(values, traces)))
        found += [multiplicity(place[0]) * each for each in gaps]
    return tuple(found)


def _proportion(one: Strata, other: Strata) -> tuple[Expr, Expr]:
    """An entry that occurs at all sizes, and is never zero, gives lower degrees than the traces."""
    for place, value in other.entries.items():
        if multiplicity(place[0]) == 1 and (sympy.S.One * value).is_nonzero:
            return one.entries.get(place, 0), value
    return one.trace, other.trace


def _least(size: Expr, region: Region) -> int:
    """From the conditions on this size alone, so that the search starts where it can succeed."""
    factors = (factor for each in region.nonzero for factor in sympy.Mul.make_args(each))
    nonzero, nonnegative = (
        tuple(each for each in values if each.free_symbols == {size})
        for values in (factors, region.nonnegative)
    )
    start = max([1, *(int(size - each) for each in nonnegative if (size - each).is_Integer)])
    tried = range(start, start + _MOST_TRIED)
    return next((n for n in tried if allows(Region((), nonzero, nonnegative), {size: n})), start)


def at(value: Expr, sizes: Sizes) -> Expr:
    return (sympy.S.One * value).xreplace({x: sympy.Integer(size) for x, size in sizes.items()})


def allows(region: Region, sizes: Sizes) -> bool:
    """Other symbols stay general."""
    if any(at(each, sizes).is_zero for each in region.nonzero):
        return False
    return not any(at(each, sizes).is_negative for each in region.nonnegative)


def general_pair(one: Hypothesis, other: Hypothesis) -> GeneralPair:
    first, second = as_general(one), as_general(other)
    # A name is one symbol, whatever was assumed of it on the side where it is no size.
    named = {x.name: x for x in (*second.symbols, *first.symbols, *second.sizes, *first.sizes)}
    one, other = (
        hypothesis.subs(renamed)
        if (renamed := {x: named[x.name] for x in matrix.symbols if x != named[x.name]})
        else hypothesis
        for hypothesis, matrix in ((one, first), (other, second))
    )
    first, second = ranked_general(as_general(one)), ranked_general(as_general(other))
    if sympy.expand(sympy.S.One * first.shape[1] - second.shape[1]) != 0:
        raise InputError(
            f"The first hypothesis has {first.shape[1]} parameters and the second "
            f"{second.shape[1]}. Use the same symbols for the sizes of both, or put in values."
        )
    return GeneralPair(first, second)
