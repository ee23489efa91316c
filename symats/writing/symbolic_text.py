"""Formulas and relations between symbols as text."""

import re
from collections.abc import Iterable
from typing import Any

from symats.core.hypothesis import Hypothesis
from symats.writing.number_text import number_text

_SIGNS = {"==": "=", "!=": "≠", ">=": "≥", "<=": "≤"}


def relations_text(relations: Iterable[Any]) -> str:
    return " and ".join(
        f"{formula_text(each.lhs)} {_SIGNS.get(each.rel_op, each.rel_op)} {formula_text(each.rhs)}"
        for each in relations
    )


def formula_text(value: Any, *, grouped: bool = False) -> str:
    """With `grouped` it can stand as a factor."""
    text = re.sub(r"\*\*2(?!\d)", "²", number_text(value))
    return f"({text})" if grouped and getattr(value, "is_Add", False) else text


def rows_saved(given: Hypothesis, result: Hypothesis) -> Any:
    saved = given.shape[0] - result.shape[0]
    return saved if isinstance(saved, int) else saved.factor()
