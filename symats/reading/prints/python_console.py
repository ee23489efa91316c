"""What NumPy, SciPy, SymPy, pandas and polars print, where that is not Python itself."""

import re
from dataclasses import replace
from itertools import groupby

from symats.errors import InputError
from symats.files.cells import is_number
from symats.files.grid import Row
from symats.reading.model import Context
from symats.reading.prints.pieces import (
    Line,
    of_shape,
    scattered,
    side_by_side,
    unless_numbered,
    words,
)
from symats.reading.tables.table_layout import Layout

_SERIES_END = re.compile(r"(?:Name: .*, )?(?:Length: \d+, )?dtype: \w+")
_FRAME = "⎡⎢⎣⎤⎥⎦"
_POLARS = re.compile(r"\s*shape: \((\d[\d_]{0,11}), ?(\d[\d_]{0,11})?\)")
_SCIPY = re.compile(r"\s*with (\d{1,9}) stored elements .*shape \((\d{1,9}), (\d{1,9})\)>")
_NUMPY_WIDTH = 75


def read_numpy(lines: list[Line], context: Context) -> Layout | None:
    """Numbers in brackets without commas, where a line break need not end a row."""
    text = "\n".join(line for _, line in lines).strip()
    is_python = context.language == "python"
    if not (text.startswith("[") and text.endswith("]")) or "," in text:
        return None
    is_nested = text.startswith("[[") and text.endswith("]]")
    parts = re.split(r"\]\s*\n\s*\[", text[2:-2]) if is_nested else [text[1:-1]]
    rows = [Row(number, part.split()) for number, part in enumerate(parts, 1)]
    if not all(row.cells and all(map(is_number, row.cells)) for row in rows):
        return None
    # Python itself reads [1 -1] as a difference, and NumPy would have padded it to [ 1 -1].
    if is_python and not (len(parts) == 1 and re.fullmatch(r"\S+(?:\s+-\S+)*", parts[0])):
        return side_by_side([rows])
    if is_nested or context.language or not _is_wrapped(text):
        return None
    wrapped = words([(number, line.strip("[] ")) for number, line in lines])
    if len(wrapped[-1].cells) < len(wrapped[0].cells):
        return side_by_side([rows])
    doubt = (
        f"each of the {len(lines)} lines was read as a row, but NumPy wraps one row of "
        f"{len(rows[0].cells)} entries in just this way; if that is meant, say --language='python'"
    )
    return replace(side_by_side([wrapped]), doubts=(doubt,))


def _is_wrapped(text: str) -> bool:
    """Whether the lines are indented by one, and each but the last has no room for more."""
    *full, last = text.split("\n")
    if not full or len({len(line.split()) for line in [full[0][1:], *full[1:]]}) > 1:
        return False
    longest = max(map(len, text.strip("[]").split()))
    is_filled = all(_NUMPY_WIDTH - 2 * longest - 2 <= len(line) < _NUMPY_WIDTH for line in full)
    return is_filled and all(line.startswith(" ") for line in [*full[1:], last])


def read_scipy(lines: list[Line], context: Context) -> Layout | None:
    if len(lines) < 2 or not (about := _SCIPY.fullmatch(lines[1][1])):
        return None
    triples = words([(number, re.sub("[(),]", " ", line)) for number, line in lines[3:]])
    return scattered(triples, (int(about[2]), int(about[3])), int(about[1]), context, first=0)


def read_polars(lines: list[Line], context: Context) -> Layout | None:
    if not (title := _POLARS.fullmatch(lines[0][1])):
        return None
    height, width = (int((size or "1").replace("_", "")) for size in title.groups())
    if not title[2]:  # a Series, with one value to a line
        values = [line.strip() for _, line in lines[3:-1]]
        return of_shape(side_by_side([[Row(lines[0][0], values)]]), (1, height))
    boxed = [
        Row(number, [cell.strip() for cell in re.split("[│┆|]", line.strip()[1:-1])])
        for number, line in lines
        if line.lstrip()[0] in "│|"
    ]
    if len(boxed) < 4 or set(boxed[1].cells) != {"---"}:
        raise InputError("cannot read this print of polars; save the frame with write_csv")
    if any("…" in cell for row in boxed for cell in row.cells):
        raise InputError("polars has left out a part of this frame; save it with write_csv")
    start = int(boxed[2].cells[0] in ("str", "cat", "enum") and width > 1)
    names = boxed[0].cells[start:]
    is_unnamed = names == [f"column_{number}" for number in range(len(names))]
    of_shape(side_by_side([boxed[:1]]), (1, width))
    layout = of_shape(side_by_side([boxed[3:]]), (height, width))
    return replace(layout, names=None if is_unnamed else names, start=start)


def read_pretty(lines: list[Line], context: Context) -> Layout | None:
    """SymPy frames each line, leaves a blank one between rows, and stacks fractions."""
    framed = [(number, line.strip()) for number, line in lines]
    if not all(line[0] in _FRAME + "[" and line[-1] in _FRAME + "]" for _, line in framed):
        return None
    inner = [(number, line[1:-1]) for number, line in framed]
    if any(re.search(r"[\[\],;]", line) for _, line in inner):
        return None
    groups = [list(group) for full, group in groupby(inner, lambda i: bool(i[1].strip())) if full]
    if sum(map(len, groups)) == len(inner) and not any(re.search("─|--", i[1]) for i in inner):
        return None
    return side_by_side([[_pretty_row(group) for group in groups]])


def _pretty_row(lines: list[Line]) -> Row:
    width = max(len(line) for _, line in lines)
    texts = [line.ljust(width) for _, line in lines]
    ink = "".join("x" if "".join(column).strip() else " " for column in zip(*texts, strict=True))
    cells = []
    for span in re.finditer(r"x+(?: x+)*", ink):
        parts = [part for text in texts if (part := text[span.start() : span.end()].strip())]
        if len(parts) == 3 and not parts[1].strip("─-"):
            parts = [f"({parts[0]})/({parts[2]})"]
        if len(parts) > 1:
            raise InputError(
                f"line {lines[0][0]}: cannot read an entry that takes several lines; "
                "use print(matrix) in place of pprint"
            )
        cells += parts
    return Row(lines[0][0], cells)


def read_series(lines: list[Line], context: Context) -> Layout | None:
    if not _SERIES_END.fullmatch(lines[-1][1].strip()):
        return None
    pairs = [pair for _, line in lines[:-1] if len(pair := line.strip().rsplit(None, 1)) == 2]
    if not pairs or len(pairs) < len(lines) - 2:
        return None
    names = unless_numbered([name for name, _ in pairs])
    layout = side_by_side([[Row(lines[0][0], [value for _, value in pairs])]], names)
    if len(pairs) == len(lines) - 1:
        return layout
    if len(lines[0][1].split()) > 1:
        return None
    return replace(layout, notes=(f"Skipped the title in line {lines[0][0]}.",))
