"""Hypotheses and their conditions as displays that fit the page."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from symats.core.hypothesis import Hypothesis, as_hypothesis
from symats.core.state import general_of, source_of, system_of
from symats.core.structured import Structured
from symats.errors import InputError
from symats.writing.excerpt import gram_excerpt, scaled_gram
from symats.writing.plain.numbers import relation_text
from symats.writing.report import Gram, Style
from symats.writing.tex.blocks import Display, Element, Prose
from symats.writing.tex.displays.drafts import Draft, fitted
from symats.writing.tex.displays.equations import equations
from symats.writing.tex.displays.grids import Grid, grid_of
from symats.writing.tex.displays.matrix_equations import matrix_equation, right_latex, terms_of
from symats.writing.tex.displays.products import Term, definition, product
from symats.writing.tex.measures import width
from symats.writing.tex.numbers import number_latex
from symats.writing.tex.page import page
from symats.writing.tex.prose import Tex, as_math, as_tex


def formula(given: Hypothesis | Structured, style: Style) -> str:
    """Hθ = y with its conditions, for math mode. A matrix has symbolic sizes."""
    if page().style != "equivalence":
        return _fitted(lambda draft: _statement(given, draft), given, style)
    hypothesis = as_hypothesis(given)
    first = source_of(hypothesis) or hypothesis
    second = hypothesis.reduce() if first is hypothesis else hypothesis
    if not first.consistent:
        raise InputError(
            "The original hypothesis is inconsistent, so it is not equivalent to this one. "
            "Choose another style."
        )

    def write(draft: Draft) -> list[str]:
        draft.letter = "H"
        *above, left = _statement(first, draft, is_last=False)
        count, draft.letter = len(draft.definitions), "L"
        right, *below = _statement(second, draft, is_last=False)
        below += draft.definitions[count:]
        del draft.definitions[count:]
        options = [[f"{left}\n\\iff\n{right}"], [left, f"\\iff\n{right}"], [left, r"\iff", right]]
        lines = next((each for each in options if draft.fits(each[-1])), options[-1])
        return _closed([*above, *lines, *below], second, draft)

    return _fitted(write, second, style)


def _statement(given: Hypothesis | Structured, draft: Draft, *, is_last: bool = True) -> list[str]:
    if isinstance(given, Structured) or general_of(given):
        from symats.writing.tex.displays.general_statements import (
            general_statement,  # it needs SymPy
        )

        lines = general_statement(given, draft)
    elif page().style == "bare":
        if not given.shape[0]:
            raise InputError("This matrix has no rows, so there is nothing to set on its own.")
        lines = [product(terms_of(system_of(given).matrix, draft), draft)]
    else:
        write = equations if page().style == "equations" else matrix_equation
        lines = write(system_of(given), given.names, draft)
    return _closed(lines, given, draft) if is_last else lines


def _closed(lines: list[str], given: Hypothesis | Structured, draft: Draft) -> list[str]:
    """With the conditions, which a bare matrix has no place for."""
    if isinstance(given, Structured):
        return lines
    assumed = (general_of(given) or system_of(given)).assumed
    if page().style == "bare" and assumed:
        draft.remark(f"This holds if {as_tex(' and '.join(map(relation_text, assumed)))}.")
    return lines if page().style == "bare" else draft.with_conditions(lines, assumed)


def defined(hypothesis: Hypothesis, letter: str, right_name: str, style: Style) -> Element:
    """The matrix and the right side, each under its name."""
    right_name = as_math(right_name)
    if hypothesis.shape[0] == 0:
        return Prose(Tex(f"${letter}$ and ${right_name}$ have no rows."))
    if general := general_of(hypothesis):
        from symats.writing.tex.displays.general_statements import general_definition

        return general_definition(general, letter, style, right_name=right_name)
    system = system_of(hypothesis)

    def write(draft: Draft) -> list[str]:
        matrix = definition(letter, terms_of(system.matrix, draft), draft)
        right = f"{right_name} = {'0' if system.right is None else right_latex(system, draft)}"
        joined = rf"{matrix}, \qquad {right}"
        return [joined] if draft.fits(joined) else [matrix, right]

    return Display(_fitted(write, hypothesis, style, letter))


def assigned(matrices: Mapping[str, Any]) -> Element:
    """Small matrices side by side. In Python, Σ₂ is called cov2."""

    def equation(name: str, matrix: Any) -> str:
        cells = [[number_latex(entry, None) for entry in row] for row in matrix.tolist()]
        letter = name.replace("cov", r"\Sigma").replace("2", "_{2}")
        return f"{letter} = {Grid(cells, [''] * len(cells)).latex()}"

    return Display(", \\qquad\n".join(equation(*each) for each in matrices.items()))


def grams(sides: Sequence[Gram], style: Style) -> list[Element]:
    """In one display, if each is a plain formula and there is room."""
    endings = [","] * (len(sides) - 1) + ["."]
    parts = [_gram(side, ending, style) for side, ending in zip(sides, endings, strict=True)]
    formulas = [each.formula for each in parts if isinstance(each, Display)]
    joined = " \\qquad\n".join(formulas)
    is_plain = len(formulas) == len(parts) and "%" not in joined
    return [Display(joined)] if is_plain and width(joined) <= page().line else parts


def _gram(side: Gram, ending: str, style: Style) -> Element:
    name = as_math(side.name)
    if general := general_of(side.hypothesis):
        from symats.writing.tex.displays.general_statements import as_written, general_definition

        if (gram := scaled_gram(general, side.scale, side.of_right)) is None:
            return Prose(Tex(f"${name}$ has no closed form{ending}"))
        return general_definition(as_written(gram), name, style, end=ending)
    system = system_of(side.hypothesis)

    def write(draft: Draft) -> list[str]:
        grid = grid_of(gram_excerpt(system, draft.most and draft.most[1], side.scale), draft)
        return [definition(name, [Term(grid)], draft) + ending]

    return Display(_fitted(write, side.hypothesis, style, "G"))


def _fitted(
    write: Callable[[Draft], list[str]], given: object, style: Style, letter: str = "H"
) -> str:
    digits = style.significant or (getattr(given, "digits", None) if style.full else None)
    return fitted(write, digits, full=style.full, letter=letter)
