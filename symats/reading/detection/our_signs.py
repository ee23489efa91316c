"""Code that no interpreter would take, since it was typed with the signs of our notation."""

import ast
import re
import warnings
from dataclasses import replace

from symats.errors import InputError
from symats.reading.detection.marks import outline
from symats.reading.languages import notation, r
from symats.reading.model import Context, Reading

_LITERAL = re.compile(
    r"\s*(?:\w+ *= *)?(?:(?:np|numpy|sp|sympy)\.)?(?:array|Matrix(?=\(\s*\[\s*\[))"
    r"\((?P<rows>\s*\[(?:\s*(?:\[[^\[\];]*\][\s,;]*)+|[^\[\]]*)\]\s*)\)\s*"
)
_OF_R = re.compile(r"(?<![\w.])(?:c|rep|seq|matrix|[rc]bind|contr\.\w+)\(")


def read_with_our_signs(text: str, context: Context) -> Reading | None:
    if (literal := _LITERAL.fullmatch(text)) and not _is_python(text):
        trial = replace(context, decimals=context.decimals.fresh())
        try:
            reading = notation.read(literal["rows"], trial)
        except InputError:
            return None  # Python's reader names the fault.
        context.decimals.absorb(trial.decimals)
        return replace(reading, format="symats notation", doubts=())  # an array joins no rows
    if "⊗" in text and _OF_R.search(bare := outline(text)) and _binds_as_in_r(bare):
        return replace(r.read(text.replace("⊗", "%x%"), context), format="R code")
    return None


def _is_python(text: str) -> bool:
    if text.isascii() and not re.search(r"[\d.)] +[\d.]|\]\s*\[|;|\d[a-df-z(]", text):
        return True  # which spares a large matrix the parser
    if not text.isascii() or len(text) > 2000:
        return not notation.evidence(text)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            ast.parse(text.strip())
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return False
    return True


def _binds_as_in_r(bare: str) -> bool:
    """R's %x% binds before / and *, so that A/3 ⊗ B would divide by a matrix."""
    for _ in range(10):
        if re.search(r"[*/][^()\n,]*⊗", bare):
            return False
        bare = re.sub(r"\([^()]*\)", "", bare)
    return "⊗" not in bare or "(" not in bare
