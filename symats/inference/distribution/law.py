"""The public class: input, the ends of the range, and the choice of method."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from symats.errors import InputError
from symats.inference.distribution import accuracy, gamma, quantities
from symats.inference.distribution.inputs import Array, read_array, read_digits, read_terms, show

_SHOWN_TERMS = 6
_ENDS: dict[accuracy.Quantity, tuple[float, float]] = {
    quantities.sf: (1, 0),
    quantities.cdf: (0, 1),
    quantities.logsf: (0, -math.inf),
}


@dataclass(frozen=True, init=False, repr=False, eq=False)
class WeightedChiSquare:
    """The law of Σ weightsᵢ · χ²(dfᵢ, ncᵢ), with independent terms.

    ``df`` and ``nc`` are one number for all weights, or one for each. The methods take a number
    or an array and return the same shape. Their relative error is at most 1e-10 for results
    down to 1e-300. With ``digits`` (at most 300) they return mpmath numbers with that many
    correct digits, and a float stands for its shortest decimal. A value that cannot reach this
    accuracy raises LimitError.

    >>> round(WeightedChiSquare([2, 2, 1, 1]).logsf(4000), 6)
    -999.306853
    """

    weights: Array
    df: Array
    nc: Array
    digits: int | None

    def __init__(
        self, weights: object, df: object = 1, nc: object = 0, *, digits: int | None = None
    ) -> None:
        digits = read_digits(digits)
        weights, df, nc = read_terms(weights, df, nc, exact=digits is not None)
        vars(self).update(weights=weights, df=df, nc=nc, digits=digits)

    def sf(self, q: object) -> Any:
        """P(Q > q)."""
        return self._evaluate(quantities.sf, self._read(q, "q"))

    def cdf(self, q: object) -> Any:
        """P(Q ≤ q)."""
        return self._evaluate(quantities.cdf, self._read(q, "q"))

    def logsf(self, q: object) -> Any:
        """log P(Q > q), also where the probability is too close to 0 or 1 for a float."""
        return self._evaluate(quantities.logsf, self._read(q, "q"))

    def isf(self, p: object) -> Any:
        """The least q ≥ 0 with P(Q > q) ≤ p: the critical value at level p."""
        levels = self._read(p, "p")
        outside = levels[(levels < 0) | (levels > 1)]
        if outside.size:
            raise InputError(
                f"p holds {show(outside[0])}. Give a probability from 0 to 1, such as 0.05 for 5%."
            )
        return self._evaluate(quantities.isf, levels)

    def _read(self, given: object, name: str) -> Array:
        return read_array(given, name, exact=self.digits is not None)

    def _evaluate(self, quantity: accuracy.Quantity, points: Array) -> Any:
        terms = [self.weights, self.df, self.nc]
        if np.count_nonzero(self.weights) < self.weights.size:
            terms = [values[self.weights > 0] for values in terms]
        if self.digits is None:
            values = _in_floats(quantity, terms, points.ravel())
        else:
            values = _in_digits(quantity, terms, points.ravel(), self.digits)
        return values.reshape(points.shape) if points.ndim else values.item()

    def __reduce__(self) -> tuple[Any, ...]:
        # Through the constructor, because arrays come back from a pickle writable.
        return partial(type(self), digits=self.digits), (self.weights, self.df, self.nc)

    def __repr__(self) -> str:
        parts = [_show_vector(self.weights)]
        for name, values, default in (("df", self.df, 1), ("nc", self.nc, 0)):
            if (values != default).any():
                constant = (values == values[0]).all()
                parts.append(f"{name}={show(values[0]) if constant else _show_vector(values)}")
        if self.digits is not None:
            parts.append(f"digits={self.digits}")
        return f"{type(self).__name__}({', '.join(parts)})"


def _in_floats(quantity: accuracy.Quantity, terms: list[Array], points: Array) -> Array:
    values = gamma.shortcut(quantity, terms, points)
    for index in np.isnan(values).nonzero()[0]:
        point = points.item(index)
        end = _at_end(quantity, point, point_mass=not terms[0].size)
        values[index] = accuracy.in_floats(quantity, terms, point) if end is None else end
    return values


def _in_digits(
    quantity: accuracy.Quantity, terms: list[Array], points: Array, digits: int
) -> Array:
    import mpmath

    values = np.empty(points.shape, dtype=object)
    for index, point in enumerate(points):
        end = _at_end(quantity, point, point_mass=not terms[0].size)
        values[index] = (
            accuracy.in_digits(quantity, terms, point, digits) if end is None else mpmath.mpf(end)
        )
    return values


def _at_end(
    quantity: accuracy.Quantity, point: Fraction | float, *, point_mass: bool
) -> float | None:
    """The exact value if the point is at or past an end of the support."""
    if quantity is quantities.isf:
        if point_mass or point == 1:
            return 0
        return math.inf if point == 0 else None
    below, above = _ENDS[quantity]
    if point == math.inf or (point_mass and point >= 0):
        return above
    return below if point <= 0 else None


def _show_vector(values: Array) -> str:
    shown = [show(value) for value in values[:_SHOWN_TERMS]]
    if values.size > _SHOWN_TERMS:
        shown.append(f"... {values.size - _SHOWN_TERMS} more")
    return f"[{', '.join(shown)}]"
