"""Code is read by the rules of one language, or refused."""

import ast
import importlib
import re
import warnings
from dataclasses import replace

import numpy as np

from symats.core.structured import Structured
from symats.errors import InputError, LimitError
from symats.reading.detection import evidence
from symats.reading.entry_rows import as_rows
from symats.reading.model import Context, Reading
from symats.syntax.grammar import TRUNCATED
from symats.syntax.scanner import blanked, outline, with_plain_minus, without_comments
from symats.syntax.spans import Span
from symats.syntax.tree import LooseSignError

_OWN, _MATLAB, _R, _PYTHON = "symats notation", "MATLAB code", "R code", "Python code"
_PROGRAMMING = {"matlab": _MATLAB, "r": _R, "python": _PYTHON}
_PACKAGES = {_MATLAB: "matlab", _R: "r", _PYTHON: "python", _OWN: "notation"}
_EVIDENCE = {
    _MATLAB: evidence.shows_matlab,
    _R: evidence.shows_r,
    _PYTHON: evidence.shows_python,
    _OWN: evidence.shows_notation,
}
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
_LITERAL = re.compile(
    r"\s*(?:\w+ *= *)?(?:(?:np|numpy|sp|sympy)\.)?(?:array|Matrix(?=\(\s*\[\s*\[))"
    r"\((?P<rows>\s*\[(?:\s*(?:\[[^\[\];]*\][\s,;]*)+|[^\[\]]*)\]\s*)\)\s*"
)
_OF_R = re.compile(r"(?<![\w.])(?:c|rep|seq|matrix|[rc]bind|contr\.\w+)\(")
_FIELD = re.compile(r"(?m)^[ \t]*([\w.]+[{(]\w+[})]\.[a-z][\w.{}()]*) *=")
_LARGEST_SHOWN = 24
_CURE = "say which with --language"


class _DisagreementError(InputError):
    """Two languages read the text differently."""


def read_code(text: str, context: Context) -> Reading:
    """By the language that is given or that the text shows; else by all, which must agree."""
    text = with_plain_minus(text)
    code = blanked(text)
    if gap := _OMISSION.search(code):
        raise Span(text, *gap.span(1)).error(TRUNCATED)
    if field := _FIELD.search(code):
        raise Span(text, *field.span(1)).error(
            "the fields of a MATLAB structure are not read; write H = in their place"
        )
    if context.language == "python" and _is_printed(code):
        return replace(_read(_OWN, text, context), format="a console print")
    if context.language:
        return _agreed(text, context, [_PROGRAMMING[context.language]])
    return _with_our_signs(text, code, context) or _by_marks(text, context)


def _read(language: str, text: str, context: Context) -> Reading:
    """An interpreter is loaded when it is first tried, since that takes longer than reading."""
    package = importlib.import_module(f"symats.reading.languages.{_PACKAGES[language]}")
    reading: Reading = package.read(text, context)
    return reading


def _with_our_signs(text: str, code: str, context: Context) -> Reading | None:
    """Code that no interpreter would take, since it was typed with the signs of our notation."""
    if (literal := _LITERAL.fullmatch(code)) and not _is_python(without_comments(text)):
        trial = replace(context, decimals=context.decimals.fresh())
        try:
            reading = _read(_OWN, literal["rows"], trial)
        except InputError:
            return None  # Python's reader names the fault.
        context.decimals.absorb(trial.decimals)
        return replace(reading, format=_OWN, doubts=())  # an array joins no rows
    if "⊗" in code and _OF_R.search(bare := outline(text)) and _binds_as_in_r(bare):
        return replace(_read(_R, text.replace("⊗", "%x%"), context), format=_R)
    return None


def _is_python(text: str) -> bool:
    if text.isascii() and not re.search(r"[\d.)] +[\d.]|\]\s*\[|;|\d[a-df-z(]", text):
        return True  # which spares a large matrix the parser
    if not text.isascii() or len(text) > 2000:
        return not evidence.shows_notation(outline(text))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            ast.parse(text.strip())
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return False
    return True


def _binds_as_in_r(bare: str) -> bool:
    """R's %x% binds before / and *, so that A/3 ⊗ B would divide by a matrix."""
    for _ in range(10):
        if re.search(r"[*/][^()\n,]*⊗", bare):
            return False
        bare = re.sub(r"\([^()]*\)", "", bare)
    return "⊗" not in bare or "(" not in bare


def _by_marks(text: str, context: Context) -> Reading:
    bare = outline(text)
    shown = [name for name, shows in _EVIDENCE.items() if shows(bare)]
    if shown == [_R] and _NO_R.search(bare):
        # Our notation has R's t, diag and <- too.
        rivals = [_OWN] if evidence.is_plain(bare) else [_OWN, _MATLAB]
        try:
            return _agreed(text, context, shown)
        except InputError as error:
            return _agreed(text, context, rivals, error)
    if not evidence.is_plain(bare):
        return _agreed(text, context, shown or list(_PACKAGES))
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
        rival = _read(_PYTHON, text, replace(context, decimals=context.decimals.fresh()))
    except (InputError, LimitError):
        return reading
    if _same(reading, rival):
        return reading
    doubt = f"this was read as {_shown(reading)}, but as {_PYTHON} it is {_shown(rival)}; {_CURE}"
    return replace(reading, doubts=(doubt,))


def _is_printed(text: str) -> bool:
    lines = [line.rstrip() for line in text.strip().split("\n") if line.strip()]
    return (len(lines) > 1 or "  " in lines[0]) and all(map(_PRINTED_ROW.fullmatch, lines))


def _agreed(
    text: str, context: Context, names: list[str], refusal: InputError | None = None
) -> Reading:
    readings: dict[str, Reading] = {}
    errors: dict[str, InputError] = {}
    trials = {name: replace(context, decimals=context.decimals.fresh()) for name in names}
    for name in names:
        try:
            readings[name] = _read(name, text, trials[name])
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
    """Of the language that understood the most."""
    name = max(errors, key=lambda name: _progress(errors[name]))
    if len(errors) == 1:
        return errors[name]
    return InputError(f"no language reads this text; the closest is {name}: {errors[name]}")


def _progress(error: InputError) -> tuple[bool, float]:
    """Syntax is checked before anything is evaluated."""
    return "syntax error" not in str(error).partition("\n")[0], getattr(error, "position", 0)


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
