"""Each numbered result of the paper on one example: premises, condition and conclusion."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from symats.arithmetic.quiet import quietly
from symats.checking.comparison import Comparison, compared
from symats.checking.numbers.checks import run_checks
from symats.checking.numbers.conclusions import ZERO_TRACE, Conclusions, Evidence, labelled
from symats.checking.numbers.verdicts import warn_about_close_calls
from symats.checking.numbers.witnesses import Witness
from symats.checking.pairing import pair_up, same_order
from symats.checking.statements import STATEMENTS, Statement, chosen
from symats.checking.symbols.provisos import Proviso
from symats.core.accepted import HypothesisLike, MatrixLike
from symats.core.display import Displayed
from symats.core.hypothesis import Hypothesis, as_hypothesis
from symats.core.state import arguments_for, general_of, restarted, system_of
from symats.errors import InputError, LimitError

if TYPE_CHECKING:
    from symats.checking.symbols.general_conclusions import GeneralConclusions

_UNMET = {
    "zero": "a right side is not 0",
    "H solvable": "Hθ = y has no solution",
    "L solvable": "Lθ = ỹ has no solution",
    "traces": ZERO_TRACE,
    "definite": "Σ is singular",
}
_TOO_CLOSE = "the two are too close to tell from rounding"


@dataclass(frozen=True)
class Example:
    """Its two sides: `comparison` has the conditions, and `conclusions` uses the definitions."""

    first: Hypothesis
    second: Hypothesis
    root: Hypothesis  # of the first, which the lemmas say to exist
    cov: Any
    notes: tuple[str, ...]

    @cached_property
    def comparison(self) -> Comparison:
        return compared(self.first, self.second, witnessed=False)

    @property
    def is_general(self) -> bool:
        return bool(general_of(self.first) or general_of(self.second))

    @property
    def has_symbols(self) -> bool:
        if self.comparison.provisos or self.cov is None:
            return bool(self.comparison.provisos)
        return isinstance(found := self.conclusions, Conclusions) and found.has_symbolic_covariance

    @cached_property
    def conclusions(self) -> "Conclusions | GeneralConclusions":
        if not self.is_general:
            return Conclusions(pair_up(self.first, self.second), self.cov)
        from symats.checking.symbols.all_sizes import general_pair
        from symats.checking.symbols.general_conclusions import GeneralConclusions

        return GeneralConclusions(general_pair(self.first, self.second))

    @cached_property
    def root_evidence(self) -> dict[str, Evidence]:
        """For all the lemmas, on one clock."""
        try:
            return self._root_checks()
        except LimitError as error:
            return {claim: _undecided(claim, error) for claim in STATEMENTS["Lemma 1.5"].claims}

    @quietly
    def _root_checks(self) -> dict[str, Evidence]:
        if general_of(self.first):
            from symats.checking.symbols.all_sizes import general_pair
            from symats.checking.symbols.general_checks import general_checks

            checks = general_checks(general_pair(self.first, self.root))
        else:
            checks, doubts = run_checks(pair_up(self.first, self.root), with_statistics=False)
            warn_about_close_calls(doubts)
        is_sound = all(x.status != "failed" for x in checks if x.name == "small sizes")
        return {x.name: Evidence(x.name, x.passed and is_sound, x.method) for x in checks}

    def meets(self, premise: str) -> bool:
        match premise:
            case "zero":
                return all(map(has_zero_right_side, (self.first, self.second)))
            case "traces" if self.cov is None:
                return all(rank != 0 for rank in self.comparison.ranks)
            case "traces" | "definite" if isinstance(found := self.conclusions, Conclusions):
                return found.is_definite if premise == "definite" else found.traces is not None
            case "H solvable" | "L solvable":
                return self.comparison.consistent[premise == "L solvable"]
        return True


def has_zero_right_side(hypothesis: Hypothesis) -> bool:
    if general := general_of(hypothesis):
        return general.right is None
    system = system_of(hypothesis)
    return system.right is None or bool(system.kernel.vanishes(system.right, 0).all())


@dataclass(frozen=True, repr=False, eq=False)
class Theorem(Displayed):
    """One result on the example. Condition and conclusion are given even if it does not apply.

    A lemma has no condition. The conclusion is None if it has no meaning here or is too large to
    decide, and `method` then says why. With symbols, `provisos` has the exceptions to the two,
    among the values that meet the premises.
    """

    name: str
    statement: str
    unmet: tuple[str, ...]  # the premises that fail
    condition: bool | None
    conclusion: bool | None
    provisos: tuple[Proviso, Proviso] | None
    _evidence: tuple[Evidence, ...]
    _example: Example

    @property
    def applies(self) -> bool:
        return not self.unmet

    @property
    def agrees(self) -> bool | None:
        """Whether the example bears the result out; None if its conclusion is undecided."""
        if self.unmet:
            return True
        if self.conclusion is None or self.condition is None:
            return self.conclusion
        if STATEMENTS[self.name].is_sufficient:
            return self.conclusion or not self.condition
        return self.conclusion == self.condition

    @property
    def witness(self) -> Witness | None:
        return next((each.witness for each in self._evidence if each.witness), None)

    @property
    def method(self) -> str:
        """How the conclusion was reached."""
        deciding = (each.method for each in self._evidence if each.holds is self.conclusion)
        return "; ".join(dict.fromkeys(deciding))


@dataclass(frozen=True, repr=False, eq=False)
class Theorems(Displayed, Mapping[str, Theorem]):
    """A mapping from names such as "Theorem 1.2b" to what that result says about the example."""

    _results: dict[str, Theorem]

    @property
    def ok(self) -> bool:
        """The example agrees with every result that applies."""
        return all(each.agrees for each in self.values())

    def __bool__(self) -> bool:
        return self.ok

    def __getitem__(self, name: str) -> Theorem:
        return self._results[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)


def theorems(
    first: HypothesisLike,
    second: HypothesisLike | None = None,
    *,
    cov: MatrixLike | None = None,
    only: str | Iterable[str] | None = None,
) -> Theorems:
    """Check the results of the preprint on Hθ = y and Lθ = ỹ, by default first.reduce().

    Each condition is decided on the matrices, and each conclusion from the definitions of the
    statistics. Without `cov`, Σ is any positive definite matrix. `only` picks results, as in
    "1.2b" or ["Lemma 1.1", "WTS"]. The lemmas concern the first hypothesis alone.
    """
    names, example = chosen(only), _example(as_hypothesis(first), second, cov)
    results = {name: _checked(name, example) for name in names}
    if example.comparison.tolerance:
        warn_about_close_calls(
            tuple(
                f"the two sides of {x.name} differ"
                for x in results.values()
                if x.agrees is False or x.method == _TOO_CLOSE
            )
        )
    return Theorems(results)


@quietly
def _example(first: Hypothesis, second: HypothesisLike | None, cov: Any) -> Example:
    given = [first] if second is None else [first, as_hypothesis(second)]
    notes = tuple(note for each in given for note in each.notes)
    if len({each.names for each in given} - {None}) > 1:  # so that the columns are shown alike
        notes, given = notes + pair_up(*given).notes, same_order(given)
    if cov is not None and any(map(general_of, given)):
        raise InputError(
            "A covariance matrix needs fixed sizes. Leave it out, or put in values for the sizes."
        )
    if cov is not None:  # the least exact arithmetic of all three
        for place, each in enumerate(given):
            x = labelled([0] * each.shape[1], each.names)
            given[place] = restarted(each, arguments_for(each, x, cov).kernel)
    root = given[0].reduce(strict=False)
    return Example(given[0], root if second is None else given[1], root, cov, notes)


def _checked(name: str, example: Example) -> Theorem:
    statement, comparison = STATEMENTS[name], example.comparison
    condition = statement.condition(comparison) if statement.condition else None
    unmet = tuple(_UNMET[x] for x in statement.premises if not quietly(example.meets)(x))
    evidence = tuple(
        example.root_evidence[claim] if condition is None else _evidence(example, claim)
        for claim in statement.claims
    )
    is_denied = condition is False and not (unmet or statement.is_sufficient)
    if comparison.tolerance and is_denied and all(x.holds is not False for x in evidence):
        # Rounded points show only a clear difference, so that finding none refutes nothing.
        evidence = tuple(replace(x, holds=None, method=_TOO_CLOSE) for x in evidence[-1:])
    # Theorem 1.1 speaks of those statistics that are defined.
    answers = {each.holds for each in evidence if each.method != ZERO_TRACE} or {None}
    conclusion = False if False in answers else None if None in answers else True
    provisos = _provisos(statement, comparison, (condition, conclusion), applies=not unmet)
    words = statement.words.replace("$", "")
    return Theorem(name, words, unmet, condition, conclusion, provisos, evidence, example)


def _evidence(example: Example, claim: str) -> Evidence:
    """Each claim has its own clock, so that a hard one costs no other."""
    try:
        found = quietly(lambda: example.conclusions)()
        return (found.evidence if example.is_general else quietly(found.evidence))(claim)
    except LimitError as error:
        return _undecided(claim, error)


def _undecided(claim: str, error: LimitError) -> Evidence:
    cause = str(error).split(". ")[0].removeprefix("The formulations differ, but ")
    return Evidence(claim, None, cause[:1].lower() + cause[1:])


def _provisos(
    statement: Statement, found: Comparison, answers: tuple[bool | None, ...], *, applies: bool
) -> tuple[Proviso, Proviso] | None:
    """Those of `compare`, which hold for these answers under the premises."""
    if found.provisos is None or statement.condition is None:
        return None
    verdicts = found.same_hypothesis, found.same_ats, found.same_standardized
    general = Proviso("for general", found.provisos[0].symbols)
    one, other = (
        found.provisos[place] if applies and verdicts[place] == answer else general
        for place, answer in zip(statement.exceptions, answers, strict=True)
    )
    if statement.is_sufficient and one.word == "for all" and not answers[0]:
        one = found.provisos[1]  # two zero matrices have no ATS_s, but every scale fits them
    return one, other
