"""What a search returns. Matrices and column vectors are SymPy's."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import sympy

from symats.arithmetic import Scalar
from symats.core.display import Displayed

RELATIVE = 1e-6  # two floats within this are the same


@dataclass(frozen=True, repr=False)
class Counterexample(Displayed):
    """A problem, which prints as code. For `invariance`, the changed one and both values too."""

    H: sympy.ImmutableMatrix
    y: sympy.ImmutableMatrix
    x: sympy.ImmutableMatrix
    cov: sympy.ImmutableMatrix
    other: "Counterexample | None" = None
    values: tuple[Scalar, Scalar] | None = None


@dataclass(frozen=True, repr=False)
class Falsification(Displayed):
    """`tried` counts different problems, up to the first counterexample. None is no proof."""

    tried: int
    counterexample: Counterexample | None


@dataclass(frozen=True, repr=False)
class Invariance(Displayed, Mapping[str, Falsification]):
    """The searches for "root", "scale", "formulation" and "unit"."""

    _searches: dict[str, Falsification]
    _has_floats: bool

    def __getitem__(self, change: str) -> Falsification:
        return self._searches[change]

    def __iter__(self) -> Iterator[str]:
        return iter(self._searches)

    def __len__(self) -> int:
        return len(self._searches)


def compares_floats(result: Invariance) -> bool:
    return result._has_floats
