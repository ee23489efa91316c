"""Hθ = y for general sizes, and its part in a derivation."""

from symats.core.exact_form import in_exact_form
from symats.core.general import General
from symats.core.hypothesis import Hypothesis
from symats.core.state import general_of
from symats.core.structured import Structured, kronecker_of
from symats.errors import InputError
from symats.matrices.kronecker import Kronecker
from symats.writing.report import Style
from symats.writing.tex.blocks import Display, Element
from symats.writing.tex.displays.drafts import Draft, fitted
from symats.writing.tex.displays.general_matrices import general_right, general_terms
from symats.writing.tex.displays.products import Term, definition, equation, product
from symats.writing.tex.page import page


def general_statement(given: Hypothesis | Structured, draft: Draft) -> list[str]:
    general = as_written(given) if isinstance(given, Structured) else general_of(given)
    assert general is not None
    if page().style == "equations":
        raise InputError(
            "For symbolic sizes the rows cannot be listed as equations. "
            "Choose the style matrix, or put in the sizes first, with subs."
        )
    if page().style == "bare":
        return [product(general_terms(general, draft), draft)]
    if general.shape[0] == 0:
        return ["0 = 0"]
    terms = general_terms(general, draft)
    zero = "0" if general.shape[0] == 1 else page().symbol("zero")
    return equation(terms, page().symbol("parameter"), general_right(general, draft) or zero, draft)


def as_written(matrix: Structured) -> General:
    """To be typeset and no more: a factor may be transposed, which has no root in closed form."""
    return General(in_exact_form(kronecker_of(matrix)))


def named_term(matrix: Kronecker, draft: Draft) -> Term:
    """A closed form of fixed size, with the numbers before it, as for a general size."""
    (term,) = general_terms(as_written(Structured(matrix.as_given())), draft)
    return term


def general_definition(
    general: General, name: str, style: Style, *, right_name: str = "", end: str = ""
) -> Element:
    def write(draft: Draft) -> list[str]:
        terms, right = general_terms(general, draft), general_right(general, draft)
        ending = rf", \qquad {right_name} = {right or 0}" if right_name else end
        line = definition(name, terms, draft)
        if draft.fits(line + ending):
            return [line + ending]
        return [line, *filter(None, [ending.partition(r"\qquad ")[2]])]

    letter = name if name.isalpha() else "G"
    return Display(fitted(write, style.significant, full=style.full, letter=letter))
