"""What the theorems say about a reduction with symbolic sizes, for all sizes at once."""

from collections.abc import Collection

import sympy

from symats.checking.numbers.checks import STATISTICS, Check, root_checks, status_of
from symats.checking.symbols.all_sizes import GeneralPair, Sizes, allows, at
from symats.checking.symbols.real_solutions import region_of
from symats.errors import LimitError
from symats.matrices.sizes import symbols_in

_WIDEST_WITH_SYMBOLS = 9
_ALGEBRA = "for all sizes, by the rules for I and J"
_PROVED = {
    "helmert": "the triangular root of αI + βJ",
    "triangle": "the triangular root of αI + βJ",
    "blocks": "a stack of orthogonal roots",
}


def general_checks(pair: GeneralPair) -> tuple[Check, ...]:
    rank, rows = pair.first.rank, pair.second.shape[0]
    gap = sympy.factor(sympy.S.One * rows - rank)
    counted = f"rows of L: {rows}; rank of H: {rank}"
    found, first = pair.conditions_with(sympy.S.One), pair.first
    sides = _ALGEBRA if pair.has_right_side else "both right sides are 0"
    solution = "θ = 0 solves it" if first.right is None else _ALGEBRA
    solution = solution if first.consistent else first.contradiction
    return (
        Check("consistent", "Hθ = y has a solution", status_of(first.consistent), solution),
        Check("minimal rows", "L has rank(H) rows", status_of(gap == 0), counted, gap),
        _identity("gram", "LᵀL = HᵀH", found.gram, _ALGEBRA),
        _identity("cross terms", "Lᵀỹ = Hᵀy", found.cross, sides),
        _identity("norm", "‖ỹ‖ = ‖y‖", found.norm, sides),
        Check("solution set", "same solution set", status_of(pair.same_hypothesis), _ALGEBRA),
        _identity("ATS", "same ATS", pair.same_ats, _equivalent(pair, "LᵀL = HᵀH", "with scale 1")),
        *(_standardized(pair, name) for name in STATISTICS[1:]),
        _cross_check(pair),
    )


def lemmas_used(pair: GeneralPair) -> tuple[str, ...]:
    """The algebra takes the Gram matrix of a named root from a lemma, and does not compute it."""
    factors = (*pair.first.leaves, *pair.second.leaves, *pair.second.factors)
    used = dict.fromkeys(_PROVED[each.kind] for each in factors if each.kind in _PROVED)
    if not used:
        return ()
    return (f"LᵀL is taken from the formula for {' and for '.join(used)}, which is proved in Coq.",)


def _equivalent(pair: GeneralPair, homogeneous: str, scale: str) -> str:
    condition = f"the three conditions of the theorem {scale}"
    return f"equivalent to {condition if pair.has_right_side else homogeneous}"


def _identity(name: str, statement: str, holds: bool, method: str) -> Check:
    return Check(name, statement, status_of(holds), method, sympy.S.Zero if holds else None)


def _standardized(pair: GeneralPair, name: str) -> Check:
    if not (pair.first.rank and pair.second.rank):
        return Check(name, f"same {name}", "skipped", "undefined, since a trace is zero")
    method = _equivalent(pair, "LᵀL being a multiple of HᵀH", "with some scale")
    return _identity(name, f"same {name}", pair.scale is not None, method)


def _cross_check(pair: GeneralPair) -> Check:
    """The matrices are written out, so this rests on no rule of the algebra."""
    name, statement, tried = "small sizes", "small sizes written out", []
    for sizes in samples(pair):
        try:
            fixed = pair.fixed(sizes)
            holds = all(check.passed for check in root_checks(fixed))
        except LimitError:
            continue
        if not holds or fixed.first.matrix.rank != at(pair.first.rank, sizes):
            return Check(name, statement, "failed", f"at {listed([sizes])}")
        tried.append(sizes)
    if not tried:
        return Check(name, statement, "skipped", "the smallest sizes are too large")
    return Check(name, statement, "passed", f"at {listed(tried)}", sympy.S.Zero)


def samples(pair: GeneralPair) -> list[Sizes]:
    """The least sizes, and larger ones that differ, since at size 1 I and J are the same."""
    region = pair.defined & region_of(pair.conditions)
    least = next(pair.growing_sizes(region), None)
    if least is None:
        return []
    larger = {symbol: size + 1 for symbol, size in least.items()}
    staggered = {x: max(size + 1, 3) + n % 3 for n, (x, size) in enumerate(least.items())}
    staggered = staggered if staggered != larger else {x: n + 1 for x, n in larger.items()}
    return [least, *(x for x in (larger, staggered) if allows(region, x) and is_quick(pair, x))]


def is_quick(pair: GeneralPair, sizes: Sizes) -> bool:
    """Sums and blocks are written out entry by entry, which takes long if symbols remain."""
    sums = (each.product for each in (pair.first, pair.second) if each.product.has_blocks)
    has_symbols = any(set(symbols_in(each.scalars)) - set(sizes) for each in sums)
    return not has_symbols or bool(at(pair.first.shape[1], sizes) <= _WIDEST_WITH_SYMBOLS)


def listed(tried: list[Sizes]) -> str:
    def grouped(values: Collection[object]) -> str:
        return ", ".join(map(str, values)).join("()" if len(values) > 1 else ("", ""))

    return f"{grouped(tried[0])} = {', '.join(grouped(each.values()) for each in tried)}"
