"""The entries of a matrix in LaTeX: whole, with narrow gaps, or in blocks of columns."""

import math
from dataclasses import dataclass, replace

from symats.writing.excerpt import Excerpt
from symats.writing.tex.displays.drafts import Draft
from symats.writing.tex.numbers import Factored, factored
from symats.writing.tex.page import page

_PMATRIX_COLUMNS = 10  # amsmath's limit
_MOST_BLOCKS = 6


@dataclass(frozen=True)
class Grid:
    """common · diag(factors) · cells, in LaTeX. A row of dots has the factor None."""

    cells: list[list[str]]
    factors: list[str | None]
    common: str = ""
    can_split: bool = False

    def latex(self, gap: str = "") -> str:
        rows, count = self.cells, len(self.cells[0])
        layout = gap.join("r" * count)
        if any(self.factors):
            layout = rf"r@{{\,}}{layout}@{{\,}}l"
            rows = [
                ["", *row, ""] if factor is None else [rf"{factor}\,(", *row, ")"]
                for factor, row in zip(self.factors, rows, strict=True)
            ]
        is_tall = any(r"\frac" in cell for row in rows for cell in row)
        lines = ("  " + " & ".join(row) for row in rows)
        body = (" \\\\[4pt]\n" if is_tall else " \\\\\n").join(lines)
        if layout == "r" * count and count <= _PMATRIX_COLUMNS:
            text = f"\\begin{{pmatrix}}\n{body}\n\\end{{pmatrix}}"
        else:
            text = f"\\left(\\begin{{array}}{{@{{}}{layout}@{{}}}}\n{body}\n\\end{{array}}\\right)"
        return f"{self.common} {text}".lstrip()

    def within(self, room: float, draft: Draft) -> str | None:
        if draft.fits(self.latex(), room):
            return self.latex()
        narrow = self.latex(r"@{\;\;}")
        if not draft.fits(narrow, room):
            return None
        draft.remark("To fit the page, the columns stand close.")
        return narrow

    def blocks(self, room: float, draft: Draft) -> list[str] | None:
        """As few blocks as fit, with about as many columns each."""
        total = len(self.cells[0])
        for count in range(2, min(total, _MOST_BLOCKS) + 1 if self.can_split else 0):
            step = math.ceil(total / count)
            parts = [
                replace(self, cells=[row[at : at + step] for row in self.cells]).latex()
                for at in range(0, total, step)
            ]
            if all(draft.fits(part, room) for part in parts):
                return parts
        return None


def grid_of(excerpt: Excerpt, draft: Draft, *, is_factor: bool = False) -> Grid:
    """A factor of a Kronecker product stands in brackets already, so its rows get none."""
    excerpt = draft.shown(excerpt)
    parts, rows, columns = factored(excerpt, draft.fits_entry), excerpt.rows, excerpt.columns
    if any(parts.factors) and (is_factor or columns.total == 1 or page().style == "plain"):
        parts = Factored("", [""] * len(parts.rows), excerpt.values().tolist())
    gap = draft.dots(excerpt, columns, r"\cdots")
    cells = [columns.with_gap(list(map(draft.number, row)), gap) for row in parts.rows]
    dots = columns.with_gap([r"\vdots"] * len(columns.places), r"\ddots")
    if excerpt.dots_mislead:
        dots = [draft.dots(excerpt, rows, ""), *[""] * (len(dots) - 1)]
    factors: list[str | None] = [*parts.factors]
    is_whole = not excerpt.is_elided
    return Grid(rows.with_gap(cells, dots), rows.with_gap(factors, None), parts.common, is_whole)


def column(entries: list[str]) -> str:
    separator = r" \\[4pt] " if any(r"\frac" in entry for entry in entries) else r" \\ "
    return rf"\begin{{pmatrix}} {separator.join(entries)} \end{{pmatrix}}"
