"""A named problem in doubles, with the exact answers for those doubles."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import NDArray

from symats.arithmetic import Array, Scalar
from symats.arithmetic.arrays import entrywise
from symats.core.hypothesis import Hypothesis

Quantity: TypeAlias = Literal["root", "ats", "ats_s", "ats_f", "wts", "pvalue"]
QUANTITIES: tuple[Quantity, ...] = get_args(Quantity)
DIGITS = 50


class Answers(Mapping[str, Scalar]):
    """Each is computed when it is first read: the p-value to 50 digits, and the others exactly."""

    def __init__(self, *problem: Array) -> None:
        self._problem = [entrywise(Fraction, each) for each in problem]
        self._known: dict[str, Scalar] = {}

    @cached_property
    def hypothesis(self) -> Hypothesis:
        return Hypothesis(*(each.tolist() for each in self._problem[:2]))

    def __getitem__(self, name: str) -> Scalar:
        if name not in QUANTITIES:
            raise KeyError(name)
        if name not in self._known:
            self._known[name] = self._computed(name)
        return self._known[name]

    def for_doubles(self, name: str) -> Scalar:
        """Good enough to grade a double. Fifty digits of every p-value would take seconds."""
        return self._short_pvalue if name == "pvalue" else self[name]

    @cached_property
    def _short_pvalue(self) -> Scalar:
        return self._computed("pvalue", 17)

    def _computed(self, name: str, digits: int = DIGITS) -> Scalar:
        x, cov = (each.tolist() for each in self._problem[2:])
        if name == "root":
            return self.hypothesis.reduce().H
        if name == "pvalue":
            from symats.inference.decisions import ats_test

            return ats_test(self.hypothesis, x, cov, digits=digits).pvalue
        return self.hypothesis.ats(x) if name == "ats" else getattr(self.hypothesis, name)(x, cov)

    def __iter__(self) -> Iterator[str]:
        return iter(QUANTITIES)

    def __len__(self) -> int:
        return len(QUANTITIES)

    def __repr__(self) -> str:
        return repr(dict(self))


@dataclass(frozen=True, eq=False)
class EdgeCase:
    """`exact` holds the answers for "root", "ats", "ats_s", "ats_f", "wts" and "pvalue"."""

    name: str
    why: str
    H: NDArray[np.float64] = field(repr=False)
    y: NDArray[np.float64] = field(repr=False)
    x: NDArray[np.float64] = field(repr=False)
    cov: NDArray[np.float64] = field(repr=False)
    exact: Answers = field(repr=False)
    _truncated: Answers | None = field(repr=False)  # with the lower rank that a tolerance gives

    @property
    def rank(self) -> int:
        return int(self.exact.hypothesis.rank)

    def __str__(self) -> str:
        return self.name


def accepted(case: EdgeCase) -> list[Answers]:
    """Where a rank is a matter of tolerance, either answer counts. The lower rank comes last."""
    return [case.exact, case._truncated] if case._truncated else [case.exact]
