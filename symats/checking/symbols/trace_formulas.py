"""tr M and the degrees of freedom for a structured Σ, as formulas in the symbols."""

from dataclasses import dataclass
from functools import partial

import sympy
from sympy import Expr
from sympy.core.relational import Relational

from symats.arithmetic.quiet import quietly
from symats.checking.symbols.real_solutions import Region, simplified
from symats.core.general import General
from symats.core.hypothesis import Hypothesis
from symats.core.instances import as_general
from symats.core.structured import Structured, kronecker_of
from symats.errors import InputError
from symats.matrices.kronecker import Kronecker
from symats.matrices.sizes import has_symbols
from symats.matrices.strata import Reader, in_strata
from symats.matrices.stratum_forms import characteristic


@dataclass(frozen=True)
class TraceFormulas:
    """For M = HΣHᵀ. Σ is I if `cov` is None, and is semidefinite if the `conditions` hold."""

    cov: Structured | None
    trace: Expr
    df: Expr
    conditions: tuple[Relational, ...]


@quietly
def trace_formulas(hypothesis: Hypothesis, cov: Structured | None) -> TraceFormulas:
    trace, df = (sympy.factor(each) for each in as_general(hypothesis).traces(cov))
    return TraceFormulas(
        cov, trace, df, () if cov is None else _semidefinite_if(General.of(kronecker_of(cov)))
    )


def _signed_coefficients(matrix: Kronecker, read: Reader) -> list[Expr]:
    """Real roots are not negative just if the coefficients of their polynomial alternate."""
    polynomials = (each for each, _ in characteristic(read(matrix)))
    return [sympy.S.NegativeOne**at * x for each in polynomials for at, x in enumerate(each)]


def _semidefinite_if(cov: General) -> tuple[Relational, ...]:
    values, is_possible = [cov.scalar], True
    for factor in cov.factors:
        if factor.is_dense and not has_symbols(*factor.scalars):
            entries = factor.kernel.scale(factor.weights, factor.rows)
            is_possible &= factor.shape[0] != factor.shape[1] or factor.kernel.is_semidefinite(
                entries
            )
        elif factor.shape[0] == factor.shape[1]:
            values += in_strata(partial(_signed_coefficients, Kronecker((factor,))))
    # Past the smallest sizes, since 1 − b is not negative at b = 1.
    larger = {size: 2 + sympy.Dummy(nonnegative=True) for size in cov.sizes}
    region = simplified(Region(nonnegative=tuple(values)))
    if region is None or not is_possible or any(x.xreplace(larger).is_negative for x in values):
        raise InputError(
            "cov has a factor that is not positive semidefinite. "
            "Check that it is the covariance matrix of x."
        )
    return region.relations()
