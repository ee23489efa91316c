"""The values of the symbols for which a verdict holds."""

from dataclasses import dataclass, replace

from symats.arithmetic import Scalar
from symats.matrices.sizes import Relation


@dataclass(frozen=True)
class Proviso:
    """What follows a "yes" or "no" about hypotheses with symbols.

    `word` is "if" or "unless", before `relations` that must all hold; or it is "for all" or
    "for general", before the `symbols`. Unsolved relations are right, but may have no solution.
    """

    word: str
    symbols: tuple[Scalar, ...]
    relations: tuple[Relation, ...] = ()
    is_solved: bool = True


def renamed(proviso: Proviso, symbols: dict[Scalar, Scalar]) -> Proviso:
    relations = (
        each.func(*(side.xreplace(symbols) for side in each.args), evaluate=False)
        for each in proviso.relations
    )
    return replace(proviso, relations=tuple(relations))


Provisos = tuple[Proviso, Proviso, Proviso]  # for the hypothesis, the ATS and ATS_s
