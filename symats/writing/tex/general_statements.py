"""Hθ = y for general sizes, and its part in a derivation."""

from symats.core.exact_form import in_exact_form
from symats.core.general import General
from symats.core.structured import Structured, kronecker_of
from symats.errors import InputError
from symats.writing.report import Style
from symats.writing.tex.blocks import Display, Element
from symats.writing.tex.drafts import Draft, fitted
from symats.writing.tex.general_matrices import general_sides
from symats.writing.tex.products import definition, equation


def general_formula(general: General, style: Style) -> str:
    if style.form != "matrix":
        raise InputError(
            "For symbolic sizes the rows cannot be listed as equations. "
            "Choose the style matrix, or put in the sizes first, with subs."
        )

    def write(draft: Draft) -> list[str]:
        if general.shape[0] == 0:
            return ["0 = 0"]
        terms, right, legends = general_sides(general, draft)
        right = right or ("0" if general.shape[0] == 1 else r"\boldsymbol{0}")
        lines = equation(terms, r"\boldsymbol{\theta}", right, draft)
        return [*draft.with_conditions(lines, general.assumed), *legends]

    return fitted(write, style.significant, full=style.full)


def as_written(matrix: Structured) -> General:
    """To be typeset and no more: a factor may be transposed, which has no root in closed form."""
    return General(in_exact_form(kronecker_of(matrix)))


def general_definition(
    general: General, name: str, style: Style, *, right_name: str = "", end: str = ""
) -> Element:
    def write(draft: Draft) -> list[str]:
        terms, right, legends = general_sides(general, draft)
        ending = rf", \qquad {right_name} = {right or 0}" if right_name else end
        line = definition(name, terms, draft)
        if draft.fits(line + ending):
            return [line + ending, *legends]
        return [line, *filter(None, [ending.partition(r"\qquad ")[2]]), *legends]

    letter = name if name.isalpha() else "G"
    return Display(fitted(write, style.significant, full=style.full, letter=letter))
