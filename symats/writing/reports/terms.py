"""The two sides of each of the paper's conditions, and of the definitions, written out."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from symats.arithmetic import Scalar
from symats.arithmetic.arrays import constant, objects
from symats.checking.theorems import has_zero_right_side
from symats.core.evaluation.ats import squared_length
from symats.core.hypothesis import Hypothesis
from symats.core.inputs.system import System
from symats.core.state import general_of, system_of
from symats.errors import SymatsError
from symats.theory import equivalence, statistics
from symats.writing.excerpt import gram_excerpt
from symats.writing.report import (
    GRAM_COLUMNS,
    Block,
    Count,
    Gram,
    Grams,
    Lines,
    Number,
    Style,
    Text,
    Vector,
    joined,
    say,
)

_SIDES = {"gram": ("HᵀH", "LᵀL"), "cross": ("Hᵀy", "Lᵀỹ"), "norm": ("‖y‖²", "‖ỹ‖²")}
_NOUNS = {"cross": "vectors", "norm": "numbers"}
_EXPANDED_COLUMNS = 4
_EXPANDED_LENGTH = 240


@dataclass(frozen=True)
class Terms:
    first: Hypothesis
    second: Hypothesis
    style: Style
    front: str = ""  # the name of the scale, with its dot
    scale: Scalar = 1

    def scaled(self, letter: str, scale: Scalar) -> "Terms":
        return replace(self, front=f"{letter}·", scale=scale)

    def number(self, value: Scalar) -> Number:
        return Number(value, self._digits)

    @property
    def _digits(self) -> int | None:
        return self.style.digits(None if not self.style.full else self.first.digits)

    @property
    def _is_fixed(self) -> bool:
        return not (general_of(self.first) or general_of(self.second))

    @property
    def _has_general_right_sides(self) -> bool:
        return all(general_of(x) and not has_zero_right_side(x) for x in (self.first, self.second))

    def steps(
        self, opening: Text, steps: Sequence[tuple[str, bool, bool]], ending: Text
    ) -> Iterator[Block]:
        """Each step is a term, whether its sides are equal, and whether they are new."""
        sides = {name: (left, self.front + right) for name, (left, right) in _SIDES.items()}
        known = [f" {'=' if holds else '≠'} ".join(sides[x]) for x, holds, new in steps if not new]
        sentences = [opening, say(f"As above, ${'$ and $'.join(known)}$.") if known else ""]
        for name, holds, _ in (step for step in steps if step[2]):
            (left, right), verb = sides[name], "are equal" if holds else "differ"
            if name == "gram" and (grams := self._grams(left, right)):
                yield joined(" ", filter(None, [*sentences, f"These two matrices {verb}:"]))
                yield grams
                sentences = []
            elif name == "cross" and self._has_general_right_sides:
                both = (self.first, left, 1), (self.second, right, self.scale)
                yield joined(" ", filter(None, [*sentences, f"These two vectors {verb}:"]))
                yield Grams([Gram(x, side, a, True) for x, side, a in both], self.style)
                sentences = []
            elif name != "gram" and (values := self._values(name)):
                sentences.append(
                    say(f"The {_NOUNS[name]} ${left} = {{}}$ and ${right} = {{}}$ {verb}.", *values)
                )
            else:
                sentences.append(say(f"Here ${left}$ and ${right}$ {verb}."))
        yield joined(" ", filter(None, [*sentences, ending]))

    def _grams(self, left: str, right: str) -> Grams | None:
        """None if they are too large, or outside the range of floats."""
        sides = Gram(self.first, left), Gram(self.second, right, self.scale)
        with suppress(SymatsError):
            for side in (each for each in sides if not general_of(each.hypothesis)):
                if side.hypothesis.shape[1] > GRAM_COLUMNS:
                    return None
                gram_excerpt(system_of(side.hypothesis), 2, side.scale)
            return Grams(sides, self.style)
        return None

    def _values(self, name: str) -> list[Text]:
        def value(system: System, scale: Scalar) -> Text:
            kernel = system.kernel
            if system.right is None:
                return "0"
            if name == "norm":
                length = squared_length(system, system.right) * constant(kernel, scale)
                return self.number(length if kernel.epsilon else kernel.tidy(np.array([length]))[0])
            term = equivalence.cross_term(system.matrix, system.right) * constant(kernel, scale)
            return Vector(kernel.export(kernel.tidy(term)), self._digits)

        if has_zero_right_side(self.first) and has_zero_right_side(self.second):
            return ["0", "0"]
        if name == "norm" and not self._is_fixed:
            from symats.checking.symbols.all_sizes import general_pair

            one, other = general_pair(self.first, self.second).norms
            return [Count(one.factor()), Count((other * self.scale).factor())]
        with suppress(SymatsError):
            if self._is_fixed:
                return [value(system_of(self.first), 1), value(system_of(self.second), self.scale)]
        return []

    def norm_gap(self) -> Text:
        """‖y‖² − ‖ỹ‖²."""
        if not self._is_fixed or self.first.arithmetic != self.second.arithmetic:
            return ""
        one, other = (squared_length(x, x.right) for x in map(system_of, (self.first, self.second)))
        return self.number(one - other)

    def projections(self) -> Iterator[Block]:
        """A projection matrix is its own Gram matrix."""
        with suppress(SymatsError):
            forms = Terms(self.first.projection(), self.second.projection(), self.style)
            if grams := forms._grams("H⁺H", "L⁺L"):
                yield "The projection matrices are"
                yield grams

    def expanded(self, what: str) -> Iterator[Block]:
        """The two "ATS" or "traces" as polynomials in the entries of x or Σ, if those are short."""
        both, width = (self.first, self.second), self.first.shape[1]
        is_exact = all(each.arithmetic == "exact" and each.shape[0] for each in both)
        if not (self._is_fixed and is_exact and width <= _EXPANDED_COLUMNS):
            return
        with suppress(SymatsError):
            found = [_polynomial(system_of(each), what) for each in both]
            if all(each is not None and len(str(each)) <= _EXPANDED_LENGTH for each in found):
                names = ("‖Hx − y‖²", "‖Lx − ỹ‖²") if what == "ATS" else ("tr HΣHᵀ", "tr LΣLᵀ")
                sides = zip(names, found, strict=True)
                title = (
                    "By definition, the two ATS are"
                    if what == "ATS"
                    else "For a general Σ, the traces are"
                )
                yield Lines([title, *(say(f"${x} = {{}}$", Count(value)) for x, value in sides)])


def _polynomial(system: System, what: str) -> Scalar:
    """None if a symbol of the user's could be taken for one of ours."""
    import sympy

    matrix, places = system.matrix, range(1, system.matrix.shape[1] + 1)
    entries = (*matrix.weights, *matrix.rows.flat, *system.weighted_right())
    if any(x.name.startswith(("x", "σ", "sigma")) for each in entries for x in each.free_symbols):
        return None
    if what == "ATS":
        x = objects((sympy.Symbol(f"x{i}", real=True) for i in places), (1, -1))
        return statistics.ats(system.kernel, matrix.weights, system.residuals(x))[0].expand()
    names = (f"σ{min(i, j)}{max(i, j)}" for i in places for j in places)
    cov = objects((sympy.Symbol(name, real=True) for name in names), (len(places), -1))
    return (statistics.variance(matrix, cov).diagonal() * matrix.weights).sum().expand()
