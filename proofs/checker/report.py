"""Results as text of at most 80 columns, in characters that the console can show."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from proofs.checker.claims import Result
from proofs.checker.strength import Strength

WIDTH = 80
LEGEND = (
    "The numbers are those of the preprint. Only a corrected claim is false in its most reasonable "
    "reading, and has a counterexample. docs/theory.md explains the other words."
)
ASCII_SPELLINGS = {
    "ᵀ": "'", "⁺": "^+", "²": "^2", "ỹ": "y~", "ℓ": "l", "−": "-", "·": "*", "×": "x", "‖": "||",
    "√": "sqrt ", "⊗": "(x)", "≠": "!=", "≥": ">=", "≤": "<=", "∞": "inf", "⇒": "=>", "⇐": "<=",
    "₋": "-",
}  # fmt: skip
# Where a Greek letter is a factor of a product, its name needs a sign to set it off.
GREEK_FACTOR = re.compile("(?<=[A-Za-zᵀ])(?=[Α-ω])|(?<=[Α-ω])(?=[A-Za-z(])")

Paragraph = tuple[str, str]  # What precedes the first line, and the text.


def report(results: Sequence[Result], *, verbose: bool = False, encoding: str = "utf-8") -> str:
    details = [part for result in results for part in _details(result)] if verbose else []
    rows = [_row("where", "claim", "verdict", "established by"), "-" * WIDTH]
    rows += [line for result in results for line in _rows(result)]
    return "\n".join([*_wrap(details, encoding), *rows, *_wrap(_summary(results), encoding)])


def _rows(result: Result) -> Iterator[str]:
    claim = result.claim
    if result.failure:
        yield _row(claim.where, claim.title, "FAILED", "")
        return
    in_coq = claim.coq and claim.strength in (None, Strength.ALL_DIMENSIONS)
    ground = "Coq" if in_coq else str(claim.strength)
    yield _row(claim.where, claim.title, claim.verdict.value, ground)
    yield from textwrap.wrap(
        ", ".join(claim.coq), WIDTH, initial_indent=" " * 21, subsequent_indent=" " * 21
    )


def _row(where: str, title: str, verdict: str, ground: str) -> str:
    return f"{where:<18} {title:<34} {verdict:<9} {ground}".rstrip()


def _details(result: Result) -> Iterator[Paragraph]:
    claim = result.claim
    yield "", f"{claim.where}: {claim.title}"
    yield "", "=" * WIDTH
    for text in claim.words.split("\n\n"):
        yield from [("", " ".join(text.split())), ("", "")]
    parts = {
        "in Coq": claim.coq,
        "asserts": [*map(str, claim.implications), *(each.text for each in claim.instances)],
        "step": result.steps,
        "cites": claim.cited,
        "counterexample": [each.text for each in claim.counterexample],
        "example": [each.text for each in claim.examples],
        "FAILED": [result.failure] if result.failure else [],
    }
    yield from ((f"  {label:<15}", text) for label, texts in parts.items() for text in texts)
    yield "", ""


def _summary(results: Sequence[Result]) -> Iterator[Paragraph]:
    # What Coq alone carries is listed, but this run has not checked it.
    here = [r for r in results if r.failure or r.claim.strength is not None]
    passed = [result for result in here if not result.failure]
    controls = sum(len(result.claim.premises) for result in passed)
    yield from [("", ""), ("", LEGEND), ("", "")]
    yield from (("FAILED ", f"{r.claim.title}: {r.failure}") for r in results if r.failure)
    yield (
        "",
        f"{len(passed)} of {len(here)} results check here; their {controls} controls all fail.",
    )
    in_coq = sum(bool(result.claim.coq) for result in results)
    yield (
        "",
        f"{in_coq} results name theorems in Coq, which make formal checks and this run does not.",
    )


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
