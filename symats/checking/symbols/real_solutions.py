"""Equations in real symbols, brought to a short form with the same solutions.

SymPy's solvers have no bound on their time, and drop or invent solutions where a denominator
vanishes. So each step here keeps the set of real solutions, and the work is counted.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import sympy
from sympy import Expr
from sympy.core.relational import Relational
from sympy.polys.rings import sring

from symats.arithmetic.exact.expressions import is_zero, tidy
from symats.arithmetic.exact.unknowns import as_real, masked

_ROUNDS = 24
_MOST_TERMS = 60  # a longer polynomial can take seconds to factor
_MOST_EQUATIONS = 40
_SMALL_DEGREE, _FEW_UNKNOWNS = 4, 3  # within these a Gröbner basis takes milliseconds


@dataclass(frozen=True)
class Region:
    """Where all of `zero` vanish, none of `nonzero` does, and none of `nonnegative` is below 0."""

    zero: tuple[Expr, ...] = ()
    nonzero: tuple[Expr, ...] = ()
    nonnegative: tuple[Expr, ...] = ()

    def __and__(self, other: "Region") -> "Region":
        return Region(
            self.zero + other.zero,
            self.nonzero + other.nonzero,
            self.nonnegative + other.nonnegative,
        )

    def renamed(self, symbols: dict[Expr, Expr]) -> "Region":
        parts = self.zero, self.nonzero, self.nonnegative
        return Region(*(tuple(each.xreplace(symbols) for each in part) for part in parts))

    def relations(self) -> tuple[Relational, ...]:
        """For a size, a ≠ 1 is written as a ≥ 2."""
        nonzero, nonnegative, bounds = list(self.nonzero), list(self.nonnegative), []
        for size in sorted(sympy.Tuple(*nonzero, *nonnegative).free_symbols, key=str):
            if size.is_integer and size.is_positive:
                least = max([1, *(size - each for each in nonnegative if (size - each).is_Integer)])
                while size - least in nonzero:
                    least += 1
                nonnegative = [each for each in nonnegative if not (size - each).is_Integer]
                nonzero = [x for x in nonzero if not ((size - x).is_Integer and size - x < least)]
                bounds += [sympy.Ge(size, least, evaluate=False)] * bool(least > 1)
        return (
            *(sympy.Eq(*_sides(each), evaluate=False) for each in self.zero),
            *bounds,
            *(sympy.Ne(*_sides(each), evaluate=False) for each in nonzero),
            *(sympy.Ge(each, 0, evaluate=False) for each in nonnegative),
        )


def region_of(relations: Iterable[Relational]) -> Region:
    """From conditions such as t ≠ 0, t > 0 and a ≥ 2."""
    region = Region()
    for each in relations:
        gap = (each.lhs - each.rhs if each.rel_op == "!=" else each.gts - each.lts,)
        region &= Region((), gap * (each.rel_op in ("!=", ">", "<")), gap * (each.rel_op != "!="))
    return region


def _sides(value: Expr) -> tuple[Expr, Expr]:
    """As one would write it: t² = 1, s = t, or (t − 1)(t − 2) = 0."""
    if value.is_Mul and len(value.args) > 2:
        return value, 0
    expanded = sympy.expand(value)
    terms = expanded.as_ordered_terms()
    if len(terms) == 2 and terms[0].free_symbols and terms[1].could_extract_minus_sign():
        return terms[0], -terms[1]
    if value.is_Mul:
        return value, 0
    number, rest = expanded.as_independent(*expanded.free_symbols, as_Add=True)
    return rest, -number


def domain_of(values: Iterable[Expr]) -> Region:
    """Where the values are defined and real."""
    nonzero, nonnegative = [], []
    for value in values:
        for part in value.atoms(sympy.Pow, sympy.log, sympy.tan):
            inner = sympy.cos(part.args[0]) if isinstance(part, sympy.tan) else part.args[0]
            if not part.is_Pow or not part.exp.is_nonnegative:
                nonzero.append(inner)
            if isinstance(part, sympy.log) or (part.is_Pow and not part.exp.is_integer):
                nonnegative.append(inner)
    return Region((), tuple(nonzero), tuple(nonnegative))


def simplified(region: Region) -> Region | None:
    """None if it is proved to be empty."""
    below = [each + 1 for each in region.nonnegative if _is_lower_bound(each)]
    zero, nonzero = _numerators(region.zero), _numerators([*region.nonzero, *below])
    for _ in range(_ROUNDS):
        if 0 in nonzero:
            return None
        known = _distinct(factor for each in nonzero for factor in _factors(each))
        zero = _distinct(part for each in zero[::-1] for part in _without(each, known))
        if any(each.is_number for each in zero):
            return None
        nonzero = known
        shorter, rests = _divided(zero, known)
        if shorter == zero and rests == known:
            break
        zero, nonzero = shorter, rests
    if 0 in nonzero or _is_contradictory(zero):
        return None
    solved = {rest: -n for n, rest in (each.as_coeff_Add() for each in zero) if rest.is_Symbol}
    signs = [each for each in region.nonnegative if not _is_nonnegative(each.xreplace(solved))]
    return Region(
        tuple(sympy.Mul(*_factors(each)) for each in zero),
        tuple(each for each in nonzero if not each.is_number),
        tuple(_distinct(each for each in signs if each.free_symbols)),
    )


def _is_lower_bound(value: Expr) -> bool:
    """Such as a − 2 for a size, by which the factor a − 1 of an equation does not vanish."""
    number, size = value.as_coeff_Add()
    return bool(size.is_Symbol and size.is_integer and size.is_positive and number < -1)


def _is_nonnegative(value: Expr) -> bool:
    """SymPy sees that a·b − 1 ≥ 0 for sizes only once each is written as 1 + something."""
    sizes = (each for each in value.free_symbols if each.is_integer and each.is_positive)
    shifted = value.xreplace({each: 1 + sympy.Dummy(nonnegative=True) for each in sizes})
    return bool(as_real(value).is_nonnegative or as_real(sympy.expand(shifted)).is_nonnegative)


def _distinct(values: Iterable[Expr]) -> list[Expr]:
    return sorted(set(values), key=lambda each: (each.count_ops(), sympy.default_sort_key(each)))


def _numerators(values: Iterable[Expr]) -> list[Expr]:
    """Products stay as they are: multiplied out, they may be too long to factor again."""
    tops = (sympy.together(each).as_numer_denom()[0] for each in set(values))
    return _distinct(sympy.Mul(*map(_tidy_base, sympy.Mul.make_args(top))) for top in tops)


def _tidy_base(value: Expr) -> Expr:
    return tidy(value.base if value.is_Pow and value.exp.is_Integer else value)


def _factors(value: Expr) -> list[Expr]:
    """Those that can vanish, each once."""
    if value.is_number:
        return [sympy.S.Zero] if is_zero(value) else []
    if value.is_Mul:
        return _distinct(factor for each in value.args for factor in _factors(each))
    found = [value]
    if len(sympy.Add.make_args(value)) <= _MOST_TERMS:
        (plain,), back = masked([value])
        _, polynomial = sring(plain)
        found = [each.as_expr().xreplace(back) for each, _ in polynomial.factor_list()[1]]
    return [each for each in found if _may_vanish(each)]


def _may_vanish(value: Expr) -> bool:
    real = as_real(value)
    if real.is_number or real.is_zero is False:
        return bool(real.is_number and is_zero(real))
    polynomial = rational_polynomial(real)
    if polynomial is None:
        return True
    if polynomial.degree() == 1:
        return admits(polynomial.gen, -polynomial.TC() / polynomial.LC())
    if polynomial.gen.is_rational:
        return any(admits(polynomial.gen, root) for root in polynomial.ground_roots())
    return bool(polynomial.count_roots())


def rational_polynomial(value: Expr) -> sympy.Poly | None:
    """The value as a polynomial in one symbol with rational coefficients, or None."""
    if len(value.free_symbols) != 1 or not value.is_polynomial():
        return None
    polynomial = value.as_poly(*value.free_symbols)
    is_rational = polynomial is not None and (polynomial.domain.is_ZZ or polynomial.domain.is_QQ)
    return polynomial if is_rational else None


def admits(symbol: Expr, value: Expr) -> bool:
    """Whether a value goes with what was assumed of a symbol, such as that it is positive."""
    return sympy.check_assumptions(value, against=symbol) is not False


def _without(value: Expr, nonzero: list[Expr]) -> list[Expr]:
    """Equations for the same real zeros, given that some factors are not zero."""
    if value == 0:
        return []
    product = sympy.Mul(*(each for each in _factors(value) if each not in nonzero))
    terms = sympy.Add.make_args(sympy.expand(product))
    if len(terms) > 1 and all(as_real(term).is_nonnegative for term in terms):
        return [part for term in terms for part in _without(term, nonzero)]
    return [] if product == 0 else [product if len(terms) > _MOST_TERMS else sympy.Add(*terms)]


def _divided(zero: list[Expr], others: list[Expr]) -> tuple[list[Expr], list[Expr]]:
    """Each equation by those before it, and the others by all. In one symbol this is Euclid's."""
    values = [*zero, *others]
    if not zero or max(len(sympy.Add.make_args(x.expand())) for x in values) > _MOST_TERMS:
        return zero, others
    plain, back = masked(values)
    _, polynomials = sring(plain, field=True, order="grevlex")
    kept: list[Expr] = []
    for each in sorted(polynomials[: len(zero)], key=lambda each: each.ring.order(each.LM)):
        if rest := each.rem(kept[:_MOST_EQUATIONS]) if kept else each:
            kept.append(rest)
    rests = [each.rem(kept[:_MOST_EQUATIONS]) for each in polynomials[len(zero) :]]
    found = [tidy(each.clear_denoms()[1].as_expr().xreplace(back)) for each in (*kept, *rests)]
    if max(len(sympy.Add.make_args(each)) for each in found) > _MOST_TERMS:
        return zero, others
    return _distinct(found[: len(kept)]), _distinct(found[len(kept) :])


def _is_contradictory(zero: list[Expr]) -> bool:
    if len(zero) < 2:
        return False
    plain = masked(zero)[0]
    ring, polynomials = sring(plain)
    degree = max(sum(powers) for each in polynomials for powers in each.monoms())
    if ring.ngens > _FEW_UNKNOWNS or degree > _SMALL_DEGREE:
        return False
    return bool(sympy.groebner(plain, *ring.symbols, order="grevlex").exprs == [1])
