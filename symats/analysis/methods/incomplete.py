"""The projection of samples with gaps, whose M has no factor, and its wild bootstrap."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from typing import cast

import numpy as np

from symats.analysis.estimates.available import Incomplete
from symats.analysis.estimates.moments import check_entries
from symats.analysis.methods.projection import Projection
from symats.analysis.methods.resampling import Scheme
from symats.analysis.methods.schemes import TIE, random_signs
from symats.arithmetic import Array

_NEGLIGIBLE = 1e-9  # of FᵀF; a variance below this is lost in the sum with the excess


@dataclass(frozen=True, eq=False)
class IncompleteProjection(Projection):
    """M = FᵀF + ΣLᵢEᵢLᵢᵀ, with Eᵢ a group's excess. It may have negative eigenvalues."""

    @classmethod
    def of(cls, projection: Projection) -> "IncompleteProjection":
        check_entries(len(projection.residual) * len(projection.groups), projection.root.width)
        return cls(*(getattr(projection, each.name) for each in fields(projection)))

    @property
    def _groups(self) -> tuple[Incomplete, ...]:
        return cast(tuple[Incomplete, ...], self.groups)

    def _columns(self, basis: Array) -> list[Array]:
        """LᵢᵀW for each group."""
        return np.split(self.root.apply_transposed(basis.T / self.scale).T, len(self.groups))

    def parts(self, basis: Array) -> Iterator[Array]:
        each = zip(super().parts(basis), self._columns(basis), self._groups, strict=True)
        return (part + columns.T @ group.excess @ columns for part, columns, group in each)

    def part_traces(self, basis: Array) -> list[tuple[float, float]]:
        return [(np.trace(part), np.square(part).sum()) for part in self.parts(basis)]

    @cached_property
    def df1(self) -> float:
        return float(1 / np.square(self.eigenvalues).sum())

    @cached_property
    def _parts(self) -> list[Array]:
        return list(self.parts(np.eye(len(self.residual))))

    @cached_property
    def shares(self) -> Array:
        return np.array([np.trace(part) for part in self._parts])

    @property
    def has_variance(self) -> bool:
        floor = _NEGLIGIBLE * np.square(self.factor).sum()
        return super().has_variance and bool(self.shares.sum() > floor)

    @cached_property
    def eigenvalues(self) -> Array:
        return np.asarray(np.linalg.eigvalsh(sum(self._parts)) / self.shares.sum())

    @cached_property
    def whitener(self) -> Array:
        """Of the directions in which M is positive."""
        # A singular FᵀF says nothing of M: the excess may fill what it lacks.
        rough = self._factor_whitener()
        if rough.shape[1] < len(self.residual):
            lengths = np.linalg.norm(self.factor, axis=0)
            rough = np.diag(1 / np.where(lengths > self.noise, lengths, np.inf))
        values, vectors = np.linalg.eigh(sum(self.parts(rough)))
        kept = values > _NEGLIGIBLE
        return np.asarray(rough @ vectors[:, kept] / np.sqrt(values[kept]))

    def wild_scheme(self) -> Scheme:
        """One sign for each subject, who keeps its gaps. The trace is estimated anew."""
        maps = self._columns(np.eye(len(self.residual)))
        forms = [
            columns @ columns.T * group.corrections
            for columns, group in zip(maps, self._groups, strict=True)
        ]

        def reaches(generator: np.random.Generator, count: int) -> Array:
            residuals, traces = np.zeros(1), np.zeros(1)
            for group, columns, form in zip(self._groups, maps, forms, strict=True):
                signs = random_signs(generator, count, group.size)
                values = signs[:, :, None] * (group.centred * group.weight)
                means = values.sum(axis=1) / group.counts
                centred = values - means[:, None] * group.seen
                units = np.sqrt(group.counts * (group.counts - 1))
                residuals = residuals + (means * units) @ columns
                traces = traces + (centred @ form * centred).sum(axis=(1, 2))
            ats = np.square(residuals).sum(axis=1)
            return np.asarray(ats >= self.ats_s * (1 - TIE) * traces)

        return Scheme(reaches, max(group.centred.size for group in self.groups))
