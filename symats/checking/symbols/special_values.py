"""The values of the symbols at which a general verdict turns.

The paper's conditions say that the Gram matrices of (H, y) and (L, ỹ) are proportional. They are
taken from the entries as given, not from the roots, so they also hold where a rank drops.
"""

from collections.abc import Iterator

import numpy as np
import sympy
from sympy import Expr

from symats.arithmetic.exact.expressions import tidy
from symats.checking.numbers.relation import Leeway, relate, split_alike
from symats.checking.numbers.verdicts import Verdicts
from symats.checking.pairing import Pair
from symats.checking.symbols.questions import Question
from symats.checking.symbols.real_solutions import domain_of, region_of
from symats.core.inputs.system import System
from symats.theory import equivalence

_WIDEST = 300  # columns of a part whose Gram matrix is written out


def question_of(pair: Pair, verdicts: Verdicts) -> Question | None:
    values = {value for system in pair.systems for value in _symbolic_entries(system)}
    symbols = tuple(sorted({symbol for each in values for symbol in each.free_symbols}, key=str))
    if not symbols:
        return None
    first, second = pair.systems
    is_same = verdicts.same_hypothesis and all(pair.consistent)
    return Question(
        symbols,
        domain_of(values) & region_of(first.assumed + second.assumed),
        region_of(first.conditions() + second.conditions()) if is_same else None,
        (_trace(first), _trace(second)),
        lambda: () if verdicts.same_standardized else _proportionality(pair),
        sympy.S.One * _squares(first) - _squares(second),
    )


def _symbolic_entries(system: System) -> Iterator[Expr]:
    arrays = [] if system.right is None else [system.right]
    for factor in system.matrix.factors:
        if factor.is_dense:
            arrays.append(factor.rows)
            yield from (sympy.sqrt(each) for each in factor.weights if each.free_symbols)
        elif getattr(factor.squared_norm, "free_symbols", None):
            yield sympy.sqrt(factor.squared_norm)
    yield from (each for array in arrays for each in array.flat if each.free_symbols)


def _trace(system: System) -> Expr:
    return tidy(sympy.S.One * system.matrix.squared_norm)


def _squares(system: System) -> Expr:
    return 0 if system.right is None else (system.matrix.weights * system.right**2).sum()


def _parts(pair: Pair) -> list[tuple[System, System]]:
    """Kronecker products that are not zero are proportional just if their parts are."""
    if any(system.right is not None for system in pair.systems):
        return [pair.systems]
    return [(System(a), System(b)) for a, b in split_alike(pair.first.matrix, pair.second.matrix)]


def _proportionality(pair: Pair) -> tuple[Expr, ...] | None:
    """What must vanish for the three conditions to hold with some a. None if it is too much."""
    equations: set[Expr] = set()
    for part in _parts(pair):
        if not any(True for system in part for _ in _symbolic_entries(system)):
            if not _are_proportional(*part):
                return (sympy.S.One,)
        elif part[0].matrix.shape[1] > _WIDEST:
            return None
        else:
            traces = _trace(part[0]), _trace(part[1])
            entries = set(zip(*map(_gram_entries, part), strict=True))
            equations |= {tidy(equivalence.gap(each, traces)) for each in entries}
    # Nothing is left only if a matrix is zero throughout, and then it has no ATS_s.
    return tuple(equations - {0}) or (sympy.S.One,)


def _are_proportional(first: System, second: System) -> bool:
    if not (first.matrix.rank and second.matrix.rank):
        return False
    relation = relate(first.root.matrix, second.root.matrix, Leeway(0, 0, 0))
    return relation is not None and relation.scale is not None


def _gram_entries(system: System) -> list[Expr]:
    """The upper triangle of (H, y)ᵀ(H, y)."""
    gram = equivalence.augmented_gram(system.matrix, system.weighted_right())
    return list(gram[np.triu_indices(len(gram))])
