"""Whether the rank of H would be another if its entries were read another way."""

import math
from fractions import Fraction
from itertools import islice

import numpy as np

from symats.arithmetic import Arithmetic, Array, Scalar, inexact_kernel, kernel_named
from symats.arithmetic.doubt import two_digits
from symats.arithmetic.scalars import to_fraction
from symats.core.rounding.typed import (
    as_simple_fractions,
    as_typed,
    looks_typed,
    shown_error,
    stored_error,
)
from symats.errors import LimitError, SymatsError
from symats.matrices.dense import Dense
from symats.matrices.factors import Factor, Rounding
from symats.matrices.kronecker import Kronecker
from symats.matrices.values import Values

_MAX_TYPED_WORK = 1_000_000  # rows × columns × rank; floats that are typed are checked up to this
_SPREAD = 16  # rows that differ less in size hide no direction that is not a close call anyway
DOUBLE = 1e-12  # errors below this are those of doubles


def rank_doubts(factor: Factor) -> tuple[str, ...]:
    if factor.warnings or not factor.is_dense or factor.form or factor.rounding.tol is not None:
        return factor.warnings
    readings = scaled_alike, _rounded_fractions, _rounded_source, _higher_as_written
    return tuple(islice(filter(None, (reading(factor) for reading in readings)), 1))


def entry_error(matrix: Kronecker) -> Fraction:
    """How far the entries of H may be from those that were meant; 0 if they stand as they are."""
    if not matrix.kernel.epsilon or not any(map(_is_rounded, matrix.factors)):
        return Fraction(0)
    return to_fraction(matrix.tolerance)


def _is_rounded(factor: Factor) -> bool:
    if not factor.is_dense:
        return False
    values = factor.given or Values("H", factor.rows, factor.kernel.name)
    return bool(factor.rounding.tol or values.stated_error or stored_error(values))


def source_digits(factor: Factor) -> int | None:
    """Of entries that were rounded more coarsely than the arithmetic that they are now in."""
    given, own = factor.given, max(factor.rounding.entry_error, to_fraction(factor.kernel.epsilon))
    if given is None or (given.arithmetic == "float" and own >= given.float_error):
        return None
    error = given.stated_error or shown_error(given)
    return (
        int(math.log10(error.denominator) - math.log10(error.numerator))
        if error > 10 * own
        else None
    )


def _rank_within(kernel: Arithmetic, entries: Array, error: Fraction) -> int:
    rows = kernel.array(entries)
    return Dense(kernel, *kernel.weigh(rows), Rounding(entry_error=error)).rank


def scaled_alike(factor: Factor) -> str | None:
    kernel = factor.kernel
    if not kernel.epsilon or factor.rank == min(factor.shape):
        return None
    for side, lines in (("rows", factor.rows), ("columns", factor.rows.T)):
        sizes = np.maximum(lines.max(axis=1), -lines.min(axis=1))
        used = sizes > 0
        if not used.any() or sizes.max() <= _SPREAD * sizes[used].min():
            continue
        scaled = Dense(kernel, *kernel.weigh(lines[used] / sizes[used, None]), factor.rounding)
        if scaled.rank > factor.rank:
            return (
                f"The rank is {factor.rank}, but would be {scaled.rank} if the {side} were scaled "
                f"alike (their largest entries run from {two_digits(sizes[used].min())} to "
                f"{two_digits(sizes.max())}). If the small {side} are meant, use arithmetic exact "
                "or more digits; if they are rounding noise, set them to zero or choose tol."
            )
    return None


def _rounded_fractions(factor: Factor) -> str | None:
    given, kernel = factor.given, kernel_named("float")
    if given is None or given.arithmetic != "float" or given.stated_error or factor.rank < 2:
        return None
    try:
        found = as_simple_fractions(kernel.array(given.array), float(given.float_error))
    except SymatsError:  # symbols, or numbers that no float holds
        return None
    if (
        found is None
        or (coarse := _rank_within(kernel, found[0], given.float_error)) >= factor.rank
    ):
        return None
    return (
        f"As given the matrix has rank {factor.rank}, but its decimals look like rounded fractions "
        f"({found[1]} for {found[2]}), which give rank {coarse}. To settle it, give the "
        "entries exactly or unrounded, or set the option tol."
    )


def _rounded_source(factor: Factor) -> str | None:
    given, digits = factor.given, source_digits(factor)
    if given is None or digits is None:
        return None
    kernel = inexact_kernel(None if digits <= 16 else digits)
    try:
        coarse = _rank_within(kernel, given.array, given.stated_error or shown_error(given))
    except LimitError:
        return None
    if coarse >= factor.rank:
        return None
    return (
        f"The entries look rounded to about {digits} digits. Taken literally they have rank "
        f"{factor.rank}, but within their rounding the rank is {coarse}. To settle it, give exact "
        "entries (1/3, not 0.333…), or use no more digits than the entries have."
    )


def _higher_as_written(factor: Factor) -> str | None:
    """The tolerance may drop a direction that exact or typed entries do have."""
    if not factor.kernel.epsilon or factor.rounding.entry_error > DOUBLE:
        return None
    if factor.rank == min(factor.shape) or (entries := _as_written(factor)) is None:
        return None
    from symats.arithmetic.rationals import exact_rank

    if (exact_rank(entries) or 0) <= factor.rank:
        return None
    return (
        f"The rank is {factor.rank} within rounding, but the entries as they are written have a "
        "higher one. To settle it, use exact arithmetic, or set the option tol."
    )


def _as_written(factor: Factor) -> Array | None:
    """None if the entries look computed."""
    kernel, given = factor.kernel, factor.given
    if given and given.arithmetic == "exact" and not given.stated_error:
        return given.array
    if factor.rows.size * factor.rank > _MAX_TYPED_WORK:
        return None
    if given and given.array.dtype.kind in "iu":
        return _without_repeats(given.array)
    if not looks_typed(kernel, factor.rows[0]).all():
        return None
    rows = _without_repeats(factor.rows)
    return as_typed(kernel, rows) if looks_typed(kernel, rows).all() else None


def has_long_integers(factor: Factor, tolerance: Scalar) -> bool:
    """Whether the tolerance covers the last place of some entry in a matrix of integers."""
    if not factor.is_dense or factor.kernel.digits:
        return False
    rows, given = factor.rows, factor.given
    if max(rows.max(initial=0), -rows.min(initial=0)) * tolerance < 0.25 or (rows % 1).any():
        return False
    return bool((given and is_cut(given.array)) or is_long_integer(rows, tolerance).any())


def is_long_integer(values: Array, tolerance: Scalar) -> Array:
    """Exact as they stand, but so long that the tolerance covers their last place."""
    sizes = np.abs(values)
    is_long: Array = (sizes * tolerance > 0.25) & (sizes < 2.0**53) & (sizes % 1000 != 0)
    is_long &= tolerance < DOUBLE
    return is_long


def is_cut(entries: Array) -> bool:
    """Whether some entry is an integer that no float holds."""
    if entries.dtype.kind not in "iuO":
        return False
    whole = (int(each) for each in entries.flat if getattr(each, "denominator", 0) == 1)
    return any(abs(each) // (each & -each) >= 2**53 for each in whole if each)


def _without_repeats(rows: Array) -> Array:
    """A repeated row adds nothing to the rank, and designs repeat most of theirs."""
    if rows.dtype == object:
        return rows
    last_places = {row.tobytes(): place for place, row in enumerate(rows)}
    return rows[list(last_places.values())]
