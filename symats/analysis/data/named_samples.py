"""Arranged data as the samples of a test, with names for the entries of θ."""

from itertools import combinations, combinations_with_replacement

from symats.analysis.data.design import Design, Factor, describe
from symats.analysis.data.given_samples import Samples
from symats.analysis.data.layouts import Layout
from symats.analysis.estimates.moments import check_entries
from symats.matrices.values import Names


def samples_of(layout: Layout) -> Samples:
    between = layout.design.between
    labels = (describe(between, group) or "the sample" for group in range(len(layout.samples)))
    return Samples(layout.samples, tuple(labels), _variables(layout), layout.notes)


def parameter_names(layout: Layout, estimand: str) -> Names:
    """The group, then the variable or var_a, cov_a_b or cor_a_b. One mean needs its group only."""
    entries = variables = _variables(layout)
    if estimand != "mean":
        check_entries(sum(map(len, layout.samples)), len(variables) * (len(variables) - 1) // 2)
        entries = entry_names(variables, estimand)
    between = layout.design.between
    if between and estimand == "mean" and len(entries) == 1:
        return Design(between, ()).parameters()
    return Design(between, (Factor("", entries),)).parameters()


def entry_names(variables: Names, estimand: str) -> Names:
    """Of the upper triangle of a covariance or correlation matrix, by rows."""
    choose = combinations if estimand == "correlation" else combinations_with_replacement
    pairs = choose(variables, 2)
    return tuple(f"var_{a}" if a == b else f"{estimand[:3]}_{a}_{b}" for a, b in pairs)


def _variables(layout: Layout) -> Names:
    within, outcomes = layout.design.within, layout.outcomes
    if not within:
        return outcomes
    if layout.roles.is_wide and len(within) == 1 and not layout.roles.listed:
        return layout.roles.responses
    return Design((), within + (Factor("", outcomes),) * (len(outcomes) > 1)).parameters()
