"""The parts of a typeset result. Each can be set on a page, and in a notebook's math mode."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Protocol

from symats.writing.tex.measures import text_width
from symats.writing.tex.page import page
from symats.writing.tex.prose import Tex, breakable, text_in_math, words

_NOTEBOOK_LINE = 420.0
_TEXT = re.compile(r"\\text\{((?=[^{}]*\\)(?:\\.|[^{}\\]|\{[^{}]*\})*)\}")  # with a command in it


class Element(Protocol):
    def on_page(self) -> str: ...

    def in_math(self) -> str: ...


@dataclass(frozen=True)
class Prose:
    text: Tex

    def on_page(self) -> str:
        return breakable(self.text, page().line)

    def in_math(self) -> str:
        lines: list[str] = []
        for word in map("".join, words(self.text)):
            if lines and text_width(lines[-1]) + text_width(word) < _NOTEBOOK_LINE:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
        return " \\\\\n".join(map(text_in_math, lines))


@dataclass(frozen=True)
class Display:
    formula: str

    def on_page(self) -> str:
        return f"\\[\n{self.formula}\n\\]"

    def in_math(self) -> str:
        lines = (line for line in self.formula.splitlines() if not line.startswith("%"))
        # KaTeX has no @{…} among the columns of an array.
        formula = re.sub(r"@\{(?:\\[,;])*\}", "", "\n".join(lines))
        return r"\displaystyle " + _TEXT.sub(lambda text: f"{{{text_in_math(text[1])}}}", formula)


def on_page(blocks: Sequence[Element]) -> str:
    parts = []
    for is_running, run in groupby(blocks, lambda block: isinstance(block, Prose | Display)):
        text, before = "", None
        for block in run:
            is_new = isinstance(block, Prose) and isinstance(before, Prose)
            skip = "bigskip" if block.on_page().startswith(r"\textbf") else "smallskip"
            text += f"\n\\{skip}\n" * is_new + f"{block.on_page()}\n"
            before = block
        # Ragged, since TeX lets a line stick out where it cannot justify one with formulas in it.
        parts.append(f"\\begin{{flushleft}}\n{text}\\end{{flushleft}}" if is_running else text[:-1])
    # Left to itself, beamer's allowframebreaks overfills a frame.
    ending = r"\g<0>" + "\n\\\\filbreak" * page().is_slide
    return re.sub(r"(?m)^\\(?:\]|end\{(?:center|flushleft)\})$", ending, "\n".join(parts))


def in_notebook(blocks: Sequence[Element]) -> str:
    body = " \\\\[6pt]\n".join(block.in_math() for block in blocks)
    return f"$\\displaystyle \\begin{{array}}{{l}}\n{body}\n\\end{{array}}$"
