"""A dry run of the elimination modulo a prime, to refuse too much work before it starts."""

from collections.abc import Callable

import numpy as np

from symats.arithmetic.protocol import Array
from symats.errors import ExactLimitError

# Roughly nanoseconds. It admits 300×300 of full rank with one-digit entries.
MAX_WORK = 4e10
_PRIME = 1_048_573  # below 2²⁰, so that sums of products fit into a machine integer
_SMALL = 16


def plan(
    diagonal: list[int], gram_row: Callable[[int], Array], height: int
) -> tuple[list[int], bool]:
    """The likely pivot columns, and whether most multipliers are nonzero in a sizeable matrix."""
    size = len(diagonal)
    rest = np.array([entry % _PRIME for entry in diagonal], dtype=np.int64)
    rows = np.zeros((min(size, height), size), dtype=np.int64)
    inverses = np.zeros(len(rows), dtype=np.int64)
    pivots: list[int] = []
    work, bits, multipliers = 0.0, 0, 0
    for column in range(size):
        rank = len(pivots)
        if rank == len(rows) or not rest[column]:
            continue
        used = np.flatnonzero(rows[:rank, column])
        shares = rows[used, column] * inverses[used] % _PRIME
        start = (gram_row(column) % _PRIME).astype(np.int64)
        rows[rank] = (start - shares @ rows[used]) % _PRIME
        inverses[rank] = pow(int(rest[column]), -1, _PRIME)
        rest = (rest - rows[rank] ** 2 % _PRIME * inverses[rank]) % _PRIME
        pivots.append(column)
        bits += diagonal[column].bit_length()  # Hadamard's bound on the minors
        multipliers += len(used)
        work += (len(used) + 3) * np.count_nonzero(rows[rank]) * (bits / 30) ** 2
        work += (len(used) + 3) * (size - column) * 150
        if work > MAX_WORK:
            raise ExactLimitError(
                f"This matrix, with {size} columns and rank above {rank}, is too large for exact "
                "arithmetic. Use arithmetic float, or write it as a Kronecker product."
            )
    return pivots, len(pivots) > _SMALL and multipliers > len(pivots) ** 2 / 4
