"""The weights of a matrix of symbolic sizes as formulas, and the sizes at which they are equal."""

import math
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations

import sympy
from sympy import Expr

from symats.arithmetic import inexact_kernel
from symats.assessment.weights import Weights
from symats.checking.symbols.provisos import Proviso
from symats.checking.symbols.real_solutions import Region, region_of
from symats.checking.symbols.solved_conditions import unless
from symats.core.general import General
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.matrices.layouts import BeyondAlgebraError
from symats.matrices.sizes import Size, has_symbols, plain_size, square_root
from symats.matrices.strata import Reader, eigenvalues_in, in_strata, simple, vanishing
from symats.matrices.stratum_forms import characteristic

Spectrum = list[tuple[Expr, Size]]  # eigenvalues other than 0, and how often each occurs


@dataclass(frozen=True)
class WeightFormulas:
    shares: tuple[tuple[Expr, Size], ...]
    ranges: tuple[tuple[Expr, Size], ...]  # indices in the shares, which run from 1 to these
    exceptions: Proviso | None  # to "not uniform"; None if H is uniform at all sizes


def weights_for_all_sizes(general: General, digits: int | None) -> Weights:
    spectra = [in_strata(partial(_spectrum, general, each)) for each in general.factors]
    # A Kronecker product is uniform just if each factor is.
    gaps = tuple(gap for each in spectra for gap in _gaps(each))
    region = Region(gaps, (sympy.S.One * general.rank,)) & region_of(general.conditions)
    shares: Spectrum = [(general.weight / general.trace, 1)]
    ranges: list[tuple[Expr, Size]] = []
    for spectrum in spectra:
        sines = {}
        for symbol, size in _eigenvalues(spectrum).items():
            index = sympy.Symbol(_free_name(general, len(ranges)))
            sines[symbol] = 4 * sympy.sin(index * sympy.pi / (2 * size)) ** 2
            ranges.append((index, size - 1))
        own = [(x.xreplace(sines), _for_each_index(x, count)) for x, count in spectrum]
        shares = _merged([(x * y, m * n) for x, m in shares for y, n in own])
    exceptions = unless(region, general.symbols) if gaps else None
    if exceptions:  # the rest are the conditions of the hypothesis
        equations = tuple(each for each in exceptions.relations if each.rel_op == "==")
        exceptions = replace(exceptions, relations=equations)
    formulas = WeightFormulas(tuple(shares), tuple(ranges), exceptions)
    return Weights(inexact_kernel(digits), (), general.matrix, formulas)


def _spectrum(general: General, factor: Factor, read: Reader) -> Spectrum:
    found = []
    for coefficients, count in characteristic(read.gram(Kronecker((factor,)))):
        found += [(sympy.S.One * each, count) for each in _roots(coefficients, general.sizes)]
    return _merged(found)


def _roots(coefficients: list[Expr], sizes: tuple[Expr, ...]) -> list[Expr]:
    if len(coefficients) == 2:
        return [-coefficients[1]]
    if len(coefficients) == 3:
        middle = -coefficients[1] / 2
        return [middle + x * square_root(middle**2 - coefficients[2], sizes) for x in (1, -1)]
    if has_symbols(*coefficients):
        raise BeyondAlgebraError.since(
            f"the weights solve an equation of degree {len(coefficients) - 1}"
        )
    polynomial = sympy.Poly(coefficients, sympy.Dummy())
    return [sympy.re(each) for each in polynomial.nroots(20, maxsteps=500)[::-1]]


def _merged(spectrum: Spectrum) -> Spectrum:
    counts: dict[Expr, Size] = {}
    for value, count in spectrum:
        key = sympy.factor(value)
        counts[key] = plain_size(counts.get(key, 0) + count)
    return list(counts.items())


def _gaps(spectrum: Spectrum) -> list[Expr]:
    """Two eigenvalues must be equal unless one of them does not occur."""
    gaps = [size - 2 for size in _eigenvalues(spectrum).values()]
    for (one, first), (other, second) in combinations(spectrum, 2):
        gap = one - other
        is_inexact = gap.is_number and gap.has(sympy.Float)  # and of distinct roots
        gaps += [
            first * second * x for x in ([sympy.S.One] if is_inexact else vanishing(simple(gap)))
        ]
    return gaps


def _eigenvalues(spectrum: Spectrum) -> dict[Expr, Size]:
    return eigenvalues_in(sympy.Tuple(*(value for value, _ in spectrum)))


def _for_each_index(value: Expr, count: Size) -> Size:
    return plain_size(count * math.prod(1 / (n - 1) for n in eigenvalues_in(value).values()))


def _free_name(general: General, place: int) -> str:
    name = f"j{place or ''}"
    while name in map(str, general.symbols):
        name += "j"
    return name
