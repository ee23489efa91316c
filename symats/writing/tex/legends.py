"""The matrices of general size that a formula only names, each defined for every n."""

from collections.abc import Iterable

from symats.matrices.blocks import Blocks
from symats.matrices.factors import Factor
from symats.writing.tex.grids import Grid

LETTERS = {
    "identity": "I",
    "centering": "P",
    "helmert": "C",
    "pairwise": "D",
    "triangle": "R",
    "successive": "S",
}
_DEFINED = ("helmert", "pairwise", "triangle", "successive")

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
_VECH = r"\operatorname{vech} V"
_MARKS = rf"\text{{with }} \mathbf{{h}}_{{n}}^{{\top}} {_VECH} = \operatorname{{tr}} V"
_SORT = rf"\text{{with the variances first in }} \boldsymbol{{\Pi}}_{{n}} {_VECH}"
_PAIRS = r"\bigl((\mathbf{e}_{j} - \mathbf{e}_{i})^{\top}\bigr)_{1 \leq i < j \leq n}"


def legends(factors: Iterable[Factor]) -> list[str]:
    return list(dict.fromkeys(line for each in factors for line in _lines(each)))


def _lines(factor: Factor) -> list[str]:
    if isinstance(factor, Blocks) and any(factor.vech):
        return [_MARKS if factor.is_marks else _SORT]
    return _legend(factor.kind, factor.form or "") if factor.kind in _DEFINED else []


def _legend(kind: str, form: str) -> list[str]:
    if kind == "pairwise":
        return [rf"\text{{with the pairwise differences }} \mathbf{{D}}_{{n}} = {_PAIRS}"]
    if kind == "successive":
        pair = ("i", "i+1") if form == "echelon" else ("i+1", "i")
        rows = rf"\bigl((\mathbf{{e}}_{{{pair[0]}}} - \mathbf{{e}}_{{{pair[1]}}})^{{\top}}\bigr)"
        return [rf"\text{{with the successive differences }} \mathbf{{S}}_{{n}} = {rows}_{{i < n}}"]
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
