"""The matrices of general size that a formula only names, each defined for every n."""

from collections.abc import Iterable

from symats.matrices.factors import Factor
from symats.writing.tex.grids import Grid

LETTERS = {"identity": "I", "centering": "P", "helmert": "C", "pairwise": "D", "triangle": "R"}
_DEFINED = ("helmert", "pairwise", "triangle")

_HELMERT = {
    "echelon": {
        r"\frac{1}{\sqrt{n(n-1)}}": ["n-1", "-1", r"\cdots", "-1", "-1"],
        r"\frac{1}{\sqrt{(n-1)(n-2)}}": ["0", "n-2", r"\cdots", "-1", "-1"],
        r"\frac{1}{\sqrt{2}}": ["0", "0", r"\cdots", "1", "-1"],
    },
    "lower": {
        r"\frac{1}{\sqrt{2}}": ["-1", "1", "0", r"\cdots", "0"],
        r"\frac{1}{\sqrt{6}}": ["-1", "-1", "2", r"\cdots", "0"],
        r"\frac{1}{\sqrt{n(n-1)}}": ["-1", "-1", "-1", r"\cdots", "n-1"],
    },
}
_FIRST = r"\frac{1}{\sqrt{\alpha+\beta}}"
_SECOND = r"\sqrt{\frac{\alpha}{(\alpha+\beta)(\alpha+2\beta)}}"
_LAST = r"\sqrt{\frac{\alpha}{(\alpha+(n-1)\beta)(\alpha+n\beta)}}"
_ROOT = {
    "echelon": {
        _FIRST: [r"\alpha+\beta", r"\beta", r"\cdots", r"\beta"],
        _SECOND: ["0", r"\alpha+2\beta", r"\cdots", r"\beta"],
        _LAST: ["0", "0", r"\cdots", r"\alpha+n\beta"],
    },
    "lower": {
        _LAST: [r"\alpha+n\beta", r"\cdots", "0", "0"],
        _SECOND: [r"\beta", r"\cdots", r"\alpha+2\beta", "0"],
        _FIRST: [r"\beta", r"\cdots", r"\beta", r"\alpha+\beta"],
    },
}
_PAIRS = r"\bigl((\mathbf{e}_{j} - \mathbf{e}_{i})^{\top}\bigr)_{1 \leq i < j \leq n}"


def legends(factors: Iterable[Factor]) -> list[str]:
    kinds = dict.fromkeys((each.kind, each.form or "") for each in factors)
    return [line for kind, form in kinds if kind in _DEFINED for line in _legend(kind, form)]


def _legend(kind: str, form: str) -> list[str]:
    if kind == "pairwise":
        return [rf"\text{{with the pairwise differences }} \mathbf{{D}}_{{n}} = {_PAIRS}"]
    if kind == "helmert":
        grid = _with_dots(_HELMERT[form], 2)
        return [r"\text{with the Helmert matrix}", rf"\mathbf{{C}}_{{n}} = {grid}"]
    grid = _with_dots(_ROOT[form], 2 if form == "echelon" else 1)
    rooted = r"\alpha\mathbf{I}_{n} + \beta\mathbf{J}_{n}"
    return [
        rf"\text{{with the triangular root of }} {rooted}",
        rf"\mathbf{{R}}_{{n}}(\alpha, \beta) = {grid}",
    ]


def _with_dots(rows: dict[str, list[str]], place: int) -> str:
    cells, factors = list(rows.values()), list[str | None](rows)
    cells.insert(place, [r"\ddots" if cell == r"\cdots" else r"\vdots" for cell in cells[0]])
    factors.insert(place, None)
    return Grid(cells, factors).latex().replace("[4pt]", "[8pt]")  # room for the radicals
