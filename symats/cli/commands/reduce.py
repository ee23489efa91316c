"""symats reduce."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

from symats.cli.options import Matrices, Reading, argument, option
from symats.cli.running import Answer, command, one_form
from symats.core.accepted import Form
from symats.errors import InputError

if TYPE_CHECKING:
    from symats.checking.symbols.trace_formulas import TraceFormulas
    from symats.core.hypothesis import Hypothesis


@command
def reduce(
    hypothesis: Annotated[str, argument("H")],
    reading: Reading,
    output: Matrices,
    form: Annotated[
        Form | None,
        option(None, "echelon (the default) or its mirror image, lower.", metavar="NAME"),
    ] = None,
    projection: Annotated[
        bool, option(None, "Give the projection form, which is a different test.", "--projection")
    ] = False,
    no_strict: Annotated[
        bool, option(None, "Reduce an inconsistent hypothesis too.", "--no-strict")
    ] = False,
    savings: Annotated[bool, option(None, "Measure the time that is saved.", "--savings")] = False,
    cov: Annotated[
        str | None,
        option(None, "Add tr(HΣHᵀ) and the degrees of freedom for this Σ.", metavar="S"),
    ] = None,
    export: Annotated[
        Literal["r", "python", "matlab", "csv"] | None,
        option(
            "Output",
            "Export to r, python, matlab or csv.",
            "--format",
            metavar="NAME",
            case_sensitive=False,
        ),
    ] = None,
) -> Answer:
    """Find the equivalent hypothesis with the fewest rows."""
    wants_latex = output.wants_latex
    one_form(json=output.json, latex=wants_latex, format=export)
    one_form(savings=savings, format=export)
    one_form(cov=cov, latex=wants_latex, format=export)
    one_form(significant=output.significant, json=output.json, format=export)
    for name, is_given in {"form": form, "no-strict": no_strict, "savings": savings}.items():
        one_form(projection=projection, **{name: is_given})
    (given,) = reading.hypotheses([hypothesis])
    if projection:
        result = given.projection()
    else:
        result = given.reduce(form or "echelon", strict=not no_strict)
    timings = None
    if savings:
        from symats.inference.savings import measure_savings

        timings = measure_savings(given)
    formulas = _formulas(result, None if cov is None else reading.covariance(cov))
    if output.json:
        from symats.writing.records.results import reduction_record

        record = reduction_record(given, result, formulas)
        return Answer(record | ({"savings": timings.seconds} if timings else {}), result.notes)
    if export:
        return _exported(result, export)
    from symats.writing.reports import report_of
    from symats.writing.reports.hypothesis import reduction

    saved = report_of(timings, output.style) if timings else []
    if wants_latex and not saved:
        from symats.writing.tex.documents import formula_latex

        code = formula_latex(result, output.style, output.page, standalone=output.standalone)
        return Answer(code, result.notes, is_code=True)
    said = reduction(given, result, formulas, output.style, projection=projection)
    return Answer([*said, *saved])


def _exported(result: "Hypothesis", language: str) -> Answer:
    from symats.writing.exports.code import export
    from symats.writing.reports.hypothesis import holds_if

    conditions = (str(holds_if(result.conditions)),) if result.conditions else ()
    return Answer(export(result, language), result.notes + conditions, is_code=True)


def _formulas(result: "Hypothesis", cov: Any) -> "TraceFormulas | None":
    """By default for symbolic sizes alone, with Σ = I."""
    from symats.core.hypothesis import Hypothesis
    from symats.core.state import general_of, system_of
    from symats.core.structured import kron

    if cov is None and not (general_of(result) and result.rank):
        return None
    if result.arithmetic != "exact":
        raise InputError(
            "--cov gives formulas, and so needs exact entries. Use --arithmetic exact, "
            "or symats test, which gives the degrees of freedom in any arithmetic."
        )
    from symats.checking.symbols.trace_formulas import trace_formulas

    if getattr(cov, "names", None):
        raise InputError("--cov is matched by position here. Give it without names.")
    is_homogeneous = general_of(result) or system_of(result).right is None
    homogeneous = result if is_homogeneous else Hypothesis(result.H)
    return trace_formulas(homogeneous, None if cov is None else kron(cov))
