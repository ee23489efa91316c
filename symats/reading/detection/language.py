"""Code is read by the rules of one language, or refused."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from symats.core.structured import Structured
from symats.errors import InputError, LimitError
from symats.reading.detection.marks import outline, with_plain_minus
from symats.reading.detection.our_signs import read_with_our_signs
from symats.reading.entry_rows import as_rows
from symats.reading.languages import matlab, notation, python, r
from symats.reading.model import Context, Reading
from symats.syntax.grammar import TRUNCATED
from symats.syntax.spans import Span
from symats.syntax.tree import LooseSignError

_OWN, _MATLAB, _R, _PYTHON = "symats notation", "MATLAB code", "R code", "Python code"
_PROGRAMMING = {"matlab": _MATLAB, "r": _R, "python": _PYTHON}
_LANGUAGES: dict[str, Any] = {_MATLAB: matlab, _R: r, _PYTHON: python, _OWN: notation}
_UNLIKELY = {
    _PYTHON: (
        re.compile(r"(?<![\w)\]])\[ *-?[\w./]+(?: +[-+][\w./]+)+ *\]"),
        "[a -b] is one entry, the difference",
    ),
    _R: (
        re.compile(r"(?<![\w.:])(?:[\d.]+|\(-?[\d./]+\)) *\["),
        "2[…] is an index, and no product",
    ),
    _MATLAB: (
        re.compile(r"\[\s*\[[^\[\];,]*,[^\[\];]*\]\s*,\s*\[[^\[\];]*\]\s*(?:,\s*[\[\]]|\])"),
        "[[a, b], [c, d]] is one row",
    ),
}
_NO_R = re.compile(r"(?m)(?:^|[-+*/(,=]) *[\[{] *[-\d.\[{]|\)'|\b(?:eye|ones|zeros)\(")
_LIST_ARITHMETIC = re.compile(r"\] *\* *[\w(]|\] *\+\s*(?:\w+ *\* *)?\[")
_OMISSION = re.compile(r"[,\[]\s*(\.\.\.),\s*[-\d\[]")
# SymPy and mpmath put each row in brackets, with the entries two spaces apart.
_PRINTED_ROW = re.compile(r"\s*\[ *[^\s,\[]+(?: {2,}[^\s,]+)* *\]\s*")
_LARGEST_SHOWN = 24
_CURE = "say which with --language (in Python: language=)"


class _DisagreementError(InputError):
    """Two languages read the text differently."""


def read_code(text: str, context: Context) -> Reading:
    """By the language that is given or that the text shows; else by all, which must agree."""
    text = with_plain_minus(text)
    if gap := _OMISSION.search(text):
        raise Span(text, *gap.span(1)).error(TRUNCATED)
    if context.language == "python" and _is_printed(text):
        return replace(notation.read(text, context), format="a console print")
    if context.language:
        return _agreed(text, context, [_PROGRAMMING[context.language]])
    return read_with_our_signs(text, context) or _by_marks(text, context)


def _by_marks(text: str, context: Context) -> Reading:
    shown = [name for name, language in _LANGUAGES.items() if language.evidence(text)]
    if shown == [_R] and _NO_R.search(outline(text)):
        # Our notation has R's t, diag and <- too.
        rivals = [_OWN] if notation.is_plain(text) else [_OWN, _MATLAB]
        try:
            return _agreed(text, context, shown)
        except InputError as error:
            return _agreed(text, context, rivals, error)
    if not notation.is_plain(text):
        return _agreed(text, context, shown or list(_LANGUAGES))
    try:
        reading = _agreed(text, context, shown or [_OWN])
    except (LooseSignError, _DisagreementError):
        raise
    except InputError as error:
        # Python's one mark in plain text is .T, which our notation has too.
        if shown and shown != [_PYTHON]:
            raise
        return _agreed(text, context, [_OWN] if shown else list(_PROGRAMMING.values()), error)
    return reading if shown else _with_list_doubt(text, context, reading)


def _with_list_doubt(text: str, context: Context, reading: Reading) -> Reading:
    """[1]*3 + [-1]*3 is a sum in our notation, but Python repeats and joins lists."""
    bare = outline(text)
    if reading.doubts or not _LIST_ARITHMETIC.search(bare) or _UNLIKELY[_PYTHON][0].search(bare):
        return reading
    try:
        rival = python.read(text, replace(context, decimals=context.decimals.fresh()))
    except (InputError, LimitError):
        return reading
    if _same(reading, rival):
        return reading
    doubt = f"this was read as {_shown(reading)}, but as {_PYTHON} it is {_shown(rival)}; {_CURE}"
    return replace(reading, doubts=(doubt,))


def _is_printed(text: str) -> bool:
    lines = text.strip().split("\n")
    return (len(lines) > 1 or "  " in lines[0]) and all(map(_PRINTED_ROW.fullmatch, lines))


def _agreed(
    text: str, context: Context, names: list[str], refusal: InputError | None = None
) -> Reading:
    readings: dict[str, Reading] = {}
    errors: dict[str, InputError] = {}
    trials = {name: replace(context, decimals=context.decimals.fresh()) for name in names}
    for name in names:
        try:
            readings[name] = _LANGUAGES[name].read(text, trials[name])
        except InputError as error:
            errors[name] = error
    doubts = [] if context.language else _drop_unlikely(text, readings, errors, len(names) > 1)
    if not readings:
        raise refusal or _refusal(errors)
    (name, reading), *others = readings.items()
    for other, rival in others:
        if not _same(reading, rival):
            raise _DisagreementError(
                f"this is ambiguous: as {name} it is {_shown(reading)}, "
                f"and as {other} it is {_shown(rival)}; {_CURE}"
            )
    context.decimals.absorb(trials[name].decimals)
    return replace(reading, format=name, doubts=(*reading.doubts, *doubts))


def _drop_unlikely(
    text: str, readings: dict[str, Reading], errors: dict[str, InputError], has_rivals: bool
) -> list[str]:
    """A language must not win by giving a meaning to another's slip. The result is the doubts."""
    doubts = []
    for name, (pattern, meaning) in _UNLIKELY.items():
        if name not in readings or not pattern.search(outline(text)):
            continue
        if not has_rivals:
            doubts.append(f"in {name}, {meaning}; if that is meant, {_CURE}")
            continue
        dropped = readings.pop(name)
        errors[name] = InputError(f"{meaning}; if that is meant, {_CURE}")
        if name == _MATLAB and not all(_same(dropped, other) for other in readings.values()):
            doubts.append(f"as {name} this would be {_shown(dropped)}; {_CURE}")
    return doubts


def _refusal(errors: dict[str, InputError]) -> InputError:
    if len(errors) == 1:
        return next(iter(errors.values()))
    reasons = "".join(f"\n  as {name}: {error}" for name, error in errors.items())
    return InputError(f"no language reads this text.{reasons}")


def _same(first: Reading, second: Reading) -> bool:
    if _shape(first) != _shape(second) or first.y != second.y:
        return False
    if tuple(first.names or ()) != tuple(second.names or ()):
        return False
    try:
        return bool(np.array_equal(as_rows(first.entries), as_rows(second.entries)))
    except LimitError:
        return repr(first.entries) == repr(second.entries)


def _shape(reading: Reading) -> tuple[int, ...]:
    entries = reading.entries
    if isinstance(entries, Structured | np.ndarray):
        return entries.shape
    return len(entries), len(entries[0])


def _shown(reading: Reading) -> str:
    height, width = _shape(reading)
    text = f"a {height}×{width} matrix"
    if isinstance(height * width, int) and height * width <= _LARGEST_SHOWN:
        rows = "; ".join(", ".join(map(str, row)) for row in as_rows(reading.entries))
        text = f"the {height}×{width} matrix [{rows[:200]}]"
    if reading.y and any(reading.y):
        text += f" with y = ({', '.join(map(str, reading.y[:_LARGEST_SHOWN]))[:200]})"
    return text
