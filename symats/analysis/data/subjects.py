"""Which rows belong to one subject."""

from dataclasses import dataclass

import numpy as np

from symats.analysis.data.columns import Columns, natural_order
from symats.analysis.data.design import Design, Factor, describe, size_of
from symats.arithmetic import Array
from symats.errors import InputError
from symats.matrices.values import Names

_SEARCHED = 500  # incomplete subjects, for a hint


@dataclass(frozen=True)
class Subjects:
    """A subject is a label within a group, or a row if there are no labels."""

    columns: Columns
    design: Design
    of_row: Array
    first_rows: Array
    groups: Array
    labels: Names = ()  # the distinct ones
    codes: Array | None = None  # the place of each subject's label

    @property
    def reuse_labels(self) -> bool:
        return 0 < len(self.labels) < len(self.groups)

    def label(self, subject: int) -> str:
        return "" if self.codes is None else self.labels[self.codes[subject]]

    def in_order(self, chosen: Array) -> list[int]:
        """The subjects of a mask, by group and label if they have labels."""
        found: list[int] = np.flatnonzero(chosen).tolist()
        if self.labels:
            found.sort(key=lambda each: (self.groups[each], natural_order(self.label(each))))
        return found

    def name(self, subject: int) -> str:
        if not self.labels:
            return f"the subject in {self.columns.place(self.first_rows[subject])}"
        group = describe(self.design.between, self.groups[subject])
        return f"subject {self.label(subject)}" + (f" ({group})" if group else "")


def find_subjects(columns: Columns, design: Design, subject: str | None, groups: Array) -> Subjects:
    if subject is None:
        rows = np.arange(len(groups))
        return Subjects(columns, design, rows, rows, groups)
    levels, places = columns.coded(subject)
    keys = groups * len(levels) + places
    _, first_rows, of_row = np.unique(keys, return_index=True, return_inverse=True)
    return Subjects(
        columns, design, of_row, first_rows, groups[first_rows], levels, places[first_rows]
    )


def check_repeats(subjects: Subjects, measures: Array, within: tuple[Factor, ...]) -> None:
    keys = subjects.of_row * size_of(within) + measures
    counts = np.bincount(keys)
    if counts.max() == 1:
        return
    first, second = np.flatnonzero(keys == np.argmax(counts > 1))[:2]
    cell = f" for {describe(within, measures[first])}" if within else ""
    raise InputError(
        f"There is more than one row of {subjects.name(subjects.of_row[first])}{cell}: "
        f"{subjects.columns.place(first)} and {subjects.columns.place(second)}. Remove or "
        "average the repeats, or name the factor that tells them apart as within (--within)."
    )


def split_subject(subjects: Subjects, measures: Array, complete: Array) -> list[str]:
    """A note on the first label whose rows in two groups would fit together as one subject."""
    seen: dict[str, int] = {}
    for subject in subjects.in_order(~complete)[:_SEARCHED] if subjects.labels else ():
        label = subjects.label(subject)
        pair = [seen.setdefault(label, subject), subject]
        cells = measures[np.isin(subjects.of_row, pair)]
        if pair[0] != subject and len(set(cells)) == len(cells) and len(set(measures)) > 1:
            first, second = (
                f"{describe(subjects.design.between, subjects.groups[part])} "
                f"({subjects.columns.place(subjects.first_rows[part])})"
                for part in pair
            )
            return [f"Subject {label} is in two groups: {first} and {second}."]
    return []
