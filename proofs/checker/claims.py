"""A claim, and the result of checking it with all of its negative controls."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum
from functools import cache
from pathlib import Path

from sympy import Expr, Tuple

from proofs.checker.algebra import is_zero
from proofs.checker.facts import StepFailedError
from proofs.checker.instances import Instance
from proofs.checker.proof import Proof
from proofs.checker.statements import Equation, Implication
from proofs.checker.strength import Strength, strength_under


class Verdict(Enum):
    HOLDS = "holds"
    CLARIFIED = "clarified"
    SHARPENED = "sharpened"
    MISPRINT = "misprint"
    CORRECTED = "corrected"


@dataclass(frozen=True)
class Claim:
    """`words` are for the reader. What is established is `coq`, `implications` and `instances`."""

    where: str
    title: str
    words: str
    verdict: Verdict = Verdict.HOLDS
    coq: Sequence[str] = ()  # statements of formal/Statements.v
    implications: Sequence[Implication] = ()
    derivation: Callable[[Proof], None] = lambda proof: None
    instances: Sequence[Instance] = ()
    cited: Sequence[str] = ()  # textbook facts that lead from what is checked to the words
    counterexample: Sequence[Instance] = ()  # to the claim as it is printed
    examples: Sequence[Instance] = ()  # on which nothing rests

    @property
    def premises(self) -> list[Equation]:
        return list(dict.fromkeys(p for each in self.implications for p in each.premises))

    @property
    def strength(self) -> Strength | None:
        """Of the weakest part that is checked here; None if Coq alone carries the claim."""
        strengths = [
            strength_under([*_sides(each.premises), *each.nonzero], _sides(each.conclusions))
            for each in self.implications
        ]
        strengths += [instance.strength for instance in self.instances]
        return Strength.CITES_FACTS if self.cited else min(strengths, default=None)


@dataclass(frozen=True)
class Result:
    claim: Claim
    steps: tuple[str, ...]
    failure: str | None


def check(claim: Claim) -> Result:
    proof, failure = Proof(), None
    try:
        _check_complete(claim)
        _check_directions(claim)
        for implication in claim.implications:
            _check_not_empty(implication)
        _derive(claim, proof)
        _check_controls(claim)
        for instance in (*claim.instances, *claim.counterexample, *claim.examples):
            if not instance.holds():
                raise StepFailedError(instance.text)
    except StepFailedError as error:
        failure = str(error)
    except Exception as error:  # A crash fails this claim, in a control too; the others still run.
        failure = f"{type(error).__name__}: {error}"
    return Result(claim, tuple(dict.fromkeys(proof.steps)), failure)


@cache
def stated_in_coq() -> frozenset[str]:
    source = (Path(__file__).parents[1] / "formal" / "Statements.v").read_text(encoding="utf-8")
    source = re.sub(r"\(\*.*?\*\)", "", source, flags=re.DOTALL).partition("Section Statements.")[2]
    return frozenset(re.findall(r"^Definition (\w+)", source, re.MULTILINE))


def _check_complete(claim: Claim) -> None:
    if unknown := set(claim.coq) - stated_in_coq():
        raise StepFailedError(f"Statements.v does not state {', '.join(sorted(unknown))}")
    if not (claim.coq or claim.instances or any(each.conclusions for each in claim.implications)):
        raise StepFailedError("the claim asserts nothing that is checked")
    if bool(claim.counterexample) != (claim.verdict is Verdict.CORRECTED):
        raise StepFailedError("a claim has a counterexample if and only if it is corrected")


def _check_directions(claim: Claim) -> None:
    halves = Counter(each.equivalence for each in claim.implications if each.equivalence)
    in_coq_alone = not claim.implications and any("_iff_" in name for name in claim.coq)
    promised = "if and only if" in " ".join(claim.words.split())
    if set(halves.values()) - {2} or (promised and not halves and not in_coq_alone):
        raise StepFailedError("an equivalence is declared in one direction at most")


def _check_not_empty(implication: Implication) -> None:
    """Two ways to be true and say nothing. Whether premises can hold at all is not decided."""
    for goal in implication.conclusions:
        as_general = [p for p in implication.premises if goal.for_all in (None, p.for_all)]
        if any({goal.left, goal.right} == {p.left, p.right} for p in as_general):
            raise StepFailedError(f"an implication assumes what it concludes: {goal.text}")
    premises = [(each.left, each.right) for each in implication.premises]
    for divisor in implication.nonzero:
        for equations in ([], *([premise] for premise in premises), premises):
            with suppress(ValueError):  # Not every premise can be substituted.
                if is_zero(divisor, equations):
                    raise StepFailedError(f"the divisor {divisor} is always zero")


def _sides(equations: Sequence[Equation]) -> list[Expr]:
    return [Tuple(each.left, each.right) for each in equations]


def _derive(claim: Claim, proof: Proof) -> None:
    claim.derivation(proof)
    for implication in claim.implications:
        proof.require(implication)


def _check_controls(claim: Claim) -> None:
    """Run the derivation once more for each premise, without it."""
    for premise in claim.premises:
        try:
            _derive(claim, Proof(dropped=premise))
        except StepFailedError:
            continue
        raise StepFailedError(f"a negative control passed: {premise.text} is not needed")
