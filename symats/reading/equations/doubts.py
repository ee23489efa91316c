"""Equations that are valid, but look as if something else was meant."""

import re
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby, pairwise

from symats.syntax.operations import Scalar
from symats.syntax.spans import quote
from symats.syntax.tokens import MINUS_SIGNS, Token

MAY_BE_NUMBER = (
    "{} was read as a factor, but may be the number of an equation; "
    "leave the number out, or put a * in a product"
)

_TAG = re.compile(
    r"\([1-9]\d{0,3}(?:\.\d+)*[a-z]?\)(?=[ .,]*(?:$|\$|\\[\\\])]|\\end))", re.MULTILINE
)
_UNIT = re.compile(
    r"h|hrs?|hours?|min|sec|ms|days?|wks?|weeks?|mo|months?|yrs?|years?|[mkµμun]g|ml|[cmnu]m"
    r"|st|nd|rd|th",
    re.IGNORECASE,
)
_DASH = rf"(?m)^[ \t]*[-{MINUS_SIGNS}]"
# Where a single term is 0, its sign does not matter.
_BULLET = re.compile(rf"{_DASH}[ \t]+(?![\w.`\\{{}}*]+ *= *0[ ,;.]*$)\S")
_CLOSE_BULLET = re.compile(rf"{_DASH}[^\W\d][\w.]* *= *[^\W\d]")
_LEVEL = re.compile(r"(?i)alpha|α|p|p[._]?val(?:ue)?|(?:sig\w*[._]|conf[._])?level|power")
_OF_A_STUDY = re.compile(r"[nN]_?\d?|df_?\d?|F|SD|sd|SE|se|sigma|σ|x_?bar")


def dashes(text: str) -> Iterator[str]:
    """A dash before a line is taken for a sign, but may be that of a list."""
    if _BULLET.search(text) or len(_CLOSE_BULLET.findall(text)) > 1:
        yield (
            "the dash before an equation was read as a minus sign, not as a bullet; "
            "leave out a bullet, and write a sign as in (-a) + b"
        )


def equation_numbers(tokens: list[Token]) -> Iterator[str]:
    """In a = b (3.1), the bracket multiplies b."""
    for before, bracket in pairwise(tokens):
        is_factor = before.kind in ("name", "quoted", "number") or before.means(")")
        is_apart = bracket.means("(") and bracket.start > before.end
        if is_factor and is_apart and (tag := _TAG.match(bracket.source, bracket.start)):
            yield MAY_BE_NUMBER.format(tag[0])
            return


def settings(chains: list[list[dict[str | None, Scalar]]]) -> Iterator[str]:
    """Notes go on after the hypothesis, with alpha = 0.05 or n = 25."""
    counts = Counter(name for chain in chains for side in chain for name in side)
    for left, *rights in chains:
        name = str(next(iter(left)))
        is_alone = list(left.values()) == [1] and counts[name] == 1
        if not is_alone or [list(side) for side in rights] != [[None]] or not chains[1:]:
            continue
        value = rights[0][None]
        is_level = _LEVEL.fullmatch(name) and isinstance(value, Fraction) and 0 < value < 1
        if is_level or (_OF_A_STUDY.fullmatch(name) and value != 0):
            yield (
                f"{quote(name)} was read as a parameter, with an equation of its own; leave out "
                "a level, a sample size or a result, and else give --names"
            )
            return


def named_contrasts(chains: list[list[dict[str | None, Scalar]]]) -> Iterator[str]:
    """limma writes BvsA = B - A, and a textbook ψ = a - b = 0. The left side is a label."""
    labels: list[str | None] = []
    for left, *rights in chains:
        if rights[1:] and list(rights[-1]) == [None]:
            rights.pop()
        if len(rights) != 1 or list(left.values()) != [1] or None in {*left, *rights[0]}:
            return
        if len(rights[0]) < 2 or sum(rights[0].values()) != 0 or left.keys() & rights[0].keys():
            return
        labels += left
    are_words = all(re.fullmatch(r"[\w.]+", str(label)) for label in labels)
    if labels and are_words and len(set(labels)) == len(labels):
        yield (
            f"the left sides, such as {quote(str(labels[0]))}, look like names of contrasts, but "
            "were read as parameters; if they are names, leave them out, and else give --names"
        )


def glued_numbers(tokens: list[Token]) -> Iterator[str]:
    """12h is twelve times h, but may be the name of a level."""
    glued: dict[str, list[tuple[int, Token]]] = {}
    counts = Counter(token.text for token in tokens if token.kind == "name")
    equation = 0
    for number, name in pairwise(tokens):
        equation += name.kind == "newline" or name.means(",", ";")
        if not (number.kind == "number" and number.text[0].isdigit() and name.kind == "name"):
            continue
        is_unit = name.text[1:] and counts[name.text] > 1 and _UNIT.fullmatch(name.text)
        if number.end == name.start or is_unit:
            glued.setdefault(name.text, []).append((equation, number))
    for text, places in glued.items():
        numbers = {number.text for _, number in places}
        is_repeated = len({equation for equation, _ in places}) < len(places)
        is_level = (
            _UNIT.fullmatch(text)
            or "0" in numbers
            or (text.startswith("_") and not text.startswith("_b["))
        )
        is_level = is_level or any(re.fullmatch(r"(?:19|20)\d\d|0\d+", n) for n in numbers)
        is_level = is_level or (len(numbers) > 1 and any(re.match(r"\d\d", n) for n in numbers))
        if is_repeated or (is_level and counts[text] == len(places)):
            number = places[0][1]
            yield (
                f"{quote(number.text + text)} was read as {number.text} times {quote(text)}; "
                f"put a name in backquotes, as in `{number.text}{text}`, and a * in a product"
            )
            return


def remarks(tokens: list[Token]) -> Iterator[str]:
    """In a = 5 mg and a = 0 (null), the last word is a factor."""
    words = [token for token in tokens if not token.means("(", ")", "-")]
    counts = Counter(word.text for word in words)
    for equals, number, word in zip(words, words[1:], words[2:], strict=False):
        if not (equals.means("=") and number.kind == "number" and word.kind in ("name", "quoted")):
            continue
        text, gap = word.text.strip("` "), word.source[number.end : word.start]
        is_unit = _UNIT.fullmatch(text) and counts[word.text] == 1
        is_text = word.written.startswith("\\text") and ("quad" in gap or "` " in word.text)
        if gap and (number.text == "0" or is_unit or is_text):
            yield (
                f"{quote(text)} was read as a parameter times {number.text}; "
                "leave out a unit or a remark, and put a * in a product"
            )
            return


def misspelt_names(tokens: list[Token]) -> Iterator[str]:
    """age18-25 is a difference, and the full stop of a sentence makes another name."""
    ranges = [
        name.through(number)
        for name, sign, number, after in zip(*(tokens[k:] for k in range(4)), strict=False)
        if (name.kind, sign.text, number.kind) == ("name", "-", "number")
        and name.end + 1 == number.start
        and (after.kind in ("newline", "end") or after.means("=", "+", "-", ",", ";", ")"))
    ]
    if ranges:
        written = ranges[0].written
        is_spaced = any(token.means("+", "-") and token.spaced for token in tokens)
        if ranges[1:] or is_spaced or re.search(r"\d\d-\d\d|\)-|[A-Z]{2}-|[a-z]{4}-", written):
            yield (
                f"{quote(written)} was read as a difference; put a name in backquotes, "
                f"as in `{written}`, and spaces around a minus sign"
            )
    names = [token.text for token in tokens if token.kind == "name"]
    last = names[-1] if names else ""
    if last.endswith(".") and (last[:-1] in names or "".join(names).count(".") == 1):
        yield f"the dot of {quote(last)} is part of a name; leave out a full stop, or give --names"


def assigned_entries(names: list[str]) -> Iterator[str]:
    """H(1) = 1; H(2) = -1 builds a row in MATLAB."""
    if all(re.fullmatch(r"[HLC][(\[][\d, ]+[)\]]", name) for name in names):
        yield (
            f"{quote(names[0])} was read as a parameter; if it is an entry of the matrix, "
            "give --language, and else give --names"
        )


def split_names(tokens: list[Token]) -> Iterator[str]:
    """smokerNon-Daily may be one name, unlike a-b, mu1-mu2 and a plain treated-control = 0."""
    for _, part in groupby(tokens, lambda token: token.kind == "newline" or token.means(",", ";")):
        equation = list(part)
        count = sum(token.kind in ("name", "quoted") for token in equation)
        for left, sign, right in zip(equation, equation[1:], equation[2:], strict=False):
            is_glued = left.end == sign.start and sign.end == right.start and sign.means("-", "+")
            if not (is_glued and left.kind == right.kind == "name" and left.text == left.written):
                continue
            a, b = (re.sub(r"[\d_.]+$", "", name.text) for name in (left, right))
            are_alike = a[:2] == b[:2] or max(len(a), len(b)) < 2 or "\\" in right.written
            is_word = sign.means("-") and count > 2
            if not are_alike and (is_word or (re.search(r"[a-z][A-Z]|\)", a) and b.isalpha())):
                written = left.through(right).written
                yield (
                    f"{quote(written)} was read as two parameters; put one name in backquotes "
                    "or give --names, and else put spaces around the sign"
                )
                return


def own_matrices(names: list[str], is_implicit: bool) -> Iterator[str]:
    """I_b - J_b and P(a) = 0 may be about matrices."""
    are_ours = all(re.fullmatch(r"[PIJ](?:\(.+\)|_[^\W\d_])", name) for name in names)
    is_difference = is_implicit and {"I", "J"} <= {name[0] for name in names}
    if are_ours and (is_difference or (len(names) == 1 and names[0][:2] in ("P(", "J("))):
        yield (
            f"{', '.join(names)} were read as parameters; for matrices, give them one size and "
            "write it in brackets, as in I(b) - J(b); for parameters, give --names"
        )
