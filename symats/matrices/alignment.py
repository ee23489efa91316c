"""Two Kronecker products, regrouped so that their factors match one by one."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from typing import TypeAlias

import numpy as np

from symats.matrices.closed_forms import ONE, ZERO, Compound, Ones
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.matrices.sizes import Size, exact, has_symbols, is_zero, quotient, same_sizes
from symats.matrices.writing_out import formed

Axes: TypeAlias = tuple[int, ...]  # of a shape: those that must match

_UNIT = Compound.identity(1)


def simplest(matrix: Compound, error: Fraction = ZERO) -> Kronecker:
    """αI + βJ by its simplest name. Its terms may cancel to within the relative error."""
    size, alpha, beta = matrix.size, matrix.alpha, matrix.beta
    if size == 1:
        return Kronecker.of(matrix.mean)
    if is_zero(beta):
        return Kronecker.of(alpha, Compound.identity(size))
    if is_zero(alpha):
        return Kronecker.of(beta, Ones.of(size, size))
    if is_zero(matrix.mean, error * alpha):
        return Kronecker.of(alpha, Compound.centering(size))
    return Kronecker.of(ONE, Compound(size, alpha, beta))


def recognised(factors: Sequence[Factor], error: Fraction = ZERO) -> Kronecker:
    """With every αI + βJ as a closed form, also if it is given by its entries."""
    return reduce(Kronecker.kron, (_recognised(each, error) for each in factors), Kronecker.of(ONE))


def _recognised(factor: Factor, error: Fraction) -> Kronecker:
    if not factor.is_dense or not factor.rows.size:
        return Kronecker((factor,))
    array, (height, width) = factor.rows, factor.shape
    first, last = exact(array[:1, :1].item()), exact(array[-1:, :1].item())
    if (array == array[:1, :1]).all():
        return Kronecker.of(first, Ones.of(height, width))
    if height == width:
        model = np.where(np.eye(height, dtype=bool), array[:1, :1], array[-1:, :1])
        if (array == model).all():
            return simplest(Compound(height, first - last, last), error)
    return Kronecker((factor,))


def aligned(
    first: Sequence[Factor], second: Sequence[Factor], axes: tuple[Axes, Axes] = ((0, 1), (0, 1))
) -> list[tuple[Factor, Factor]] | None:
    """Pairs whose sizes agree along the axes; None if no regrouping is found."""
    sides, pairs = (merged(first), merged(second)), []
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


def columns_first(factors: Sequence[Factor]) -> tuple[Factor, ...]:
    """A row and a column commute, and J is a column times a row. Between others, sort them."""
    done: list[Factor] = []
    rows: list[Factor] = []
    for factor in factors:
        height, width = factor.shape
        if factor.kind == "ones":
            done.append(Ones.of(height, 1))
            rows.append(Ones.of(1, width))
        elif height == 1 or width == 1:
            (rows if height == 1 else done).append(factor)
        else:
            done, rows = [*done, *rows, factor], []
    return recognised(done + rows).matrices


def _along(factor: Factor, axes: Axes) -> tuple[Size, ...]:
    return tuple(factor.shape[axis] for axis in axes)


def _resized(factor: Factor, height: Size, width: Size) -> Factor:
    """For I and J."""
    return Ones.of(height, width) if factor.kind == "ones" else Compound.identity(width)


def merged(factors: Sequence[Factor]) -> list[Factor]:
    """I(a) ⊗ I(b) is I(ab), and so for J."""
    found: list[Factor] = []
    for factor in factors:
        if found and found[-1].kind == factor.kind and factor.kind in ("identity", "ones"):
            found[-1] = _resized(factor, *Kronecker((found[-1], factor)).shape)
        else:
            found.append(factor)
    return found


def _split(side: list[Factor], axes: Axes, wanted: tuple[Size, ...]) -> bool:
    """Take a factor of the wanted sizes off the front of an I or a J; of anything, for size 1."""
    head = side[0]
    if all(size == 1 for size in wanted):
        side.insert(0, _UNIT)
        return True
    if head.kind not in ("identity", "ones"):
        return False
    front = (wanted[0], wanted[-1])
    if head.kind == "identity" and not same_sizes(front, front[::-1]):
        return False
    if head.kind == "ones" and len(axes) == 1:  # a square J stays in the algebra
        other = wanted[0] if quotient(head.shape[1 - axes[0]], wanted[0]) else 1
        front = (other, wanted[0]) if axes[0] else (wanted[0], other)
    height, width = (quotient(*pair) for pair in zip(head.shape, front, strict=True))
    if not height or not width:
        return False
    side[:1] = _resized(head, *front), _resized(head, height, width)
    return True


def _joined(side: list[Factor], axes: Axes, wanted: tuple[Size, ...]) -> bool:
    """Write out the first two factors as one, on the way to fixed sizes that are wanted."""
    sizes = _along(side[0], axes)
    if len(side) < 2 or side[0].is_general or has_symbols(*wanted):
        return False
    if all(size >= goal for size, goal in zip(sizes, wanted, strict=True)):
        return False
    rest, missing = side[1:], tuple(map(quotient, wanted, sizes))
    if all(missing) and not same_sizes(missing, _along(rest[0], axes)):
        _split(rest, axes, missing)
    if rest[0].is_general:
        return False
    side[:] = formed(side[0], rest[0]), *rest[1:]
    return True
