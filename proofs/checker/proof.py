"""The steps that a derivation can take. Each is checked, and remembers what it rests on."""

from collections.abc import Sequence

import sympy
from sympy import Expr

from proofs.checker.algebra import is_zero
from proofs.checker.facts import Fact, StepFailedError, minus
from proofs.checker.statements import Equation, Implication


class Proof:
    """One run of a derivation. In a negative control, the premise `dropped` says nothing."""

    def __init__(self, dropped: Equation | None = None) -> None:
        self.steps: list[str] = []
        self._derived: list[Fact] = []
        self._dropped = dropped

    def assume(self, premise: Equation) -> Fact:
        """What follows from it serves only an implication that has it among its premises."""
        right = premise.left if premise == self._dropped else premise.right
        return Fact._assumed(premise, right)

    def assume_all(self, *premises: Equation) -> list[Fact]:
        return [self.assume(premise) for premise in premises]

    def show(self, goal: Equation, *using: Fact, start: Fact | None = None) -> Fact:
        """Check the goal, replacing the left side of each fact in `using` by its right side.

        With `start`, check instead that the goal is that fact, rearranged.
        """
        return self._record(goal, _checked(goal, using, start))

    def show_all(self, goals: Sequence[Equation], *premises: Equation) -> None:
        """For goals that follow from the premises by substitution alone."""
        for goal in goals:
            self.show(goal, *self.assume_all(*premises))

    def show_by_norm(self, goal: Equation, *using: Fact, start: Fact | None = None) -> Fact:
        """A real matrix A with tr AᵀA = 0 is zero."""
        difference = minus(goal.left, goal.right)
        squares = sympy.Trace(sympy.MatMul(sympy.Transpose(difference), difference))
        vanishes = Equation(goal.text, squares, sympy.S.Zero)
        return self._record(goal, _checked(vanishes, using, start and start.trace))

    def show_by_probing(self, goal: Equation, *, probes: Sequence[Expr], start: Fact) -> Fact:
        """A matrix A with uᵀAv = 0 for all u and v is zero. A vector needs the probe u alone."""
        taken = start.constrained | goal.left.free_symbols | goal.right.free_symbols
        if len({p for p in probes if type(p) is sympy.MatrixSymbol} - taken) < len(probes):
            raise StepFailedError(f"{goal.text}: the probes are not arbitrary")
        sides = [sympy.MatMul(probes[0].T, side, *probes[1:]) for side in (goal.left, goal.right)]
        return self._record(goal, _checked(Equation(goal.text, *sides), (), start))

    def require(self, implication: Implication) -> None:
        """Each conclusion must have been derived from this implication's premises alone."""
        for conclusion in implication.conclusions:
            if not any(_establishes(fact, conclusion, implication) for fact in self._derived):
                raise StepFailedError(f"not derived from its own premises: {conclusion.text}")

    def _record(self, goal: Equation, ground: Fact) -> Fact:
        self.steps.append(goal.text)
        self._derived.append(Fact._resting_on(goal.left, goal.right, ground))
        return self._derived[-1]


def _checked(goal: Equation, using: Sequence[Fact], start: Fact | None) -> Fact:
    fact = Fact._resting_on(goal.left, goal.right, *using, *([start] if start else []))
    difference = minus(goal.left, goal.right)
    if start:
        difference = minus(difference, minus(start.left, start.right))
    if not is_zero(difference, [(each.left, each.right) for each in using]):
        raise StepFailedError(goal.text)
    return fact


def _establishes(fact: Fact, conclusion: Equation, implication: Implication) -> bool:
    return (
        (fact.left, fact.right) == (conclusion.left, conclusion.right)
        and fact.premises <= set(implication.premises)
        and fact.divisors <= set(implication.nonzero)
        and (conclusion.for_all is None or isinstance(conclusion.for_all, sympy.MatrixSymbol))
        and conclusion.for_all not in fact.constrained
    )
