"""How two compact roots A and B are related: B = T·A, and whether T is a multiple of a rotation.

Gram matrices are not compared entry by entry, since the rounding in a strong direction would
hide any change in a weak one. Each direction gets the noise that a change of A and B by the
tolerance could cause in it.
"""

import math
from dataclasses import dataclass
from functools import reduce

import numpy as np

from symats.arithmetic import Array, Scalar
from symats.core.closed_forms import Identity
from symats.core.factors import Dense, constant
from symats.core.product import Product, matched_parts
from symats.core.tolerance import Rounding


@dataclass(frozen=True)
class Relation:
    """Of two matrices with the same row space."""

    scale: Scalar  # s with AᵀA = s·BᵀB, or None if there is none
    root: Product  # a root of B, one direction per row
    noises: tuple[Array, ...]  # in the rows of each factor of that root, relative to its norm

    def annihilates(self, difference: Array, size: Scalar) -> bool:
        """Whether B maps the difference of two vectors, of about this size, to zero."""
        kernel = self.root.kernel
        noise = reduce(lambda left, right: np.add.outer(left, right).ravel(), self.noises)
        image = kernel.magnitudes(self.root.weights) ** 0.5
        bounds = noise * (self.root.norm * size) / image if size else 0
        return bool(kernel.vanishes(self.root.apply(difference[None])[0], bounds).all())


def relate(first: Product, second: Product, tolerance: Scalar) -> Relation | None:
    """None if the row spaces differ. Both are compact roots of rank 1 or more."""
    relations = []
    for one, other in split_alike(first, second):
        relation = _relate_parts(one, other, tolerance) if one.rank == other.rank else None
        if relation is None:
            return None
        relations.append(relation)
    scales = [relation.scale for relation in relations]
    return Relation(
        None if any(scale is None for scale in scales) else math.prod(scales),
        Product(tuple(factor for relation in relations for factor in relation.root.factors)),
        tuple(noise for relation in relations for noise in relation.noises),
    )


def split_alike(first: Product, second: Product) -> list[tuple[Product, Product]]:
    """Matching parts of two roots. Numbers in front go into a part of their own."""
    (front, rest), (other_front, other_rest) = _without_numbers(first), _without_numbers(second)
    parts = matched_parts(rest, other_rest)
    has_numbers = len(front.factors) + len(other_front.factors) > 2
    return [(front, other_front), *parts] if has_numbers else parts


def _without_numbers(product: Product) -> tuple[Product, Product]:
    one = Identity(product.kernel, 1)
    numbers = [factor for factor in product.factors if factor.shape == (1, 1)]
    others = [factor for factor in product.factors if factor.shape != (1, 1)]
    return Product((one, *numbers)), Product(tuple(others) or (one,))


def _relate_parts(first: Product, second: Product, tolerance: Scalar) -> Relation | None:
    factors = (*first.factors, *second.factors)
    kinds = {type(factor) for factor in factors}
    if kinds == {Identity} or (len(factors) == 2 and len(kinds) == 1 and kinds != {Dense}):
        noises = tuple(np.full(factor.rank, tolerance) for factor in second.factors)
        return Relation(first.trace / second.trace, second, noises)
    return _relate_dense(_graded(first), _graded(second), tolerance)


def _graded(part: Product) -> Dense:
    rows = part.rows
    return Dense(part.kernel, *part.kernel.graded(part.weights, rows), Rounding(), "echelon")


def _relate_dense(first: Dense, second: Dense, tolerance: Scalar) -> Relation | None:
    kernel, root = first.kernel, Product((second,))
    inverse = transfer = kernel.array(np.eye(first.rank, dtype=int))
    if tolerance or not (first.rows == second.rows).all():  # exact roots are often identical
        inverse = Product((first,)).solve(inverse)
        transfer = kernel.multiply(second.rows, inverse.T)
    # The longest of graded rows gives the largest singular value.
    one, other = (_lengths(each, each.rows).max() for each in (first, second))
    noise = (_lengths(first, transfer) * one + other) * tolerance
    outside = second.rows - kernel.multiply(transfer, first.rows)
    if not kernel.vanishes(outside, noise[:, None]).all():
        return None
    gram = kernel.multiply(transfer.T * second.weights, transfer)
    ratio = gram[0, 0] / first.weights[0]
    size = kernel.norm(np.array([ratio]))
    spread = _lengths(first, inverse) * (size * one + size**0.5 * other) * tolerance
    gram[np.diag_indices_from(gram)] -= first.weights * ratio
    proportional = kernel.vanishes(gram, np.add.outer(spread, spread)).all()
    scale = constant(kernel, 1) / ratio if proportional else None
    return Relation(scale, root, (noise / second.norm if tolerance else noise,))


def _lengths(factor: Dense, rows: Array) -> Array:
    return np.array([factor.kernel.norm(row) for row in rows])
