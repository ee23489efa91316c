"""A matrix for general sizes as an author writes it, such as √(q/2)·(1, −1) ⊗ 1ᵀ."""

from dataclasses import replace
from typing import Any

import sympy

from symats.arithmetic import kernel_named
from symats.core.general import General
from symats.matrices.factors import Factor, filled
from symats.matrices.kronecker import Kronecker
from symats.matrices.patterns import Pattern
from symats.writing.excerpt import matrix_excerpt
from symats.writing.tex.drafts import Draft
from symats.writing.tex.grids import Grid, grid_of
from symats.writing.tex.legends import LETTERS, legends
from symats.writing.tex.products import Term, in_front

_EXACT = kernel_named("exact")
_MOST_WRITTEN_OUT = 4  # a root of fixed size shows its entries up to here


def general_terms(general: General, draft: Draft) -> tuple[list[Term], list[str]]:
    """The factors, and the lines that define the named ones."""
    factors = list(map(_written_out, general.factors))
    scalar, terms = general.scalar, list[Term]()
    for factor in factors:
        if isinstance(factor, Pattern):
            share = _share(scalar, factor) if terms else sympy.S.One  # the first gets the rest
            terms.append(Term(_pattern(factor, draft), in_front(share, draft)))
            scalar /= share
        else:
            grid, weight = _grid(factor, draft)
            terms.append(Term(grid))
            scalar *= sympy.sqrt(weight)
    if not terms:
        return [Term(draft.number(scalar))], []
    terms[0] = replace(terms[0], front=in_front(_under_one_root(scalar), draft))
    return terms, legends(each for each in factors if isinstance(each, Pattern))


def _written_out(factor: Pattern | Factor) -> Pattern | Factor:
    if not isinstance(factor, Pattern) or factor.is_general or factor.transposed:
        return factor
    is_small = factor.letter in "HD" and 2 <= factor.size <= _MOST_WRITTEN_OUT
    return factor.factor(_EXACT) if is_small else factor


def _share(scalar: Any, factor: Pattern) -> Any:
    """The 1/n or 1/√n that makes an average of a matrix of ones."""
    if factor.letter == "J" and getattr(factor.size, "free_symbols", None):
        for share in (1 / factor.size, 1 / sympy.sqrt(factor.size)):
            if not (scalar / share).free_symbols & factor.size.free_symbols:
                return share
    return sympy.S.One


def _grid(factor: Factor, draft: Draft) -> tuple[Grid, Any]:
    """A weight that all rows have goes to the scalar."""
    excerpt = matrix_excerpt(Kronecker((factor,)), draft.most)
    weights = set(excerpt.weights)
    if len(weights) != 1 or excerpt.rows.is_elided or excerpt.is_rounded:
        return grid_of(excerpt, draft), 1
    plain = replace(excerpt, weights=filled(_EXACT, len(excerpt.weights), 1))
    return grid_of(plain, draft), weights.pop()


def _under_one_root(scalar: Any) -> Any:
    """√2·√q/2 becomes √(q/2). Only what is positive may go under the root."""
    factors = sympy.Mul.make_args(scalar)
    roots = [each for each in factors if each.is_Pow and each.exp.is_Rational and each.exp.q == 2]
    if not any(each.free_symbols for each in roots) or len(factors) == 1:
        return scalar
    inside = sympy.Mul(*roots, *(abs(each) for each in factors if each.is_Rational))
    root = sympy.Pow(sympy.factor(inside**2), sympy.S.Half, evaluate=False)
    outside = scalar / inside
    return root if outside == 1 else sympy.Mul(outside, root, evaluate=False)


def _pattern(factor: Pattern, draft: Draft) -> str:
    size = draft.number(sympy.S.One * factor.size)
    if factor.letter == "J":
        return _ones(factor, draft)
    if factor.letter == "C":
        alpha, beta = factor.coefficients
        sign, beta = ("-", -beta) if beta.could_extract_minus_sign() else ("+", beta)
        first = "-" if alpha == -1 else in_front(alpha, draft)
        second = rf"{in_front(beta, draft)}\mathbf{{J}}_{{{size}}}"
        return rf"\left({first}\mathbf{{I}}_{{{size}}} {sign} {second}\right)"
    name = rf"\mathbf{{{LETTERS.get(factor.letter, factor.letter)}}}_{{{size}}}"
    if factor.coefficients:
        name += rf"\!\left({', '.join(map(draft.number, factor.coefficients))}\right)"
    return name + r"^{\top}" * factor.transposed


def _ones(factor: Pattern, draft: Draft) -> str:
    height, width = (sympy.S.One * size for size in factor.shape)
    if height == width:
        return rf"\mathbf{{J}}_{{{draft.number(width)}}}"
    if 1 in factor.shape:
        return rf"\mathbf{{1}}_{{{draft.number(height * width)}}}" + r"^{\top}" * bool(height == 1)
    sizes = (f"({draft.number(n)})" if n.is_Add else draft.number(n) for n in (height, width))
    return r"\mathbf{J}_{" + r" \times ".join(sizes) + "}"
