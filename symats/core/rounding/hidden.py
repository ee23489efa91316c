"""Whether a Σ whose entries stand as they are has variance that rounding hides."""

import math

import numpy as np

from symats.arithmetic import Array, kernel_named
from symats.core.evaluation.fractional import Rationals
from symats.core.inputs.values import DOUBLE_ERROR
from symats.core.rounding.definiteness import Precision, as_floats, correlation
from symats.core.rounding.rank import exceeds_rank, residues_of
from symats.core.structured import parts_of
from symats.matrices.factors import constant
from symats.matrices.patterns import Pattern

_MAX_WORK = 200_000_000  # products of machine integers: about a second
_SMALL = 2**20


def hides_variance(precision: Precision) -> bool:
    weakest = 1.0
    for part in parts_of(precision.matrix):
        if isinstance(part, Pattern):
            weakest *= _weakest(part)
            continue
        if (floats := as_floats(part.array)) is None:
            return True
        shares = _visible_shares(floats)
        if _hides(part.array, floats, len(shares)):
            return True
        weakest *= shares.min(initial=1.0)
    # αI + βJ can be too faint once it is written out, and so can a product of clear factors.
    return bool(weakest <= 16 * DOUBLE_ERROR)


def exceeds_visible_rank(precision: Precision, columns: Array, visible: int) -> bool:
    """Whether these columns of an exact Σ have more than the rank that some digits show."""
    reader = Rationals(kernel_named("float"), None)
    entries = reader.written(precision.matrix).rows[np.ix_(columns, columns)]
    # Irrational entries were rounded just now, which would raise any rank.
    return not reader.error and exceeds_rank(residues_of(entries), visible)


def _visible_shares(floats: Array) -> Array:
    """The eigenvalues of the correlation matrix that floats show, as shares of its norm."""
    scaled = correlation(floats)[0]
    values, size = np.linalg.eigvalsh(scaled), np.linalg.norm(scaled)
    shares: Array = values[values > 8 * float(DOUBLE_ERROR) * size] / size
    return shares


def _weakest(part: Pattern) -> float:
    """The least eigenvalue that is not zero, as a share of the norm."""
    kernel = kernel_named("float")
    pairs = part.compound.eigenvalues if part.compound else ()
    sizes = [(abs(constant(kernel, value)), count) for value, count in pairs if value and count]
    norm = math.hypot(*(size * count**0.5 for size, count in sizes))
    return float(min((size / norm for size, _ in sizes), default=1.0))


def _hides(entries: Array, floats: Array, visible: int) -> bool:
    """The rank modulo a prime is at most the true one, and all but always equal to it."""
    if visible == len(floats):
        return False
    if visible * floats.size > _MAX_WORK:  # small counts are taken to be as singular as they look
        return bool(np.abs(floats).max() > _SMALL or (floats * _SMALL % 1).any())
    fractions = Rationals(kernel_named("float"), None).array(entries)
    return exceeds_rank(residues_of(fractions), visible)
