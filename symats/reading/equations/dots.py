"""The terms that dots stand for, as in mu1 = … = mu4 and b2 + … + b5."""

import re
import unicodedata

from symats.errors import LimitError
from symats.syntax.tokens import Token

MAX_TERMS = 10_000

_UNCLEAR = (
    "these dots cannot be filled in; they must stand between two single parameters with "
    "whole-number indices, as in mu1 = … = mu4, or else write out all terms"
)
_OMITTED = "the dots stand for entries that are not given; write the truncated matrix in full"
_ENDS = ("=", ",", ";", "(", ")", "[", "]")


def without_dots(tokens: list[Token]) -> list[Token]:
    result: list[Token] = []
    for place, token in enumerate(tokens):
        if not token.means("..."):
            result.append(token)
            continue
        edge = [token.replaced("operator", ";")] * 4
        earlier, before, first, link = (edge + result[-4:])[-4:]
        again, last, after = (tokens[place + 1 : place + 4] + edge)[:3]
        is_linked = link.means("=", "+", ",", ";") and again.means(link.text)
        are_whole = all(
            each.means(link.text, *_ENDS) or each.kind in ("newline", "end")
            for each in (before, after)
        ) or (link.means("+") and before.means("+", *_ENDS) and after.means("-"))
        if not first.kind == last.kind == "name" and link.means(",", ";"):
            raise token.error(_OMITTED)
        names = _between(earlier.text * before.means(link.text), first.text, last.text)
        if not (is_linked and are_whole and first.kind == last.kind == "name") or names is None:
            raise token.error(_UNCLEAR)
        if len(result) + 2 * len(names) > len(tokens) + 2 * MAX_TERMS:
            raise token.error(f"dots are limited to {MAX_TERMS:,} terms", LimitError)
        result.pop()
        result += [part for name in names for part in (link, token.replaced("name", name))]
    return result


def _between(earlier: str, first: str, last: str) -> list[str] | None:
    """One index runs. The term before the first may show a step other than 1."""
    zeroth, start, end = (re.split(r"(\d{1,9})", _plain(name)) for name in (earlier, first, last))
    places = [at for at, (a, b) in enumerate(zip(start, end, strict=False)) if a != b]
    if len(start) != len(end) or len(places) != 1 or not (at := places[0]) % 2:
        return None
    head, tail, low, high = start[:at], start[at + 1 :], int(start[at]), int(end[at])
    has_step = len(zeroth) == len(start) and (zeroth[:at], zeroth[at + 1 :]) == (head, tail)
    step = low - int(zeroth[at]) if has_step else 1
    # From 11 to 23 there may be two indices, each with an end of its own.
    is_double = low > 10 and low // 10 != high // 10 and step % 10
    if step < 1 or high < low or (high - low) % step or is_double:
        return None
    digits = _LOWERED if re.search("[₀-₉]", first) else {}
    indices = range(low + step, high, step)[: MAX_TERMS + 2]
    return [
        "".join([*head, str(index).zfill(len(start[at])), *tail]).translate(digits)
        for index in indices
    ]


_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def _plain(name: str) -> str:
    return re.sub("[₀-₉]", lambda digit: unicodedata.normalize("NFKC", digit[0]), name)
