"""How far the entries of a matrix can be trusted, and the rank tolerance that follows."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

from symats.arithmetic import Arithmetic, Array, Scalar, Tolerance, kernel_named
from symats.arithmetic.arrays import objects
from symats.arithmetic.scalars import is_precise_number
from symats.core.rounding.typed import TYPED_DIGITS, as_simple_fractions
from symats.errors import LimitError, SymatsError

_SMALLEST_SIZE = 12  # leaves room for the rounding in the factorisation of a tiny matrix


@dataclass(frozen=True)
class Rounding:
    tol: Fraction | None = None  # the user's own choice
    entry_error: Fraction = Fraction(0)  # where it exceeds that of the arithmetic
    size: int = _SMALLEST_SIZE  # of the matrix that this one was computed from
    # Entries that were rounded more coarsely than the arithmetic that they are now in.
    source: tuple[Array, Fraction] | None = None
    # Entries that were given as floats, with their spacing: they may be rounded fractions.
    floats: tuple[Array, Fraction] | None = None
    # Entries that were given exactly: rounding them may have cost a direction.
    exact: Array | None = None

    def tolerance(self, kernel: Arithmetic, shape: tuple[int, int]) -> Tolerance:
        value = self.entry_error if self.tol is None else self.tol
        converted = kernel.array(objects([value], (1,)))[0] if value else 0
        if self.tol is not None:
            return Tolerance(converted, chosen_by_user=True)
        return Tolerance(max(self.size, *shape) * max(converted, kernel.epsilon))

    def inherited(self, shape: tuple[int, int]) -> "Rounding":
        return replace(self, size=max(self.size, *shape), source=None, floats=None, exact=None)

    def of_projector(self, shape: tuple[int, int]) -> "Rounding":
        """Singular values of 0 and 1 leave no doubt, so the default tolerance serves."""
        return replace(self.inherited(shape), tol=None)

    @property
    def source_digits(self) -> int:
        error = self.source[1] if self.source else Fraction(1)
        return int(math.log10(error.denominator) - math.log10(error.numerator))

    def doubts(self, rank: int) -> tuple[str, ...]:
        """Warn if the rank counts directions that are only the rounding of the source."""
        if self.tol is not None:
            return ()
        return self._rounded_fractions(rank) or self._rounded_source(rank)

    def _rounded_fractions(self, rank: int) -> tuple[str, ...]:
        if self.floats is None or rank < 2:
            return ()
        (entries, spacing), kernel = self.floats, kernel_named("float")
        try:
            found = as_simple_fractions(kernel.array(entries), float(spacing))
        except SymatsError:  # symbols, or numbers that no float holds
            return ()
        if found is None:
            return ()
        restored, decimal, fraction = found
        tolerance = Rounding(entry_error=spacing).tolerance(kernel, restored.shape)
        coarse = len(kernel.decompose(*kernel.weigh(restored), tolerance).rows)
        if coarse >= rank:
            return ()
        return (
            f"As given the matrix has rank {rank}, but its decimals look like rounded fractions "
            f"({decimal} for {fraction}), which give rank {coarse}. To settle it, give the "
            "entries exactly or unrounded, or set the option tol.",
        )

    def _rounded_source(self, rank: int) -> tuple[str, ...]:
        if self.source is None:
            return ()
        (entries, error), digits = self.source, self.source_digits
        kernel = kernel_named("float") if digits <= 16 else kernel_named("precise", digits)
        tolerance = Rounding(entry_error=error).tolerance(kernel, (len(entries), entries.shape[1]))
        try:
            coarse = len(kernel.decompose(*kernel.weigh(kernel.array(entries)), tolerance).rows)
        except LimitError:
            return ()
        if coarse >= rank:
            return ()
        return (
            f"The entries look rounded to about {digits} digits. Taken literally they have rank "
            f"{rank}, but within their rounding the rank is {coarse}. To settle it, give exact "
            "entries (1/3, not 0.333…), or use no more digits than the entries have.",
        )


def visible_error(entries: Array, float_error: Fraction) -> Fraction:
    """The rounding that the entries show by using up their digits; 0 if they look typed."""
    if entries.dtype.kind in "biu":
        return Fraction(0)
    flat = [entry for entry in entries.ravel().tolist() if type(entry) is not int]
    if any(_looks_computed(entry) for entry in flat if isinstance(entry, float)):
        return float_error
    bits = max((entry._mpf_[3] for entry in flat if is_precise_number(entry)), default=0)
    return Fraction(1, 2 ** (bits - 1)) if bits > TYPED_DIGITS * math.log2(10) else Fraction(0)


def _looks_computed(value: Scalar) -> bool:
    return not value.is_integer() and bool(float(f"{value:.{TYPED_DIGITS}g}") != value)
