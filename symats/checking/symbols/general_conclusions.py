"""What the theorems conclude for symbolic sizes, from the definitions at sizes written out.

The conditions are decided for all sizes at once, by an algebra that is not used here.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from symats.checking.numbers.conclusions import Conclusions, Evidence
from symats.checking.symbols.all_sizes import GeneralPair, Sizes
from symats.checking.symbols.general_checks import listed, samples
from symats.checking.symbols.real_solutions import region_of
from symats.errors import LimitError

_SMALLEST = 4


@dataclass(frozen=True)
class GeneralConclusions:
    pair: GeneralPair

    @cached_property
    def _fixed(self) -> list[tuple[Sizes, Conclusions]]:
        pair, found = self.pair, list[tuple[Sizes, Conclusions]]()
        smallest = islice(pair.growing_sizes(region_of(pair.conditions)), _SMALLEST)
        for sizes in (*smallest, *samples(pair)):
            if all(sizes != each for each, _ in found):
                try:
                    fixed = pair.fixed(sizes)
                except LimitError:
                    continue
                # A hypothesis that has no solution in general may have one at the least sizes.
                if (pair.first.consistent and pair.second.consistent) or not all(fixed.consistent):
                    found.append((sizes, Conclusions(fixed)))
        return found

    def evidence(self, claim: str) -> Evidence:
        tried, reason = [], "the smallest sizes are too large"
        for sizes, conclusions in self._fixed:
            try:
                found = conclusions.evidence(claim)
            except LimitError:
                continue
            if found.holds is False:
                return replace(found, witness=found.witness and replace(found.witness, sizes=sizes))
            tried += [sizes] if found.holds else []
            reason = found.method
        if not tried:
            return Evidence(claim, None, reason)
        return Evidence(claim, True, f"written out at {listed(tried)}")
