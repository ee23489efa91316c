"""Notes on results that should not be taken at face value."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from symats.analysis.anova.fit import Fit
from symats.analysis.methods.mats import Mats
from symats.analysis.methods.projection import Projection
from symats.arithmetic import Array
from symats.core.inputs.names import listing

_ALPHA, _TOLERATED = 0.05, 0.075  # half as much again is Bradley's liberal criterion
_PAST_PERMUTING = 0.1  # a level of the χ² test that permuting does not mend in simulations
_FEW_VALUES = 5  # in a cell with gaps; simulated levels of the ATS pass 7.5% about here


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


@dataclass
class Doubts:
    """The rows of a table whose asymptotic p-values are missing or too small."""

    fit: Fit
    singular: list[str] = field(default_factory=list)
    liberal: dict[str, dict[str, float]] = field(default_factory=dict)  # sizes by test and row

    def add(self, name: str, projection: Projection, mats: Mats | None, df2: float) -> None:
        sizes = {"MATS": mats_size(mats)} if mats else {}
        if not projection.wts_valid:
            self.singular.append(name)
        else:  # with one degree of freedom and no df2, the two are one test
            is_ats = not mats and projection.wts_df == 1 and math.isinf(df2)
            sizes["ATS and the WTS" if is_ats else "WTS"] = wts_size(projection)
        for test, size in sizes.items():
            if size > _TOLERATED:
                self.liberal.setdefault(test, {})[name] = size

    def notes(self, resampling: str | None) -> list[str]:
        notes, other = [], "MATS" if self.fit.design.outcomes else "ATS"
        if self.singular:
            fault = "not positive definite" if self.fit.n_missing else "singular"
            notes.append(
                f"The WTS is not valid for {', '.join(self.singular)}, since the estimated "
                f"covariance is {fault}, and has no p-value there. The {other} is not affected."
            )
        if other == "ATS" and self.fit.n_missing and self.fit.smallest_cell <= _FEW_VALUES:
            notes.append(
                f"A cell has only {self.fit.smallest_cell} observed values, so the asymptotic "
                "p-values of the ATS may be too small. Rely on the wild bootstrap."
            )
        for test, sizes in self.liberal.items():
            notes.append(
                f"The groups are small for the rank of {listing(list(sizes))}, so the asymptotic "
                f"p-value of the {test} is too small there: at the 5% level it rejects a true "
                f"hypothesis in up to roughly {max(sizes.values()):.0%} of cases. "
                + self._cure(test)
            )
        if resampling == "permutation":
            worst = max(self.liberal.get("WTS", {}).values(), default=0.0)
            notes += permutation_cautions(worst, self.fit.sizes)
        return notes

    def _cure(self, test: str) -> str:
        if not self.fit.design.outcomes:
            return "Rely on the ATS." if test == "WTS" else "Rely on contrasts or on resampling."
        if self.fit.n_missing:
            return "Rely on contrasts."
        return "Rely on the parametric bootstrap."


def permutation_cautions(size: float, group_sizes: Sequence[int]) -> list[str]:
    """`size` is that of the asymptotic WTS. The rates are those of docs/performance.md."""
    if size <= _PAST_PERMUTING or len(set(group_sizes)) == 1:
        return []
    return [
        "In groups this small and unequal the permutation p-value can be too small as well, if "
        "the smaller groups have the larger variances. In simulations at the 5% level it then "
        "rejected a true hypothesis in about 10% of cases."
    ]


def row_cautions(same_as: Sequence[str | None]) -> list[str]:
    if not any(same_as):
        return []
    return [
        "Rows that state the same hypothesis can be different tests. Choose the matrix before "
        "you see the data: the least of their p-values is not valid."
    ]


def contrast_cautions(fit: Fit, correlation: Array) -> list[str]:
    notes = []
    if fit.ranks:
        notes.append(
            "The contrasts are of relative effects. Their standard errors hold also where the "
            "cells differ, so a p-value may differ from that of the same row in the ATS."
        )
    if fit.n_missing and np.linalg.eigvalsh(correlation)[0] < -1e-9:
        notes.append(
            "With these gaps the estimated correlations of the contrasts contradict each other. "
            "The adjustment uses their semidefinite part, and is rough."
        )
    return notes
