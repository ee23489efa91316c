"""Options that several commands share, in groups that a command takes as one parameter."""

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass, replace
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from symats.core.accepted import ArithmeticName, Language, LatexStyle
from symats.errors import InputError

if TYPE_CHECKING:
    from symats.core.hypothesis import Hypothesis
    from symats.core.inputs.gathering import Labelled
    from symats.core.structured import Structured
    from symats.writing.report import Style
    from symats.writing.tex.page import Page

Loaded = TypeVar("Loaded")


def option(panel: str | None, text: str, *names: str, **settings: Any) -> Any:
    return typer.Option(*names, help=text, rich_help_panel=panel, show_default=False, **settings)


def argument(metavar: str, text: str = "A file, - for standard input, or the text itself.") -> Any:
    return typer.Argument(metavar=metavar, help=text, show_default=False)


Plot = Annotated[Path | None, option("Output", "Also draw a .png, .pdf or .svg.", metavar="FILE")]
Estimate = Annotated[str | None, option(None, "The estimate of the parameters.", metavar="X")]
_COVARIANCE = option(None, "The covariance matrix of the estimate.", metavar="S")
Covariance = Annotated[str, _COVARIANCE]
OptionalCovariance = Annotated[str | None, _COVARIANCE]
CovarianceTolerance = Annotated[
    str | None,
    option(None, "Take eigenvalues of the correlation matrix up to this as 0.", metavar="TOL"),
]
Level = Annotated[str, option(None, "The level of the test; 0.05 by default.", metavar="LEVEL")]


@dataclass(frozen=True)
class Files:
    separator: Annotated[
        str | None, option("Tables", "What separates cells, such as ; or tab.", metavar="MARK")
    ] = None
    decimal: Annotated[str | None, option("Tables", "The decimal mark, . or ,", metavar="MARK")] = (
        None
    )
    sheet: Annotated[
        str | None, option("Tables", "Which sheet of a workbook to read.", metavar="NAME")
    ] = None
    encoding: Annotated[
        str | None, option("Tables", "The code page of a file, such as cp1250.", metavar="NAME")
    ] = None


@dataclass(frozen=True)
class Statement:
    """How a text states a hypothesis, also where the data supply the parameters."""

    y: Annotated[
        list[str] | None,
        option(
            "Hypothesis",
            "The right side, such as 1,0; once for each hypothesis, or none.",
            "--y",
            metavar="VALUES",
        ),
    ] = None
    rhs: Annotated[
        str | None, option("Hypothesis", "The column of the right side, or none.", metavar="NAME")
    ] = None
    rationalize: Annotated[
        bool, option("Hypothesis", "Read rounded decimals as fractions.", "--rationalize")
    ] = False
    language: Annotated[
        Language | None,
        option(
            "Hypothesis",
            "Read the text as r, python, matlab or latex.",
            metavar="NAME",
            case_sensitive=False,
        ),
    ] = None
    transpose: Annotated[
        bool | None,
        option("Hypothesis", "Whether the contrasts are columns.", "--transpose/--no-transpose"),
    ] = None
    variable: Annotated[
        str | None, option("Hypothesis", "Which matrix of a script is H.", metavar="NAME")
    ] = None

    def right_sides(self, count: int) -> list[str | None]:
        if self.y and len(self.y) != count:
            raise InputError(
                f"--y is given {len(self.y)} time(s) for {count} hypotheses. "
                "Give it once for each, in order, with none for one that needs none."
            )
        return [None if y == "none" else y for y in self.y or ["none"] * count]

    def keywords(self) -> dict[str, Any]:
        """As the library takes them, without the right sides."""
        return {name: value for name, value in vars(self).items() if name != "y"}


@dataclass(frozen=True)
class Reading(Files, Statement):
    names: Annotated[
        str | None, option("Hypothesis", "The parameters in order, such as a,b,c.", metavar="LIST")
    ] = None
    symbol: Annotated[
        list[str] | None,
        option("Hypothesis", "A name that is a constant, not a parameter.", metavar="NAME"),
    ] = None
    arithmetic: Annotated[
        ArithmeticName | None,
        option(
            "Arithmetic",
            "exact, precise or float. By default it follows the entries.",
            metavar="KIND",
        ),
    ] = None
    digits: Annotated[
        int | None,
        option(
            "Arithmetic",
            "Compute with this many digits. In verify, test and power, exact input stays exact.",
            metavar="N",
        ),
    ] = None
    tol: Annotated[
        str | None,
        option(
            "Arithmetic",
            "Singular values of H up to this share of the largest count as zero.",
            metavar="NUMBER",
        ),
    ] = None
    time_limit: Annotated[
        float | None,
        option(
            "Arithmetic",
            "The limit on symbolic work; 8 by default, inf for none.",
            metavar="SECONDS",
        ),
    ] = None
    header: Annotated[
        bool | None, option("Tables", "Whether the first row holds names.", "--header/--no-header")
    ] = None

    def hypotheses(self, texts: list[str], *, keep_exact: bool = False) -> list["Hypothesis"]:
        """With `keep_exact`, digits are for a later step and do not round the input."""
        from symats.reading.command_arguments import load_hypothesis

        options, rights = self._options(keep_exact), self.right_sides(len(texts))
        return [
            load_hypothesis(text, y=y, **options) for text, y in zip(texts, rights, strict=True)
        ]

    def covariance(self, text: str) -> "Labelled | Structured":
        from symats.reading.command_arguments import load_covariance

        return self._loaded(load_covariance, text, "--cov")

    def _loaded(self, load: Callable[..., Loaded], text: str, name: str) -> Loaded:
        options = self._options(keep_exact=False) | {"header": None, "sheet": None}
        try:
            return load(text, **options)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None

    def vector(self, text: str, name: str) -> "Labelled":
        from symats.reading.command_arguments import load_values

        values = self._loaded(load_values, text, name)
        if len(values.entries) != 1:
            raise InputError(
                f"{name} must be one row or column, but has {len(values.entries)} rows."
            )
        return replace(values, entries=values.entries[0], index=None)

    def estimate(self, x: str | None, cov: str | None) -> tuple[Any, Any]:
        return (
            None if x is None else self.vector(x, "--estimate"),
            None if cov is None else self.covariance(cov),
        )

    def _options(self, keep_exact: bool) -> dict[str, Any]:
        options = self.keywords()
        del options["time_limit"]
        options["symbols"] = ",".join(options.pop("symbol") or ())
        if keep_exact and self.arithmetic != "precise":
            options["digits"] = None
        return options


@dataclass(frozen=True)
class Output:
    json: Annotated[bool, option("Output", "Write JSON.", "--json")] = False
    output: Annotated[
        Path | None, option("Output", "Write to a file.", "--output", "-o", metavar="FILE")
    ] = None


@dataclass(frozen=True)
class Typeset(Output):
    latex: Annotated[bool, option("LaTeX", "Write LaTeX.", "--latex")] = False
    standalone: Annotated[
        bool, option("LaTeX", "Write a whole LaTeX document.", "--standalone")
    ] = False
    layout: Annotated[
        LatexStyle | None,
        option(
            "LaTeX", "matrix, plain, equations, equivalence or bare.", "--style", metavar="NAME"
        ),
    ] = None
    width: Annotated[
        str | None, option("LaTeX", "article, column, slide, or points.", metavar="SIZE")
    ] = None
    notation: Annotated[
        list[str] | None, option("LaTeX", r"Your own TeX: parameter=\mu.", metavar="NAME=TEX")
    ] = None
    no_definitions: Annotated[
        bool, option("LaTeX", "Do not define named matrices.", "--no-definitions")
    ] = False

    @property
    def wants_latex(self) -> bool:
        chosen = self.layout, self.width, self.notation, self.no_definitions
        return self.latex or self.standalone or any(chosen)

    @property
    def page(self) -> "Page":
        from symats.writing.tex.page import page_of

        pairs = [text.partition("=") for text in self.notation or ()]
        notation = {key.strip(): text for key, _, text in pairs}
        if len(notation) < len(pairs):
            raise InputError("--notation names a symbol twice. Give each once.")
        width, style = self.width or "article", self.layout or "matrix"
        points = re.fullmatch(r"([0-9]+(?:\.[0-9]*)?) ?(?:pt)?", width)
        size = float(points[1]) if points else width
        return page_of(style, size, notation, not self.no_definitions)

    @property
    def style(self) -> "Style":
        from symats.writing.report import Style

        return Style(on_page=self.wants_latex)


@dataclass(frozen=True)
class Matrices(Typeset):
    significant: Annotated[
        int | None,
        option("Output", "How many digits to show of inexact entries.", min=1, metavar="N"),
    ] = None
    full: Annotated[bool, option("Output", "Show every entry and digit.", "--full")] = False

    @property
    def style(self) -> "Style":
        from symats.arithmetic import check_digits

        if self.significant and self.wants_latex:
            check_digits(self.significant, "--significant")
        return replace(super().style, significant=self.significant, full=self.full)


def level_of(alpha: str) -> float:
    from symats.arithmetic import inexact_kernel
    from symats.inference.spectrum import check_level

    return float(check_level(alpha, inexact_kernel(None)))


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Let Typer see the fields of each dataclass parameter as options of the command."""
    declared = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        name: each.annotation for name, each in declared.items() if is_dataclass(each.annotation)
    }
    fields = {name: inspect.signature(group).parameters for name, group in groups.items()}
    parameters = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for name, each in declared.items()
        for parameter in (fields[name].values() if name in groups else [each])
    ]

    @wraps(command)
    def wrapper(**given: Any) -> None:
        built = {
            name: groups[name](**{key: given.pop(key) for key in keys})
            for name, keys in fields.items()
        }
        command(**given, **built)

    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper
