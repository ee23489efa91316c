"""Sums, blocks, products and quotients of Kronecker products, in closed form wherever there is one.

`error` is the relative error within which rounded entries may cancel.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import reduce

from symats.arithmetic import Scalar, least_exact_name
from symats.arithmetic.arrays import objects
from symats.errors import InputError, LimitError
from symats.matrices.alignment import aligned, columns_first, recognised
from symats.matrices.blocks import Blocks, Formula, Sum
from symats.matrices.closed_forms import ONE, ZERO, Compound, Ones
from symats.matrices.dense import Dense, number
from symats.matrices.effects import Effects
from symats.matrices.factor_algebra import (
    common_ratio,
    factor_product,
    factor_ratio,
    factor_sum,
    formed_product,
    formed_sum,
)
from symats.matrices.kronecker import Kronecker
from symats.matrices.sizes import Size, exact, has_symbols, is_zero, same_sizes, tidy
from symats.matrices.values import Values
from symats.matrices.writing_out import formed

_MOST_WRITTEN_OUT = 1_000_000  # entries, as in exact arithmetic
MAX_TERMS = 32
MAX_BLOCKS = 24  # along each axis


def add(first: Kronecker, second: Kronecker, error: Fraction = ZERO) -> Kronecker:
    if not same_sizes(first.shape, second.shape):
        raise InputError(f"{_both(first, second)} cannot be added. Give them one shape.")
    if large := _sum_of_effects(first, second):
        return large
    found = _closed_sum(recognised(first.factors, error), recognised(second.factors, error), error)
    if found is None and (first.is_general or second.is_general):
        found = _sum_of([*terms_of(first), *terms_of(second)], error)
    return assembled(found or formed_sum(first, second), first.arithmetic, second.arithmetic)


def is_sum_of_effects(first: Kronecker, second: Kronecker) -> bool:
    return _sum_of_effects(first, second) is not None


def _sum_of_effects(first: Kronecker, second: Kronecker) -> Kronecker | None:
    """For fixed sizes past the limit on entries, if the sum is no Kronecker product."""
    if first.is_general or math.prod(first.shape) <= _MOST_WRITTEN_OUT:
        return None
    one, other = Effects.of(first), Effects.of(second)
    if not one or not other or one.levels != other.levels:
        return None
    if len(first.matrices) == len(second.matrices) == len(one.levels):
        pairs = zip(first.matrices, second.matrices, strict=True)
        if sum(factor_ratio(*pair, ZERO) is None for pair in pairs) < 2:
            return None
    total = one + other
    return Kronecker((total,)) if total.rank else Kronecker.of(ZERO, Ones.of(*first.shape))


def multiply(first: Kronecker, second: Kronecker, error: Fraction = ZERO) -> Kronecker:
    if not same_sizes(first.shape[1:], second.shape[:1]):
        raise InputError(
            f"{_both(first, second)} cannot be multiplied. "
            "The first needs as many columns as the second has rows."
        )
    one, other = recognised(first.factors, error), recognised(second.factors, error)
    pairs = aligned(one.matrices, other.matrices, ((1,), (0,)))
    products = [factor_product(*pair, error) for pair in pairs or ()]
    found = reduce(Kronecker.kron, filter(None, products), Kronecker.of(one.scalar * other.scalar))
    is_open = pairs is None or None in products
    if is_open and is_zero(found.scalar):
        found = Kronecker.of(ZERO, Ones.of(first.shape[0], second.shape[1]))
    elif is_open and (first.is_general or second.is_general):
        return _distributed(first, second, error)
    elif is_open:
        found = formed_product(first, second)
    return assembled(found, first.arithmetic, second.arithmetic)


def ratio(first: Kronecker, second: Kronecker, error: Fraction = ZERO) -> Scalar | None:
    """The c ≠ 0 with first = c·second, for all sizes; 1 for two zeros; None if there is none."""
    if not same_sizes(first.shape, second.shape):
        return None
    one, other = recognised(first.factors, error), recognised(second.factors, error)
    if is_zero(one.scalar) or is_zero(other.scalar):
        return ONE if is_zero(one.scalar) and is_zero(other.scalar) else None
    pairs = aligned(one.matrices, other.matrices) or aligned(
        columns_first(one.matrices), columns_first(other.matrices)
    )
    is_open = pairs is None or any(isinstance(x, Formula) for x in one.factors + other.factors)
    if is_open and (first.is_general or second.is_general):
        return _ratio_in_strata(first, second, error)
    if pairs is None:
        return factor_ratio(formed(*first.factors), formed(*second.factors), error)
    found = exact(one.scalar) / other.scalar
    for pair in pairs:
        if (own := factor_ratio(*pair, error)) is None:
            return None
        found *= own
    return tidy(found)


def _ratio_in_strata(first: Kronecker, second: Kronecker, error: Fraction) -> Scalar | None:
    from symats.matrices.strata import Reader, in_strata

    def work(read: Reader) -> Scalar | None:
        one, other = read(first), read(second)
        places = (one + other).entries.keys() | one.entries.keys()
        values = ([each.entries.get(place, ZERO) for place in places] for each in (one, other))
        return common_ratio(next(values), next(values), error)

    return in_strata(work)


def block(
    grid: Sequence[Sequence[Kronecker | None]],
    heights: Sequence[Size] = (),
    widths: Sequence[Size] = (),
) -> Kronecker:
    """None is a zero block. Sizes that are not given are those of the blocks."""
    is_general = any(each.is_general for row in grid for each in row if each)
    if is_general and not heights and max(len(grid), len(grid[0])) > MAX_BLOCKS:
        raise LimitError(
            f"For symbolic sizes, a matrix is limited to {MAX_BLOCKS} blocks in each direction. "
            "Write equal blocks as a Kronecker product."
        )
    heights = heights or [_common_size(row, 0, at) for at, row in enumerate(grid, 1)]
    widths = widths or [_common_size(x, 1, at) for at, x in enumerate(zip(*grid, strict=True), 1)]
    if len(heights) == len(widths) == 1 and grid[0][0]:
        return grid[0][0]
    cells = tuple(tuple(terms_of(each) if each else () for each in row) for row in grid)
    found = Blocks(cells, tuple(heights), tuple(widths))
    return (found.is_general and _as_product(found)) or Kronecker((found.settled(),))


def _common_size(line: Sequence[Kronecker | None], axis: int, place: int) -> Size:
    sizes, name = [each.shape[axis] for each in line if each], ("row", "column")[axis]
    if not sizes:
        raise InputError(f"Block {name} {place} has only zeros, and so no size. Use 0*ones(m, n).")
    for other in sizes:
        if not is_zero(other - sizes[0]):
            raise InputError(
                f"The blocks in block {name} {place} have {sizes[0]} and {other} {name}s. "
                "Give them one size."
            )
    return sizes[0]


def _as_product(matrix: Blocks) -> Kronecker | None:
    """Multiples of one block, as in [I, −I], are a Kronecker product."""
    cells = [cell for row in matrix.cells for cell in row]
    if len(set(matrix.heights)) > 1 or len(set(matrix.widths)) > 1 or max(map(len, cells)) != 1:
        return None
    base, numbers = Kronecker(next(matrix.terms).matrices), []
    for term in (cell[0] if cell else None for cell in cells):
        pairs = aligned(term.matrices, base.matrices) if term else []
        if pairs is None or any(factor_ratio(*pair, ZERO) != 1 for pair in pairs):
            return None
        numbers.append(term.scalar if term else ZERO)
    array = objects(numbers, (len(matrix.heights), len(matrix.widths)))
    front = Dense.of(Values("a factor", array, "exact"))
    return assembled(Kronecker((front, *base.factors)), matrix.arithmetic)


def terms_of(matrix: Kronecker) -> Sum:
    if is_zero(matrix.scalar):
        return ()
    first, *others = matrix.matrices or matrix.factors
    if others or not isinstance(first, Blocks) or not first.is_sum:
        return (matrix,)
    front = Kronecker.of(matrix.scalar)
    return tuple(assembled(front.kron(each), matrix.arithmetic) for each in first.terms)


def _sum_of(terms: Sequence[Kronecker], error: Fraction) -> Kronecker:
    """The last term joins the first one with which it makes a Kronecker product."""
    if len(terms) > MAX_TERMS:
        raise LimitError(f"For symbolic sizes, a sum is limited to {MAX_TERMS} Kronecker products.")
    *others, last = terms
    for at, other in enumerate(others):
        pair = (recognised(each.factors, error) for each in (other, last))
        if found := _closed_sum(next(pair), next(pair), error):
            found = assembled(found, other.arithmetic, last.arithmetic)
            rest = [*others[:at], *others[at + 1 :], *terms_of(found)]
            return _sum_of(rest, error) if rest else found
    if not others:
        return last
    return Kronecker((Blocks(((tuple(terms),),), last.shape[:1], last.shape[1:]),))


def assembled(result: Kronecker, *arithmetics: str) -> Kronecker:
    """With one scalar in front, calling for the least exact arithmetic among its sources."""
    kind = least_exact_name("exact", *arithmetics)
    factors = tuple(
        replace(each.compound, called_for=kind) if each.compound and each.coefficients else each
        for each in result.matrices
    )
    if factors and result.scalar == 1 and Kronecker(factors).arithmetic == kind:
        return Kronecker(factors)
    return Kronecker((number(result.scalar, kind), *factors))


def _distributed(first: Kronecker, second: Kronecker, error: Fraction) -> Kronecker:
    """αI + βJ is no Kronecker product, but each of its terms is."""
    for side, matrix in enumerate((first, second)):
        if len(recognised(matrix.factors).matrices) > 1:
            continue
        for place, factor in enumerate(matrix.factors):
            if factor.kind in ("centering", "compound") and (own := factor.compound):
                before, after = matrix.factors[:place], matrix.factors[place + 1 :]
                terms = (
                    Kronecker((*before, number(value, own.arithmetic), term, *after))
                    for value, term in (
                        (own.alpha, Compound.identity(own.size)),
                        (own.beta, Ones.of(own.size, own.size)),
                    )
                )
                pairs = ((first, term) if side else (term, second) for term in terms)
                one, other = (multiply(*pair, error) for pair in pairs)
                return add(one, other, error)
    from symats.matrices.strata import in_strata
    from symats.matrices.stratum_forms import formula_of

    found = in_strata(lambda read: formula_of(read(first) @ read(second)))
    return assembled(found, first.arithmetic, second.arithmetic)


def _closed_sum(one: Kronecker, other: Kronecker, error: Fraction) -> Kronecker | None:
    """A sum is a Kronecker product if all its pairs of factors but one are proportional."""
    if is_zero(one.scalar) or is_zero(other.scalar):
        return other if is_zero(one.scalar) else one
    pairs = aligned(one.matrices, other.matrices)
    if pairs is None:
        return None
    ratios = [factor_ratio(*pair, ZERO) for pair in pairs]
    # Dividing by a symbol would exclude its zeros.
    different = [at for at, each in enumerate(ratios) if each is None or has_symbols(each)]
    start, stop = (different[0], different[-1] + 1) if different else (0, 0)
    scalar = math.prod(filter(None, ratios[:start] + ratios[stop:]), start=one.scalar)
    shared = [factor for _, factor in pairs]
    if not different:
        return Kronecker.of(tidy(scalar + other.scalar), *shared)
    left, right = pairs[start]
    if len(different) > 1:
        if any(each.is_general for pair in pairs[start:stop] for each in pair):
            return None
        left, right = (formed(*run) for run in zip(*pairs[start:stop], strict=True))
    middle = factor_sum((scalar, other.scalar), left, right, error)
    return middle and Kronecker((*shared[:start], *middle.factors, *shared[stop:]))


def _both(first: Kronecker, second: Kronecker) -> str:
    one, other = (
        "×".join(f"({size})" if has_symbols(size) and size.args else str(size) for size in shape)
        for shape in (first.shape, second.shape)
    )
    return f"Matrices of shapes {one} and {other}"
