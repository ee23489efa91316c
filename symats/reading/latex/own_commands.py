"""The commands that a text defines for itself, replaced by what they stand for."""

import re
from dataclasses import dataclass

from symats.errors import InputError, LimitError
from symats.syntax.spans import quote

MAX_DEPTH = 20
MAX_EXPANDED = 1_000_000

_DEFINING = r"(?:(?:new|renew|provide)command|DeclareMathOperator)\*?|def"
_DEFINITION = re.compile(
    rf"\\(?P<how>{_DEFINING})\s*(?:\{{\s*\\(?P<braced>\w+|.)\s*\}}|\\(?P<name>[A-Za-z]+|.))\s*"
    r"(?:\[(?P<count>\d)\]\s*(?:\[(?P<default>[^\]]*)\])?|(?P<listed>(?:#\d)*))"
)
_COMMAND = re.compile(r"\\(?:[A-Za-z]+|.)")
_LAST_COMMAND = re.compile(r"\\[A-Za-z]+\Z")
_PIECE = re.compile(rf"\s*({_COMMAND.pattern}|\S)")
_OPTION = re.compile(r"\s*\[([^\]]*)\]")
_BRACE = re.compile(r"\\.|[{}]")


@dataclass(frozen=True)
class _Command:
    body: str
    count: int
    default: str | None  # of a first argument that is optional


def expanded(text: str) -> str:
    """Every line keeps its number."""
    return _Expander().run(text, 0) if _DEFINITION.search(text) else text


class _Expander:
    def __init__(self) -> None:
        self._commands: dict[str, _Command] = {}
        self._size = 0

    def run(self, text: str, depth: int) -> str:
        parts, position = [], 0
        while found := _COMMAND.search(text, position):
            start, end, new = found.start(), found.end(), found[0]
            if definition := _DEFINITION.match(text, start):
                new, end = "", self._define(definition)
            elif command := self._commands.get(found[0][1:]):
                new, end = _applied(command, text, end)
                self._size += len(new) + 10
                if depth >= MAX_DEPTH or self._size > MAX_EXPANDED:
                    raise LimitError(
                        f"the text's own commands are limited to {MAX_DEPTH} levels and "
                        f"{MAX_EXPANDED:,} characters; does {quote(found[0])} call itself?"
                    )
                new = self.run(new.replace("\n", " "), depth + 1)
            parts += [text[position:start], new, "\n" * text.count("\n", found.end(), end)]
            position = end
        return "".join([*parts, text[position:]])

    def _define(self, definition: re.Match[str]) -> int:
        name, how = definition["braced"] or definition["name"], definition["how"]
        body, end = _argument(definition.string, definition.end())
        if how.startswith("Declare"):
            body = rf"\operatorname{{{body}}}"
        count = int(definition["count"] or len(definition["listed"] or "") // 2)
        if not (how.startswith("provide") and name in self._commands):
            self._commands[name] = _Command(body, count, definition["default"])
        return end


def _applied(command: _Command, text: str, end: int) -> tuple[str, int]:
    arguments = []
    if command.default is not None:
        option = _OPTION.match(text, end)
        arguments.append(option[1] if option else command.default)
        end = option.end() if option else end
    while len(arguments) < command.count:
        argument, end = _argument(text, end)
        arguments.append(argument)
    longest = max(map(len, arguments), default=0)
    if longest * command.body.count("#") > MAX_EXPANDED:
        raise LimitError(f"the text's own commands are limited to {MAX_EXPANDED:,} characters")
    values = {f"#{number}": each for number, each in enumerate(arguments, 1)}
    pieces = [values.get(piece, piece) for piece in re.split(r"(#\d)", command.body)]
    # Letters must not run into the name of a command, nor into a neighbour.
    body = "".join(piece + " " * bool(_LAST_COMMAND.search(piece[-40:])) for piece in pieces)
    return " " * body[:1].isalpha() + body + " " * body[-1:].isalpha(), end


def _argument(text: str, start: int) -> tuple[str, int]:
    """A group or one piece, and its end."""
    first = _PIECE.match(text, start)
    if first and first[1] != "{":
        return first[1], first.end()
    depth = 0
    for brace in _BRACE.finditer(text, start):
        depth += (brace[0] == "{") - (brace[0] == "}")
        if first and not depth:
            return text[first.end() : brace.start()], brace.end()
    raise InputError("the LaTeX ends too early; is a brace or the argument of a command missing?")
