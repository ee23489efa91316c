"""Rotate independent rows into echelon form, by Householder reflections that skip columns."""

from dataclasses import dataclass

import numpy as np

from symats.arithmetic.arrays import echelon_pivots
from symats.arithmetic.protocol import Array

_PANEL = 48


@dataclass(frozen=True)
class Reflections:
    """The product I − vectors·coupling·vectorsᵀ of reflections, acting from row `start` down."""

    start: int
    vectors: Array
    coupling: Array

    def apply(self, matrix: Array) -> None:
        block = matrix[self.start :]
        block -= self.vectors @ (self.coupling.T @ (self.vectors.T @ block))


@dataclass(frozen=True)
class Echelon:
    rows: Array
    steps: list[Reflections]
    signs: Array

    def rotate(self, right: Array) -> Array:
        """Apply to other columns the rotation that gave `rows`."""
        result = right.copy()
        for step in self.steps:
            step.apply(result)
        result *= self.signs[:, None]
        return result


def to_echelon(rows: Array, thresholds: Array) -> Echelon:
    """A column is dependent, and gets no pivot, if its new part is at most its threshold."""
    work = rows.copy()
    steps: list[Reflections] = []
    pivots = echelon_pivots(work != 0) or []
    if not (np.abs(work[range(len(pivots)), pivots]) > thresholds[pivots]).all():
        pivots = []
    for start in range(0, work.shape[1], _PANEL):
        if len(pivots) == len(work):
            break
        panel = range(start, min(start + _PANEL, work.shape[1]))
        steps.append(_reflect_panel(work, panel, thresholds, pivots))
        steps[-1].apply(work[:, panel.stop :])
    signs = np.sign(work[range(len(work)), pivots])
    work *= signs[:, None]
    work[np.abs(work) <= thresholds / 256] = 0.0  # also turns −0 into 0
    return Echelon(work, steps, signs)


def _reflect_panel(work: Array, panel: range, thresholds: Array, pivots: list[int]) -> Reflections:
    start = len(pivots)
    vectors = np.zeros((len(work) - start, len(panel)), order="F")
    coupling = np.zeros((len(panel), len(panel)))
    count = 0
    for index in panel:
        Reflections(start, vectors[:, :count], coupling[:count, :count]).apply(work[:, index])
        rest = work[start + count :, index]
        largest = np.abs(rest).max(initial=0.0)
        vector = rest / largest if largest else rest.copy()
        length = float(np.sqrt(vector @ vector))
        rest[:] = 0.0
        if length * largest <= thresholds[index]:
            continue
        rest[0] = -np.copysign(length * largest, vector[0])
        vector[0] += np.copysign(length, vector[0])
        vectors[count:, count] = vector
        gain = 2 / (vector @ vector)
        overlaps = vector @ vectors[count:, :count]
        coupling[:count, count] = -gain * (coupling[:count, :count] @ overlaps)
        coupling[count, count] = gain
        pivots.append(index)
        count += 1
    return Reflections(start, vectors[:, :count], coupling[:count, :count])
