"""Whether two formulations are the same hypothesis, and the same test."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from symats.arithmetic import Scalar, kernel_named
from symats.arithmetic.quiet import quietly
from symats.checking.numbers.verdicts import Verdicts, decide, warn_about_close_calls
from symats.checking.numbers.witnesses import Witness, witness_of
from symats.checking.pairing import Pair, pair_up
from symats.checking.symbols.provisos import Provisos
from symats.core.accepted import HypothesisLike
from symats.core.display import Displayed
from symats.core.hypothesis import Hypothesis, as_hypothesis
from symats.core.inputs.contradiction import contradiction
from symats.core.state import general_of
from symats.errors import LimitError
from symats.matrices.sizes import Size
from symats.matrices.values import Names
from symats.theory.equivalence import Conditions

if TYPE_CHECKING:
    from symats.checking.symbols.all_sizes import GeneralPair
    from symats.checking.symbols.questions import Question

    _Compared = tuple["Comparison", Callable[[], Question | None]]

_ZERO = "The {} matrix is zero, so it has no standardised statistic."
_NO_WITNESS = "the two differ, but at no point that was tried by far more than rounding"


@dataclass(frozen=True, repr=False, eq=False)
class Comparison(Displayed):
    """`scale` is the a in a·LᵀL = HᵀH if the standardised statistics agree, and otherwise None."""

    same_hypothesis: bool
    same_ats: bool
    same_standardized: bool
    scale: Scalar
    witnesses: tuple[Witness, ...]
    conditions: Conditions
    consistent: tuple[bool, bool]
    ranks: tuple[Size, Size]  # integers, or formulas in the sizes
    arithmetic: str
    digits: int | None
    tolerance: Scalar
    names: Names | None
    notes: tuple[str, ...]
    provisos: Provisos | None = None  # with symbols: for which values each verdict holds

    @property
    def same_if(self) -> tuple[Any, ...] | None:
        """SymPy relations which, if all hold, turn a general "no" for ATS_s into a "yes"."""
        if self.provisos is None or self.provisos[2].word != "unless":
            return None
        return self.provisos[2].relations

    @property
    def witness(self) -> Witness | None:
        """The evidence for the gravest "no": hypothesis, then ATS_s, then ATS."""
        return self.witnesses[0] if self.witnesses else None

    def __bool__(self) -> bool:
        """Whether the two tests always decide alike."""
        return self.same_standardized


def compare(a: HypothesisLike, b: HypothesisLike) -> Comparison:
    """Compare two hypotheses (or matrices) in the less exact of their arithmetics.

    Named parameters are aligned by name. Each "no" comes with a witness, or else with an
    `AccuracyWarning`, as does every close call.
    With symbols the verdicts are for general values, and `same_if` has the exceptions.
    """
    return compared(as_hypothesis(a), as_hypothesis(b), witnessed=True)


def compared(first: Hypothesis, second: Hypothesis, *, witnessed: bool) -> Comparison:
    """The verdicts come from the paper's conditions alone, and the witnesses after them."""
    is_general = general_of(first) or general_of(second)
    result, ask = (_for_all_sizes if is_general else _for_fixed_sizes)(first, second, witnessed)
    if result.arithmetic != "exact":
        return result
    from symats.checking.symbols.questions import provisos_of

    return replace(result, provisos=provisos_of(ask))


@quietly
def _for_fixed_sizes(first: Hypothesis, second: Hypothesis, witnessed: bool) -> "_Compared":
    pair = pair_up(first, second)
    kernel, verdicts = pair.kernel, decide(pair)
    same_ats = verdicts.same_ats
    witnesses = [witness_of(pair, kind) for kind in _differences(pair, verdicts) if witnessed]
    warn_about_close_calls(verdicts.doubts + (_NO_WITNESS,) * (None in witnesses))
    result = Comparison(
        same_hypothesis=verdicts.same_hypothesis,
        same_ats=same_ats,
        same_standardized=verdicts.same_standardized,
        scale=verdicts.conditions.a if verdicts.same_standardized else None,
        witnesses=tuple(filter(None, witnesses)),
        conditions=verdicts.conditions,
        consistent=pair.consistent,
        ranks=(pair.first.matrix.rank, pair.second.matrix.rank),
        arithmetic=kernel.name,
        digits=kernel.digits,
        tolerance=kernel.export_scalar(pair.tolerance),
        names=pair.names,
        notes=pair.notes + _notes(pair),
    )
    return result, partial(_question, pair, verdicts)


def _differences(pair: Pair, verdicts: Verdicts) -> list[str]:
    """The kinds of witness that there are, the gravest first."""
    has_statistics = all(each.matrix.rank for each in pair.systems)
    differs = {
        "hypothesis": not verdicts.same_hypothesis,
        "standardized": has_statistics and not verdicts.same_standardized,
        "ats": not verdicts.same_ats,
    }
    return [kind for kind, is_so in differs.items() if is_so]


@quietly
def _for_all_sizes(first: Hypothesis, second: Hypothesis, witnessed: bool) -> "_Compared":
    from symats.checking.symbols.all_sizes import general_pair

    pair, export = general_pair(first, second), kernel_named("exact").export_scalar
    scale, ranks = pair.scale, (pair.first.rank, pair.second.rank)
    zero = [which for which, rank in zip(("first", "second"), ranks, strict=True) if not rank]
    result = Comparison(
        same_hypothesis=pair.same_hypothesis,
        same_ats=pair.same_ats,
        same_standardized=scale is not None,
        scale=scale,
        witnesses=_smallest_witnesses(pair) if witnessed else (),
        conditions=pair.paper_conditions,
        consistent=(pair.first.consistent, pair.second.consistent),
        ranks=ranks,
        arithmetic="exact",
        digits=None,
        tolerance=export(0),
        names=None,
        notes=tuple(map(_ZERO.format, zero)),
    )
    return result, pair.question


def _smallest_witnesses(pair: "GeneralPair") -> tuple[Witness, ...]:
    differs = {
        "hypothesis": not pair.same_hypothesis,
        "standardized": pair.scale is None and pair.first.rank and pair.second.rank,
        "ats": not pair.same_ats,
    }
    return tuple(_smallest_witness(pair, kind) for kind, is_so in differs.items() if is_so)


def _smallest_witness(pair: "GeneralPair", kind: str) -> Witness:
    for sizes in pair.growing_sizes(pair.nonzero(both=kind == "standardized")):
        fixed = pair.fixed(sizes)
        if kind in _differences(fixed, decide(fixed)) and (witness := witness_of(fixed, kind)):
            return replace(witness, sizes=sizes)
    raise LimitError(
        "The two agree at all small sizes, but the algebra of I and J cannot show it for all. "
        "Write both with the same Kronecker factors, or put in values for the sizes."
    )


def _question(pair: Pair, verdicts: Verdicts) -> "Question | None":
    from symats.checking.symbols.special_values import question_of

    return question_of(pair, verdicts)


def _notes(pair: Pair) -> tuple[str, ...]:
    notes = []
    for system, which in zip(pair.systems, ("first", "second"), strict=True):
        if not system.consistency.holds:
            notes.append(f"The {which} hypothesis is inconsistent: {contradiction(system)}.")
        if not system.matrix.rank:
            notes.append(_ZERO.format(which))
    conditions = dict.fromkeys([*pair.first.conditions(), *pair.second.conditions()])
    if conditions:
        stated = " and ".join(f"{pair.kernel.text(each.lhs)} ≠ 0" for each in conditions)
        notes.append(f"The verdicts hold for general values of the symbols, with {stated}.")
    return tuple(notes)
