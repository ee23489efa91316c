"""Levels that a hypothesis may have been meant to name, but that were read as arithmetic."""

import re
from collections.abc import Sequence

import numpy as np

from symats.analysis.data.design import Factor
from symats.core.hypothesis import Hypothesis
from symats.core.inputs.names import listing
from symats.errors import InputError, InputWarning, warn
from symats.syntax.number_literals import PLAIN_NUMBER


def warn_of_readings(text: str, factor: Factor, hypothesis: Hypothesis) -> None:
    """With the levels A, B and A+B, the text A+B has two meanings. So has 10 beside a level 10."""
    bare = re.sub(r"`[^`]*`", " ", text)
    for level in factor.levels:
        if _stands_as_formula(level, bare) and not is_one_name(level, factor.levels):
            warn(
                f"{level} was read as a formula. For the level of that name, write `{level}`.",
                InputWarning,
            )
    numbers = {
        level: name
        for level, name in zip(factor.levels, factor.parameters(), strict=True)
        if PLAIN_NUMBER.fullmatch(level)
    }
    # Whoever writes week1 knows how a level is named.
    if "=" not in bare or any(_stands(re.escape(name), text) for name in numbers.values()):
        return
    summands = [each for each in numbers if _stands(rf"(?<![*/]){re.escape(each)}(?!\s*\*)", bare)]
    if summands and not _are_contrasts(_floats(hypothesis)):
        warn(
            f"{summands[0]} was read as a number. For the level of that name, write "
            f"{numbers[summands[0]]}.",
            InputWarning,
        )


def is_one_name(level: str, levels: Sequence[str]) -> bool:
    """Whether it only looks like a formula, as Pre-Op does where Op is no level."""
    words = re.split(r"[-+ ]+", level)
    return len(words) > 1 and any(word.isalpha() and word not in levels for word in words)


def check_first_row(factor: Factor, hypothesis: Hypothesis) -> None:
    """A table's header of numeric levels looks like one more row of H."""
    if hypothesis.names or not all(map(PLAIN_NUMBER.fullmatch, factor.levels)):
        return
    rows = _floats(hypothesis)
    is_header = len(rows) > 1 and sorted(rows[0]) == sorted(map(float, factor.levels))
    if is_header and not _are_contrasts(rows[:1]):
        raise InputError(
            "The first row of H lists the levels, so it may be a header or a row. Begin the "
            f"table with a line of names, such as {listing(factor.parameters())}: in place of "
            "that row if it is a header, and above it if not."
        )


def _stands_as_formula(level: str, text: str) -> bool:
    word = level.replace(" ", "")
    if PLAIN_NUMBER.fullmatch(level):
        return False
    if re.search(r"\w[-+*/]\w", word):
        return word in re.sub(r"\s", "", text)
    return bool(re.search(r"^[-+\d]|[-+]$", level)) and _stands(re.escape(level), text)


def _stands(pattern: str, text: str) -> bool:
    return re.search(rf"(?<![\w.]){pattern}(?![\w.])", text) is not None


def _floats(hypothesis: Hypothesis) -> list[list[float]]:
    """No rows if floats cannot hold them, which is refused where they are used."""
    try:
        return [list(map(float, row)) for row in hypothesis.H.tolist()]
    except (TypeError, OverflowError):
        return []


def _are_contrasts(rows: list[list[float]]) -> bool:
    return all(abs(sum(row)) <= 1e-9 * np.abs(row).sum() for row in rows)
