"""What the theorems conclude for symbolic sizes, from the definitions at sizes written out.

The conditions are decided for all sizes at once, by an algebra that here only helps to pick sizes.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

from symats.arithmetic.exact.expressions import is_zero
from symats.arithmetic.quiet import quietly
from symats.arithmetic.time_limit import share_of_limit
from symats.checking.numbers.conclusions import Conclusions, Evidence
from symats.checking.symbols.all_sizes import GeneralPair, Sizes
from symats.checking.symbols.general_checks import is_quick, listed, samples
from symats.checking.symbols.real_solutions import Region, region_of
from symats.errors import LimitError

_SMALLEST = 4
_SHARE = 0.25  # of the time limit, for one claim at one choice of sizes
_TOO_LARGE = "the smallest sizes are too large"


@dataclass(frozen=True)
class GeneralConclusions:
    pair: GeneralPair
    _known: dict[int, Conclusions | None] = field(default_factory=dict)
    _too_large: list[Sizes] = field(default_factory=list)

    @cached_property
    @quietly
    def _sizes(self) -> list[Sizes]:
        """All small sizes may be exceptions, so the first is one that is none."""
        pair = self.pair
        region = region_of(pair.conditions)
        smallest = (x for x in islice(pair.growing_sizes(region), _SMALLEST) if is_quick(pair, x))
        gaps = *(pair.equations or ()), pair.traces[0] - pair.traces[1]
        typical = region & Region(nonzero=tuple(x for x in gaps if not is_zero(x)))
        found = [*islice(pair.growing_sizes(typical), 1), *smallest, *samples(pair)]
        return [sizes for place, sizes in enumerate(found) if sizes not in found[:place]]

    @quietly
    def _at(self, place: int, claim: str) -> Evidence | None:
        if place not in self._known:
            pair, fixed = self.pair, self.pair.fixed(self._sizes[place])
            # A hypothesis that has no solution in general may have one at the least sizes.
            counts = (pair.first.consistent and pair.second.consistent) or not all(fixed.consistent)
            self._known[place] = Conclusions(fixed) if counts else None
        known = self._known[place]
        return known.evidence(claim) if known else None

    def evidence(self, claim: str) -> Evidence:
        """Sizes that run out of time are not tried again, for any claim."""
        tried, reason = [], _TOO_LARGE
        for place, sizes in enumerate(self._sizes):
            found = None
            if sizes not in self._too_large:
                try:
                    with share_of_limit(_SHARE if place else 1):
                        found = self._at(place, claim)
                except LimitError:
                    self._too_large.append(sizes)
            if self._sizes[0] in self._too_large:
                return Evidence(claim, None, _TOO_LARGE)
            if found is None:
                continue
            if found.holds is False:
                return replace(found, witness=found.witness and replace(found.witness, sizes=sizes))
            tried += [sizes] if found.holds else []
            reason = found.method
        if not tried:
            return Evidence(claim, None, reason)
        return Evidence(claim, True, f"written out at {listed(tried)}")
