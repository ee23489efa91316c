"""The one scanner for strings and comments, in a text whose language is not yet known.

Whatever guesses a format or a language looks at what this leaves, so no comment can mislead it.
"""

import re

from symats.syntax.tokens import BLOCK_COMMENT, MINUS_SIGNS

_STRING = (
    r'"""(?s:.*?)"""|`[^`\n]*`|"(?:[^"\\\n]|\\.)*"'
    # A quotation mark that touches a value is a transpose.
    r"|(?<![\w)\]}'.])(?:'''(?s:.*?)'''|'(?:[^'\n]|'')*')"
)
# R's %*%, %in% and %% 2, Python's i%2 and LaTeX's \% begin no comment.
_PERCENT = r"%(?:[*xo/>]|in)%|(?<=[\w)\] ])%%(?= ?[\d(]| \w+ *[-+*/=),])|(?<=[\w)])%(?=[\w(])|\\."
# Stata joins the factors of an interaction with # and ##.
_COMMENT = rf"{BLOCK_COMMENT}|%.*|(?<![\w#])#.*|(?<=\w)#(?![\w#]).*"
_COMMENT += r"|(?<=\.\.\.) +[^\W\d].*(?=\n)"  # MATLAB ignores what follows a continuation
_IN_LATEX = re.compile(
    r"\\begin\{comment\}(?s:.*?)(?:\\end\{comment\}|\Z)|%.*"
    r"|\\iffalse\b(?s:(?!\\(?:else|if)).)*?\\fi\b|(?P<sign>\\.)"
)
_PIECE = re.compile(rf"(?P<string>{_STRING})|(?P<sign>{_PERCENT})|{_COMMENT}")


def without_comments(text: str) -> str:
    return _PIECE.sub(lambda piece: piece["string"] or piece["sign"] or "", text)


def blanked(text: str) -> str:
    """With spaces for the comments, so that every position holds. The % of 50% stays."""

    def blank(piece: re.Match[str]) -> str:
        is_glued = piece[0][0] == "%" and text[piece.start() - 1 : piece.start()].strip(" \t\n;")
        return piece[0] if piece.lastgroup or is_glued else spaces(piece)

    return _PIECE.sub(blank, text)


def blanked_latex(text: str) -> str:
    return _IN_LATEX.sub(lambda piece: piece["sign"] or spaces(piece), text)


def masked(text: str, comment_marks: str) -> str:
    """In a known language: spaces for comments, and quotation marks for all of a string."""
    block = f"{BLOCK_COMMENT}|" * ("%" in comment_marks)
    pattern = rf"(?P<string>{_STRING})|{block}[{comment_marks}].*"
    return re.sub(pattern, lambda p: '"' * len(p[0]) if p["string"] else spaces(p), text)


def spaces(found: re.Match[str]) -> str:
    """In the place of a match, so that lines and columns hold."""
    return re.sub(r".", " ", found[0])


def outline(text: str) -> str:
    """Without comments, and with _ for each string."""
    return _PIECE.sub(lambda piece: "_" if piece["string"] else piece["sign"] or "", text)


def opening(text: str, length: int) -> str:
    """The first characters that are no comment, without scanning the rest of a long text."""
    end = length
    while len(found := without_comments(text[:end]).lstrip()) < length and end < len(text):
        end *= 2
    return found[:length]


def with_plain_minus(text: str) -> str:
    """Code that was copied from a typeset page has dashes, which only strings may keep."""
    if text.isascii():
        return text
    dash = re.compile(f"[{MINUS_SIGNS}]")
    either = rf"{_PIECE.pattern}|{dash.pattern}"
    return re.sub(either, lambda piece: piece["string"] or dash.sub("-", piece[0]), text)
