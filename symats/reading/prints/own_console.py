"""A hypothesis as symats prints it: blocks of columns, and the right side after a bar."""

import re

from symats.files.grid import Grid, Row

_HEADER = re.compile(r"(?m)\S  \|  +(?:y|ỹ|H⁺y)$")


def printed_grid(text: str) -> Grid | None:
    """None unless the text is that and nothing else, with every entry shown."""
    if not _HEADER.search(text) or "…" in text:
        return None
    blocks = [block.strip("\n").split("\n") for block in text.strip().split("\n\n")]
    if len(set(map(len, blocks))) > 1 or not all("  |  " in line for line in blocks[-1]):
        return None
    lines = ("  ".join(parts).replace("  |  ", "  ") for parts in zip(*blocks, strict=True))
    header, *rows = (re.split(r" {2,}", line.strip()) for line in lines)
    if not rows or any(len(row) != len(header) for row in rows):
        return None
    cells = [[*header[:-1], "rhs"], *rows]
    return Grid([Row(number, row) for number, row in enumerate(cells, 1)], "\t", [])
