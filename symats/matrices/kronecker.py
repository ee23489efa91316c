"""A Kronecker product that is never formed unless its entries are asked for."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import accumulate
from operator import mul

import numpy as np

from symats.arithmetic import Arithmetic, Array, Ring, Scalar, least_exact_name
from symats.arithmetic.arrays import filled
from symats.errors import LimitError
from symats.matrices.closed_forms import ONE
from symats.matrices.dense import number
from symats.matrices.factors import Factor
from symats.matrices.sizes import Size, plain_size, tidy
from symats.theory import reduction


@dataclass(frozen=True, eq=False)
class Kronecker:
    """A scalar is a 1×1 factor. All that needs no entries also works for symbolic sizes.

    Operations take one vector per row, and work in weighted coordinates as the factors do.
    """

    factors: tuple[Factor, ...]

    @classmethod
    def of(cls, scalar: Scalar, *factors: Factor) -> "Kronecker":
        """An exact number times some factors."""
        return cls(factors if factors and scalar == 1 else (number(scalar), *factors))

    @cached_property
    def scalar(self) -> Scalar:
        """The product of the factors that are numbers, exactly."""
        return tidy(math.prod((each.number for each in self.factors if each.is_number), start=ONE))

    @property
    def matrices(self) -> tuple[Factor, ...]:
        """The other factors."""
        return tuple(each for each in self.factors if not each.is_number)

    @property
    def leaves(self) -> tuple[Factor, ...]:
        return tuple(leaf for each in self.factors for leaf in each.leaves)

    @property
    def has_blocks(self) -> bool:
        return any(each.kind == "blocks" for each in self.factors)

    def kron(self, other: "Kronecker") -> "Kronecker":
        return Kronecker.of(tidy(self.scalar * other.scalar), *self.matrices, *other.matrices)

    @property
    def ring(self) -> Ring:
        return self.factors[0].ring

    @property
    def kernel(self) -> Arithmetic:
        return self.factors[0].kernel

    @property
    def arithmetic(self) -> str:
        """The one that its numbers call for."""
        return least_exact_name(*(each.arithmetic for each in self.factors))

    @property
    def is_general(self) -> bool:
        return any(each.is_general for each in self.factors)

    @property
    def scalars(self) -> list[Scalar]:
        """All that may hold a symbol."""
        return [value for each in self.factors for value in each.scalars]

    @cached_property
    def shape(self) -> tuple[Size, Size]:
        heights, widths = zip(*(factor.shape for factor in self.factors), strict=True)
        return plain_size(math.prod(heights)), plain_size(math.prod(widths))

    @property
    def is_dense(self) -> bool:
        """Whether this is one matrix without structure."""
        return len(self.factors) == 1 and self.factors[0].is_dense

    @property
    def rank(self) -> Size:
        return plain_size(math.prod(factor.rank for factor in self.factors))

    @cached_property
    def weights(self) -> Array:
        self.check_size(self.shape[0], 1)
        return _outer([factor.weights for factor in self.factors])

    @cached_property
    def is_unweighted(self) -> bool:
        return bool((self.weights == 1).all())

    @property
    def rows(self) -> Array:
        if self.is_dense:
            return self.factors[0].rows
        self.check_size(*self.shape)
        if not all(self.shape):
            return self.ring.array(np.zeros(self.shape))
        return self.ring.tidy(reduce(np.kron, (factor.rows for factor in self.factors)))

    def entries(self) -> Array:
        rows = self.rows
        return self.kernel.scale(self.weights, rows)

    def window(self, rows: Sequence[int], columns: Sequence[int]) -> tuple[Array, Array]:
        """The weights and entries at some rows and columns, at a cost that follows their number."""
        self.check_size(len(rows), len(columns))
        weights, entries = [], []
        places = [np.array(each, dtype=object) for each in (rows, columns)]
        for factor in reversed(self.factors):
            sizes = [max(1, size) for size in factor.shape]
            own = [(place % size).astype(int) for place, size in zip(places, sizes, strict=True)]
            places = [place // size for place, size in zip(places, sizes, strict=True)]
            factor_weights, factor_entries = factor.window(*own)
            weights.append(factor_weights)
            entries.append(factor_entries)
        return reduce(mul, weights), self.ring.tidy(reduce(mul, entries))

    def check_size(self, height: int, width: int) -> None:
        if height * width > self.ring.max_entries:
            raise LimitError(
                f"Writing out {height:,}×{width:,} entries is past the limit of "
                f"{self.ring.max_entries:,} in {self.ring.name} arithmetic. Rank, reduction, "
                "statistics and LaTeX work without that; floats have the highest limit."
            )

    @cached_property
    def norm(self) -> Scalar:
        return math.prod(factor.norm for factor in self.factors)

    @property
    def column_squares(self) -> Array:
        return _outer([factor.column_squares for factor in self.factors])

    @cached_property
    def used_columns(self) -> Array:
        return _outer([each.used_columns for each in self.factors])

    @property
    def diagonal(self) -> Array:
        return _outer([each.diagonal for each in self.factors])

    @property
    def squared_norm(self) -> Scalar:
        return math.prod(factor.squared_norm for factor in self.factors)

    @property
    def tolerance(self) -> Scalar:
        return sum(factor.tolerance for factor in self.factors)

    @property
    def unit(self) -> Scalar:
        unit = math.prod(factor.unit for factor in self.factors)
        if not 0 < unit < math.inf:
            raise LimitError("The product of the factors is outside the range of floats.")
        return unit

    def map(self, change: Callable[[Factor], Factor]) -> "Kronecker":
        return Kronecker(tuple(map(change, self.factors)))

    def convert(self, ring: Ring) -> "Kronecker":
        return self.map(lambda factor: factor.convert(ring))

    def as_given(self) -> "Kronecker":
        return self.map(lambda factor: factor.as_given())

    def exactly(self, ring: Ring) -> "Kronecker":
        return self.map(lambda factor: factor.exactly(ring))

    def transposed(self) -> "Kronecker":
        return self.map(lambda factor: factor.transposed())

    def root(self, form: str) -> "Kronecker":
        return Kronecker(reduction.kronecker_root(self.factors, form))

    def shortened(self) -> "Kronecker":
        """With the same HᵀH, and the root for each closed form that is taller than wide."""
        are_tall = [not x.is_dense and x.shape[0] > x.shape[1] for x in self.factors]
        pairs = zip(self.factors, are_tall, strict=True)
        factors = tuple(each.root("echelon") if is_tall else each for each, is_tall in pairs)
        return Kronecker(factors) if any(are_tall) else self

    def balanced(self) -> "Kronecker":
        is_balanced = all(factor.unit == 1 for factor in self.factors)
        return self if is_balanced else self.map(lambda factor: factor.balanced())

    def apply(self, points: Array) -> Array:
        return self.through(points, 1, lambda factor, stack: factor.apply(stack))

    def apply_transposed(self, points: Array) -> Array:
        return self.through(points, 0, lambda factor, stack: factor.apply_transposed(stack))

    def term_sizes(self, points: Array) -> Array:
        """|rows|·|x|, which the rounding of each entry of `apply` is relative to."""
        if 0 in self.shape:
            return filled(self.ring, (len(points), self.shape[0]), 0)
        return self.through(np.abs(points), 1, lambda factor, stack: factor.term_sizes(stack))

    def solve(self, rights: Array) -> Array:
        return self.through(rights, 0, lambda factor, stack: factor.solve(stack))

    def coordinates(self, form: str, rights: Array) -> Array:
        return self.through(rights, 0, lambda factor, stack: factor.coordinates(form, stack))

    def through(
        self, points: Array, axis: int, operation: Callable[[Factor, Array], Array]
    ) -> Array:
        """Each vector has, for each factor, an index that runs along that factor's `axis`."""
        count, sizes = len(points), [factor.shape[axis] for factor in self.factors]
        # The factors that shrink the data go first.
        growth = [
            (factor.shape[1 - axis] + 1) / (factor.shape[axis] + 1) for factor in self.factors
        ]
        for place in sorted(range(len(sizes)), key=growth.__getitem__):
            before, after = count * math.prod(sizes[:place]), math.prod(sizes[place + 1 :])
            points = operation(self.factors[place], points.reshape(before, sizes[place], after))
            sizes[place] = points.shape[1]
        return points.reshape(count, math.prod(sizes))


def matched_parts(first: Kronecker, second: Kronecker) -> list[tuple[Kronecker, Kronecker]]:
    """Split two products of equal width into as many pairs of equally wide parts as they allow."""
    cuts = set(_widths_so_far(first)) & set(_widths_so_far(second))
    ends = sorted(cuts - {1}) or [1]
    return list(zip(_split(first, ends), _split(second, ends), strict=True))


def _widths_so_far(product: Kronecker) -> list[int]:
    return list(accumulate((factor.shape[1] for factor in product.factors), mul))


def _split(product: Kronecker, ends: Sequence[int]) -> list[Kronecker]:
    parts: list[list[Factor]] = [[] for _ in ends]
    for factor, width in zip(product.factors, _widths_so_far(product), strict=True):
        parts[next(place for place, end in enumerate(ends) if width <= end)].append(factor)
    return [Kronecker(tuple(part)) for part in parts]


def _outer(vectors: list[Array]) -> Array:
    return reduce(lambda left, right: np.multiply.outer(left, right).ravel(), vectors)
