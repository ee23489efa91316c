"""A formula, or a few assignments that build one."""

import re
from dataclasses import replace

from symats.reading.languages.notation.brackets import is_one_row
from symats.reading.languages.notation.expressions import MatrixEvaluator
from symats.reading.languages.notation.named_families import OPTIONS
from symats.reading.languages.notation.sizes import assigned_names, size_names
from symats.reading.model import Context, Reading
from symats.syntax.grammar import Parser
from symats.syntax.tokens import Token, tokenize
from symats.syntax.tree import Node, node

SHOWING = ("print", "disp")


def read(text: str, context: Context) -> Reading:
    return run(tokenize(re.sub(r"(?<=[)\]])ᵀ", "'", text)), context)


def run(tokens: list[Token], context: Context) -> Reading:
    values = MatrixEvaluator(context, size_names(tokens, context.symbols))
    parser = Parser(tokens, values.is_callable, ["covariance_structure"])
    definitions = values.definitions
    bare: list[Node] = []
    while parser.next.kind != "end":
        if parser.next.kind == "name" and parser.ahead(1).means("=", "<-"):
            _assign(parser, values)
        elif not _at_end_of_statement(parser):
            tree = parser.sum()
            if tree.kind == "call" and tree.text in SHOWING and len(tree.children) == 1:
                tree = tree.children[0]
            if tree.kind == "name" and tree.text in definitions:
                definitions.show_variable(tree.text)
            else:
                bare.append(tree)
        if not _at_end_of_statement(parser):
            raise parser.unexpected("an operator or the end of the line")
        parser.take()
        if bare and not is_one_row(bare[0]):
            _show(bare, values, _is_finished(parser))
    _show(bare, values, True)
    reading = definitions.reading()
    is_alone = not assigned_names(tokens) - {"H", *OPTIONS}  # else H may be another matrix
    return replace(reading, parameter=values.parameter) if is_alone else reading


def _at_end_of_statement(parser: Parser) -> bool:
    return parser.next.kind in ("newline", "end") or parser.next.means(";")


def _is_finished(parser: Parser) -> bool:
    steps = 0
    while parser.ahead(steps).kind == "newline" or parser.ahead(steps).means(";"):
        steps += 1
    return parser.ahead(steps).kind == "end"


def _assign(parser: Parser, values: MatrixEvaluator) -> None:
    target, _ = parser.take(), parser.take()
    parser.skip_newlines()
    tree = parser.sum()
    is_last = _is_finished(parser)
    values.definitions.assign(target.text, lambda: values.statement(tree, is_last=is_last))


def _show(bare: list[Node], values: MatrixEvaluator, is_last: bool) -> None:
    """Some programs print each row in brackets of its own."""
    if not bare:
        return
    tree = bare[0]
    if bare[1:]:
        for other in bare:
            if not is_one_row(other):
                raise other.error("this is a second matrix; put all the rows into one")
        tree = node(tree.through(bare[-1]), "rows", "[", [row.children[0] for row in bare])
    tree.run(values.definitions.show, values.statement(tree, is_last=is_last))
    bare.clear()
