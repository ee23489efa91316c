"""Factors of fixed size, written out entry by entry."""

from dataclasses import replace
from fractions import Fraction

from symats.arithmetic import Arithmetic, Array, kernel_named
from symats.matrices.closed_forms import ONE
from symats.matrices.dense import Dense, number
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.matrices.sizes import has_symbols
from symats.matrices.values import DOUBLE_ERROR, Values

WRITTEN_OUT = 12  # up to this size, a report can show the entries of any closed form
_NAMED_AT_ANY_SIZE = ("identity", "centering", "ones", "helmert")


def kernel_for(matrix: Kronecker) -> Arithmetic:
    return kernel_named("exact" if has_symbols(*matrix.scalars) else matrix.arithmetic)


def computed(kernel: Arithmetic, entries: Array, source: Kronecker) -> Dense:
    """Entries that were computed from some factors, and are no more precise than those."""
    errors = [each.given.float_error for each in source.factors if each.given]
    error = max(errors, default=DOUBLE_ERROR)
    return Dense.of(Values("the matrix", kernel.tidy(entries), kernel.name, float_error=error))


def formed(*factors: Factor) -> Dense:
    matrix = Kronecker(factors)
    kernel = kernel_for(matrix)
    return computed(kernel, matrix.convert(kernel).entries(), matrix)


def written(factor: Factor) -> Values:
    """Exactly. Rational entries need no SymPy, which float work must not load."""
    if factor.is_transposed or factor.kind not in ("pairwise", "compound"):
        return formed(factor).values
    kind = "exact" if has_symbols(*factor.coefficients) else factor.arithmetic
    return Values("the matrix", factor.as_given().rows, kind)


def stored(matrix: Kronecker) -> Kronecker:
    """A matrix of fixed size as an arithmetic takes it."""
    return Kronecker(tuple(each for factor in matrix.factors for each in _stored(factor)))


def _stored(factor: Factor) -> tuple[Factor, ...]:
    if factor.is_dense or (factor.kind in _NAMED_AT_ANY_SIZE and not factor.is_transposed):
        return (factor,)
    if factor.is_transposed or factor.shape[1] <= WRITTEN_OUT:
        values = written(factor)
        if values.arithmetic == "float":
            values = replace(values, array=kernel_named("float").array(values.array))
        return (Dense.of(values),)
    # A closed form has no unit of its own, so its scale stands before it.
    if (own := factor.compound) and isinstance(own.alpha, Fraction) and own.alpha != 1:
        return number(own.alpha, own.arithmetic), replace(own, alpha=ONE, beta=own.beta / own.alpha)
    return (factor,)
