"""FSL's design.con: keys that begin with a slash, and the rows after /Matrix."""

import re
from dataclasses import replace

from symats.errors import InputError
from symats.reading.model import Context
from symats.reading.prints.pieces import Line, of_shape, side_by_side, words
from symats.reading.tables.table_layout import Layout


def read_fsl(lines: list[Line], context: Context) -> Layout | None:
    texts = [line.strip() for _, line in lines]
    if "/Matrix" not in texts:
        return None
    end = texts.index("/Matrix")
    if not all(text.startswith("/") for text in texts[:end]):
        return None
    keys = {row.cells[0]: " ".join(row.cells[1:]) for row in words(lines[:end])}
    if "/NumPoints" in keys and "/NumContrasts" not in keys and not context.for_values:
        raise InputError("this is FSL's design matrix; the contrasts are in design.con")
    if end + 1 == len(lines):
        raise InputError("there are no rows below /Matrix")
    rows = words(lines[end + 1 :])
    sizes = [
        keys.pop("/NumContrasts", str(len(rows))),
        keys.pop("/NumWaves", str(len(rows[0].cells))),
    ]
    if not all(re.fullmatch(r"\d{1,9}", size) for size in sizes):
        raise InputError("/NumContrasts and /NumWaves must each give one whole number")
    labels = [keys.pop(f"/ContrastName{n + 1}", "").strip('"') for n in range(len(rows))]
    layout = side_by_side([rows], labels=labels if all(labels) else None)
    notes = (f"Skipped {', '.join(list(keys)[:10])}.",) if keys else ()
    return replace(of_shape(layout, (int(sizes[0]), int(sizes[1]))), notes=notes)
