"""One algebra for all sizes: a matrix is a small matrix in each stratum.

An index of size n splits into its sum 1ₙ and its contrasts Cₙᵀ, where Cₙ is Helmert's matrix. A
label chooses one of the two at each level of a layout, and so stands for their Kronecker product
E. Every sum, product and block of I, J and fixed matrices is Σ h[r, c]·E_r·E_cᵀ, over labels r and
c that take the contrasts of the same sizes. Such labels form a stratum. The E are orthogonal, with
EᵀE = summed(label)·I, and each has multiplicity(label) columns.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, reduce
from itertools import accumulate, islice
from typing import TypeAlias, TypeVar, cast

import numpy as np
import sympy

from symats.arithmetic import Scalar
from symats.arithmetic.exact.unknowns import with_real_symbols
from symats.errors import LimitError
from symats.matrices.alignment import merged, recognised
from symats.matrices.blocks import Blocks, Formula, Successive
from symats.matrices.closed_forms import ONE, ClosedForm
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.matrices.layouts import (
    INDEX,
    BeyondAlgebraError,
    Cover,
    Label,
    Layout,
    Piece,
    SplitNeeded,
    Step,
    joined,
    labels_of,
    moved,
    multiplicity,
    relocated,
    require_same,
    stratum_of,
    summed,
    times,
)
from symats.matrices.sizes import Size, exact, has_symbols, is_zero, plain_size, square_root, tidy
from symats.matrices.writing_out import WRITTEN_OUT, formed

Entries: TypeAlias = dict[tuple[Label, Label], Scalar]
Result = TypeVar("Result")

MAX_STRATA = 64
_MAX_ENTRIES = 40_000
_MAX_SPLITS = 24
_SIZES: dict[sympy.Symbol, Size] = {}  # of the symbols that stand for eigenvalues


@dataclass(frozen=True)
class Strata:
    rows: Layout
    columns: Layout
    entries: Entries  # none is zero

    @property
    def T(self) -> "Strata":
        return Strata(self.columns, self.rows, {(c, r): x for (r, c), x in self.entries.items()})

    def __add__(self, other: "Strata") -> "Strata":
        require_same(self.rows, other.rows)
        require_same(self.columns, other.columns)
        return replace(self, entries=collected([*self.entries.items(), *other.entries.items()]))

    def scaled(self, number: Scalar) -> "Strata":
        terms = ((place, number * value) for place, value in self.entries.items())
        return self if number == 1 else replace(self, entries=collected(terms))

    def __matmul__(self, other: "Strata") -> "Strata":
        require_same(self.columns, other.rows)
        by_row = defaultdict(list)
        for (row, column), value in other.entries.items():
            by_row[row].append((column, value * summed(row)))
        terms = (
            ((row, column), one * value)
            for (row, middle), one in self.entries.items()
            for column, value in by_row[middle]
        )
        return Strata(self.rows, other.columns, collected(terms))

    def kron(self, other: "Strata") -> "Strata":
        _check(len(self.entries) * len(other.entries), _MAX_ENTRIES, "entries in its fixed parts")
        rows, columns = times(self.rows, other.rows), times(self.columns, other.columns)
        row_of = cache(lambda r, s: joined(self.rows, r, s, len(other.rows)))
        column_of = cache(lambda c, d: joined(self.columns, c, d, len(other.columns)))
        entries = collected(
            ((row_of(r, s), column_of(c, d)), one * value)
            for (r, c), one in self.entries.items()
            for (s, d), value in other.entries.items()
        )
        for (row, _), value in entries.items():
            if any(stratum_of(row).count(n) > 1 for n in eigenvalues_in(value).values()):
                raise BeyondAlgebraError.since(
                    "successive differences meet another factor of their size"
                )
        return Strata(rows, columns, entries)

    def beside(self, matrix: "Strata") -> "Strata":
        """This right side, with the rows of its matrix."""
        entries = {
            (relocated(r, self.rows, matrix.rows), c): x for (r, c), x in self.entries.items()
        }
        return Strata(matrix.rows, self.columns, entries)

    @property
    def trace(self) -> Scalar:
        require_same(self.rows, self.columns)
        diagonal = ((row, x) for (row, column), x in self.entries.items() if row == column)
        return simple(sum(_averaged(x) * summed(row) * multiplicity(row) for row, x in diagonal))


@cache
def _eigenvalue(size: Size) -> sympy.Symbol:
    """Any of the eigenvalues 4·sin²(jπ/2n), 0 < j < n, of the successive differences of n."""
    symbol = sympy.Symbol(f"λ({size})", positive=True)
    _SIZES[symbol] = size
    return symbol


def eigenvalues_in(value: Scalar) -> dict[sympy.Symbol, Size]:
    """Each with its n."""
    found = _SIZES.keys() & getattr(value, "free_symbols", ())
    return {each: _SIZES[each] for each in sorted(found, key=str)}


def _averaged(value: Scalar) -> Scalar:
    """Over the eigenvalues, whose sum is 2n − 2 and whose squares have the sum 6n − 8."""
    for symbol, size in eigenvalues_in(value).items():
        means = 1, 2, (6 * size - 8) / (size - 1)
        value = sum(x * means[power] for (power,), x in sympy.Poly(value, symbol).terms())
    return value


def vanishing(value: Scalar) -> list[Scalar]:
    """What must be zero for an entry of a Gram matrix to be. For n = 2 the eigenvalue is 2."""
    for symbol, size in eigenvalues_in(value).items():
        slope = (size - 2) * value.diff(symbol)
        return [*vanishing(simple(value.subs(symbol, 2))), *vanishing(simple(slope))]
    return [] if is_zero(value) else [sympy.S.One * value]


def simple(value: Scalar) -> Scalar:
    if has_symbols(value) and value.has(sympy.Abs):
        value = with_real_symbols(value)
    return exact(tidy(value))


Key = TypeVar("Key")


def collected(terms: Iterable[tuple[Key, Scalar]]) -> dict[Key, Scalar]:
    sums: dict[Key, Scalar] = {}
    for place, value in terms:
        sums[place] = sums.get(place, 0) + value
    return {place: x for place, value in sums.items() if not is_zero(x := simple(value))}


def _check(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise LimitError(
            f"For symbolic sizes, a sum or a block matrix is limited to {limit:,} {what}. "
            "Keep common Kronecker factors outside of it, or put in the sizes first."
        )


class Reader:
    """Gives matrices their strata, with one layout for each size."""

    def __init__(self) -> None:
        self.splits: dict[Size, Layout] = {}
        self._symbols: dict[str, sympy.Symbol] = {}

    def __call__(self, matrix: Kronecker) -> Strata:
        return self._product(matrix.as_given().factors, self._factor)

    def gram(self, matrix: Kronecker) -> Strata:
        """HᵀH, one factor at a time."""

        def of_factor(factor: Factor) -> Strata:
            found = self._factor(factor)
            return found.T @ found if isinstance(factor, Formula) else found

        grams = [x if isinstance(x, Formula) else x.gram.as_given() for x in matrix.matrices]
        return self._product(grams, of_factor).scaled(simple(matrix.scalar**2))

    def _product(self, factors: Iterable[Factor], read: Callable[[Factor], Strata]) -> Strata:
        matrix = recognised(tuple(factors))
        start = self._ones(1, 1).scaled(matrix.scalar)
        parts = list(map(read, merged(matrix.matrices)))
        counts = (len({stratum_of(row) for row, _ in x.entries}) for x in parts)
        _check(math.prod(counts), MAX_STRATA, "strata")
        return reduce(Strata.kron, parts, start)

    def _layout(self, size: Size) -> Layout:
        if has_symbols(size):
            size = size.xreplace(
                {x: self._symbols.setdefault(x.name, x) for x in size.free_symbols}
            )
        size = plain_size(size)
        if size in self.splits:
            return self._resolved(self.splits[size])
        return (INDEX,) * size if size in (0, 1) else (Piece(size, (INDEX,)),)

    def _resolved(self, layout: Layout) -> Layout:
        found: Layout = ()
        for piece in layout:
            inner = self._resolved(piece.inner) if piece.inner else (INDEX,)
            own = (Piece(1, (INDEX,), piece.cover),) if piece.cover else self._layout(piece.copies)
            found += times(own, inner)
        return found

    def _ones(self, height: Size, width: Size) -> Strata:
        rows, columns = self._layout(height), self._layout(width)
        sums = [list(labels_of(each, contrasts=False)) for each in (rows, columns)]
        return Strata(rows, columns, {(r, c): ONE for r in sums[0] for c in sums[1]})

    def _compound(self, size: Size, within: Scalar, mean: Scalar) -> Strata:
        """With these eigenvalues, on the contrasts and on the ones."""
        ones = self._ones(size, size)
        labels = list(islice(labels_of(ones.rows), _MAX_ENTRIES + 1))
        _check(len(labels), _MAX_ENTRIES, "entries in its fixed parts")
        identity = replace(ones, entries={(each, each): ONE / summed(each) for each in labels})
        return identity.scaled(within) + ones.scaled((exact(mean) - within) / size)

    def _factor(self, factor: Factor) -> Strata:
        height, width = factor.shape
        if isinstance(factor, Blocks):
            return self._blocks(factor)
        if factor.is_transposed and factor.kind != "ones":
            return self._factor(factor.transposed()).T
        if factor.kind == "ones":
            return self._ones(height, width).scaled(square_root(factor.unweighted()[0]))
        if own := factor.compound:
            return self._compound(width, own.alpha, own.mean)
        if not factor.is_dense and not factor.is_general and 1 < width <= WRITTEN_OUT:
            factor = formed(factor)
        if factor.is_dense:
            _check(height * width, _MAX_ENTRIES, "entries in its fixed parts")
            terms = (
                (((Step(r),), (Step(c),)), exact(x)) for (r, c), x in np.ndenumerate(factor.rows)
            )
            return Strata((INDEX,) * height, (INDEX,) * width, collected(terms))
        # What is left is an isometry times the symmetric root of its Gram matrix.
        if isinstance(factor, Successive):
            if (layout := self._layout(width)) != (Piece(layout[0].copies, (INDEX,)),):
                raise BeyondAlgebraError.since(
                    "successive differences meet blocks that divide them"
                )
            details, values = (), [factor.sign * sympy.sqrt(_eigenvalue(layout[0].copies)), 0]
        else:
            details = (factor.form, *factor.coefficients)  # type: ignore[assignment]
            values = [square_root(x) for x, _ in cast(ClosedForm, factor).gram.eigenvalues]
        cover = Cover(factor.kind, (str(width), *details), tidy(exact(height) / width))
        return _covered(self._compound(width, *values), cover)

    def _blocks(self, matrix: Blocks) -> Strata:
        cells = {
            (i, j): reduce(Strata.__add__, map(self, cell))
            for i, row in enumerate(matrix.cells)
            for j, cell in enumerate(row)
            if cell
        }
        rows: dict[int, Layout] = {}
        columns: dict[int, Layout] = {}
        for (i, j), cell in cells.items():
            require_same(rows.setdefault(i, cell.rows), cell.rows)
            require_same(columns.setdefault(j, cell.columns), cell.columns)
        layouts = [
            [known.get(at) or self._layout(size) for at, size in enumerate(sizes)]
            for known, sizes in ((rows, matrix.heights), (columns, matrix.widths))
        ]
        tops, lefts = ([0, *accumulate(map(len, each))] for each in layouts)
        entries = {
            (moved(r, tops[i]), moved(c, lefts[j])): value
            for (i, j), cell in cells.items()
            for (r, c), value in cell.entries.items()
        }
        found = Strata(sum(layouts[0], ()), sum(layouts[1], ()), entries)
        for variables in matrix.vech:
            found = (_covered(found, Cover("vech", (variables,))) if variables else found).T
        return found


def _covered(matrix: Strata, cover: Cover) -> Strata:
    entries = {((Step(0), *row), column): x for (row, column), x in matrix.entries.items()}
    return Strata((Piece(1, matrix.rows, cover),), matrix.columns, entries)


def in_strata(work: Callable[[Reader], Result]) -> Result:
    """Repeats the work until all the matrices that it reads have layouts that fit."""
    read = Reader()
    for _ in range(_MAX_SPLITS):
        try:
            return work(read)
        except SplitNeeded as split:
            read.splits[split.size] = split.layout
    raise BeyondAlgebraError.since("the blocks of the terms do not line up")


def common_parts(
    first: Kronecker, second: Kronecker, *, square: bool = False
) -> Iterator[tuple[Kronecker, Kronecker]]:
    """Cut where both products have a cut, so that their strata add up and do not multiply."""
    one, other, start = first.matrices, second.matrices, (0, 0)
    for i in range(1, len(one)):
        for j in range(start[1] + 1, len(other)):
            part = Kronecker(one[start[0] : i]), Kronecker(other[start[1] : j])
            height, width = part[1].shape
            if is_zero(part[0].shape[1] - width) and not (square and height != width):
                yield part
                start = i, j
                break
    yield Kronecker.of(ONE, *one[start[0] :]), Kronecker.of(ONE, *other[start[1] :])
