"""Equations that are valid, but look as if something else was meant."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from symats.syntax.operations import Scalar
from symats.syntax.spans import quote
from symats.syntax.tokens import Token

_UNIT = re.compile(
    r"h|hrs?|hours?|min|sec|ms|days?|wks?|weeks?|mo|months?|yrs?|years?|[mkµμun]g|ml|[cmnu]m"
    r"|st|nd|rd|th",
    re.IGNORECASE,
)


def named_contrasts(chains: list[list[dict[str | None, Scalar]]]) -> Iterator[str]:
    """limma writes BvsA = B - A, where the left side is a label."""
    labels: list[str | None] = []
    for left, *rights in chains:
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
    equation = 0
    for number, name in pairwise(tokens):
        equation += name.kind == "newline" or name.means(",", ";")
        is_number = number.kind == "number" and number.text[0].isdigit()
        if is_number and name.kind == "name" and number.end == name.start:
            glued.setdefault(name.text, []).append((equation, number))
    counts = Counter(token.text for token in tokens if token.kind == "name")
    for text, places in glued.items():
        numbers = {number.text for _, number in places}
        is_repeated = len({equation for equation, _ in places}) < len(places)
        is_level = _UNIT.fullmatch(text) or "0" in numbers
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
        if ranges[1:] or is_spaced or re.search(r"\d\d-\d\d|\)-", written):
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
