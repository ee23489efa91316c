"""The samples of a design with their estimate, on which every test and contrast rests."""

from dataclasses import dataclass

import numpy as np

from symats.analysis.data.design import Design
from symats.analysis.estimates.available import estimate_available
from symats.analysis.estimates.moments import Estimate, estimate_means
from symats.analysis.estimates.relative_effects import cell_sizes, mid_ranks, pseudo_ranks
from symats.analysis.methods.incomplete import IncompleteProjection
from symats.analysis.methods.projection import Projection, project
from symats.analysis.methods.root import Root
from symats.arithmetic import Array
from symats.core.accepted import Ranks
from symats.errors import InputError


@dataclass(frozen=True, eq=False)
class Fit:
    design: Design
    samples: list[Array]  # of values or mid-ranks, with NaN for a missing one
    ranks: Ranks
    n_missing: int
    estimate: Estimate

    @classmethod
    def of(cls, design: Design, samples: list[Array], *, ranks: Ranks) -> "Fit":
        samples = mid_ranks(samples) if ranks else samples
        gaps = sum(int(np.isnan(sample).sum()) for sample in samples)
        scores = pseudo_ranks(samples) if ranks == "pseudo" else samples
        estimate = (estimate_available if gaps else estimate_means)(scores)
        _check_outcomes(design, estimate)
        return cls(design, samples, ranks, gaps, estimate)

    @property
    def sizes(self) -> list[int]:
        return [len(sample) for sample in self.samples]

    @property
    def cell_sizes(self) -> Array:
        return cell_sizes(self.samples)

    def project(self, root: Root) -> Projection:
        projection = project(root, self.estimate)
        return IncompleteProjection.of(projection) if self.n_missing else projection


def _check_outcomes(design: Design, estimate: Estimate) -> None:
    for place, outcome in enumerate(design.outcomes):
        if not any(group.varies[place :: len(design.outcomes)].any() for group in estimate.groups):
            raise InputError(
                f"The outcome {outcome!r} is constant within every cell, so it has no variance "
                "to measure a difference by. Leave it out of response."
            )
