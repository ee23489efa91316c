"""A script that ends in glht, coefTest or f_test: H and the right side are the call's arguments.

The model and whatever else they do not depend on is left out, so that it need not be understood.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from symats.errors import InputError
from symats.syntax.scanner import masked
from symats.syntax.spans import Span

_MOST_CALLS = 50
# The language, and the arguments in order. Ours are called H and y.
_SIGNATURES = {
    "glht": ("r", ("model", "H", "alternative", "y")),
    **dict.fromkeys(["linearHypothesis", "lht"], ("r", ("model", "H", "y"))),
    "coefTest": ("matlab", ("model", "H", "y")),
    "linhyptest": ("matlab", ("beta", "cov", "y", "H")),
    **dict.fromkeys(["f_test", "t_test", "wald_test"], ("python", ("H",))),
}
_KEYWORDS = {"model": "model", "alternative": "alternative", "rhs": "y", "q_matrix": "y"}
_KEYWORDS |= dict.fromkeys(["linfct", "hypothesis.matrix", "r_matrix"], "H")
# R has a t_test of another kind, so Python's must be methods.
CALL = re.compile(
    r"(?:(?<![\w.])(?=glht|linearH|lht)|(?<!\w)(?=coefT|linh)|(?<=\.)(?=[ftw]))"
    rf"({'|'.join(_SIGNATURES)})\s*\("
)
_CONTROL = re.compile(
    r"(?<![\w.])(?:if|else|elseif|elif|for|while|repeat|switch|try|function|def|lambda)\b|[\\@]\("
)
_SETTING = re.compile(r"\s*(?:import|from|syms|clear\w*|rm|source|load|attach|assign|eval|exec)\b")
_LABELS_OF_MODEL = re.compile(
    r"\s*colnames\([\w.]+\) *(?:<-|=) *names\((?:coef|fixef)\([\w.]+\)\)\s*"
)
_ASSIGNS = re.compile(r"<-|(?<![=!<>~])=(?!=)")


@dataclass(frozen=True)
class Tested:
    """The call's matrix and right side as they are written, and the script that they need."""

    function: str
    language: str
    matrix: str
    right_side: str | None
    script: str
    doubts: tuple[str, ...]


def tested(text: str, function: str, variable: str | None) -> Tested:
    """`variable` chooses among several calls, or overrules them."""
    language = _SIGNATURES[function][0]
    code = masked(text, "%#" if language == "matlab" else "#")
    statements = list(_parts(text, code, 0, len(code), ",;\n" if language == "matlab" else ";\n"))
    if statements[-1].end < len(code) or sum(map(code.count, "([{")) != sum(map(code.count, ")]}")):
        raise statements[-1].error("syntax error: the brackets from here on do not match")
    found = list(islice(CALL.finditer(code), _MOST_CALLS + 1))
    if not 0 < len(found) <= _MOST_CALLS:
        raise InputError(f"the text must have one call of {function}; keep one")
    calls = [(call, _arguments(text, code, call)) for call in found]
    chosen = [each for each in calls if each[1].get("H") == variable] if variable else calls
    call, given = (chosen or [(calls[0][0], {"H": str(variable)})])[0]
    place = Span(text, *call.span(1))
    if len(chosen) > 1:
        raise InputError(
            f"the text has {len(chosen)} tests; keep one, or name its matrix with --variable"
        )
    if "H" not in given:
        raise place.error(f"this call has no matrix, so {call[1]} takes it from the model")
    before = [each for each in statements if each.end <= call.start()]
    if chosen and _CONTROL.search(code, before[-1].end if before else 0, _end(statements, call)):
        raise place.error("this call stands in a loop, a condition or a function; give one test")
    earlier = [each for each in (before if chosen else statements) if not _is_aside(code, each)]
    matrix, right = _unpacked(given["H"], given.get("y"), language, earlier)
    if matrix != given["H"]:  # the variable that held a pair is no matrix
        earlier = [each for each in earlier if not _begins_with(each, given["H"])]
    needed = _needed(code, earlier, f"{matrix} {right or ''}", language)
    script = list(re.sub(r".", " ", text[: call.start()] if chosen else text))
    for each in needed:
        script[each.start : each.end + 1] = text[each.start : each.end + 1]
    return Tested(call[1], language, matrix, right, "".join(script).rstrip(), _doubts(given))


def _doubts(given: dict[str, str]) -> tuple[str, ...]:
    is_one_sided = given.get("alternative", "").strip("\"'")[:1] in ("g", "l")
    return ("the call's alternative is one-sided, and the ATS is not",) * is_one_sided + (
        "the call's matrix P for the responses was left out",
    ) * ("P" in given)


def _end(statements: list[Span], call: re.Match[str]) -> int:
    return next(each.end for each in statements if each.end > call.start())


def _is_aside(code: str, statement: Span) -> bool:
    """Another test, or labels that are taken from the model."""
    bare = code[statement.start : statement.end]
    return bool(CALL.search(bare) or _LABELS_OF_MODEL.fullmatch(bare))


def _parts(text: str, code: str, start: int, end: int, separators: str) -> Iterator[Span]:
    """Between the separators outside brackets, up to a bracket that closes the stretch."""
    depth = 0
    for sign in re.compile(r"(?:[-+*/=|>%~\\]|\.\.\..*)[ \t]*\n|[][(){},;\n]").finditer(
        code, start
    ):
        depth += (sign[0] in ("(", "[", "{")) - (sign[0] in (")", "]", "}"))
        if depth < 0:
            end = sign.start()
            break
        if not depth and sign[0] in tuple(separators):
            yield Span(text, start, sign.start())
            start = sign.end()
    yield Span(text, start, end)


def _listed(text: str, code: str, start: int) -> list[tuple[str, str]]:
    """The keyword, if there is one, and the text of each argument."""
    found = []
    for part in _parts(text, code, start, len(code), ","):
        bare = code[part.start : part.end]
        if lead := re.match(r"(?:\s|\.\.\..*)*(?:([\w.]+)\s*=(?!=)\s*)?(?=\S)", bare):
            found.append((lead[1] or "", part.written[lead.end() : len(bare.rstrip())]))
    return found


def _arguments(text: str, code: str, call: re.Match[str]) -> dict[str, str]:
    listed = _listed(text, code, call.end())
    given = {_role(key): value for key, value in listed if key}
    # A method and a pipe have their first argument before them, unless a placeholder marks it.
    is_fed = re.search(
        r"(?:\.|[|%]>%?\s*(?:\w+::)?)\Z", code[max(0, call.start() - 80) : call.start()]
    )
    if is_fed and not any(value in (".", "_") for _, value in listed):
        if "model" in given:
            raise InputError("only the model is read from a pipe; write the matrix into the call")
        given["model"] = ""
    free = [name for name in _SIGNATURES[call[1]][1] if name not in given]
    given |= zip(free, (value for key, value in listed if not key), strict=False)
    if re.fullmatch(
        r"""\[\s*\]|NULL|None|(['"])[A-Za-z]+\1""", given.get("y", "")
    ):  # none, or an option
        del given["y"]
    return given


def _role(keyword: str) -> str:
    """R takes the beginning of an argument's name for all of it."""
    return next((role for name, role in _KEYWORDS.items() if name.startswith(keyword)), keyword)


def _unpacked(
    matrix: str, right: str | None, language: str, earlier: list[Span]
) -> tuple[str, str | None]:
    """Without multcomp's mcp and statsmodels' pair (R, q); a text in place of its variable."""
    if inner := re.match(r"(?:multcomp::)?mcp\(", matrix):
        factors = _listed(matrix, masked(matrix, "#"), inner.end())
        if len(factors) != 1 or re.fullmatch(r"[\"']\w+[\"']", factors[0][1]):
            raise InputError(
                "the columns of this mcp depend on the model; paste the print of the result's "
                "$linfct, or name a family, as in pairwise(3)"
            )
        matrix = factors[0][1]
    mentions = [each.written for each in earlier if _begins_with(each, matrix)]
    value = re.fullmatch(r"(?s)\s*[\w.]+\s*(?:<-|=)\s*(.*)", mentions[0]) if mentions else None
    if value and not mentions[1:] and (is_text(value[1]) or _pair(value[1], language)):
        matrix = value[1]
    return _pair(matrix, language) or (matrix, right)


def _begins_with(statement: Span, name: str) -> bool:
    return bool(re.match(rf"\s*{re.escape(name)}(?!\w)", statement.written))


def is_text(argument: str) -> bool:
    return bool(
        re.match(r"(?:c\(|[\[(])?\s*(?:[\w.]+\s*=\s*)?[\"'](?![^\"'\n]*[\"']\s*=)", argument)
    )


def _pair(argument: str, language: str) -> tuple[str, str] | None:
    if language != "python" or not argument.startswith("(") or is_text(argument):
        return None
    code = masked(argument, "#")
    items = _listed(argument, code, 1)
    is_whole = list(_parts(argument, code, 1, len(code), ""))[-1].end == len(code.rstrip()) - 1
    return (items[0][1], items[1][1]) if is_whole and len(items) == 2 else None


def _needed(code: str, statements: list[Span], arguments: str, language: str) -> list[Span]:
    """Those that share a variable with the arguments, or with another needed statement."""
    word = re.compile(r"[\w.]+" if language == "r" else r"\w+")
    variables: set[str] = set()
    places: dict[str, list[Span]] = {}
    kept, wanted = {}, set(word.findall(masked(arguments, "#")))
    for each in statements:
        bare = code[each.start : each.end]
        if (sign := _ASSIGNS.search(bare)) or "->" in bare:
            variables.update(_targets(bare, sign, word))
        for name in set(word.findall(bare)):
            places.setdefault(name, []).append(each)
        if _SETTING.match(bare) or _CONTROL.match(bare.lstrip()):
            kept[each.start] = each
    pending = list(wanted & variables)
    while pending:
        for each in places.pop(pending.pop(), ()):
            kept[each.start] = each
            pending += set(word.findall(code[each.start : each.end])) & variables
    return list(kept.values())


def _targets(bare: str, sign: re.Match[str] | None, word: re.Pattern[str]) -> list[str]:
    """Of a = b = …, a, b = …, a[1] <- … and … -> a. In doubt, a name is a variable."""
    left = bare[: sign.start()] if sign else ""
    is_keyword = left.count("(") > left.count(")")
    others = re.findall(
        rf"(?:<-|=)\s*({word.pattern})\s*(?=<-|=(?!=))|->>?\s*({word.pattern})", bare
    )
    return [*(() if is_keyword else word.findall(left)), *(a or b for a, b in others)]
