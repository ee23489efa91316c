"""From a text or a file to a Hypothesis."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from symats.arithmetic.quiet import quietly
from symats.core.accepted import ArithmeticName, Language, VectorLike
from symats.core.hypothesis import Hypothesis, from_source
from symats.core.inputs.gathering import Labelled
from symats.core.inputs.names import numbering
from symats.core.state import with_parameter
from symats.core.structured import is_general
from symats.errors import ExactLimitError, InputError, InputWarning, warn, warn_about_rank
from symats.files.cells import chosen_mark
from symats.files.loading import Content, FilePath, load
from symats.options import for_reader
from symats.reading.detection.formats import interpret, looks_like_path
from symats.reading.entry_rows import labelled
from symats.reading.model import LANGUAGES, Context, Reading
from symats.reading.orientation import oriented, with_orientation_doubt
from symats.reading.rounded_fractions import Decimals, as_floats
from symats.reading.tables.named_columns import (
    put_in_order,
    split_names,
    take_right_side,
    without_marks,
)
from symats.syntax.operations import has_symbols

Names = str | Sequence[str]

_SMALL_MATRIX = 2500


def parse(
    text: str,
    *,
    y: VectorLike | None = None,
    names: Names | None = None,
    symbols: Names = (),
    rationalize: bool = False,
    arithmetic: ArithmeticName | None = None,
    digits: int | None = None,
    tol: float | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    rhs: str | None = None,
    language: Language | None = None,
    transpose: bool | None = None,
    variable: str | None = None,
) -> Hypothesis:
    """The hypothesis that a text states: equations, a table, code, a console print or LaTeX.

    Decimals are exact as typed, unless 12 to 19 significant digits mark a float export.
    `language` is "r", "python", "matlab" or "latex", for text that could be in several.
    `transpose` says whether the contrasts stand in columns, and `variable` which matrix of a
    script is H.

    >>> parse("a = b = c").names
    ('a', 'b', 'c')
    """
    if not isinstance(text, str):
        raise InputError(
            f"parse takes text, not {type(text).__name__}; "
            "give a file to symats.read, and a matrix to symats.Hypothesis"
        )
    if looks_like_path(text, split_names(symbols)):
        raise InputError(f"{text} looks like the name of a file; symats.read opens files")
    options = Options(
        y, names, symbols, rationalize, arithmetic, digits, tol, separator, decimal, header, rhs
    )
    options = replace(options, language=language, transpose=transpose, variable=variable)
    return build(Content(text), options)


def read(
    path: FilePath,
    *,
    y: VectorLike | None = None,
    names: Names | None = None,
    symbols: Names = (),
    rationalize: bool = False,
    arithmetic: ArithmeticName | None = None,
    digits: int | None = None,
    tol: float | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    rhs: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    language: Language | None = None,
    transpose: bool | None = None,
    variable: str | None = None,
) -> Hypothesis:
    """As `parse`, from a text file, an .xlsx workbook or a .npy file; "-" is standard input."""
    options = Options(
        y, names, symbols, rationalize, arithmetic, digits, tol, separator, decimal, header, rhs
    )
    options = replace(options, language=language, transpose=transpose, variable=variable)
    return build(load(path, sheet=sheet, encoding=encoding), options)


@dataclass(frozen=True)
class Options:
    y: Any = None
    names: Names | None = None
    symbols: Names | None = ()
    rationalize: bool = False
    arithmetic: str | None = None
    digits: int | None = None
    tol: float | None = None
    separator: str | None = None
    decimal: str | None = None
    header: bool | None = None
    rhs: str | None = None
    language: str | None = None
    transpose: bool | None = None
    variable: str | None = None

    @property
    def may_be_floats(self) -> bool:
        return self.arithmetic == "float" or (self.arithmetic is None and self.digits is None)

    def context(self, decimals: Decimals) -> Context:
        language = None if self.language is None else str(self.language).lower()
        if language not in (None, *LANGUAGES):
            raise InputError(f"--language must be one of {', '.join(LANGUAGES)}; got {language!r}")
        return Context(
            symbols=split_names(self.symbols),
            names=split_names(self.names),
            in_floats=self.arithmetic == "float",
            may_be_floats=self.may_be_floats,
            separator=self.separator,
            decimal=chosen_mark(self.decimal),
            header=self.header,
            language=language,
            transpose=self.transpose,
            variable=None if self.variable is None else str(self.variable),
            has_right_side=self.y is not None or self.rhs is not None,
            decimals=decimals,
        )


@quietly
def build(content: Content, options: Options) -> Hypothesis:
    typed = Decimals()
    reading = _read(content, options, typed)
    for doubt in dict.fromkeys(reading.doubts):
        warn(doubt, InputWarning)
    fractions = typed.simple_fractions()
    if options.rationalize and fractions:
        return _rationalized(content, options, fractions)
    hypothesis = _assemble(reading, options, typed)
    # In a large table of measured decimals, some are close to a simple fraction by chance.
    cells = hypothesis.shape[0] * hypothesis.shape[1]
    is_small = not isinstance(cells, int) or cells <= _SMALL_MATRIX
    if fractions and (is_small or 2 * len(fractions) >= typed.count):
        _warn_if_rounding_raised_rank(hypothesis, content, options, fractions)
    return hypothesis


def _read(content: Content, options: Options, decimals: Decimals) -> Reading:
    context = options.context(decimals)
    reading = oriented(interpret(content.value, context), context.transpose)
    if context.variable and not reading.has_variables:
        warn("the text defines no variables, so --variable has no effect", InputWarning)
    reading = take_right_side(reading, options.rhs, context.names)
    if context.transpose is None:
        reading = with_orientation_doubt(reading)
    reading = put_in_order(without_marks(reading), context.names)
    if options.y is not None:
        if reading.y is not None:
            raise InputError("the right side is given twice: in the hypothesis itself, and as y")
        reading = _with_right_side(reading, options.y, context)
    return replace(reading, notes=(*content.notes, *reading.notes))


def _with_right_side(reading: Reading, y: Any, context: Context) -> Reading:
    if not isinstance(y, str | Content):
        return replace(reading, y=y)
    plain = replace(context, names=(), separator=None, header=None, for_values=True)
    plain = replace(plain, language=None, variable=None)
    try:
        given = interpret(y.value if isinstance(y, Content) else y, plain)
    except InputError as error:
        raise InputError(f"y: {error}") from None
    reading = replace(reading, doubts=reading.doubts + given.doubts)
    if is_general(given.entries):
        return replace(reading, y=given.entries)
    values = labelled(given)
    if len(rows := values.entries) != 1:
        width = len(rows[0]) if len(rows) else 0
        raise InputError(f"y must be a vector, not a {len(rows)}×{width} matrix")
    if len(rows[0]) == 1:
        return replace(reading, y=None if rows[0][0] == 0 else rows[0])
    return replace(reading, y=replace(values, entries=rows[0], index=None))


def _assemble(reading: Reading, options: Options, decimals: Decimals) -> Hypothesis:
    arithmetic, digits, notes, error = options.arithmetic, options.digits, reading.notes, None
    if arithmetic is None and digits is None:
        digits = reading.digits
    typed_digits = decimals.float_digits
    if typed_digits and options.may_be_floats and digits is None and not _has_symbols(reading):
        arithmetic, error = "float", 5 * 10.0**-typed_digits
        note = (
            f"Entries of {typed_digits} significant digits mark a float export, "
            "so they were read as floats with a tolerance to match."
        )
        notes, reading = (*notes, note), replace(reading, entries=as_floats(reading.entries))
    if isinstance(reading.entries, np.ndarray) and not reading.entries.size and digits is None:
        arithmetic = arithmetic or "exact"
    entries, labels = reading.entries, tuple(reading.labels or ())
    # The labels of y are matched with these, unless they are R's row numbers.
    if options.y is not None and labels != numbering(len(labels), 1):
        entries = Labelled(entries, None, labels)
    made = from_source(
        entries,
        reading.y,
        names=reading.names,
        arithmetic=arithmetic,
        digits=digits,
        tol=options.tol,
        notes=tuple(map(for_reader, notes)),
        entry_error=error,
        format=reading.format,
    )
    return with_parameter(made, reading.parameter)


def _has_symbols(reading: Reading) -> bool:
    if is_general(reading.entries):
        return True
    rows = [*(reading.entries if isinstance(reading.entries, list) else ())]
    y = reading.y.entries if isinstance(reading.y, Labelled) else reading.y
    rows += [y] if isinstance(y, list) else []
    return any(hasattr(v, "free_symbols") and has_symbols(v) for row in rows for v in row)


def _rationalized(content: Content, options: Options, fractions: dict[str, Fraction]) -> Hypothesis:
    decimals = Decimals(fractions)
    reading = _read(content, options, decimals)
    notes = [f"Replaced {text} by {fraction}." for text, fraction in fractions.items()]
    return _assemble(replace(reading, notes=(*reading.notes, *notes)), options, decimals)


def _is_same_formula(first: Any, second: Any) -> bool:
    return bool(first == second or (hasattr(gap := first - second, "expand") and gap.expand() == 0))


def _warn_if_rounding_raised_rank(
    typed: Hypothesis, content: Content, options: Options, fractions: dict[str, Fraction]
) -> None:
    is_fixed = all(isinstance(size, int) for size in typed.shape)
    if is_fixed and min(typed.shape) < 2:
        return
    try:
        rank = _rationalized(content, replace(options, arithmetic=typed.arithmetic), fractions).rank
        if is_fixed and (rank == min(typed.shape) or rank >= typed.rank):
            return
        if not is_fixed and _is_same_formula(rank, typed.rank):
            return
    except (ExactLimitError, InputError):
        return  # The rank as typed meets the same limit, where it is asked for.
    text, fraction = next(iter(fractions.items()))
    warn_about_rank(
        f"as typed the matrix has rank {typed.rank}, but its decimals look like rounded fractions "
        f"({text} for {fraction}), which give rank {rank}; use --rationalize to read them so"
    )
