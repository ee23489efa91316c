"""A hypothesis of fixed size as a matrix equation."""

from fractions import Fraction

from symats.core.inputs.system import System
from symats.matrices.closed_forms import Ones
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.matrices.values import Names
from symats.writing.excerpt import Places, matrix_excerpt, right_excerpt
from symats.writing.tex.drafts import Draft
from symats.writing.tex.grids import Grid, column, grid_of
from symats.writing.tex.legends import LETTERS
from symats.writing.tex.products import Term, equation, in_front


def matrix_equation(system: System, names: Names | None, draft: Draft) -> list[str]:
    matrix = system.matrix
    if not matrix.shape[0]:
        zeros = Ones(matrix.shape[1], 1, Fraction(0), ring=matrix.ring)
        return equation([Term(factor_grid(zeros, draft))], _parameters(names, draft), "0", draft)
    terms = terms_of(matrix, draft)
    right = r"\boldsymbol{0}" if matrix.shape[0] > 1 else "0"
    if system.right is not None:
        right = right_latex(system, draft)
    return equation(terms, _parameters(names, draft), right, draft)


def right_latex(system: System, draft: Draft) -> str:
    rows = Places.choose(system.matrix.shape[0], draft.most and draft.most[0])
    values = draft.shown(right_excerpt(system, rows, full=not draft.most)).values()[:, 0]
    entries = list(map(draft.number, values))
    return entries[0] if len(entries) == 1 else column(rows.with_gap(entries, r"\vdots"))


def _parameters(names: Names | None, draft: Draft) -> str:
    if names is None:
        return r"\boldsymbol{\theta}"
    lines = Places.choose(len(names), draft.most and draft.most[1])
    if lines.is_elided:
        draft.remark("To fit the page, dots stand for some of the entries.")
    return column(lines.with_gap(draft.names(names, lines.places), r"\vdots"))


def terms_of(matrix: Kronecker, draft: Draft) -> list[Term]:
    """Numbers among the factors go in front of the next matrix."""
    terms: list[Term] = []
    numbers: list[Factor] = []
    for place, factor in enumerate(matrix.factors, 1):
        if factor.shape == (1, 1) and place < len(matrix.factors):
            numbers.append(factor)
            continue
        if factor.kind == "ones":
            numbers.append(Ones(1, 1, factor.unweighted()[0], ring=factor.ring))
        terms.append(Term(_factor(factor, draft), _in_front(numbers, draft)))
        numbers = []
    return terms


def _in_front(numbers: list[Factor], draft: Draft) -> str:
    if not numbers:
        return ""
    excerpt = draft.shown(matrix_excerpt(Kronecker(tuple(numbers)), draft.most))
    return in_front(excerpt.values()[0, 0], draft)


def _factor(factor: Factor, draft: Draft) -> str | Grid:
    """Of a matrix of ones, without its weight."""
    height, width = factor.shape
    if factor.kind in ("identity", "centering"):
        return rf"\mathbf{{{LETTERS[factor.kind]}}}_{{{width}}}"
    if factor.kind == "ones":
        size = width if height == width else rf"{height} \times {width}"
        return rf"\mathbf{{J}}_{{{size}}}"
    return factor_grid(factor, draft)


def factor_grid(factor: Factor, draft: Draft) -> Grid:
    return grid_of(draft.excerpt(Kronecker((factor,)), draft.most), draft)
