"""The parts of a report. A result lists them once, and text, LaTeX and HTML only set them.

A plain `str` is text, which may be the user's and is escaped. Mathematics comes from `say`.
`str()` of any part of a sentence is its plain spelling.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from symats.core.hypothesis import Hypothesis
from symats.writing.excerpt import vector_excerpts
from symats.writing.plain.numbers import (
    DEFAULT_SIGNIFICANT,
    exact_and_decimals,
    formula_text,
    number_text,
    relation_text,
)

GRAM_COLUMNS = 2000  # past these, no Gram matrix is shown


@dataclass(frozen=True)
class Style:
    """Without `significant`, each kind of result chooses its digits.

    What goes `on_page` stands alone, so it restates the input that a console has just above.
    """

    significant: int | None = None
    full: bool = False
    on_page: bool = False

    def digits(self, computed: int | None) -> int | None:
        """A console has room for all the digits of precise arithmetic. None is a whole float."""
        if self.significant or self.full:
            return self.significant or computed
        return computed if computed and not self.on_page else DEFAULT_SIGNIFICANT


@dataclass(frozen=True)
class Number:
    """Of any arithmetic, perhaps with symbols."""

    value: Any
    digits: int | None = DEFAULT_SIGNIFICANT

    def __str__(self) -> str:
        return number_text(self.value, self.digits)


class Count(Number):
    """A size, a rank or a trace, which for general sizes is a formula."""

    def __str__(self) -> str:
        return formula_text(self.value)


class Quantity(Number):
    """A value among `Facts`, as decimals, and also exactly where that is short."""

    def __str__(self) -> str:
        return exact_and_decimals(self.value, self.digits)


@dataclass(frozen=True)
class Vector:
    value: Any
    digits: int | None = None

    def __str__(self) -> str:
        factors = (
            [number_text(entry, self.digits).removesuffix(".0") for entry in shown]
            + [f"… {more} more"] * bool(more)
            for shown, more in vector_excerpts(self.value)
        )
        return " ⊗ ".join(f"({', '.join(texts)})" for texts in factors)


@dataclass(frozen=True)
class Relation:
    """An equation or inequality of SymPy."""

    value: Any

    def __str__(self) -> str:
        return relation_text(self.value)


@dataclass(frozen=True)
class Combination:
    """A sum of coefficients times the names of parameters."""

    terms: Sequence[tuple[float, str]]

    def __str__(self) -> str:
        text = ""
        for value, name in self.terms:
            size = f"{abs(value):.3g}"
            text += f" {'+' if value > 0 else '−'} {'' if size == '1' else f'{size}·'}{name}"
        return text[3:] if text[1] == "+" else f"−{text[3:]}"


@dataclass(frozen=True)
class Sentence:
    parts: Sequence["Text"]

    def __str__(self) -> str:
        return "".join(map(str, self.parts))


class Formula(Sentence):
    """Mathematics. Its strings are in our signs, such as a·LᵀL = HᵀH, and never the user's."""


class Heading(Sentence):
    """The words that open a part of a report, which a page sets in bold."""


Text = str | Number | Vector | Relation | Combination | Sentence


def say(template: str, *values: Text) -> Sentence:
    """Our own words, with formulas between dollars and {} for each of the values.

    >>> print(say("At $x = {}$, {} rejects.", Vector([1, 2]), "$a$"))
    At x = (1, 2), $a$ rejects.
    """
    if template.count("{}") != len(values):
        raise TypeError(f"{len(values)} values do not fill {template!r}")
    remaining, parts = iter(values), list[Text]()
    for place, stretch in enumerate(template.split("$")):
        first, *others = stretch.split("{}")
        filled = [first, *(each for words in others for each in (next(remaining), words))]
        parts += [Formula(filled)] if place % 2 else filled
    return Sentence([part for part in parts if part])


def joined(separator: Text, items: Iterable[Text]) -> Sentence:
    return Sentence([each for item in items for each in (separator, item)][1:])


def titles(*templates: str) -> list[Text]:
    """Titles of columns in our own words, which a page begins with a capital."""
    return [say(template) for template in templates]


@dataclass(frozen=True)
class Lines:
    """Statements that belong together, each on a new line."""

    items: Sequence[Text]


@dataclass(frozen=True)
class Table:
    """The first `labels` columns name the rows. `title` is a sentence that stays with the table.

    `alignment` has l or r for each column of a console. Without it, the columns after the labels
    hold numbers, which are aligned at their decimal points and never broken.
    """

    header: Sequence[Text]
    rows: Sequence[Sequence[Text]]
    alignment: str = ""
    labels: int = 1
    title: Text = ""


@dataclass(frozen=True)
class Facts:
    """Names with their values. Only a ruled table shows the `header`."""

    rows: Sequence[tuple[Text, Text]]
    title: Text = ""
    header: tuple[str, str] = ("Quantity", "Value")


@dataclass(frozen=True)
class Matrix:
    """A hypothesis, below the sentence that introduces it.

    A page sets it as an equation, or if it has a `name`, as the matrix beside the right side.
    """

    hypothesis: Hypothesis
    style: Style
    name: str = ""
    right_name: str = "y"


@dataclass(frozen=True)
class Gram:
    """scale·HᵀH under a name in our signs. Only the entries that are shown get computed."""

    hypothesis: Hypothesis
    name: str = "HᵀH"
    scale: Any = 1
    of_right: bool = False  # scale·Hᵀy instead, for general sizes


@dataclass(frozen=True)
class Grams:
    """Side by side, if there is room."""

    sides: Sequence[Gram]
    style: Style


@dataclass(frozen=True)
class Assignments:
    """Small rational matrices by their names in Python. A console shows code that can be pasted.

    A page sets each group as one display.
    """

    groups: Sequence[Mapping[str, Any]]
    remark: Text = ""

    def __str__(self) -> str:
        def spelled(values: Any) -> str:
            if isinstance(values, list):
                return f"[{', '.join(map(spelled, values))}]"
            return str(values) if values.q == 1 else f"Rational({values.p}, {values.q})"

        code = "".join(
            f"\n{name} = Matrix({spelled(list(matrix) if matrix.cols == 1 else matrix.tolist())})"
            for group in self.groups
            for name, matrix in group.items()
        )
        imports = "from sympy import Matrix" + ", Rational" * ("Rational" in code)
        return imports + code + f"\n# {self.remark}" * bool(self.remark)


# Text on its own is a paragraph. Whatever is empty is left out.
Block = Text | Lines | Table | Facts | Matrix | Grams | Assignments
Report = Sequence[Block]


def notes(texts: Iterable[str]) -> Lines:
    return Lines([f"Note: {text}" for text in dict.fromkeys(texts)])
