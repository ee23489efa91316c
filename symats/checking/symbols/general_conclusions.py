"""What the theorems conclude for symbolic sizes, from the definitions at sizes written out.

The conditions are decided for all sizes at once, by an algebra that here only helps to pick sizes.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from symats.arithmetic.exact.expressions import is_zero
from symats.checking.numbers.conclusions import Conclusions, Evidence
from symats.checking.symbols.all_sizes import GeneralPair, Sizes
from symats.checking.symbols.general_checks import listed, samples
from symats.checking.symbols.real_solutions import Region, region_of
from symats.errors import LimitError

_SMALLEST = 4


@dataclass(frozen=True)
class GeneralConclusions:
    pair: GeneralPair

    @cached_property
    def _fixed(self) -> list[tuple[Sizes, Conclusions]]:
        pair, found = self.pair, list[tuple[Sizes, Conclusions]]()
        region = region_of(pair.conditions)
        smallest = islice(pair.growing_sizes(region), _SMALLEST)
        # All small sizes may be exceptions, so one is added that is none.
        gaps = *(pair.equations or ()), pair.traces[0] - pair.traces[1]
        typical = region & Region(nonzero=tuple(x for x in gaps if not is_zero(x)))
        for sizes in (*smallest, *samples(pair), *islice(pair.growing_sizes(typical), 1)):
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
