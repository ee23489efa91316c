"""A tabular with names above or beside its entries, as pandas, xtable and knitr write it."""

import re
from dataclasses import replace

from symats.errors import InputError
from symats.files.grid import Grid, Row
from symats.reading.latex.typography import plain_text
from symats.reading.model import Context, Reading
from symats.reading.tables.arrangement import arrange, is_entry
from symats.reading.tables.cell_values import convert
from symats.syntax.spans import quote

_OPTION = r"(?:\[[^\]\n]*\])?"
_GROUP = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_BEGIN = re.compile(rf"\\begin\{{tabular\}}{_OPTION}{_GROUP}")
_FLOAT = re.compile(rf"\\(?:begin|end)\{{table\}}{_OPTION}|\\centering|\\(?:caption|label){_GROUP}")
_RULE = re.compile(r"\\(?:hline|toprule|midrule|bottomrule|addlinespace)\b")
_FRACTION = re.compile(r"\\[dt]?frac(?:\{(\d+)\}|(\d))(?:\{(\d+)\}|(\d))")
_STYLE = re.compile(r"\\(?:text(?:bf|it|rm)?|mathrm)(?=\{)")


def read_tabular(text: str, context: Context) -> Reading | None:
    """None unless the text is one tabular with names."""
    if not (begin := _BEGIN.search(text)):
        return None
    body, _, after = text[begin.end() :].partition(r"\end{tabular}")
    if _FLOAT.sub("", text[: begin.start()] + after).strip():
        return None
    lines = re.split(rf"\\\\{_OPTION}", body)
    rows, number = [], text.count("\n", 0, begin.end()) + 1
    for line in lines:
        number += line.count("\n")
        if (content := _RULE.sub("", line)).strip():
            rows.append(Row(number, [_cell(cell) for cell in re.split(r"(?<!\\)&", content)]))
    if len(rows) < 2:
        return None
    has_header = lines[1].lstrip().startswith(r"\midrule") and r"\toprule" in lines[0]
    has_names = any("\\" not in c and not is_entry(c, context.symbols) for c in rows[0].cells)
    if not (has_header or has_names) or any("=" in cell for cell in rows[-1].cells[1:]):
        return None
    for row in rows:
        for cell in (cell for cell in row.cells if "\\" in cell):
            raise InputError(f"line {row.line}: {quote(cell)} is not supported in a tabular")
    is_numbered = rows[0].cells == [str(index) for index in range(len(rows[0].cells))]
    if has_header and context.header is None and rows[0].cells[0]:
        context = replace(context, header=not is_numbered)
        rows = rows[is_numbered:]
    return replace(convert(arrange(Grid(rows, "\t", []), context), context), format="a LaTeX table")


def _cell(markup: str) -> str:
    markup = _FRACTION.sub(lambda m: f"({m[1] or m[2]}/{m[3] or m[4]})", markup)
    return re.sub(r"^(-?)\((\d+/\d+)\)$", r"\1\2", plain_text(_STYLE.sub("", markup)).strip())
