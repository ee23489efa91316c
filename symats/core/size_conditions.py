"""Conditions on symbolic sizes, as short as an author would state them."""

from collections.abc import Iterable, Sequence

import sympy
from sympy import Expr
from sympy.core.relational import Relational


def simplest_conditions(
    sizes: Sequence[Expr], bounds: Iterable[tuple[Expr, int]], nonzero: Iterable[Expr]
) -> tuple[Relational, ...]:
    """Relations for "each size reaches its bound, and none of these is 0".

    The symbols in `sizes` are positive whole numbers, and what follows from that is left out.
    """
    least = dict.fromkeys(sizes, 1)
    others = [(size, bound) for size, bound in bounds if not _raised(least, size, bound)]
    factors = dict.fromkeys(factor for value in nonzero for factor in _factors(value))
    positive = {sign * size for size, bound in others if bound > 0 for sign in (1, -1)}
    factors = dict.fromkeys(each for each in factors if each not in positive)
    excluded: set[tuple[Expr, Expr]] = set()
    for factor in [each for each in factors if _is_univariate(each, sizes)]:
        (symbol,) = factor.free_symbols
        excluded |= {
            (symbol, root) for root in sympy.Poly(factor).ground_roots() if root.is_Integer
        }
        del factors[factor]
    for symbol in sizes:
        while (symbol, least[symbol]) in excluded:
            least[symbol] += 1
    shift = {
        symbol: bound + sympy.Dummy(integer=True, nonnegative=True)
        for symbol, bound in least.items()
    }
    relations = [sympy.Ge(symbol, bound) for symbol, bound in least.items() if bound > 1]
    relations += [
        sympy.Ge(size - (number := size.as_coeff_Add()[0]), bound - number)
        for size, bound in others
        if not (size - bound).xreplace(shift).expand().is_nonnegative
    ]
    relations += [sympy.Ne(*pair) for pair in sorted(excluded, key=str) if pair[1] > least[pair[0]]]
    relations += [
        sympy.Ne(factor, 0) for factor in factors if not factor.xreplace(shift).expand().is_nonzero
    ]
    return tuple(dict.fromkeys(each for each in relations if each is not sympy.true))


def solvable_if(sizes: Sequence[Expr], residuals: Iterable[Expr]) -> str:
    """Where all of these vanish, in words; nothing if they never do."""
    shift = {symbol: 1 + sympy.Dummy(integer=True, nonnegative=True) for symbol in sizes}
    demands: set[frozenset[Expr]] = set()
    for value in residuals:
        found = _factors(sympy.numer(sympy.together(value)))
        found = [-each if each.could_extract_minus_sign() else each for each in found]
        demands.add(frozenset(x for x in found if not x.xreplace(shift).expand().is_nonzero))
    needed = [each for each in demands if not any(other < each for other in demands)]
    texts = [" or ".join(sorted(map(_equation, each))) for each in needed]
    return " and ".join(sorted(f"({x})" if " or " in x and texts[1:] else x for x in texts))


def _equation(value: Expr) -> str:
    number, rest = value.as_coeff_Add()
    number, rest = (-number, -rest) if rest.could_extract_minus_sign() else (number, rest)
    return f"{rest} = {-number}"


def _raised(least: dict[Expr, Expr], size: Expr, bound: int) -> bool:
    """Turn a bound on a size that grows in one symbol into one on the symbol."""
    if len(size.free_symbols) > 1:
        return False
    (symbol,) = size.free_symbols
    polynomial = sympy.Poly(size - bound, symbol)
    roots = [each for each in polynomial.real_roots() if each > 1]
    if polynomial.LC() < 0 or len(roots) > 1:
        return False
    least[symbol] = max([least[symbol], *(int(sympy.ceiling(each)) for each in roots)])
    return True


def _factors(value: Expr) -> list[Expr]:
    """Of its numerator and its denominator."""
    if not getattr(value, "free_symbols", None):
        return []
    bases = [each.as_base_exp()[0] for each in sympy.Mul.make_args(sympy.factor(value))]
    bases = [each.args[0] if isinstance(each, sympy.Abs) else each for each in bases]
    return [each for each in bases if each.free_symbols]


def _is_univariate(value: Expr, sizes: Sequence[Expr]) -> bool:
    symbols = value.free_symbols
    if len(symbols) != 1 or not symbols <= set(sizes) or not value.is_polynomial():
        return False
    domain = sympy.Poly(value, *symbols).domain
    return bool(domain.is_ZZ or domain.is_QQ)
