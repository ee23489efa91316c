"""A matrix for general sizes as an author writes it, such as √(q/2)·(1, −1) ⊗ 1ᵀ."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import sympy

from symats.arithmetic import kernel_named
from symats.arithmetic.arrays import filled
from symats.core.general import General
from symats.matrices.blocks import Blocks
from symats.matrices.dense import Dense
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.matrices.naming import sizes_of_zero
from symats.matrices.sizes import has_symbols
from symats.writing.excerpt import matrix_excerpt
from symats.writing.tex.displays.drafts import Draft
from symats.writing.tex.displays.grids import Grid, grid_of
from symats.writing.tex.displays.legends import named
from symats.writing.tex.displays.products import Term, in_front
from symats.writing.tex.page import page

_EXACT = kernel_named("exact")
_OUTER_PRODUCT = [(True, True), (True, False)]  # h ⊗ hᵀ, which is written hhᵀ
_MOST_WRITTEN_OUT = 4  # a root of fixed size shows its entries up to here


def general_right(general: General, draft: Draft) -> str | None:
    """None if it is 0."""
    return _inline(general.right, draft) if general.right else None


def _inline(product: Kronecker, draft: Draft) -> str:
    general = General(product)
    if general.scalar.could_extract_minus_sign():
        return "-" + _inline(Kronecker.of(-general.scalar, *general.factors), draft)
    terms = general_terms(general, draft)
    return r" \otimes ".join(
        x.front + (x.body.latex() if isinstance(x.body, Grid) else x.body) for x in terms
    )


def _summands(cell: Sequence[Kronecker], draft: Draft) -> tuple[str, ...]:
    texts = [_inline(each, draft) for each in cell]
    return *texts[:1], *(f"- {x[1:]}" if x.startswith("-") else f"+ {x}" for x in texts[1:])


def _blocks(matrix: Blocks, draft: Draft) -> str:
    left, right = (size and draft.number(size) for size in matrix.vech)
    top = page().transposed
    if matrix.is_marks:
        return f"{named('variances', None, draft)}_{{{left or right}}}" + top * bool(right)
    cells = [
        [
            " ".join(_summands(cell, draft))
            or page().symbol("zero") + _index(sizes_of_zero(matrix, i, j), draft)
            for j, cell in enumerate(row)
        ]
        for i, row in enumerate(matrix.cells)
    ]
    if matrix.is_sum:
        return rf"\left({cells[0][0]}\right)"
    body = r" \\[4pt] ".join(" & ".join(row) for row in cells)
    before = f"{named('sort', None, draft)}_{{{left}}}{top} " if left else ""
    after = f" {named('sort', None, draft)}_{{{right}}}" if right else ""
    return rf"{before}\begin{{pmatrix}} {body} \end{{pmatrix}}{after}"


def general_terms(general: General, draft: Draft) -> list[Term]:
    factors = list(map(_written_out, general.factors))
    scalar, terms = general.scalar, list[Term]()
    for factor in factors:
        if not factor.is_dense:
            share = _share(scalar, factor) if terms else sympy.S.One  # the first gets the rest
            cell = factor.cells[0][0] if isinstance(factor, Blocks) and factor.is_sum else ()
            body = _pattern(factor, draft)
            terms.append(Term(body, in_front(share, draft), _summands(cell, draft)))
            scalar /= share
        else:
            grid, weight = _grid(factor, draft, is_factor=len(factors) > 1)
            terms.append(Term(grid))
            scalar *= sympy.sqrt(weight)
    if not terms:
        return [Term(draft.number(scalar))]
    if [(getattr(x, "is_marks", False), x.shape[1] == 1) for x in factors] == _OUTER_PRODUCT:
        terms = [Term(f"{terms[0].body} {terms[1].body}")]
    terms[0] = replace(terms[0], front=in_front(_under_one_root(scalar), draft))
    return terms


def _written_out(factor: Factor) -> Factor:
    if factor.is_general or factor.is_transposed or factor.kind not in ("helmert", "pairwise"):
        return factor
    is_small = 2 <= factor.shape[1] <= _MOST_WRITTEN_OUT
    return Dense(_EXACT, factor.weights, factor.rows) if is_small else factor


def _share(scalar: Any, factor: Factor) -> Any:
    """The 1/n or 1/√n that makes an average of a matrix of ones."""
    if factor.kind == "ones" and has_symbols(size := factor.shape[1]):
        for share in (1 / size, 1 / sympy.sqrt(size)):
            if not (scalar / share).free_symbols & size.free_symbols:
                return share
    return sympy.S.One


def _grid(factor: Factor, draft: Draft, *, is_factor: bool) -> tuple[Grid, Any]:
    """A weight that all rows have goes to the scalar."""
    excerpt = matrix_excerpt(Kronecker((factor,)), draft.most)
    weights = set(excerpt.weights)
    if len(weights) != 1 or excerpt.rows.is_elided or excerpt.is_rounded:
        return grid_of(excerpt, draft, is_factor=is_factor), 1
    plain = replace(excerpt, weights=filled(_EXACT, len(excerpt.weights), 1))
    return grid_of(plain, draft, is_factor=is_factor), weights.pop()


def _under_one_root(scalar: Any) -> Any:
    """√2·√q/2 becomes √(q/2), and 5·√q stays. Only what is positive may go under the root."""
    factors = sympy.Mul.make_args(scalar)
    roots = [each for each in factors if each.is_Pow and each.exp.is_Rational and each.exp.q == 2]
    if not any(each.free_symbols for each in roots) or len(factors) == 1:
        return scalar
    has_number = any(each.is_number for each in roots)
    inside = sympy.Mul(*roots, *(abs(x) for x in factors if x.is_Rational and has_number))
    root = sympy.Pow(sympy.factor(inside**2), sympy.S.Half, evaluate=False)
    outside = scalar / inside
    return root if outside == 1 else sympy.Mul(outside, root, evaluate=False)


def _pattern(factor: Factor, draft: Draft) -> str:
    if isinstance(factor, Blocks):
        return _blocks(factor, draft)
    size = draft.number(sympy.S.One * factor.sizes[0])
    if factor.kind == "ones":
        return _ones(factor, draft)
    coefficients = [sympy.S.One * each for each in factor.coefficients]
    if factor.kind == "compound":
        alpha, beta = coefficients
        sign, beta = ("-", -beta) if beta.could_extract_minus_sign() else ("+", beta)
        first = "-" if alpha == -1 else in_front(alpha, draft)
        second = f"{in_front(beta, draft)}{page().symbol('ones')}_{{{size}}}"
        return rf"\left({first}{page().symbol('identity')}_{{{size}}} {sign} {second}\right)"
    name = f"{named(factor.kind, factor.form, draft)}_{{{size}}}"
    if factor.coefficients:
        name += rf"\!\left({', '.join(map(draft.number, coefficients))}\right)"
    return name + page().transposed * factor.is_transposed


def _ones(factor: Factor, draft: Draft) -> str:
    height, width = (sympy.S.One * size for size in factor.shape)
    if height == width:
        return f"{page().symbol('ones')}_{{{draft.number(width)}}}"
    if 1 in factor.shape:
        column = f"{page().symbol('one')}_{{{draft.number(height * width)}}}"
        return column + page().transposed * bool(height == 1)
    return page().symbol("ones") + _index(factor.shape, draft)


def _index(shape: tuple[Any, ...], draft: Draft) -> str:
    sizes = [sympy.S.One * size for size in shape]
    texts = (f"({draft.number(n)})" if n.is_Add else draft.number(n) for n in sizes)
    return "_{" + r" \times ".join(texts) + "}" if shape else ""
