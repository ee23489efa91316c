"""What the theorems say about a reduction with symbolic sizes, for all sizes at once."""

from collections.abc import Collection

import sympy

from symats.checking.numbers.checks import STATISTICS, Check, root_checks, status_of
from symats.checking.symbols.all_sizes import GeneralPair, Sizes, allows, at
from symats.checking.symbols.real_solutions import region_of
from symats.errors import LimitError

_ALGEBRA = "in the algebra of I and J"


def general_checks(pair: GeneralPair) -> tuple[Check, ...]:
    rank, rows = pair.first.rank, pair.second.shape[0]
    gap = sympy.factor(sympy.S.One * rows - rank)
    counted = f"rows of L: {rows}; rank of H: {rank}"
    return (
        Check("consistent", "Hθ = y has a solution", "passed", "θ = 0 is one"),
        Check("minimal rows", "L has rank(H) rows", status_of(gap == 0), counted, gap),
        _identity("gram", "LᵀL = HᵀH", pair.same_gram, _ALGEBRA),
        _identity("cross terms", "Lᵀỹ = Hᵀy", True, "both right sides are 0"),
        _identity("norm", "‖ỹ‖ = ‖y‖", True, "both right sides are 0"),
        Check("solution set", "same solution set", status_of(pair.same_hypothesis), _ALGEBRA),
        _identity("ATS", "same ATS", pair.same_gram, "just if LᵀL = HᵀH"),
        *(_standardized(pair, name) for name in STATISTICS[1:]),
        _cross_check(pair),
    )


def _identity(name: str, statement: str, holds: bool, method: str) -> Check:
    return Check(name, statement, status_of(holds), method, sympy.S.Zero if holds else None)


def _standardized(pair: GeneralPair, name: str) -> Check:
    if not (pair.first.rank and pair.second.rank):
        return Check(name, f"same {name}", "skipped", "undefined, since a trace is zero")
    return _identity(
        name, f"same {name}", pair.scale is not None, "just if LᵀL is a multiple of HᵀH"
    )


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
    return [each for each in (least, larger, staggered) if allows(region, each)]


def listed(tried: list[Sizes]) -> str:
    def grouped(values: Collection[object]) -> str:
        return ", ".join(map(str, values)).join("()" if len(values) > 1 else ("", ""))

    return f"{grouped(tried[0])} = {', '.join(grouped(each.values()) for each in tried)}"
