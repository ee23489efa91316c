"""The LaTeX commands that the reader knows, by what they mean."""

import re

from symats.core.inputs.names import GREEK


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


FUNCTIONS = _words("sin cos tan exp log ln")
MATRICES = _words(
    "matrix pmatrix bmatrix Bmatrix smallmatrix psmallmatrix bsmallmatrix array tabular"
)
TEXTS = _words("text textrm textit texttt textnormal mbox mathrm mathit mathsf mathtt operatorname")
FONTS = _words(
    "mathbf boldsymbol bm pmb vec tilde widetilde ensuremath underline mathbb mathbbm mathds"
)
ACCENTS = {"hat": "hat", "widehat": "hat", "bar": "bar", "overline": "bar"}
OPERATORS = {
    **dict.fromkeys(["cdot", "times", "ast"], "*"),
    **dict.fromkeys(["top", "intercal", "prime"], "'"),
    **dict.fromkeys(["le", "leq", "ge", "geq", "ne", "neq"], "<"),
    **dict.fromkeys(["land", "wedge", "&"], ";"),
    **dict.fromkeys(_words("dots cdots ldots vdots ddots hdots dotsc dotsb"), "..."),
    **dict.fromkeys(["coloneqq", "equiv"], "="),
    "otimes": "⊗",
    "oplus": "⊕",
    "div": "/",
    "colon": ":",
}
# The token that stands for a word between formulas.
CONNECTIVES = {
    **dict.fromkeys(["and", "where", "with"], ("newline", "\n")),
    **dict.fromkeys(["vs", "versus", "against"], ("label", "against")),
}
DROPPED = _words(
    "[ ] ( ) { } left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr "
    "displaystyle textstyle hline toprule midrule bottomrule nonumber notag noindent centering "
    "quad qquad small footnotesize begingroup endgroup allowdisplaybreaks item bf rm"
)
DROPPED_WITH_ARGUMENTS = {
    **dict.fromkeys(["end", "label", "tag", "phantom", "hphantom", "vphantom", "hspace"], 1),
    **dict.fromkeys(["underset", "overset", "stackrel"], 1),
    **dict.fromkeys(["pagestyle", "thispagestyle", "usepackage"], 1),
    **dict.fromkeys(["setcounter", "setlength"], 2),
}

_SIGNS = {
    "textbackslash": "\\",
    "textasciitilde": "~",
    "textasciicircum": "^",
    "textasciigrave": "`",
    "textquotesingle": "'",
    "textquotedbl": '"',
    "textunderscore": "_",
    "textless": "<",
    "textgreater": ">",
    "textbar": "|",
    "ensuremath": "",
    **GREEK,
}
# symats.latex writes a character that pdflatex cannot set as its number.
_CODE_POINT = re.compile(r"\[U\+((?!D[89A-F]..\])[0-9A-F]{4,5})\]")
_MARKUP = re.compile(r"\\([A-Za-z]+) *|\\(.)|[{}$]")

_GROUP = r"\{(?:[^{}]|\{[^{}]*\}){0,80}\}"
_LABEL = re.compile(
    r"(?:\\(?:math[a-z]+|text[a-z]*|bm|boldsymbol|mbox|operatorname|cal|rm|bf)\s*|[{$]\s*){0,6}"
    r"(?P<letter>[HK])(?P<index>[0-9₀-₉oaA]?)"
    rf"(?P<scripts>(?:\s*(?:[_^]\s*(?:(?:\\[A-Za-z]+)?{_GROUP}|\\[A-Za-z]+|\w|\*)"
    r"|(?:\\left)?\([^()=]{0,40}\)|\\[,;! ]|[}$'~&])){0,10})\s*(?::(?!=)|\\colon)(?P<end>[\s$]*\})?"
)


def label_at(source: str, start: int) -> tuple[str, int] | None:
    """The kind and the end of a label such as H_0^A: that begins here."""
    if not source.startswith(tuple("\\{HK"), start) or not (label := _LABEL.match(source, start)):
        return None
    end = label.end()
    if label["end"] and label[0].count("{") < label[0].count("}"):
        end = label.start("end")
    if source.count("{", start, end) != source.count("}", start, end):
        return None
    below = re.search(r"_(?:\\[A-Za-z]+|[\s{])*(\w+)", label["scripts"])
    index = label["index"] or (below[1] if below else "")
    if label["letter"] == "K" or re.fullmatch(r"[1₁]\w*|[aA]|[aA]lt\w*", index):
        return "alternative", end
    return "null" if re.match(r"[0₀oO]|null|$", index) else "other", end


def plain_text(markup: str) -> str:
    """The characters that the content of \\text{…} prints."""
    markup = markup.replace(r"\texttt{\char34}", '"')
    text = _MARKUP.sub(lambda m: _SIGNS.get(m[1], m.group()) if m[1] else m[2] or "", markup)
    return _CODE_POINT.sub(lambda match: chr(int(match[1], 16)), text)
