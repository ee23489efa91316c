"""A hypothesis of fixed size as a matrix equation."""

from fractions import Fraction
from operator import le

from symats.core.inputs.system import System
from symats.matrices.closed_forms import Ones
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.matrices.values import Names
from symats.writing.excerpt import Places, matrix_excerpt, names_continue, right_excerpt
from symats.writing.tex.displays.drafts import Draft, more
from symats.writing.tex.displays.equations import equations
from symats.writing.tex.displays.grids import Grid, column, grid_of
from symats.writing.tex.displays.products import Term, equation, in_front
from symats.writing.tex.page import page

_NAMED = ("helmert", "triangle", "pairwise")  # dots would hide how their rows end


def matrix_equation(system: System, names: Names | None, draft: Draft) -> list[str]:
    matrix = system.matrix
    if not matrix.shape[0]:
        zeros = Ones(matrix.shape[1], 1, Fraction(0), ring=matrix.ring)
        return equation([Term(factor_grid(zeros, draft))], _parameters(names, draft), "0", draft)
    if _is_clearer_as_equations(system, draft):
        return equations(system, names, draft)
    terms = terms_of(matrix, draft)
    right = page().symbol("zero") if matrix.shape[0] > 1 else "0"
    if system.right is not None:
        right = right_latex(system, draft)
    return equation(terms, _parameters(names, draft), right, draft)


def _is_clearer_as_equations(system: System, draft: Draft) -> bool:
    """Where dots would mislead, and for one sum of covariances."""
    matrix, chosen = system.matrix, page()
    if len(matrix.matrices) > 1 or not draft.most:
        return False
    if chosen.is_triangle and matrix.shape[0] == 1 and chosen.style != "plain":
        return "parameter" not in chosen.notation or draft.excerpt(matrix, draft.most).dots_mislead
    excerpt = draft.excerpt(matrix, draft.most)
    return excerpt.dots_mislead or right_excerpt(system, excerpt.rows, full=True).dots_mislead


def right_latex(system: System, draft: Draft) -> str:
    rows = Places.choose(system.matrix.shape[0], draft.most and draft.most[0])
    excerpt = draft.shown(right_excerpt(system, rows, full=not draft.most))
    entries = list(map(draft.number, excerpt.values()[:, 0]))
    gap = draft.dots(excerpt, rows, r"\vdots")
    return entries[0] if len(entries) == 1 else column(rows.with_gap(entries, gap))


def _parameters(names: Names | None, draft: Draft) -> str:
    if names is None or "parameter" in page().notation:
        return page().symbol("parameter")
    lines = Places.choose(len(names), draft.most and draft.most[1])
    with_dots = not lines.is_elided or names_continue(names, lines)
    if lines.is_elided:
        draft.elides(with_dots=with_dots)
    gap = r"\vdots" if with_dots else more(lines.total - len(lines.places))
    return column(lines.with_gap(draft.names(names, lines.places), gap))


def terms_of(matrix: Kronecker, draft: Draft) -> list[Term]:
    """Numbers among the factors go in front of the next matrix."""
    if page().style == "plain" and all(map(le, matrix.shape, draft.most or matrix.shape)):
        return [Term(grid_of(draft.excerpt(matrix, draft.most), draft))]
    terms: list[Term] = []
    numbers: list[Factor] = []
    for place, factor in enumerate(matrix.factors, 1):
        if factor.shape == (1, 1) and place < len(matrix.factors):
            numbers.append(factor)
            continue
        if factor.kind in _NAMED and draft.excerpt(Kronecker((factor,)), draft.most).is_elided:
            from symats.writing.tex.displays.general_statements import named_term

            terms.append(named_term(Kronecker((*numbers, factor)), draft))
            numbers = []
            continue
        if factor.kind == "ones":
            numbers.append(Ones(1, 1, factor.unweighted()[0], ring=factor.ring))
        terms.append(
            Term(_factor(factor, draft, len(matrix.matrices) > 1), _in_front(numbers, draft))
        )
        numbers = []
    return terms


def _in_front(numbers: list[Factor], draft: Draft) -> str:
    if not numbers:
        return ""
    excerpt = draft.shown(matrix_excerpt(Kronecker(tuple(numbers)), draft.most))
    return in_front(excerpt.values()[0, 0], draft)


def _factor(factor: Factor, draft: Draft, is_factor: bool) -> str | Grid:
    """Of a matrix of ones, without its weight."""
    height, width = factor.shape
    if factor.kind in ("identity", "centering"):
        return f"{page().symbol(factor.kind)}_{{{width}}}"
    if factor.kind == "ones":
        size = width if height == width else rf"{height} \times {width}"
        return f"{page().symbol('ones')}_{{{size}}}"
    return factor_grid(factor, draft, is_factor=is_factor)


def factor_grid(factor: Factor, draft: Draft, *, is_factor: bool = False) -> Grid:
    return grid_of(draft.excerpt(Kronecker((factor,)), draft.most), draft, is_factor=is_factor)
