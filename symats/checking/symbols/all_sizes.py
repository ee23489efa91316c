"""Two hypotheses Hθ = 0 and Lθ = 0 with symbolic sizes: the verdicts, and sizes to try them at."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, combinations_with_replacement, count, islice

import sympy
from sympy import Expr
from sympy.core.relational import Relational

from symats.arithmetic.exact.expressions import is_zero
from symats.checking.pairing import Pair, pair_up
from symats.checking.symbols.gram_entries import proportionality, trace_of
from symats.checking.symbols.questions import Question
from symats.checking.symbols.real_solutions import Region, domain_of, region_of
from symats.core.general import General
from symats.core.hypothesis import Hypothesis
from symats.core.instances import as_general
from symats.core.state import ranked_general
from symats.errors import InputError
from symats.matrices.sizes import Size
from symats.theory import equivalence

_MOST_TRIED = 500

Sizes = dict[Expr, int]


@dataclass(frozen=True)
class GeneralPair:
    first: General
    second: General

    @cached_property
    def traces(self) -> tuple[Expr, Expr]:
        return trace_of(self.first), trace_of(self.second)

    @cached_property
    def equations(self) -> tuple[Expr, ...] | None:
        return proportionality(self.first, self.second)

    @property
    def scale(self) -> Expr:
        """The a in a·LᵀL = HᵀH, or None if there is none for all sizes."""
        if self.equations != ():
            return None
        return sympy.factor(equivalence.scale(self.traces)) if self.first.rank else sympy.S.One

    @property
    def same_gram(self) -> bool:
        return self.scale is not None and is_zero(self.scale - 1)

    @cached_property
    def same_hypothesis(self) -> bool:
        if self.scale is not None:
            return True
        if not is_zero(sympy.S.One * self.first.rank - self.second.rank):
            return False
        return proportionality(self.first.projector(), self.second.projector()) == ()

    @property
    def conditions(self) -> tuple[Relational, ...]:
        return tuple(dict.fromkeys(self.first.conditions + self.second.conditions))

    @cached_property
    def defined(self) -> Region:
        """Where both matrices exist."""
        values, sizes = [self.first.scalar, self.second.scalar], list[Size]()
        for factor in self.first.factors + self.second.factors:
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
            region_of(self.conditions) if self.same_hypothesis else None,
            self.traces,
            lambda: self.equations,
            sizes=frozenset(self.sizes),
        )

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
        return pair_up(*(Hypothesis(x.matrix.subs(sizes)) for x in (self.first, self.second)))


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
