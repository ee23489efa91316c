"""The parts of a Kronecker product, and how those of fixed size are written out."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from symats.arithmetic import Arithmetic, Array, Scalar, kernel_named, least_exact_name
from symats.arithmetic.arrays import entrywise, objects
from symats.arithmetic.scalars import to_float
from symats.core.inputs.values import DOUBLE_ERROR, Values
from symats.core.rounding.tolerance import Rounding
from symats.matrices.factors import Dense, Factor, filled
from symats.matrices.kronecker import Kronecker
from symats.matrices.patterns import ONE, Pattern
from symats.matrices.sizes import Size, exact, has_symbols, plain_size, tidy

Part: TypeAlias = Pattern | Values
Parts: TypeAlias = tuple[Part, ...]

WRITTEN_OUT = 12  # up to this size C, D and R are plain matrices, whose entries a report can show


def shape_of(*parts: Part) -> tuple[Size, Size]:
    shapes = [part.shape if isinstance(part, Pattern) else part.array.shape for part in parts]
    height, width = (plain_size(math.prod(shape[axis] for shape in shapes)) for axis in (0, 1))
    return height, width


def any_general(parts: Iterable[Part]) -> bool:
    return any(isinstance(part, Pattern) and part.is_general for part in parts)


def scalars_of(part: Part) -> Sequence[Scalar]:
    """All that may hold a symbol."""
    if isinstance(part, Pattern):
        return (*part.shape, *part.coefficients)
    return part.array.ravel().tolist() if part.array.dtype == object else ()


def arithmetic_of(parts: Iterable[Part]) -> str:
    return least_exact_name("exact", *(part.arithmetic for part in parts))


def kernel_for(parts: Sequence[Part]) -> Arithmetic:
    is_symbolic = any(has_symbols(*scalars_of(part)) for part in parts)
    return kernel_named("exact" if is_symbolic else arithmetic_of(parts))


def transposed(parts: Iterable[Part]) -> Parts:
    return tuple(
        part.transpose()
        if isinstance(part, Pattern)
        else replace(part, array=part.array.T.copy(), columns=part.index, index=part.columns)
        for part in parts
    )


def number(value: Scalar, arithmetic: str = "exact") -> Values:
    """An exact number as a part that calls for this arithmetic."""
    value = exact(value)
    if has_symbols(value):
        arithmetic = "exact"
    entry = to_float(value) if arithmetic == "float" else value
    return Values("a factor", objects([entry], (1, 1)), arithmetic)


def plain_factor(kernel: Arithmetic, part: Part) -> Factor:
    """To multiply with, and not to ask for a rank."""
    if isinstance(part, Pattern) and not part.transposed:
        return part.factor(kernel)
    if isinstance(part, Pattern):
        entries = entries_of(kernel, [part.transpose()]).T
    else:
        entries = kernel.array(part.array)
    return Dense(kernel, filled(kernel, len(entries), 1), entries, Rounding())


def entries_of(kernel: Arithmetic, parts: Iterable[Part]) -> Array:
    factors = tuple(plain_factor(kernel, part) for part in parts)
    return Kronecker(factors).entries()


def computed(kernel: Arithmetic, entries: Array, sources: Iterable[Part]) -> Values:
    """Entries that were computed from some parts, and are no more precise than those."""
    errors = [part.float_error for part in sources if isinstance(part, Values)]
    error = max(errors, default=DOUBLE_ERROR)
    return Values("the matrix", kernel.tidy(entries), kernel.name, float_error=error)


def formed(*parts: Part) -> Values:
    kernel = kernel_for(parts)
    return computed(kernel, entries_of(kernel, parts), parts)


def stored(parts: Iterable[Part]) -> Parts:
    """Parts of fixed size as an arithmetic takes them."""
    return tuple(each for part in parts for each in _stored(part))


def _stored(part: Part) -> Parts:
    if isinstance(part, Values) or (part.letter in "IPJH" and not part.transposed):
        return (part,)
    if part.transposed or part.size <= WRITTEN_OUT:
        return (written(part),)
    if part.letter != "C":
        return (part,)
    # A closed form has no unit of its own, so its scale stands before it.
    alpha, beta = map(exact, part.coefficients)
    if not isinstance(alpha, Fraction) or alpha == 1:
        return (part,)
    return number(alpha, part.arithmetic), replace(part, coefficients=(ONE, beta / alpha))


def written(part: Pattern) -> Values:
    """Rational entries need no SymPy, which float work must not load."""
    if part.letter == "D":
        entries = entrywise(int, entries_of(kernel_named("float"), [part]))
    elif part.letter == "C":
        alpha, beta = map(exact, part.coefficients)
        entries = np.full(part.shape, beta, dtype=object)
        np.fill_diagonal(entries, tidy(alpha + beta))
    else:
        return formed(part)
    kind = "exact" if has_symbols(*part.coefficients) else part.arithmetic
    entries = kernel_named(kind).array(entries) if kind == "float" else entries
    return Values("the matrix", entries, kind)
