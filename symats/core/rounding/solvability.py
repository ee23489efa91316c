"""Whether one θ satisfies inexact equations, with y judged entry by entry.

It is asked only of equations that hold relative to the norm of y. A small entry that fails can
then be meant, or be what rounding left of a zero. Its digits tell which: noise uses them all.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain

import numpy as np

from symats.arithmetic import Arithmetic, Array, Scalar
from symats.arithmetic.arrays import constant, filled
from symats.core.rounding.rank import DOUBLE, is_long_integer
from symats.core.rounding.rowwise import (
    Attempt,
    Equations,
    can_weigh,
    closest_point,
    plain_attempts,
)
from symats.core.rounding.typed import as_typed, has_at_most, looks_typed
from symats.matrices.kronecker import Kronecker
from symats.matrices.values import DOUBLE_ERROR

WIDEST = Fraction(1, 20)  # a wider tolerance would let unrelated numbers pass
_CANCELLATION = 8192
_OFFSET_DIGITS = 14
_EXACT_WORK = 30_000  # operations on fractions
_CLEAR_EXCESS = 1000
_DROWNED = (
    1e-8  # an entry of y this far below the rest, and below its row's terms, is hard to judge
)


@dataclass(frozen=True)
class Side:
    """Hθ = y as it was given, with y in weighted coordinates."""

    matrix: Kronecker
    right: Array
    right_error: Fraction | int
    is_derived: bool  # symats computed y, however it looks
    floor: Scalar = 0  # the length of a misfit that was taken off y

    @property
    def typed(self) -> Array:
        kernel = self.matrix.kernel
        entries = kernel.scale(self.matrix.weights, self.right[:, None])[:, 0]
        typed: Array = looks_typed(kernel, entries, self.right_error) & (not self.is_derived)
        return typed


@dataclass(frozen=True)
class Finding:
    """`doubt` says why it is a close call, if it is one."""

    holds: bool
    doubt: str | None = None


def equations_of(sides: Sequence[Side], tolerance: Scalar) -> tuple[list[Equations], Array]:
    """The sides in a scale where nothing overflows, and which entries of y look typed."""
    kernel = sides[0].matrix.kernel
    units = [kernel.unit(np.append(side.right, side.floor)) for side in sides]
    scales = [unit / side.matrix.unit for unit, side in zip(units, sides, strict=True)]
    largest = max((s for s, side in zip(scales, sides, strict=True) if side.right.any()), default=1)
    parts, typed = [], []
    for side, unit, scale in zip(sides, units, scales, strict=True):
        typed.append(side.typed)
        strict = max(tolerance, right_rounding(kernel, side.right_error))
        is_meant = typed[-1] & ((side.right != 0) | typed[-1].all())
        allowance = np.where(is_meant, strict, max(strict, cancellation(kernel)))
        share = scale / largest if scale < largest else 1
        floor = side.floor / unit * share / side.matrix.weights**0.5 if side.floor else 0
        parts.append(Equations(side.matrix.balanced(), side.right / unit * share, allowance, floor))
    return parts, np.concatenate(typed)


def cancellation(kernel: Arithmetic) -> Scalar:
    """A y computed as Hθ, from means far larger than their differences, has lost some digits."""
    return min(_CANCELLATION * kernel.epsilon, 1e-7) if kernel.epsilon else 0


def right_rounding(kernel: Arithmetic, error: Fraction | int) -> Scalar:
    """Half precision only stores numbers, while single precision also computes them."""
    return constant(kernel, error * (12 if error < 1e-4 else 2)) if error else 0


def solvable(sides: Sequence[Side], tolerance: Scalar) -> Finding:
    """Whether changing each entry of H and y by the tolerance, relative to itself, gives a θ."""
    parts, typed = equations_of(sides, tolerance)
    found = closest_point(parts)
    given = np.concatenate([side.right for side in sides])
    right = np.abs(np.concatenate([part.right for part in parts]))
    is_fitted = any(side.floor for side in sides)
    is_long = typed & is_long_integer(given, tolerance)
    epsilon = sides[0].matrix.kernel.epsilon
    drowned = _drowned(found, right, typed, tolerance, _computed_noise(sides, tolerance))
    if drowned.any() and all(_ignores_offset(part.matrix) for part in parts):
        drowned &= typed | (right > found.allowed)
    hidden = (given != 0) & ((right == 0) | is_long | drowned)
    hidden |= _below_noise(found, right, typed, epsilon)
    hidden |= _finer_than_noise(sides, found, right)
    suspect = found.missed if found.missed.any() or is_fitted else hidden
    if not suspect.any():
        if not is_fitted and not typed.all() and _fails_as_written(sides, parts, tolerance):
            return Finding(True, "y fits only if its last written digits are taken for rounding")
        return _unless_coarse(found, tolerance)
    rows = _row_numbers(sides, suspect)
    barely = f"y in {rows} is off by little more than rounding"
    if typed.all() and tolerance < DOUBLE and not is_fitted:
        exact = _exactly_solvable(sides)
        if exact is not None:
            doubt = f"y in {rows} fails as it is written, but by less than the rounding of floats"
            return Finding(exact, None if exact or found.missed.any() else doubt)
    if not found.missed.any():
        return Finding(True, f"y in {rows} is too small, next to the terms there, to be judged")
    is_meant = typed[suspect].all() and given[suspect].any()
    # Rows of noise can drag the search away from a plain solution that misses only them.
    attempts = chain([found], plain_attempts(parts))
    if can_weigh(parts) and (
        is_meant or all(_exceeds_noise(each, right, tolerance) for each in attempts)
    ):
        return Finding(False, None if found.excess > _CLEAR_EXCESS else barely)
    return Finding(
        True, f"y in {rows} fits only if it is taken for rounding noise of the larger entries"
    )


def _computed_noise(sides: Sequence[Side], tolerance: Scalar) -> Scalar:
    """What computing Hθ can leave of a zero, relative to its terms."""
    kernel = sides[0].matrix.kernel
    if kernel.digits or any(side.is_derived or side.right_error > DOUBLE for side in sides):
        return 4 * tolerance
    return min(4 * tolerance, (8 + sides[0].matrix.shape[1] ** 0.5) * kernel.epsilon)


def _drowned(found: Attempt, right: Array, typed: Array, tolerance: Scalar, zero: Scalar) -> Array:
    """Entries that mean something, but in which a change would pass for rounding of the terms."""
    is_typed_small = tolerance * found.terms > right * max(1e-6, 1000 * tolerance)
    is_small = right < _DROWNED * np.minimum(found.terms, right.max())
    is_small &= right > zero * found.terms
    drowned: Array = np.where(typed, is_typed_small, is_small)
    return drowned


def _ignores_offset(matrix: Kronecker) -> bool:
    """Contrasts hide a common level of θ, whose rounding is left in a y computed as Hθ."""
    kernel = matrix.kernel
    ones = filled(kernel, matrix.shape[1], 1)
    return bool(kernel.norm(matrix.apply(ones[None])[0]) <= cancellation(kernel) * matrix.norm)


def _below_noise(found: Attempt, right: Array, typed: Array, epsilon: Scalar) -> Array:
    """Entries too small to be the rounding of their terms. It takes two to contradict."""
    noise = epsilon * found.terms
    below: Array = ~typed & (right < noise / 1000) & (right > noise * epsilon * 1000)
    below &= below.sum() > 1
    return below


def _finer_than_noise(sides: Sequence[Side], found: Attempt, right: Array) -> Array:
    """Integer multiples of large numbers cancel to a few bits. An entry with more is meant."""
    marked: Array = (right > 0) & (right < _DROWNED * np.minimum(found.terms, right.max()))
    start = 0
    for side in sides:
        matrix, own = side.matrix, marked[start : start + len(side.right)]
        own &= matrix.is_dense and not side.is_derived and side.right_error < DOUBLE
        for row in np.flatnonzero(own):
            entry = side.right[row]
            top = Fraction(entry).numerator if isinstance(entry, float) else int(entry._mpf_[1])
            last_bit = right[start + row] / abs(top // (top & -top))
            is_fine = last_bit * 2**20 < matrix.kernel.epsilon * found.terms[start + row]
            own[row] = is_fine and not (matrix.rows[row] * 16 % 1).any()
        start += len(own)
    return marked


def _fails_as_written(sides: Sequence[Side], parts: list[Equations], tolerance: Scalar) -> bool:
    """A large offset makes a typed number long, though not as long as a computed one."""
    if sides[0].matrix.kernel.digits or any(s.is_derived or s.right_error > DOUBLE for s in sides):
        return False
    if not all(
        has_at_most(_OFFSET_DIGITS, side.right, float(DOUBLE_ERROR)).all() for side in sides
    ):
        return False
    strict = [replace(part, allowance=np.minimum(part.allowance, tolerance)) for part in parts]
    return bool(closest_point(strict).missed.any())


def _exceeds_noise(found: Attempt, right: Array, tolerance: Scalar) -> bool:
    """Whether a row fails in its first digits, by more than the largest terms could leak."""
    misses, noise = np.abs(found.residual), tolerance * found.terms.max()
    is_plain = (misses > noise) & (misses * 1000 > found.terms) & (right > 100 * noise)
    return bool((found.missed & is_plain).any())


def _unless_coarse(found: Attempt, tolerance: Scalar) -> Finding:
    coarse = found.allowed > max(1e-4, 2 * tolerance) * found.terms
    return Finding(True, "y has too few digits to show a difference" if coarse.any() else None)


def _row_numbers(sides: Sequence[Side], marked: Array) -> str:
    """Of the first side that has marked rows."""
    ends = np.cumsum([len(side.right) for side in sides])
    first = next(each for each in np.split(marked, ends) if each.any())
    numbers = [str(number + 1) for number in np.flatnonzero(first)[:5]]
    listed = ", ".join(numbers[:4]) + ", …" * (len(numbers) > 4)
    return f"row{'s' * (len(numbers) > 1)} {listed}"


def _exactly_solvable(sides: Sequence[Side]) -> bool | None:
    """For the decimals that were typed; None if they are too many, or H was rounded."""
    matrix = sides[0].matrix
    kernel, height = matrix.kernel, sum(len(side.right) for side in sides)
    if height * matrix.shape[1] * max(1, matrix.rank) > _EXACT_WORK:
        return None
    if any(side.right_error > DOUBLE for side in sides):
        return None
    table = np.concatenate([np.column_stack([side.matrix.rows, side.right]) for side in sides])
    if not looks_typed(kernel, table.ravel()).all():
        return None
    from symats.arithmetic.rationals import exact_rank

    decimals = as_typed(kernel, table)
    return (
        exact_rank(decimals) == matrix.rank if exact_rank(decimals[:, :-1]) == matrix.rank else None
    )
