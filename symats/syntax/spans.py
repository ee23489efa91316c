"""Stretches of source text, and errors that underline them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from symats.errors import InputError, SymatsError

_CONTEXT = 30
_LONGEST_MARK = 40


@dataclass(slots=True)
class Span:
    """The characters source[start:end]."""

    source: str = field(repr=False)
    start: int
    end: int

    @property
    def written(self) -> str:
        return self.source[self.start : self.end]

    def through(self, last: "Span") -> "Span":
        return Span(self.source, self.start, max(self.start, last.end))

    def error(self, message: str, kind: type[SymatsError] = InputError) -> SymatsError:
        """The message, followed by the line of this span with the span underlined."""
        source = self.source
        start = min(self.start, len(source.rstrip()))
        line_start = source.rfind("\n", 0, start) + 1
        line_end = source.find("\n", start)
        if line_end < 0:
            line_end = len(source)
        end = max(start, min(self.end, line_end, start + _LONGEST_MARK))
        left, right = max(line_start, start - _CONTEXT), min(line_end, end + _CONTEXT)
        before = ("…" if left > line_start else "") + source[left:start]
        line = before + source[start:right] + ("…" if right < line_end else "")
        if "\n" in source.strip():
            number = source.count("\n", 0, start) + 1
            message = f"line {number}: {message}"
        marks = " " * len(before) + "^" * max(1, end - start)
        error = kind(f"{message}\n    {_printable(line)}\n    {marks}")
        vars(error)["position"] = start  # which tells how far a language came
        return error

    def run(self, operation: Callable[..., Any], *operands: Any, **options: Any) -> Any:
        """The result of an operation, whose errors underline this span, or a part of it."""
        try:
            return operation(*operands, **options)
        except SymatsError as error:
            raise self.blamed(error) from None

    def blamed(self, error: SymatsError) -> SymatsError:
        is_placed = "\n" in str(error) and str(error).endswith("^")
        return error if is_placed else self.error(str(error), type(error))


def quote(text: str) -> str:
    """A user's text, made short and harmless enough to stand in a message."""
    if len(text) > _LONGEST_MARK:
        text = text[:_LONGEST_MARK] + "…"
    return f"'{_printable(text)}'"


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text)
