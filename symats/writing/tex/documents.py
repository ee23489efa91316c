"""`latex`: any result as a formula, as paragraphs and tables, or as a whole document."""

from symats.arithmetic import check_digits
from symats.arithmetic.quiet import quietly
from symats.core.accepted import HypothesisLike, LatexStyle
from symats.core.display import Displayed
from symats.core.hypothesis import Hypothesis, as_hypothesis
from symats.core.state import system_of
from symats.core.structured import Structured, is_general
from symats.errors import InputError
from symats.writing.report import Report, Style, notes
from symats.writing.reports import report_of
from symats.writing.tex.blocks import Display, in_notebook, on_page
from symats.writing.tex.drafts import Draft, fitted
from symats.writing.tex.fitted_displays import FORMS, formula
from symats.writing.tex.matrix_equations import terms_of
from symats.writing.tex.products import product
from symats.writing.tex.prose import as_tex
from symats.writing.tex.setting import typeset

_PREAMBLE = r"\documentclass{article}", r"\usepackage{amsmath}", r"\pagestyle{empty}"


@quietly
def latex(
    h: HypothesisLike | Displayed,
    *,
    style: LatexStyle = "matrix",
    significant: int | None = None,
    full: bool = False,
    standalone: bool = False,
) -> str:
    """A hypothesis as it stands, for use in math mode; call `latex(h.reduce())` for its root.

    Any other result gives paragraphs and tables, for text mode. `style` is "matrix" or
    "equations". Inexact entries get `significant` digits. Everything fits the page of `article`,
    and a comment says how, unless `full` asks for every entry and digit. `standalone` gives a
    whole document.
    """
    if style not in FORMS:
        raise InputError(f"Unknown style {style!r}. Choose matrix or equations.")
    digits = None if significant is None else check_digits(significant, "significant")
    options = Style(digits, full, on_page=True, form=style)
    if isinstance(h, Displayed) and not isinstance(h, Hypothesis):
        return as_latex(report_of(h, options), standalone=standalone)
    if isinstance(h, Structured) and is_general(h):
        from symats.writing.tex.general_statements import as_written, general_formula

        body = general_formula(as_written(h), options)
        return _document(Display(body).on_page()) if standalone else body
    hypothesis = as_hypothesis(h)
    body = formula(hypothesis, options)
    if not standalone:  # math mode has no room for sentences
        return "".join(f"% Note: {as_tex(note)}\n" for note in hypothesis.notes) + body
    # From the preamble the notes are printed, and `parse` still finds the formula alone.
    ending = (
        [f"\\AtEndDocument{{{as_latex([notes(hypothesis.notes)])}}}"] if hypothesis.notes else []
    )
    return _document(Display(body).on_page(), *ending)


@quietly
def as_latex(report: Report, *, standalone: bool = False) -> str:
    body = on_page(typeset(report))
    return _document(body) if standalone else body


@quietly
def notebook_latex(result: Displayed | Structured) -> str:
    style = Style(on_page=True)
    if isinstance(result, Structured):
        return _matrix_in_notebook(result)
    if not isinstance(result, Hypothesis):
        return in_notebook(typeset(report_of(result, style)))
    display = Display(formula(result, style))
    if result.notes:
        return in_notebook([display, *typeset([notes(result.notes)])])
    return f"${display.in_math()}$"


def _matrix_in_notebook(matrix: Structured) -> str:
    """The matrix alone, since it may as well be a covariance matrix."""

    def write(draft: Draft) -> list[str]:
        if not is_general(matrix):
            return [product(terms_of(system_of(as_hypothesis(matrix)).matrix, draft), draft)]
        from symats.writing.tex.general_matrices import general_terms
        from symats.writing.tex.general_statements import as_written

        terms, legends = general_terms(as_written(matrix), draft)
        return [product(terms, draft), *legends]

    return f"${Display(fitted(write, None, full=False)).in_math()}$"


def _document(body: str, *preamble: str) -> str:
    return "\n".join([*_PREAMBLE, *preamble, r"\begin{document}", body, r"\end{document}"])
