"""A matrix of symbolic sizes in exact arithmetic, as a general hypothesis holds it, and back."""

from sympy import Expr

from symats.arithmetic import kernel_named
from symats.arithmetic.arrays import constant
from symats.core.inputs.building import in_arithmetic
from symats.matrices.blocks import Blocks
from symats.matrices.closed_forms import ONE
from symats.matrices.dense import Dense, number
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.matrices.sizes import square_root, symbols_in
from symats.matrices.values import Values

_EXACT = kernel_named("exact")


def symbolic(value: Expr) -> Expr:
    return constant(_EXACT, value)


def scaled(scalar: Expr, *factors: Factor) -> Kronecker:
    return Kronecker((number(scalar).convert(_EXACT), *factors))


def in_exact_form(matrix: Kronecker) -> Kronecker:
    """One number in front, and the other factors without weights of their own."""
    factors: list[Factor] = []
    weight = ONE
    for factor in matrix.factors:
        if isinstance(factor, Blocks):
            factors.append(factor.map(in_exact_form))
        elif factor.is_transposed and factor.kind != "ones":
            factors.append(factor)
        elif factor.is_dense:
            factors += in_arithmetic(_EXACT, Kronecker((factor,))).factors
        else:
            own, plain = factor.unweighted()
            factors, weight = [*factors, plain.convert(_EXACT)], weight * own
    sizes = symbols_in(size for each in factors for size in each.shape)
    return scaled(square_root(weight, sizes), *factors)


def as_given(matrix: Kronecker) -> Kronecker:
    """The reverse. Floats among the entries have become their decimals."""

    def of_factor(factor: Factor) -> Factor:
        if isinstance(factor, Blocks):
            return factor.map(as_given)
        if not factor.is_dense:
            return factor.as_given()
        return Dense.of(Values("a factor", _EXACT.scale(factor.weights, factor.rows), "exact"))

    return Kronecker.of(matrix.scalar, *map(of_factor, matrix.matrices))
