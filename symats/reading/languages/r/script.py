"""The statements of an R script, and the hypothesis that they leave behind."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from symats.errors import InputError
from symats.reading.detection.evidence import mixes_r_and_notation
from symats.reading.languages.arithmetic import Arithmetic, check_shape
from symats.reading.languages.definitions import Definitions, Numbers
from symats.reading.languages.r.evaluation import Evaluator
from symats.reading.languages.r.grammar import parse
from symats.reading.languages.r.values import Automatic, Levels, Value, agreed
from symats.reading.model import Context, Reading
from symats.syntax.scanner import outline
from symats.syntax.tree import Node

_LOADING = ("library", "require")
_INSPECTING = ("dim", "nrow", "ncol", "length", "sum", "rowSums", "colSums", "head", "tail")
_WRAPPING = ("print", "dput", "invisible", "suppressMessages", "suppressPackageStartupMessages")


def read(text: str, context: Context) -> Reading:
    work = Arithmetic()
    variables = Definitions(context, work, _export)
    is_own = context.language is None and mixes_r_and_notation(outline(text))
    evaluator = Evaluator(context, work, variables, has_own_notation=is_own)
    for statement in parse(text):
        tree = _unwrapped(statement)
        if tree.kind == "assign":
            evaluator.assign(tree)
        elif tree.kind == "name" and tree.text in variables:
            variables.show_variable(tree.text)
        elif tree.kind == "call" and tree.text in _INSPECTING and _is_of_variable(tree, variables):
            raise tree.error(f"{tree.text} here looks like a check of the matrix; remove the line")
        elif not _loads_package(tree):
            value = evaluator.evaluate(tree)
            if value.kind == "list" and (rows := _rows(value)) and rows.entries is value.data:
                raise tree.error("a list must hold vectors of equal length, with the same names")
            tree.run(variables.show, value)
    return _with_usable_names(variables.reading(), context)


def _unwrapped(tree: Node) -> Node:
    while tree.kind == "group" or (
        tree.kind == "call" and tree.text in _WRAPPING and len(tree.children) == 1
    ):
        tree = tree.children[0]
    return tree


def _is_of_variable(tree: Node, variables: Definitions) -> bool:
    return any(child.kind == "name" and child.text in variables for child in tree.children)


def _loads_package(tree: Node) -> bool:
    kinds = [child.kind for child in tree.children]
    return tree.kind == "call" and tree.text in _LOADING and kinds in (["name"], ["string"])


def _export(value: Value) -> Numbers | tuple[str, ...] | None:
    if value.kind == "null":
        return None
    if value.kind == "text":
        return tuple(value.data.flat)
    if value.kind == "list":
        return _rows(value)
    if value.shape == (1,) and not value.names and not value.has_missing:
        return Numbers(value.data[0])
    return Numbers(value.data, value.names, value.labels, isinstance(value.labels, Levels))


def _rows(listed: Value) -> Numbers | None:
    """emmeans takes a list with one contrast in each item."""
    items = list(listed.data)
    if all(item.kind in ("text", "null") for item in items):
        return None
    shapes = {item.shape for item in items}
    if len(shapes) == 1 and all(i.kind == "numbers" and not i.is_matrix for i in items):
        if shapes == {(1,)}:
            return Numbers(np.concatenate([item.data for item in items]), listed.names)
        try:
            names = agreed(item.names for item in items)
        except InputError:
            return Numbers(listed.data)
        check_shape(len(items), items[0].length)
        return Numbers(np.vstack([item.data for item in items]), names, listed.names)
    return Numbers(listed.data)  # it may be a building block, but is refused as H


def _with_usable_names(reading: Reading, context: Context) -> Reading:
    names, labels = reading.names, reading.labels
    notes = reading.notes
    if names and (not all(names) or len(set(names)) < len(names)):
        is_typed = any(name and not isinstance(name, Automatic) for name in names)
        if is_typed and context.for_values:
            raise InputError("name every entry of the vector once, or none")
        notes += ("Some columns have no name or share one, so all go by position.",) * is_typed
        names = None
    names, labels = (None if _is_made_up(given, context) else given for given in (names, labels))
    return replace(
        reading,
        names=names and tuple(map(str, names)),
        labels=labels and tuple(str(label or row) for row, label in enumerate(labels, 1)),
        notes=notes,
    )


def _is_made_up(names: Sequence[str] | None, context: Context) -> bool:
    """Numbers of levels name no parameters, and the user's --names go before R's own."""
    if not names or not all(isinstance(name, Automatic) for name in names):
        return False
    is_overruled = bool(context.names) and not set(names) <= set(context.names)
    return is_overruled or all(name.isdigit() for name in names)
