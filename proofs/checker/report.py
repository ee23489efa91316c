"""Results as text of at most 80 columns, in characters that the console can show."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from proofs.checker.claims import Result
from proofs.checker.proof import Step

WIDTH = 80
LEGEND = (
    "The numbers are those of the preprint. A corrected claim has a counterexample; its strength "
    "is that of the corrected statement. A sharpened claim is true, and more can be said."
)
ASCII_SPELLINGS = {
    "ᵀ": "'", "⁺": "^+", "²": "^2", "ỹ": "y~", "ℓ": "l", "−": "-", "·": "*", "×": "x", "‖": "||",
    "√": "sqrt ", "⊗": "(x)", "≠": "!=", "≥": ">=", "≤": "<=", "∞": "inf", "⇒": "=>", "⇐": "<=",
}  # fmt: skip
# Where a Greek letter is a factor of a product, its name needs a sign to set it off.
GREEK_FACTOR = re.compile("(?<=[A-Za-zᵀ])(?=[Α-ω])|(?<=[Α-ω])(?=[A-Za-z(])")

Paragraph = tuple[str, str]  # What precedes the first line, and the text.


def report(results: Sequence[Result], *, verbose: bool = False, encoding: str = "utf-8") -> str:
    details = [part for result in results for part in _details(result)] if verbose else []
    rows = [_row("where", "claim", "verdict", "strength"), "-" * WIDTH]
    rows += [
        _row(r.claim.where, r.claim.title, r.verdict.value, str(r.strength or "")) for r in results
    ]
    return "\n".join([*_wrap(details, encoding), *rows, *_wrap(_summary(results), encoding)])


def _row(where: str, title: str, verdict: str, strength: str) -> str:
    return f"{where:<18} {title:<34} {verdict:<9} {strength}".rstrip()


def _details(result: Result) -> Iterator[Paragraph]:
    yield "", f"{result.claim.where}: {result.claim.title}"
    yield "", "=" * WIDTH
    for text in result.claim.statement.split("\n\n"):
        yield from [("", " ".join(text.split())), ("", "")]
    yield from (_step(step) for step in result.steps)
    yield from ((_label("given"), text) for text in result.facts_taken)
    if result.failure:
        yield _label("FAILED"), result.failure
    else:
        yield from ((_label("control"), f"fails {text}") for text in result.controls)
    yield "", ""


def _step(step: Step) -> Paragraph:
    return _label(step.role.value), step.text + (f" [{step.strength!s}]" if step.strength else "")


def _label(text: str) -> str:
    return f"  {text:<15}"


def _summary(results: Sequence[Result]) -> Iterator[Paragraph]:
    passed = [result for result in results if not result.failure]
    controls = sum(len(result.controls) for result in passed)
    yield from [("", ""), ("", LEGEND), ("", "")]
    yield from (("FAILED ", f"{r.claim.title}: {r.failure}") for r in results if r.failure)
    yield "", f"{len(passed)} of {len(results)} results check; their {controls} controls all fail."


def _wrap(paragraphs: Iterable[Paragraph], encoding: str) -> Iterator[str]:
    for label, text in paragraphs:
        yield textwrap.fill(
            _printable(text, encoding),
            WIDTH,
            initial_indent=label,
            subsequent_indent=" " * len(label),
        )


def _printable(text: str, encoding: str) -> str:
    try:
        "".join(ASCII_SPELLINGS).encode(encoding)
        text.encode(encoding)
    except UnicodeEncodeError:
        return "".join(map(_spell, GREEK_FACTOR.sub("·", text)))
    return text


def _spell(character: str) -> str:
    if character in ASCII_SPELLINGS:
        return ASCII_SPELLINGS[character]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        return name.split()[-1].title() if character.isupper() else name.split()[-1].lower()
    return unicodedata.normalize("NFKC", character).encode("ascii", "backslashreplace").decode()
