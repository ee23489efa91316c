"""For which values of the symbols the verdicts hold: the question, and its answer."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

import sympy
from sympy import Expr
from sympy.core.relational import Relational

from symats.arithmetic.exact.expressions import is_zero
from symats.arithmetic.quiet import quietly
from symats.checking.symbols.provisos import Proviso, Provisos, renamed
from symats.checking.symbols.real_solutions import Region
from symats.checking.symbols.solved_conditions import unless, within
from symats.errors import LimitError


@dataclass(frozen=True)
class Question:
    """All but `equations` is cheap. `sizes` are positive integers, whatever was assumed of them."""

    symbols: tuple[Expr, ...]
    defined: Region  # where both formulations exist
    same_hypothesis: Region | None  # where the ranks hold, if the general verdict is "yes"
    traces: tuple[Expr, Expr]
    # What vanishes where the Gram matrices are proportional: () if always, None if not known.
    equations: Callable[[], tuple[Expr, ...] | None]
    norm_gap: Expr = sympy.S.Zero  # ‖y‖² − ‖ỹ‖²
    sizes: frozenset[Expr] = field(default_factory=frozenset)


def provisos_of(ask: Callable[[], Question | None]) -> Provisos | None:
    """Each step has its own clock, so that a hard one costs neither verdicts nor conditions."""
    question = quietly(ask)()
    if question is None:
        return None
    general, equations = Proviso("for general", question.symbols), None
    with suppress(LimitError):
        equations = quietly(question.equations)()
        return _solved(question, equations)
    if not equations:
        return general, general, general
    region = question.defined & Region(equations, question.traces)
    return general, general, Proviso("unless", question.symbols, _as_given(region), False)


@quietly
def _as_given(region: Region) -> tuple[Relational, ...]:
    nonzero, nonnegative = (
        tuple(dict.fromkeys(each for each in values if each.free_symbols))
        for values in (region.nonzero, region.nonnegative)
    )
    zero = tuple(sorted(region.zero, key=sympy.default_sort_key))
    return Region(zero, nonzero, nonnegative).relations()


@quietly
def _solved(question: Question, equations: tuple[Expr, ...] | None) -> Provisos:
    symbols, defined, traces = question.symbols, question.defined, question.traces
    whole = {x: sympy.Symbol(x.name, integer=True, positive=True) for x in question.sizes}

    def answer(solver: Callable[[Region, tuple[Expr, ...]], Proviso], region: Region) -> Proviso:
        found = solver((defined & region).renamed(whole), symbols)
        return renamed(found, {new: old for old, new in whole.items()})

    general, ranks = Proviso("for general", symbols), question.same_hypothesis
    hypothesis = general if ranks is None else answer(within, ranks)
    if equations is None:
        return hypothesis, general, general
    # Two zero matrices agree even if their other Kronecker factors do not, and then the
    # proportion says nothing about their right sides.
    gaps = *(each * traces[0] for each in equations), traces[0] - traces[1], question.norm_gap
    is_same = not equations and all(map(is_zero, gaps))
    ats = answer(within, Region()) if is_same else answer(unless, Region(gaps))
    return hypothesis, ats, answer(unless if equations else within, Region(equations, traces))
