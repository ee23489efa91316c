"""Integers and short decimals are exact as they stand, though floats may not tell them apart."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from symats.arithmetic import Array, Scalar
from symats.arithmetic.arrays import entrywise
from symats.core.rounding.solvability import DOUBLE, is_long_integer, looks_typed, typed_fraction
from symats.matrices.factors import Dense, Factor

_PRIME = 2**31 - 1  # a product of two residues fits into a machine integer
_WORK = 1_000_000


def rank_doubts(factor: Factor) -> Iterator[str]:
    """If the tolerance drops a direction that the entries as written do have."""
    if not isinstance(factor, Dense) or not factor.kernel.epsilon or factor.form:
        return
    rounding, rank = factor.rounding, factor.rank
    if rounding.tol is not None or rounding.entry_error > DOUBLE or rank == min(factor.shape):
        return
    residues = _residues(factor) if factor.rows.size * rank <= _WORK else None
    if residues is not None and exceeds_rank(residues, rank):
        yield (
            f"The rank is {rank} within rounding, but the entries as they are written have a "
            "higher one. To settle it, use exact arithmetic, or set the option tol."
        )


def has_long_integers(factor: Factor, tolerance: Scalar) -> bool:
    """Whether the tolerance covers the last place of some entry in a matrix of integers."""
    if not isinstance(factor, Dense) or factor.kernel.digits:
        return False
    rows = factor.rows
    if max(rows.max(initial=0), -rows.min(initial=0)) * tolerance < 0.25 or (rows % 1).any():
        return False
    return is_cut(_given(factor)) or bool(is_long_integer(rows, tolerance).any())


def is_cut(entries: Array) -> bool:
    """Whether some entry is an integer that no float holds."""
    if entries.dtype.kind not in "iuO":
        return False
    whole = (int(each) for each in entries.flat if getattr(each, "denominator", 0) == 1)
    return any(abs(each) // (each & -each) >= 2**53 for each in whole if each)


def _given(factor: Dense) -> Array:
    floats = factor.rounding.floats
    return factor.rows if floats is None else floats[0]


def _residues(factor: Dense) -> Array | None:
    """The entries modulo the prime, each row once; None if they look computed."""
    kernel, given, exact = factor.kernel, _given(factor), factor.rounding.exact
    if exact is not None and all(hasattr(each, "denominator") for each in exact.flat):
        return residues_of(exact)
    if given.dtype.kind in "iu":
        wide = given if given.dtype == np.uint64 else given.astype(np.int64)
        return (_without_repeats(wide) % _PRIME).astype(np.int64)
    if not looks_typed(kernel, factor.rows[:1].ravel()).all():
        return None
    rows = _without_repeats(factor.rows)
    values, places = _distinct(rows.ravel())
    if not looks_typed(kernel, values).all():
        return None
    residues = [_residue(typed_fraction(kernel, each)) for each in values.tolist()]
    return np.array(residues, dtype=np.int64)[places].reshape(rows.shape)


def _without_repeats(rows: Array) -> Array:
    """A repeated row adds nothing to the rank, and designs repeat most of theirs."""
    if rows.dtype == object:
        return rows
    last_places = {row.tobytes(): place for place, row in enumerate(rows)}
    return rows[list(last_places.values())]


def _distinct(entries: Array) -> tuple[Array, Array]:
    """The values and the place of each entry among them. Sorting mpmath numbers is slow."""
    if entries.dtype != object:
        return np.unique(entries, return_inverse=True)
    seen: dict[Scalar, int] = {}
    places = np.array([seen.setdefault(entry, len(seen)) for entry in entries.tolist()], dtype=int)
    return np.array(list(seen), dtype=object), places


def residues_of(fractions: Array) -> Array:
    return entrywise(_residue, fractions).astype(np.int64)


def _residue(value: Fraction) -> int:
    """Fermat's inverse, which does not fail for a multiple of the prime."""
    top, bottom = int(value.numerator), int(value.denominator)
    return (top if bottom == 1 else top * pow(bottom, _PRIME - 2, _PRIME)) % _PRIME


def exceeds_rank(rows: Array, rank: int) -> bool:
    """A rank modulo a prime is never above the true one."""
    for _ in range(rank):
        row, column = divmod(int(rows.argmax()), rows.shape[1])
        rows = (rows * rows[row, column] - np.multiply.outer(rows[:, column], rows[row])) % _PRIME
    return bool(rows.any())
