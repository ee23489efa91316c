"""Bytes to text, however the file was saved."""

import codecs
import re

from symats.errors import InputError, LimitError

MAX_LINES = 2_000_000

# UTF-32 comes first, since its little-endian mark begins like that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CONTROL = [chr(code) for code in (*range(0x09), *range(0x0E, 0x1A))]
_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)
_FALLBACK = (
    "The file is not UTF-8 and was read as Windows-1252; --encoding names another code page."
)


def decode(data: bytes, encoding: str | None = None) -> tuple[str, tuple[str, ...]]:
    """The text, and a note if its encoding had to be assumed."""
    encoding = encoding or _evident_encoding(data)
    notes: tuple[str, ...] = ()
    try:
        try:
            text = data.decode(encoding or "utf-8")
        except UnicodeDecodeError as error:
            if encoding:
                raise
            _check_unmixed(data, error.start)
            text, notes = data.decode("cp1252"), (_FALLBACK,)
    except InputError:
        raise
    except LookupError:
        raise InputError(f"--encoding: unknown text encoding {encoding!r}") from None
    except ValueError:
        raise InputError(
            f"the file is not {encoding or 'UTF-8 or Windows-1252'} text; "
            "if it is text at all, name its encoding with --encoding"
        ) from None
    text = clean(text)
    if any(sign in text for sign in _CONTROL):
        raise InputError(
            "the file holds binary data; give text, CSV, .xlsx or .npy, or set --encoding"
        )
    return text, notes


def clean(text: str) -> str:
    """Text with plain line ends, and without invisible marks and Markdown fences."""
    text = text.replace("\ufeff", "").replace("\u200b", "").rstrip("\x00\x1a")
    if max(map(text.count, "\n\r\u2028\u2029")) > MAX_LINES:
        raise LimitError(f"text is limited to {MAX_LINES:,} lines")
    for end in ("\r\r\n", "\r\n", "\r", "\u2028", "\u2029"):
        text = text.replace(end, "\n") if end[0] in text else text
    return _FENCE.sub("", text) if "```" in text else text


def _check_unmixed(data: bytes, position: int) -> None:
    """In UTF-8 with a stray byte, a code page would give one label two spellings."""
    text = data.decode(errors="replace")
    broken = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) - broken > broken:
        line = data.count(b"\n", 0, position) + 1
        raise InputError(
            f"line {line} has a byte that is not UTF-8, unlike the rest of the file; "
            "type that line again, or set --encoding"
        )


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # In UTF-16, every other byte of digits and separators is zero.
    head = data[:4096].rstrip(b"\0") + b"\0"
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(1, len(head) // 8) and len(data) % 2 == 0:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
