"""The marks by which code shows its language. Each test takes the outline of a text."""

import re

from symats.errors import InputError, LimitError
from symats.reading.detection.marks import WINDOW
from symats.reading.languages.notation.constructors import CONSTRUCTORS, FAMILIES
from symats.reading.languages.notation.statements import SHOWING
from symats.syntax.scalar_values import FUNCTIONS
from symats.syntax.tokens import VULGAR
from symats.syntax.tree import Node

_SIGN = re.compile(f"[ᵀ⊗⊕√×·⋅÷π⁰¹²³⁴⁵⁶⁷⁸⁹{VULGAR}]")
# R has a function `contrasts` too, which takes a factor.
_NAMED = "|".join(FAMILIES.keys() - {"contrasts"}) + r"|contrasts(?=\(\w+, *[\w(]+ *[-+*)])"
_STANDARD = re.compile(
    rf"(?<![\w.])(?:([PIJ]|{_NAMED})\(|([PIJ](?:_[0-9][0-9x]*|[₀-₉]+))(?![\w.]))"
)
_IMPORT = re.compile(r"^[ \t]*from [\w.]+ import ", re.MULTILINE)
_TARGET = re.compile(r"(?<![\w.])(\w+)\s*(?:=|<-)")
_CALLED = re.compile(r"(?<![\w.])([^\W\d][\w.]*)\(")

_OF_MATLAB = re.compile(
    r"^[ \t]*(?:syms [A-Za-z]\w*|clear(?:vars| all)?|clc|close all|pkg load \w+"
    r"|format (?:long|short|rat|compact))(?=[ \t]*(?:[;,%]|$)| [A-Za-z])"
    r"|(?<![\w.])(?:repmat|repelem|blkdiag|horzcat|vertcat|speye|numel|disp)\("
    r"|=[ \t]*@\(|=[ \t]*\{\s*(?:\.\.\.\s*)?_[\s,;}]"
    r"|\(:[,)]|, ?:\)|\w\(\w+:end\b",
    re.MULTILINE,
)
# An equation may hold H(1) or a name such as x(1, :), but assigns no matrix.
_MATRIX = re.compile(r"\[|(?<![\w.])(?:eye|ones|zeros|diag|speye|repmat)\(")

# np.log(x) and np.sqrt(2) are no marks, since equations hold them too.
_OF_PYTHON = re.compile(
    r"^[ \t]*(?:import [A-Za-z][\w.]*(?: as \w+)?(?=[ \t]*(?:$|;|, *[a-z]))|from [\w.]+ import )"
    r"|(?<![\w.])(?:np|numpy|sp|sympy|mp|mpmath|pd|pandas|scipy)\."
    r"(?!(?:sqrt|exp|log\w*|sin|cos|tan|abs|power|square)\()(?:[\w.]+\(|[rc]_\[)"
    r"|(?<![\w.])(?:array|asarray|matrix|Matrix|Immutable\w*Matrix|DataFrame|[hv]stack)\(\s*\["
    r"|(?<![\w.])(?:(?:ones|zeros)\(\(\w+,|(?:Symbol|symbols)\(_|Matrix\(\d+, *\d+, *\[)"
    r"|(?<![\w.])Matrix\.\w+\(|(?<![\w.])(?:column_stack|block_diag|kronecker_product)\("
    r"|[)\]]\.(?:T\b(?!\.\w+\])|reshape\(|transpose\()|\w\.append\(\[",
    re.MULTILINE,
)

_R_NAME = r"(?:[^\W\d]|\.(?![0-9]))[\w.]*"
_OPERATOR = r"%(?:[*xo/>]|in)%"
_OF_R = re.compile(
    rf"(?:^|;)[ \t>(]*{_R_NAME}(?:[\[($][^\n;]{{0,200}}?)?[ \t]*(?:<<?-)(?!>)"
    rf"|(?:{_OPERATOR}|\)\s*\|>)"
    rf"|^[ \t]*{_R_NAME}[ \t]*=[ \t]*(?:[rc]bind|kronecker|matrix(?=\(c\())\("
    rf"|[\d)\]][ \t]*(?:->)[ \t]*{_R_NAME}[ \t]*(?:;|$)"
    r"|^[ \t>]*(?:library|require)\("
    r"|(?<![\w.])(?:(?:base|stats|Matrix|MASS|multcomp)::)[\w.]+\(",
    re.MULTILINE,
)
_R_FUNCTIONS = (
    r"[rc]bind|rep(?:_len|\.int)?|seq(?:_len|_along|\.int)?|contr\.\w+|contrMat|kronecker|bdiag"
    r"|t?crossprod|structure|as\.\w+|do\.call|data\.frame|Diagonal|setNames|(?:col|row|dim)names"
    r"|makeContrasts|model\.matrix|numeric"
)
_R_CALL = re.compile(
    rf"(?<![\w.])(?:(?:{_R_FUNCTIONS})\("
    r"|c\((?!\s*(?:\w+\s*\)|_\s*[,)]))"  # neither EViews' c(1) nor a vector of equations
    r"|t\((?!\s*\w+\s*\))|matrix\((?!\s*[\[(])|list\((?=\s*[\w.]+\s*=)"
    r"|diag\((?=\s*(?:[\d.]+\s*[,)]|nrow)))"  # nobody asks MATLAB for the diagonal of a number
)
_START = re.compile(rf"(?:{_R_NAME}\s*=)?[-\s(\d./*]*")
_SIZE = re.compile(r"(?<![\w.])diag\(\s*(\w+)\s*(?:-\s*1\s*)?\)")
_OWN_SIGNS = re.compile(r"[⊗⊕]|(?:<-|%x%|%\*%)\s*\[|\A\[|(?<![\w.])[PIJ]_?[₀-₉]")
_SETTERS = ("names", "colnames", "rownames", "dimnames", "dim", "diag")


def shows_notation(bare: str) -> bool:
    """A sign that no programming language has, one of the matrices P, I and J, or a family."""
    variables = set(_TARGET.findall(bare))
    variables.update(FAMILIES if _IMPORT.search(bare) else ())  # SciPy has helmert and hilbert
    names = {match[1] or match[2] for match in _STANDARD.finditer(bare)}
    return bool(_SIGN.search(bare) or names - variables)


def is_plain(bare: str) -> bool:
    """Whether it calls no function that our notation lacks."""
    return set(_CALLED.findall(bare)) <= {*CONSTRUCTORS, *FUNCTIONS, *SHOWING}


def shows_matlab(bare: str) -> bool:
    return bool(_MATRIX.search(bare, 0, WINDOW) and _OF_MATLAB.search(bare, 0, WINDOW))


def shows_python(bare: str) -> bool:
    return bool(_OF_PYTHON.search(bare, 0, WINDOW))


def shows_r(bare: str) -> bool:
    code = bare.strip()
    if _OWN_SIGNS.search(code):
        return False
    if _OF_R.search(code):
        return True
    mark = _R_CALL.search(code) or _diagonal_of_size(code)
    if not mark or (mark[0] in ("c(", "t(") and re.search(rf"\b{mark[0][0]}\s*=\s*\[", code)):
        return False
    # A call may also be the name of a parameter, in an equation or a table.
    is_at_start = _START.fullmatch(code, 0, mark.start())
    return bool(is_at_start and not _has_outer_sign(code[mark.start() :])) or _is_script(code)


def mixes_r_and_notation(bare: str) -> bool:
    """Whether R's signs stand beside our P, J or kron, as in P(3) %x% J(2)."""
    return bool(re.search(r"(?<![\w.])(?:[PJ]|kron)\(", bare)) and shows_r(bare)


def _diagonal_of_size(code: str) -> re.Match[str] | None:
    mark = _SIZE.search(code)
    return mark if mark and re.search(rf"(?m)\b{mark[1]} *= *\d+ *(?:;|$)", code) else None


def _has_outer_sign(code: str) -> bool:
    """Whether a sign of an equation or a table, or a second line, stands outside all brackets."""
    depth = 0
    for sign in re.findall(r"[()\[\]=,;~\t\n]|(?<=\)) *\w", code):
        depth += (sign in "([") - (sign in ")]")
        if depth <= 0 and sign not in "()[]":
            return True
    return False


def _is_script(code: str) -> bool:
    from symats.reading.languages.r.grammar import parse

    try:
        statements = parse(re.sub(r"(?<![\w.])_(?![\w.])", '"_"', code))
    except LimitError:
        return True
    except InputError:
        return False
    return not any(map(_is_equation, statements))


def _is_equation(tree: Node) -> bool:
    if tree.kind != "assign":
        return tree.kind == "binary" and tree.text == "=="
    target = tree.children[0]
    while target.kind == "index" or (target.text in _SETTERS and target.children):
        target = target.children[0]
    return target.kind not in ("name", "string")
