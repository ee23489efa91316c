"""The parts of a structured matrix that have a closed form, before they have an arithmetic."""

from dataclasses import dataclass, replace
from fractions import Fraction

from symats.arithmetic import Arithmetic, Scalar
from symats.matrices.closed_forms import Centering, Helmert, Identity, Ones
from symats.matrices.compound import Compound
from symats.matrices.compound_forms import CompoundFactor, CompoundRoot, Pairwise
from symats.matrices.factors import Factor
from symats.matrices.sizes import Size, exact, has_symbols, plain_size, tidy

ZERO, ONE = Fraction(0), Fraction(1)


@dataclass(frozen=True)
class Pattern:
    """By its letter:

    I, P, J  the identity, the centering matrix, and ones of any shape
    C        αI + βJ with `coefficients` (α, β), regular for general values of its symbols
    D        all pairwise differences
    H        the root of P in `form`: Helmert's matrix
    R        the root of a regular αI + βJ in `form`, as `CompoundRoot` defines it
    """

    letter: str
    shape: tuple[Size, Size]
    coefficients: tuple[Scalar, ...] = ()
    form: str | None = None
    transposed: bool = False  # of D, H and R
    arithmetic: str = "exact"  # that the coefficients were given in

    @property
    def size(self) -> Size:
        return self.shape[0 if self.transposed else 1]

    @property
    def is_general(self) -> bool:
        return has_symbols(*self.shape)

    @property
    def rank(self) -> Size:
        if self.letter == "J":
            return 1
        return self.size - 1 if self.letter in "PDH" else self.size

    @property
    def compound(self) -> Compound | None:
        """The matrix itself as αI + βJ, if it is one."""
        if self.letter == "C":
            return Compound(self.size, *self.coefficients)
        if self.letter == "J":
            return Compound(self.size, ZERO, ONE) if self.shape[0] == self.shape[1] else None
        return self.gram if self.letter in "IP" else None

    @property
    def gram(self) -> Compound:
        """AᵀA, for the matrix before it is `transposed`."""
        size = self.size
        if self.letter in "CR":
            given = Compound(size, *self.coefficients)
            return given @ given if self.letter == "C" else given
        if self.letter == "J":
            return Compound(size, ZERO, exact(self.shape[0]))
        if self.letter == "D":
            return Compound(size, exact(size), -ONE)
        return Compound(size, ONE, ZERO if self.letter == "I" else -ONE / size)

    def transpose(self) -> "Pattern":
        transposed = self.letter in "DHR" and not self.transposed
        return replace(self, shape=(self.shape[1], self.shape[0]), transposed=transposed)

    def factor(self, kernel: Arithmetic) -> Factor:
        """For fixed sizes, and before it is `transposed`."""
        size, form, numbers = self.size, self.form or "", tuple(map(exact, self.coefficients))
        if self.letter == "J":
            return Ones(kernel, *self.shape)
        if self.letter == "C":
            return CompoundFactor(kernel, size, numbers[0], numbers[1])
        if self.letter == "R":
            return CompoundRoot(kernel, size, numbers[0], numbers[1], form)
        if self.letter == "H":
            return Helmert(kernel, size, form)
        if self.letter == "D":
            return Pairwise(kernel, size)
        return (Centering if self.letter == "P" else Identity)(kernel, size)


def pattern(letter: str, size: Size, *coefficients: Scalar, form: str | None = None) -> Pattern:
    """With `size` columns, and the rows that the letter implies. J is square."""
    height = size - 1 if letter == "H" else size
    if letter == "D":
        height = exact(size) * (size - 1) / 2
    shape = plain_size(height), plain_size(size)
    return Pattern(letter, shape, tuple(map(tidy, coefficients)), form)


def all_ones(height: Size, width: Size) -> Pattern:
    return Pattern("J", (plain_size(height), plain_size(width)))
