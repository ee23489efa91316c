"""What one row of the table tests: an effect of the design, or the user's own hypothesis."""

from dataclasses import dataclass, field
from functools import cached_property

from symats.analysis.data.design import Design
from symats.analysis.methods.root import Root
from symats.arithmetic import kernel_named
from symats.checking.numbers.verdicts import decide
from symats.checking.pairing import pair_up
from symats.core.hypothesis import Hypothesis
from symats.core.state import restarted
from symats.errors import ExactLimitError
from symats.matrices.values import Names


@dataclass(frozen=True)
class Term:
    name: str
    design: Design
    factors: Names = ()  # of an effect
    own: Hypothesis | None = field(default=None, compare=False)  # on all cells

    @cached_property
    def hypothesis(self) -> Hypothesis:
        if self.own is not None:
            return self.own
        return Hypothesis(self.design.matrix(self.factors), names=self.design.parameters())

    def root(self) -> Root:
        if self.own is not None:
            return Root.of(self.own)
        return Root.of(Hypothesis(self.design.matrix(self.factors), arithmetic="float"))

    def states_the_same(self, other: "Term") -> bool:
        """Whether the same cell means satisfy both. The tests may differ all the same."""

        both = self.hypothesis, other.hypothesis
        try:
            verdicts = decide(pair_up(*both))
        except ExactLimitError:
            verdicts = decide(pair_up(*(restarted(each, kernel_named("float")) for each in both)))
        return verdicts.same_hypothesis


def effect_terms(design: Design) -> list[Term]:
    return [Term(":".join(factors), design, factors) for factors in design.effects()]
