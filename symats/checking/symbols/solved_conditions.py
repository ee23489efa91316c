"""Solve simplified conditions, and check the solutions in the conditions as they were given."""

from collections.abc import Iterator

import sympy
from sympy import Expr

from symats.arithmetic.exact.expressions import is_zero
from symats.checking.symbols.provisos import Proviso
from symats.checking.symbols.real_solutions import Region, admits, rational_polynomial, simplified
from symats.errors import LimitError

_TRIALS = (*map(sympy.Integer, (1, 0, 2, -1, 3)), sympy.pi / 2, sympy.pi / 4)
_MOST_STEPS = 60
_SHORT = 6  # operations in an equation that is no polynomial and is still given to SymPy

Point = dict[Expr, Expr]


def within(region: Region, symbols: tuple[Expr, ...]) -> Proviso:
    """The proviso of a "yes" that holds in this region."""
    found = simplified(region)
    if found is None:
        return Proviso("for general", symbols)
    relations = found.relations()
    return Proviso("if" if relations else "for all", symbols, relations)


def unless(given: Region, symbols: tuple[Expr, ...]) -> Proviso:
    """The proviso of a "no" that is a "yes" in this region and nowhere else."""
    region = simplified(given)
    if region is None:
        return Proviso("for all", symbols)
    values = (*region.zero, *region.nonzero, *region.nonnegative)
    unknowns = sorted({symbol for each in values for symbol in each.free_symbols}, key=str)
    try:
        roots = _roots(region.zero[0], unknowns[0]) if region.zero and len(unknowns) == 1 else None
        if roots is None:
            search = _Search()
            found = any(_holds(given, each) for each in search.points(region.zero, unknowns, {}))
            if not found and search.is_complete:
                return Proviso("for all", symbols)
            return Proviso("unless", symbols, region.relations(), found)
        kept = [root for root in roots if _holds(given, {unknowns[0]: root})]
    except LimitError:  # a zero test that cannot be decided
        return Proviso("unless", symbols, region.relations(), is_solved=False)
    if not kept:
        return Proviso("for all", symbols)
    if len(kept) == len(roots):
        region = Region(region.zero[:1])
    elif not any(root.has(sympy.CRootOf) for root in kept):
        region = Region((sympy.Mul(*(unknowns[0] - root for root in kept)),))
    return Proviso("unless", symbols, region.relations())


def _roots(value: Expr, symbol: Expr) -> list[Expr] | None:
    """All real ones, or None if they cannot be listed."""
    if not symbol.is_Symbol or value.free_symbols != {symbol}:
        return None
    if value.is_Mul:
        parts = [_roots(each, symbol) for each in value.args if each.free_symbols]
        return None if None in parts else [root for part in parts for root in part or ()]
    if (polynomial := rational_polynomial(value)) is not None:
        return list(dict.fromkeys(polynomial.real_roots()))
    is_quadratic = value.is_polynomial(symbol) and sympy.degree(value, symbol) <= 2
    if not is_quadratic and (value.count_ops() > _SHORT or value.count(symbol) > 1):
        return None
    real = sympy.Dummy(real=True)
    found = sympy.solveset(value.xreplace({symbol: real}), real, sympy.S.Reals)
    return list(found) if found is sympy.S.EmptySet or isinstance(found, sympy.FiniteSet) else None


class _Search:
    """Points where equations hold. It is complete if no symbol had to be given trial values."""

    def __init__(self) -> None:
        self.is_complete, self._steps = True, 0

    def points(self, zero: tuple[Expr, ...], free: list[Expr], point: Point) -> Iterator[Point]:
        self._steps += 1
        if self._steps > _MOST_STEPS:
            self.is_complete = False
            return
        rests = [sympy.expand(each.subs(point)) for each in zero]
        if any(each.is_number and not (each.is_finite and is_zero(each)) for each in rests):
            return
        if not free:
            yield point
            return
        symbol, values = self._choices(rests, free)
        for value in values:
            others = [each for each in free if each != symbol]
            yield from self.points(zero, others, {**point, symbol: value})

    def _choices(self, rests: list[Expr], free: list[Expr]) -> tuple[Expr, list[Expr]]:
        for rest in rests:
            symbol = next(iter(rest.free_symbols), None)
            if symbol is not None and (roots := _roots(rest, symbol)) is not None:
                simple = [root for root in roots if not root.has(sympy.CRootOf)]
                self.is_complete &= simple == roots
                return symbol, [root for root in simple if admits(symbol, root)]
        self.is_complete = False
        return free[-1], [value for value in _TRIALS if admits(free[-1], value)]


def _holds(region: Region, point: Point) -> bool:
    """Symbols that the point leaves free stay general."""
    if not all(admits(symbol, value) for symbol, value in point.items()):
        return False
    if any(each.subs(point).is_extended_negative for each in region.nonnegative):
        return False
    if any(_vanishes(each, point) for each in region.nonzero):
        return False
    return all(_vanishes(each, point) for each in region.zero)


def _vanishes(value: Expr, point: Point) -> bool:
    numerator = sympy.together(value).as_numer_denom()[0]
    for symbol, root in point.items():
        if isinstance(root, sympy.CRootOf) and numerator.is_polynomial(symbol):
            numerator = sympy.rem(numerator, root.poly.as_expr(symbol), symbol)
    found = numerator.subs(point)
    return not found.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo) and is_zero(found)
