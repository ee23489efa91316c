"""The author's page: its size, its notation, and how a hypothesis is laid out on it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import get_args

from symats.core.accepted import LatexStyle
from symats.errors import InputError
from symats.writing.tex.measures import TOKEN, width
from symats.writing.tex.typeset_names import name_latex

# Line and page, in points of a 10 pt font. `article` has 345 by 550, or two columns of 229; the
# rest allows for an indent and a larger font. A slide of beamer is 307 wide, in an 11 pt font.
_SIZES = {"article": (328.0, 440.0), "column": (223.0, 440.0), "slide": (268.0, 185.0)}
_USED, _NARROWEST, _WIDEST = 0.95, 180, 2000
SYMBOLS = {
    "parameter": r"\boldsymbol{\theta}",
    "transpose": r"\top",
    "identity": r"\mathbf{I}",
    "centering": r"\mathbf{P}",
    "ones": r"\mathbf{J}",
    "one": r"\mathbf{1}",
    "zero": r"\boldsymbol{0}",
    "helmert": r"\mathbf{C}",
    "pairwise": r"\mathbf{D}",
    "triangle": r"\mathbf{R}",
    "successive": r"\mathbf{S}",
    "variances": r"\mathbf{h}",
    "sort": r"\boldsymbol{\Pi}",
}


@dataclass(frozen=True)
class Page:
    """`parameter` is a letter, or vech(V) for covariances; `notation` is the author's own TeX."""

    style: str = "matrix"
    line: float = _SIZES["article"][0]
    height: float = _SIZES["article"][1]
    notation: Mapping[str, str] = field(default_factory=dict)
    definitions: bool = True
    parameter: str = "θ"

    def share(self, points: float) -> float:
        """What takes so many points of an article takes less of a narrower line."""
        return points * min(1.0, self.line / _SIZES["article"][0])

    def symbol(self, key: str) -> str:
        if key in self.notation or key != "parameter":
            return self.notation.get(key, SYMBOLS[key])
        if self.is_triangle:
            strict = "^{-}" * ("⁻" in self.parameter)
            return rf"\operatorname{{vech}}{strict}(\mathbf{{{self.parameter[-2]}}})"
        return rf"\boldsymbol{{{name_latex(self.parameter)}}}"

    @property
    def transposed(self) -> str:
        return f"^{{{self.symbol('transpose')}}}"

    @property
    def is_slide(self) -> bool:
        return self.height < Page.height

    @property
    def is_triangle(self) -> bool:
        return self.parameter.startswith("vech")

    @property
    def letters(self) -> set[str]:
        r"""Those that the author uses. A command such as \vH or \vbeta is taken for its letter."""
        text = " ".join([*self.notation.values(), self.symbol("parameter")])
        words = re.findall(r"[A-Za-z]+", text)
        return {*words, *(re.sub(r"^(?:bf|[vbm])", "", word) for word in words)}

    def indices(self, places: Sequence[int], count: int) -> list[tuple[int, ...]]:
        """Of some of the parameter's entries. A triangle has a row and a column for each."""
        side, is_strict = int((2 * count) ** 0.5), "⁻" in self.parameter
        if not self.is_triangle or side * (side + 1) != 2 * count:
            return [(place + 1,) for place in places]
        pairs = [(i + 1, j + 1 + is_strict) for i in range(side) for j in range(i, side)]
        return [pairs[place] for place in places]

    def entries(self, places: Sequence[int], count: int) -> list[str]:
        stem = self.parameter[-2].lower() if self.is_triangle else name_latex(self.parameter)
        stem = stem if self.is_triangle else self.notation.get("parameter", stem)
        joint = "," if max(self.indices([count - 1], count)[0]) > 9 else ""
        return [f"{stem}_{{{joint.join(map(str, each))}}}" for each in self.indices(places, count)]


_current: ContextVar[Page | None] = ContextVar("page", default=None)


def page() -> Page:
    return _current.get() or Page()


@contextmanager
def writing_on(chosen: Page, parameter: str | None = None) -> Iterator[None]:
    token = _current.set(replace(chosen, parameter=parameter or chosen.parameter))
    try:
        yield
    finally:
        _current.reset(token)


def page_of(style: object, points: object, notation: object, definitions: bool) -> Page:
    """From the options of `latex`."""
    if not isinstance(style, str) or style not in get_args(LatexStyle):
        raise InputError(f"Unknown style {style!r}. Choose {', '.join(get_args(LatexStyle))}.")
    if isinstance(points, str) and points in _SIZES:
        size = _SIZES[points]
    elif isinstance(points, Real) and _NARROWEST <= float(points) <= _WIDEST:
        size = _USED * float(points), Page.height
    else:
        raise InputError(
            f"The width must be article, column, slide, or from {_NARROWEST} to {_WIDEST} points; "
            f"got {points!r:.40}."
        )
    if not isinstance(notation, Mapping | None):
        raise InputError(r'notation must map symbols to TeX, as in {"parameter": r"\mu"}.')
    symbols = {key: _checked(key, text) for key, text in (notation or {}).items()}
    return Page(style, *size, symbols, definitions)


def _checked(key: str, text: object) -> str:
    """As one unit, so that it can take an index."""
    if key not in SYMBOLS:
        raise InputError(f"The notation has no symbol {key!r:.40}. Choose {', '.join(SYMBOLS)}.")
    text = text.strip().removeprefix("^") if isinstance(text, str) else ""
    tokens = TOKEN.findall(text)
    try:
        is_math = width(text) > 0 and tokens.count("{") == tokens.count("}")
    except (IndexError, ValueError):  # a command lacks its argument
        is_math = False
    if not is_math or len(text) > 200 or {"%", "$", "&", "\\", "\n"}.intersection(tokens):
        raise InputError(
            rf"The notation for {key} must be one symbol for TeX's math mode, such as \mu or "
            r"\mathbf{C}, with its braces closed and without $, % or &."
        )
    text = r"\prime" if text == "'" else text
    return f"{{{text}}}" if {"_", "^"}.intersection(tokens) else text
