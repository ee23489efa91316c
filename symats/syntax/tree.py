"""The nodes of the syntax tree, the walk that evaluates them, and the rules for a bracketed row."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from symats.errors import InputError, LimitError, SymatsError
from symats.syntax.spans import Span
from symats.syntax.tokens import TOO_DEEP


class LooseSignError(InputError):
    """A row is spaced like a slip of the hand, though some language would give it a meaning."""


@dataclass(slots=True)
class Node(Span):
    """A piece of the tree.

    A "factor" holds one operand of a product, and its text is the operator before it: empty
    for juxtaposition. A "rows" node holds "row" nodes, whose text is their separator.
    """

    kind: str
    text: str = ""
    children: Sequence["Node"] = ()
    key: str = ""  # in R, the name of an argument


def node(span: Span, kind: str, text: str = "", children: Sequence[Node] = ()) -> Node:
    return Node(span.source, span.start, span.end, kind, text, children)


class Walker:
    """Evaluates a node of kind k with the method `on_k`. An error underlines the innermost node."""

    deepest: int | None = None  # for a language whose grammar does not bound the depth of the walk
    _depth = 0

    def evaluate(self, tree: Any) -> Any:
        self._depth += 1
        try:
            if self.deepest and self._depth > self.deepest:
                raise LimitError(TOO_DEEP)
            return getattr(self, f"on_{self.kind_of(tree)}", self.refuse)(tree)
        except SymatsError as error:
            raise self.span_of(tree).blamed(error) from None
        finally:
            self._depth -= 1

    def kind_of(self, tree: Any) -> str:
        return str(tree.kind)

    def span_of(self, tree: Any) -> Span:
        span: Span = tree
        return span

    def refuse(self, tree: Any) -> Any:
        raise InputError("expected a single number here")

    def on_group(self, tree: Any) -> Any:
        return self.evaluate(tree.children[0])


def finished_row(entries: list[Node], separators: set[str]) -> list[Node]:
    """The row with these entries, or nothing if there are none."""
    if not entries:
        return []
    span = entries[0].through(entries[-1])
    if len(separators) > 1:
        raise span.error(
            "this row mixes commas and spaces between its entries, which is ambiguous; "
            "use commas throughout, and a point in decimals",
            LooseSignError,
        )
    if "," not in separators:
        for entry in entries:
            _check_signs(entry, alone=len(entries) == 1)
    return [node(span, "row", "".join(separators), entries)]


def _check_signs(entry: Node, *, alone: bool) -> None:
    """Refuse [1 - 1 0] and [1 - 1], where a sign may have come loose from its number."""
    if entry.kind != "sum":
        return
    is_loose = any(
        term.kind == "negative" and term.source[term.start + 1].isspace()
        for term in entry.children[1:]
    )
    if is_loose and not (alone and any(c.isalpha() or c == "√" for c in entry.written)):
        raise entry.error(
            "this is ambiguous: one difference, or two entries? "
            "Put commas between the entries, or no space after a sign",
            LooseSignError,
        )
