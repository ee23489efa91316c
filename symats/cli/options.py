"""Options that several commands share, in groups that a command takes as one parameter."""

import inspect
from collections.abc import Callable
from dataclasses import asdict, dataclass, is_dataclass, replace
from enum import Enum
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from symats.errors import InputError

if TYPE_CHECKING:
    from symats.core.hypothesis import Hypothesis
    from symats.core.inputs.values import Labelled
    from symats.core.structured import Structured

Loaded = TypeVar("Loaded")


def option(panel: str | None, text: str, *names: str, **settings: Any) -> Any:
    return typer.Option(*names, help=text, rich_help_panel=panel, show_default=False, **settings)


def argument(metavar: str, text: str = "A file, - for standard input, or the text itself.") -> Any:
    return typer.Argument(metavar=metavar, help=text, show_default=False)


Plot = Annotated[Path | None, option("Output", "Also draw a .png, .pdf or .svg.", metavar="FILE")]


class ArithmeticName(str, Enum):
    exact = "exact"
    precise = "precise"
    float = "float"


class LanguageName(str, Enum):
    r = "r"
    python = "python"
    matlab = "matlab"
    latex = "latex"


@dataclass(frozen=True)
class Files:
    separator: Annotated[
        str | None, option("Tables", "Between cells, such as ; or tab.", metavar="MARK")
    ] = None
    decimal: Annotated[str | None, option("Tables", "A point or a comma.", metavar="MARK")] = None
    sheet: Annotated[str | None, option("Tables", "Of a workbook.", metavar="NAME")] = None
    encoding: Annotated[
        str | None, option("Tables", "Of a text file, such as cp1250.", metavar="NAME")
    ] = None


@dataclass(frozen=True)
class Meaning:
    y: Annotated[
        list[str] | None,
        option(
            "Hypothesis",
            "The right side, such as 1,0; once for each hypothesis, or none.",
            "--y",
            metavar="VALUES",
        ),
    ] = None
    names: Annotated[
        str | None, option("Hypothesis", "The parameters in order, such as a,b,c.", metavar="LIST")
    ] = None
    symbol: Annotated[
        list[str] | None,
        option("Hypothesis", "A name that is a constant, not a parameter.", metavar="NAME"),
    ] = None
    rationalize: Annotated[
        bool, option("Hypothesis", "Read rounded decimals as fractions.", "--rationalize")
    ] = False
    language: Annotated[
        LanguageName | None,
        option(
            "Hypothesis",
            "Read it as r, python, matlab or latex.",
            metavar="NAME",
            case_sensitive=False,
        ),
    ] = None
    transpose: Annotated[
        bool | None,
        option("Hypothesis", "Whether the contrasts are columns.", "--transpose/--no-transpose"),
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
            "Arithmetic", "Relative singular values up to this count as zero.", metavar="NUMBER"
        ),
    ] = None
    header: Annotated[
        bool | None, option("Tables", "Whether the first row holds names.", "--header/--no-header")
    ] = None
    rhs: Annotated[
        str | None, option("Tables", "The column of the right side, or none.", metavar="NAME")
    ] = None


@dataclass(frozen=True)
class Reading(Files, Meaning):
    def hypotheses(self, texts: list[str], *, keep_exact: bool = False) -> list["Hypothesis"]:
        """With `keep_exact`, digits are for a later step and do not round the input."""
        from symats.reading import load_hypothesis

        if self.y and len(self.y) != len(texts):
            raise InputError(
                f"--y is given {len(self.y)} time(s) for {len(texts)} hypotheses. "
                "Give it once for each, in order, with none for one that needs none."
            )
        options = self._options(keep_exact)
        rights = [None if y == "none" else y for y in self.y or ["none"] * len(texts)]
        return [
            load_hypothesis(text, y=y, **options) for text, y in zip(texts, rights, strict=True)
        ]

    def values(self, text: str, name: str) -> "Labelled":
        from symats.reading import load_values

        return self._loaded(load_values, text, name)

    def covariance(self, text: str) -> "Labelled | Structured":
        from symats.reading import load_covariance

        return self._loaded(load_covariance, text, "--cov")

    def _loaded(self, load: Callable[..., Loaded], text: str, name: str) -> Loaded:
        options = self._options(keep_exact=False) | {"header": None, "sheet": None}
        try:
            return load(text, **options)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None

    def vector(self, text: str, name: str) -> "Labelled":
        values = self.values(text, name)
        if len(values.entries) != 1:
            raise InputError(
                f"{name} must be one row or column, but has {len(values.entries)} rows."
            )
        return replace(values, entries=values.entries[0], index=None)

    def _options(self, keep_exact: bool) -> dict[str, Any]:
        options = asdict(self)
        del options["y"]
        options["symbols"] = ",".join(options.pop("symbol") or ())
        options["arithmetic"] = self.arithmetic and self.arithmetic.value
        options["language"] = self.language and self.language.value
        if keep_exact and self.arithmetic != ArithmeticName.precise:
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
    latex: Annotated[bool, option("Output", "Write LaTeX.", "--latex")] = False
    standalone: Annotated[
        bool, option("Output", "Write a whole LaTeX document.", "--standalone")
    ] = False

    @property
    def wants_latex(self) -> bool:
        return self.latex or self.standalone


@dataclass(frozen=True)
class Matrices(Typeset):
    significant: Annotated[
        int | None, option("Output", "Digits shown of inexact entries.", min=1, metavar="N")
    ] = None
    full: Annotated[bool, option("Output", "Show every entry and digit.", "--full")] = False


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
