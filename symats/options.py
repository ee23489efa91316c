"""A message names an option as its reader can type it, in Python or on the command line.

Errors, warnings and notes are written with the flag: --header, --no-header, --language='r'.
Where Python's spelling does not follow from that, they give both: x (--estimate).
"""

import re
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_SWITCHES = "drop-incomplete header multivariate ranks rationalize strict transpose"
_VALUED = (
    "arithmetic cov-tol decimal digits encoding language method missing names resampling rhs "
    "separator sheet symbol tol variance variable"
)
_KEYWORDS = {flag: flag.replace("-", "_") for flag in f"{_SWITCHES} {_VALUED}".split()}
_KEYWORDS["symbol"] = "symbols"
_NAME = "|".join(_KEYWORDS)
_STRING = r"""'[^'\n]*'|"[^"\n]*["]"""
_MENTION = re.compile(
    r"(?m)^    .*"  # such a line shows the user's input
    r"|(?<![\w=])'[^'\n]*'(?!\w)"  # and so does a quotation
    r"|(?P<subs>as in \.subs\(\{.*?\}\))"
    r'|(?<![\w.])(?P<python>[\w.]+(?:=(?:\{.*?\}|"\w+"|\w+))?)'
    r" \((?P<command>--[a-z-]+(?: [^()]+)?)\)"
    rf"|(?<![^\s(])--(?P<no>no-)?(?P<flag>{_NAME})(?![\w-])(?:=(?P<value>{_STRING}))?"
    rf"|\bthe option (?P<word>{_NAME})\b(?:=(?P<choice>\w+))?"
    rf'|(?<![\w-])(?P<keyword>{_NAME})="(?P<text>\w+)"'
)
_is_command = ContextVar("is_command", default=False)


@contextmanager
def on_command_line() -> Iterator[None]:
    token = _is_command.set(True)
    try:
        yield
    finally:
        _is_command.reset(token)


def for_reader(message: str) -> str:
    """
    >>> for_reader("say --no-header or --language='r', and give x (--estimate)")
    'say header=False or language="r", and give x'
    """
    return _MENTION.sub(_as_flag if _is_command.get() else _as_keyword, message)


def _as_flag(mention: re.Match[str]) -> str:
    if mention["value"]:
        return f"--{mention['flag']} {shlex.quote(mention['value'][1:-1])}"
    if mention["word"]:
        return f"--{mention['word']} {mention['choice'] or ''}".rstrip()
    if mention["keyword"]:
        return f"--{mention['keyword']} {mention['text']}"
    if mention["subs"]:
        return "by writing numbers in their place"
    return mention["command"] or mention[0]


def _as_keyword(mention: re.Match[str]) -> str:
    flag, value = mention["flag"], mention["value"] or ""
    if not flag:
        return mention["python"] or mention[0]
    if not mention.start():  # the option is what the message is about
        return _KEYWORDS[flag]
    if flag in _SWITCHES.split():
        value = str(not mention["no"])
    elif value.startswith("'") and '"' not in value:
        value = f'"{value[1:-1]}"'
    return f"{_KEYWORDS[flag]}={value}"
