"""Decides the format of a text once, and hands it to that format's reader."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from symats.core.inputs.names import GREEK
from symats.errors import InputError, LimitError
from symats.files.decoding import clean
from symats.files.grid import Grid
from symats.files.loading import MAX_BYTES
from symats.reading.detection import marks
from symats.reading.detection.evidence import shows_r
from symats.reading.detection.language import read_code
from symats.reading.detection.prints import check_complete, read_print
from symats.reading.entry_rows import as_rows
from symats.reading.equations import is_statement, is_test_command, read_equations
from symats.reading.equations.wrappers import with_backquotes
from symats.reading.languages.testing_calls import CALL, is_text, tested
from symats.reading.latex import read_latex
from symats.reading.latex.typography import FUNCTIONS
from symats.reading.model import Context, Reading
from symats.reading.prints.own_console import printed_grid
from symats.reading.tables.arrangement import arrange, is_entry
from symats.reading.tables.cell_values import convert
from symats.reading.tables.delimited import read_table
from symats.syntax.scanner import opening, outline

_MOST_PRINTED = 8_000_000
_DOCUMENT = re.compile(r"^ *\\(?:documentclass|begin\{document\}|newcommand|def\\)", re.MULTILINE)
_LATEX = re.compile(
    r"\\[A-Za-z]{2}|\\[\[\\;,]|(?<!\S)\\\(\D|\d(?:\\ | \\ \\ ) *-?\d|(?<![\w)\]])\$[^$]+\$|[PIJ]_\{"
    r"|\A\s*(?:\$|\w(?:\^T|') *= *[(\[])"
)
_NUMBERS = re.compile(r"(?:[\s,;]*[-+]?[\d.][\d./eE]*(?:(?<=[eE])[-+]\d+)?(?![^\s,;]))+[\s,;]*")
# R begins its print of a vector with [1] too.
_LIST_FORMULA = re.compile(r"\s*\[1\] +(?:[*+]|[-/] )")
_PROMPT = re.compile(r"^(?:>{1,3}|\+|\.\.\.)(?: |$)", re.MULTILINE)
OUTPUT_MARK = re.compile(r"^(?:##|#>) ?", re.MULTILINE)

Reader = Callable[[str, Context], Reading]


def interpret(content: Any, context: Context) -> Reading:
    """The reading of a text, a sheet or an array."""
    if isinstance(content, Grid):
        return _called(convert(arrange(content, context), context), "a table")
    if not isinstance(content, str):
        return Reading(np.atleast_2d(content), format="a NumPy file")
    if len(content) > MAX_BYTES:
        raise LimitError(f"text is limited to {MAX_BYTES // 10**6} million characters")
    text = _without_prompts(clean(content))
    check_complete(text)
    if own := printed_grid(text):
        return _called(convert(arrange(own, context), context), "a console print")
    may_be_print = len(text) < _MOST_PRINTED and not _LIST_FORMULA.match(text)
    if may_be_print and (printed := read_print(text, context)):
        if not context.for_values and (call := CALL.search(content)):
            doubt = (
                f"only the printed matrix was read, without a right side in the call of {call[1]}"
            )
            printed = replace(printed, doubts=(*printed.doubts, doubt))
        return _called(printed, "a console print")
    if not context.for_values and CALL.search(text) and CALL.search(outline(text)):
        return _tested_in_call(text, context)
    return _called(_reader(text, context)(text, context), "a table")


def _called(reading: Reading, format: str) -> Reading:
    return replace(reading, format=reading.format or format)


def _reader(text: str, context: Context) -> Reader:
    """The one reader whose marks the text has. What it refuses is refused."""
    is_short = len(text) < marks.WINDOW
    head = opening(with_backquotes(text, context.names) if is_short else text, marks.WINDOW)
    equations = _named_values if context.for_values else read_equations
    if context.language == "latex" or _DOCUMENT.search(head):
        return read_latex
    if is_statement(head):
        return equations
    if marks.is_table(text, context):
        return read_table
    bare = outline(head)
    if not bare.strip():
        raise InputError("the input is empty")
    if is_test_command(bare.lstrip()):
        return equations
    if context.language and not _LATEX.match(bare.lstrip()):
        # A console prints a plain row of numbers, and a named vector, as a table.
        is_row = _NUMBERS.fullmatch(bare.strip().rpartition("\n")[2])
        return read_table if is_row and not re.search(r"[=(\[]|<-", bare) else read_code
    if _LATEX.search(_without_left_division(bare) if "\\" in bare else bare):
        return read_latex
    if marks.is_code(bare, context) or shows_r(bare):
        return read_code
    if re.search("[=≠≤≥<>~]", bare) or (len(head) == marks.WINDOW and "=" in text):
        return equations
    is_implicit = not context.for_values and marks.is_differences(bare, context)
    return read_equations if is_implicit else read_table


def _tested_in_call(text: str, context: Context) -> Reading:
    call = tested(text, CALL.findall(outline(text))[0], context.variable)
    inner = replace(context, language=context.language or call.language, variable="H")
    right = call.right_side
    if not is_text(call.matrix):
        # The script's own y is likelier the response.
        inner = replace(inner, has_right_side=True, right_sides=("right_side",))
        sides = {"right_side": right, "H": call.matrix}
        lines = [f"{name} = {value}" for name, value in sides.items() if value not in (None, name)]
        reading = read_code("\n".join([call.script, *lines]), inner)
    else:
        strings = re.sub("\"{3}|'{3}", '"', call.matrix)
        reading = read_equations(f"[{strings}]" if strings[0] in "\"'" else strings, inner)
        if right and ("=" in call.matrix or call.function == "glht"):
            raise InputError("write the right side into the equations, as in 'a - b = 1'")
        if right:
            given = read_code(f"{call.script}\nH = {right}", replace(inner, for_values=True))
            reading = replace(
                reading, y=[x for row in as_rows(given.entries) for x in row], notes=()
            )
    if reading.y and len(reading.y) == 1:  # one number serves all rows
        reading = replace(reading, y=reading.y * len(as_rows(reading.entries)))
    taken = "H and the right side were" if call.right_side else "H was"
    notes = [note for note in reading.notes if not note.startswith("The text defines")]
    notes.append(f"{taken} taken from the call of {call.function}.")
    return replace(
        reading, notes=tuple(notes), doubts=reading.doubts + call.doubts, has_variables=True
    )


def _without_left_division(bare: str) -> str:
    """In MATLAB's A\\eye(2) and A\\rhs, a function or a variable follows the backslash."""
    from symats.reading.languages.matlab.functions import FUNCTIONS as OF_MATLAB

    variables = set(re.findall(r"(?<![\w\\])(\w+) *= *[\[a-z]", bare)) - GREEK.keys()
    known = (OF_MATLAB.keys() - {*FUNCTIONS, "sqrt", "sum"}) | variables
    return re.sub(r"(?<!\\)\\(\w+)", lambda name: "/" if name[1] in known else name[0], bare)


def _without_prompts(text: str) -> str:
    """Of a console's transcript, the output if there is any, and else the commands."""
    if OUTPUT_MARK.match(text.lstrip()) and not re.search(r"^[^#\n]", text, re.MULTILINE):
        return OUTPUT_MARK.sub("", text)
    if not text.lstrip("\n").startswith(">"):
        return text
    output = re.sub(_PROMPT.pattern + ".*", "", text, flags=re.MULTILINE)
    sets_right_side = re.search(r"^>+ (?:y|rhs) *(?:=|<-)", text, re.MULTILINE)
    return output if output.strip() and not sets_right_side else _PROMPT.sub("", text)


def _named_values(text: str, context: Context) -> Reading:
    """a = 1, b = 2: equations that each give one parameter its value."""
    reading = read_equations(text, context)
    names = reading.names or ()
    if reading.entries != np.eye(len(names), dtype=int).tolist():
        raise InputError("expected one value for each name, as in a=1, b=2")
    return Reading([reading.y], names=names, format="named values")


def looks_like_path(text: str, symbols: tuple[str, ...] = ()) -> bool:
    """Whether a text can only be meant as the name of a file."""
    if len(text) > 1000 or "\n" in text or re.search(r"\s[#%]\s", text):
        return False
    if re.search(r"\.(?:csv|tsv|txt|xlsx?|ods|npy|tex|dat)$", text, re.IGNORECASE):
        return "=" not in text or " " not in text
    is_word = re.fullmatch(r"[\w.~/\\:-]*[^\W\d][\w.~/\\:-]*", text) is not None
    is_formula = re.match(r"[PIJ][_₀-₉]\d*(?:/\d+)?$|\\[a-z]*frac|\\sqrt", text)
    is_formula = is_formula or re.match(r"[PIJ](?:_([^\W\d]|\\[a-z]+)(?:/\1)?|[ₐ-ₜᵢ-ᵥⱼ])$", text)
    return is_word and not is_formula and not is_entry(text, symbols)
