"""Missing values: which subjects stay, and whether enough of them do."""

from dataclasses import dataclass

import numpy as np

from symats.analysis.data.design import Design, describe, size_of
from symats.analysis.data.roles import Roles
from symats.analysis.data.subjects import Subjects
from symats.arithmetic import Array
from symats.core.inputs.names import listing
from symats.errors import InputError


@dataclass(frozen=True)
class Gaps:
    subjects: Subjects
    missing: Array  # subjects × measures

    @property
    def incomplete(self) -> Array:
        return np.asarray(self.missing.any(axis=1))

    def check(self, kept: Array, *, may_drop: bool) -> None:
        if not (may_drop or kept.all()):
            raise self._refusal(int((~kept).sum()))
        _check_groups(self.subjects.design, self.subjects.groups, kept)
        if self.missing[kept].any():
            self._check_cells()

    def _first(self) -> str:
        subject = self.subjects.in_order(self.incomplete)[0]
        cell = describe(self.subjects.design.measures, self.missing[subject].argmax())
        return f"A value is missing for {self.subjects.name(subject)}{cell and f' at {cell}'}."

    def none_left(self, roles: Roles) -> InputError:
        cure = "Check that the response names the right columns."
        if roles.within and not roles.is_wide:
            cure = (
                "Check which factors are within subjects: each subject needs a value at every "
                f"level of {listing(roles.within)}. A factor with one level per subject is "
                "between (--between)."
            )
        return InputError(f"Every subject is incomplete. {self._first()} {cure}")

    def _refusal(self, count: int) -> InputError:
        others = ""
        if self.subjects.design.within and not self.subjects.design.outcomes:
            others = " --missing='available' uses every observed value."
        return InputError(
            f"{self._first()} Fill it in, or pass --drop-incomplete, which "
            f"drops {count} of {len(self.missing)} subjects.{others}"
        )

    def _check_cells(self) -> None:
        """With the values that are there, every cell still needs a variance."""
        design, groups = self.subjects.design, self.subjects.groups
        counts = np.zeros((size_of(design.between), self.missing.shape[1]), dtype=np.int64)
        np.add.at(counts, groups, ~self.missing)
        if counts.min() < 2:
            cell = describe(design.between + design.measures, int(counts.argmin()))
            raise InputError(
                f"The cell {cell} has {'only one' if counts.min() else 'no'} value, but a variance "
                "needs at least two in every cell. Check the labels, or merge or remove levels."
            )


def _check_groups(design: Design, groups: Array, complete: Array) -> None:
    sizes = np.bincount(groups[complete], minlength=size_of(design.between))
    group = int(sizes.argmin())
    if sizes[group] > 1:
        return
    name = f"The group {describe(design.between, group)}" if design.between else "The sample"
    kind = "subject" if complete[groups == group].all() else "complete subject"
    cure = "merge or remove levels, or leave out a factor" if design.between else "add subjects"
    raise InputError(
        f"{name} has {'only one' if sizes[group] else 'no'} {kind}, but a variance needs at "
        f"least two in every group. Check the labels, or {cure}."
    )
