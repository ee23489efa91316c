"""Names in LaTeX. Letters, Greek and subscripts are typeset; anything else stays text."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from symats.core.inputs.names import GREEK, spelled, typeset_key
from symats.writing.tex.measures import width

_GREEK = {name for name in GREEK if not name.startswith("var")}
_INDEXED = re.compile(r"([^\W\d_]+)(?:_?([0-9]+)|_([^\W_]+))?")
_ESCAPES = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
}
# What pdflatex can set in its default font encoding: these letters, and these accents on others.
_LETTERS = "ßæÆøØłŁœŒ"
_ACCENTS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"


def escape(text: str) -> str:
    escaped = "".join(map(_escaped, unicodedata.normalize("NFC", text)))
    return re.sub(r"([-' ])(?=\1)", r"\1{}", escaped)  # no ligatures, and no lost spaces


def _escaped(character: str) -> str:
    if character in _ESCAPES:
        return _ESCAPES[character]
    if " " <= character <= "~" or character in _LETTERS:
        return character
    if greek_latex(character):
        return rf"\ensuremath{{{greek_latex(character)}}}"
    base, *marks = list(unicodedata.normalize("NFD", character))
    is_latin = character <= "\u017f" and base.isascii() and len(marks) == 1
    return character if is_latin and marks[0] in _ACCENTS else f"[U+{ord(character):04X}]"


def greek_latex(character: str) -> str:
    """Empty for any other character."""
    return f"\\{spelled(character)}" if spelled(character) in _GREEK else ""


def name_latex(name: str) -> str:
    match = _INDEXED.fullmatch(unicodedata.normalize("NFKC", name))
    stem = match and _letter(match[1])
    if not match or not stem:
        return rf"\text{{{escape(name)}}}"
    index = match[2]
    if match[3]:
        index = _letter(match[3]) or rf"\text{{{escape(match[3])}}}"
    return f"{stem}_{{{index}}}" if index else stem


def _letter(word: str) -> str | None:
    if len(word) == 1 and word.isascii():
        return word
    name = spelled(word) if len(word) == 1 else word
    return f"\\{name}" if name in _GREEK else None


def names_latex(names: Sequence[str], places: Sequence[int]) -> list[str]:
    """Names that would look alike, such as mu1 and mu_1, stay text."""
    counts = Counter(map(typeset_key, names))
    return [
        name_latex(name) if counts[typeset_key(name)] == 1 else rf"\text{{{escape(name)}}}"
        for name in (names[place] for place in places)
    ]


def shortened_name(name: str, room: float) -> str:
    """Its start and its end. The dots are in math mode, so no reader takes it for a whole name."""
    for kept in range(min(len(name) // 2, int(room / 5)), 0, -1):
        text = rf"\text{{{escape(name[:kept])}}}\dots\text{{{escape(name[-kept:])}}}"
        if width(text) <= room:
            return text
    return r"\dots"
