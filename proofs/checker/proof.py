"""The steps that a proof can take. Each is checked, then recorded with its strength."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from enum import Enum
from typing import TypeVar

import sympy
from sympy import Expr

from proofs.checker.algebra import is_zero
from proofs.checker.facts import Fact, StepFailedError, check_divisors, divisors, minus
from proofs.checker.strength import Strength, strength_of

Term = TypeVar("Term")

BUILT_IN_FACTS = {
    sympy.Trace: "The trace is linear, tr Aᵀ = tr A, and tr AB = tr BA.",
    sympy.BlockMatrix: "Block matrices are multiplied block by block.",
}
POSITIVE_TRACES = "tr M > 0, and hence tr M² > 0, wherever a step divides by them"


class Role(Enum):
    PREMISE = "premise"
    PROOF = "step"
    COUNTEREXAMPLE = "counterexample"
    ASIDE = "aside"


@dataclass(frozen=True)
class Step:
    text: str
    role: Role
    strength: Strength | None = None


class Proof:
    """One run of a proof; `control` names the premise to drop or the term to change in it."""

    def __init__(self, control: str | None = None) -> None:
        self.steps: list[Step] = []
        self.facts_taken: list[str] = []
        self.controls: list[str] = []
        self._control = control
        self._role = Role.PROOF

    def assume(self, text: str, left: Expr, right: Expr, *, for_all: Expr | None = None) -> Fact:
        """A premise or a definition. Dropping it is a negative control."""
        self.steps.append(Step(text, Role.PREMISE))
        return self._unproved(text, left, right, for_all)

    def given(self, text: str, left: Expr, right: Expr) -> Fact:
        """An equation from a textbook fact. Dropping it is a negative control."""
        self.cite(text)
        return self._unproved(text, left, right, None)

    def cite(self, text: str) -> None:
        """A textbook fact that leads from the checked steps to the statement."""
        self.facts_taken.append(text)

    def term(self, right: Term, wrong: Term, text: str) -> Term:
        """The right term; putting the wrong one in its place is a negative control."""
        return wrong if self._is_control(f"with {text}") else right

    def counterexample(self) -> AbstractContextManager[None]:
        """Steps that refute the printed claim. They do not bear on the corrected one."""
        return self._steps_as(Role.COUNTEREXAMPLE)

    def aside(self) -> AbstractContextManager[None]:
        """Steps that illustrate the statement. It does not rest on them."""
        return self._steps_as(Role.ASIDE)

    def show(
        self, text: str, left: Expr, right: Expr, *using: Fact, start: Fact | None = None
    ) -> Fact:
        """Check left = right, replacing the left side of each fact in `using` by its right side.

        With `start`, check instead that left = right is that fact, rearranged.
        """
        difference = minus(left, right)
        facts = [*using, start] if start else using
        if start:
            difference = minus(difference, minus(start.left, start.right))
        sides = [left, right, *(side for fact in facts for side in (fact.left, fact.right))]
        self._note_built_in_facts(sympy.Tuple(*sides))
        self._record(text, is_zero(difference, [(f.left, f.right) for f in using]), *sides)
        return Fact(left, right, frozenset().union(*(fact.constrained for fact in facts)))

    def show_by_norm(
        self, text: str, left: Expr, right: Expr, *using: Fact, start: Fact | None = None
    ) -> Fact:
        """Check left = right by showing that the squares of the differences sum to zero."""
        self.cite("A real matrix A with tr AᵀA = 0 is zero.")
        difference = minus(left, right)
        squares = sympy.Trace(sympy.MatMul(sympy.Transpose(difference), difference))
        fact = self.show(text, squares, sympy.S.Zero, *using, start=start and start.trace)
        return Fact(left, right, fact.constrained)

    def show_by_probing(
        self, text: str, left: Expr, right: Expr, *, probes: Sequence[Expr], start: Fact
    ) -> Fact:
        """Check left = right from uᵀ·left·v = uᵀ·right·v. Vectors need the probe u alone."""
        self.cite("A matrix A with uᵀAv = 0 for all vectors u and v is zero.")
        taken = start.constrained | left.free_symbols | right.free_symbols
        if len({probe for probe in probes if probe.is_symbol} - taken) < len(probes):
            raise StepFailedError(f"{text}: the probes are not arbitrary")
        sides = [sympy.MatMul(probes[0].T, side, *probes[1:]) for side in (left, right)]
        return Fact(left, right, self.show(text, *sides, start=start).constrained)

    def equal(self, text: str, left: Expr, right: Expr) -> None:
        """Check an equation between explicit matrices or numbers."""
        self._record(text, all(entry == 0 for entry in _difference(left, right)), left, right)

    def differ(self, text: str, left: Expr, right: Expr) -> None:
        """Check that two explicit matrices or numbers are certainly not equal."""
        self._record(text, any(e.is_nonzero for e in _difference(left, right)), left, right)

    def positive(self, text: str, value: Expr) -> None:
        self._record(text, value.is_positive is True, value)

    def close(self, text: str, value: Expr, expected: float, *, tolerance: float) -> None:
        error = sympy.Float(abs(value - expected))
        self._record(text, bool(error <= tolerance), error)

    def _record(self, text: str, passed: bool, *expressions: Expr) -> None:
        if not passed:
            raise StepFailedError(text)
        self.steps.append(Step(text, self._role, strength_of(*expressions)))

    def _unproved(self, text: str, left: Expr, right: Expr, for_all: Expr | None) -> Fact:
        constrained = frozenset(left.free_symbols | right.free_symbols) - {for_all}
        return Fact(left, left if self._is_control(f"without: {text}") else right, constrained)

    def _is_control(self, name: str) -> bool:
        self.controls.append(name)
        return name == self._control

    def _note_built_in_facts(self, expressions: sympy.Tuple) -> None:
        check_divisors(expressions)
        if any(isinstance(divisor, sympy.Trace) for divisor in divisors(expressions)):
            self.steps.append(Step(POSITIVE_TRACES, Role.PREMISE))
        self.facts_taken += [text for kind, text in BUILT_IN_FACTS.items() if expressions.has(kind)]

    @contextmanager
    def _steps_as(self, role: Role) -> Iterator[None]:
        self._role = role
        yield
        self._role = Role.PROOF


def _difference(left: Expr, right: Expr) -> list[Expr]:
    """The simplified entries of left − right, where a number counts as a 1×1 matrix."""
    first, second = (
        side if isinstance(side, sympy.MatrixBase) else sympy.Matrix([side])
        for side in (left, right)
    )
    entries = [entry.doit().expand() for entry in first - second]
    return [entry if entry.is_Rational else sympy.simplify(entry) for entry in entries]
