"""Which columns of the data are the response, the subject and the factors."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from symats.analysis.data.wide_columns import expand_ranges
from symats.core.inputs.names import listing
from symats.errors import InputError, InputWarning, LimitError, warn
from symats.matrices.values import Names

MAX_FACTORS = 8


@dataclass(frozen=True)
class Roles:
    """Which column is what. In wide data the within-subject factors are no columns."""

    responses: Names
    subject: str | None
    between: Names
    within: Names
    is_within_named: bool
    is_wide: bool
    multivariate: bool
    listed: Mapping[str, Names]  # the levels of the within-subject factors, if they were given
    nested: Mapping[str, str]  # the outer factor of each nested one

    @property
    def labels(self) -> Names:
        subject = () if self.subject is None else (self.subject,)
        return subject + self.between + (() if self.is_wide else self.within)

    @property
    def columns(self) -> Names:
        return self.responses + self.labels


def assign_roles(
    response: Any,
    subject: Any,
    between: Any,
    within: Any,
    present: Names,
    *,
    multivariate: bool,
    nested: Any,
) -> Roles:
    """Several responses are wide data, or outcomes if no factor has to come from their names."""
    responses = expand_ranges(_names(response, "response"), present)
    subjects, groups = _names(subject, "subject"), _names(between, "between")
    if not responses or len(subjects) > 1:
        raise InputError("Name at least one response column, and at most one subject column.")
    if isinstance(between, Mapping):
        raise InputError("between takes the names of columns, which hold the levels themselves.")
    given, listed = _names(within, "within"), _listed_levels(within)
    are_outcomes = multivariate and not listed and (not given or bool(set(given) & set(present)))
    is_wide = len(responses) > 1 and not are_outcomes
    repeated = given or (("time",) if is_wide else ())
    only = next(iter(subjects), None)
    nested = _nesting(nested, repeated)
    groups = _outer_first(groups, nested)
    roles = Roles(
        responses, only, groups, repeated, bool(given), is_wide, multivariate, listed, nested
    )
    _check(roles)
    return roles


def _nesting(nested: Any, within: Names) -> dict[str, str]:
    if nested is None:
        return {}
    if not isinstance(nested, Mapping):
        raise InputError('nested must map each inner factor to its outer one: {"site": "season"}.')
    found = {str(inner): str(outer) for inner, outer in nested.items()}
    if repeated := [name for name in within if name in (*found, *found.values())]:
        raise InputError(
            f"Only between-subject factors can be nested, but {repeated[0]!r} is within subjects. "
            "Take its combinations as one factor, and state the effects as your own hypotheses."
        )
    return found


def _outer_first(between: Names, nested: Mapping[str, str]) -> Names:
    """With the factors that only `nested` names."""
    names = [*between, *(name for name in nested if name not in between)]
    ordered: list[str] = []
    for name in names:
        chain = [name]
        while outer := nested.get(chain[0]):
            if outer in chain:
                raise InputError(f"The factor {outer!r} cannot be nested within itself.")
            chain.insert(0, outer)
        ordered += [each for each in chain if each not in ordered]
    return tuple(ordered) if len(set(between)) == len(between) else between  # refused later


def _check(roles: Roles) -> None:
    factors = roles.between + roles.within
    if len(factors) > MAX_FACTORS:
        raise LimitError(f"A design is limited to {MAX_FACTORS} factors; got {len(factors)}.")
    named = Counter(roles.columns + (roles.within if roles.is_wide else ()))
    if twice := [name for name, count in named.items() if count > 1]:
        raise InputError(
            f"{twice[0]!r} is named twice among response, subject, between and within. "
            "Give each name one role."
        )
    if roles.listed and not roles.is_wide:
        raise InputError(
            "Levels are listed only for wide data, with a response column for each. For long "
            "data, give within (--within) the names of the columns alone."
        )
    if roles.within and roles.subject is None and not roles.is_wide:
        raise InputError(
            f"The within-subject factor {roles.within[0]!r} needs subject (--subject): "
            "name the column that tells which rows belong together."
        )


def _listed_levels(within: Any) -> dict[str, Names]:
    if not isinstance(within, Mapping):
        return {}
    listed = {str(name): _names(levels, f"within[{name!r}]") for name, levels in within.items()}
    for name, levels in listed.items():
        if len(set(levels)) < max(2, len(levels)) or not all(map(str.strip, levels)):
            raise InputError(
                f"The factor {name!r} needs a list of at least two distinct levels; got "
                f"{listing(levels) or 'none'}. List the levels of every within-subject factor, "
                "or of none."
            )
    return listed


def _names(given: Any, option: str) -> Names:
    if given is None:
        return ()
    if isinstance(given, set | frozenset):
        raise InputError(f"{option} is a set, which has no order. Give a name or a list of names.")
    is_single = isinstance(given, str) or not hasattr(given, "__iter__")
    return (str(given),) if is_single else tuple(map(str, given))


def check_wide(roles: Roles, present: Names) -> None:
    """A factor of wide data is no column. If one has its name, the data may well be long."""
    for factor in roles.within if roles.is_wide else ():
        alike = [name for name in present if name.casefold() == factor.casefold()]
        if not alike:
            continue
        column = factor if factor in alike else alike[0]
        problem = (
            f"{column!r} is a column of the data, but with several responses it is the name "
            f"of the factor whose levels are {listing(roles.responses)}. For long data, give one "
            "response at a time, with subject (--subject), or pass multivariate=True "
            "(--multivariate); for wide data, give within (--within) a name that no column has."
        )
        if roles.is_within_named and column == factor:
            raise InputError(problem)
        warn(problem, InputWarning)
