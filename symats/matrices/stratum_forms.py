"""Roots, projectors, solutions and eigenvalues in each stratum, and the way back to a formula."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from itertools import groupby
from typing import NamedTuple, TypeAlias

import numpy as np
import sympy

from symats.arithmetic import Scalar
from symats.matrices import algebra
from symats.matrices.blocks import Blocks
from symats.matrices.closed_forms import ONE, ZERO, Compound, Ones
from symats.matrices.dense import Dense
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.matrices.layouts import (
    INDEX,
    BeyondAlgebraError,
    Label,
    Layout,
    Step,
    moved,
    multiplicity,
    size_of,
    stratum_of,
    summed,
)
from symats.matrices.sizes import Size, is_zero, plain_size, square_root, symbols_in
from symats.matrices.strata import Entries, Strata, collected, eigenvalues_in, simple
from symats.matrices.triangular_roots import helmert
from symats.matrices.values import Values

Vector: TypeAlias = dict[Label, Scalar]

_ONLY = (Step(0),)  # the label of a single row or column
_SUCCESSIVE = "successive differences are combined with other terms"


class Row(NamedTuple):
    """The rows √weight·Σ entries[c]·E_cᵀ of a root. The entry at the pivot is 1."""

    weight: Scalar
    pivot: Label
    entries: Vector


def _rows_of(matrix: Strata) -> dict[Label, Vector]:
    """The sums first, then the main effects, and so on."""
    rows: dict[Label, Vector] = defaultdict(dict)
    for (row, column), value in matrix.entries.items():
        rows[row][column] = value
    order = sorted(rows, key=lambda x: (len(stratum_of(x)), [(s.place, -s.is_contrast) for s in x]))
    return {label: rows[label] for label in order}


def _less(vector: Vector, number: Scalar, other: Vector) -> Vector:
    return collected([*vector.items(), *((label, -number * x) for label, x in other.items())])


def eliminated(gram: Strata) -> list[Row]:
    """Lemma 1.1 in each stratum. A zero on the diagonal of a Gram matrix means a zero row."""
    rest, found = _rows_of(gram), []
    for pivot in list(rest):
        row = rest.pop(pivot)
        if weight := row.get(pivot):
            found.append(Row(weight, pivot, {x: simple(row[x] / weight) for x in row}))
            for label in row.keys() & rest.keys():
                rest[label] = _less(rest[label], row[label], found[-1].entries)
    return found


def pivots_of(gram: Strata) -> list[tuple[Scalar, Size]]:
    pivots = [(row.weight, multiplicity(row.pivot)) for row in eliminated(gram)]
    for at, (value, count) in enumerate(pivots):
        for symbol in eigenvalues_in(value):  # which is positive
            if symbol in eigenvalues_in(value := simple(value / symbol)):
                raise BeyondAlgebraError.since(_SUCCESSIVE)
        pivots[at] = value, count
    return pivots


def stacked_root(gram: Strata, form: str) -> Kronecker:
    """The strata are orthogonal, so their roots stack to a compact root."""
    parts = []
    for weight, _, entries in eliminated(gram):
        row = _formula((INDEX,), gram.columns, {(_ONLY, c): x for c, x in entries.items()}, form)
        _require_plain(weight)
        sizes = symbols_in(step.copies for label in entries for step in label)
        parts.append([Kronecker.of(square_root(weight, sizes)).kron(row)])
    parts = parts[::-1] if form == "lower" else parts
    if not parts:
        return Kronecker((Ones.of(1, size_of(gram.columns)), helmert(1, form)))  # without rows
    return algebra.block(parts, [row.shape[0] for (row,) in parts])


def projector_of(gram: Strata) -> Strata:
    """From an orthogonal basis of the rows, by Gram and Schmidt."""

    def inner(one: Vector, other: Vector) -> Scalar:
        return simple(sum(one[x] * other[x] * summed(x) for x in one.keys() & other.keys()))

    basis: list[tuple[Vector, Scalar]] = []
    for _, _, row in eliminated(gram):
        for earlier, square in basis:
            if share := inner(row, earlier):
                row = _less(row, share / square, earlier)
        basis.append((row, inner(row, row)))
    terms = (((r, c), row[r] * row[c] / square) for row, square in basis for r in row for c in row)
    return replace(gram, entries=collected(terms))


def solution_of(gram: Strata, cross: Strata) -> Strata:
    """A θ with HᵀHθ = Hᵀy. A column has no contrasts, so only the stratum of the sums counts."""
    sums = {place: x for place, x in gram.entries.items() if not stratum_of(place[0])}
    rows, rest = eliminated(replace(gram, entries=sums)), _rows_of(cross.T).get(_ONLY, {})
    images = []
    for weight, pivot, entries in rows:
        images.append(rest.get(pivot, ZERO) / weight)
        rest = _less(rest, rest.get(pivot, ZERO), entries)
    found: Vector = {}
    for (_, pivot, entries), image in zip(rows[::-1], images[::-1], strict=True):
        found[pivot] = simple(image - sum(entries.get(x, 0) * found[x] for x in found))
    return replace(cross, entries=collected(((x, _ONLY), found[x] / summed(x)) for x in found))


def characteristic(matrix: Strata) -> Iterator[tuple[list[Scalar], Size]]:
    """The monic irreducible factors of the characteristic polynomial, and how often each occurs.

    Each is a list of coefficients from the highest power down. Zero is left out as a root.
    """
    rows, unknown = _rows_of(matrix), sympy.Dummy()
    for stratum in dict.fromkeys(map(stratum_of, rows)):
        labels = [each for each in rows if stratum_of(each) == stratum]
        small = sympy.Matrix([[rows[r].get(c, 0) * summed(c) for c in labels] for r in labels])
        polynomial = sympy.Poly(small.charpoly().all_coeffs(), unknown).as_expr()
        for part in sympy.Mul.make_args(sympy.factor(polynomial)):
            base, power = part.as_base_exp()
            if base.has(unknown) and base != unknown:
                first, *others = sympy.Poly(base, unknown).all_coeffs()
                count = plain_size(power * multiplicity(labels[0]))
                yield [ONE, *(simple(each / first) for each in others)], count


def formula_of(matrix: Strata) -> Kronecker:
    if not matrix.entries:
        return Kronecker.of(ZERO, Ones.of(size_of(matrix.rows), size_of(matrix.columns)))
    return _formula(matrix.rows, matrix.columns, matrix.entries, None)


def _require_plain(value: Scalar) -> None:
    if eigenvalues_in(value):
        raise BeyondAlgebraError.since(_SUCCESSIVE)


def _segments(layout: Layout) -> Iterator[tuple[range, Layout]]:
    """Each piece is a block, but single indices in a row share one."""
    runs = groupby(range(len(layout)), lambda at: at if layout[at].inner else -1)
    for places in (list(run) for _, run in runs):
        yield range(places[0], places[-1] + 1), layout[places[0] : places[-1] + 1]


def _formula(rows: Layout, columns: Layout, entries: Entries, form: str | None) -> Kronecker:
    """With a form, the one row stands for as many as its stratum has, in Helmert's basis."""
    grid: list[list[Kronecker | None]] = []
    for own_rows, top in _segments(rows):
        grid.append([])
        for own_columns, left in _segments(columns):
            cell = {
                (moved(r, -own_rows.start), moved(c, -own_columns.start)): value
                for (r, c), value in entries.items()
                if r[0].place in own_rows and c[0].place in own_columns
            }
            grid[-1].append(_cell(top, left, cell, form) if cell else None)
    heights, widths = ([size_of(x) for _, x in _segments(each)] for each in (rows, columns))
    return algebra.block(grid, [multiplicity(next(iter(entries))[1])] if form else heights, widths)


def _cell(rows: Layout, columns: Layout, entries: Entries, form: str | None) -> Kronecker:
    layouts = rows, columns
    if not rows[0].inner and not columns[0].inner:
        array = np.full((len(rows), len(columns)), ZERO)
        for (row, column), value in entries.items():
            _require_plain(value)
            array[row[0].place, column[0].place] = value
        return Kronecker((Dense.of(Values("a factor", array, "exact")),))

    def below(taken: tuple[bool, ...], part: Entries) -> Kronecker:
        top, left = (x[0].inner if take else x for x, take in zip(layouts, taken, strict=True))
        inner = {(r[taken[0] :], c[taken[1] :]): value for (r, c), value in part.items()}
        return _formula(top, left, inner, form)

    if any(covered := tuple(bool(each[0].cover) for each in layouts)):
        return _in_vech_order(below(covered, entries), layouts)
    groups: dict[tuple[bool, bool], Entries] = defaultdict(dict)
    for (row, column), value in entries.items():
        groups[row[0].is_contrast, column[0].is_contrast][row, column] = value
    terms = []
    for contrasts, part in groups.items():
        front: Factor
        if all(contrasts):
            front, taken = Compound.centering(rows[0].copies), (True, True)
        elif contrasts[1] and form:
            front, taken = helmert(columns[0].copies, form), (False, True)
        else:
            taken = (bool(rows[0].inner) > contrasts[0], bool(columns[0].inner) > contrasts[1])
            front = Ones.of(*(x[0].copies if t else 1 for x, t in zip(layouts, taken, strict=True)))
        terms.append(Kronecker((front,)).kron(below(taken, part)))
    return reduce(algebra.add, terms)


def _in_vech_order(matrix: Kronecker, layouts: tuple[Layout, Layout]) -> Kronecker:
    orders: list[Size] = []
    for size, ((_, _, cover), *_) in zip(matrix.shape, layouts, strict=True):
        if cover and cover.name != "vech":
            raise BeyondAlgebraError.since(f"it would mix the rows of a {cover.name} matrix")
        orders.append(cover and cover.details[0])
        if cover and not is_zero(2 * size - orders[-1] * (orders[-1] + 1)):
            raise BeyondAlgebraError.since("vech V is one Kronecker factor among others in a sum")
    inner, *others = matrix.matrices
    if others or not isinstance(inner, Blocks) or any(inner.vech):
        inner = Blocks((((Kronecker(matrix.matrices),),),), matrix.shape[:1], matrix.shape[1:])
    return Kronecker.of(matrix.scalar, replace(inner, vech=(orders[0], orders[1])))
