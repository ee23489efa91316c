"""Python, with NumPy, SymPy, mpmath, pandas and SciPy. The text is parsed, and never run."""

import ast

from symats.errors import InputError
from symats.reading.detection.evidence import shows_python
from symats.reading.languages.arithmetic import Arithmetic
from symats.reading.languages.python.library import Names, libraries_of
from symats.reading.languages.python.script import Script
from symats.reading.languages.python.source import Source
from symats.reading.model import Context, Reading
from symats.syntax.scanner import outline


def read(text: str, context: Context) -> Reading:
    source = Source(text)
    statements = source.statements()
    trees = [tree for statement in statements for tree in ast.walk(statement)]
    readings, errors = [], []
    for library in libraries_of({tree.id for tree in trees if isinstance(tree, ast.Name)}):
        names = Names(library)
        try:
            readings.append(Script(source, context, names).run(statements))
        except InputError as error:
            errors.append(error)
        if not names.has_assumed:
            break
    if not readings:
        raise errors[0]
    is_python = context.language or shows_python(outline(text)) or any(map(_nests, trees))
    if names.has_assumed and not is_python:
        raise InputError("this calls functions that it does not import")
    if readings[1:] and _contents(readings[0]) != _contents(readings[1]):
        raise InputError("two libraries read this differently; import the one that is meant")
    return readings[0]


def _nests(tree: ast.AST) -> bool:
    """Whether this is a tuple or a list of lists, which MATLAB reads otherwise or not at all."""
    is_nested = isinstance(tree, ast.List) and any(isinstance(e, ast.List) for e in tree.elts)
    return is_nested or isinstance(tree, ast.Tuple)


def _contents(reading: Reading) -> object:
    entries = reading.entries
    if not isinstance(entries, list):
        entries = Arithmetic().dense(entries).tolist()
    return entries, reading.y
