"""`latex`: any result as a formula, as paragraphs and tables, or as a whole document."""

from collections.abc import Mapping
from dataclasses import replace

from symats.arithmetic import check_digits
from symats.arithmetic.quiet import quietly
from symats.core.accepted import HypothesisLike, LatexStyle, LatexWidth, VectorLike
from symats.core.display import Displayed
from symats.core.hypothesis import Hypothesis, as_hypothesis
from symats.core.inputs.gathering import gather, truth
from symats.core.inputs.names import typeset_key
from symats.core.state import general_of, parameter_of, system_of
from symats.core.structured import Structured, is_general, kronecker_of
from symats.errors import InputError
from symats.matrices.sizes import symbols_in
from symats.writing.report import Matrix, Report, Style, notes
from symats.writing.reports import report_of
from symats.writing.tex.blocks import Display, in_notebook, on_page
from symats.writing.tex.displays.fitted_displays import formula
from symats.writing.tex.page import Page, page, page_of, writing_on
from symats.writing.tex.prose import as_tex
from symats.writing.tex.setting import typeset

_PREAMBLE = r"\documentclass{article}", r"\usepackage{amsmath}", r"\pagestyle{empty}"


@quietly
def latex(
    h: HypothesisLike | VectorLike | Displayed,
    *,
    style: LatexStyle = "matrix",
    significant: int | None = None,
    full: bool = False,
    standalone: bool = False,
    notation: Mapping[str, str] | None = None,
    width: LatexWidth = "article",
    definitions: bool = True,
) -> str:
    """A hypothesis as it stands, for use in math mode; call `latex(h.reduce())` for its root.

    Any other result gives paragraphs and tables, for text mode. `style` is "matrix", "plain" (one
    ordinary matrix), "equations", "equivalence" (Hθ = y ⇔ Lθ = ỹ) or "bare" (a matrix, a vector
    or a result's tables alone). `notation` maps symbols such as "parameter" to your own TeX, and
    `definitions=False` leaves out those of named matrices. Inexact entries get `significant`
    digits. Everything fits the `width` of an "article", a "column", a "slide" or so many points,
    and a comment says how, unless `full` asks for every entry and digit. `standalone` gives a
    whole document.
    """
    chosen = page_of(style, width, notation, truth(definitions, "definitions"))
    digits = None if significant is None else check_digits(significant, "significant")
    options = Style(digits, full, on_page=True)
    if isinstance(h, Displayed) and not isinstance(h, Hypothesis):
        return as_latex(report_of(h, options), chosen, standalone=standalone)
    if style == "bare" and getattr(h, "is_ZeroMatrix", False):  # y = 0, at general sizes
        return chosen.symbol("zero")
    if style == "bare" and not isinstance(h, Hypothesis | Structured):
        array = gather(h, "H").array
        h = array[:, None] if array.ndim == 1 else h
    given = h if isinstance(h, Structured) and is_general(h) else as_hypothesis(h)
    return formula_latex(given, options, chosen, standalone=standalone)


@quietly
def formula_latex(
    given: Hypothesis | Structured, style: Style, chosen: Page, *, standalone: bool
) -> str:
    remarks = given.notes if isinstance(given, Hypothesis) else ()
    with writing_on(chosen, _letter(given)):
        body = formula(given, style)
        if not standalone:  # math mode has no room for sentences
            return "".join(f"% Note: {as_tex(note)}\n" for note in remarks) + body
        # From the preamble the notes are printed, and `parse` still finds the formula alone.
        ending = f"\\AtEndDocument{{{as_latex([notes(remarks)], replace(chosen, style='matrix'))}}}"
        return _document(Display(body).on_page(), *[ending] * bool(remarks))


@quietly
def as_latex(report: Report, chosen: Page | None = None, *, standalone: bool = False) -> str:
    with writing_on(chosen or Page(), _parameter(report)):
        if page().style == "equivalence":
            raise InputError("The style equivalence is for a hypothesis. Leave the style out.")
        body = on_page(typeset(report))
        return _document(body) if standalone else body


@quietly
def notebook_latex(result: Displayed | Structured) -> str:
    style = Style(on_page=True)
    if not isinstance(result, Hypothesis | Structured):
        report = report_of(result, style)
        with writing_on(Page(), _parameter(report)):
            return in_notebook(typeset(report))
    # A matrix stands alone, since it may as well be a covariance matrix.
    chosen = Page("bare" if isinstance(result, Structured) else "matrix")
    with writing_on(chosen, _letter(result)):
        display = Display(formula(result if is_general(result) else as_hypothesis(result), style))
    if isinstance(result, Hypothesis) and result.notes:
        return in_notebook([display, *typeset([notes(result.notes)])])
    return f"${display.in_math()}$"


def _letter(given: Hypothesis | Structured) -> str | None:
    """The author's letter for the parameter, or else one that no symbol in H or y has."""
    if own := parameter_of(given):
        return own
    if isinstance(given, Structured):
        symbols = symbols_in(kronecker_of(given).scalars)
    elif general := general_of(given):
        symbols = general.symbols
    elif given.arithmetic == "exact":
        system = system_of(given)
        symbols = symbols_in(
            [*system.matrix.scalars, *(() if system.right is None else system.right)]
        )
    else:
        return None
    taken = {typeset_key(each.name).rstrip("0123456789") for each in symbols}
    return next((letter for letter in "θμξηψ" if typeset_key(letter) not in taken), None)


def _parameter(report: Report) -> str | None:
    found = {parameter_of(block.hypothesis) for block in report if isinstance(block, Matrix)}
    return found.pop() if len(found) == 1 else None


def _document(body: str, *preamble: str) -> str:
    wider = [rf"\setlength{{\textwidth}}{{{page().line / 0.95:.0f}pt}}"] * (page().line > Page.line)
    lines = [*_PREAMBLE, *wider, *preamble, r"\begin{document}", body, r"\end{document}"]
    return "\n".join(lines)
