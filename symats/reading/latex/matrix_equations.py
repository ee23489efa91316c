"""Statements about matrices and vectors, as a script that assigns H and y."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from symats.core.inputs.names import GREEK
from symats.reading.latex.statements import Statement, defined_name
from symats.reading.latex.typography import FUNCTIONS
from symats.reading.model import Context
from symats.syntax.spans import Span
from symats.syntax.strings import unquote
from symats.syntax.tokens import MAX_NESTING, Token

STANDARD_MATRIX = re.compile(r"[PIJ01]_\d.*|[01]_.*")
VECTORS = {*GREEK, *GREEK.values(), "p"} - {"pi", "π"}


@dataclass
class Script:
    lines: list[Statement] = field(default_factory=list)
    names: list[str] | None = None
    is_equation: bool = False
    parameter: str | None = None
    doubts: list[str] = field(default_factory=list)


def _split(tokens: list[Token], *signs: str) -> list[list[Token]]:
    """At these signs outside brackets."""
    parts: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += token.means("(", "[") - token.means(")", "]")
        if not depth and token.means(*signs):
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def _last_factor(tokens: list[Token]) -> int:
    """Where it begins: a name or a bracket, perhaps transposed."""
    depth = 0
    for place in reversed(range(len(tokens))):
        depth += tokens[place].means(")", "]") - tokens[place].means("(", "[")
        if not depth and not tokens[place].means("'"):
            return place
    return 0


def _entries(tokens: list[Token]) -> list[list[Token]]:
    """Of a row or a column in brackets; none if this is anything else."""
    is_matrix = False
    for _ in range(MAX_NESTING):
        tokens = tokens[: len(tokens) - any(token.means("'") for token in tokens[-1:])]
        if len(tokens) < 3 or _last_factor(tokens) or not tokens[0].means("(", "["):
            break
        tokens, is_matrix = tokens[1:-1], is_matrix or tokens[0].means("[")
    else:
        return []
    parts = _split(tokens, ",", ";")
    is_vector = min(len(_split(tokens, ",")), len(_split(tokens, ";"))) == 1 and all(parts)
    return parts if is_vector and (is_matrix or parts[1:]) else []


def _is_parameter(token: Token, known: Collection[str]) -> bool:
    is_number = token.text in known or token.text in ("pi", "π", *FUNCTIONS)
    return token.kind in ("name", "quoted") and not (is_number or STANDARD_MATRIX.match(token.text))


def _names(tokens: list[Token], known: Collection[str] = ()) -> list[str]:
    """Of a vector of parameters."""
    words = [[t for t in entry if not t.means("(", ")")] for entry in _entries(tokens)]
    are_names = all(len(w) == 1 and w[0].kind in ("name", "quoted") for w in words)
    names = [unquote(word[0].text) for word in words] if are_names else []
    return [] if any(name in known for name in names) else names


def entry_by_entry(statement: Statement, symbols: Collection[str]) -> list[Statement]:
    """A column of parameters that equals another, or 0, is one equation for each row."""
    sides = _split(statement, "=")
    if len(sides) > 2 and len(sides[0]) == 1 and sides[0][0].text in VECTORS and _names(sides[1]):
        sides = sides[1:]  # β = (β₁, β₂)' = 0
    columns = list(map(_entries, sides))
    are_zero = [len(side) == 1 and side[0].text.partition("_")[0] == "0" for side in sides]
    are_columns = all(column or is_zero for column, is_zero in zip(columns, are_zero, strict=True))
    if len(sides) < 2 or not are_columns or not any(_is_parameter(t, symbols) for t in statement):
        return [statement]
    heights = sorted({len(column) for column in columns if column})
    if heights[1:]:
        raise _whole(statement).error(f"these vectors have {heights[0]} and {heights[1]} entries")
    equals = next(token for token in statement if token.means("="))
    zeros = [[equals.replaced("number", "0")]] * heights[0]
    rows = zip(*(column or zeros for column in columns), strict=True)
    return [[token for entry in row for token in (equals, *entry)][1:] for row in rows]


def _whole(tokens: list[Token]) -> Span:
    return tokens[0].through(tokens[-1])


def as_script(
    statements: list[Statement], sized: Collection[str], context: Context, *, is_null: bool
) -> Script:
    """Definitions come first, since a text may name a matrix before it defines it."""
    script, definitions, others = Script(), list[Statement](), []
    known = {*context.symbols, *sized, *filter(None, map(defined_name, statements))}
    for statement in statements:
        name, value = defined_name(statement), _split(statement, "=")[-1]
        if name in VECTORS and (names := _names(value, known)):
            script.names = names
        elif name:
            if any(each[0].text == name for each in definitions):
                script.doubts.append(f"{name} is defined more than once, and the last was taken")
            definitions.append(statement)
        else:
            others.append(statement)
    equations = [each for each in others if len(_split(each, "=")) > 1]
    if equations[1:]:
        raise _whole(equations[1]).error("this is a second matrix equation; stack them into one")
    if equations:
        others.remove(equations[0])
        others += _matrix_equation(equations[0], known, script)
    elif definitions and not others and not context.for_values:
        definitions = _of_parameter_vector(definitions, script, is_null)
    used = {token.text for line in definitions + others for token in line[1:]}
    script.lines = [*(_assignment(line, used) for line in _in_order(definitions)), *others]
    return script


def _in_order(definitions: list[Statement]) -> list[Statement]:
    """In "C = A ⊗ B, where B = …" the later ones are needed first."""
    defined: set[str] = set()
    names = {line[0].text for line in definitions}
    for line in definitions:
        words = ([*re.split("[_x]", token.text)[1:], token.text] for token in line[1:])
        if {word for each in words for word in each} & (names - defined):
            plain = [each for each in definitions if all(t.kind != "name" for t in each[1:])]
            return plain + [each for each in definitions[::-1] if each not in plain]
        defined.add(line[0].text)
    return definitions


def _assignment(line: Statement, used: Collection[str]) -> Statement:
    """c' = (1, -1) defines the column c, but on its own it shows the row that is meant."""
    if not line[1].means("'"):
        return line
    name, prime, equals, *value = line
    brackets = [equals.replaced("operator", bracket) for bracket in "()"]
    prime.spaced = False
    return [name, equals, brackets[0], *value, brackets[1], *[prime] * (name.text in used)]


def _of_parameter_vector(lines: list[Statement], script: Script, is_null: bool) -> list[Statement]:
    """After H₀, μ = (1, 2)' says that H is the identity, and so does μ = μ₀ with μ₀ = (1, 2)'."""
    (name, *_), *links, value = _split(lines[0], "=")
    stem, rest = name.text.partition("_")[0], lines[1:]
    if rest and value and defined_name(rest[0]) == value[0].text and not _last_factor(value):
        links, value, rest = [*links, value], _split(rest[0], "=")[-1], rest[1:]
    is_value = all(link and link[0].text.endswith("0") for link in links)
    if is_null and stem in VECTORS and is_value and (entries := _entries(value)):
        words = ("name", "I"), ("operator", "("), ("number", str(len(entries))), ("operator", ")")
        sides = {"H": [name.replaced(*word) for word in words], "y": value}
        equals, script.is_equation = name.replaced("operator", "="), True
        return [*([name.replaced("name", n), equals, *side] for n, side in sides.items()), *rest]
    is_usual = stem in ("theta", "θ", "mu", "μ", "beta", "β")
    if (is_null and (stem in VECTORS or stem.islower())) or (is_usual and not rest):
        script.doubts.append(
            f"{name.text} was read as a matrix; state a vector of parameters as H_0: \\mu = (1, 2)'"
        )
    return lines


def _matrix_equation(
    statement: Statement, known: Collection[str], script: Script
) -> list[Statement]:
    """The assignments that "Mθ = y" stands for."""
    equals = next(token for token in statement if token.means("="))
    left, right = _two_sides(statement, known)
    start = _last_factor(left)
    matrix, vector = left[:start], left[start:]
    names, is_named = _names(vector), len(vector) == 1 and vector[0].kind == "name"
    is_known = is_named and vector[0].text in known and vector[0].text not in VECTORS
    is_scaled = not matrix or matrix[-1].means("+", "-")
    if is_scaled or not (names or is_named) or is_known or STANDARD_MATRIX.match(vector[0].text):
        raise _whole(left).error(
            "expected a matrix times θ, or times a column of names, before the equals sign"
        )
    if len(matrix) <= 2 and _is_parameter(matrix[0], known):
        raise matrix[0].error(
            f"the matrix {matrix[0].text} is named, but not defined; add {matrix[0].text} = …"
        )
    script.names, script.is_equation = names or script.names, True
    if is_named and (vector[0].text in GREEK or len(vector[0].text) == 1):
        script.parameter = vector[0].text
    matrix = matrix[: len(matrix) - matrix[-1].means("*")]
    y = [equals.replaced("name", "y"), equals, *right]
    is_assigned = [token.text for token in right] == ["y"] and "y" in known
    return [[equals.replaced("name", "H"), equals, *matrix], *[y] * (not is_assigned)]


def _two_sides(statement: Statement, known: Collection[str]) -> list[list[Token]]:
    """In Lβ = (…)(…) = d = (…), what is defined nowhere else only names its neighbour."""
    sides = _split(statement, "=")
    if len(sides) > 2 and any(token.means("[", ",") for token in statement):
        is_written = any(side and side[0].kind != "name" and _last_factor(side) for side in sides)
        longest = 3 if is_written else 1
        names = [s for s in sides if 0 < len(s) <= longest and _is_parameter(s[0], known)]
        sides = [s for s in sides if s not in names or any(t.means("+", "-") for t in s)]
    if len(sides) != 2 or not all(sides):
        raise _whole(statement).error("a matrix equation must have two sides, as in Cθ = y")
    return sides
