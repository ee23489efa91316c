"""Paragraphs and tables that fit the console, in its width and in its character set."""

import io
import re
import sys
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence

from symats.core.names import spelled

WIDTH = 80
_IN_ASCII = {
    "ỹ": "y~",
    "ᵀ": "'",
    "⁺": "^+",
    "²": "^2",
    "×": "x",
    "·": "*",
    "⊗": "(x)",
    "‖": "|",
    "≠": "!=",
    "≤": "<=",
    "≥": ">=",
    "−": "-",
    "…": "...",
    "∞": "inf",
    "±": "+-",
    "√": "sqrt",
    "µ": "u",
}


def fit(text: str) -> str:
    """Spell out the characters that standard output cannot show."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"

    def shown(match: re.Match[str]) -> str:
        character = match.group()
        try:
            character.encode(encoding)
        except UnicodeError:
            spelling = _spelling(character)
            follows_letter = text[: match.start()][-1:].isalpha() and character in "θΣ"
            return f" {spelling}" if follows_letter else spelling
        return character

    return re.sub(r"[^\x00-\x7f]", shown, text)


def _spelling(character: str) -> str:
    spelling = _IN_ASCII.get(character) or spelled(character)
    plain = unicodedata.normalize("NFKD", spelling).encode("ascii", "ignore").decode()
    return plain or character.encode("ascii", "backslashreplace").decode()


def printable(text: str) -> str:
    """Control characters in a name must not reach the terminal."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def paragraph(text: str, indent: str = "", hanging: str | None = None) -> str:
    return textwrap.fill(
        fit(printable(text)),
        WIDTH,
        initial_indent=indent,
        subsequent_indent=indent if hanging is None else hanging,
        break_long_words=False,
        break_on_hyphens=False,
    )


def notes(messages: Iterable[str]) -> str:
    return "\n".join(paragraph(f"Note: {message}", hanging="  ") for message in messages)


def report(*parts: str) -> str:
    return "\n\n".join(part for part in parts if part)


def table(header: Sequence[str] | None, rows: Sequence[Sequence[str]], alignment: str) -> str:
    """`alignment` has l or r for each column. Cells that do not fit are wrapped, never cut."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    grid = Table(box=None, show_header=header is not None, pad_edge=False)
    for title, side in zip(header or [""] * len(alignment), alignment, strict=True):
        justify = "left" if side == "l" else "right"
        grid.add_column(Text(fit(title)), justify=justify, overflow="fold")  # type: ignore[arg-type]
    for row in rows:
        grid.add_row(*(Text(fit(printable(cell))) for cell in row))
    output = io.StringIO()
    Console(file=output, width=WIDTH, color_system=None, force_jupyter=False).print(grid)
    return "\n".join(line.rstrip() for line in output.getvalue().splitlines())


def blocks(rows: Sequence[Sequence[str]]) -> str:
    """Right-aligned columns, continued in further blocks where the line is full."""
    from rich.cells import cell_len

    columns = [[fit(printable(cell)) for cell in column] for column in zip(*rows, strict=True)]
    finished: list[list[str]] = []
    lines, used = [""] * len(rows), 0
    for column in columns:
        width = max(map(cell_len, column)) + 2
        if used and used + width > WIDTH:
            finished.append(lines)
            lines, used = [""] * len(rows), 0
        padded = (" " * (width - cell_len(cell)) + cell for cell in column)
        lines, used = [line + cell for line, cell in zip(lines, padded, strict=True)], used + width
    return "\n\n".join("\n".join(map(str.rstrip, block)) for block in [*finished, lines])
