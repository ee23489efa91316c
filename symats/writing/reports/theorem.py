"""One theorem, worked through on an example: premises, condition, conclusion."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

from symats.checking.numbers.conclusions import Evidence
from symats.checking.statements import STATEMENTS
from symats.checking.theorems import Example, Theorem
from symats.core.hypothesis import Hypothesis
from symats.core.inputs.contradiction import contradiction
from symats.core.state import general_of, system_of
from symats.writing.report import Block, Count, Heading, Matrix, Report, Style, Text, joined, say
from symats.writing.reports.comparison import qualified, scale_letter
from symats.writing.reports.hypothesis import holds_if, origin
from symats.writing.reports.terms import Terms
from symats.writing.reports.verification import with_formulas
from symats.writing.reports.witness import evidence

_PREMISES = {
    "zero": "both right sides are 0",
    "H solvable": "$Hθ = y$ has a solution",
    "L solvable": "so has $Lθ = ỹ$",
    "traces": "both traces are positive",
    "definite": "$Σ$ is positive definite",
}
_CLAIMS = {
    "solutions": ("The solution sets are equal", "The solution sets differ"),
    "shifted": ("The two ATS differ by $‖y‖² − ‖ỹ‖²$", "The ATS do not differ by $‖y‖² − ‖ỹ‖²$"),
    "projection": ("The projection forms have one ATS", "The projection forms differ"),
}
_GENERAL_VALUES = (
    "The premises are checked for general values of the symbols, and exceptions are named among "
    "the values that meet them. Where both matrices are zero, every scale fits."
)
_ROOT_TERMS = {"gram": "gram", "cross terms": "cross", "norm": "norm"}


def report(result: Theorem, style: Style) -> Report:
    return [*setting(result._example, style), *Worked(result._example, style).through(result)]


def setting(example: Example, style: Style) -> Report:
    is_root = example.second is example.root
    return [
        say(
            "The results are those of Sattler and Rosenbaum, with the numbers of their preprint. "
            "The example is $Hθ = y$ ({}), with",
            origin(example.first),
        ),
        Matrix(example.first, style, "H"),
        say(f"and {'its compact root ' * is_root}$Lθ = ỹ$, with"),
        Matrix(example.second, style, "L", "ỹ"),
        holds_if(example.root.conditions) if is_root else "",
        _GENERAL_VALUES if example.has_symbols else "",
    ]


@dataclass(frozen=True)
class Worked:
    """It remembers what has been shown, so that later theorems can refer to it."""

    example: Example
    style: Style
    shown: set[object] = field(default_factory=set)

    def through(self, result: Theorem) -> Iterator[Block]:
        letter = scale_letter(self.example.comparison)
        words = STATEMENTS[result.name].words.replace("$a", f"${letter}")
        yield say("{} {}", Heading([f"{result.name}."]), say(words))
        yield self._premises(result)
        if result.condition is None:
            yield from self._construction(result)
        else:
            yield from self._condition(result)
            yield from self._conclusion(result)

    def _is_new(self, key: object) -> bool:
        is_new = key not in self.shown
        self.shown.add(key)
        return is_new

    def _terms(self, second: Hypothesis) -> Terms:
        return Terms(self.example.first, second, self.style)

    def _premises(self, result: Theorem) -> Text:
        premises = STATEMENTS[result.name].premises
        if not result.unmet:
            met = ", and ".join(_PREMISES[each] for each in premises)
            return met and say(f"It applies: {met}.")
        failing = joined(", and ", map(with_formulas, result.unmet))
        sides = {"H": self.example.first, "L": self.example.second}
        shifts = [
            self._shift(letter, each)
            for letter, each in sides.items()
            if f"{letter} solvable" in premises and not each.consistent and self._is_new(letter)
        ]
        return joined(" ", [say("It does not apply: {}.", failing), *shifts])

    def _shift(self, letter: str, hypothesis: Hypothesis) -> Text:
        general = general_of(hypothesis)
        cause = (
            general.contradiction.replace("Hθ = y", "it")
            if general
            else contradiction(system_of(hypothesis))
        )
        return say(
            "{}{}. So its ATS is never below the shift {}, whereas with a solution it reaches 0.",
            say(f"In ${letter}$, ") if not general else "More exactly, ",
            cause,
            self._terms(hypothesis).number(hypothesis.shift),
        )

    def _condition(self, result: Theorem) -> Iterator[Block]:
        statement, found = STATEMENTS[result.name], self.example.comparison
        ending = _so("condition", result.condition, result, 0)
        if not statement.terms:
            same = "the same" if result.condition else "different"
            ranks = map(Count, found.ranks)
            yield say(
                f"The ranks are {{}} and {{}}, and the solutions are {same}. {{}}", *ranks, ending
            )
            return
        conditions, letter = found.conditions, scale_letter(found)
        is_scaled = statement.has_scale and conditions.gram and conditions.a != 1
        terms = self._terms(self.example.second)
        terms = terms.scaled(letter, conditions.a) if is_scaled else terms
        holding = vars(conditions) | {"gram": conditions.gram and (is_scaled or conditions.a == 1)}
        opening: Text = ""
        if statement.has_scale and conditions.gram:
            words = f"The only scale that can fit is ${letter} = tr HᵀH/tr LᵀL = {{}}$."
            opening = say(words, terms.number(conditions.a))
        elif statement.has_scale:
            opening = say("No multiple of $LᵀL$ is $HᵀH$.")
        steps = []
        for name in statement.terms:
            steps.append((name, holding[name], self._is_new((name, terms.second, is_scaled))))
            if not holding[name]:
                break
        yield from terms.steps(opening, steps, ending)

    def _construction(self, result: Theorem) -> Iterator[Block]:
        if result.conclusion is None:
            yield say("This is not decided: {}.", with_formulas(result.method))
            return
        example, terms = self.example, self._terms(self.example.root)
        if example.root is not example.second and self._is_new("root"):
            yield say("In the lemmas, $L$ and $ỹ$ stand for the compact root of $H$:")
            yield Matrix(example.root, self.style, "L", "ỹ")
            yield holds_if(example.root.conditions)
        counts = Count(example.first.rank), Count(example.root.shape[0])
        opening = say("The rank of $H$ is {}, and the number of rows of $L$ is {}.", *counts)
        steps = [
            (name, bool(each.holds), self._is_new((name, example.root, False)))
            for each in result._evidence
            if (name := _ROOT_TERMS.get(each.claim))
        ]
        ending = say("{} {}", _so("conclusion", result.conclusion, result, 1), _verdict(result))
        yield from terms.steps(opening, steps, ending)

    def _conclusion(self, result: Theorem) -> Iterator[Block]:
        terms, claims = self._terms(self.example.second), {x.claim for x in result._evidence}
        if claims - {"solutions", "projection", "WTS"} and self._is_new("ATS"):
            yield from terms.expanded("ATS")
        if claims & {"ATS_s", "ATS_F"} and self._is_new("traces"):
            yield from terms.expanded("traces")
        if "projection" in claims and result.conclusion is not None:
            yield from terms.projections()
        failed = [each for each in result._evidence if each.holds is False]
        alike = groupby(failed[:1] or result._evidence, lambda each: (each.holds, each.method))
        sentences = [self._step(*group) for _, group in alike]
        ending = _so("conclusion", result.conclusion, result, 1)
        yield joined(" ", [*sentences, ending, _verdict(result)])

    def _step(self, found: Evidence, *others: Evidence) -> Text:
        """The others hold for the same reason."""
        name = found.claim
        equal, differ = _CLAIMS.get(name, (f"The two {name} are equal", f"The two {name} differ"))
        if others:
            equal += f", as are the {' and the '.join(each.claim for each in others)}"
        if found.holds is None:
            question = equal[0].lower() + equal[1:]
            return say(f"Whether {question} is not decided: {{}}.", with_formulas(found.method))
        if found.witness is None:
            return say(f"{equal if found.holds else differ}, {{}}.", with_formulas(found.method))
        digits = self.example.comparison.digits
        shown = evidence(found.witness, self.style, digits)
        if name != "shifted":
            return say(f"{differ}. {{}}", shown)
        constant = self._terms(self.example.second).norm_gap()
        return say(f"{differ}{{}}. {{}}", constant and say(", which is {}", constant), shown)


def _so(part: str, holds: bool | None, result: Theorem, place: int) -> Text:
    if holds is None:
        return ""
    if place and holds and result.condition is not None and result._example.is_general:
        return "So the conclusion holds at these sizes."
    proviso = qualified(result.provisos and result.provisos[place])
    return say("So the {} {}{}.", part, "holds" if holds else "fails", proviso)


def _verdict(result: Theorem) -> str:
    if result.agrees is None:
        return "Nothing is verified."
    if not result.agrees:
        rounding = " Rounding can be the cause, and exact entries settle it."
        is_rounded = bool(result._example.comparison.tolerance)
        return "The example DISAGREES with this result." + rounding * is_rounded
    if result.unmet:
        is_broken = result.conclusion is False and result.condition is not False
        return "The premise is needed here." if is_broken else "Nothing is claimed for this case."
    if result.conclusion and result.condition is False:
        return "That is no conflict, since the condition is only sufficient."
    return "The example agrees." if result.conclusion else "Both fail, so the example agrees."
