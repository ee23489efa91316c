"""Which changes of a problem change a statistic."""

from symats.testing.counterexamples import RELATIVE, Invariance, compares_floats
from symats.writing.report import Block, Number, Report, Style, Table, Text, say, titles
from symats.writing.reports import counterexample

_MEANINGS = {
    "root": "same $HᵀH$ and solutions",
    "scale": "$H$ and $y$ times $c$",
    "formulation": "same solutions",
    "unit": "$x$ and $y$ times $c$, $Σ$ times $c²$",
}


def report(result: Invariance, style: Style) -> Report:
    rows: list[list[Text]] = [
        [
            change,
            say(_MEANINGS[change]),
            "no" if found.counterexample else f"in all {found.tried} problems tried",
        ]
        for change, found in result.items()
    ]
    how: Text = "Values were compared exactly."
    if compares_floats(result):
        words = "Floats count as equal within a relative {}, or if they differ only by rounding."
        how = say(words, Number(RELATIVE))
    has_survivor = not all(each.counterexample for each in result.values())
    blocks: list[Block] = [
        Table(titles("change", "meaning", "invariant"), rows, "lll", labels=3),
        say("{}" + " To find no counterexample is not a proof." * has_survivor, how),
    ]
    for change, found in result.items():
        if found.counterexample:
            blocks.append(f"The smallest change of {change} that was found to matter:")
            blocks += counterexample.report(found.counterexample, style)
    return blocks
