"""Long or wide data, arranged as one subjects × measures matrix for each group."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from symats.analysis.data.columns import Columns, column_names, load_columns, open_data
from symats.analysis.data.crossing import (
    check_cells,
    check_not_nested,
    crossed,
    labelled_rows,
    lookalikes,
    with_nesting,
)
from symats.analysis.data.design import Design, Factor, size_of
from symats.analysis.data.gaps import Gaps
from symats.analysis.data.roles import Roles, assign_roles, check_wide
from symats.analysis.data.subjects import Subjects, check_repeats, find_subjects, split_subject
from symats.analysis.data.wide_columns import WideColumns, wide_columns
from symats.analysis.estimates.moments import check_entries
from symats.arithmetic import Array
from symats.core.inputs.names import listing
from symats.errors import InputError
from symats.matrices.values import Names

_SUBJECT = re.compile(r"(?i)id|(subj|subject|patient|participant|person)[ _.]?(id)?")


@dataclass(frozen=True)
class Layout:
    """A sample's columns are the within-subject cells, each with all outcomes if there are any."""

    roles: Roles
    design: Design
    outcomes: Names
    samples: list[Array]
    dropped: Names
    notes: tuple[str, ...]


def read_layout(
    data: Any,
    response: Any,
    subject: Any,
    between: Any,
    within: Any,
    *,
    nested: Any = None,
    ranks: bool = False,
    drop_incomplete: bool = False,
    multivariate: bool = False,
    keep_missing: bool = False,
    for_effects: bool = True,
    **file_options: Any,
) -> Layout:
    """With `keep_missing` the samples hold NaN, and every cell has at least two values."""
    data = open_data(data, **file_options)
    present = column_names(data)
    roles = assign_roles(
        response, subject, between, within, present, multivariate=multivariate, nested=nested
    )
    if for_effects and not roles.between + roles.within:
        raise InputError("There is no factor to test. Name one as between or as within.")
    check_wide(roles, present)
    columns = load_columns(data, roles.columns)
    wide = _response_columns(roles)
    responses = columns.responses(wide.columns, ranks=ranks)
    rows, unlabelled = labelled_rows(
        columns, roles.labels, len(responses), may_drop=drop_incomplete
    )
    if unlabelled:
        columns, responses = columns.only(rows.tolist()), responses[rows]
    subjects, measures, values = _by_subject(columns, roles, wide, responses)
    design, gaps = subjects.design, Gaps(subjects, np.isnan(values))
    alike = [note for factor in design.factors for note in lookalikes(factor)]
    kept = ~np.asarray(gaps.missing.all(axis=1) if keep_missing else gaps.incomplete)
    if not kept.any():
        raise gaps.none_left(roles)
    split = split_subject(subjects, measures, ~gaps.incomplete)
    try:
        gaps.check(kept, may_drop=drop_incomplete or keep_missing)
    except InputError as error:  # A slip in a label is the likeliest cause, so it comes first.
        labels = Factor(roles.subject or "", subjects.labels)
        raise InputError(" ".join([*split, *alike, *lookalikes(labels)[:1], str(error)])) from None
    notes = [*columns.notes, *wide.notes, *unlabelled, *alike, *_assumptions(roles, subjects, data)]
    if dropped := tuple(map(subjects.name, subjects.in_order(~kept))):
        why = "without any value" if keep_missing else "as incomplete"
        count = f"{len(dropped)} of {len(kept)} subjects"
        notes.append(f"Dropped {count} {why}: {listing(dropped, 50)}.")
    groups = range(size_of(design.between))
    samples = [values[kept & (subjects.groups == group)] for group in groups]
    return Layout(roles, design, wide.outcomes, samples, dropped, (*notes, *split))


def _response_columns(roles: Roles) -> WideColumns:
    if not roles.is_wide:
        return WideColumns((), roles.responses if roles.multivariate else (), roles.responses)
    return wide_columns(
        roles.responses, roles.within, roles.listed, multivariate=roles.multivariate
    )


def _by_subject(
    columns: Columns, roles: Roles, wide: WideColumns, responses: Array
) -> tuple[Subjects, Array, Array]:
    """The subjects, the within-subject cell of each row, and a row of values for each subject."""
    (height, width), long = responses.shape, () if roles.is_wide else roles.within
    between, groups = crossed(columns, roles.between, height)
    if roles.nested:
        between, groups = with_nesting(columns, between, roles.nested)
    within, measures = crossed(columns, long, height)
    design = Design(between, wide.factors or within, wide.outcomes)
    check_cells(design.factors)
    check_not_nested(columns, roles.between + long, roles.nested)
    subjects = find_subjects(columns, design, roles.subject, groups)
    check_entries(len(subjects.groups), size_of(within) * width)
    check_repeats(subjects, measures, within)
    values = np.full((len(subjects.groups), size_of(within), width), np.nan)
    values[subjects.of_row, measures] = responses
    return subjects, measures, values.reshape(len(values), -1)


def unnamed_factor(roles: Roles) -> list[str]:
    if not roles.is_wide or roles.is_within_named:
        return []
    return [
        f"The columns {listing(roles.responses)} were taken as one measure at "
        f"{len(roles.responses)} levels of 'time'. If they are different outcomes, pass "
        "--multivariate; if not, name the factor as within (--within)."
    ]


def _assumptions(roles: Roles, subjects: Subjects, data: Any) -> list[str]:
    notes, unused = [], [name for name in column_names(data) if name not in roles.columns]
    for name in filter(_SUBJECT.fullmatch, unused if roles.subject is None else ()):
        try:
            labels, codes = load_columns(data, (name,)).coded(name)
        except InputError:  # a column that was not asked for must not stop the analysis
            continue
        if len(labels) < len(codes):
            notes.append(
                f"Each of the {len(subjects.groups):,} rows counts as one subject, though labels "
                f"recur in {name!r}. If a subject has several rows, the p-values are wrong: name "
                "that column as subject (--subject)."
            )
    if subjects.reuse_labels:
        notes.append(
            f"Labels in {roles.subject!r} recur in several groups and were taken as distinct "
            "subjects. If they are the same subjects, name that factor as within."
        )
    return notes
