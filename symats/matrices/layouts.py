"""How the rows or the columns of a matrix fall into blocks, and blocks into Kronecker factors.

A layout lists pieces in order. A piece is one index, or `count` copies of another layout. Two
matrices meet in the same strata only if they have the same layout, so a size is split wherever it
occurs once one matrix needs that: k into 1 and k − 1, or a·b into a copies of b.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple, NoReturn, TypeAlias

from symats.arithmetic import Scalar
from symats.errors import InputError, LimitError
from symats.matrices.sizes import Size, is_zero, plain_size, quotient, tidy

MAX_PIECES = 400


class Cover(NamedTuple):
    """An isometry that is applied to a layout, and hides it from all but the same isometry."""

    name: str  # "vech", or the kind of factor whose rows these are
    details: tuple[object, ...]
    growth: Scalar = 1  # rows for each index below it


class Piece(NamedTuple):
    copies: Size
    inner: "Layout"
    cover: Cover | None = None


class Step(NamedTuple):
    """Into a piece, along the contrasts of its copies or along their sum."""

    place: int
    copies: Size = 1
    is_contrast: bool = False


Layout: TypeAlias = tuple[Piece, ...]
Label: TypeAlias = tuple[Step, ...]  # down to one index

INDEX = Piece(1, ())


class BeyondAlgebraError(InputError):
    @classmethod
    def since(cls, cause: str) -> "BeyondAlgebraError":
        return cls(
            f"There is no closed form for symbolic sizes here, since {cause}. "
            "Put in the sizes first, with subs."
        )


class SplitNeeded(Exception):
    """Start again, with this layout for this size."""

    def __init__(self, size: Size, layout: Layout) -> None:
        self.size, self.layout = size, layout


@lru_cache(maxsize=4096)
def size_of(layout: Layout) -> Size:
    sizes = (
        copies * (size_of(inner) if inner else 1) * (cover.growth if cover else 1)
        for copies, inner, cover in layout
    )
    return plain_size(tidy(sum(sizes)))


def times(first: Layout, second: Layout) -> Layout:
    """That of a Kronecker product."""
    if first.count(INDEX) * len(second) > MAX_PIECES:
        raise LimitError(
            f"For symbolic sizes, a sum or a block matrix is limited to {MAX_PIECES} blocks of "
            "rows or columns, counting those of its fixed factors. Put in the sizes first."
        )
    parts = ((x._replace(inner=times(x.inner, second)),) if x.inner else second for x in first)
    return tuple(piece for part in parts for piece in part)


def joined(layout: Layout, first: Label, second: Label, pieces: int) -> Label:
    """The label in `times(layout, other)`, where the other has this many pieces."""
    steps = []
    for step in first:
        steps.append(moved((step,), (pieces - 1) * layout[: step.place].count(INDEX))[0])
        layout = layout[step.place].inner
    return (*steps[:-1], *moved(second, steps[-1].place))


def moved(label: Label, offset: int) -> Label:
    return (label[0]._replace(place=label[0].place + offset), *label[1:])


def labels_of(layout: Layout, *, contrasts: bool = True) -> Iterator[Label]:
    for place, (copies, inner, _) in enumerate(layout):
        for is_contrast in (False, True) if contrasts and copies != 1 else (False,):
            for rest in labels_of(inner, contrasts=contrasts) if inner else [()]:
                yield (Step(place, copies, is_contrast), *rest)


def stratum_of(label: Label) -> tuple[Size, ...]:
    """The sizes whose contrasts it takes."""
    return tuple(step.copies for step in label if step.is_contrast)


def multiplicity(label: Label) -> Size:
    return math.prod(size - 1 for size in stratum_of(label))


def summed(label: Label) -> Size:
    """How many indices it sums over."""
    return math.prod(step.copies for step in label if not step.is_contrast)


def require_same(first: Layout, second: Layout) -> None:
    for at, (one, other) in enumerate(zip_longest(first, second, fillvalue=INDEX)):
        if one != other:
            if one.inner and other.inner and one[::2] == other[::2] and _same_size(one, other):
                require_same(one.inner, other.inner)
            _split(first[at:], second[at:])


def relocated(label: Label, own: Layout, target: Layout) -> Label:
    """The same label in a layout that may differ elsewhere, as where a right side is zero."""
    if not label:
        return ()
    place = label[0].place
    starts = (
        at for at in range(len(target)) if is_zero(size_of(target[:at]) - size_of(own[:place]))
    )
    at = place if own[:place] == target[:place] else next(starts, None)
    if at is None:
        require_same(own, target)
        return label
    one, other = own[place], target[at]
    if one[::2] != other[::2] or not _same_size(one, other):
        _split(own[place:], target[at:])
    return (label[0]._replace(place=at), *relocated(label[1:], one.inner, other.inner))


def _same_size(one: Piece, other: Piece) -> bool:
    return is_zero(size_of((one,)) - size_of((other,)))


def _split(first: Layout, second: Layout) -> NoReturn:
    """The two differ in their first pieces."""
    pairs = [(x[0], y) for x, y in ((first, second), (second, first)) if x[0].copies != 1]
    for piece, others in pairs:
        if layout := _finer(piece, others):
            raise SplitNeeded(piece.copies, layout)
    for piece, _ in pairs:
        if isinstance(piece.copies, int) and piece.copies <= MAX_PIECES:
            raise SplitNeeded(piece.copies, (INDEX,) * piece.copies)
    for cover in filter(None, (first[0].cover, second[0].cover)):
        if cover.name == "vech":
            raise BeyondAlgebraError.since("the order of vech V does not fit the other blocks")
        raise BeyondAlgebraError.since(
            f"the rows of a {cover.name} matrix meet rows of another kind"
        )
    one, other = (_described(each) for each in (first, second))
    raise BeyondAlgebraError.since(f"the sizes {one} and {other} do not line up")


def _described(layout: Layout) -> str:
    parts = (
        f"{x.copies}" + f" ⊗ ({_described(x.inner)})" * (x.inner not in ((), (INDEX,)))
        for x in layout[:4]
    )
    return ", ".join(parts) + ", …" * (len(layout) > 4)


def _finer(piece: Piece, others: Layout) -> Layout | None:
    """A layout of its copies that fits the first of the others."""
    head, each = others[0], size_of(piece.inner)
    if _same_size(piece, head):
        if head.cover:
            return (head,) if head.cover.name == "vech" and each == 1 else None
        rest = quotient(piece.copies, head.copies)
        return (Piece(head.copies, (Piece(rest, (INDEX,)),)),) if rest and rest != 1 else None
    counts: list[Size] = []
    for other in others:
        counts.append(quotient(size_of((other,)), each))
        if not counts[-1]:
            return None
        if is_zero(sum(counts) - piece.copies):
            return tuple(Piece(count, (INDEX,)) for count in counts)
    return None
