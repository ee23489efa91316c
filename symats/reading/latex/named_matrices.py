"""What `symats.latex` writes beside a formula, and the paper's vech V and h, as plain LaTeX."""

import re
from dataclasses import dataclass, field

from symats.reading.latex.macros import Rewriter
from symats.reading.model import Context
from symats.syntax.scanner import spaces
from symats.syntax.tokens import tokenize

_GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"
_FLAT = r"(?:(?!\\left\(|\\right\)).)"
_NESTED = rf"(?:{_FLAT}|\\left\((?:{_FLAT}|\\left\({_FLAT}*\\right\))*\\right\))"
_COEFFICIENTS = rf"\\!\\left\(([^,]*), ({_NESTED}*)\\right\)"
_NAMED = re.compile(r"(?m)^ *% (\S.{0,200}?)_\{n\}(\(a, b\))? is (-?\w+\(.{1,30}\))\. *$")
_PARAMETERS = re.compile(r"(?m)^ *% Parameters: (.*)")
_SECOND = re.compile(r"(?s)\\(?:iff|Leftrightarrow|Longleftrightarrow)(?![A-Za-z]).*")
_LEGENDS = re.compile(r"(?s)\\text\{with .*")
_CONDITIONS = re.compile(r"\\text\{if \}[^=]*\\(?:geq|neq)[^=]*\Z")
_FONT = r"\\(?:mathbf|boldsymbol|bm)\s*"
_VECH = re.compile(
    r"(?:\\(?:operatorname|mathrm|text)\{vech\}|\\vech)(\^\{-\})?\s*(\(|\\left\()?\s*"
    rf"(?:{_FONT}\{{\s*([A-Z])\s*\}}|([A-Z]))\s*(?(2)(?:\\right)?\))"
)
_P, _I, _J = (rf"(?:{_FONT}\{{{letter}\}}|{letter})_" for letter in "PIJ")
_CENTERING_DEFINED = re.compile(rf"{_P}([a-z])\s*=\s*{_I}\1\s*-\s*{_J}\1\s*/\s*\1(?=\s*\$)")
_MARKS = rf"(?:{_FONT}\{{h\}}|(?<![A-Za-z])h)\s*_(\w|\{{\w+\}})"
_TOP = r"\s*\^(?:\\top|T|\{\\top\}|\{T\})"
_ZEROS = rf"\s*,\s*(?:{_FONT}\{{0\}}|\{{\\bf 0\}}|0)_\{{\w-%d\}}{_TOP}\s*,\s*"
_MARKS_DEFINED = re.compile(
    rf"{_MARKS}\s*:?=\s*\(1{_ZEROS % 1}1{_ZEROS % 2}\\[lc]?dots\s*,\s*1,\s*0,\s*1\){_TOP}"
    r"(?:\s*\\in[^$,.]*?\^(?:\w|\{[^{}]*\}))?"
)


@dataclass
class Prepared:
    text: str
    names: tuple[str, ...] = ()
    parameter: str | None = None
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def prepared(text: str, with_comments: str, context: Context) -> Prepared:
    """Our comments say which matrix a letter stands for, and which parameters there are."""
    found = Prepared(_SECOND.sub(spaces, text), context.names)
    if found.text != text:
        if re.search(r"(?m)^\\iff(?: \\\\\[6pt\])?$", text):  # as we write it
            found.notes.append("Of the equivalent statements, the first was read.")
        else:
            found.doubts.append("only what stands before ⇔ was read; keep one of the statements")
    if len(re.findall(_P, found.text)) > 1:  # as in "…, with $P_d = I_d - J_d/d$"
        found.text = _CENTERING_DEFINED.sub(spaces, found.text)
    if named := _NAMED.findall(with_comments):
        found.text = _LEGENDS.sub(spaces, found.text)
    for symbol, has_coefficients, call in named:
        found.text = _called(found.text, symbol, bool(has_coefficients), call)
    if conditions := _CONDITIONS.search(found.text):
        found.text = found.text[: conditions.start()]
        # Below the bounds on its sizes, a formula only has no rows.
        are_bounds = named and not re.search(r"\\[nl]eq|[<>]", conditions[0])
        found.doubts += ["the conditions after “if” were left out"] * (not are_bounds)
    if (listed := _PARAMETERS.search(with_comments)) and not context.names:
        tokens = Rewriter(tokenize(listed[1], "latex"), ()).rewrite()
        found.names = tuple(t.text.strip("`") for t in tokens if t.kind in ("name", "quoted"))
    if vech := _VECH.search(found.text):
        found.parameter = f"vech{'⁻' * bool(vech[1])}({vech[3] or vech[4]})"
        found.text = found.text.replace(vech[0], r" \theta ")
        _with_marks(found)
    return found


def _called(text: str, symbol: str, has_coefficients: bool, call: str) -> str:
    def spelled(use: re.Match[str]) -> str:
        values = dict(zip("nab", use.groups(), strict=False))
        filled = re.sub(r"\b[nab]\b", lambda letter: f"({values[letter[0]]})", call)
        follows = text[: use.start()].endswith(r"\end{pmatrix} ")
        # The sign marks the formula as one of matrices.
        return f"@ {filled}" if follows else rf"(1 \otimes {filled})"

    coefficients = _COEFFICIENTS * has_coefficients
    return re.sub(rf"(?<![A-Za-z\\]){re.escape(symbol)}_{_GROUP}{coefficients}", spelled, text)


def _with_marks(found: Prepared) -> None:
    """Beside vech V, the paper's h marks the variances, unless the text defines another."""
    text, is_defined = _MARKS_DEFINED.subn(spaces, found.text)
    if not re.search(_MARKS, text) or re.search(rf"{_MARKS}(?:{_TOP})?\s*:?=\s*[(\\]", text):
        return
    text = re.sub(rf"({_MARKS})\s*(?:\\cdot)?\s*(?={_MARKS}{_TOP})", r"\1 ", text)
    found.text = re.sub(_MARKS, r"(1 \\otimes h(\1))", text)
    if not is_defined:
        found.notes.append("h was read as the vector that has 1 at the variances, and else 0.")
