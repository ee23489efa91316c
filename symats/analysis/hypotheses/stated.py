"""The user's matrix, equations or family, with one column for each level or cell."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from symats.analysis.data.design import Design, Factor, names_of
from symats.analysis.hypotheses.ambiguous_levels import (
    check_first_row,
    is_one_name,
    warn_of_readings,
)
from symats.core.families import CONTRAST_KINDS, contrasts
from symats.core.hypothesis import Hypothesis, as_hypothesis, from_source
from symats.core.inputs.names import find, listing
from symats.core.state import system_of
from symats.core.structured import Structured
from symats.errors import InputError
from symats.matrices.values import Names

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Argument:
    """From the command line: a file or the text itself, with options for reading it."""

    text: str
    options: Mapping[str, Any] = field(default_factory=dict)


Statement: TypeAlias = "str | os.PathLike[str] | Hypothesis | Structured | ArrayLike | Argument"


@dataclass(frozen=True)
class Stated:
    factor: Factor | None  # None for all cells
    hypothesis: Hypothesis
    kind: str | None = None  # of a family

    @property
    def notes(self) -> tuple[str, ...]:
        if self.kind == "polynomial" and self.factor and not _is_even(self.factor.levels):
            return (
                f"Polynomial contrasts take the levels {listing(self.factor.levels)} as equally "
                "spaced, in this order.",
            )
        return self.hypothesis.notes


def split_factor(text: str, factors: Sequence[str]) -> tuple[str | None, str]:
    """The factor before a colon, as in "week: successive", and the rest."""
    for name in sorted(factors, key=len, reverse=True):
        if match := re.match(rf"\s*(`?){re.escape(name)}\1\s*:", text):
            return name, text[match.end() :].strip()
    # Code has colons too, as in 1:3, but no word before them and a space after.
    prefix = rf"\s*([^\W\d][\w.]*)\s*:(?=\s|(?:{'|'.join(CONTRAST_KINDS)})$)"
    if (match := re.match(prefix, text)) and "\n" not in text.strip():
        return match[1], text[match.end() :].strip()
    return None, text


def read_statement(name: str | None, given: Statement, design: Design) -> Stated:
    factor = None if name is None else design.factor(name)
    text = given.text if isinstance(given, Argument) else given
    if isinstance(text, str) and text.strip() in CONTRAST_KINDS:
        return _family(text.strip(), factor, given, design)
    if isinstance(text, str) and factor and text.split(":")[0].strip() in names_of(design.factors):
        raise InputError(
            "Name one factor only. Cells of several factors are compared by equations on all "
            f"cells, such as {' = '.join(design.parameters()[:2])}."
        )
    spellings = [design.parameters()]
    if factor is not None:
        numbered = tuple(factor.name + level for level in factor.levels)
        spellings = list(dict.fromkeys([factor.parameters(), factor.levels, numbered]))
    try:
        if isinstance(given, str | os.PathLike | Argument):
            found = _from_text(given, spellings)
        else:
            found = aligned_with(as_hypothesis(given), spellings)
    except InputError as error:
        first, *shown = str(error).split("\n")
        what = f"levels of {factor.name!r}" if factor else "cells"
        hint = f"The {what} are called {listing(spellings[0], 12)}."
        if factor and isinstance(text, str) and text.strip().isalpha():
            hint += f" The families are {', '.join(CONTRAST_KINDS)}."
        elif factor is None:
            hint += f' For one factor, begin with its name: "{design.factors[0].name}: ...".'
        raise type(error)("\n".join([f"{first.rstrip('.')}. {hint}", *shown])) from None
    named = factor or (design.factors[0] if len(design.between + design.measures) == 1 else None)
    if named and isinstance(text, str):
        warn_of_readings(text, named, found)
    if named and _may_be_table(text):
        check_first_row(named, found)
    return Stated(factor, found)


def _may_be_table(text: object) -> bool:
    if isinstance(text, str):
        return os.path.isfile(text) or not re.search(r"[\[({]", text)
    return isinstance(text, os.PathLike)


def _family(kind: str, factor: Factor | None, given: Statement, design: Design) -> Stated:
    if factor is None:
        raise InputError(
            f'Name the factor whose levels are compared, as in "{design.factors[0].name}: {kind}".'
        )
    if isinstance(given, Argument) and given.options.get("y") is not None:
        raise InputError("A family has the right side zero. Give equations or a matrix.")
    matrix = contrasts(kind, len(factor.levels))
    return Stated(factor, Hypothesis(matrix), kind)


def _from_text(given: "str | os.PathLike[str] | Argument", spellings: list[Names]) -> Hypothesis:
    from symats.reading.command_arguments import load_hypothesis
    from symats.reading.hypotheses import parse, read

    def with_names(names: Names | None) -> Hypothesis:
        if isinstance(given, Argument):
            return load_hypothesis(given.text, names=names, **given.options)
        return parse(given, names=names) if isinstance(given, str) else read(given, names=names)

    if isinstance(given, Argument) and given.text == "-":  # it can be read only once
        return aligned_with(with_names(None), spellings)
    text = given.text if isinstance(given, Argument) else given
    if isinstance(text, str) and not os.path.exists(
        text
    ):  # a level such as Pre-Op must not be taken apart
        for names in spellings:
            if any(name in text and is_one_name(name, names) for name in names):
                with suppress(InputError):
                    return aligned_with(with_names(names), spellings)
    # The text's own names come first, since declared ones would rename a table's columns.
    try:
        found = with_names(None)
    except InputError:
        return aligned_with(with_names(spellings[0]), spellings)
    for names in spellings:
        if found.names and set(found.names) <= set(names):
            return aligned_with(with_names(names), spellings)  # a level called pi is no constant
    return aligned_with(found, spellings)


def aligned_with(hypothesis: Hypothesis, spellings: list[Names]) -> Hypothesis:
    """Named columns go to their levels, and levels that are not named get zeros."""
    height, width = system_of(hypothesis).matrix.shape
    names, count = hypothesis.names, len(spellings[0])
    if names is None or names in spellings:
        if width != count:
            raise InputError(f"H has {width} columns, but needs {count}.")
        return hypothesis
    places = max((find(names, each) for each in spellings), key=lambda each: -each.count(None))
    notes = hypothesis.notes
    if places.count(None) == width == count and _only_count(names):
        places = list(range(count))
        notes += (f"{listing(names)} were taken as {listing(spellings[0])}, in this order.",)
    if unknown := [name for name, place in zip(names, places, strict=True) if place is None]:
        raise InputError(f"The hypothesis names {listing(unknown)}, which the data do not have.")
    entries = np.array(hypothesis.H.tolist()).reshape(height, width)
    matrix = np.zeros((height, count), dtype=entries.dtype)
    matrix[:, np.array(places)] = entries
    return from_source(
        matrix,
        hypothesis.y,
        names=spellings[0],
        arithmetic=hypothesis.arithmetic,
        digits=hypothesis.digits,
        notes=notes,
    )


def _only_count(names: Sequence[str]) -> bool:
    """Such as V1, V2, V3 or 0, 1, 2: they tell the position, and nothing else."""
    stem = names[0][:-1]
    return any(
        list(names) == [f"{stem}{first + place}" for place in range(len(names))] for first in (0, 1)
    )


def _is_even(levels: Names) -> bool:
    try:
        steps = np.diff([float(level) for level in levels])
    except ValueError:
        return False
    return bool(steps[0] > 0 and np.allclose(steps, steps[0], rtol=1e-9, atol=0))
