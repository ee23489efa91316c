"""Delimited text, split into rows of cells that remember their place."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from symats.errors import InputError
from symats.files.cells import ERROR_MARK

SEPARATORS = ("\t", ";", "|", ",", " ")
_NAMES = {"\t": "tab", ";": "semicolon", "|": "pipe", ",": "comma", " ": "space"}
_ALIASES = {name: mark for mark, name in _NAMES.items()} | {"\\t": "\t", "whitespace": " "}

_DECLARATION = re.compile(r'"?sep=([^\w\n"])"?[^\w\n]*(?:\n|$)', re.IGNORECASE)
_QUOTED_HEADER = re.compile(r'"(?:[^"\n]|"")*"([,;|\t])"(?:[^"\n]|"")*"(?:\1"(?:[^"\n]|"")*")*\n')
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_QUOTED = re.compile(r'"[^"]*"')
_RULE = re.compile(r"[-=:+| \t]*")
# A spreadsheet's error values, and a column that is called #, are no comments.
_COMMENT = re.compile(rf'\s*"?(?!{ERROR_MARK})#(?!"?[,;|\t]+["\w])')
_END = "\uffff"


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Grid:
    """Rows without the empty ones. A sheet has no separator."""

    rows: list[Row]
    separator: str | None
    columns: list[int]
    comments: tuple[Row, ...] = ()
    quoted_lines: frozenset[int] = frozenset()  # those that begin with a quotation mark
    text_lines: frozenset[int] = frozenset()  # those in which every cell is marked as text
    rules: frozenset[int] = frozenset()  # the lines of dashes, as below a header in Markdown

    def place(self, row: Row, column: int) -> str:
        """Where a cell is in the file, counting the empty columns that were dropped."""
        number = self.columns[column] + 1 if column < len(self.columns) else column + 1
        if self.separator is not None:
            return f"line {row.line}, column {number}"
        letters = ""
        while number:
            number, letter = divmod(number - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"cell {letters}{row.line}"


def separator_name(separator: str) -> str:
    return _NAMES.get(separator, separator)


def candidates(text: str, separator: str | None) -> tuple[str, list[str]]:
    """The text without Excel's `sep=` line, and the separators that are worth trying."""
    declared = _DECLARATION.match(text)
    if declared:
        text = "\n" + text[declared.end() :]
    if separator is not None:
        mark = _ALIASES.get(str(separator).lower(), str(separator))
        if len(mark) != 1 or mark.isalnum() or mark in '"\n\r\0':
            raise InputError(f"--separator must be one sign, 'tab' or 'space', not {separator!r}")
        return text, [mark]
    if declared := declared or _QUOTED_HEADER.match(text):
        return text, [declared[1]]
    return text, [mark for mark in SEPARATORS if mark in text or mark == " "]


def split(text: str, separator: str) -> Grid:
    """The cells of a text. The separator " " stands for any run of white space."""
    lines = text.split("\n")
    comments, rules = [], set()
    for index, line in enumerate(lines):
        if _COMMENT.match(line):
            cells = line.strip().lstrip("#").split(None if separator == " " else separator)
            comments.append(Row(index + 1, [cell.strip() for cell in cells]))
            lines[index] = ""
        elif _RULE.fullmatch(line) and re.search("---|===|:-|-:", line):
            rules.add(index + 1)
            lines[index] = ""
    rows = _words(lines) if separator == " " else _fields(lines, separator)
    quoted = frozenset(number for number, line in enumerate(lines, 1) if line.startswith('"'))
    texts = frozenset(n for n in quoted if not re.search(r"\w", _QUOTED.sub("", lines[n - 1])))
    grid = tidy(list(rows), separator)
    return replace(
        grid,
        comments=tuple(comments),
        quoted_lines=quoted,
        text_lines=texts,
        rules=frozenset(rules),
    )


def tidy(rows: list[Row], separator: str | None) -> Grid:
    """The grid of these rows, without rows and columns that are empty throughout."""
    rows = [row for row in rows if any(row.cells)]
    width = max((len(row.cells) for row in rows), default=0)
    empty = set(range(width))
    for row in rows:
        if not empty:
            break
        empty -= {column for column, cell in enumerate(row.cells) if cell}
    if empty:
        rows = [
            Row(row.line, [cell for column, cell in enumerate(row.cells) if column not in empty])
            for row in rows
        ]
    return Grid(rows, separator, sorted(set(range(width)) - empty))


def _words(lines: list[str]) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        if '"' in line:
            words = [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line)]
            yield Row(number, [word.strip() for word in words])
        else:
            yield Row(number, line.split())


def _fields(lines: list[str], separator: str) -> Iterator[Row]:
    # A quotation mark that is never closed would swallow the rest, and with it this last line.
    source = (line + "\n" for line in [*lines, _END])
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > len(lines):
                if cells != [_END]:
                    raise InputError(f"line {line}: a quotation mark is never closed")
                return
            yield Row(line, [cell.strip() for cell in cells])
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}; is a quotation mark left open?") from None
