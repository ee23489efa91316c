"""A claim, and the result of running its proof and all of its negative controls."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum

from proofs.checker.facts import StepFailedError
from proofs.checker.proof import Proof, Role, Step
from proofs.checker.strength import Strength

Argument = Callable[[Proof], None]


class Verdict(Enum):
    HOLDS = "holds"
    SHARPENED = "sharpened"
    CORRECTED = "corrected"
    FAILED = "FAILED"


@dataclass(frozen=True)
class Claim:
    """The docstring of `argument` is the statement. `verdict` is what it sets out to show."""

    where: str
    title: str
    verdict: Verdict
    argument: Argument

    @property
    def statement(self) -> str:
        return inspect.getdoc(self.argument) or ""


@dataclass(frozen=True)
class Result:
    claim: Claim
    steps: tuple[Step, ...]
    facts_taken: tuple[str, ...]
    controls: tuple[str, ...]
    failure: str | None

    @property
    def verdict(self) -> Verdict:
        return Verdict.FAILED if self.failure else self.claim.verdict

    @property
    def strength(self) -> Strength | None:
        """The weakest step on which the statement rests."""
        if self.failure:
            return None
        return min(step.strength for step in self.steps if step.role is Role.PROOF)


def claim(where: str, title: str, verdict: Verdict = Verdict.HOLDS) -> Callable[[Argument], Claim]:
    return lambda argument: Claim(where, title, verdict, argument)


def check(claim: Claim) -> Result:
    """Run the proof, then once more for each premise to drop and each term to change."""
    proof = Proof()
    failure = None
    try:
        claim.argument(proof)
        _check_complete(claim, proof)
        _check_controls(claim, proof)
    except StepFailedError as error:
        failure = str(error)
    except Exception as error:  # A crash fails this claim, in a control too; the others still run.
        failure = f"{type(error).__name__}: {error}"
    steps, facts, controls = (
        tuple(dict.fromkeys(items)) for items in (proof.steps, proof.facts_taken, proof.controls)
    )
    return Result(claim, steps, facts, controls, failure)


def _check_complete(claim: Claim, proof: Proof) -> None:
    roles = {step.role for step in proof.steps}
    if Role.PROOF not in roles:
        raise StepFailedError("the proof has no checked step")
    if (Role.COUNTEREXAMPLE in roles) != (claim.verdict is Verdict.CORRECTED):
        raise StepFailedError("a claim has a counterexample if and only if it is corrected")
    if not proof.controls:
        raise StepFailedError("the proof has no negative control")


def _check_controls(claim: Claim, proof: Proof) -> None:
    for control in dict.fromkeys(proof.controls):
        try:
            claim.argument(Proof(control))
        except StepFailedError:
            continue
        raise StepFailedError(f"a negative control passed: the proof also checks {control}")
