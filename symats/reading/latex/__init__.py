"""LaTeX: formulas, and tables with names."""

from dataclasses import replace

from symats.reading.latex.formulas import read_formulas
from symats.reading.latex.own_commands import expanded
from symats.reading.latex.tabulars import read_tabular
from symats.reading.model import Context, Reading
from symats.syntax.scanner import blanked_latex


def read_latex(text: str, context: Context) -> Reading:
    text = expanded(blanked_latex(text))
    reading = read_tabular(text, context) or read_formulas(text, context)
    return replace(reading, format=reading.format or "LaTeX")
