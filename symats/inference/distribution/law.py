"""The public class: input, the ends of the range, and the choice of method."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from symats.errors import InputError
from symats.inference.distribution import accuracy, gamma, quantities
from symats.inference.distribution.inputs import Array, read_array, read_digits, read_terms, show

_SHOWN_TERMS = 6


@dataclass(frozen=True, init=False, repr=False, eq=False)
class WeightedChiSquare:
    """The law of Σ weightsᵢ · χ²(dfᵢ, ncᵢ), with independent terms.

    ``df`` and ``nc`` are one number for all weights, or one for each. The methods take a number
    or an array and return the same shape. Their relative error is at most 1e-10 for results
    down to 1e-300. With ``digits`` (at most 500) they return mpmath numbers with that many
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
        return self._at_quantiles(quantities.sf, q, below=1, above=0)

    def cdf(self, q: object) -> Any:
        """P(Q ≤ q)."""
        return self._at_quantiles(quantities.cdf, q, below=0, above=1)

    def logsf(self, q: object) -> Any:
        """log P(Q > q), also where the probability is too close to 0 or 1 for a float."""
        return self._at_quantiles(quantities.logsf, q, below=0, above=-math.inf)

    def isf(self, p: object) -> Any:
        """The least q ≥ 0 with P(Q > q) ≤ p: the critical value at level p."""
        points = read_array(p, "p", exact=self.digits is not None)
        for point in points.flat:
            if not 0 <= point <= 1:
                raise InputError(
                    f"p holds {show(point)}. Give a probability from 0 to 1, such as 0.05 for 5%."
                )
        ends = np.where(points == 1, 0, np.where(points == 0, math.inf, math.nan))
        return self._fill(
            quantities.isf, points, ends if self.weights.any() else np.zeros_like(ends)
        )

    def _at_quantiles(
        self, quantity: accuracy.Quantity, q: object, *, below: float, above: float
    ) -> Any:
        points = read_array(q, "q", exact=self.digits is not None)
        if self.weights.any():
            ends = np.where(points <= 0, below, np.where(points == math.inf, above, math.nan))
        else:
            ends = np.where(points < 0, float(below), above)
        return self._fill(quantity, points, ends)

    def _fill(self, quantity: accuracy.Quantity, points: Array, known: Array) -> Any:
        """Compute the entries of ``known`` that are NaN."""
        terms = [self.weights, self.df, self.nc]
        if not self.weights.all():
            terms = [values[self.weights > 0] for values in terms]
        fill = self._fill_floats if self.digits is None else partial(self._fill_digits, self.digits)
        values = fill(quantity, terms, points.ravel(), known.ravel())
        return values.reshape(points.shape) if points.ndim else values.item()

    @staticmethod
    def _fill_floats(
        quantity: accuracy.Quantity, terms: list[Array], points: Array, known: Array
    ) -> Array:
        weights, df, nc = terms
        if weights.size and (weights == weights[0]).all() and not nc.any():
            quick = gamma.shortcut(quantity.__name__, weights[0], df.sum(), points)
            known = np.where(np.isnan(known), quick, known)
        for index in np.isnan(known).nonzero()[0]:
            known[index] = accuracy.in_floats(quantity, terms, float(points[index]))
        return known

    @staticmethod
    def _fill_digits(
        digits: int, quantity: accuracy.Quantity, terms: list[Array], points: Array, known: Array
    ) -> Array:
        import mpmath

        values = [
            accuracy.in_digits(quantity, terms, point, digits)
            if math.isnan(value)
            else mpmath.mpf(float(value))
            for point, value in zip(points, known, strict=True)
        ]
        return np.array(values, dtype=object)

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


def _show_vector(values: Array) -> str:
    shown = [show(value) for value in values[:_SHOWN_TERMS]]
    if values.size > _SHOWN_TERMS:
        shown.append(f"... {values.size - _SHOWN_TERMS} more")
    return f"[{', '.join(shown)}]"
