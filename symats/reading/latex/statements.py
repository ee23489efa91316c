"""The tokens of a text, divided into the statements that belong to the null hypothesis."""

import re
from dataclasses import dataclass, field
from itertools import pairwise, takewhile

from symats.reading.equations.dots import without_dots
from symats.reading.equations.wrappers import JOINT, SKIPPED_ALTERNATIVE
from symats.syntax.tokens import Token

Statement = list[Token]

_OF_ZEROS = ("0", "...", *"()[],;'")
_OF_HEADINGS = {"the", "null", "alternative", "hypothesis", "is"}
_BINARY = ("=", "+", "-", "*", "/", "⊗", "<")


@dataclass
class Statements:
    """`aside` are those of the alternative, among which a matrix may yet be defined."""

    null: list[Statement] = field(default_factory=list)
    aside: list[Statement] = field(default_factory=list)
    is_labelled: bool = False
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def statements_of(tokens: list[Token]) -> Statements:
    found = Statements()
    kept, count = found.null, 0
    for statement in filter(None, _divided(tokens, found.doubts)):
        label = statement[0].text if statement[0].kind == "label" else None
        if (words := _heading(statement)) is not None:
            label = "against" if "alternative" in words else "heading"
        if label == "against" or (label == "alternative" and found.is_labelled):
            kept = found.aside
            found.notes = [SKIPPED_ALTERNATIVE]
        elif label == "heading":
            continue
        elif label:
            if not count:  # such as "We test"
                found.null[:] = [each for each in found.null if not _is_prose(each)]
            kept, count = found.null, count + 1
            found.is_labelled |= label == "null"
        else:
            kept.append(statement)
    if count > 1:
        found.doubts.append(JOINT.format(count, "hypotheses"))
    _add_definitions(found)
    _check_indices(found.null)
    found.null = list(map(_checked, found.null))
    return found


def _divided(tokens: list[Token], doubts: list[str]) -> list[Statement]:
    statements: list[Statement] = [[]]
    depth, is_new_formula = 0, False
    for token in tokens:
        depth += token.means("(", "[") - token.means(")", "]")
        if token.kind == "label":
            statements += [[token], []]
            depth = 0
        elif token.kind == "newline" and token.text == "$" and depth > 0:
            continue
        elif depth <= 0 and (token.kind == "newline" or token.means(",", ";", ".")):
            is_new_formula |= token.text == "$"
            last = [each for each in statements[-1][-3:] if each.kind != "gap"]
            if last and not (token.kind == "newline" and last[-1].means(*_BINARY)):
                statements.append([])
        elif statements[-1] or token.kind != "gap":
            if not statements[-1] and _continues(statements, token, is_new_formula):
                statements.pop()
            statements[-1].append(token)
            is_new_formula = False
    return [part for each in statements for part in _at_gaps(_with_rows(each), doubts)]


def _continues(statements: list[Statement], first: Token, is_new_formula: bool) -> bool:
    """A line that begins with = goes on from the last, and so does one whose = is still to come."""
    if len(statements) < 2 or statements[-2][0].kind == "label" or not first.means(*_BINARY):
        return False
    is_open = not any(token.means("=") for token in statements[-2])
    return not first.means("+", "-") or (is_open and not is_new_formula)


def _at_gaps(statement: Statement, doubts: list[str]) -> list[Statement]:
    """A line break, a wide space or a new column between two equals signs parts two equations."""
    parts: list[Statement] = [[]]
    to_come = sum(token.means("=") for token in statement)
    depth, has_equals, is_apart = 0, False, False
    for token in statement:
        if token.kind == "gap":
            is_apart |= token.text == "wide" and not depth
            continue
        is_free = is_apart and has_equals and to_come and not parts[-1][-1].means(*_BINARY)
        if is_free and (token.means("+", "-") or not token.means(*_BINARY)):
            parts.append([])
            has_equals = False
            if token.means("+", "-"):
                doubts.append(
                    f"the {token.text} after a break was read as the sign of a new equation, and "
                    "not as a bullet or as part of the last; end each equation with a comma"
                )
        parts[-1].append(token)
        depth += token.means("(", "[") - token.means(")", "]")
        to_come -= token.means("=")
        has_equals, is_apart = has_equals or token.means("="), False
    return parts


def _with_rows(statement: Statement) -> Statement:
    r"""Numbers that spaces set apart are a row, as in (1 \; -1 \; 0)."""
    groups: list[list[Token]] = [[]]
    for token in statement:
        groups[-1].append(token)
        if token.means("(", "["):
            groups.append([token])
        elif token.means(")", "]") and len(groups) > 1:
            group = groups.pop()
            groups[-1].append(token)
            if not any(each.kind in ("name", "quoted") or each.means(",") for each in group):
                _space_entries(group)
    for gap, token in pairwise(statement):
        token.spaced |= gap.kind == "gap"
    return statement


def _space_entries(group: list[Token]) -> None:
    """`group` has the tokens of one pair of brackets, without those inside further pairs."""
    is_spaced = any(
        gap.kind == "gap"
        and "\n" not in gap.written
        and (before.kind == "number" or before.means(")"))
        and re.match(r"[-+]?(?:[\d.]|\\[dt]?frac|\\sqrt)", _written_from(after))
        and not (gap.text == "thin" and re.match(r"[-+]|\\sqrt|\d{3}", _written_from(after)))
        for before, gap, after in zip(group, group[1:], group[2:], strict=False)
    )
    if is_spaced:
        group[0].text, group[-1].text = "[]"
    elif group[0].written == "[":
        for token in group[2:]:
            is_apart = token.source[token.start - 1].isspace() and token.written.endswith("frac")
            token.spaced |= is_apart and token.means("(")


def _written_from(token: Token) -> str:
    return token.source[token.start : token.start + 8]


def _heading(statement: Statement) -> set[str] | None:
    """The words of "Null hypothesis:" and the like."""
    words = set(re.findall(r"[^\s`:]+", " ".join(token.text.lower() for token in statement)))
    return words if "hypothesis" in words and words <= _OF_HEADINGS else None


def _check_indices(statements: list[Statement]) -> None:
    indices = {token.text.partition("_")[2] for each in statements for token in each}
    for statement in statements:
        ranges = [t for t in statement if re.match(r"\\forall|` *for (?:all|each|every)", t.text)]
        if defined_name(statement) in indices & {"i", "j"}:
            ranges.append(statement[0])
        if ranges:
            raise ranges[0].error(
                "a running index is not read; write the equations out, or as a_1 = … = a_4"
            )


def _is_prose(statement: Statement) -> bool:
    is_wordy = all(token.kind in ("name", "quoted") or token.means(":") for token in statement)
    words = (token.written for token in statement)
    return is_wordy and any(re.fullmatch(r"[^\W\d_]{2,}|\\text.*", word) for word in words)


def defined_name(statement: Statement) -> str | None:
    """Of C = … and c' = …."""
    rest = statement[1 + (statement[1:2] != [] and statement[1].means("'")) :]
    return (
        statement[0].text if statement[0].kind == "name" and rest and rest[0].means("=") else None
    )


def _add_definitions(found: Statements) -> None:
    """As in "against H_1: Cμ ≠ 0, where C = …". A single parameter is no matrix."""
    is_product = any(
        (a.kind == "name" or a.means("'", ")", "]")) and b.kind == "name"
        for statement in found.null
        for a, b in pairwise(statement)
    )
    names = {token.text for statement in found.null for token in statement}
    for statement in found.aside if is_product else ():
        name = defined_name(statement)
        is_matrix = any(
            t.means("[", ",", "⊗") or t.text[:2] in ("P_", "I_", "J_") for t in statement
        )
        if name in names and is_matrix:
            found.null.append(statement)
            names.update(token.text for token in statement)


def _checked(statement: Statement) -> Statement:
    for token in statement:
        if token.kind == "unknown":
            raise token.error("this LaTeX command is not supported")
    is_remark = any(
        {a.kind, b.kind} <= {"name", "quoted"} and re.search(r"`[ (]|[ :]`", a.text + b.text)
        for a, b in pairwise(statement)
    )
    if is_remark or _is_prose(statement):
        raise (
            statement[0]
            .through(statement[-1])
            .error("these words are not read, and may change the meaning; keep only the formulas")
        )
    zeros = list(takewhile(lambda token: token.text in _OF_ZEROS, reversed(statement)))
    *_, equals = statement[: -len(zeros)] or statement
    if equals.means("=") and any(token.means("...") for token in zeros):  # (0, …, 0)
        statement = [*statement[: -len(zeros)], equals.replaced("number", "0")]
    return without_dots(statement)
