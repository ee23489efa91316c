"""Takes off what R, Stata and others put around equations: quotes, commands, numbers, brackets."""

import re
from collections.abc import Sequence
from dataclasses import replace

from symats.errors import InputError
from symats.files.cells import is_number
from symats.reading.equations.doubts import MAY_BE_NUMBER, dashes
from symats.reading.equations.linear_forms import KNOWN_FUNCTIONS, equation_rows
from symats.reading.model import Context, Reading
from symats.syntax.scanner import blanked, spaces
from symats.syntax.spans import Span, quote
from symats.syntax.tokens import Token, tokenize

SKIPPED_ALTERNATIVE = "Skipped the alternative, and read the null hypothesis."
JOINT = "the {} {} were read as one joint hypothesis"

_NULL = r"H_?(?:[0₀oO]|\{0\})(?:\^\w+|\(\w+\))?"
_HEADING = re.compile(
    rf"(?m)^[ \t]*(?:{_NULL}|(?i:(?:null )?hypothesis))[ \t]*:(?=\s)"
    rf"|\A\s*{_NULL}:(?!(?s:.*){_NULL}:)"
)
_ALTERNATIVE = re.compile(
    rf"(?s)(?:(?<=\s)(?:vs\.?|versus|against)\s+)?(?<![\w.])"
    r"(?:H_?[1₁aAₐ]|(?i:alternative(?: hypothesis)?)) ?:"
    rf"(?:(?!\bH_?\w{{1,2}} ?:|{_NULL} ?:|(?i:null hypothesis)).)*"
)
_DECIMAL_COMMA = re.compile(r"(?<![\w.\[])([0-9]+),(?=[0-9])")
_STRING = r""""[^"]*"|'[^']*'|“[^”]*”"""
_STRINGS = rf"(?:(?:{_STRING})\s*(?:[,;]\s*)?)+"
_ASSIGNED = re.compile(r"\s*[\w.]+\s*(?:<-|=)\s*(?=(?:(?:c\(|[\[(])\s*)?[\"'][^\"']*[-=+])")
_QUOTED = re.compile(rf"\s*(?:(?:c\(|\[|\()\s*(?P<listed>{_STRINGS})[)\]]\s*|{_STRINGS})")
_HYPR = re.compile(r"\s*(?:[\w.]+\s*(?:<-|=)\s*)?hypr\((?P<formulas>.*)\)\s*", re.DOTALL)
_TEST = re.compile(
    r"(?:^|(?<=;))[ \t]*(?:\. )?(?:test|lincom) +(?=[\w(\[`]|[-.]\w)", re.MULTILINE | re.IGNORECASE
)
_STATA_COMMENT = re.compile(r"^ *\*.*|(?<!\S)//(?!/).*|/\*[^*]*\*/", re.MULTILINE)
_FOREIGN = re.compile(
    r"(?:^|;)[ \t]*(?P<SAS>contrast|estimate|lsmestimate)\s+(?:[\w*]+\s+)?"
    r"""(?:'[^'\n]*'|"[^"\n]*")"""
    r"(?:\s+[^\W\d][\w*()]*)?(?:[ \t]+\[?[-.\d]|[^;'\"]{0,2000}\d\s*[;/])"
    r"|(?<!\S)/(?P<SPSS>[LMK]MATRIX\b|(?:CONTRAST|TEST)(?=[\s=]*(?:[('\"]|-?[\d.]+ +[-.\d])))"
    r"|^[ \t]*(?:\. )?(?P<Stata>testparm|testnl|nlcom|contrast(?= +(?:\{|\w+\.\w+$))) ",
    re.MULTILINE | re.IGNORECASE,
)
_BEFORE = re.compile(r"^ *(?:\( *(\d{1,4})\)|(\d{1,4})[.)])[ \t]+(?=\S.*[=~])", re.MULTILINE)
_AFTER = re.compile(r"(?<=[\w)\]`,.])[ \t]+\((\d{1,4})\)[ \t]*$", re.MULTILINE)
_LETTERED = re.compile(r"^ *\(?([a-h]|[ivx]{1,4})\)[ \t]+(?=\S.*[=~])", re.MULTILINE)
_STATA_ROW = re.compile(r"^ *\( \d\)  ", re.MULTILINE)
_STATA_REST = re.compile(
    r"^ *(?:(?:\. )?(?:test|testparm|lincom) .*|(?:F|chi2)\([ \d,]+\) *= *[\d.]+"
    r"|Prob > (?:F|chi2) *= *[\d.]+) *$",
    re.MULTILINE,
)


def is_statement(text: str) -> bool:
    """Whether the text is a command of a statistics package, or equations in quotation marks."""
    is_listed = is_stata_output(text) and "=" in text
    return bool(is_listed or _FOREIGN.search(text) or _HYPR.fullmatch(text) or _strings(text))


def is_test_command(text: str) -> bool:
    """Whether the text opens with Stata's test. In "test 1 -1" the word is a label."""
    return bool(_TEST.match(text) and not re.fullmatch(r"\w+[-+\d\s./]*", text))


def read_equations(text: str, context: Context) -> Reading:
    bare = blanked(with_backquotes(text, context.names))
    text, notes, doubts = without_numbering(bare)
    doubts += dashes(bare)
    if foreign := _FOREIGN.search(text):
        package = str(foreign.lastgroup)
        raise Span(text, *foreign.span(package)).error(
            f"{package}'s statement {foreign[package].upper()} is not read, since its columns "
            "depend on the model; write equations such as trt1 = trt2, or the whole matrix"
        )
    if strings := _strings(text):
        text = "\n".join(strings)
    elif hypr := _HYPR.fullmatch(text):
        text = _without_labels(hypr["formulas"])
    commands = len(_TEST.findall(text))
    if (heading := _HEADING.search(text)) and _ALTERNATIVE.search(text, heading.end()):
        text = text[: heading.end()] + _ALTERNATIVE.sub(spaces, text[heading.end() :])
        notes.append(SKIPPED_ALTERNATIVE)
    if (count := len(_HEADING.findall(text))) > 1:
        doubts.append(JOINT.format(count, "hypotheses"))
    for wrapper in (_HEADING, _TEST):
        text = wrapper.sub(spaces, text)
    if commands:
        text = _STATA_COMMENT.sub(spaces, text)
    if context.decimal == ",":
        text = _DECIMAL_COMMA.sub(r"\1.", text)
    is_lavaan = "~" in text and ("==" in text or "=~" in text or text.find("~") < text.find("="))
    known = {*KNOWN_FUNCTIONS, *context.symbols}
    tokens = tokenize(text, "lavaan" if is_lavaan else "terms", known=known)
    tokens = _without_brackets([_closed_up(token) if is_lavaan else token for token in tokens])
    _check_names(tokens, is_stata=commands > 0)
    doubts += _doubts(tokens, commands)
    if not any(token.means("=") for token in tokens):
        tokens = _listed(tokens) if commands else list(map(_tilde_as_equals, tokens))
    reading = equation_rows(tokens, context)
    return replace(reading, notes=(*reading.notes, *notes), doubts=(*reading.doubts, *doubts))


def with_backquotes(text: str, names: Sequence[str]) -> str:
    """The given names come first, so that Pre-Op and low dose are not taken apart."""
    odd = [n for n in names if not (n.isidentifier() or is_number(n) or "`" in n) and n in text]
    if not odd:
        return text
    either = "|".join(map(re.escape, sorted(odd, key=len, reverse=True)))
    pattern = rf"`[^`\n]*`|(?<![\w.:#\[\])])({either})(?![\w.:#\[(])"
    return re.sub(pattern, lambda found: f"`{found[1]}`" if found[1] else found[0], text)


def _strings(text: str) -> list[str]:
    """The strings of which the text consists, unless they may be the header of a table."""
    if assigned := _ASSIGNED.match(text):
        text = text[assigned.end() :]
    if len(text) > 1_000_000 or not (quoted := _QUOTED.fullmatch(text)):
        return []
    strings = [string[1:-1] for string in re.findall(_STRING, text)]
    sign = r"[^\W\d]" if quoted["listed"] else r"(?s)\w.*(?:[=~]| [-+] )"
    if not quoted["listed"] and "\n" not in text.strip():
        sign += r"|\w-[^\W\d]"  # limma's "B-A", with no rows below
    has_signs = all(re.search(sign, string[:1000]) for string in strings)
    return strings if has_signs else []


def _without_labels(formulas: str) -> str:
    if re.search(r"\blevels\s*=", formulas):
        raise InputError("hypr's levels= is not read; leave it out, and give the order by --names")
    return re.sub(r"(^|,)\s*[\w.]+\s*=", r"\1", formulas)


def _closed_up(token: Token) -> Token:
    """lavaan calls the coefficient of y ~ x by the name y~x."""
    is_spaced = token.kind == "name" and "~" in token.text
    return token.replaced("name", token.text.replace(" ", "")) if is_spaced else token


def _tilde_as_equals(token: Token) -> Token:
    return token.replaced("operator", "=") if token.means("~") else token


def _without_brackets(tokens: list[Token]) -> list[Token]:
    """(a = b) (b = c): brackets around a whole equation only set it apart."""
    result, depth, opening, has_equals = list(tokens), 0, 0, False
    for index, token in enumerate(tokens):
        if token.means("(") and depth == 0:
            opening, has_equals = index, False
        depth += token.means("(") - token.means(")")
        has_equals |= depth == 1 and token.means("=")
        if token.means(")") and depth == 0 and has_equals:
            for place in (opening, index):
                result[place] = tokens[place].replaced("operator", ";")
    return result


def _listed(tokens: list[Token]) -> list[Token]:
    """Stata's test a b, and test (a - b) (b - c), set each item to zero."""
    result: list[Token] = []
    for token in tokens:
        if token.means(","):
            raise token.error("options of test are not read; leave them out, or write each '= 0'")
        follows = result and (result[-1].kind in ("name", "quoted") or result[-1].means(")"))
        if follows and token.spaced and (token.kind in ("name", "quoted") or token.means("(")):
            result.append(token.replaced("operator", ";"))
        result.append(token)
    return result


def _check_names(tokens: list[Token], *, is_stata: bool) -> None:
    for token in (token for token in tokens if token.kind == "name"):
        is_set = (is_stata or "#" in token.text) and re.search(r"(?:^|#)i\.", token.text)
        if is_set or token.source.startswith("##", token.end):
            raise token.error("this stands for several coefficients; name each, as in 2.group")


def _doubts(tokens: list[Token], commands: int) -> list[str]:
    doubts = [
        f"{quote(token.text)} was read as one name; put a space before a comment, "
        "or the name in backquotes"
        for token in tokens
        if token.kind == "name" and re.fullmatch(r"\w+#\w+", token.text)
    ][:1]
    if commands > 1:
        doubts.append(JOINT.format(commands, "commands"))
    signs = {token.text for token in tokens if token.kind in ("operator", "number")}
    if {"~", "+"} <= signs <= {"~", "+", "*"}:
        doubts.append("~ was read as an equals sign, though this looks like the formula of a model")
    return doubts


def is_stata_output(text: str) -> bool:
    return bool(_STATA_ROW.search(text))


def without_numbering(text: str) -> tuple[str, list[str], list[str]]:
    """The text with blanks for the numbers, and the notes and doubts."""
    notes, doubts = [], []
    stars = "" if re.search(r"(?m)^[ \t]*[^*\s]", text) else "*"  # or else Stata's comments
    text = re.sub(rf"(?m)^[ \t]*[•◦▪‣{stars}]", spaces, text)
    if _LETTERED.findall(text)[:2] in (["a", "b"], ["i", "ii"]):
        text = _LETTERED.sub(spaces, text)
    is_stata = is_stata_output(text)
    if is_stata and _STATA_REST.search(text):
        text = _STATA_REST.sub("", text)
        notes.append("Skipped Stata's command and results, and read the equations that it lists.")
    for pattern in (_BEFORE, _AFTER):
        found = list(pattern.finditer(text))
        numbers = [int(match[match.lastindex or 0]) for match in found]
        if not numbers:
            continue
        is_run = numbers == list(range(numbers[0], numbers[0] + len(numbers)))
        if is_stata or numbers == [1] or (is_run and len(numbers) > 1):
            text = pattern.sub(lambda match: " " * len(match[0]), text)
            notes.append("Skipped the numbers of the equations.")
        elif pattern is _BEFORE:
            doubts.append(MAY_BE_NUMBER.format(found[0][0].strip()))
    return text, list(dict.fromkeys(notes)), doubts
