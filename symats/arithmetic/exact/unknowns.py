"""What counts as an unknown, and stand-ins for what SymPy's polynomials mishandle."""

from collections.abc import Callable, Iterator
from functools import lru_cache

import sympy
from sympy import Expr
from sympy.core.function import Application, AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

_MAX_DEGREE = 64  # SymPy factors dense polynomials, and takes exp(2000) for one of degree 2000


def is_unknown(value: object) -> bool:
    """A symbol, or one of c[0, 1], x[i] and f(t), which are as free as a symbol."""
    if isinstance(value, MatrixElement | sympy.Indexed):
        head, *places = value.args
        is_named = isinstance(head, sympy.MatrixSymbol | sympy.IndexedBase)
        return is_named and all(place.is_Symbol or place.is_Integer for place in places)
    if isinstance(value, AppliedUndef):
        return all(argument.is_Symbol or argument.is_Rational for argument in value.args)
    return isinstance(value, sympy.Symbol)


def outermost(value: Expr, test: Callable[[Expr], object]) -> Iterator[Expr]:
    if test(value):
        yield value
    else:
        for argument in value.args:
            yield from outermost(argument, test)


def unknowns_in(*values: Expr) -> list[Expr]:
    found = {part for value in values for part in outermost(value, is_unknown)}
    return sorted(found, key=sympy.default_sort_key)


def is_rational_function(value: Expr) -> bool:
    """Of unknowns, with rational coefficients."""
    if value.is_Add or value.is_Mul:
        return all(map(is_rational_function, value.args))
    if value.is_Pow:
        return bool(value.exp.is_Integer) and is_rational_function(value.base)
    return bool(value.is_Rational) or is_unknown(value)


@lru_cache(maxsize=4096)
def real_symbol(unknown: Expr) -> Expr:
    """With all that the user assumed of it."""
    if isinstance(unknown, sympy.Symbol) and unknown.is_real:
        return unknown
    facts = ("extended_positive", "extended_negative", "zero", "integer", "rational", "algebraic")
    known = {fact: getattr(unknown, f"is_{fact}") for fact in facts}
    return sympy.Dummy(
        real=True, **{fact: is_so for fact, is_so in known.items() if is_so is not None}
    )


def is_opaque(value: Expr) -> bool:
    """Such as f(t + 1), a derivative of f or an unsolved integral: real, but maybe not free."""
    if value.is_Add or value.is_Mul or value.is_Pow or value.is_Atom or is_unknown(value):
        return False
    is_known = isinstance(value, Application) and not isinstance(value, AppliedUndef)
    return isinstance(value, sympy.Expr) and not is_known and not value.is_number


def _stand_ins(value: Expr) -> dict[Expr, Expr]:
    parts = outermost(value, lambda part: is_unknown(part) or is_opaque(part))
    return {part: real_symbol(part) for part in parts}


def as_real(value: Expr) -> Expr:
    return value.xreplace(_stand_ins(value))


def with_real_symbols(value: Expr) -> Expr:
    """In the user's own symbols, but simplified as for real ones: |s|² is s²."""
    return as_real(value).xreplace({real: part for part, real in _stand_ins(value).items()})


def masked(values: list[Expr]) -> tuple[list[Expr], dict[Expr, Expr]]:
    """The values with plain symbols for their awkward parts, and the way back."""
    parts = {part for value in values for part in outermost(value, _is_awkward)}
    ordered = sorted(parts, key=sympy.default_sort_key)
    masks = {part: sympy.Dummy(f"m{place:04}") for place, part in enumerate(ordered)}
    return [value.xreplace(masks) for value in values], {mask: part for part, mask in masks.items()}


def _is_awkward(value: Expr) -> bool:
    if value.is_Add or value.is_Mul or value.is_Rational or value.is_NumberSymbol:
        return False
    if isinstance(value, sympy.Symbol):
        return bool(value.is_algebraic)  # SymPy would take an integer symbol for a coefficient
    if value.is_Pow and not value.exp.is_Rational:
        return True
    if value.is_Pow or isinstance(value, sympy.exp):
        coefficient, rest = value.exp.as_coeff_Mul()
        is_simple = rest.is_Atom and not _is_awkward(rest)
        return not is_simple or max(abs(coefficient.p), coefficient.q) > _MAX_DEGREE
    return True
