"""How two compact roots A and B are related: B = T·A, and whether T is a multiple of a rotation.

Gram matrices are not compared entry by entry, since the rounding in a strong direction would
hide any change in a weak one. Each direction gets the noise that a change of A and B by the
tolerance could cause in it. A root that was computed from HᵀH has the square of that noise.
"""

import math
from dataclasses import dataclass, replace
from functools import reduce
from typing import cast

import numpy as np

from symats.arithmetic import Array, Scalar
from symats.arithmetic.arrays import constant
from symats.matrices.closed_forms import ClosedForm, Compound
from symats.matrices.dense import Dense
from symats.matrices.factors import Rounding
from symats.matrices.kronecker import Kronecker, matched_parts
from symats.matrices.sizes import exact, is_zero, tidy
from symats.theory import equivalence

_CLOSE = 1 / 3  # as for a rank: rounding seldom takes up more of what is allowed for it
_NO_DIGIT = 0.5  # a direction that is off by this much of itself differs, whatever the noise


@dataclass(frozen=True)
class Leeway:
    tolerance: Scalar  # the relative change of A and B that counts as none
    rounding: Scalar  # the same for AᵀA and BᵀB
    forgiven: float  # the most, relative to itself, that a direction may be off on that account

    def widened(self, noise: Array, magnification: Array) -> Array:
        """The noise of directions, relative to themselves, if they went through a Gram matrix."""
        through_gram = np.minimum(magnification * self.rounding, self.forgiven)
        widened: Array = np.minimum(np.maximum(noise, through_gram), _NO_DIGIT)
        return widened


@dataclass(frozen=True)
class RootRelation:
    """Of two matrices with the same row space."""

    scale: Scalar  # s with AᵀA = s·BᵀB, or None if there is none
    root: Kronecker  # a root of B, one direction per row
    noises: tuple[Array, ...]  # in the rows of each factor of that root, relative to its norm
    gram_noises: tuple[Array, ...]  # the same, had the root been computed from BᵀB
    loss: Scalar = 0  # the most that a direction or a column is off, relative to itself
    condition: Scalar = 1
    is_forgiven: bool = False  # it holds only with the noise of a Gram matrix
    is_close: bool = False  # it holds, but only just within the noise

    def annihilates(self, difference: Array, size: Scalar, *, forgiving: bool = False) -> bool:
        """Whether B maps the difference of two vectors, of about this size, to zero."""
        kernel, noises = self.root.kernel, self.gram_noises if forgiving else self.noises
        noise = reduce(lambda left, right: np.add.outer(left, right).ravel(), noises)
        image = kernel.magnitudes(self.root.weights) ** 0.5
        bounds = noise * (self.root.norm * size) / image if size else 0
        return bool(kernel.vanishes(self.root.apply(difference[None])[0], bounds).all())


def relate(first: Kronecker, second: Kronecker, leeway: Leeway) -> RootRelation | None:
    """None if the row spaces differ. Both are compact roots of rank 1 or more."""
    relations = []
    for one, other in split_alike(first, second):
        relation = _relate_parts(one, other, leeway) if one.rank == other.rank else None
        if relation is None:
            return None
        relations.append(relation)
    scales = [relation.scale for relation in relations]
    return RootRelation(
        None if any(scale is None for scale in scales) else math.prod(scales),
        Kronecker(tuple(factor for relation in relations for factor in relation.root.factors)),
        tuple(noise for relation in relations for noise in relation.noises),
        tuple(noise for relation in relations for noise in relation.gram_noises),
        max(relation.loss for relation in relations),
        max(relation.condition for relation in relations),
        any(relation.is_forgiven for relation in relations),
        any(relation.is_close for relation in relations),
    )


def split_alike(first: Kronecker, second: Kronecker) -> list[tuple[Kronecker, Kronecker]]:
    """Matching parts of two roots. Numbers in front go into a part of their own."""
    (front, rest), (other_front, other_rest) = _without_numbers(first), _without_numbers(second)
    parts = matched_parts(rest, other_rest)
    has_numbers = len(front.factors) + len(other_front.factors) > 2
    return [(front, other_front), *parts] if has_numbers else parts


def _without_numbers(product: Kronecker) -> tuple[Kronecker, Kronecker]:
    one = Compound.identity(1, product.ring)
    numbers = (factor for factor in product.factors if factor.is_number)
    return Kronecker((one, *numbers)), Kronecker(product.matrices or (one,))


def _relate_parts(first: Kronecker, second: Kronecker, leeway: Leeway) -> RootRelation | None:
    factors = (*first.factors, *second.factors)
    kinds = {factor.kind for factor in factors}
    if kinds == {"identity"} or (len(factors) == 2 and kinds in ({"ones"}, {"helmert"})):
        noises = tuple(np.full(factor.rank, leeway.tolerance) for factor in second.factors)
        return RootRelation(
            equivalence.scale((first.squared_norm, second.squared_norm)), second, noises, noises
        )
    is_compound = len(factors) == 2 and kinds <= {"identity", "helmert", "triangle"}
    if is_compound and not first.kernel.epsilon:
        return _relate_compounds(first, second)
    if leeway.tolerance:
        return _relate_rounded(_graded(first), _graded(second), leeway)
    return _relate_exactly(_graded(first), _graded(second))


def _relate_compounds(first: Kronecker, second: Kronecker) -> RootRelation:
    """Exact roots of αI + βJ with α > 0. With the same rank, they have the same row space."""
    one, other = (cast(ClosedForm, each.factors[0]).gram for each in (first, second))
    is_multiple = is_zero(one.alpha * other.beta - one.beta * other.alpha)
    scale = constant(first.kernel, tidy(exact(one.alpha) / other.alpha)) if is_multiple else None
    noises = (np.zeros(second.rank, dtype=int),)
    return RootRelation(scale, second, noises, noises)


def _graded(part: Kronecker) -> Dense:
    rows = part.rows
    return Dense(part.kernel, *part.kernel.graded(part.weights, rows), Rounding(), "echelon")


def _transfer(first: Dense, second: Dense) -> tuple[Array, Array]:
    """(A⁺)ᵀ and T."""
    kernel = first.kernel
    identity = kernel.array(np.eye(first.rank, dtype=int))
    if not kernel.epsilon and (first.rows == second.rows).all():  # exact roots often are
        return identity, identity
    inverse = Kronecker((first,)).solve(identity)
    return inverse, kernel.multiply(second.rows, inverse.T)


def _distortion(first: Dense, second: Dense, transfer: Array) -> tuple[Scalar, Array]:
    """How T stretches the first direction, and by what TᵀT differs from that in all others."""
    gram = first.kernel.multiply(transfer.T * second.weights, transfer)
    ratio = gram[0, 0] / first.weights[0]
    gram[np.diag_indices_from(gram)] -= first.weights * ratio
    return ratio, gram


def _relate_exactly(first: Dense, second: Dense) -> RootRelation | None:
    kernel, noises = first.kernel, (np.zeros(second.rank, dtype=int),)
    if np.array_equal(first.rows, second.rows) and np.array_equal(first.weights, second.weights):
        return RootRelation(constant(kernel, 1), Kronecker((second,)), noises, noises)
    _, transfer = _transfer(first, second)
    if not kernel.vanishes(second.rows - kernel.multiply(transfer, first.rows), 0).all():
        return None
    ratio, distortion = _distortion(first, second, transfer)
    scale = constant(kernel, 1) / ratio if kernel.vanishes(distortion, 0).all() else None
    return RootRelation(scale, Kronecker((second,)), noises, noises)


def _relate_rounded(first: Dense, second: Dense, leeway: Leeway) -> RootRelation | None:
    """Every difference is taken relative to the direction that it is in."""
    kernel, (inverse, transfer) = first.kernel, _transfer(first, second)
    # The longest of graded rows gives the largest singular value.
    lengths = _lengths(second, second.rows)
    one, other = _lengths(first, first.rows).max(), lengths.max()
    noise = (_lengths(first, transfer) * one + other) * leeway.tolerance / lengths
    widened = leeway.widened(noise, (other / lengths) ** 2)
    outside = np.abs(second.rows - kernel.multiply(transfer, first.rows))
    if first.rank == first.shape[1]:  # nothing is outside the whole space
        outside *= 0
    strays = outside.max(axis=1) / lengths
    if (strays > widened).any():
        return None
    weakness = _lengths(first, inverse) * one
    relation = RootRelation(
        None,
        Kronecker((second,)),
        (noise * lengths / second.norm,),
        (np.maximum(noise, widened) * lengths / second.norm,),
        max(strays.max(), _column_loss(first, second, outside)),
        max(weakness.max(), other / lengths.min()),
        bool((strays > noise).any()),
        bool((strays > noise * _CLOSE).any()),
    )
    ratio, distortion = _distortion(first, second, transfer)
    distortion = np.abs(distortion / ratio)
    spread = weakness * (1 + other / one / ratio**0.5) * leeway.tolerance
    noise = np.add.outer(spread, spread)
    if (distortion > leeway.widened(noise, np.multiply.outer(weakness, weakness))).any():
        return relation
    return replace(
        relation,
        scale=1 / ratio,
        loss=max(relation.loss, distortion.max() / 2),
        is_forgiven=relation.is_forgiven or bool((distortion > noise).any()),
        is_close=relation.is_close or bool((distortion > noise * _CLOSE).any()),
    )


def _column_loss(first: Dense, second: Dense, outside: Array) -> Scalar:
    """A small column is as good as invisible in every direction."""
    sizes = np.abs(second.rows).max(axis=0)
    shared = (sizes > 0) & (first.rows != 0).any(axis=0)
    return (outside.max(axis=0)[shared] / sizes[shared]).max(initial=0)


def _lengths(factor: Dense, rows: Array) -> Array:
    return np.array([factor.kernel.norm(row) for row in rows])
