"""Two Kronecker products, regrouped so that their parts match one by one."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from symats.arithmetic import Scalar
from symats.core.inputs.values import DOUBLE_ERROR, Values
from symats.core.rounding.tolerance import visible_error
from symats.matrices.compound import Compound
from symats.matrices.parts import Part, Parts, any_general, formed, shape_of
from symats.matrices.patterns import ONE, ZERO, Pattern, all_ones, pattern
from symats.matrices.sizes import (
    Size,
    exact,
    has_symbols,
    is_zero,
    quotient,
    same_sizes,
    tidy,
)

Axes: TypeAlias = tuple[int, ...]  # of a shape: those that must match

_UNIT = pattern("I", 1)


@dataclass(frozen=True)
class Term:
    """An exact number times a Kronecker product without 1×1 parts."""

    scalar: Scalar
    parts: Parts = ()

    def __mul__(self, other: "Term") -> "Term":
        return Term(tidy(self.scalar * other.scalar), self.parts + other.parts)


def rounding_of(parts: Iterable[Part]) -> Fraction:
    """The relative error within which a few operations on these parts may cancel."""
    errors = [ZERO]
    for part in parts:
        if part.arithmetic == "float":
            errors.append(part.float_error if isinstance(part, Values) else DOUBLE_ERROR)
        elif part.arithmetic == "precise" and isinstance(part, Values):
            errors.append(visible_error(part.array, part.float_error))
    return 4 * max(errors)


def compound_term(matrix: Compound, error: Fraction = ZERO) -> Term:
    """αI + βJ by its simplest name."""
    size, alpha, beta = matrix.size, exact(matrix.alpha), exact(matrix.beta)
    if size == 1:
        return Term(matrix.mean)
    if is_zero(beta):
        return Term(alpha, (pattern("I", size),))
    if is_zero(alpha):
        return Term(beta, (pattern("J", size),))
    if is_zero(matrix.mean, error * alpha):
        return Term(alpha, (pattern("P", size),))
    return Term(ONE, (pattern("C", size, alpha, beta),))


def term_of(parts: Iterable[Part], error: Fraction = ZERO) -> Term:
    """With every αI + βJ recognised, also if it is given by its entries."""
    term = Term(ONE)
    for part in parts:
        term *= _recognised(part, error)
    return term


def _recognised(part: Part, error: Fraction) -> Term:
    if isinstance(part, Pattern):
        if part.shape == (1, 1) and part.compound:
            return Term(part.compound.mean)
        return Term(ONE, (part,))
    array, (height, width) = part.array, part.array.shape
    if not array.size:
        return Term(ONE, (part,))
    first, last = exact(array[:1, :1].item()), exact(array[-1:, :1].item())
    if (array == array[:1, :1]).all():
        return Term(first, (all_ones(height, width),) if array.size > 1 else ())
    if height == width:
        model = np.where(np.eye(height, dtype=bool), array[:1, :1], array[-1:, :1])
        if (array == model).all():
            return compound_term(Compound(height, tidy(first - last), last), error)
    return Term(ONE, (part,))


def aligned(
    first: Parts, second: Parts, axes: tuple[Axes, Axes] = ((0, 1), (0, 1))
) -> list[tuple[Part, Part]] | None:
    """Pairs whose sizes agree along the axes; None if no regrouping is found."""
    sides, pairs = (_merged(first), _merged(second)), []
    while any(sides):
        for side in sides:
            side.extend([] if side else [_UNIT])
        sizes = [_along(side[0], own) for side, own in zip(sides, axes, strict=True)]
        if same_sizes(*sizes):
            pairs.append((sides[0].pop(0), sides[1].pop(0)))
            continue
        steps: tuple[Callable[..., bool], ...] = (_split, _joined)
        if not any(step(sides[at], axes[at], sizes[1 - at]) for step in steps for at in (0, 1)):
            return None
    return pairs


def columns_first(parts: Parts) -> Parts:
    """A row and a column commute, and J is a column times a row. Between other parts, sort them."""
    done: list[Part] = []
    rows: list[Part] = []
    for part in parts:
        height, width = shape_of(part)
        if isinstance(part, Pattern) and part.letter == "J":
            done.append(all_ones(height, 1))
            rows.append(all_ones(1, width))
        elif height == 1 or width == 1:
            (rows if height == 1 else done).append(part)
        else:
            done, rows = [*done, *rows, part], []
    return term_of(done + rows).parts


def _along(part: Part, axes: Axes) -> tuple[Size, ...]:
    return tuple(shape_of(part)[axis] for axis in axes)


def _merged(parts: Parts) -> list[Part]:
    """I(a) ⊗ I(b) is I(ab), and so for J."""
    merged: list[Part] = []
    for part in parts:
        last = merged[-1] if merged else None
        letters = {each.letter if isinstance(each, Pattern) else "" for each in (last, part)}
        if isinstance(last, Pattern) and letters in ({"I"}, {"J"}):
            merged[-1] = replace(last, shape=shape_of(last, part))
        else:
            merged.append(part)
    return merged


def _split(side: list[Part], axes: Axes, wanted: tuple[Size, ...]) -> bool:
    """Take a part of the wanted sizes off the front of an I or a J; of anything, for size 1."""
    head = side[0]
    if all(size == 1 for size in wanted):
        side.insert(0, _UNIT)
        return True
    if not isinstance(head, Pattern) or head.letter not in "IJ":
        return False
    front = (wanted[0], wanted[-1])
    if head.letter == "I" and not same_sizes(front, front[::-1]):
        return False
    if head.letter == "J" and len(axes) == 1:  # a square J stays in the algebra
        other = wanted[0] if quotient(head.shape[1 - axes[0]], wanted[0]) else 1
        front = (other, wanted[0]) if axes[0] else (wanted[0], other)
    height, width = (quotient(*pair) for pair in zip(head.shape, front, strict=True))
    if not height or not width:
        return False
    side[:1] = replace(head, shape=front), replace(head, shape=(height, width))
    return True


def _joined(side: list[Part], axes: Axes, wanted: tuple[Size, ...]) -> bool:
    """Write out the first two parts as one, on the way to fixed sizes that are wanted."""
    sizes = _along(side[0], axes)
    if len(side) < 2 or any_general(side[:1]) or has_symbols(*wanted):
        return False
    if all(size >= goal for size, goal in zip(sizes, wanted, strict=True)):
        return False
    rest, missing = side[1:], tuple(map(quotient, wanted, sizes))
    if all(missing) and not same_sizes(missing, _along(rest[0], axes)):
        _split(rest, axes, missing)
    if any_general(rest[:1]):
        return False
    side[:] = formed(side[0], rest[0]), *rest[1:]
    return True
