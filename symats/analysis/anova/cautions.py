"""A note names a doubtful number, and what to do instead. docs/performance.md has the rates."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from symats.analysis.anova.fit import Fit
from symats.analysis.methods.mats import Mats
from symats.analysis.methods.projection import Projection, traces_of_gram
from symats.arithmetic import Array
from symats.core.inputs.names import listing

_ALPHA, TOLERATED = 0.05, 0.075  # half as much again is Bradley's liberal criterion
_PAST_PERMUTING = 0.1  # a level of the χ² test that permuting does not mend in simulations
BOOTSTRAPS, USE_BOOTSTRAP = ("parametric", "wild"), "Use the bootstrap, --resampling='parametric'."
_FEW = 10  # below this, a variance is too uncertain to tell whether its group dominates
_TOO_FEW_FOR_DF2 = 3


def ats_size(projection: Projection, smallest: int) -> float:
    """About how often F(df1, ∞) at 5% rejects a true hypothesis on normal data, at worst.

    The estimated trace is matched to a χ² variable, whose degrees of freedom are the true df2.
    """
    from scipy import special

    df1, (traces, squares) = (
        projection.df1,
        np.array(list(map(traces_of_gram, projection.blocks))).T,
    )
    df2 = traces.sum() ** 2 / (squares @ [1 / (group.size - 1) for group in projection.groups])
    if smallest < _FEW:
        df2 = min(df2, df1 * (smallest - 1))
    return float(special.fdtrc(df1, df2, special.chdtri(df1, _ALPHA) / df1))


def wts_size(projection: Projection) -> float:
    """About how often the χ² test at 5% rejects a true hypothesis on normal data.

    M is matched to a Wishart matrix with ν degrees of freedom, which makes the WTS Hotelling's T².
    """
    from scipy import special

    rank, parts = projection.wts_df, projection.part_traces(projection.whitener)
    spread = sum(
        (of_square + trace**2) / (group.size - 1)
        for (trace, of_square), group in zip(parts, projection.groups, strict=True)
    )
    freedom = rank * (rank + 1) / spread
    rest = freedom - rank + 1
    if rest <= 0:
        return 1.0
    return float(special.fdtrc(rank, rest, special.chdtri(rank, _ALPHA) * rest / (rank * freedom)))


def mats_size(mats: Mats) -> float:
    """The same for the limit law of the MATS, by Johansen's approximation for independent cells."""
    from scipy import special

    rank, groups = mats.basis.shape[1], mats.projection.groups
    leverages = np.square(mats.basis).sum(axis=1).reshape(len(groups), -1)
    noise = np.square(leverages).sum(axis=1) @ [1 / (group.size - 1) for group in groups]
    bound = special.chdtri(rank, _ALPHA) / (rank + 2 * noise - 6 * noise / (rank + 2))
    return float(special.fdtrc(rank, rank * (rank + 2) / (3 * noise), bound))


def too_small(pvalue: str, size: float, cure: str) -> str:
    return (
        f"With so few subjects, {pvalue} can be too small: at the 5% level, a true hypothesis is "
        f"rejected in up to roughly {size:.0%} of cases. {cure}"
    )


def df2_cautions(sizes: Sequence[int]) -> list[str]:
    """Satterthwaite's df2 rests on the variances. The bootstrap does too, and is no better."""
    if len(sizes) < 2 or min(sizes) > _TOO_FEW_FOR_DF2 or min(sizes) == max(sizes):
        return []
    rate, cure = ("10%", "Ask for p < 0.01.") if min(sizes) > 2 else ("14%", "Leave it out.")
    return [
        f"A group has only {min(sizes)} subjects. If it varies more than the larger ones, a "
        "p-value with a finite df2 can be too small, also with resampling: at the 5% level, a "
        f"true hypothesis is rejected in up to {rate} of cases. {cure}"
    ]


@dataclass
class Doubts:
    """How often the asymptotic tests of a table reject a true hypothesis."""

    fit: Fit
    liberal: dict[str, float] = field(default_factory=dict)  # the ATS or the MATS, by row
    worst_wts: float = 0.0
    has_df2: bool = False

    def add(
        self, name: str, projection: Projection, mats: Mats | None, df2: float, wts: float
    ) -> None:
        self.worst_wts = max(self.worst_wts, wts)
        if mats or math.isinf(df2):
            size = mats_size(mats) if mats else ats_size(projection, self.fit.cell_sizes.min())
            if size > TOLERATED:
                self.liberal[name] = size
        else:
            self.has_df2 = True

    def notes(self, resampling: str | None) -> list[str]:
        fit, notes = self.fit, []
        if fit.ranks is True and len(fit.design.factors) > 1 and np.ptp(fit.cell_sizes):
            notes.append(
                "Mid-ranks depend on the sizes of the cells, which are unequal here, so an effect "
                'can be significant through the sizes alone. Use ranks="pseudo" (--pseudo-ranks).'
            )
        if self.liberal and resampling not in BOOTSTRAPS:
            test = "MATS" if fit.design.outcomes else "ATS"
            pvalue = f"the p-value of the {test} for {listing(list(self.liberal))}"
            notes.append(too_small(pvalue, max(self.liberal.values()), self._cure()))
        if self.has_df2:
            notes += df2_cautions(fit.sizes)
        if resampling == "permutation":
            notes += permutation_cautions(self.worst_wts, fit.sizes)
        return notes

    def _cure(self) -> str:
        if not self.fit.n_missing:
            return USE_BOOTSTRAP
        if self.fit.design.outcomes:
            return "Test one outcome at a time, with the wild bootstrap, --resampling='wild'."
        return "Use the wild bootstrap, --resampling='wild'."


def permutation_cautions(size: float, group_sizes: Sequence[int]) -> list[str]:
    """`size` is that of the asymptotic WTS."""
    if size <= _PAST_PERMUTING or len(set(group_sizes)) == 1:
        return []
    return [
        "In groups this small and unequal the permutation p-value can be too small, if "
        "the smaller groups have the larger variances. In simulations at the 5% level it then "
        "rejected a true hypothesis in about 10% of cases. " + USE_BOOTSTRAP
    ]


def row_cautions(same_as: Sequence[str | None]) -> list[str]:
    if not any(same_as):
        return []
    return [
        "Rows that state the same hypothesis can be different tests. Choose the matrix before "
        "you see the data: the least of their p-values is not valid."
    ]


def contrast_cautions(fit: Fit, correlation: Array) -> list[str]:
    if not fit.n_missing or np.linalg.eigvalsh(correlation)[0] >= -1e-9:
        return []
    return [
        "With these gaps the estimated correlations of the contrasts contradict each other, so "
        "the adjusted p-values and the intervals are rough. Compare with --drop-incomplete."
    ]
