"""Text for LaTeX's text mode, where signs are typeset and everything else stays text."""

import re
import unicodedata
from itertools import groupby

from symats.writing.tex.measures import TOKEN, text_width
from symats.writing.tex.page import page
from symats.writing.tex.typeset_names import escape, greek_latex

_SIGNS = {
    "≤": r"\leq",
    "≥": r"\geq",
    "≠": r"\neq",
    "≈": r"\approx",
    "×": r"\times",
    "⊗": r"\otimes",
    "·": r"\cdot",
    "±": r"\pm",
    "†": r"\dagger",
    "∞": r"\infty",
    "−": r"-",
    "∈": r"\in",
    "→": r"\to",
    **{
        raised: f"{{}}^{{{plain}}}"
        for raised, plain in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-", strict=True)
    },
    **{
        lowered: f"{{}}_{{{plain}}}"
        for lowered, plain in zip("₀₁₂₃₄₅₆₇₈₉ₙ", "0123456789n", strict=True)
    },
    "ᵀ": r"{}^{\top}",
    "‖": r"\Vert",
    "√": r"\surd",
    "…": r"\ldots",
    "ỹ": r"\tilde{y}",
    "µ": r"\mu",
    "°": r"{}^{\circ}",
    "<": "<",
    ">": ">",
    "ATS_s": r"\mathrm{ATS}_s",
    "ATS_F": r"\mathrm{ATS}_F",
}
_IN_FORMULAS = {
    "·": r"\,",
    "df": r"\mathrm{df}",
    "df1": r"\mathrm{df}_1",
    "df2": r"\mathrm{df}_2",
    "rank": r"\operatorname{rank}",
    "tr": r"\operatorname{tr}",
}
_PUNCTUATION = {"–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''"}
_UNIT = re.compile(r"\bATS_[sF]\b|.")
_MATH = r"\$(?:\\.|[^$\\])*\$"
_GROUP = r"\\[A-Za-z]+\{(?:\\.|[^{}\\])*\}"
_UNBREAKABLE = re.compile(rf"{_MATH}|{_GROUP}|\{{\}}|-+|{TOKEN.pattern}", re.DOTALL)
# MathJax knows no text commands, so these stand outside of \text.
_IN_MATH = {
    **{f"\\{sign}": f"\\{sign}" for sign in "#$%&_{}"},
    r"\textbackslash{}": r"\backslash ",
    r"\textasciitilde{}": r"{\sim}",
    r"\textasciicircum{}": r"\hat{\ }",
    r"\textasciigrave{}": r"\grave{\ }",
    r"\textbar{}": "|",
    r"\textless{}": "{<}",
    r"\textgreater{}": "{>}",
    r"\texttt{\char34}": r'\text{"}',
    r"\allowbreak{}": "",
    "{}": "",
}


class Tex(str):
    """LaTeX for text mode, with math between dollars. A plain `str` is text, and gets escaped."""


def as_tex(text: str) -> Tex:
    if isinstance(text, Tex):
        return text
    units = _UNIT.findall(unicodedata.normalize("NFC", re.sub(r"\s+", " ", text)))
    parts = []
    for kind, run in groupby(units, _kind):
        if kind == "sign":
            parts.append(
                "$" + " ".join(_SIGNS.get(unit) or greek_latex(unit) for unit in run) + "$"
            )
        elif kind == "punctuation":
            parts.append("{}".join(_PUNCTUATION[unit] for unit in run))
        else:
            parts.append(escape("".join(run)))
    return Tex("".join(parts))


def as_math(formula: str) -> str:
    """One of our own formulas, such as a·LᵀL = HᵀH, for math mode."""
    own = {"ᵀ": page().transposed}
    if page().parameter != "θ" or "parameter" in page().notation:
        own["θ"] = " " + page().symbol("parameter")

    def spelled(match: re.Match[str]) -> str:
        unit = match[0]
        sign = own.get(unit) or _IN_FORMULAS.get(unit) or _SIGNS.get(unit) or greek_latex(unit[0])
        if not sign:
            return unit if escape(unit) == unit else rf"\text{{{escape(unit)}}}"
        is_open = sign[-1].isalpha() and formula[match.end() : match.end() + 1] != " "
        return sign.removeprefix("{}") + " " * is_open

    return re.sub(r"ATS_[sF]|[a-z]{2,}\d?|.", spelled, formula)


def _kind(unit: str) -> str:
    if unit in _SIGNS or greek_latex(unit):
        return "sign"
    return "punctuation" if unit in _PUNCTUATION else "text"


def words(text: str) -> list[list[str]]:
    """Each word as the units that no line break may split."""
    runs = groupby(_UNBREAKABLE.findall(text), str.isspace)
    return [list(units) for is_space, units in runs if not is_space]


def breakable(text: str, room: float) -> str:
    """A word that is longer than a line may break anywhere."""
    joined = (
        (r"\allowbreak{}" if text_width("".join(word)) > room else "").join(word)
        for word in words(text)
    )
    return " ".join(joined)


def text_in_math(text: str) -> str:
    parts = []
    for is_plain, units in groupby(_UNBREAKABLE.findall(text), _is_plain):
        if is_plain:
            parts.append(rf"\text{{{''.join(units)}}}")
        else:
            parts += [
                f"{{{unit[1:-1]}}}" if unit[0] == "$" else _IN_MATH.get(unit, unit)
                for unit in units
            ]
    return "".join(parts).replace(r"\allowbreak", "").replace(r"\ensuremath", "")


def _is_plain(unit: str) -> bool:
    return unit[0] not in "$\\" and unit != "{}"
