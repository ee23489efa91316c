"""The matrices of general size that a formula only names, each defined for every n."""

import re
from collections.abc import Callable

from symats.writing.tex.displays.drafts import Draft
from symats.writing.tex.displays.grids import Grid
from symats.writing.tex.page import SYMBOLS, page

_FIRST = r"\frac{1}{\sqrt{\alpha+\beta}}"
_SECOND = r"\sqrt{\frac{\alpha}{(\alpha+\beta)(\alpha+2\beta)}}"
_LAST = r"\sqrt{\frac{\alpha}{(\alpha+(n-1)\beta)(\alpha+n\beta)}}"
_ROOTS = {
    ("helmert", "echelon"): {
        r"\frac{1}{\sqrt{n(n-1)}}": ["n-1", "-1", r"\cdots", "-1", "-1"],
        r"\frac{1}{\sqrt{(n-1)(n-2)}}": ["0", "n-2", r"\cdots", "-1", "-1"],
        r"\frac{1}{\sqrt{2}}": ["0", "0", r"\cdots", "1", "-1"],
    },
    ("helmert", "lower"): {
        r"\frac{1}{\sqrt{2}}": ["-1", "1", "0", r"\cdots", "0"],
        r"\frac{1}{\sqrt{6}}": ["-1", "-1", "2", r"\cdots", "0"],
        r"\frac{1}{\sqrt{n(n-1)}}": ["-1", "-1", "-1", r"\cdots", "n-1"],
    },
    ("triangle", "echelon"): {
        _FIRST: [r"\alpha+\beta", r"\beta", r"\cdots", r"\beta"],
        _SECOND: ["0", r"\alpha+2\beta", r"\cdots", r"\beta"],
        _LAST: ["0", "0", r"\cdots", r"\alpha+n\beta"],
    },
    ("triangle", "lower"): {
        _LAST: [r"\alpha+n\beta", r"\cdots", "0", "0"],
        _SECOND: [r"\beta", r"\cdots", r"\alpha+2\beta", "0"],
        _FIRST: [r"\beta", r"\cdots", r"\beta", r"\alpha+\beta"],
    },
}
# The same by rows, for a narrow line: the factor of row i, and its entries.
_ROWS = {
    ("helmert", "echelon"): (
        r"\frac{1}{\sqrt{(n-i)(n-i+1)}}",
        "{zeros}_{i-1}', n-i, -{ones}_{n-i}'",
    ),
    ("helmert", "lower"): (r"\frac{1}{\sqrt{i(i+1)}}", "-{ones}_{i}', i, {zeros}_{n-i-1}'"),
    ("triangle", "echelon"): (
        r"\sqrt{\tfrac{\alpha}{(\alpha+(i-1)\beta)(\alpha+i\beta)}}",
        r"{zeros}_{i-1}', \alpha+i\beta, \beta {ones}_{n-i}'",
    ),
    ("triangle", "lower"): (
        r"\sqrt{\tfrac{\alpha}{(\alpha+(n-i)\beta)(\alpha+(n-i+1)\beta)}}",
        r"\beta {ones}_{i-1}', \alpha+(n-i+1)\beta, {zeros}_{n-i}'",
    ),
}
# What each is called in words, and in the notation that `parse` reads.
_NAMES = {
    "helmert": ("the Helmert matrix", "root(P(n){})"),
    "triangle": ("the triangular root of", "root(a*I(n) + b*J(n){})"),
    "pairwise": ("the pairwise differences", "pairwise(n)"),
    "successive": ("the successive differences", "successive(n)"),
    "variances": ("", "h(n)"),
    "sort": ("the variances first in", "Sort(n)"),
}
_OWN_LETTERS = {
    "n": "n m r s",
    "i": "i k u",
    "j": "j l w",
    "e": "e f g",
    r"\alpha": r"\alpha \kappa \phi \xi",
    r"\beta": r"\beta \lambda \psi \zeta",
}


def named(kind: str, form: str | None, draft: Draft) -> str:
    """Its symbol. The draft gets its definition, and a comment with its name in text."""
    if kind not in _NAMES:
        return page().symbol(kind)
    key = kind, form == "lower" if kind != "successive" else form == "echelon"
    if key not in draft.legends:
        is_second = (kind, not key[1]) in draft.legends
        symbol = page().symbol(kind)
        if kind not in page().notation or is_second:
            usual = SYMBOLS[kind].partition("{")[2][:-1]
            letter = draft.free_letter(*[usual] * (not is_second), *"KMQUWZ", is_new=True)
            symbol = SYMBOLS[kind].replace(f"{{{usual}}}", f"{{{letter}}}")
        call = "-" * (key == ("successive", True)) + _NAMES[kind][1].format(", lower" * key[1])
        remark = f"{symbol}_{{n}}{'(a, b)' * (kind == 'triangle')} is {call}."
        draft.legends[key] = symbol, remark, _legend(kind, form or "", symbol, draft)
    return draft.legends[key][0]


def _legend(kind: str, form: str, symbol: str, draft: Draft) -> list[str]:
    def own(formula: str) -> str:
        """With letters that the author does not use, and with the author's symbols."""
        return re.sub(r"\\[A-Za-z]+|\{\w{4,}\}|[a-z']", spelled, formula)

    def spelled(token: re.Match[str]) -> str:
        if token[0] in _OWN_LETTERS:
            return draft.free_letter(*_OWN_LETTERS[token[0]].split())
        return known.get(token[0], token[0])

    chosen = page()
    known = {
        "'": chosen.transposed,
        "{zeros}": chosen.symbol("zero"),
        "{ones}": chosen.symbol("one"),
    }
    words = rf"\text{{with {_NAMES[kind][0]} }}".replace("  ", " ")
    name = symbol + own("_{n}" + r"(\alpha, \beta)" * (kind == "triangle"))
    if kind in ("variances", "sort"):
        matrix = rf"\mathbf{{{chosen.parameter[-2] if chosen.is_triangle else 'V'}}}"
        vech = (
            chosen.symbol("parameter")
            if chosen.is_triangle
            else rf"\operatorname{{vech}}({matrix})"
        )
        trace = rf"{chosen.transposed} {vech} = \operatorname{{tr}}({matrix})"
        return [f"{words} {name}{trace if kind == 'variances' else ' ' + vech}"]
    if kind in ("pairwise", "successive"):
        plus, minus = (
            ("j", "i") if kind == "pairwise" else ("i+1", "i")[:: -1 if form == "echelon" else 1]
        )
        pairs = r"1 \leq i < j \leq n" if kind == "pairwise" else "i < n"
        rows = own(
            rf"\bigl((\mathbf{{e}}_{{{plus}}} - \mathbf{{e}}_{{{minus}}})'\bigr)_{{{pairs}}}"
        )
        line = f"{words} {name} = {rows}"
        return [line] if draft.fits(line) else [words, f"{name} = {rows}"]
    if kind == "triangle":
        terms = (r"\alpha", "identity"), (r"\beta", "ones")
        words += " + ".join(f"{own(x)} {chosen.symbol(key)}{own('_{n}')}" for x, key in terms)
    grid = _with_dots(_ROOTS[kind, form], 1 if (kind, form) == ("triangle", "lower") else 2, own)
    if draft.fits(f"{name} = {grid}") and not chosen.is_slide and chosen.style != "plain":
        return [words, f"{name} = {grid}"]
    factor, entries = map(own, _ROWS[kind, form])
    row = draft.broken([factor, rf"\cdot \bigl({entries}\bigr)"])
    return [draft.broken([words, rf"{name}\text{{, whose row }} {own('i')} \text{{ is}}"]), row]


def _with_dots(rows: dict[str, list[str]], place: int, own: Callable[[str], str]) -> str:
    cells = [list(map(own, row)) for row in rows.values()]
    factors: list[str | None] = list(map(own, rows))
    cells.insert(place, [r"\ddots" if cell == r"\cdots" else r"\vdots" for cell in cells[0]])
    factors.insert(place, None)
    return Grid(cells, factors).latex().replace("[4pt]", "[8pt]")  # room for the radicals
