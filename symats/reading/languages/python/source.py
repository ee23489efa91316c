"""Python's own parser, behind limits that keep it quick. It builds a tree and runs nothing."""

import ast
import re
import textwrap
import warnings
from itertools import accumulate

from symats.errors import InputError, LimitError
from symats.syntax.number_literals import TOO_LARGE
from symats.syntax.spans import Span
from symats.syntax.tokens import MAX_CHARACTERS, MAX_NESTING, MAX_TOKENS, TOO_DEEP

MAX_OPERATORS = 2500

_TEXT = re.compile(
    r"""#.*|\"{3}(?:[^\\]|\\[\s\S])*?(?:\"{3}|\Z)|'{3}(?:[^\\]|\\[\s\S])*?(?:'{3}|\Z)"""
    r"""|"(?:[^"\\\n]|\\[\s\S])*"?|'(?:[^'\\\n]|\\[\s\S])*'?"""
)
_PIECE = re.compile(r"\\\n|[\w.]+|[^ \t]")
_FORMATTED = re.compile(r"""(?<!\w)(?:[fF][rR]?|[rR][fF])["']""")


class Source:
    def __init__(self, text: str) -> None:
        if len(text) > MAX_CHARACTERS:
            raise LimitError(f"code is limited to {MAX_CHARACTERS:,} characters")
        text = textwrap.dedent(re.sub(r"\r\n?", "\n", text))
        _check_limits(text)
        self._text = text
        lines = text.split("\n")
        self._lines = [line.encode(errors="replace") for line in lines]
        self._starts = [0, *accumulate(len(line) + 1 for line in lines)]

    def statements(self) -> list[ast.stmt]:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                return ast.parse(self._text).body
        except SyntaxError as error:
            if "integer string conversion" in error.msg:
                raise LimitError(TOO_LARGE) from None
            line = min(error.lineno or 1, len(self._lines))
            start = self._starts[line - 1] + max(0, (error.offset or 1) - 1)
            raise Span(self._text, start, start + 1).error(f"syntax error: {error.msg}") from None
        except ValueError:
            raise InputError("syntax error: the text holds a character that code cannot") from None
        except (RecursionError, MemoryError):
            raise LimitError(TOO_DEEP) from None

    def number(self, tree: ast.Constant) -> str:
        """A number as it was typed."""
        written = self._lines[tree.lineno - 1][tree.col_offset : tree.end_col_offset]
        return written.decode().replace("_", "")

    def span(self, tree: ast.expr | ast.stmt) -> Span:
        start = self._position(tree.lineno, tree.col_offset)
        end = self._position(tree.end_lineno or tree.lineno, tree.end_col_offset or 0)
        return Span(self._text, start, end)

    def _position(self, line: int, offset: int) -> int:
        """The parser counts bytes, not characters."""
        return self._starts[line - 1] + len(self._lines[line - 1][:offset].decode(errors="ignore"))


def _check_limits(text: str) -> None:
    """Bound the height of the tree by the pieces of each entry and of the entries within it."""
    if any(
        _FORMATTED.search(text, max(0, m.start() - 2), m.start() + 1) for m in _TEXT.finditer(text)
    ):
        raise InputError("an f-string is not supported")
    levels = [[0, 0]]  # for each open bracket: the height of this entry, and of the highest
    for count, match in enumerate(
        _PIECE.finditer(_TEXT.sub(lambda m: "_" * (m[0][0] != "#"), text))
    ):
        piece, level = match[0], levels[-1]
        if piece in ",;" or (piece == "\n" and len(levels) == 1):
            level[0] = 0
        elif piece in "([{":
            levels.append([0, 0])
        elif piece in ")]}" and len(levels) > 1:
            levels.pop()
            levels[-1][0] = max(levels[-1][0], level[1]) + 1
        elif piece != "\n":
            level[0] += piece.count(".") + (piece == "lambda" or not piece[0].isalnum())
        levels[-1][1] = max(levels[-1])
        if len(levels) > MAX_NESTING:
            raise LimitError(TOO_DEEP)
        if levels[-1][0] > MAX_OPERATORS:
            raise LimitError(f"one expression is limited to {MAX_OPERATORS:,} operators")
        if count > MAX_TOKENS:
            raise LimitError(f"code is limited to {MAX_TOKENS:,} numbers, names and signs")
