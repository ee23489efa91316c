"""The text that a string or backquoted token stands for."""

import re
import sys

_ESCAPE = re.compile(
    r"\\(?:[uU]\{([0-9a-fA-F]{1,8})\}|x([0-9a-fA-F]{2})|u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|(.))"
)
_SIMPLE = {"n": "\n", "t": "\t", "r": "\r", "b": "\b", "f": "\f", "\\": "\\", '"': '"', "'": "'"}


def unquote(token: str, *, escapes: bool = True) -> str:
    """R and Python escape with a backslash; MATLAB only doubles the quotation mark."""
    mark, body = token[0], token[1:-1]
    if mark not in "\"'`“‘":
        return token
    if mark == "`":
        return body
    if not escapes:
        return body.replace(mark * 2, mark)
    # JSON writes a character beyond U+FFFF as two surrogates.
    text = _ESCAPE.sub(_unescape, body)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _unescape(match: re.Match[str]) -> str:
    if match.group(5) is not None:
        return _SIMPLE.get(match.group(5), match.group())
    code = int(next(group for group in match.groups() if group), 16)
    return chr(code) if code <= sys.maxunicode else match.group()
