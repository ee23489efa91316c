"""The search for a counterexample to a claim."""

from symats.testing.counterexamples import Falsification
from symats.writing.report import Report, Style
from symats.writing.reports import counterexample


def report(result: Falsification, style: Style) -> Report:
    if result.counterexample is None:
        problems = "1 exact problem" if result.tried == 1 else f"{result.tried} exact problems"
        return [f"No counterexample was found in {problems}. That is not a proof."]
    return [
        "The claim is false. This is the smallest counterexample that was found:",
        *counterexample.report(result.counterexample, style),
    ]
