"""The algebra of I and J: matrices αI + βJ of one size, fixed or symbolic."""

from dataclasses import dataclass

from symats.arithmetic import Scalar
from symats.matrices.sizes import Size, tidy


@dataclass(frozen=True)
class Compound:
    """αI + βJ with exact coefficients. It is α on contrasts, and α + nβ on the vector of ones."""

    size: Size
    alpha: Scalar
    beta: Scalar

    @property
    def mean(self) -> Scalar:
        return tidy(self.alpha + self.size * self.beta)

    @property
    def eigenvalues(self) -> tuple[tuple[Scalar, Size], tuple[Scalar, Size]]:
        """Each with its multiplicity."""
        return (self.alpha, self.size - 1), (self.mean, 1)

    @property
    def trace(self) -> Scalar:
        return tidy(self.size * (self.alpha + self.beta))

    def scaled(self, number: Scalar) -> "Compound":
        return Compound(self.size, tidy(number * self.alpha), tidy(number * self.beta))

    def __add__(self, other: "Compound") -> "Compound":
        return Compound(self.size, tidy(self.alpha + other.alpha), tidy(self.beta + other.beta))

    def __matmul__(self, other: "Compound") -> "Compound":
        """J² = nJ."""
        beta = self.alpha * other.beta + self.beta * other.mean
        return Compound(self.size, tidy(self.alpha * other.alpha), tidy(beta))
