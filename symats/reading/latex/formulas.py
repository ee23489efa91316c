"""A matrix, a matrix equation, or equations in named parameters."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import pairwise

from symats.errors import InputError
from symats.reading.equations import equation_rows
from symats.reading.equations.doubts import dashes
from symats.reading.languages.notation import run
from symats.reading.latex.macros import Rewriter
from symats.reading.latex.matrix_equations import (
    STANDARD_MATRIX,
    VECTORS,
    as_script,
    entry_by_entry,
)
from symats.reading.latex.standard_matrices import with_calls
from symats.reading.latex.statements import Statement, statements_of
from symats.reading.model import Context, Reading
from symats.syntax.scanner import spaces
from symats.syntax.tokens import Token, tokenize

_NUMBERING = re.compile(
    r"\\(?:q?quad|hfill) *\(\d+(?:\.\d+)?\)(?=[ .,]*(?:$|\$|\\\\|\\\]|\\end))"
    r"|^[ \t]*(?:[-–—•*]|\d+\.|\(?\w{1,3}\))[ \t]+(?=\$|\\[(\[])",
    re.MULTILINE,
)
_BOLD = "bold names were read as single parameters; for vectors of d entries, write H ⊗ I(d)"
_AUGMENTED = (
    "the column after the bar was read as a part of H; if it is the right side, "
    "give it as y, and else leave the bar out"
)


def read_formulas(text: str, context: Context) -> Reading:
    body = _NUMBERING.sub(spaces, _blank_preamble(text))
    declared = {*context.symbols, *context.names}
    rewriter = Rewriter(tokenize(body, "latex"), declared)
    *tokens, end = rewriter.rewrite()
    found = statements_of(tokens)
    statements = [part for each in found.null for part in entry_by_entry(each, context.symbols)]
    if not statements:
        raise InputError("the LaTeX holds neither a matrix nor an equation")
    doubts = found.doubts + [*_thousands(body)] * (context.decimal != ",")
    if _is_matrix_formula(statements, rewriter, context):
        script = as_script(statements, rewriter.subscripts, context, is_null=found.is_labelled)
        tokens = with_calls([*_joined(script.lines), end], rewriter.subscripts, declared)
        reading = run(tokens, context)
        reading = replace(reading, names=script.names or reading.names, parameter=script.parameter)
        doubts += script.doubts + [_AUGMENTED] * (rewriter.is_augmented and reading.y is None)
        if script.is_equation:  # a further equation must not pass for a number beside H
            doubts += [note for note in reading.notes if note.startswith("Skipped")]
            reading = replace(reading, notes=())
    else:
        reading = equation_rows([*_joined(statements), end], context)
        doubts += () if re.search(r"\$|\\[(\[]|\\begin", body) else dashes(body)
        doubts += [_BOLD] * (rewriter.has_bold and statements == found.null and not context.names)
    return replace(reading, notes=(*reading.notes, *found.notes), doubts=(*reading.doubts, *doubts))


def _thousands(text: str) -> Iterator[str]:
    """Braces keep TeX from spacing a decimal comma, and as well one between thousands."""
    found = re.findall(r"\d+\{,\}\d+", text)
    if found and all(re.fullmatch(r"[1-9]\d{0,2}\{,\}\d{3}", each) for each in found):
        yield f"{found[0]} was read as a decimal; leave out the comma, or say --decimal=','"


def _blank_preamble(text: str) -> str:
    """The body of a document, on the lines where it stood."""
    preamble, begin, body = text.partition(r"\begin{document}")
    return "\n" * preamble.count("\n") + body.partition(r"\end{document}")[0] if begin else text


def _joined(statements: list[Statement]) -> list[Token]:
    return [token for line in statements for token in [*line, line[-1].replaced("operator", ";")]]


def _is_matrix_formula(statements: list[Statement], rewriter: Rewriter, context: Context) -> bool:
    """P_a may be a parameter, unless it is bold, defines H or multiplies θ."""
    tokens = [token for statement in statements for token in statement]
    if any(token.means("[", ",", "⊗") or token.text[:2] in ("0_", "1_") for token in tokens):
        return True
    sized = rewriter.subscripts.keys() - set(context.names)
    first, has_sized = statements[0], any(token.text in sized for token in tokens)
    if has_sized and (rewriter.has_bold or (first[0].text == "H" and len(statements) == 1)):
        return True
    is_defined = len(first) > 2 and first[0].text in ("H", "L") and first[1].means("=")
    if is_defined and any(STANDARD_MATRIX.fullmatch(token.text) for token in first):
        return True
    if any(_multiplies_vector(each, sized, context.symbols) for each in statements):
        return True
    return not any(token.means("=") for token in tokens)


def _multiplies_vector(
    statement: Statement, sized: Collection[str], symbols: Collection[str]
) -> bool:
    words = [token.text for token in statement]
    ends = {*sized, ")", "'"} if any(word in sized for word in words) else {"'"}
    return any(
        (a in ends or (len(a) == 1 and a.isupper() and a not in symbols))
        and b in VECTORS
        and b not in symbols
        for a, b in pairwise(words)
    )
