"""symats test, on an estimate, or as `sample_test` on the groups of a data file."""

from dataclasses import asdict, dataclass, fields, replace
from typing import TYPE_CHECKING, Annotated

from symats.cli.data_options import Columns, Resampling, column_names, data_table, within_factors
from symats.cli.options import (
    CovarianceTolerance,
    Estimate,
    Files,
    OptionalCovariance,
    Reading,
    Typeset,
    argument,
    option,
)
from symats.cli.running import Answer, command
from symats.core.accepted import EstimandName, SampleMethod, Variance
from symats.errors import InputError
from symats.progress import progress_bar

if TYPE_CHECKING:
    from symats.analysis.data.layouts import Layout
    from symats.core.hypothesis import Hypothesis
    from symats.matrices.values import Names
    from symats.writing.report import Report

_FILE_OPTIONS = [each.name for each in fields(Files)]
_METHODS = "weighted (the default), box or wald. With --data also welch or pearson; box by default."


@dataclass(frozen=True)
class DataFile(Resampling, Columns):
    data: Annotated[
        str | None, option("Data", "A table, in place of --estimate and --cov.", metavar="FILE")
    ] = None
    response: Annotated[
        list[str] | None,
        option("Data", "The variables, as a,b,c or a:c. By default H's names.", metavar="COLUMNS"),
    ] = None
    estimand: Annotated[
        EstimandName,
        option("Data", "mean (the default), covariance or correlation.", metavar="NAME"),
    ] = "mean"
    variance: Annotated[
        Variance,
        option("Data", "delta (the default), or jackknife for correlations.", metavar="NAME"),
    ] = "delta"


@command
def test(
    hypothesis: Annotated[str, argument("H")],
    data: DataFile,
    reading: Reading,
    output: Typeset,
    estimate: Estimate = None,
    cov: OptionalCovariance = None,
    method: Annotated[SampleMethod | None, option(None, _METHODS, metavar="NAME")] = None,
    cov_tol: CovarianceTolerance = None,
) -> Answer:
    """Compute the statistics and the p-value for an estimate, or from a data file."""
    if data != DataFile():
        unfit = {"estimate": estimate, "cov": cov, "cov_tol": cov_tol}
        return _on_data(hypothesis, data, reading, output, method, **unfit)
    if estimate is None or cov is None:
        raise InputError("Give --estimate and --cov, or a data file as --data.")
    if method in ("welch", "pearson"):
        raise InputError(f"--method {method} needs the samples. Give a data file as --data.")
    from symats.inference.decisions import ats_test
    from symats.writing.records.results import decision_record
    from symats.writing.reports import report_of
    from symats.writing.reports.assessment import order_hint

    (given,) = reading.hypotheses([hypothesis], keep_exact=True)
    result = ats_test(
        given,
        *reading.estimate(estimate, cov),
        method=method or "weighted",
        digits=reading.digits,
        cov_tol=cov_tol,
    )
    notes = given.notes + order_hint(given, result.method)
    if output.json:
        return Answer(decision_record(result), notes + result.notes)
    said = report_of(result, output.style)
    return Answer(said if output.wants_latex else _framed(given, said, notes), notes)


def _framed(given: "Hypothesis", said: "Report", texts: tuple[str, ...]) -> "Report":
    from symats.writing.report import notes
    from symats.writing.reports.hypothesis import as_read

    return [*as_read(given), *said, notes(texts)]


def _on_data(
    text: str,
    data: DataFile,
    reading: Reading,
    output: Typeset,
    method: str | None,
    **unfit: object,
) -> Answer:
    """`unfit` are the options of `test` that belong to an estimate."""
    from symats.analysis.data.design import Factor
    from symats.analysis.data.named_samples import parameter_names, samples_of
    from symats.analysis.hypotheses.ambiguous_levels import warn_of_readings
    from symats.analysis.methods.resampling import plan_resampling
    from symats.analysis.sample_test.procedure import decide
    from symats.core.inputs.names import listing
    from symats.writing.records.analyses import sample_test_record
    from symats.writing.reports import report_of
    from symats.writing.reports.assessment import order_hint

    _check_options(text, data, {**unfit, "digits": reading.digits})
    # The options for tables are meant for the data, and H is read as it presents itself.
    plain = replace(reading, separator=None, decimal=None, sheet=None, encoding=None)
    (given,) = plain.hypotheses([text], keep_exact=True)
    arranged, estimand = _layout(data, reading, given), data.estimand
    parameters = parameter_names(arranged, estimand)
    given = _on_parameters(given, parameters, text, plain)
    factors = arranged.design.between
    is_one_factor = len(factors) == 1 and factors[0].parameters() == parameters
    warn_of_readings(text, factors[0] if is_one_factor else Factor("", parameters), given)
    with progress_bar("Resampling") as progress:
        plan = plan_resampling(data.resampling, data.n_resamples, data.rng, progress)
        result = decide(given, samples_of(arranged), estimand, method or "box", plan, data.variance)
    hint = order_hint(given, result.method)
    notes = result.notes + hint
    if output.json:
        return Answer({**sample_test_record(result), "parameters": parameters}, notes)
    said = report_of(result, output.style)
    if not output.wants_latex:
        said = _framed(given, [f"θ lists {listing(parameters, 12)}.", *said], hint)
    return Answer(said, notes)


def _check_options(text: str, data: DataFile, unfit: dict[str, object]) -> None:
    if data.data is None:
        used = next(name for name, value in asdict(data).items() if value != vars(DataFile())[name])
        raise InputError(f"--{used.replace('_', '-')} needs a data file. Name it with --data.")
    if given := [name for name, value in unfit.items() if value is not None]:
        raise InputError(
            f"--{given[0].replace('_', '-')} does not go with --data, from which the estimate "
            "and its covariance are computed, in floats. Leave one of them out."
        )
    if text == data.data == "-":
        raise InputError("Standard input can hold H or the data, but not both. Name a file.")


def _layout(data: DataFile, reading: Reading, given: "Hypothesis") -> "Layout":
    from symats.analysis.data.layouts import read_layout
    from symats.core.inputs.names import listing

    table = data_table(data.data or "", **{key: vars(reading)[key] for key in _FILE_OPTIONS})
    responses = column_names(data.response, table.columns)
    if not responses and not (given.names and set(given.names) <= set(table.columns)):
        raise InputError(
            f"Name the variables with --response. The data have {listing(list(table.columns), 20)}."
        )
    within = within_factors(data.within, table.columns)
    return read_layout(
        table,
        responses or given.names,
        data.subject,
        column_names(data.between, table.columns),
        within,
        drop_incomplete=data.drop_incomplete,
        multivariate=all(name in table.columns for name in within),
        for_effects=False,
    )


def _on_parameters(
    given: "Hypothesis", parameters: "Names", text: str, reading: Reading
) -> "Hypothesis":
    """Names in H are matched with those of θ, unless --names has put them in order."""
    from symats.analysis.hypotheses.stated import aligned_with
    from symats.core.inputs.names import listing
    from symats.core.state import system_of

    known = set(parameters)
    unknown = [name for name in given.names or () if name not in known]
    if given.names and not unknown and given.names != parameters:
        if reading.names is not None or text == "-":  # reading again would rename, or find nothing
            return aligned_with(given, [parameters])
        in_order = replace(reading, names=",".join(f"`{name}`" for name in parameters))
        return in_order.hypotheses([text], keep_exact=True)[0]
    if unknown and (reading.names is None or len(unknown) < len(given.names or ())):
        raise InputError(
            f"H names {listing(unknown)}, but θ lists {listing(parameters, 20)}. Use these names, "
            "or list your own in this order with --names."
        )
    if parameters and system_of(given).matrix.shape[1] != len(parameters):
        raise InputError(
            f"H has {given.shape[1]} columns, but θ has {len(parameters)} entries: "
            f"{listing(parameters, 20)}. Check --response, --between and --estimand."
        )
    return given
