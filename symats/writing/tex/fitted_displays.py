"""Hypotheses and their conditions as displays that fit the page."""

from collections.abc import Callable, Sequence

from symats.core.hypothesis import Hypothesis
from symats.core.state import general_of, system_of
from symats.writing.excerpt import gram_excerpt, scaled_gram
from symats.writing.report import Gram, Style
from symats.writing.tex.blocks import Display, Element, Prose
from symats.writing.tex.drafts import Draft, fitted
from symats.writing.tex.equations import equations
from symats.writing.tex.grids import grid_of
from symats.writing.tex.matrix_equations import matrix_equation, right_latex, terms_of
from symats.writing.tex.measures import LINE, width
from symats.writing.tex.products import Term, definition
from symats.writing.tex.prose import Tex, as_math

FORMS = {"matrix": matrix_equation, "equations": equations}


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


def defined(hypothesis: Hypothesis, letter: str, right_name: str, style: Style) -> Element:
    """The matrix and the right side, each under its name."""
    right_name = as_math(right_name)
    if hypothesis.shape[0] == 0:
        return Prose(Tex(f"${letter}$ and ${right_name}$ have no rows."))
    if general := general_of(hypothesis):
        from symats.writing.tex.general_statements import general_definition

        return general_definition(general, letter, style, right_name=right_name)
    system = system_of(hypothesis)

    def write(draft: Draft) -> list[str]:
        matrix = definition(letter, terms_of(system.matrix, draft), draft)
        right = f"{right_name} = {'0' if system.right is None else right_latex(system, draft)}"
        joined = rf"{matrix}, \qquad {right}"
        return [joined] if draft.fits(joined) else [matrix, right]

    return Display(_fitted(write, hypothesis, style, letter))


def grams(sides: Sequence[Gram], style: Style) -> list[Element]:
    """In one display, if each is a plain formula and there is room."""
    endings = [","] * (len(sides) - 1) + ["."]
    parts = [_gram(side, ending, style) for side, ending in zip(sides, endings, strict=True)]
    formulas = [each.formula for each in parts if isinstance(each, Display)]
    joined = " \\qquad\n".join(formulas)
    is_plain = len(formulas) == len(parts) and "%" not in joined
    return [Display(joined)] if is_plain and width(joined) <= LINE else parts


def _gram(side: Gram, ending: str, style: Style) -> Element:
    name = as_math(side.name)
    if general := general_of(side.hypothesis):
        from symats.writing.tex.general_statements import as_written, general_definition

        if (gram := scaled_gram(general, side.scale, side.of_right)) is None:
            return Prose(Tex(f"${name}$ has no closed form{ending}"))
        return general_definition(as_written(gram), name, style, end=ending)
    system = system_of(side.hypothesis)

    def write(draft: Draft) -> list[str]:
        grid = grid_of(gram_excerpt(system, draft.most and draft.most[1], side.scale), draft)
        return [definition(name, [Term(grid)], draft) + ending]

    return Display(_fitted(write, side.hypothesis, style, "G"))


def _fitted(
    write: Callable[[Draft], list[str]], hypothesis: Hypothesis, style: Style, letter: str = "H"
) -> str:
    digits = style.significant or (hypothesis.digits if style.full else None)
    return fitted(write, digits, full=style.full, letter=letter)
