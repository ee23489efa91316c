"""LaTeX: formulas, and tables with names."""

from dataclasses import replace

from symats.reading.latex.formulas import read_formulas
from symats.reading.latex.named_matrices import prepared
from symats.reading.latex.own_commands import expanded
from symats.reading.latex.tabulars import read_tabular
from symats.reading.model import Context, Reading
from symats.syntax.scanner import blanked_latex


def read_latex(text: str, context: Context) -> Reading:
    body = expanded(blanked_latex(text))
    if reading := read_tabular(body, context):
        return replace(reading, format=reading.format or "LaTeX")
    found = prepared(body, text, context)
    reading = read_formulas(found.text, replace(context, names=found.names))
    return replace(
        reading,
        format=reading.format or "LaTeX",
        notes=(*reading.notes, *found.notes),
        doubts=(*reading.doubts, *found.doubts),
        parameter=found.parameter or reading.parameter,
    )
