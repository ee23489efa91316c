"""The paper's theorems as one worked example, and a summary."""

from symats.checking.theorems import Theorem, Theorems
from symats.writing.report import Report, Style, Table, notes, say, titles
from symats.writing.reports.hypothesis import arithmetic
from symats.writing.reports.theorem import Worked, setting

_TRUTH = {True: "holds", False: "fails", None: "-"}
_AGREES = {True: "agrees", False: "DISAGREES", None: "not decided"}


def report(result: Theorems, style: Style) -> Report:
    results = list(result.values())
    example = results[0]._example
    worked, found = Worked(example, style), example.comparison
    header = titles("result", "premises", "condition", "conclusion", "example")
    return [
        *setting(example, style),
        *(block for each in results for block in worked.through(each)),
        Table(header, list(map(_row, results)), "lllll", labels=5) if results[1:] else "",
        notes([*example.notes, *found.notes]),
        say(
            "In {}, {}.", arithmetic(found.arithmetic, found.digits, found.tolerance), _sum(results)
        ),
    ]


def _row(result: Theorem) -> list[str]:
    premises, agrees = ("hold", _AGREES[result.agrees]) if result.applies else ("fail", "-")
    return [result.name, premises, _TRUTH[result.condition], _TRUTH[result.conclusion], agrees]


def _sum(results: list[Theorem]) -> str:
    if wrong := [each.name for each in results if each.agrees is False]:
        return f"the example DISAGREES with {', '.join(wrong)}"
    if undecided := [each.name for each in results if each.agrees is None]:
        names = ", ".join(undecided)
        is_rounded = results[0]._example.comparison.tolerance
        cure = "exact entries" if is_rounded else "floats"
        return f"the example could not be checked against {names}. Use a smaller one, or {cure}"
    if not any(each.applies for each in results):
        return "no result that was asked for applies"
    return "the example agrees with every result that applies"
