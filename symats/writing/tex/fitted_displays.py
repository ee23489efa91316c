"""Hypotheses and their conditions as displays that fit the page."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from symats.core.hypothesis import Hypothesis
from symats.core.state import general_of, system_of
from symats.core.system import System
from symats.writing.excerpt import Excerpt, Lines, shortened
from symats.writing.tex.blocks import Block, Display, Paragraph
from symats.writing.tex.drafts import Draft, fitted
from symats.writing.tex.equations import equations
from symats.writing.tex.grids import grid_of
from symats.writing.tex.inline import inline_relations, inline_vector
from symats.writing.tex.matrix_equations import matrix_equation, right_latex, terms_of
from symats.writing.tex.products import Term, definition
from symats.writing.tex.prose import Tex
from symats.writing.tex.registry import Style

__all__ = ["FORMS", "conditions", "defined", "formula", "gram", "inline_vector", "stated"]

FORMS = {"matrix": matrix_equation, "equations": equations}
_GRAM_COLUMNS = 2000


def formula(hypothesis: Hypothesis, style: Style) -> str:
    """Hθ = y with its conditions, for math mode."""
    if general := general_of(hypothesis):
        from symats.writing.tex.general_statements import general_formula  # it needs SymPy

        return general_formula(general, style)
    system = system_of(hypothesis)

    def write(draft: Draft) -> list[str]:
        lines = FORMS[style.form](system, hypothesis.names, draft)
        return draft.with_conditions(lines, system.assumed)

    return _fitted(write, hypothesis, style)


def stated(hypothesis: Hypothesis, style: Style) -> list[Block]:
    return [Display(formula(hypothesis, style))]


def conditions(relations: Sequence[Any]) -> list[Block]:
    return [Paragraph("This holds if ", inline_relations(relations), ".")] if relations else []


def defined(hypothesis: Hypothesis, letter: str, right_name: str, style: Style) -> Block:
    """The matrix and the right side, each under its name."""
    if hypothesis.shape[0] == 0:
        return Paragraph(Tex(f"${letter}$ and ${right_name}$ have no rows."))
    if general := general_of(hypothesis):
        from symats.writing.tex.general_statements import general_definition

        return general_definition(general, letter, rf", \qquad {right_name} = 0", style)
    system = system_of(hypothesis)

    def write(draft: Draft) -> list[str]:
        matrix = definition(letter, terms_of(system.matrix, draft), draft)
        right = f"{right_name} = {'0' if system.right is None else right_latex(system, draft)}"
        joined = rf"{matrix}, \qquad {right}"
        return [joined] if draft.fits(joined) else [matrix, right]

    return Display(_fitted(write, hypothesis, style, letter))


def gram(hypothesis: Hypothesis, style: Style) -> Block | None:
    if general := general_of(hypothesis):
        from symats.writing.tex.general_statements import as_written, general_definition

        return general_definition(as_written(general.gram), r"H^{\top}H", ".", style)
    system = system_of(hypothesis)
    if system.matrix.shape[1] > _GRAM_COLUMNS:
        return None

    def write(draft: Draft) -> list[str]:
        grid = grid_of(_gram(system, draft), draft)
        return [definition(r"H^{\top}H", [Term(grid)], draft) + "."]

    return Display(_fitted(write, hypothesis, style, "G"))


def _gram(system: System, draft: Draft) -> Excerpt:
    kernel, matrix = system.kernel, system.matrix
    lines = Lines.choose(matrix.shape[1], draft.most and draft.most[1])
    matrix.check_size(len(lines.places), max(matrix.shape))
    units = kernel.array(np.equal.outer(lines.places, np.arange(lines.total)).astype(int))
    product = matrix.apply_transposed(matrix.apply(units) * matrix.weights)[:, lines.places]
    excerpt = Excerpt(kernel, lines, lines, *kernel.weigh(kernel.tidy(product)))
    return shortened(excerpt) if draft.most else excerpt


def _fitted(
    write: Callable[[Draft], list[str]], hypothesis: Hypothesis, style: Style, letter: str = "H"
) -> str:
    digits = style.significant or (hypothesis.digits if style.full else None)
    return fitted(write, digits, full=style.full, letter=letter)
