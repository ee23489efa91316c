"""Paragraphs and tables that fit the console, in its width and in its character set."""

import io
import re
import sys
import textwrap
import unicodedata
from collections.abc import Sequence
from itertools import zip_longest

from symats.core.inputs.names import spelled

WIDTH = 80
_LEAST_FOR_NAMES = 16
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
    "†": "!",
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
            follows_letter = text[: match.start()][-1:].isalpha() and character in "θΣ"
            return " " * follows_letter + spelling(character)
        return character

    return re.sub(r"[^\x00-\x7f]", shown, text)


def spelling(character: str) -> str:
    word = _IN_ASCII.get(character) or spelled(character)
    plain = unicodedata.normalize("NFKD", word).encode("ascii", "ignore").decode()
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


def number_table(header: Sequence[str], rows: Sequence[Sequence[str]], labels: int = 1) -> str:
    """`labels` columns of names, then numbers with their decimal points aligned.

    A number is never broken. Names are wrapped, and columns that still do not fit continue in
    a further block, which repeats the names.
    """
    from rich.cells import cell_len

    titles = [fit(printable(title)) for title in header]
    columns = [[fit(printable(cell)) for cell in column] for column in zip(*rows, strict=True)]
    names = [[title, *column] for title, column in zip(titles[:labels], columns, strict=False)]
    numbers = list(map(_aligned, titles[labels:], columns[labels:]))
    widths = [max(map(cell_len, column)) for column in names]
    room = max(WIDTH - sum(len(column[0]) + 2 for column in numbers), _LEAST_FOR_NAMES * labels)
    while sum(widths) + 2 * (labels - 1) > min(room, WIDTH - _LEAST_FOR_NAMES):
        widths[widths.index(max(widths))] -= 1
    parts: list[list[list[str]]] = [[]]
    for column in numbers:
        used = sum(width + 2 for width in widths) + sum(len(each[0]) + 2 for each in parts[-1])
        if parts[-1] and used + len(column[0]) > WIDTH:
            parts.append([])
        parts[-1].append(column)
    return "\n\n".join(_block(names, widths, part) for part in parts)


def _aligned(title: str, cells: Sequence[str]) -> list[str]:
    """The column in one width. Words and bounds begin where the longest number begins."""
    matches = [re.match(r"-?(\d+|∞|inf)", cell) for cell in cells]
    front = max((match.end() for match in matches if match), default=0)
    padded = [
        " " * (front - match.end() if match else 0) + cell
        for cell, match in zip(cells, matches, strict=True)
    ]
    width = max(map(len, padded))
    return [
        each.rjust(max(width, len(title))) for each in (title, *(c.ljust(width) for c in padded))
    ]


def _block(names: list[list[str]], widths: list[int], numbers: list[list[str]]) -> str:
    from rich.cells import cell_len

    lines = []
    for row in range(len(numbers[0])):
        wrapped = [
            _wrapped(column[row], width) for column, width in zip(names, widths, strict=True)
        ]
        for line, cells in enumerate(zip_longest(*wrapped, fillvalue="")):
            left = [c + " " * (w - cell_len(c)) for c, w in zip(cells, widths, strict=True)]
            right = [] if line else [column[row] for column in numbers]
            lines.append("  ".join(left + right).rstrip())
    return "\n".join(lines)


def _wrapped(name: str, width: int) -> list[str]:
    """Broken after a space or a colon where possible, and indented from the second line."""
    from rich.cells import cell_len, chop_cells

    if cell_len(name) <= width:
        return [name]
    lines = [""]
    for word in re.findall(r"[^ :]*[ :]?", name):
        for piece in chop_cells(word, max(width - 1, 2)):
            if cell_len((lines[-1] + piece).rstrip()) > width:
                lines.append(" ")
            lines[-1] += piece
    return [line.rstrip() for line in lines]
